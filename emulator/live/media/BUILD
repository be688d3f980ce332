load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "media",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    # The work on pixels is done in the libraries.
    copts = ["-O1"],
    visibility = [
        "//emulator/app:__pkg__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//emulator/io",
        "//emulator/live",
        "//lvds/base",
        "//tools/system:ffmpeg",
        "//tools/system:vncclient",
    ],
    alwayslink = True,
)
