load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "store",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//lvds/source:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//lvds/base",
        "//lvds/link",
        "//lvds/stream",
        "//tools/system:isal",
        "//tools/system:zstd",
    ],
)
