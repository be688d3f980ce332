load("//tools:defs.bzl", "vp_library", "vp_test")

exports_files(["data/small.toml"])

vp_library(
    name = "user",
    testonly = True,
    hdrs = ["user.h"],
    deps = [
        "//base",
        "//tests/support",
    ],
)

vp_test(
    name = "app_test",
    size = "large",
    srcs = glob(["*.cc"]) + ["waveform.h"],
    data = [
        "data/small.toml",
        "//emulator/app:vpanel",
        "//emulator/app:vpanel-live",
        "//tests/emulator/scaler:data/prelude.h",
        "//tests/lvds/store:data/version1_judged.lvds",
    ],
    shard_count = 2,
    deps = [
        ":user",
        "//emulator/host",
        "//emulator/module",
        "//tests/support:bench",
        "//tests/support:pictures",
    ],
)
