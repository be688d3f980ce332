#!/usr/bin/env bash
# libvpanel: a boot against real time, and the Verilator example with and without its panel.
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"

tools/install_library.sh "$scratch/prefix" bazel-bin 0
export PKG_CONFIG_PATH=$scratch/prefix/lib/pkgconfig
root=$PWD
cd "$scratch"
read -ra library < <(pkg-config --cflags --libs vpanel)

cc -O2 -o boot "$root/tools/bench/boot.c" "${library[@]}"
table 'A boot of 5 s with a still picture'
peer_s=5
row 'the whole process, against real time' ./boot
cat "$scratch/log"

# -Os is Verilator's default.
for level in -Os -O2; do
  for build in NO_PANEL WITH_PANEL; do
    mkdir "$build$level"
    (cd "$build$level" && "$root/examples/verilator/build.sh" "-D$build" -MAKEFLAGS "OPT_FAST=$level")
  done
  table "The Verilator example at $level, 20 frames"
  row 'the transmitter alone' "NO_PANEL$level/obj_dir/Vbench" 20
  row 'with the panel' "WITH_PANEL$level/obj_dir/Vbench" 20
done
