load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "check",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//emulator/model/power",
        "//lvds/base",
        "//lvds/link",
        "//lvds/stream",
        "//lvds/video",
        "//panels",
    ],
)
