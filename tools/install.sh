#!/usr/bin/env bash
# Usage: install.sh PREFIX
# Copies what `bazel build //:product` made. Nothing in it names the prefix, so it can be moved.
set -euo pipefail

prefix=$1
built=bazel-bin

install -D -s "$built/emulator/app/vpanel" "$prefix/bin/vpanel"
install -D -s "$built/emulator/app/vpanel-live" "$prefix/lib/vpanel/vpanel-live"

vpanel=$prefix/bin/vpanel
tools/install_library.sh "$prefix" $built "$("$vpanel" --version | cut -d' ' -f2)"

"$vpanel" manual | gzip -9n | install -D -m 644 /dev/stdin "$prefix/share/man/man1/vpanel.1.gz"
"$vpanel" completion |
  install -D -m 644 /dev/stdin "$prefix/share/bash-completion/completions/vpanel"

install -D -m 644 -t "$prefix/share/doc/vpanel" README.md LICENSE
install -D -m 644 -t "$prefix/share/doc/vpanel/docs" docs/*.md
install -D -m 644 -t "$prefix/share/doc/vpanel/docs/images" docs/images/*
install -D -m 644 -t "$prefix/share/doc/vpanel/docs/gallery" docs/gallery/*
cp -r examples "$prefix/share/doc/vpanel"

echo "installed $("$vpanel" --version) in $prefix" >&2
