load("//tools:defs.bzl", "vp_library")

package(default_visibility = [
    "//emulator:__subpackages__",
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

# A program that opens sources also links one of :no_media and //emulator/live/media.
vp_library(
    name = "live",
    srcs = glob(
        ["*.cc"],
        exclude = ["no_media.cc"],
    ),
    hdrs = glob(["*.h"]),
    copts = ["-O1"],
    linkopts = ["-pthread"],
    deps = [
        "//emulator/host",
        "//emulator/input",
        "//emulator/io",
        "//lvds/base",
        "//lvds/store",
        "//lvds/video",
    ],
)

vp_library(
    name = "no_media",
    srcs = ["no_media.cc"],
    deps = [":live"],
    alwayslink = True,
)
