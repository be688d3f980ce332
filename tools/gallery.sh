#!/usr/bin/env bash
# Usage: gallery.sh [VPANEL [FOLDER]]
# Makes the pictures of docs/optics.md. Needs ffmpeg.
set -euo pipefail

vpanel=${1:-vpanel}
out=${2:-docs/gallery}
panel=M190E5-L0A
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$out"

# Pixels are averaged in linear light, as the eye does, or fine patterns would come out too dark.
linear='format=rgb48,lutrgb=r=gammaval(2.2):g=gammaval(2.2):b=gammaval(2.2)'
encoded='lutrgb=r=gammaval(1/2.2):g=gammaval(1/2.2):b=gammaval(1/2.2)'
whole="$linear,scale=256:-1:flags=area,$encoded"
# Shows a difference of a few per cent around a middle gray.
stretched="$whole,format=gray16,lut=y='clip((val-33000)*8+33000,0,65535)'"
zoomed='crop=20:16,scale=256:205:flags=neighbor'

# send NAME FLAG...
send() { "$vpanel" generate --panel "$panel" --out "$work/$1.words" "${@:2}"; }

# shot NAME STREAM FRAME FILTER FLAG...
shot() {
  "$vpanel" replay "$work/$2.words" --panel "$panel" --out "$work/$1" --frames $(($3 + 1)) \
    --waive environment "${@:5}" > /dev/null
  ffmpeg -v error -y -i "$work/$1/frame_00000$3.png" -vf "$4" -pix_fmt rgb24 -pred mixed "$out/$1.png"
}

ffmpeg -v error -f lavfi -i color=black:s=640x512,format=rgb24,pad=1280:1024:320:256:0x808080 \
  -frames:v 1 "$work/box.png"
send card --frames 1
send box --picture "$work/box.png" --frames 1
send gray --pattern gray --frames 4
send black --pattern black --frames 1
cat "$work/card.words" "$work/gray.words" > "$work/card_then_gray.words"
cat "$work/black.words" "$work/card.words" > "$work/black_then_card.words"

shot default card 0 "$whole"
shot worst card 0 "$whole" --corner worst --effect uniformity
shot above card 0 "$whole" --view-angle 0,45
shot below card 0 "$whole" --view-angle 0,-50
shot near gray 0 "$whole" --eye-distance 350
shot cold black_then_card 1 "$whole" --temperature -20 --effect gray-response
shot scan_out black_then_card 1 "$whole" --effect scan-out
shot sticking card_then_gray 4 "$whole" --standing 8
shot crosstalk box 0 "$stretched" --effect crosstalk
shot vcom gray 0 "$zoomed" --vcom-error 150
shot aged card 0 "$whole" --age 40000
shot dead_lamp card 0 "$whole" --dead-lamp 1 --dead-lamp 2
