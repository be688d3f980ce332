#include "lvds/power/power_survey.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <ranges>
#include <utility>

#include "base/error.h"
#include "base/interrupt.h"
#include "base/text.h"
#include "lvds/analog/averager.h"
#include "lvds/analog/ripple.h"
#include "lvds/findings/rule.h"
#include "lvds/link/wire_names.h"
#include "lvds/power/power_hints.h"
#include "lvds/power/power_switch.h"
#include "lvds/signal/block_builder.h"
#include "lvds/signal/names.h"
#include "lvds/signal/over_range.h"

namespace vpanel {
namespace {

// As many as a mixed-signal oscilloscope has.
constexpr std::size_t kMaxBystanders = 20;

// The other nets, those nearest the top of the design first.
std::vector<int> bystanders_of(const CaptureHeader& header, const std::vector<PowerColumn>& used) {
  std::vector<int> others;
  for (int i = 0; i < std::ssize(header.signals); ++i) {
    const Signal& signal = header.signals[i];
    const bool is_used = std::ranges::any_of(used, [&](const PowerColumn& column) {
      return original_signal(header, column.signal) == i;
    });
    if (!is_used && signal.kind != Signal::Kind::text && signal.width == 1 && signal.alias_of < 0)
      others.push_back(i);
  }
  std::ranges::stable_sort(others, {}, [&](int i) { return scope_depth(header.signals[i].name); });
  return others;
}

class Surveyor {
 public:
  Surveyor(Capture& capture, const PowerColumns& columns, double time_scale, PowerSurvey& survey)
      : capture_(capture),
        header_(capture.header()),
        survey_(survey),
        columns_(columns.used),
        used_count_(columns_.size()),
        time_scale_(time_scale) {
    if (columns.with_lanes) return;  // The search for the link accounts for the other signals.
    const std::vector<int> others = bystanders_of(header_, columns_);
    unexamined_count_ = others.size() - std::min(others.size(), kMaxBystanders);
    for (std::size_t i = 0; i < others.size() - unexamined_count_; ++i)
      columns_.push_back({.signal = others[i], .channel = Channel::video});
  }

  void run() {
    record();
    measure();
    if (used_count_ == 0) refuse_unnamed();
    if (header_.sampled && !survey_.damage) require_one_acquisition();
    for (std::size_t i = 0; i < used_count_; ++i) read_column(columns_[i], probes_[i]);
    for (std::size_t i = used_count_; i < columns_.size(); ++i) pass_over(columns_[i], probes_[i]);
    if (unexamined_count_ > 0) {
      survey_.remarks.emplace_back(
          SignalUse{"", fmt::format("{} more signals", unexamined_count_), "not looked at"});
    }
  }

 private:
  [[nodiscard]] Picoseconds true_time_ps(Picoseconds time_ps) const {
    if (time_scale_ == 1) return time_ps;
    const double scaled_ps = time_scale_ * static_cast<double>(time_ps);
    if (std::abs(scaled_ps) > kMaxTime)
      throw Error(header_.file, "the time is beyond the limit of " + format_time(kMaxTime));
    return std::llround(scaled_ps);
  }

  void record() {
    Watch watch{.bystander_count = columns_.size() - used_count_};
    for (const PowerColumn& column : columns_) {
      watch.values.push_back(column.signal);
      probes_.emplace_back(header_.file,
                           header_.signals[column.signal].kind == Signal::Kind::analog);
    }
    capture_.watch(watch);
    try {
      for (Block block; capture_.read(block);) record(block);
    } catch (const Error&) {
      survey_.damage = std::current_exception();
    }
  }

  void record(const Block& block) {
    if (interrupted()) throw Error("interrupted");
    for (const GapEdge& edge : block.gap_edges)
      survey_.gap_edges.push({true_time_ps(edge.time_ps), edge.starts});
    for (const Sample& sample : block.samples) {
      const auto index = static_cast<std::size_t>(sample.channel);
      double value = sample.value;
      if (!is_over_range(value)) {
        value = index < used_count_ ? scaled_value(header_.file, columns_[index], sample)
                                    : std::clamp(value, -kMaxLevel, kMaxLevel);
      }
      survey_.end_ps = true_time_ps(sample.time_ps);
      probes_[index].add({survey_.end_ps, value});
    }
    survey_.end_ps = true_time_ps(block.end_ps);
  }

