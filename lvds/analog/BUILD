load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "analog",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//base",
        "//lvds/signal",
    ],
)
