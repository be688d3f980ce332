load("//tools:defs.bzl", "vp_test")

exports_files(["data/version1_judged.lvds"])

vp_test(
    name = "store_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    data = glob(["data/*"]),
    deps = [
        "//lvds/capture",
        "//lvds/source",
        "//lvds/store",
        "//lvds/video",
        "//tests/support:bench",
    ],
)
