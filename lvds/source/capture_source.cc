#include "lvds/source/capture_source.h"

#include <algorithm>
#include <deque>
#include <exception>
#include <numeric>
#include <utility>
#include <vector>

#include "lvds/link/discovery/legs.h"
#include "lvds/link/discovery/link_finder.h"
#include "lvds/power/power_trace.h"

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
    if (options_.power)
      columns_ = choose_power_columns(header_, *options_.power, /*with_lanes=*/true);
    Request request = resolve(header_, options_.wires);
    request.panel_links = options_.serializer.links;
    request.panel_lanes = lane_count(options_.serializer.mapping);
    finder_ = std::make_unique<LinkFinder>(header_, std::move(request), columns_.signals());

    const Watch& wanted = finder_->survey().watch();
    if (wanted.wires.size() < 2 && may_be_power_trace()) {
      play_as_power_trace();
      return;
    }
    keeps_blocks_ = wanted.values.empty();
    watch_ = keeps_blocks_ ? watch_for(wanted.wires) : wanted;
    capture_->watch(watch_);
  }

  bool pump(StreamSink& sink) override {
    if (is_power_trace_) return power_->pump(sink);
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
    if (damage_ || power_damage_) std::rethrow_exception(damage_ ? damage_ : power_damage_);
    return false;
  }

  void flush(StreamSink& sink) override {
    if (player_) player_->flush(sink);
  }

  [[nodiscard]] std::optional<double> progress() const override { return file_.progress(); }

 private:
  // These wires, with the volts of those that have any, after the power signals that are exact.
  [[nodiscard]] Watch watch_for(const std::vector<Wire>& wires) const {
    Watch watch;
    if (PowerTrace::are_exact(header_, columns_)) watch.values = columns_.signals();
    for (const Wire wire : wires) {
      if (std::ranges::contains(watch.wires, wire)) continue;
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
    kept_.clear();
    keeps_blocks_ = has_ended_ = false;
    damage_ = nullptr;
    capture_.reset();
    capture_ = file_.open();
  }

  [[nodiscard]] bool may_be_power_trace() const {
    const WireChoice& named = options_.wires;
    if (!options_.power || !named.clocks.empty() || !named.lanes.empty() || !named.rgb.empty())
      return false;
    return !options_.expects_link || !columns_alone().empty();
  }

  [[nodiscard]] std::vector<int> columns_alone() const {
    return choose_power_columns(header_, options_.power.value(), /*with_lanes=*/false).signals();
  }

  [[nodiscard]] bool lacks_link(const LinkFinder& finder) const {
    // What is slower and only has the duty of a link's clock is a PWM.
    constexpr Picoseconds kSlowestLonePeriodPs = 2 * kMicrosecond;
    const Plan& plan = finder.plan();
    if (!plan.is_empty()) return plan.is_conjecture && plan.period_ps > kSlowestLonePeriodPs;
    if (!options_.expects_link) return true;
    // A sequence switches a few times, and a design's clock or a lane all the time.
    constexpr std::size_t kMostChangesOfASwitch = 12;
    const std::vector<int> power_nets = columns_alone();
    return std::ranges::all_of(finder.survey().active_nets(), [&](int net) {
      return finder.survey().trace(net).times_ps.size() <= kMostChangesOfASwitch ||
             std::ranges::contains(power_nets, net);
    });
  }

  void play_as_power_trace() {
    finder_.reset();
    reopen();
    file_.stop_keeping();
    power_.emplace(std::move(capture_), *options_.power);
    is_power_trace_ = true;
  }

  void open_power(const TimeBase& time_base, StreamSink& sink) {
    if (!time_base.is_known) {
      for (const int signal : columns_.signals()) {
        sink.on_remark(
            SignalUse{"", header_.signals[signal].name, "a power sequence needs a time base"});
      }
      return;
    }
    power_.emplace(header_, columns_);
    if (PowerTrace::are_exact(header_, columns_)) return;
    reopen();
    power_->read(*capture_, time_base.scale);
    power_damage_ = power_->take_damage();
  }

  void start_playing(StreamSink& sink) {
    const std::unique_ptr<LinkFinder> finder = std::move(finder_);
    const Plan& plan = finder->plan();
    if (may_be_power_trace() && lacks_link(*finder)) return play_as_power_trace();
    if (plan.is_empty() && damage_) std::rethrow_exception(damage_);
    if (plan.is_empty() || !plan.refusal.empty()) throw finder->failure();
    const TimeBase time_base =
        choose_time_base(header_, plan, options_.clock_hz, options_.serializer.links);
    open_power(time_base, sink);
    if (!keeps_blocks_) {
      reopen();
      capture_->watch(watch_ = watch_for(wires_of(plan)));
    }
    file_.stop_keeping();
    player_ = std::make_unique<LinkPlayer>(
        header_, watch_,
        LinkPlayer::Setup{plan, time_base, options_.serializer, options_.stretch,
                          !finder->survey().is_from_instrument()},
        power_ && !columns_.used.empty() ? &*power_ : nullptr);
    std::vector<int> channels(watch_.values.size());
    std::iota(channels.begin(), channels.end(), 0);
    capture_->narrow(player_->wire_mask(), channels);

    if (options_.on_link_found)
      options_.on_link_found(plan.bus ? flags_for(header_, *plan.bus)
                                      : flags_for(header_, plan.links));
    player_->start(sink);
    for (const SignalUse& use : finder->signal_uses()) sink.on_remark(use);
    if (power_) power_->send_remarks(sink);
    for (const Finding& finding : check_legs(finder->survey(), plan)) sink.on_remark(finding);
    if (!time_base.name.empty())
      sink.on_remark(SignalUse{"time base", time_base.name, time_base.note});
  }

  CaptureFile file_;
  CaptureOptions options_;
  std::unique_ptr<Capture> capture_;
  const CaptureHeader header_;
  PowerColumns columns_;  // Those that count beside lanes.
  std::optional<PowerTrace> power_;
  std::exception_ptr power_damage_;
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
  bool is_power_trace_ = false;         // There is no link, and so neither of those.
};

}  // namespace

std::unique_ptr<Source> make_capture_source(CaptureFile file, CaptureOptions options) {
  return std::make_unique<CaptureSource>(std::move(file), std::move(options));
}

}  // namespace vpanel
