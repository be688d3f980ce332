#include "lvds/store/vcd_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <utility>

#include "lvds/stream/channel_names.h"

namespace vpanel {
namespace {

constexpr std::array<bool, kSlots> kClockPattern{true, true, false, false, false, true, true};

class VcdWriter final : public StreamWriter {
 public:
  VcdWriter(Output output, WaveformOptions options)
      : output_(std::move(output)), options_(std::move(options)) {}

  void on_link(const LinkInfo& link) override {
    if (has_header_) return;
    has_header_ = true;
    link_ = link;
    text_ = "$version vpanel $end\n$timescale 1ps $end\n$scope module host $end\n";
    for (int wire = 0; wire < wire_count(); ++wire) {
      const int place = wire % (link.lanes + 1);
      const char* prefix = link.links == 1 ? "" : wire == place ? "a_" : "b_";
      const std::string name = place == 0 ? "clk" : fmt::format("lane{}", place - 1);
      text_ += fmt::format("$var wire 1 {} {}{} $end\n", wire_id(wire), prefix, name);
    }
    for (const Channel channel : options_.channels) {
      text_ += fmt::format("$var {} {} {} $end\n", is_switch(channel) ? "wire 1" : "real 64",
                           channel_id(channel), to_string(channel));
    }
    text_ += "$upscope $end\n$enddefinitions $end\n#0\n";
    for (int wire = 0; wire < wire_count(); ++wire) text_ += {'0', wire_id(wire), '\n'};
  }

  void on_words(const WordRun& run) override {
    stop_lanes_before(run.start_ps);
    const std::size_t clocks = run.words.size() / link_.links;
    for (std::size_t clock = 0; clock < clocks; ++clock) {
      // Every other cycle comes late, so one period is long and the next short.
      const double delay = (clock_count_++ % 2) * options_.jitter_ratio / 2;
      for (int slot = 0; slot < kSlots; ++slot) {
        const double cycles = clock + delay + static_cast<double>(slot) / kSlots;
        set_wires(run.start_ps + std::llround(cycles * run.period_ps),
                  wires_in_slot(run.words.subspan(clock * link_.links, link_.links), slot));
      }
    }
    words_end_ps_ = run.time_of(clocks);
  }

  void on_level(const Level& level) override {
    if (!std::ranges::contains(options_.channels, level.channel)) return;
    stop_lanes_before(level.time_ps);
    if (level.channel == Channel::supply_v) write_ramp_to(level);
    write_level(level);
  }

  void on_idle(Picoseconds time_ps) override {
    stop_lanes_before(time_ps);
    end_ps_ = time_ps;
  }

  void finish() override {
    set_time(std::max(end_ps_, words_end_ps_));
    output_.write(text_);
    output_.commit();
  }

 private:
  static char wire_id(int wire) { return static_cast<char>('a' + wire); }
  static char channel_id(Channel channel) {
    return static_cast<char>('A' + static_cast<int>(channel));
  }

  [[nodiscard]] int wire_count() const { return link_.links * (link_.lanes + 1); }

  [[nodiscard]] unsigned wires_in_slot(std::span<const Word> words, int slot) const {
    unsigned wires = 0;
    int wire = 0;
    for (const Word word : words) {
      wires |= unsigned{kClockPattern[slot] != options_.inverted_clock} << wire++;
      for (int lane = 0; lane < link_.lanes; ++lane)
        wires |= (word >> bit_of(lane, slot) & 1) << wire++;
    }
    return wires;
  }

  void stop_lanes_before(Picoseconds time_ps) {
    if (time_ps > words_end_ps_ + kNanosecond) set_wires(words_end_ps_, 0);
  }

  void set_wires(Picoseconds time_ps, unsigned wires) {
    if (wires == wires_) return;
    set_time(time_ps);
    for (unsigned changed = wires ^ wires_; changed != 0; changed &= changed - 1) {
      const int wire = std::countr_zero(changed);
      text_ += {static_cast<char>('0' + (wires >> wire & 1)), wire_id(wire), '\n'};
    }
    wires_ = wires;
  }

  // A real variable holds its value, so a slope has to be written as steps.
  void write_ramp_to(const Level& end) {
    constexpr int kSteps = 100;
    const std::optional<Level> start = std::exchange(last_supply_, end);
    if (!start || start->value == end.value) return;
    for (int step = 1; step < kSteps; ++step) {
      const Picoseconds time_ps = start->time_ps + (end.time_ps - start->time_ps) / kSteps * step;
      if (time_ps < time_ps_) continue;
      write_level({time_ps, end.channel, std::lerp(start->value, end.value, 1.0 * step / kSteps)});
    }
  }

  void write_level(const Level& level) {
    set_time(level.time_ps);
    const char id = channel_id(level.channel);
    text_ += is_switch(level.channel) ? fmt::format("{:d}{}\n", level.value != 0, id)
                                      : fmt::format("r{:.6g} {}\n", level.value, id);
  }

  void set_time(Picoseconds time_ps) {
    constexpr std::size_t kFlushBytes = 1 << 18;
    if (time_ps <= time_ps_) return;
    time_ps_ = time_ps;
    if (text_.size() >= kFlushBytes) {
      output_.write(text_);
      text_.clear();
    }
    std::array<char, 24> line{'#'};
    char* end = std::to_chars(&line[1], &line.back(), time_ps).ptr;
    *end++ = '\n';
    text_.append(line.data(), end);
  }

  Output output_;
  WaveformOptions options_;
  LinkInfo link_;
  bool has_header_ = false;
  std::string text_;
  Picoseconds time_ps_ = 0;
  Picoseconds words_end_ps_ = 0;
  Picoseconds end_ps_ = 0;
  unsigned wires_ = 0;
  std::uint64_t clock_count_ = 0;
  std::optional<Level> last_supply_;
};

}  // namespace

std::unique_ptr<StreamWriter> make_vcd_writer(Output output, WaveformOptions options) {
  return std::make_unique<VcdWriter>(std::move(output), std::move(options));
}

}  // namespace vpanel
