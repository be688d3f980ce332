load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "panels_test",
    srcs = glob(["*_test.cc"]),
    data = glob(["data/*"]),
    deps = ["//panels"],
)
