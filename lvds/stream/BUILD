load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "stream",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//lvds/link:__pkg__",
        "//lvds/diagnose:__pkg__",
        "//lvds/source:__pkg__",
        "//lvds/store:__pkg__",
        "//lvds/video:__pkg__",
        "//panels:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/base",
    ],
)
