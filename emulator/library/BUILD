# libvpanel as it is shipped.

load(":archive.bzl", "vp_archive")

package(default_visibility = ["//visibility:public"])

cc_library(
    name = "library",
    deps = [
        "//emulator/api",
        "//emulator/api:headers",
        "//emulator/rtd2660",
    ],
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
        "exports.lds",
        ":library",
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
        "//emulator/api:vpanel.h",
        "//emulator/api:vpanel_gtest.h",
        "//emulator/rtd2660:vpanel_rtd2660.h",
    ],
)
