#!/usr/bin/env bash
# Usage: fuzz.sh NAME [SECONDS [LIBFUZZER_FLAG...]]
# Builds tests/fuzz/NAME_fuzzer.cc under the address and undefined-behaviour sanitizers, and runs
# it. The corpus grows in out/fuzz/NAME, and an input that fails is written beside it. Once the
# fault is mended, keep that input in tests/fuzz/NAME, where the ordinary tests replay it.
# Needs the "fuzz" packages of tools/packages.txt.
set -euo pipefail
cd "$(dirname "$0")/.."

name=${1:-}
if [[ ! -f tests/fuzz/${name}_fuzzer.cc ]]; then
  echo "usage: tools/fuzz.sh NAME [SECONDS [LIBFUZZER_FLAG...]], where NAME is one of:" >&2
  basename -s _fuzzer.cc tests/fuzz/*_fuzzer.cc >&2
  exit 2
fi

# An output base of its own keeps the change of compiler from discarding the ordinary build.
bazel=(bazel --batch --output_base="$(bazel info output_base)-fuzz")
source tools/clang_flags.sh
"${bazel[@]}" build --config=fuzz "${clang_flags[@]}" "//tests/fuzz:${name}_fuzzer"
program=$("${bazel[@]}" info --config=fuzz bazel-bin)/tests/fuzz/${name}_fuzzer

mkdir -p "out/fuzz/$name"
exec "$program" "out/fuzz/$name" "tests/fuzz/$name" \
  -max_total_time="${2:-600}" -timeout=20 -artifact_prefix="out/fuzz/$name-" "${@:3}"
