load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "gpu",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    visibility = [
        "//emulator:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//emulator/model",
        "//lvds/base",
        "//shaders:glass_shaders",
        "//tools/system:vulkan",
    ],
)
