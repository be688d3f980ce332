load("//tools:defs.bzl", "vp_library")

# The model's equations, which the CPU back end compiles as C++.
vp_library(
    name = "equations",
    textual_hdrs = glob(["*.glsl"]),
    visibility = ["//emulator/model:__pkg__"],
)
