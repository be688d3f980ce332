"""The order of the folders, which docs/architecture.md describes. Each uses only those before it."""

LAYERS = [
    "base",
    "lvds/signal",
    "lvds/analog",
    "lvds/capture",
    "lvds/findings",
    "lvds/stream",
    "lvds/link",
    "lvds/video",
    "lvds/diagnose",
    "lvds/store",
    "lvds/power",
    "lvds/source",
    "panels",
    "shaders",
    "emulator/glass",
    "emulator/module",
    "emulator/host",
    "emulator/output",
    "emulator/scaler",
    "emulator/pipeline",
    "emulator/instruments",
    "emulator/library",
    "emulator/monitor",
    "emulator/app",
    "examples",
    "tools",
    "tests",
]

def layer_visibility():
    """Returns who may use the current package: its own folder, and every later one."""
    package = native.package_name() + "/"
    for index, layer in enumerate(LAYERS):
        if package.startswith(layer + "/"):
            return ["//%s:__subpackages__" % user for user in LAYERS[index:]]
    fail("%s is in none of the layers of tools/layers.bzl" % package)
