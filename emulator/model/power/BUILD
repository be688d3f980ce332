load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "power",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//emulator/model",
        "//lvds/base",
        "//lvds/stream",
        "//panels",
    ],
)
