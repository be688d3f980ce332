load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "link",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//lvds/diagnose:__pkg__",
        "//lvds/source:__pkg__",
        "//lvds/store:__pkg__",
        "//lvds/video:__pkg__",
        "//panels:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/base",
        "//lvds/signal",
        "//lvds/stream",
    ],
)
