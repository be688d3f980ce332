# libvpanel as it is shipped.

load("//tools:defs.bzl", "vp_library")
load(":archive.bzl", "vp_archive")

package(default_visibility = ["//visibility:public"])

PUBLIC_HEADERS = [
    "vpanel.h",
    "vpanel_gtest.h",
    "vpanel_rtd2660.h",
]

exports_files(PUBLIC_HEADERS)

vp_library(
    name = "calls",
    srcs = glob(["**/*.cc"]),
    hdrs = glob(
        ["**/*.h"],
        exclude = ["vpanel_gtest.h"],
    ),
    linkopts = ["-pthread"],
    visibility = ["//visibility:private"],
    deps = [
        "//emulator/host",
        "//emulator/pipeline",
        "//emulator/scaler",
        "//panels",
        "//panels/describe:edid",
    ],
    alwayslink = True,
)

# The headers have the names here that they have once installed.
cc_library(
    name = "library",
    hdrs = PUBLIC_HEADERS,
    includes = ["."],
    deps = [":calls"],
)

cc_binary(
    name = "libvpanel.so",
    linkopts = [
        "-Wl,--version-script=$(location exports.lds)",
        "-Wl,-soname,libvpanel.so.0",
        "-Wl,--as-needed,--gc-sections,--no-undefined",
    ],
    linkshared = True,
    deps = [
        ":library",
        "exports.lds",
    ],
)

vp_archive(
    name = "archive",
    out = "libvpanel.a",
    library = ":library",
)

# What tools/install_library.sh copies.
filegroup(
    name = "files",
    srcs = [
        "libvpanel.a",
        "libvpanel.so",
        "vpanel.pc",
        "vpanelConfig.cmake",
        "vpanelConfigVersion.cmake",
    ] + PUBLIC_HEADERS,
)
