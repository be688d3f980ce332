#include "lvds/link/discovery/survey.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <ranges>
#include <tuple>
#include <unordered_map>

#include "base/text.h"
#include "lvds/link/wire_names.h"
#include "lvds/signal/block_builder.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

constexpr std::size_t kMaxNets = 2048;
constexpr std::size_t kChangesPerNet = 1 << 12;
constexpr std::size_t kFewestChanges = 1 << 20;
constexpr std::size_t kMostChanges = 1 << 22;

// Two for each line of the tallest frames.
constexpr std::size_t kSlowNetChanges = 1 << 13;

// A bus that is wider than a double's mantissa is only watched for activity.
constexpr int kMaxExactWidth = 53;

std::size_t capacity(std::size_t net_count) {
  return std::clamp(net_count * kChangesPerNet, kFewestChanges, kMostChanges);
}

void forget_first(Trace& trace, std::size_t count) {
  trace.first_value = trace.value_before(count);
  trace.times_ps.erase(trace.times_ps.begin(), trace.times_ps.begin() + count);
  trace.values.erase(trace.values.begin(), trace.values.begin() + count);
}

}  // namespace

SignalSurvey::SignalSurvey(const CaptureHeader& header, std::span<const int> wanted,
                           std::span<const int> taken)
    : header_(header), net_of_(header.signals.size(), -1) {
  const std::vector<int> ranked = ranked_nets(wanted, taken);
  std::size_t wire_count = 0;
  for (const int signal : ranked) wire_count += width(signal);
  for (const int signal : ranked) {
    // Comparing a number with a threshold takes a pass over the whole capture, which a stray `real`
    // of a large design is not worth.
    const Signal& one = header.signals[signal];
    const bool is_stray = one.kind == Signal::Kind::real && wire_count > kMaxWires &&
                          link_likelihood(one.name) < 2 && !std::ranges::contains(wanted, signal);
    if (!is_stray) take_net(signal);
  }

  for (int signal = 0; signal < std::ssize(net_of_); ++signal) {
    net_of_[signal] = net_of_[original_signal(header, signal)];
    if (net_of_[signal] >= 0 && width(signal) == width(nets_[net_of_[signal]].signal))
      signals_.push_back(signal);
  }
  set_negative_legs_aside();
}

void SignalSurvey::set_negative_legs_aside() {
  std::unordered_map<std::string, int> by_name;
  for (const int signal : signals_) by_name.emplace(to_lower(header_.signals[signal].name), signal);
  std::erase_if(signals_, [&](int signal) {
    for (const std::string& name : positive_leg_names(to_lower(header_.signals[signal].name))) {
      const auto positive = by_name.find(name);
      if (positive == by_name.end() || width(positive->second) != width(signal)) continue;
      negative_legs_.emplace(positive->second, signal);
      return true;
    }
    return false;
  });
}

std::optional<Wire> SignalSurvey::negative_leg(Wire wire) const {
  const auto leg = negative_legs_.find(wire.signal);
  return leg == negative_legs_.end() ? std::nullopt : std::optional(Wire{leg->second, wire.bit});
}

// The outermost name of each net. The narrow and likely ones come first, since they get the wires
// of a Row, where an unknown bit does not hide its neighbours.
std::vector<int> SignalSurvey::ranked_nets(std::span<const int> wanted,
                                           std::span<const int> taken) const {
  constexpr int kWidestLaneBus = 10;
  std::vector<std::tuple<bool, int, bool, int, int>> ranks;
  for (int signal = 0; signal < std::ssize(header_.signals); ++signal) {
    const Signal& one = header_.signals[signal];
    if (one.kind == Signal::Kind::text) continue;
    ranks.emplace_back(!std::ranges::contains(wanted, signal), depth(signal),
                       one.width > kWidestLaneBus, -link_likelihood(one.name), signal);
  }
  std::ranges::sort(ranks);
  std::vector<bool> is_listed(header_.signals.size());
  for (const int signal : taken) is_listed[original_signal(header_, signal)] = true;
  for (const int signal : wanted) is_listed[original_signal(header_, signal)] = false;
  std::vector<int> ranked;
  for (const auto& rank : ranks) {
    const int signal = std::get<4>(rank);
    if (!is_listed[original_signal(header_, signal)]) ranked.push_back(signal);
    is_listed[original_signal(header_, signal)] = true;
  }
  return ranked;
}

void SignalSurvey::take_net(int signal) {
  const bool fits_row = watch_.wires.size() + width(signal) <= kMaxWires;
  if (nets_.size() == kMaxNets ||
      (!fits_row && header_.signals[signal].kind != Signal::Kind::logic)) {
    ++nets_left_out_;
    return;
  }
  const int index = static_cast<int>(nets_.size());
  net_of_[original_signal(header_, signal)] = index;
  Net& net = nets_.emplace_back(Net{signal, static_cast<int>(watch_.wires.size())});
  if (!fits_row) {
    watch_.values.push_back(signal);
    net_of_channel_.push_back(index);
    return;
  }
  for (const Wire wire : bits(signal)) {
    net.mask |= std::uint64_t{1} << watch_.wires.size();
    watch_.wires.push_back(wire);
    net_of_position_.push_back(index);
  }
}

