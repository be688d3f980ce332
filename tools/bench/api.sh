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

for build in alone panel; do
  mkdir $build
  (cd $build && "$root/examples/verilator/build.sh" "-D$([[ $build == alone ]] && echo NO_PANEL || echo PANEL)")
done
table 'The Verilator example, 20 frames'
row 'the transmitter alone' alone/obj_dir/Vbench 20
row 'with the panel' panel/obj_dir/Vbench 20
