load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "video_test",
    srcs = glob([
        "*.cc",
        "*.h",
    ]),
    deps = [
        "//lvds/video",
        "//tests/support:bench",
        "//tools/system:highway",
    ],
)
