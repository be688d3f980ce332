load("//tools:defs.bzl", "vp_library")

vp_library(
    name = "rules",
    srcs = glob(
        ["*.cc"],
        exclude = ["description_rules.cc"],
    ),
    hdrs = glob(
        ["*.h"],
        exclude = ["description_rules.h"],
    ),
    deps = [
        "//base",
        "//emulator/glass",
        "//emulator/module/power",
        "//lvds/diagnose",
        "//lvds/link",
        "//lvds/stream",
        "//lvds/video",
        "//panels",
    ],
)

# Apart, so that the emulator does not depend on libfdt.
vp_library(
    name = "description_rules",
    srcs = ["description_rules.cc"],
    hdrs = ["description_rules.h"],
    copts = ["-O1"],
    deps = [
        ":rules",
        "//base",
        "//panels/describe",
        "//panels/describe:edid",
    ],
)
