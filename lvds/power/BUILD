load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "power",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//base",
        "//lvds/analog",
        "//lvds/capture",
        "//lvds/link",
        "//lvds/stream",
    ],
)
