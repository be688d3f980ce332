load("//tools:defs.bzl", "vp_binary", "vp_library")

vp_library(
    name = "commands",
    srcs = glob(
        ["*.cc"],
        exclude = [
            "main.cc",
            "monitor_command.cc",
            "no_monitor.cc",
        ],
    ),
    hdrs = glob(["*.h"]),
    # Only flags and wiring live here; optimising them further would only slow the build.
    copts = ["-O1"],
    deps = [
        "//base",
        "//emulator/app/cli",
        "//emulator/glass/vulkan",
        "//emulator/host",
        "//emulator/host/live",
        "//emulator/instruments/identify",
        "//emulator/instruments/photometer",
        "//emulator/module",
        "//emulator/module/rules",
        "//emulator/output",
        "//emulator/output/report",
        "//emulator/pipeline:open_input",
        "//lvds/capture",
        "//lvds/power",
        "//lvds/store",
        "//lvds/video",
        "//panels",
        "//panels/describe",
        "//panels/describe:edid",
        "//tools/system:spdlog",
    ],
)

vp_library(
    name = "main",
    srcs = ["main.cc"],
    deps = [":commands"],
    alwayslink = True,
)

# Starts fast, and hands over to vpanel-live for what needs more libraries.
vp_binary(
    name = "vpanel",
    srcs = ["no_monitor.cc"],
    visibility = ["//visibility:public"],
    deps = [
        ":main",
        "//emulator/host/live:no_media",
    ],
)

vp_binary(
    name = "vpanel-live",
    srcs = ["monitor_command.cc"],
    copts = ["-O1"],
    visibility = ["//visibility:public"],
    deps = [
        ":main",
        "//emulator/host/live/media",
        "//emulator/monitor/window",
    ],
)
