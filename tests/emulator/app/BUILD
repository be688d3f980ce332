load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "app_test",
    size = "large",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    data = [
        "data/small.toml",
        "//emulator/app:vpanel",
        "//emulator/app:vpanel-live",
    ],
    shard_count = 2,
    deps = [
        "//emulator/host",
        "//emulator/io",
        "//tests/support:bench",
        "//tests/support:pictures",
    ],
)
