load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "input",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//emulator/check",
        "//emulator/host",
        "//emulator/io",
        "//lvds/base",
        "//lvds/capture",
        "//lvds/source",
        "//lvds/store",
        "//panels",
    ],
)
