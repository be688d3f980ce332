"""The project's C++ rules: the native ones with one set of compiler options."""

load(":layers.bzl", "layer_visibility")
load(":units.bzl", "in_units")

COPTS = [
    "-std=c++23",
    "-Wall",
    "-Wextra",
    "-Wshadow",
    # Designated initialisers leave members at their defaults on purpose.
    "-Wno-missing-field-initializers",
    # GCC reports this inside std::optional; Clang does not know it.
    "-Wno-maybe-uninitialized",
    "-Wno-unknown-warning-option",
    "-fvisibility=hidden",
]

# The installed headers promise C99, and the examples hold them to it.
C_OPTS = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wno-missing-field-initializers"]

def vp_library(name, srcs = [], alone = [], copts = [], visibility = None, **attributes):
    native.cc_library(
        name = name,
        srcs = in_units(name, srcs, alone),
        copts = COPTS + copts,
        linkstatic = True,
        visibility = visibility or layer_visibility(),
        **attributes
    )

def vp_binary(name, copts = [], **attributes):
    native.cc_binary(name = name, copts = COPTS + copts, **attributes)

def vp_test(name, srcs = [], copts = [], deps = [], **attributes):
    native.cc_test(
        name = name,
        srcs = in_units(name, srcs),
        # Tests spend their time in the libraries; optimising the assertions only slows the build.
        copts = COPTS + ["-O0", "-U_FORTIFY_SOURCE"] + copts,
        deps = deps + ["//tests/support", "//tools/system:gtest_main"],
        **attributes
    )

def vp_embed(name, srcs, **attributes):
    """Builds files into the program.

    Args:
      name: the library, and the function `std::span<const EmbeddedFile> vpanel::name()` in it.
      srcs: the files.
      **attributes: passed to the library.
    """
    native.genrule(
        name = name + "_source",
        srcs = srcs,
        outs = [name + ".cc"],
        cmd = "$(location //tools:embed.sh) %s $(SRCS) > $@" % name,
        tools = ["//tools:embed.sh"],
    )
    vp_library(name = name, srcs = [name + ".cc"], deps = ["//base"], **attributes)
