#!/usr/bin/env bash
# Usage: build.sh [VERILATOR_FLAG...]
# Builds obj_dir/Vbench against the libvpanel that pkg-config finds.
set -euo pipefail
here=$(realpath "$(dirname "$0")")

verilator --cc --exe --build -j 2 -Wall -Wno-DECLFILENAME -O3 --top-module bench "$@" \
  -CFLAGS "$(pkg-config --cflags vpanel)" -LDFLAGS "$(pkg-config --libs vpanel)" \
  "$here"/{bench.sv,transmitter.sv,vpanel_dpi.sv,vpanel_dpi.cc,main.cpp} >build.log
