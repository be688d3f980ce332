load("//tools:defs.bzl", "vp_test")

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
