#!/usr/bin/env bash
# Usage: test_arm64.sh [TARGET...]
# Cross-compiles tests for arm64 and runs them under qemu-user: by default the decoder's and the
# glass's. Needs the "arm64" packages of tools/packages.txt, and GCC 16 as aarch64-linux-gnu-gcc. The
# arm64 libraries are unpacked in out/arm64, so the system's own packages stay as they are.
set -euo pipefail
cd "$(dirname "$0")/.."

tools/require_gcc.sh aarch64-linux-gnu-gcc

root=$PWD/out/arm64
libraries=$root/usr/lib/aarch64-linux-gnu
search=$root/libc/lib/aarch64-linux-gnu:$libraries:/usr/aarch64-linux-gnu/lib

fetch_libraries() (
  local apt=(apt-get -qq -o "Dir::State::Lists=$root/lists" -o "Dir::Cache=$root/cache"
    -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State::Status=/dev/null)
  mkdir -p "$root"/{lists/partial,cache}
  cd "$root/cache"
  "${apt[@]}" update
  "${apt[@]}" download libfmt{9,-dev} libhwy{1,-dev} libisal{2,-dev} liblzma{5,-dev} libzstd{1,-dev} \
    libspng{0,-dev} libtomlplusplus{3,-dev} libg{test,mock}-dev zlib1g liblcms2-{2,dev} libfdt{1,-dev}
  for package in *.deb; do dpkg-deb --extract "$package" "$root"; done
  # The cross toolchain's C library lacks the modules of iconv.
  "${apt[@]}" download libc6
  dpkg-deb --extract libc6_*.deb "$root/libc"
  # Debian keeps these two in /lib, and links to them by absolute paths.
  cp -a "$root"/lib/aarch64-linux-gnu/. "$libraries"
  ln -sf liblzma.so.5 "$libraries/liblzma.so"
  touch "$root/complete"
)

[[ -f $root/complete ]] || fetch_libraries
(($#)) || set -- //tests/{base,lvds/capture,lvds/link,lvds/video,emulator/glass}:all

# Bazel looks for the linker beside the compiler, and in /usr/bin would find the host's.
mkdir -p "$root/bin"
for tool in gcc as ld ld.gold; do ln -sf "$(command -v "aarch64-linux-gnu-$tool")" "$root/bin/$tool"; done

# Bazel reads the last of each flag, so these override a user.bazelrc.
bazel --batch --output_base="$root/bazel" test --symlink_prefix=/ --keep_going --test_timeout=3600 \
  --repo_env=CC="$root/bin/gcc" --copt=-O1 \
  --linkopt="-L$libraries" --linkopt="-Wl,-rpath-link,$libraries" \
  --run_under="qemu-aarch64 -L $root/libc -E LD_LIBRARY_PATH=$search" "$@"
