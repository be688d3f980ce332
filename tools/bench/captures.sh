#!/usr/bin/env bash
# Waveforms to checked frames, beside the tools that only convert them.
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"

replay=("$vpanel" replay --panel M190E5-L0A --crc /dev/null)

vcd_table() {
  table "$1, $(($(stat -c%s "$2") / 1000000)) MB"
  row vcd2fst vcd2fst "$2" "$scratch/out.fst"
  row 'vpanel replay' "${replay[@]}" "$2"
  row 'vpanel replay, one thread' env VPANEL_THREADS=1 "${replay[@]}" "$2"
  row 'wc -l' wc -l "$2"
}

"$vpanel" generate --panel M190E5-L0A --frames 2 --out "$scratch/card.vcd"
vcd_table 'VCD of the moving card' "$scratch/card.vcd"

sample=${VPANEL_SAMPLES:-../shared}/captures/eric_1280x1024_dual_vesa.vcd.xz
if [[ -f $sample ]]; then
  xz -dc "$sample" >"$scratch/sample.vcd"
  vcd_table 'VCD from Verilator' "$scratch/sample.vcd"
else
  printf '\nThe third-party VCD is not present, and is left out.\n'
fi

sigrok-cli -I vcd:downsample=500 -i "$scratch/card.vcd" -o "$scratch/card.sr"
table 'sigrok session of the card at 2 GS/s'
row 'sigrok-cli -O binary' sigrok-cli -i "$scratch/card.sr" -O binary -o /dev/null
row 'vpanel replay' "${replay[@]}" "$scratch/card.sr"
row 'unzip -t' unzip -tq "$scratch/card.sr"
