load("//tools:defs.bzl", "C_OPTS", "vp_test")

cc_library(
    name = "firmware",
    srcs = [
        "board_host.c",
        "firmware.c",
    ],
    hdrs = [
        "board_host.h",
        "firmware.h",
    ],
    copts = C_OPTS,
    deps = ["//:libvpanel"],
)

cc_binary(
    name = "firmware_on_panel",
    srcs = ["main.c"],
    copts = C_OPTS,
    deps = [":firmware"],
)

vp_test(
    name = "firmware_test",
    srcs = ["firmware_test.cc"],
    deps = [":firmware"],
)

filegroup(
    name = "sources",
    srcs = glob(["*"]),
    visibility = ["//tests:__subpackages__"],
)
