load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "source",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//base",
        "//lvds/analog",
        "//lvds/capture",
        "//lvds/link",
        "//lvds/link/discovery",
        "//lvds/signal",
        "//lvds/stream",
        "//lvds/video",
    ],
)
