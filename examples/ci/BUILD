load("//tools:vpanel_test.bzl", "vpanel_test")

PANELS = [
    "M190CGE-L23",
    "M190E5-L0A",
]

# Stand-ins for the captures that a simulation would leave.
[
    genrule(
        name = "make_" + panel,
        outs = [
            panel + ".lvds",
            panel + ".csv",
        ],
        cmd = "for out in $(OUTS); do $(location //emulator/app:vpanel) generate --panel %s --out $$out; done" % panel,
        srcs = ["//emulator/app:vpanel"],
    )
    for panel in PANELS
]

[
    vpanel_test(
        name = panel + "_video_test",
        capture = panel + ".lvds",
        flags = ["--strict"],
        panel = panel,
    )
    for panel in PANELS
]

vpanel_test(
    name = "boot_test",
    capture = "M190CGE-L23.csv",
    command = "check",
    panel = "M190CGE-L23",
)

filegroup(
    name = "sources",
    srcs = glob(["*.yml"]),
    visibility = ["//tests:__subpackages__"],
)
