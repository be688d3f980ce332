load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "ui",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    # The work on pixels is done in present/.
    copts = ["-O1"],
    visibility = ["//emulator/app:__pkg__"],
    deps = [
        "//emulator/io",
        "//emulator/monitor",
        "//emulator/report",
        "//emulator/ui/present",
        "//panels",
    ],
)
