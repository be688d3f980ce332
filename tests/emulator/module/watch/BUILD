load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "link_watch_test",
    srcs = ["link_watch_test.cc"],
    deps = [
        "//emulator/host",
        "//emulator/pipeline",
        "//tests/support:bench",
        "//tests/support:pictures",
    ],
)
