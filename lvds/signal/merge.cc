#include "lvds/signal/merge.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "lvds/signal/block_builder.h"

namespace vpanel {
namespace {

/// One of the merged captures, and how far it has been played.
struct MergedPart {
  std::unique_ptr<Capture> capture;
  int first_signal = 0;
  Watch watch;
  std::vector<std::uint64_t> wire_masks;  // Where each of its wires goes.

  Block block;
  std::size_t row = 0;
  std::size_t sample = 0;
  bool is_live = false;

  /// The time of its next row or sample; nothing at its end.
  std::optional<Picoseconds> next_time_ps() {
    while (is_live && row == block.rows.size() && sample == block.samples.size()) {
      const Picoseconds end_ps = block.end_ps;
      is_live = capture->read(block);
      if (!is_live) block = {.end_ps = end_ps};
      row = sample = 0;
    }
    if (!is_live) return std::nullopt;
    return std::min(row < block.rows.size() ? block.rows[row].time_ps : kMaxTime,
                    sample < block.samples.size() ? block.samples[sample].time_ps : kMaxTime);
  }

  void play(Picoseconds time_ps, BlockBuilder& builder) {
    if (row < block.rows.size() && block.rows[row].time_ps == time_ps) {
      builder.set_wires(wire_masks, block.rows[row++]);
    }
    for (; sample < block.samples.size() && block.samples[sample].time_ps == time_ps; ++sample) {
      const Sample& next = block.samples[sample];
      builder.set_number(first_signal + watch.values[next.channel], next.value);
    }
  }
};

class MergedCapture final : public BuiltCapture {
 public:
  MergedCapture(const std::string& file, std::vector<NamedCapture> parts) {
    header_ = {.file = file, .format = parts.front().capture->header().format, .sampled = true};
    std::map<std::string, int> uses;
    for (const NamedCapture& part : parts) {
      for (const Signal& signal : part.capture->header().signals) ++uses[signal.name];
    }
    for (NamedCapture& part : parts) {
      const CaptureHeader& own = part.capture->header();
      const int first_signal = header_.signals.size();
      for (Signal signal : own.signals) {
        if (uses[signal.name] > 1) signal.name = part.scope + "." + signal.name;
        if (signal.alias_of >= 0) signal.alias_of += first_signal;
        header_.signals.push_back(std::move(signal));
      }
      header_.sampled =
          header_.sampled && own.sampled && (parts_.empty() || own.tick_s == header_.tick_s);
      header_.tick_s = header_.sampled ? own.tick_s : 0;
      header_.has_time_base = header_.has_time_base && own.has_time_base;
      parts_.push_back({std::move(part.capture), first_signal});
    }
  }

 private:
  MergedPart& part_with(int signal) {
    return *std::prev(std::ranges::upper_bound(parts_, signal, {}, &MergedPart::first_signal));
  }

  void prepare(const Watch& watch) override {
    for (std::size_t i = 0; i < watch.wires.size(); ++i) {
      MergedPart& part = part_with(watch.wires[i].signal);
      part.watch.wires.push_back({watch.wires[i].signal - part.first_signal, watch.wires[i].bit});
      part.wire_masks.push_back(std::uint64_t{1} << i);
    }
    for (const int signal : watch.values) {
      MergedPart& part = part_with(signal);
      const int own = original_signal(header_, signal) - part.first_signal;
      if (!std::ranges::contains(part.watch.values, own)) part.watch.values.push_back(own);
    }
    const bool wants_nothing = watch.wires.empty() && watch.values.empty();
    for (MergedPart& part : parts_) {
      part.is_live = wants_nothing || !part.watch.wires.empty() || !part.watch.values.empty();
      part.block.end_ps = -kMaxTime;
      if (part.is_live) part.capture->watch(part.watch);
    }
  }

  bool feed() override {
    while (!builder_.full()) {
      std::optional<Picoseconds> next_ps;
      Picoseconds end_ps = -kMaxTime;
      for (MergedPart& part : parts_) {
        const auto time_ps = part.next_time_ps();
        if (time_ps && (!next_ps || time_ps < next_ps)) next_ps = time_ps;
        end_ps = std::max(end_ps, part.block.end_ps);
      }
      builder_.advance_to(next_ps.value_or(end_ps));
      if (!next_ps) return false;
      for (MergedPart& part : parts_) part.play(*next_ps, builder_);
    }
    return true;
  }

  std::vector<MergedPart> parts_;
};

}  // namespace

std::unique_ptr<Capture> merge_captures(const std::string& file, std::vector<NamedCapture> parts) {
  return std::make_unique<MergedCapture>(file, std::move(parts));
}

}  // namespace vpanel
