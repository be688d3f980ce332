load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "measure",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    # The time goes in the renderer; optimising this further would only slow the build.
    copts = ["-O1"],
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//emulator/io",
        "//emulator/model",
        "//emulator/report",
        "//lvds/base",
        "//lvds/stream",
        "//lvds/video",
        "//panels",
        "//tools/system:lcms",
    ],
)
