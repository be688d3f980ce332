load("//tools:defs.bzl", "vp_embed", "vp_library")

vp_embed(
    name = "page_style_files",
    srcs = ["page.css"],
)

vp_library(
    name = "report",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
    ],
    deps = [
        ":page_style_files",
        "//emulator/check",
        "//emulator/engine",
        "//emulator/io",
        "//emulator/model",
        "//emulator/model/power",
        "//lvds/base",
        "//lvds/video",
        "//panels",
    ],
)
