#include "emulator/host/power_cycle.h"

#include <algorithm>
#include <map>

namespace vpanel {
namespace {

Picoseconds from_ms(double time_ms) { return from_seconds(time_ms / 1e3); }

// `usual_ms` if the limit allows it with a margin, and else a value that it does allow so.
Picoseconds comfortable_ps(const Figure& limit, double usual_ms) {
  const double least_ms = 1.1 * limit.min.value_or(0);
  const double most_ms = 0.9 * limit.max.value_or(std::max(least_ms, usual_ms) / 0.9);
  return from_ms(least_ms <= most_ms ? std::clamp(usual_ms, least_ms, most_ms) : limit.nominal());
}

class PowerPlanner {
 public:
  PowerPlanner(const Panel& panel, const Mode& mode, const Faults& faults)
      : panel_(panel),
        limits_(panel.sequence),
        frame_ps_(mode.frame_period_ps()),
        faults_(faults),
        supply_v_(panel.supply.nominal_v()) {}

  PowerPlan plan(std::uint64_t lit_frames) {
    supply_[0] = 0;
    switches_.push_back({0, Channel::video, 0});
    switch_light(0, false);
    plan_dimming();

    const Picoseconds rise_start_ps = 50 * kMillisecond;
    const Picoseconds rise_ps = has(Fault::slow_rise)
                                    ? from_ms(3 * limits_.rise_ms.max.value_or(10))
                                    : comfortable_ps(limits_.rise_ms, 2);
    const Picoseconds up_ps = ramp(rise_start_ps, rise_ps, 0, supply_v_);
    Picoseconds video_ps = up_ps + comfortable_ps(limits_.supply_to_data_ms, 40);
    if (has(Fault::early_data)) video_ps = rise_start_ps / 2;

    video_ps = show(video_ps, lit_frames, /*light_from_ps=*/
                    has(Fault::early_backlight) ? std::optional(rise_start_ps / 5) : std::nullopt);
    if (has(Fault::powered_sleep))
      video_ps = show(video_ps + 2 * kSecond, lit_frames, std::nullopt);

    const Picoseconds fall_ps = comfortable_ps(limits_.fall_ms, 5);
    const Picoseconds down_ps = video_ps + comfortable_ps(limits_.data_off_to_supply_off_ms, 20);
    const Picoseconds off_ps = ramp(down_ps - fall_ps / 8, fall_ps, supply_v_, 0);
    const Picoseconds off_time_ps = has(Fault::short_off_time)
                                        ? from_ms(limits_.off_time_ms.min.value_or(500) / 4)
                                        : comfortable_ps(limits_.off_time_ms, 600);
    return {rows(),
            std::max(off_ps + off_time_ps - rise_start_ps, last_change_ps() + kMillisecond)};
  }

 private:
  [[nodiscard]] bool has(Fault fault) const { return faults_.contains(fault); }

  // `edge_ps` is from 10 to 90 %. Returns the time at which the ramp is 90 % done.
  Picoseconds ramp(Picoseconds start_ps, Picoseconds edge_ps, double from_v, double to_v) {
    supply_[start_ps] = from_v;
    supply_[start_ps + edge_ps * 10 / 8] = to_v;
    return start_ps + edge_ps * 9 / 8;
  }

  void switch_light(Picoseconds time_ps, bool on) {
    // An inverted enable idles at what the host takes for off, which is dark while it is unpowered.
    switches_.push_back(
        {time_ps, Channel::backlight, on && !has(Fault::inverted_backlight) ? 1.0 : 0.0});
  }

  // Video for at least `duration_ps`, in whole frames. Returns when it ends.
  Picoseconds send_video(Picoseconds start_ps, Picoseconds duration_ps) {
    const Picoseconds end_ps = start_ps + (duration_ps + frame_ps_ - 1) / frame_ps_ * frame_ps_;
    switches_.push_back({start_ps, Channel::video, 1});
    switches_.push_back({end_ps, Channel::video, 0});
    return end_ps;
  }

