load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "stream",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//base",
        "//lvds/analog",
        "//lvds/findings",
    ],
)
