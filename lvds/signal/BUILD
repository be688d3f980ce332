load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "signal",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//lvds/capture:__subpackages__",
        "//lvds/link:__pkg__",
        "//lvds/source:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/base",
    ],
)
