exports_files(["LICENSE"])

# Everything that `./dev install` and `./dev package` ship.
filegroup(
    name = "product",
    srcs = [
        "//emulator/app:vpanel",
        "//emulator/app:vpanel-live",
    ],
)
