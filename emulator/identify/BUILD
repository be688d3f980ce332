load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "identify",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = ["-O1"],
    visibility = [
        "//emulator/app:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//emulator/check",
        "//emulator/engine",
        "//emulator/host",
        "//lvds/diagnose",
        "//lvds/signal",
        "//panels",
    ],
)
