load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "power",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//base",
        "//emulator/glass",
        "//lvds/analog",
        "//lvds/stream",
        "//panels",
    ],
)
