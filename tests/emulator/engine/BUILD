load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "engine_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    deps = [
        "//emulator/engine",
        "//emulator/host",
        "//emulator/model",
        "//lvds/capture",
        "//lvds/source",
        "//panels",
        "//tests/support:bench",
    ],
)
