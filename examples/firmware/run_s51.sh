#!/usr/bin/env bash
# Usage: run_s51.sh [BUG_EARLY_BACKLIGHT | BUG_SHORT_OFF_TIME]
# Builds the firmware for the 8051, runs it under s51, and judges the recorded GPIOs.
set -euo pipefail
here=$(dirname "$0")

sdcc -mmcs51 --std-c99 -c "$here/firmware.c"
sdcc -mmcs51 --std-c99 "-DBUG=${1:-BUG_NONE}" -o program.ihx "$here/board_8051.c" firmware.rel

s51 -X 12M program.ihx >s51.log <<'END'
fill xram 0xff00 0xffff 0
var vcc xram 0xffc5 0
var backlight xram 0xffc6 0
var data xram 0xffc7 0
set hardware vcd[0] output "gpio.vcd"
set hardware vcd[0] add vcc
set hardware vcd[0] add backlight
set hardware vcd[0] add data
set hardware vcd[0] start
break xram w 0xffff
run
set hardware vcd[0] stop
quit
END

vpanel check gpio.vcd --panel M190CGE-L23 --report gpio.json
