#include "lvds/source/capture_source.h"

#include <algorithm>
#include <deque>
#include <exception>
#include <numeric>
#include <utility>
#include <vector>

#include "lvds/link/discovery/legs.h"
#include "lvds/link/discovery/link_finder.h"
#include "lvds/source/power_trace.h"

namespace vpanel {
namespace {

constexpr std::size_t kMaxKeptEntries = 1 << 20;

// First it *surveys* the capture until the link is found, and then it *plays* it from the start.
// A small capture goes on from the blocks that the survey kept. One with many signals, or with a
// long wait for the link, is opened a second time, for the link's wires alone.
class CaptureSource final : public Source {
 public:
  CaptureSource(CaptureFile file, CaptureOptions options)
      : file_(std::move(file)),
        options_(std::move(options)),
        capture_(file_.open()),
        header_(capture_->header()) {
    if (options_.power) power_.emplace(header_, *options_.power, /*with_lanes=*/true);
    Request request = resolve(header_, options_.wires);
    request.panel_links = options_.serializer.links;
    request.panel_lanes = lane_count(options_.serializer.mapping);
    finder_ = std::make_unique<LinkFinder>(header_, std::move(request), power_signals());

    const Watch& wanted = finder_->survey().watch();
    if (options_.may_lack_link && wanted.wires.size() < 2) {
      play_as_power_trace();
      return;
    }
    keeps_blocks_ = wanted.values.empty();
    watch_ = keeps_blocks_ ? watch_for(wanted.wires) : wanted;
    capture_->watch(watch_);
  }

  bool pump(StreamSink& sink) override {
    if (trace_) return trace_->pump(sink);
    if (finder_) {
      survey(sink);
      return true;
    }
    if (!player_) return false;
    if (next_block()) {
      player_->play(block_, sink);
      return true;
    }
    std::exchange(player_, nullptr)->finish(sink);
    if (damage_) std::rethrow_exception(damage_);
    return false;
  }

  [[nodiscard]] std::optional<double> progress() const override { return file_.progress(); }

 private:
  [[nodiscard]] std::vector<int> power_signals() const {
    return power_ ? power_->signals() : std::vector<int>{};
  }

  // These wires, with the power signals and the volts of those that have any.
  [[nodiscard]] Watch watch_for(const std::vector<Wire>& wires) const {
    Watch watch{.values = power_signals()};
    for (const Wire wire : wires) {
      if (std::ranges::count(watch.wires, wire) > 0) continue;
      watch.wires.push_back(wire);
      if (header_.signals[wire.signal].kind == Signal::Kind::analog)
        watch.values.push_back(wire.signal);
    }
    return watch;
  }

  // Damage counts as the end, and is thrown once all before it has been played.
  bool read_block() {
    try {
      has_ended_ = has_ended_ || !capture_->read(block_);
    } catch (const Error&) {
      damage_ = std::current_exception();
      has_ended_ = true;
    }
    return !has_ended_;
  }

  bool next_block() {
    if (kept_.empty()) return read_block();
    block_ = std::move(kept_.front());
    kept_.pop_front();
    return true;
  }

  void survey(StreamSink& sink) {
    if (!read_block()) {
      finder_->finish();
      return start_playing(sink);
    }
    bool is_found = false;
    const bool has_values = !finder_->survey().watch().values.empty();
    const auto look = [&](const BlockPart& part) {
      is_found = is_found ||
                 finder_->add(part.rows, part.samples.first(has_values ? part.samples.size() : 0));
    };
    parts_.split(block_, look, [](const GapEdge& /*edge*/) {});

    kept_entries_ += 1 + block_.rows.size() + block_.samples.size();
    keeps_blocks_ &= kept_entries_ <= kMaxKeptEntries;
    if (keeps_blocks_) {
      kept_.push_back(block_);
    } else {
      kept_.clear();
    }
    if (is_found) start_playing(sink);
  }

  void reopen() {
    capture_.reset();
    capture_ = file_.open();
    file_.stop_keeping();
    has_ended_ = false;
    damage_ = nullptr;
  }

  void play_as_power_trace() {
    finder_.reset();
    kept_.clear();
    reopen();
    trace_ = std::make_unique<PowerTrace>(std::move(capture_), options_.power.value());
  }

  void start_playing(StreamSink& sink) {
    const std::unique_ptr<LinkFinder> finder = std::move(finder_);
    const Plan& plan = finder->plan();
    if (options_.may_lack_link && (plan.is_empty() || plan.is_conjecture))
      return play_as_power_trace();
    if (plan.is_empty() && damage_) std::rethrow_exception(damage_);
    if (plan.is_empty() || !plan.refusal.empty()) throw finder->failure();

    const TimeBase time_base =
        choose_time_base(header_, plan, options_.clock_hz, options_.serializer.links);
    if (!keeps_blocks_) {
      reopen();
      capture_->watch(watch_ = watch_for(wires_of(plan)));
    }
    file_.stop_keeping();
    player_ = std::make_unique<LinkPlayer>(
        header_, watch_,
        LinkPlayer::Setup{plan, time_base, options_.serializer, options_.on_view,
                          !finder->survey().is_from_instrument()},
        power_ ? &*power_ : nullptr);
    std::vector<int> channels(watch_.values.size());
    std::iota(channels.begin(), channels.end(), 0);
    capture_->narrow(player_->wire_mask(), channels);

    if (options_.on_link_found)
      options_.on_link_found(plan.bus ? flags_for(header_, *plan.bus)
                                      : flags_for(header_, plan.links));
    player_->start(sink);
    for (const SignalUse& use : finder->signal_uses()) sink.on_remark(use);
    if (power_ && time_base.is_known) {
      for (const SignalUse& use : power_->uses()) sink.on_remark(use);
    }
    for (const Finding& finding : check_legs(finder->survey(), plan)) sink.on_remark(finding);
    if (!time_base.name.empty())
      sink.on_remark(SignalUse{"time base", time_base.name, time_base.note});
  }

  CaptureFile file_;
  CaptureOptions options_;
  std::unique_ptr<Capture> capture_;
  const CaptureHeader header_;
  std::optional<PowerSignals> power_;
  Watch watch_;
  Block block_;
  bool has_ended_ = false;
  std::exception_ptr damage_;

  std::unique_ptr<LinkFinder> finder_;  // While it surveys.
  ObservedParts parts_;
  bool keeps_blocks_ = false;
  std::size_t kept_entries_ = 0;
  std::deque<Block> kept_;

  std::unique_ptr<LinkPlayer> player_;  // While it plays.
  std::unique_ptr<PowerTrace> trace_;   // In place of all that, for a capture without a link.
};

}  // namespace

std::unique_ptr<Source> make_capture_source(CaptureFile file, CaptureOptions options) {
  return std::make_unique<CaptureSource>(std::move(file), std::move(options));
}

}  // namespace vpanel
