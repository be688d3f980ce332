load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "module_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    deps = [
        "//emulator/glass",
        "//emulator/host",
        "//emulator/pipeline",
        "//lvds/capture",
        "//lvds/source",
        "//panels",
        "//tests/sabotage:board_faults",
        "//tests/sabotage:tally",
        "//tests/support:bench",
    ],
)
