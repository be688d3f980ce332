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
        "//base",
        "//lvds/capture",
        "//tools/system:isal",
    ],
)

vp_fuzzer(
    name = "panel",
    deps = [
        "//emulator/module/rules:description_rules",
        "//panels",
        "//panels/describe",
        "//panels/describe:edid",
    ],
)

vp_fuzzer(
    name = "stream",
    deps = [
        "//emulator/host/files",
        "//emulator/pipeline",
        "//lvds/store",
        "//panels",
    ],
)

vp_fuzzer(
    name = "api",
    deps = ["//:libvpanel"],
)

vp_fuzzer(
    name = "firmware",
    deps = ["//emulator/pipeline"],
)