  Picoseconds show(Picoseconds video_ps, std::uint64_t lit_frames,
                   std::optional<Picoseconds> light_from_ps) {
    // A short darkness is no fault, since the sequence asks for one at each end.
    const Picoseconds least_ps = has(Fault::inverted_backlight) ? 500 * kMillisecond : 0;
    const Picoseconds lit_ps = std::max(least_ps, static_cast<Picoseconds>(lit_frames) * frame_ps_);
    Picoseconds light_ps = video_ps + comfortable_ps(limits_.data_to_backlight_ms, 250);
    switch_light(light_from_ps.value_or(light_ps), true);
    if (has(Fault::brown_out)) {
      const Picoseconds dip_ps = light_ps + lit_ps / 4;
      ramp(dip_ps, kMillisecond, supply_v_, 0.6 * supply_v_);
      ramp(dip_ps + 10 * kMillisecond, kMillisecond, 0.6 * supply_v_, supply_v_);
    }
    if (has(Fault::mode_change_flash)) {
      light_ps = video_ps = send_video(video_ps, light_ps + lit_ps - video_ps) + 300 * kMillisecond;
    }
    const Picoseconds dark_ps = light_ps + lit_ps;
    const Picoseconds end_ps = send_video(
        video_ps, dark_ps + comfortable_ps(limits_.backlight_off_to_data_off_ms, 120) - video_ps);
    switch_light(has(Fault::late_backlight_off) ? end_ps + 300 * kMillisecond : dark_ps, false);
    return end_ps;
  }

  void plan_dimming() {
    if (!has(Fault::pwm_flicker) && !has(Fault::pwm_beat)) return;
    const double frame_hz = 1 / to_seconds(frame_ps_);
    const double slow_hz = panel_.backlight.kind.value == BacklightKind::led
                               ? 200
                               : 0.8 * panel_.backlight.pwm_hz.min.value_or(100);
    const double beating_hz = std::ceil(250 / frame_hz) * frame_hz + 2;
    switches_.push_back({0, Channel::pwm_hz, has(Fault::pwm_beat) ? beating_hz : slow_hz});
    switches_.push_back({0, Channel::pwm_duty, 0.5});
  }

  [[nodiscard]] Picoseconds last_change_ps() const {
    return std::max(supply_.rbegin()->first,
                    std::ranges::max(switches_, {}, &Level::time_ps).time_ps);
  }

  [[nodiscard]] double supply_at(Picoseconds time_ps) const {
    const auto to = supply_.upper_bound(time_ps);
    const auto from = std::prev(to);
    if (to == supply_.end()) return from->second;
    return std::lerp(from->second, to->second,
                     static_cast<double>(time_ps - from->first) / (to->first - from->first));
  }

  [[nodiscard]] std::vector<Level> rows() const {
    std::map<Picoseconds, double> supply = supply_;
    for (const Level& level : switches_) supply[level.time_ps] = supply_at(level.time_ps);
    std::vector<Level> levels;
    levels.reserve(supply.size() + switches_.size());
    for (const auto& [time_ps, volts] : supply)
      levels.push_back({time_ps, Channel::supply_v, volts});
    levels.append_range(switches_);
    std::ranges::stable_sort(levels, {}, &Level::time_ps);
    return levels;
  }

  const Panel& panel_;
  const Sequence& limits_;
  Picoseconds frame_ps_;
  const Faults& faults_;
  double supply_v_;
  std::map<Picoseconds, double> supply_;  // The corners of its waveform.
  std::vector<Level> switches_;
};

}  // namespace

std::vector<Channel> PowerPlan::channels() const {
  std::set<Channel> used;
  for (const Level& level : levels) used.insert(level.channel);
  return {used.begin(), used.end()};
}

PowerPlan plan_power_cycle(const Panel& panel, const Mode& mode, std::uint64_t lit_frames,
                           const Faults& faults) {
  return PowerPlanner(panel, mode, faults).plan(lit_frames);
}

}  // namespace vpanel
