load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "source",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/base",
        "//lvds/capture",
        "//lvds/link",
        "//lvds/signal",
        "//lvds/stream",
        "//lvds/video",
    ],
)
