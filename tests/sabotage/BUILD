load("//tools:defs.bzl", "vp_library", "vp_test")

vp_library(
    name = "tally",
    testonly = True,
    srcs = ["tally.cc"],
    hdrs = ["tally.h"],
    deps = ["//tests/support"],
)

vp_library(
    name = "board_faults",
    testonly = True,
    srcs = ["board_faults.cc"],
    hdrs = ["board_faults.h"],
    deps = [
        "//lvds/findings",
        "//tests/support:scope",
    ],
)

vp_test(
    name = "link_test",
    size = "large",
    srcs = [
        "link_faults.cc",
        "link_faults.h",
        "link_test.cc",
        "property_test.cc",
        "victim.cc",
        "victim.h",
    ],
    copts = ["-O1"],
    data = [
        "//emulator/app:vpanel",
        "//tests/emulator/scaler:data/prelude.h",
    ],
    shard_count = 2,
    deps = [
        ":board_faults",
        ":tally",
        "//tests/support:bench",
        "//tests/support:pictures",
    ],
)
