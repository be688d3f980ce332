"""One fuzz target, in both of its forms."""

load("//tools:defs.bzl", "vp_binary", "vp_library", "vp_test")

def vp_fuzzer(name, deps):
    """Builds NAME_fuzzer.cc, which defines LLVMFuzzerTestOneInput.

    NAME_fuzzer is the program that tools/fuzz.sh runs. NAME_replay_test needs no Clang: it feeds
    the target every file in the folder NAME, where seeds and once-failing inputs are kept.

    Args:
      name: the parser's name.
      deps: the libraries under test.
    """
    vp_library(
        name = name + "_target",
        testonly = True,
        srcs = [name + "_fuzzer.cc"],
        deps = deps,
        alwayslink = True,
    )
    vp_binary(
        name = name + "_fuzzer",
        testonly = True,
        linkopts = ["-fsanitize=fuzzer"],
        tags = ["manual"],
        deps = [name + "_target"],
    )
    vp_test(
        name = name + "_replay_test",
        size = "small",
        data = native.glob([name + "/*"]),
        env = {"FUZZ_INPUTS": native.package_name() + "/" + name},
        deps = [name + "_target", ":replay"],
    )
