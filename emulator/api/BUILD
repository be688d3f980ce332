load("//tools:defs.bzl", "vp_library")

PUBLIC_HEADERS = [
    "vpanel.h",
    "vpanel_gtest.h",
]

exports_files(PUBLIC_HEADERS)

vp_library(
    name = "api",
    srcs = glob(["*.cc"]),
    hdrs = glob(
        ["*.h"],
        exclude = ["vpanel_gtest.h"],
    ),
    linkopts = ["-pthread"],
    visibility = [
        "//emulator/library:__pkg__",
        "//emulator/rtd2660:__pkg__",
    ],
    deps = [
        "//emulator/engine",
        "//emulator/host",
        "//emulator/io",
        "//emulator/report",
        "//lvds/store",
        "//panels",
        "//panels/describe:edid",
    ],
    alwayslink = True,
)

# The headers under the names that they have once installed.
cc_library(
    name = "headers",
    hdrs = PUBLIC_HEADERS,
    includes = ["."],
    visibility = [
        "//emulator/library:__pkg__",
        "//emulator/rtd2660:__pkg__",
    ],
)
