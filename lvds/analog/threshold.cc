#include "lvds/analog/threshold.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>
#include <span>
#include <utility>

#include "base/error.h"
#include "lvds/analog/probe.h"
#include "lvds/signal/block_builder.h"

namespace vpanel {
namespace {

bool is_number(const Signal& signal) {
  return signal.kind == Signal::Kind::analog || signal.kind == Signal::Kind::real;
}

/// An analog or real signal that is watched as a wire.
struct AnalogWire {
  AnalogWire(const std::string& file, bool is_sampled) : probe(file, is_sampled), edges(file) {}

  void compare(double flat_high_v) {
    Comparator comparator(levels, /*noise=*/0, flat_high_v);
    probe.for_each([&](const TracePoint& point) {
      if (const std::optional<Crossing> edge = comparator.add(point))
        edges.push({probe.is_analog() ? edge->interpolated_ps : edge->time_ps, edge->side});
    });
    edges.rewind();
  }

  Probe probe;
  Levels levels;
  Tape<TracePoint> edges;
};

/// Records a whole capture, and plays it back with comparators on its analog wires.
class ComparedCapture final : public BuiltCapture {
 public:
  explicit ComparedCapture(std::unique_ptr<Capture> source)
      : source_(std::move(source)),
        rows_(source_->header().file),
        samples_(source_->header().file),
        gap_edges_(source_->header().file) {
    header_ = source_->header();
  }

 private:
  void prepare(const Watch& watch) override {
    Watch wanted;
    for (const int signal : watch.values) channel_of(signal, wanted).is_value = true;
    for (std::size_t i = 0; i < watch.wires.size(); ++i) {
      const Signal& signal = header_.signals[watch.wires[i].signal];
      if (!is_number(signal)) {
        wanted.wires.push_back(watch.wires[i]);
        logic_masks_.push_back(std::uint64_t{1} << i);
        continue;
      }
      Channel& channel = channel_of(watch.wires[i].signal, wanted);
      if (!channel.wire)
        channel.wire = &wires_.emplace_back(header_.file, signal.kind == Signal::Kind::analog);
      channel.wire_mask |= std::uint64_t{1} << i;
    }
    source_->watch(wanted);
  }

  struct Channel {
    int net = 0;
    bool is_value = false;
    std::uint64_t wire_mask = 0;
    AnalogWire* wire = nullptr;
  };

  Channel& channel_of(int signal, Watch& wanted) {
    const int net = original_signal(header_, signal);
    const auto known = std::ranges::find(channels_, net, &Channel::net);
    if (known != channels_.end()) return *known;
    wanted.values.push_back(net);
    return channels_.emplace_back(Channel{.net = net});
  }

  void record() {
    Block block;
    while (read_source(block)) {
      for (const Row& row : block.rows) rows_.push(row);
      for (const Sample& sample : block.samples) {
        const Channel& channel = channels_[sample.channel];
        if (channel.is_value) samples_.push(sample);
        if (channel.wire) channel.wire->probe.add({sample.time_ps, sample.value});
      }
      for (const GapEdge& edge : block.gap_edges) gap_edges_.push(edge);
      end_ps_ = block.end_ps;
    }
    rows_.rewind();
    samples_.rewind();
    gap_edges_.rewind();

    // A stuck lane is judged as its neighbours are; anything else as a logic level.
    double flat_high_v = kLeastHighV;
    for (AnalogWire& wire : wires_) {
      const Levels& levels = wire.levels =
          find_wire_levels(wire.probe.points(), wire.probe.is_analog());
      const bool is_lane = levels.swing() > 0 && levels.swing() < 1.3 &&
                           (levels.low < -0.05 || levels.low > 0.5) && levels.high < 1.9;
      if (is_lane) flat_high_v = Comparator(levels).rising_v();
    }
    for (AnalogWire& wire : wires_) wire.compare(flat_high_v);
  }

  bool read_source(Block& block) {
    try {
      return source_->read(block);
    } catch (const Error&) {
      source_damage_ = std::current_exception();
      return false;
    }
  }

  bool feed() override {
    if (!std::exchange(is_recorded_, true)) record();
    while (!builder_.full()) {
      const std::optional<Picoseconds> time_ps = next_time_ps();
      builder_.advance_to(time_ps.value_or(std::max(end_ps_, now_ps_)));
      if (!time_ps && source_damage_) std::rethrow_exception(source_damage_);
      if (!time_ps) return false;
      now_ps_ = *time_ps;
      play();
    }
    return true;
  }

  std::optional<Picoseconds> next_time_ps() {
    std::optional<Picoseconds> next;
    const auto consider = [&](const auto& event) {
      if (event && (!next || event->time_ps < *next)) next = event->time_ps;
    };
    consider(rows_.peek());
    consider(samples_.peek());
    consider(gap_edges_.peek());
    for (AnalogWire& wire : wires_) consider(wire.edges.peek());
    return next;
  }

  void play() {
    for (const GapEdge* edge; (edge = gap_edges_.peek()) && edge->time_ps == now_ps_;
         gap_edges_.pop())
      builder_.set_gap(edge->starts);
    if (const Row* row = rows_.peek(); row && row->time_ps == now_ps_) {
      builder_.set_wires(logic_masks_, *row);
      rows_.pop();
    }
    if (const Sample* sample = samples_.peek(); sample && sample->time_ps == now_ps_) {
      builder_.set_number(channels_[sample->channel].net, sample->value);
      samples_.pop();
    }
    for (const Channel& channel : channels_) {
      const TracePoint* edge = channel.wire ? channel.wire->edges.peek() : nullptr;
      if (!edge || edge->time_ps != now_ps_) continue;
      const std::uint64_t mask = channel.wire_mask;
      builder_.set_wires(mask, edge->value == 1 ? mask : 0, std::isnan(edge->value) ? mask : 0);
      channel.wire->edges.pop();
    }
  }

  std::unique_ptr<Capture> source_;
  std::vector<Channel> channels_;
  std::deque<AnalogWire> wires_;
  std::vector<std::uint64_t> logic_masks_;  // Where each of the source's wires goes.

  bool is_recorded_ = false;
  Tape<Row> rows_;
  Tape<Sample> samples_;
  Tape<GapEdge> gap_edges_;
  Picoseconds end_ps_ = 0;
  Picoseconds now_ps_ = -kMaxTime;
  std::exception_ptr source_damage_;
};

/// Stays out of the way unless a comparator is needed.
class ThresholdSwitch final : public Capture {
 public:
  explicit ThresholdSwitch(std::unique_ptr<Capture> capture)
      : capture_(std::move(capture)), header_(capture_->header()) {}

  [[nodiscard]] const CaptureHeader& header() const override { return header_; }

  void watch(const Watch& watch) override {
    const auto is_compared = [&](Wire wire) { return is_number(header_.signals.at(wire.signal)); };
    if (std::ranges::any_of(watch.wires, is_compared)) {
      capture_ = std::make_unique<ComparedCapture>(std::move(capture_));
    }
    capture_->watch(watch);
  }

  void narrow(std::uint64_t wires, std::span<const int> channels) override {
    capture_->narrow(wires, channels);
  }

  bool read(Block& block) override { return capture_->read(block); }

 private:
  std::unique_ptr<Capture> capture_;
  const CaptureHeader& header_;
};

}  // namespace

std::unique_ptr<Capture> with_thresholds(std::unique_ptr<Capture> capture) {
  return std::make_unique<ThresholdSwitch>(std::move(capture));
}

}  // namespace vpanel
