#include "lvds/source/capture_source.h"

#include <fmt/core.h>

#include <utility>

#include "lvds/link/behavior.h"
#include "lvds/link/deserializer.h"
#include "lvds/source/quality_probe.h"
#include "lvds/source/retimer.h"

namespace vpanel {
namespace {

// The survey looks early, and again each time it has twice as much: up to dozens of lines.
constexpr std::size_t kFirstSurveyRows = 1 << 10;
constexpr std::size_t kMaxSurveyRows = 1 << 19;

// Puts the levels that precede a run of words ahead of it.
class LevelsFirst final : public StreamFilter {
 public:
  LevelsFirst(std::optional<PowerSignals>& power, StreamSink& next)
      : StreamFilter(next), power_(power) {}

  void on_words(const WordRun& run) override {
    send_levels(run.start_ps);
    StreamFilter::on_words(run);
  }

  void on_idle(Picoseconds time_ps) override {
    send_levels(time_ps);
    StreamFilter::on_idle(time_ps);
  }

 private:
  void send_levels(Picoseconds until_ps) {
    while (power_ && power_->next() != nullptr && power_->next()->time_ps <= until_ps) {
      on_level(power_->take());
    }
  }

  std::optional<PowerSignals>& power_;
};

// Vivado's analyser writes a VCD with one picosecond for each sample.
bool counts_samples(const CaptureHeader& header) {
  return !header.has_time_base || std::ranges::any_of(header.signals, [](const Signal& signal) {
    return signal.name.ends_with("_TRIGGER");
  });
}

std::optional<PowerSignals> find_power(const CaptureHeader& header, const CaptureOptions& options) {
  if (!options.power || counts_samples(header)) return std::nullopt;
  return PowerSignals(header, *options.power, /*with_lanes=*/true);
}

double bus_tick_ps(const CaptureHeader& header, const ParallelBus& bus,
                   const CaptureOptions& options) {
  if (bus.clock) return 0;
  if (!header.has_time_base) return kNominalTickPs;
  if (counts_samples(header) || (header.sampled && !options.clock_hz))
    return std::max(1.0, header.tick_s * 1e12);
  if (options.clock_hz)
    return 1e12 / *options.clock_hz / (bus.is_rgb ? options.serializer.links : 1);
  throw Error(header.file, "has a parallel bus but no clock. Give --clock SIG, or --clock-hz F");
}

void require_resolution(const CaptureHeader& header, std::span<const Row> rows, int clock) {
  const std::optional<ClockBehavior> behavior = clock_behavior(rows, clock);
  if (!header.sampled || !header.has_time_base || !behavior) return;
  const double samples = behavior->period_ps / kSlots / (header.tick_s * 1e12);
  // Samples that are locked to the bits need be no more than the bits.
  if (samples > 0.98 * kMinSamplesPerBit || std::abs(samples - std::rint(samples)) < 1e-4) return;
  throw Error(
      header.file,
      fmt::format("has {:.2f} samples a bit, too few to tell which bit an edge belongs to. A link "
                  "clock of {:.4g} MHz needs {:.4g} MS/s; or capture the parallel side",
                  samples, 1e6 / behavior->period_ps,
                  1e6 / behavior->period_ps * kSlots * kMinSamplesPerBit));
}

class CaptureSource final : public Source {
 public:
  CaptureSource(std::unique_ptr<Capture> capture, CaptureOptions options)
      : capture_(std::move(capture)),
        options_(std::move(options)),
        power_(find_power(capture_->header(), options_)),
        values_(power_ ? power_->signals() : std::vector<int>{}),
        bus_(find_parallel_bus(capture_->header(), options_.wires)),
        finder_(capture_->header(), bus_ ? WireChoice{} : options_.wires, values_),
        probe_(capture_->header(), finder_.wires(), static_cast<int>(values_.size())) {
    Watch watch{bus_ ? bus_->wires() : finder_.wires(), values_};
    if (!bus_) std::ranges::copy(probe_.signals(), std::back_inserter(watch.values));
    capture_->watch(watch);
  }

