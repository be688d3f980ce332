load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "monitor_test",
    size = "large",
    srcs = [
        "sources_test.cc",
        "window_test.cc",
    ],
    data = [
        "desktop.sh",
        "//emulator/app:vpanel",
        "//emulator/app:vpanel-live",
        "//tests/emulator/app:data/small.toml",
    ],
    deps = [
        "//tests/emulator/app:user",
        "//tests/support:bench",
        "//tests/support:pictures",
    ],
)
