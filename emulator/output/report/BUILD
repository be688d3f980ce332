load("//tools:defs.bzl", "vp_embed", "vp_library")

vp_embed(
    name = "page_style_files",
    srcs = ["page.css"],
)

vp_library(
    name = "report",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    deps = [
        ":page_style_files",
        "//base",
        "//emulator/glass",
        "//emulator/host",
        "//emulator/module",
        "//emulator/module/power",
        "//emulator/module/rules",
        "//lvds/video",
        "//panels",
    ],
)
