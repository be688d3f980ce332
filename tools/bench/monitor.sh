#!/usr/bin/env bash
# The window, showing the moving card at 75 Hz. Without a DISPLAY it runs under Xvfb.
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"

[[ -n ${DISPLAY:-} ]] || start_display
"$vpanel" generate --panel M190EN04 --frames 60 --out "$scratch/card.lvds"

printf '\n%-44s %9s %8s %11s\n' '1280 x 1024 at 75 Hz, 600 frames' 'shown/s' skipped 'latency ms'
for flags in '--backend cpu --presenter sdl' '--backend cpu --presenter sdl --bare' \
  '--backend cpu --presenter vulkan' '--backend vulkan --presenter vulkan'; do
  # shellcheck disable=SC2086
  "$vpanel" monitor "$scratch/card.lvds" --panel M190EN04 --frames 600 $flags --report "$scratch/report.json" >/dev/null
  read -r rate_hz skipped latency_ms < <(jq -r '.monitor | "\(.presented_hz) \(.skipped) \(.latency_ms)"' "$scratch/report.json")
  printf '%-44s %9.1f %8d %11.1f\n' "$flags" "$rate_hz" "$skipped" "$latency_ms"
done
