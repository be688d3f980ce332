load("//tools:defs.bzl", "vp_test")

vp_test(
    name = "gpu_test",
    srcs = glob(["*_test.cc"]),
    # The tests stand between the renderer and the driver for these.
    linkopts = [
        "-Wl,--wrap=vkQueueSubmit",
        "-Wl,--wrap=vkWaitForFences",
        "-Wl,--wrap=vkAllocateMemory",
        "-Wl,--wrap=vkCmdCopyBuffer",
    ],
    deps = [
        "//emulator/gpu",
        "//tests/emulator/model:glass_rig",
    ],
)
