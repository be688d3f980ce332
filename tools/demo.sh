#!/usr/bin/env bash
# Replays a waveform of a moving test card, then a boot that switches its backlight on too early.
set -euo pipefail

PATH=$PWD/bazel-bin/emulator/app:$PATH
rm -rf out/demo
mkdir -p out/demo
cd out/demo

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

show vpanel generate --panel M190E5-L0A --frames 4 --out card.vcd
show vpanel replay card.vcd --panel M190E5-L0A --out frames --report report.json --html report.html
rm card.vcd

show vpanel generate --panel M190CGE-L23 --fault early-backlight --out boot.csv
show vpanel check boot.csv --panel M190CGE-L23 --html boot.html || (($? == 1))

printf '\nThe card passed, and the faulty boot failed as it should. In out/demo:\n'
printf '  frames/      what the glass showed\n  report.html  the verdict on the card\n'
printf '  boot.html    the white flash, and the sequence that causes it\n'
