load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "analog_test",
    srcs = ["analog_test.cc"],
    deps = [
        "//lvds/analog",
        "//tests/support:scope",
    ],
)
