load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "files",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        "//base",
        "//emulator/host",
        "//lvds/capture",
        "//lvds/source",
        "//lvds/store",
        "//panels",
    ],
)
