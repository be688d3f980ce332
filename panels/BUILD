load("//tools:defs.bzl", "vp_embed", "vp_library")

vp_embed(
    name = "builtin_panel_files",
    srcs = glob(["data/*.toml"]),
)

vp_library(
    name = "panels",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    # A panel is read once; optimising that further would only slow the build.
    copts = ["-O1"],
    visibility = [
        "//emulator:__subpackages__",
        "//panels:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        ":builtin_panel_files",
        "//lvds/base",
        "//lvds/link",
        "//lvds/stream",
        "//tools/system:tomlplusplus",
    ],
)
