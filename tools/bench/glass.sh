#!/usr/bin/env bash
# Usage: glass.sh VPANEL SCRATCH
# The glass on changing pictures of 1280 x 1024, beside ffmpeg's gamma table and mean of two frames.
# Each row is a whole process that reads its input from a file: the fastest of RUNS, by default 3.
set -euo pipefail

vpanel=$1
scratch=$2
panel=M190E5-L0A
frames=120
peer_s=

# row LABEL COMMAND...
# The first row is the peer. The standard error of the last run is left in $scratch/log.
row() {
  local run wall_s user_s system_s peak_kb
  : > "$scratch/times"
  for ((run = 0; run < ${RUNS:-3}; run++)); do
    /usr/bin/time -a -o "$scratch/times" -f '%e %U %S %M' "${@:2}" > /dev/null 2> "$scratch/log" ||
      { cat "$scratch/log" >&2; exit 1; }
  done
  read -r wall_s user_s system_s peak_kb < <(sort -n "$scratch/times")
  : "${peer_s:=$wall_s}"
  awk -v label="$1" "BEGIN { printf \"%-34s %7.2f %7.2f %9.0f %9.2f %8.0f\n\", label, $wall_s,
    $user_s + $system_s, $frames / $wall_s, $peer_s / $wall_s, $peak_kb / 1024 }"
}

# What the last run said that it rendered on.
device() { sed -n 's/.*rendered on //p' "$scratch/log"; }

export LC_ALL=C SPDLOG_LEVEL=info
"$vpanel" generate --panel $panel --pattern card --frames $frames --out "$scratch/card.words"
ffmpeg -v error -f lavfi -i testsrc2=s=1280x1024 -frames:v $frames -pix_fmt rgb24 "$scratch/card.rgb"

replay=("$vpanel" replay "$scratch/card.words" --panel "$panel")
cpu=("${replay[@]}" --backend cpu --out null)
vulkan=("${replay[@]}" --backend vulkan --out null)
effects=(--effect all --view-angle '20,-10' --eye-distance 500)
gamma='gammaval(2.2)'

printf '%-34s %7s %7s %9s %9s %8s\n' "$frames frames" 'wall s' 'CPU s' frames/s 'x ffmpeg' 'peak MB'
row 'ffmpeg lutrgb + tmix' ffmpeg -v error -nostdin -f rawvideo -pix_fmt rgb24 -s 1280x1024 \
  -i "$scratch/card.rgb" -vf "lutrgb=r=$gamma:g=$gamma:b=$gamma,tmix=frames=2" -f null -
row 'no glass: reading and checking' "${replay[@]}"
row 'CPU' "${cpu[@]}"
devices=$(device)
if grep -qw avx2 /proc/cpuinfo; then row 'CPU, AVX2 alone' env VPANEL_SIMD=avx2 "${cpu[@]}"; fi
row 'CPU, one thread' env VPANEL_THREADS=1 "${cpu[@]}"
row 'CPU, two threads' env VPANEL_THREADS=2 "${cpu[@]}"
row 'CPU, every effect' "${cpu[@]}" "${effects[@]}"
row 'CPU, writing PNG' "${replay[@]}" --backend cpu --out "$scratch/frames"
if "${vulkan[@]}" --frames 1 > /dev/null 2> "$scratch/log"; then
  row 'Vulkan' "${vulkan[@]}"
  devices+=$'\n'$(device)
  row 'Vulkan, every effect' "${vulkan[@]}" "${effects[@]}"
  devices+=$'\n'"$(device), with every effect"
else
  devices+=$'\n'"Vulkan is left out: $(tail -n 1 "$scratch/log")"
fi
printf '\n%s\n' "$devices"
