load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "diagnose",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/link",
        "//lvds/stream",
        "//lvds/video",
    ],
)