  void measure() {
    Picoseconds shared_ps = 0;
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      Channel& channel = columns_[i].channel;
      const bool is_real = header_.signals[columns_[i].signal].kind == Signal::Kind::real;
      if (channel == Channel::supply_v && !is_real && probes_[i].is_only_0_and_1())
        channel = Channel::supply_on;
      probes_[i].measure(/*is_rail=*/channel == Channel::supply_v);
      shared_ps = std::max(shared_ps, probes_[i].instrument().sample_ps);
    }
    const double tick_s = header_.has_time_base ? header_.tick_s : to_seconds(kNominalTickPs);
    if (header_.sampled) shared_ps = from_seconds(std::min(tick_s * time_scale_, 4e3));
    // The edges of a square wave are evenly spaced too, but they are no samples.
    const auto is_square = [&](Probe& one) { return one.flips_every(shared_ps, survey_.end_ps); };
    if (std::ranges::any_of(probes_, is_square)) return;
    for (Probe& probe : probes_) {
      if (!probe.is_analog()) probe.assume_sample_interval(shared_ps);
    }
  }

  // A level that held on past the end of its samples would be a guess.
  void require_one_acquisition() const {
    constexpr int kSlackSamples = 4;
    const auto used = std::views::iota(std::size_t{0}, used_count_);
    for (const std::size_t i : used) {
      const Probe& probe = probes_[i];
      const Picoseconds slack_ps = kSlackSamples * probe.instrument().sample_ps;
      if (!probe.is_analog() || slack_ps == 0) continue;
      for (const std::size_t other : used) {
        if (probes_[other].count() == 0 ||
            (probe.first_ps() - slack_ps <= probes_[other].first_ps() &&
             probe.last_ps() + slack_ps >= probes_[other].last_ps())) {
          continue;
        }
        throw Error(header_.file, fmt::format("{}, but {}. The channels must be of one acquisition",
                                              describe_span(i), describe_span(other)));
      }
    }
  }

  [[nodiscard]] std::string describe_span(std::size_t index) const {
    return fmt::format("{} runs from {} to {}", quote(header_.signals[columns_[index].signal].name),
                       format_time(probes_[index].first_ps()),
                       format_time(probes_[index].last_ps()));
  }

  [[noreturn]] void refuse_unnamed() {
    if (survey_.damage) std::rethrow_exception(survey_.damage);
    std::deque<SwitchReader> readers;
    std::vector<UnnamedChannel> channels;
    for (const auto [column, probe] : std::views::zip(columns_, probes_)) {
      channels.push_back({header_.signals[column.signal].name,
                          &readers.emplace_back(header_.file, probe, survey_.end_ps)});
    }
    const bool lists_all = channels.size() == header_.signals.size();
    throw Error(header_.file,
                "no name says which signal is the supply, the video or the backlight. Name them "
                "with --vcc, --data, --backlight and --pwm. The signals are:" +
                    (lists_all ? "" : " " + some_signal_names(header_)) +
                    suggest_power_flags(channels));
  }

  Tape<Level>& add_track(Channel channel, bool steps) {
    return survey_.tracks.emplace_back(header_.file, channel, steps).levels;
  }

  void read_column(const PowerColumn& column, Probe& probe) {
    Tape<Level>& levels = add_track(column.channel, !probe.is_analog());
    const bool is_current =
        column.channel == Channel::lamp_current_ma || column.channel == Channel::led_current_ma;
    std::string note;
    if (is_switch(column.channel)) {
      SwitchReader reader(header_.file, probe, survey_.end_ps);
      note = add_clause(describe(probe.instrument(), "V"),
                        reader.write(column, levels, survey_.remarks));
      offer_samples(column, probe, reader.threshold_v());
    } else if (column.channel == Channel::supply_v || is_current) {
      const Spikes spikes = read_averaged(probe, [&](const TracePoint& point, double uncertainty) {
        const Doubt doubt{std::min(uncertainty, kMaxLevel), probe.instrument().sample_ps};
        levels.push({point.time_ps, column.channel, point.value, doubt});
      });
      note = add_clause(describe(probe.instrument(), is_current ? "mA" : "V"),
                        describe_spikes(spikes.count));
      if (!is_current) {
        measure_ripple(probe);
        allow_for_spikes(spikes);
      }
      offer_samples(column, probe, std::nullopt);
    } else {
      probe.for_each([&](const TracePoint& point) {
        levels.push({point.time_ps, column.channel, point.value});
      });
    }
    if (probe.count() == 0) note = "it holds no values";
    if (probe.over_range_count() > 0) {
      note =
          add_clause(note, fmt::format("{} of its samples over range", probe.over_range_count()));
      if (!is_switch(column.channel)) allow_for_over_range(column, probe);
    }
    survey_.remarks.emplace_back(describe_use(header_, column, std::move(note)));
  }

