load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "monitor",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = ["-O1"],
    visibility = [
        "//emulator/app:__pkg__",
        "//emulator/ui:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//emulator/engine",
        "//emulator/live",
        "//emulator/report",
        "//lvds/store",
    ],
)
