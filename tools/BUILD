exports_files([
    "embed.sh",
    "install_library.sh",
    "vpanel_test.sh",
])
