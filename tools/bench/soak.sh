#!/usr/bin/env bash
# The monitor's memory, each minute for ten minutes of the moving card.
# shellcheck source=tools/bench/timing.sh
source "$(dirname "$0")/timing.sh"

[[ -n ${DISPLAY:-} ]] || start_display
"$vpanel" generate --panel M190E5-L0A --frames 60 --out "$scratch/card.lvds"

"$vpanel" monitor "$scratch/card.lvds" --panel M190E5-L0A --backend cpu &
monitor=$!
for minute in {1..10}; do
  sleep 60
  awk -v minute="$minute" '/VmRSS/ { printf "minute %2d: %.0f MB\n", minute, $2 / 1024 }' "/proc/$monitor/status"
done
kill -TERM "$monitor"
wait "$monitor"
