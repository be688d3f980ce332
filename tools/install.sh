#!/usr/bin/env bash
# Usage: install.sh PREFIX
# Copies what `bazel build //:product` made. Nothing in it names the prefix, so it can be moved.
set -euo pipefail

prefix=$1
built=bazel-bin

install -D -s "$built/emulator/app/vpanel" "$prefix/bin/vpanel"
install -D -s "$built/emulator/app/vpanel-live" "$prefix/lib/vpanel/vpanel-live"

install -D -m 644 -t "$prefix/share/doc/vpanel" README.md LICENSE
install -D -m 644 -t "$prefix/share/doc/vpanel/docs" docs/*.md
install -D -m 644 -t "$prefix/share/doc/vpanel/docs/images" docs/images/*

echo "installed $("$prefix/bin/vpanel" --version) in $prefix" >&2
