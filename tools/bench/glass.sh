#!/usr/bin/env bash
# The glass on changing pictures of 1280 x 1024, beside ffmpeg's gamma table and mean of two frames.
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"

# What the last run said that it rendered on.
device() { sed -n 's/.*rendered on //p' "$scratch/log"; }

export SPDLOG_LEVEL=info
"$vpanel" generate --panel M190E5-L0A --frames 120 --out "$scratch/card.words"
ffmpeg -v error -f lavfi -i testsrc2=s=1280x1024 -frames:v 120 -pix_fmt rgb24 "$scratch/card.rgb"

replay=("$vpanel" replay "$scratch/card.words" --panel M190E5-L0A)
cpu=("${replay[@]}" --backend cpu --out null)
vulkan=("${replay[@]}" --backend vulkan --out null)
effects=(--effect all --view-angle '20,-10' --eye-distance 500)
gamma='gammaval(2.2)'

table '120 frames'
row 'ffmpeg lutrgb + tmix' ffmpeg -v error -nostdin -f rawvideo -pix_fmt rgb24 -s 1280x1024 \
  -i "$scratch/card.rgb" -vf "lutrgb=r=$gamma:g=$gamma:b=$gamma,tmix=frames=2" -f null -
row 'no glass: reading and checking' "${replay[@]}"
row CPU "${cpu[@]}"
devices=$(device)
if grep -qw avx2 /proc/cpuinfo; then row 'CPU, AVX2 alone' env VPANEL_SIMD=avx2 "${cpu[@]}"; fi
row 'CPU, one thread' env VPANEL_THREADS=1 "${cpu[@]}"
row 'CPU, two threads' env VPANEL_THREADS=2 "${cpu[@]}"
row 'CPU, every effect' "${cpu[@]}" "${effects[@]}"
row 'CPU, writing PNG' "${replay[@]}" --backend cpu --out "$scratch/frames"
if "${vulkan[@]}" --frames 1 >/dev/null 2>"$scratch/log"; then
  row Vulkan "${vulkan[@]}"
  devices+=$'\n'$(device)
  row 'Vulkan, every effect' "${vulkan[@]}" "${effects[@]}"
  devices+=$'\n'"$(device), with every effect"
else
  devices+=$'\n'"Vulkan is left out: $(tail -n 1 "$scratch/log")"
fi
printf '\n%s\n' "$devices"
