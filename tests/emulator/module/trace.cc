#include "tests/emulator/module/trace.h"

#include <fmt/core.h>

#include <set>

#include "lvds/capture/open.h"
#include "lvds/power/power_trace.h"
#include "panels/catalog.h"

namespace vpanel {

Intervals legal_intervals() {
  return {{"rise", 2},
          {"supply_to_data", 20},
          {"data_to_backlight", 500},
          {"backlight_off_to_data_off", 250},
          {"data_off_to_supply_off", 20},
          {"fall", 4},
          {"off_time", 1100}};
}

std::string trace_csv(const Intervals& intervals, const std::function<double(double)>& disturb) {
  std::map<double, double> supply{{0, 0}};
  std::map<double, int> video{{0, 0}};
  std::map<double, int> light{{0, 0}};
  double time_ms = 100;  // At the 10 % point of the rise.
  for (const Intervals& cycle : {intervals, legal_intervals()}) {
    const auto pass = [&](const char* interval) { return time_ms += cycle.at(interval); };
    supply[time_ms - cycle.at("rise") / 8] = 0;
    supply[pass("rise") + cycle.at("rise") / 8] = 5;
    video[pass("supply_to_data")] = 1;
    light[pass("data_to_backlight")] = 1;
    light[time_ms += 500] = 0;
    video[pass("backlight_off_to_data_off")] = 0;
    supply[pass("data_off_to_supply_off") - cycle.at("fall") / 8] = 5;
    supply[pass("fall") + cycle.at("fall") / 8] = 0;
    pass("off_time");
  }
  supply[time_ms] = 0;

  std::set<double> rows;
  for (const auto& [time, volts] : supply) rows.insert(time);
  for (const auto* signal : {&video, &light}) {
    for (const auto& [time, level] : *signal) rows.insert(time);
  }
  for (int step = 0; disturb && step < 1500 * 50; ++step) rows.insert(step / 50.0);
  std::string csv = "time_s,vcc,data,backlight\n";
  for (const double time : rows) {
    const auto to = supply.lower_bound(time);
    const auto from = to->first == time ? to : std::prev(to);
    const double volts = from == to ? to->second
                                    : std::lerp(from->second, to->second,
                                                (time - from->first) / (to->first - from->first));
    csv += fmt::format("{:.11f},{:.9f},{},{}\n", time / 1e3, volts + (disturb ? disturb(time) : 0),
                       std::prev(video.upper_bound(time))->second,
                       std::prev(light.upper_bound(time))->second);
  }
  return csv;
}

Findings judge_csv(Pipeline& pipeline, const std::string& csv) {
  PowerTrace trace(open_capture(Input::from_bytes("trace.csv", csv)), {});
  while (trace.pump(pipeline.inlet())) {
  }
  pipeline.finish();
  return pipeline.findings();
}

Findings judge_csv(const std::string& panel, const std::string& csv) {
  Pipeline pipeline(open_panel(panel));
  return judge_csv(pipeline, csv);
}

}  // namespace vpanel
