#pragma once

#include <array>
#include <optional>

#include "emulator/module/power/connector.h"
#include "emulator/module/rules/judge.h"

namespace vpanel {

/// Judges the dimming and, where a trace has them, the lamps' or LEDs' electrical figures.
class BacklightRules {
 public:
  explicit BacklightRules(const Panel& panel) : limits_(panel.backlight) {}

  void on_change(Picoseconds time_ps, const Connector& connector, double frame_rate_hz,
                 Judge& judge);

  /// Takes any level, and follows currents, lamp frequency and strike voltage.
  void add(const Level& level, Judge& judge);

  /// Adds what is wrong already about the stretch of light that has not ended.
  void report_open(Picoseconds now_ps, Judge& judge) const;

 private:
  struct Pwm {
    Picoseconds start_ps = 0;
    double hz = 0;
    double duty = 0;
    double hz_doubt = 0;
    double duty_doubt = 0;
  };

  // Cycles of the pin that are alike. A sampled one is known the better the more there are.
  struct PulseTrain {
    Picoseconds start_ps = 0;
    Picoseconds length_ps = 0;
    Picoseconds high_ps = 0;
    Picoseconds sample_ps = 0;
    int cycles = 0;

    [[nodiscard]] Pwm mean() const;
  };

  // A stretch of light, as one electrical figure shows it. Currents ramp and lamps strike, so the
  // least value counts only once the range has been reached, and only if it lasts.
  struct Burst {
    Level peak;
    std::optional<Level> sag;  // The first level of the present stay below the range.
  };

  void follow_pin(Picoseconds time_ps, const Connector& connector, Judge& judge);
  void end_train(Judge& judge);
  void judge_change(const Pwm& pwm, Judge& judge);
  void judge_pwm(const Pwm& pwm, Judge& judge) const;
  void judge_beat(const Pwm& pwm, Judge& judge) const;
  void follow_figure(const Level& level, Judge& judge);
  static void judge_sag(const Burst& burst, Picoseconds now_ps, Judge& judge);
  static void judge_figure(const Level& level, Judge& judge);

  const Backlight& limits_;
  LightDrive light_;
  double frame_rate_hz_ = 60;
  std::optional<Picoseconds> rise_ps_;
  Picoseconds fall_ps_ = 0;
  PulseTrain train_;
  Pwm judged_;

  std::array<std::optional<Burst>, kChannelCount> bursts_;
  bool is_enabled_ = false;  // As the levels say, which run ahead of `light_`.
  bool is_dimmed_ = false;
};

}  // namespace vpanel
