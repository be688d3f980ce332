load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "video",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//lvds/diagnose:__pkg__",
        "//lvds/source:__pkg__",
        "//panels:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/base",
        "//lvds/link",
        "//lvds/stream",
        "//tools/system:highway",
        "//tools/system:isal",
    ],
)
