load("//tools:defs.bzl", "vp_library")

package(default_testonly = True)

vp_library(
    name = "support",
    srcs = [
        "files.cc",
        "process.cc",
    ],
    hdrs = [
        "files.h",
        "process.h",
    ],
    # The examples have tests too.
    visibility = ["//:__subpackages__"],
    deps = ["//base"],
)

vp_library(
    name = "bench",
    srcs = ["bench.cc"],
    hdrs = ["bench.h"],
    deps = [
        "//lvds/stream",
        "//lvds/video",
    ],
)

vp_library(
    name = "pictures",
    srcs = ["pictures.cc"],
    hdrs = ["pictures.h"],
    deps = ["//lvds/video"],
)

vp_library(
    name = "scope",
    srcs = ["scope.cc"],
    hdrs = ["scope.h"],
    deps = ["//base"],
)