void SignalSurvey::add(std::span<const Row> rows, std::span<const Sample> samples) {
  bit_traces_.clear();
  const std::uint64_t watched = watch_.wires.empty() ? 0 : ~0ULL >> (64 - watch_.wires.size());
  for (const Row& row : rows) {
    std::uint64_t changed = watched & (has_rows_ ? row.high ^ last_high_ : watched);
    while (changed != 0) {
      Net& net = nets_[net_of_position_[std::countr_zero(changed)]];
      record(net, row.time_ps, (row.high & net.mask) >> net.position);
      changed &= ~net.mask;
    }
    last_high_ = row.high;
    has_rows_ = true;
  }
  for (const Sample& sample : samples) {
    Net& net = nets_[net_of_channel_[sample.channel]];
    const double value = std::isnan(sample.value) ? 0 : sample.value;
    record(net, sample.time_ps,
           width(net.signal) <= kMaxExactWidth ? static_cast<std::uint64_t>(value)
                                               : std::bit_cast<std::uint64_t>(value));
  }
}

void SignalSurvey::record(Net& net, Picoseconds time_ps, std::uint64_t value) {
  Trace& trace = net.trace;
  if (!std::exchange(net.has_started, true)) trace.first_value = value;
  // Of the values that a simulator goes through at one time, only the last is real.
  if (!trace.times_ps.empty() && trace.times_ps.back() == time_ps) {
    trace.times_ps.pop_back();
    trace.values.pop_back();
    --net.change_count;
    --size_;
  }
  if (value == trace.value_before(trace.values.size())) return;
  trace.times_ps.push_back(time_ps);
  trace.values.push_back(value);
  ++net.change_count;
  ++size_;
}

bool SignalSurvey::is_full() const { return size_ >= capacity(nets_.size()); }

void SignalSurvey::make_room() {
  bit_traces_.clear();
  const auto held = [](const Net& net) { return net.trace.times_ps.size(); };
  const std::size_t spared = std::min(kSlowNetChanges, capacity(nets_.size()) / 4 / nets_.size());
  while (size_ > capacity(nets_.size()) / 2) {
    const Trace& busiest = std::ranges::max_element(nets_, {}, held)->trace;
    const Picoseconds horizon_ps = busiest.times_ps[busiest.times_ps.size() / 2];
    for (Net& net : nets_) {
      if (held(net) <= spared) continue;
      const std::vector<Picoseconds>& times_ps = net.trace.times_ps;
      const std::size_t count = std::min<std::size_t>(
          std::ranges::upper_bound(times_ps, horizon_ps) - times_ps.begin(), held(net) - spared);
      if (count > 0) net.kept_from_ps = times_ps[count];
      forget_first(net.trace, count);
      size_ -= count;
    }
  }
}

bool SignalSurvey::is_from_instrument() const {
  return header_.sampled ||
         std::ranges::contains(header_.signals, Signal::Kind::analog, &Signal::kind);
}

std::vector<int> SignalSurvey::active_nets() const {
  // A reset is released, and may have started out unknown.
  constexpr std::uint64_t kChangesOfReset = 2;
  std::vector<int> active;
  for (const Net& net : nets_) {
    if (net.change_count > kChangesOfReset) active.push_back(net.signal);
  }
  return active;
}

Wire SignalSurvey::outermost(Wire wire) const {
  return {nets_[net_of_[wire.signal]].signal, wire.bit};
}

bool SignalSurvey::are_one_net(Wire wire, Wire other) const {
  if (outermost(wire) == outermost(other)) return true;
  if (is_silent(wire) || is_silent(other)) return false;
  // One may have had to forget more than the other, or be a change ahead at the end of a block.
  const Picoseconds from_ps = std::max(kept_from_ps(wire.signal), kept_from_ps(other.signal));
  const auto kept = [&](const Trace& one) {
    const auto first = std::ranges::lower_bound(one.times_ps, from_ps);
    return std::pair(one.value_before(first - one.times_ps.begin()),
                     std::span(first, one.times_ps.end()));
  };
  const auto [own_level, own_ps] = kept(trace(wire));
  const auto [their_level, theirs_ps] = kept(trace(other));
  const std::size_t common = std::min(own_ps.size(), theirs_ps.size());
  return own_level == their_level && common > 0 &&
         own_ps.size() + theirs_ps.size() <= 2 * common + 1 &&
         std::ranges::equal(own_ps.first(common), theirs_ps.first(common));
}

std::string SignalSurvey::name(Wire wire) const { return wire_name(header_, wire); }

std::vector<std::string> SignalSurvey::names(std::span<const Wire> wires) const {
  return {std::from_range, std::views::transform(wires, [&](Wire wire) { return name(wire); })};
}

int SignalSurvey::depth(int signal) const { return scope_depth(header_.signals[signal].name); }

bool SignalSurvey::share_scope(int signal, int other) const {
  return scope_name(header_.signals[signal].name) == scope_name(header_.signals[other].name);
}

std::vector<Wire> SignalSurvey::bits(int signal) const {
  std::vector<Wire> wires;
  wires.reserve(width(signal));
  for (int bit = 0; bit < width(signal); ++bit) wires.push_back({signal, bit});
  return wires;
}

const Trace& SignalSurvey::trace(Wire wire) const {
  const Trace& whole = trace(wire.signal);
  if (width(wire.signal) == 1) return whole;
  const auto [entry, is_new] = bit_traces_.try_emplace({net_of_[wire.signal], wire.bit});
  Trace& one = entry->second;
  if (!is_new || wire.bit >= 64) return one;
  std::uint64_t level = one.first_value = whole.first_value >> wire.bit & 1;
  for (std::size_t i = 0; i < whole.values.size(); ++i) {
    if ((whole.values[i] >> wire.bit & 1) == level) continue;
    level ^= 1;
    one.times_ps.push_back(whole.times_ps[i]);
    one.values.push_back(level);
  }
  return one;
}

bool SignalSurvey::is_silent(Wire wire) const {
  return trace(wire).times_ps.size() <= kChangesOfStartUp;
}

}  // namespace vpanel
