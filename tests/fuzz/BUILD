load("//tools:defs.bzl", "vp_library")
load(":fuzzer.bzl", "vp_fuzzer")

vp_library(
    name = "replay",
    testonly = True,
    srcs = ["replay_test.cc"],
    deps = ["//tests/support"],
    alwayslink = True,
)

vp_fuzzer(
    name = "capture",
    deps = [
        "//lvds/base",
        "//lvds/capture",
        "//tools/system:isal",
    ],
)
