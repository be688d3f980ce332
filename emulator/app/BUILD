load("//tools:defs.bzl", "vp_binary", "vp_library")

vp_library(
    name = "commands",
    srcs = glob(
        ["*.cc"],
        exclude = ["main.cc"],
    ),
    hdrs = glob(["*.h"]),
    # Only flags and wiring live here; optimising them further would only slow the build.
    copts = ["-O1"],
    deps = [
        "//emulator/check",
        "//emulator/check:description_rules",
        "//emulator/cli",
        "//emulator/engine",
        "//emulator/gpu",
        "//emulator/host",
        "//emulator/input",
        "//emulator/io",
        "//emulator/measure",
        "//emulator/report",
        "//lvds/base",
        "//lvds/capture",
        "//lvds/source",
        "//lvds/store",
        "//lvds/video",
        "//panels",
        "//panels/describe",
        "//panels/describe:edid",
        "//tools/system:spdlog",
    ],
)

vp_binary(
    name = "vpanel",
    srcs = ["main.cc"],
    visibility = ["//visibility:public"],
    deps = [":commands"],
)
