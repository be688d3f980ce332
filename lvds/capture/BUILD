load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "capture",
    srcs = glob(["**/*.cc"]),
    hdrs = glob(["**/*.h"]),
    deps = [
        "//base",
        "//lvds/analog",
        "//lvds/signal",
        "//tools/system:fmt",
        "//tools/system:isal",
    ],
)
