load("//tools:defs.bzl", "vp_library")

exports_files(["vpanel_rtd2660.h"])

vp_library(
    name = "rtd2660",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    includes = ["."],
    visibility = ["//emulator/library:__pkg__"],
    deps = [
        "//emulator/api",
        "//emulator/api:headers",
    ],
    alwayslink = True,
)
