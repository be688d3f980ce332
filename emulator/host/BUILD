load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "host",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//lvds/base",
        "//lvds/link",
        "//lvds/stream",
        "//lvds/video",
        "//panels",
    ],
)
