load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "present",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator/ui:__pkg__",
        "//tests:__subpackages__",
    ],
    deps = [
        "//emulator/gpu",
        "//emulator/model",
        "//lvds/base",
        "//shaders/window:window_shaders",
        "//tools/system:imgui",
        "//tools/system:sdl",
    ],
)
