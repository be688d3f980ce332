#include "emulator/module/rules/timing_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// One direction of the raster.
struct Direction {
  const char* adjective;
  const char* sync_name;
  Quantity active, total, blank, front_porch, sync_width, back_porch;
};

constexpr Direction kHorizontal{"horizontal",
                                "HS",
                                "h_active"_quantity,
                                "h_total"_quantity,
                                "h_blank"_quantity,
                                "h_front_porch"_quantity,
                                "h_sync_width"_quantity,
                                "h_back_porch"_quantity};
constexpr Direction kVertical{"vertical",
                              "VS",
                              "v_active"_quantity,
                              "v_total"_quantity,
                              "v_blank"_quantity,
                              "v_front_porch"_quantity,
                              "v_sync_width"_quantity,
                              "v_back_porch"_quantity};

// Puts what happened in one stretch of time, `count` times over, before the judge.
struct TimingRules {
  const Panel& panel;
  const LinkInfo& link;
  Judge& judge;
  Picoseconds start_ps = 0;
  Picoseconds end_ps = start_ps;
  std::uint64_t count = 1;

  [[nodiscard]] Measurement measured(Quantity quantity, double value) const {
    return {quantity, value, value, value, start_ps, end_ps, count, link.raster_known};
  }

  void add(Finding finding) const {
    finding.time_ps = start_ps;
    finding.end_ps = end_ps;
    finding.count = count;
    judge.findings.add(std::move(finding));
  }

  void clock(double clock_hz) const {
    if (!link.clock_known) return;
    judge(measured("clock_mhz"_quantity, clock_hz / 1e6), [&](Finding& finding) {
      const int links = panel.interface.links.value;
      finding.fix =
          fmt::format("Set the pixel clock to {} MHz{}, and check what the PLL really makes of it.",
                      format_number(typical_mode(panel).clock_hz / 1e6 * links),
                      links > 1 ? ", which is half that on each link" : "");
    });
  }

  void frame_rate(double rate_hz) const {
    if (!link.clock_known || !link.raster_known) return;
    judge(measured("frame_rate_hz"_quantity, std::round(rate_hz * 1e3) / 1e3),
          [&](Finding& finding) {
            const Mode typical = typical_mode(panel);
            finding.fix = fmt::format(
                "The rate is the clock over the two totals: {} MHz / ({} x {}) gives {:.1f} Hz.",
                format_number(typical.clock_hz / 1e6), typical.h.total(), typical.v.total(),
                typical.frame_rate_hz());
          });
  }

  // With the active size right, the blanking and the total are one limit, and one finding.
  void total(const Direction& axis, int active, int total) const {
    if (!link.raster_known) return;  // The blanking around a picture is our own.
    if (judge(measured(axis.total, total)) == Result::passed &&
        compare(measured(axis.active, active), judge.limits[axis.active]) == Result::passed)
      judge(measured(axis.blank, total - active));
  }

  void sync(const Direction& axis, const std::optional<SyncPulse>& pulse) const {
    if (panel.interface.sync.value != SyncRule::timed) return;
    if (link.raster_known)
      judge.findings.observe(
          {.rule = "timing.sync"_rule, .basis = "The syncs pulse once in each blanking."});
    if (!pulse) {
      return add(
          {.rule = "timing.sync"_rule,
           .message = fmt::format("{} does not make exactly one pulse in the {} blanking.",
                                  axis.sync_name, axis.adjective),
           .fix = fmt::format("Send {}, in either polarity: this panel does not run on DE alone.",
                              axis.sync_name),
           .subject = axis.sync_name});
    }
    judge(measured(axis.front_porch, pulse->front_porch));
    judge(measured(axis.sync_width, pulse->width));
    judge(measured(axis.back_porch, pulse->back_porch));
  }

  void syncs_low(Word syncs_high) const {
    if (panel.interface.sync.value != SyncRule::low) return;
    if (link.raster_known)
      judge.findings.observe(
          {.rule = "timing.sync_not_low"_rule, .basis = "HS and VS were low in every clock."});
    if (syncs_high == 0) return;
    const char* which = syncs_high == kHSync   ? "HS is"
                        : syncs_high == kVSync ? "VS is"
                                               : "HS and VS are";
    add({.rule = "timing.sync_not_low"_rule,
         .severity = Severity::warning,
         .message =
             fmt::format("{} not held low. The panel runs on DE alone, and its datasheet wants "
                         "both low.",
                         which),
         .fix = "Send 0 in the HS and VS slots of lane 2."});
  }

