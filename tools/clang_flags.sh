# shellcheck shell=bash
# Sets `clang_flags`, with which Bazel has Clang use the standard library of the GCC that builds the program.
gcc_flag=--gcc-install-dir=$(dirname "$(g++ -print-libgcc-file-name)")
# shellcheck disable=SC2034
clang_flags=("--repo_env=BAZEL_CXXOPTS=$gcc_flag" "--repo_env=BAZEL_LINKOPTS=$gcc_flag:-lstdc++:-lm")
