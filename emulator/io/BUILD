load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "io",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/base",
        "//lvds/stream",
        "//lvds/video",
        "//tools/system:spng",
    ],
)