  bool pump(StreamSink& sink) override {
    if (ended_) return false;
    constexpr double kStandInClockHz = 60e6;
    if (!retimer_ && counts_samples(capture_->header()))
      retimer_.emplace(options_.clock_hz.value_or(kStandInClockHz), sink);
    LevelsFirst ordered(power_, retimer_ ? *retimer_ : sink);
    if (bus_ && !decoder_) start_bus(ordered);
    try {
      ended_ = !capture_->read(block_);
    } catch (const Error&) {
      ended_ = true;
      finish(ordered);
      throw;
    }
    if (ended_) {
      finish(ordered);
      if (!decoder_) throw finder_.failure();
      return false;
    }

    end_ps_ = block_.end_ps;
    for (const Sample& sample : block_.samples) {
      if (sample.channel < std::ssize(values_)) {
        power_->add(sample);
      } else {
        probe_.add(sample);
      }
    }
    if (decoder_) {
      decode(block_.rows, ordered);
    } else {
      survey_.insert(survey_.end(), block_.rows.begin(), block_.rows.end());
      if (survey_.size() >= next_survey_rows_) survey(/*is_last=*/false, ordered);
    }
    return true;
  }

  [[nodiscard]] std::optional<double> progress() const override {
    return options_.progress ? options_.progress() : std::nullopt;
  }

 private:
  [[nodiscard]] bool knows_clock() const { return !retimer_ || options_.clock_hz; }

  void start_bus(StreamSink& sink) {
    auto reader = std::make_unique<BusReader>(*bus_, options_.serializer,
                                              bus_tick_ps(capture_->header(), *bus_, options_));
    LinkInfo link = reader->link();
    link.clock_known = knows_clock();
    decoder_ = std::move(reader);
    if (options_.on_link_found) options_.on_link_found(bus_->flags);
    sink.on_link(link);
  }

  void survey(bool is_last, StreamSink& sink) {
    const std::optional<std::vector<LinkWires>> links = finder_.examine(survey_, is_last);
    if (!links) {
      if (survey_.size() >= kMaxSurveyRows) {
        survey_.erase(survey_.begin(), survey_.end() - kMaxSurveyRows / 4);
        sink.on_idle(survey_.front().time_ps - kMaxClockPeriod);
      }
      next_survey_rows_ = std::min(2 * survey_.size(), kMaxSurveyRows);
      return;
    }
    require_resolution(capture_->header(), survey_, links->front().clock);
    if (options_.on_link_found) options_.on_link_found(finder_.flags_for(*links));
    links_ = *links;
    decoder_ = std::make_unique<Deserializer>(*links);
    clock_mask_ = std::uint64_t{1} << links->front().clock;
    sink.on_link({.links = static_cast<int>(links->size()),
                  .lanes = static_cast<int>(links->front().lanes.size()),
                  .clock_known = knows_clock()});
    decode(std::exchange(survey_, {}), sink);
  }

  void decode(std::span<const Row> rows, StreamSink& sink) {
    if (!values_.empty() && !bus_) note_floating(rows);
    measure(rows, /*is_last=*/false, sink);
    decoder_->feed(rows, end_ps_, sink);
    sink.on_idle(std::max(decoder_->horizon_ps(), -kMaxTime));
  }

  void measure(std::span<const Row> rows, bool is_last, StreamSink& sink) {
    if (bus_ || retimer_ || !options_.on_quality) return;
    if (const auto quality = probe_.add(rows, links_, is_last)) options_.on_quality(*quality, sink);
  }

  // An undriven clock pair stands for all the inputs.
  void note_floating(std::span<const Row> rows) {
    for (const Row& row : rows) {
      const bool floating = (row.unknown & clock_mask_) != 0;
      if (std::exchange(floating_, floating) != floating) {
        power_->insert({row.time_ps, Channel::floating, floating ? 1.0 : 0.0});
      }
    }
  }

  void finish(StreamSink& sink) {
    if (!decoder_) survey(/*is_last=*/true, sink);
    if (!decoder_) return;
    measure({}, /*is_last=*/true, sink);
    decoder_->finish(sink);
    sink.on_idle(end_ps_);
  }

  std::unique_ptr<Capture> capture_;
  CaptureOptions options_;
  std::optional<PowerSignals> power_;
  std::vector<int> values_;
  std::optional<ParallelBus> bus_;
  LinkFinder finder_;
  QualityProbe probe_;
  std::optional<Retimer> retimer_;
  std::vector<LinkWires> links_;

  Block block_;
  Picoseconds end_ps_ = 0;
  bool ended_ = false;
  std::vector<Row> survey_;
  std::size_t next_survey_rows_ = kFirstSurveyRows;
  std::unique_ptr<WordDecoder> decoder_;
  std::uint64_t clock_mask_ = 0;
  std::optional<bool> floating_;
};

}  // namespace

std::unique_ptr<Source> make_capture_source(std::unique_ptr<Capture> capture,
                                            CaptureOptions options) {
  return std::make_unique<CaptureSource>(std::move(capture), std::move(options));
}

}  // namespace vpanel
