load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "source",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//base",
        "//lvds/capture",
        "//lvds/link",
        "//lvds/link/discovery",
        "//lvds/power",
        "//lvds/signal",
        "//lvds/stream",
        "//lvds/video",
    ],
)
