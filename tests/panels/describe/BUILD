load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "describe_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        "//panels",
        "//panels/describe",
        "//panels/describe:edid",
    ],
)
