#!/usr/bin/env bash
# Usage: require_gcc.sh COMPILER
# An older GCC would fail too, but only after minutes, and with pages about the standard library.
set -euo pipefail

version=$("$1" -dumpversion)
((${version%%.*} >= 16)) && exit
echo "vpanel needs GCC 16 or later, and $(command -v "$1") is $version. Put a newer one first in PATH." >&2
exit 2
