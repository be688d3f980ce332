#include "lvds/source/capture_source.h"

#include <utility>

#include "lvds/link/deserializer.h"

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

std::optional<PowerSignals> find_power(const CaptureHeader& header, const CaptureOptions& options) {
  if (!options.power || !header.has_time_base) return std::nullopt;
  return PowerSignals(header, *options.power, /*with_lanes=*/true);
}

class CaptureSource final : public Source {
 public:
  CaptureSource(std::unique_ptr<Capture> capture, CaptureOptions options)
      : capture_(std::move(capture)),
        options_(std::move(options)),
        power_(find_power(capture_->header(), options_)),
        values_(power_ ? power_->signals() : std::vector<int>{}),
        finder_(capture_->header(), options_.wires, values_) {
    capture_->watch({finder_.wires(), values_});
  }

  bool pump(StreamSink& sink) override {
    if (ended_) return false;
    LevelsFirst ordered(power_, sink);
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
    for (const Sample& sample : block_.samples) power_->add(sample);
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
    if (options_.on_link_found) options_.on_link_found(finder_.flags_for(*links));
    decoder_ = std::make_unique<Deserializer>(*links);
    clock_mask_ = std::uint64_t{1} << links->front().clock;
    sink.on_link({.links = static_cast<int>(links->size()),
                  .lanes = static_cast<int>(links->front().lanes.size()),
                  .clock_known = capture_->header().has_time_base});
    decode(std::exchange(survey_, {}), sink);
  }

  void decode(std::span<const Row> rows, StreamSink& sink) {
    if (!values_.empty()) note_floating(rows);
    decoder_->feed(rows, end_ps_, sink);
    sink.on_idle(std::max(decoder_->horizon_ps(), -kMaxTime));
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
    decoder_->finish(sink);
    sink.on_idle(end_ps_);
  }

  std::unique_ptr<Capture> capture_;
  CaptureOptions options_;
  std::optional<PowerSignals> power_;
  std::vector<int> values_;
  LinkFinder finder_;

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
