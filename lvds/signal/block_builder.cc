#include "lvds/signal/block_builder.h"

#include <fmt/core.h>

#include <cmath>
#include <optional>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

double value_of_digits(std::string_view digits) {
  double value = 0;
  for (const char digit : digits) {
    if (digit != '0' && digit != '1') return BlockBuilder::kUnknown;
    value = 2 * value + (digit - '0');
  }
  return value;
}

}  // namespace

void GapKeeper::add(GapEdge edge, Block& block) {
  if (std::exchange(is_in_gap_, edge.starts) == edge.starts) return;
  std::vector<GapEdge>& edges = block.gap_edges;
  if (!edges.empty() && edges.back().time_ps == edge.time_ps) {
    edges.pop_back();  // No time has passed between the two.
  } else {
    edges.push_back(edge);
  }
}

BlockBuilder::BlockBuilder(const CaptureHeader& header, const Watch& watch)
    : taps_(header.signals.size()) {
  if (watch.wires.size() > kMaxWires) {
    throw Error(header.file, fmt::format("at most {} wires can be read at once", kMaxWires));
  }
  const auto taps_of = [&](int index) -> std::vector<Tap>& {
    const Signal& signal = header.signals.at(index);
    if (signal.kind == Signal::Kind::text) {
      throw Error(header.file, quote(signal.name) + " holds text, not levels or numbers");
    }
    return taps_[original_signal(header, index)];
  };
  std::uint64_t mask = 1;
  for (const Wire& wire : watch.wires) {
    taps_of(wire.signal).push_back({.mask = mask, .bit = wire.bit});
    now_.unknown |= mask;
    mask <<= 1;
  }
  int channel = 0;
  for (const int signal : watch.values) {
    const bool is_analog = header.signals.at(signal).kind == Signal::Kind::analog;
    taps_of(signal).push_back({.channel = channel++, .keeps_repeats = is_analog});
  }
}

void BlockBuilder::set_digits(int signal, std::string_view digits) {
  for (Tap& tap : taps_[signal]) {
    if (tap.mask == 0) {
      add_sample(tap, value_of_digits(digits));
    } else if (static_cast<std::size_t>(tap.bit) < digits.size()) {
      set_wire(tap.mask, digits[digits.size() - 1 - tap.bit]);
    }
  }
}

void BlockBuilder::set_number(int signal, double value) {
  for (Tap& tap : taps_[signal]) {
    if (tap.mask == 0) add_sample(tap, std::isfinite(value) ? value : kUnknown);
  }
}

void BlockBuilder::set_wires(std::span<const std::uint64_t> masks, const Row& row) {
  for (std::size_t i = 0; i < masks.size(); ++i) {
    set_wires(masks[i], (row.high >> i & 1) * masks[i], (row.unknown >> i & 1) * masks[i]);
  }
}

void BlockBuilder::add_sample(Tap& tap, double value) {
  const bool repeats = value == tap.last_value || (std::isnan(value) && std::isnan(tap.last_value));
  if (repeats && !tap.keeps_repeats) return;
  tap.last_value = value;
  block_.samples.push_back({now_.time_ps, tap.channel, value});
}

void BlockBuilder::take(Block& block, bool has_ended) {
  if (has_ended) close_row();
  std::swap(block, block_);
  block.end_ps = now_.time_ps == kNotStarted ? 0 : now_.time_ps;
  block_.rows.clear();
  block_.samples.clear();
  block_.gap_edges.clear();
}

void BuiltCapture::watch(const Watch& watch) {
  builder_ = BlockBuilder(header_, watch);
  prepare(watch);
}

bool BuiltCapture::read(Block& block) {
  if (damage_) std::rethrow_exception(damage_);
  if (has_ended_) return false;
  try {
    has_ended_ = !feed();
  } catch (const Error&) {
    damage_ = std::current_exception();
    has_ended_ = true;
  }
  builder_.take(block, has_ended_);
  return true;
}

void set_dump_tick(CaptureHeader& header, double tick_s) {
  header.has_time_base = tick_s != 1;
  header.tick_s = header.has_time_base ? tick_s : 0;
}

int original_signal(const CaptureHeader& header, int signal) {
  const int alias_of = header.signals[signal].alias_of;
  return alias_of < 0 ? signal : alias_of;
}

Signal signal_from_label(std::string_view label) {
  const std::optional<Slice> slice = parse_slice(trim(label));
  if (!slice || !std::in_range<std::int16_t>(slice->first) ||
      !std::in_range<std::int16_t>(slice->last))
    return {.name = to_valid_utf8(trim(label))};
  return {.name = to_valid_utf8(slice->bus),
          .width = static_cast<int>(slice->width()),
          .left_index = slice->first,
          .right_index = slice->last,
          .indexed = true};
}

}  // namespace vpanel
