#!/usr/bin/env bash
# Usage: lint.sh [--format | FOLDER...]
# Checks the whole tree or the folders given; --format rewrites the layout instead.
set -euo pipefail

sources() { git ls-files --cached --others --exclude-standard -- "$@"; }

# Clang must read the standard library of the compiler that builds the program.
gcc_folder=$(dirname "$(g++ -print-libgcc-file-name)")
export gcc_folder

# clang-tidy spends nearly all its time in the system headers, so the files of a folder go through
# it as one unit. The price: names in anonymous namespaces must be unique within a folder.
tidy_unit() {
  local flags=(-Wall -Wextra -Wshadow -Werror -Wno-missing-field-initializers -fno-caret-diagnostics)
  local language=(-x c++ -std=c++23 "--gcc-install-dir=$gcc_folder")
  [[ $1 != *.c ]] || language=(-x c -std=c99)
  # SDCC's keywords, as plain C.
  [[ $1 != *_8051.c ]] || language+=(-ffreestanding -idirafter /usr/share/sdcc/include/mcs51 -D__xdata=
    '-D__at(address)=' '-D__sfr=volatile unsigned char' '-D__sbit=volatile _Bool'
    '-D__interrupt(number)=' -DPANEL=M190EN04)
  mapfile -t -O "${#flags[@]}" flags < <(grep -v '^#' tools/lint_flags.txt)
  for file in "${@:2}"; do flags+=(-include "./$file"); done
  clang-tidy-22 --quiet "$1" -- "${language[@]}" "${flags[@]}"
}
export -f tidy_unit

# A line for each unit, the largest first. C files and Highway kernels, which include themselves,
# stand alone, and so do programs and the no_*.cc stand-ins.
units() {
  local file
  for file in "$@"; do
    case $file in
      *.c) echo "$file $file" ;;
      *.cc) if [[ $file == */no_*.cc ]] || grep -qE 'foreach_target|^int main\(|LLVMFuzzerTestOneInput' "$file"; then
        echo "$file $file"
      else
        echo "${file%/*} $file"
      fi ;;
    esac
  done | awk '{ unit[$1] = unit[$1] " " $2; size[$1]++ } END { for (u in unit) print size[u] unit[u] }' |
    sort -rn | cut -d' ' -f2-
}

if [[ ${1:-} == --format ]]; then
  sources '*.cc' '*.c' '*.h' '*.cpp' '*.comp' '*.glsl' | xargs clang-format-22 -i
  exit
fi

mapfile -t files < <(sources "$@" | grep -E '\.(cc|c|h|cpp|comp|glsl)$')
clang-format-22 --dry-run --Werror "${files[@]}"
units "${files[@]}" | xargs -r -L1 -P "$(nproc)" bash -c 'tidy_unit "$@"' tidy
sources "$@" | { grep -E '(^dev|^\.ci/run|\.sh)$' || true; } | xargs -r shellcheck -x
