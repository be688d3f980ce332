load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "engine",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//emulator/check",
        "//emulator/model",
        "//emulator/model/power",
        "//lvds/base",
        "//lvds/stream",
        "//lvds/video",
        "//panels",
    ],
)
