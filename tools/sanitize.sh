#!/usr/bin/env bash
# Runs two panels in two threads under the address and undefined-behaviour sanitizers, and then under
# the thread sanitizer. Needs the "fuzz" packages of tools/packages.txt.
set -euo pipefail
cd "$(dirname "$0")/.."

source tools/clang_flags.sh

# The first shares its build with tools/fuzz.sh.
for config in fuzz threads; do
  bazel --batch --output_base="$(bazel info output_base)-$config" \
    test --config=$config "${clang_flags[@]}" //tests/emulator/library:threads_test
done