  void links() const {
    Measurement links = measured("links"_quantity, link.links);
    links.can_pass &= link.wiring_known;
    judge(links, [&](Finding& finding) {
      const bool sends_one = link.links == 1;
      finding.message =
          fmt::format("The host sends on {}, and the panel takes {}.",
                      sends_one ? "one link" : "two links", sends_one ? "two" : "one");
      finding.fix = fmt::format("Set the transmitter to {} link.", sends_one ? "dual" : "single");
    });
  }

  // Even a panel without limits needs its lines to be alike.
  void width(int clocks, double usual) const {
    Measurement width = measured(kHorizontal.active, clocks);
    if (judge.limits[width.quantity].has_limit()) return judge.on_measurement(width);
    width.can_pass = false;
    judge.against(
        {.min = usual, .max = usual, .origin = {.assumed = true}}, width, [&](Finding& finding) {
          finding.message =
              fmt::format("A line is {} clocks wide, and the rest of its frame {}.", clocks, usual);
          finding.fix = "Hold DE high for the same number of clocks in every line.";
          finding.subject.clear();
        });
  }
};

}  // namespace

void check_frame(const Panel& panel, const LinkInfo& link, const Frame& frame, Judge& judge) {
  // A line that stands alone is a glitch or a scrap at the capture's edge, and has no timing.
  if (frame.usual_line.active == 0 || (frame.line_count < 2 && !frame.complete)) return;
  TimingRules rules{panel, link, judge, frame.start_ps, frame.end_ps};
  rules.links();
  rules.clock(frame.clock_hz);
  rules.syncs_low(frame.syncs_high);
  const Measurement height = rules.measured(kVertical.active, frame.line_count);
  judge(frame.complete ? height : height.or_more());

  for (const auto& [start_ps, count, line] : frame.lines) {
    if (line.active == 0) continue;
    rules.start_ps = start_ps;
    rules.count = count;
    rules.width(line.active, frame.usual_line.active);
    if (line.total == 0) continue;
    rules.total(kHorizontal, line.active, line.total);
    rules.sync(kHorizontal, line.hsync);
  }
}

void check_link(const Panel& panel, const LinkInfo& link, double clock_hz, Picoseconds time_ps,
                Judge& judge) {
  const TimingRules rules{panel, link, judge, time_ps};
  rules.links();
  rules.clock(clock_hz);
}

void check_period(const Panel& panel, const LinkInfo& link, const FramePeriod& period,
                  Judge& judge) {
  const TimingRules rules{panel, link, judge, period.start_ps,
                          period.start_ps + period.duration_ps};
  rules.total(kVertical, period.v_active, period.v_total);
  rules.frame_rate(1 / to_seconds(period.duration_ps));
  rules.sync(kVertical, period.vsync);
}

void check_mode(const Panel& panel, const Mode& mode, Judge& judge) {
  const LinkInfo link{.links = mode.links};
  const TimingRules rules{panel, link, judge};
  rules.clock(mode.clock_hz);
  rules.frame_rate(mode.frame_rate_hz());
  for (const auto& [direction, axis] :
       {std::pair(kHorizontal, mode.h), std::pair(kVertical, mode.v)}) {
    judge(rules.measured(direction.active, axis.active));
    rules.total(direction, axis.active, axis.total());
    rules.sync(direction, pulse_of(axis));
  }
}

std::optional<Measurement> spread_of_runs(std::vector<double> periods_ps, Picoseconds time_ps) {
  constexpr std::size_t kFewestPeriods = 100;
  constexpr double kUncertaintyPercent = 0.05;
  if (periods_ps.size() < kFewestPeriods) return std::nullopt;
  std::ranges::sort(periods_ps);
  const std::size_t outliers = periods_ps.size() / 20;
  const double least_ps = periods_ps[outliers];
  const double most_ps = periods_ps.rbegin()[outliers];
  const double percent = std::round(1e5 * (most_ps - least_ps) / (most_ps + least_ps)) / 1e3;
  return Measurement::at(time_ps, "spread_percent"_quantity, percent, kUncertaintyPercent)
      .or_more();
}

}  // namespace vpanel
