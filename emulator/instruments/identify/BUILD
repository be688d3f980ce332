load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "identify",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = ["-O1"],
    deps = [
        "//emulator/host",
        "//emulator/module",
        "//emulator/module/rules",
        "//emulator/pipeline",
        "//lvds/diagnose",
        "//lvds/signal",
        "//panels",
    ],
)
