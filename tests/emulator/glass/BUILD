load("//tools:defs.bzl", "vp_library", "vp_test")

vp_library(
    name = "glass_rig",
    testonly = True,
    srcs = ["glass_rig.cc"],
    hdrs = ["glass_rig.h"],
    deps = ["//emulator/glass"],
)

vp_test(
    name = "glass_test",
    srcs = glob(["*_test.cc"]),
    deps = [
        ":glass_rig",
        "//emulator/glass",
        "//emulator/module/rules",
        "//panels/describe",
    ],
)