  void offer_samples(const PowerColumn& column, Probe& probe, std::optional<double> threshold_v) {
    const bool is_sampled = probe.is_analog() && probe.instrument().sample_ps > 0;
    if (!is_sampled || probe.is_only_0_and_1()) return;
    survey_.recorded.push_back({column.channel, probe.instrument().sample_ps, threshold_v,
                                [kept = std::shared_ptr<Probe>(shared_probes_, &probe)](
                                    const PointVisitor& visit) { kept->for_each(visit); }});
  }

  // Averaging takes the ripple out of a noisy rail's levels, so it is measured on the samples.
  void measure_ripple(Probe& probe) {
    const Instrument& instrument = probe.instrument();
    if (instrument.noise == 0) return;
    Tape<Level>& levels = add_track(Channel::supply_ripple_v, /*steps=*/false);
    const auto write = [&](const Ripple& ripple) {
      const Doubt doubt{ripple.uncertainty_v, ripple.end_ps - ripple.start_ps};
      levels.push({ripple.end_ps, Channel::supply_ripple_v, ripple.volts, doubt});
    };
    RippleMeter meter(write, instrument.noise, instrument.sample_ps, probe.count());
    probe.for_each_without_spikes([&](const TracePoint& point) { meter.add(point); });
  }

  // A few switching edges explain a few spikes. Many may as well be the rail's own.
  void allow_for_spikes(const Spikes& spikes) {
    constexpr std::uint64_t kMostOfCrosstalk = 12;
    if (spikes.large_count <= kMostOfCrosstalk) return;
    const std::string reason = fmt::format(
        "The supply leaps for one sample {} times, too often to be surely crosstalk. Record with a "
        "higher sample rate.",
        spikes.large_count);
    for (const Rule rule : {"power.voltage"_rule, "power.absolute_maximum"_rule,
                            "power.ripple"_rule, "power.dip"_rule})
      survey_.remarks.emplace_back(Unobserved{rule, reason, /*bars_pass=*/true});
  }

  // A clipped peak may be of any height, and a clipped plateau leaves nothing to judge.
  void allow_for_over_range(const PowerColumn& column, const Probe& probe) {
    const std::string cause = fmt::format(
        "{} is beyond the instrument's range in {} of {} samples. Record it on a "
        "coarser scale",
        quote(header_.signals[column.signal].name), probe.over_range_count(), probe.count());
    if (column.channel != Channel::supply_v || 20 * probe.over_range_count() > probe.count())
      throw Error(header_.file, cause);
    for (const Rule rule : {"power.voltage"_rule, "power.absolute_maximum"_rule})
      survey_.remarks.emplace_back(Unobserved{rule, cause + ".", /*bars_pass=*/true});
  }

  void pass_over(const PowerColumn& column, Probe& probe) {
    if (!probe.changes()) return;
    const SwitchReader reader(header_.file, probe, survey_.end_ps);
    const Signal& signal = header_.signals[column.signal];
    const bool is_flat = reader.look() == SwitchReader::Look::flat;
    if (is_flat && probe.instrument().noise > 0 && reader.levels().high < 1) return;
    survey_.remarks.emplace_back(SignalUse{"", signal.name, is_flat ? "" : reader.describe_look()});
  }

  Capture& capture_;
  const CaptureHeader& header_;
  PowerSurvey& survey_;
  std::vector<PowerColumn> columns_;  // Those that are used, then those that are only looked at.
  std::size_t used_count_;
  std::size_t unexamined_count_ = 0;
  double time_scale_;
  std::shared_ptr<std::deque<Probe>> shared_probes_ = std::make_shared<std::deque<Probe>>();
  std::deque<Probe>& probes_ = *shared_probes_;
};

}  // namespace

void PowerSurvey::read(Capture& capture, const PowerColumns& columns, double time_scale) {
  Surveyor(capture, columns, time_scale, *this).run();
  for (Track& track : tracks) track.levels.rewind();
  gap_edges.rewind();
}

}  // namespace vpanel
