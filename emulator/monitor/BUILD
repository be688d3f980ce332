load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "monitor",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = ["-O1"],
    deps = [
        "//emulator/host",
        "//emulator/host/live",
        "//emulator/module",
        "//emulator/pipeline:open_input",
        "//lvds/video",
    ],
)
