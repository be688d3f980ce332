load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "pipeline",
    srcs = ["pipeline.cc"],
    hdrs = ["pipeline.h"],
    copts = ["-O1"],
    deps = [
        "//emulator/host",
        "//emulator/module",
        "//emulator/output/report",
        "//emulator/scaler",
        "//lvds/store",
    ],
)

# Apart, so that libvpanel needs neither libfdt nor the live sources.
vp_library(
    name = "open_input",
    srcs = glob(
        ["*.cc"],
        exclude = ["pipeline.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = ["pipeline.h"],
    ),
    copts = ["-O1"],
    deps = [
        ":pipeline",
        "//emulator/host/live",
        "//emulator/module/rules:description_rules",
        "//panels/describe",
    ],
)
