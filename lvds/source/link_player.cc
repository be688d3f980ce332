#include "lvds/source/link_player.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <string>
#include <utility>

#include "lvds/findings/rule.h"
#include "lvds/link/deserializer.h"
#include "lvds/link/discovery/bus_timing.h"
#include "lvds/signal/block_builder.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

Finding no_clock(Picoseconds time_ps) {
  return {.rule = "timing.clock_lost"_rule,
          .time_ps = time_ps,
          .message = "The link's clock never runs, so the panel gets no word at all.",
          .fix = "Check that the PLL locks, and that the clock's output is enabled and connected."};
}

Finding clock_dies(Picoseconds time_ps) {
  return {.rule = "timing.clock_lost"_rule,
          .time_ps = time_ps,
          .message = "The link's clock stops and does not come back, although the lanes go on.",
          .fix = "Check what disables the clock's output, and that its pair has contact."};
}

Finding inverted_enable(const std::string& name) {
  return {.rule = "link.polarity"_rule,
          .severity = Severity::warning,
          .message = fmt::format("{} is named as if it had the other polarity. It was read as it "
                                 "behaves: the level at which it rests between frames is blanking.",
                                 name),
          .fix = "A serialiser needs DE high during the pixels. Invert the signal, or rename it.",
          .subject = "DE"};
}

}  // namespace

// Puts the levels that precede a run of words ahead of it, and looks at the words on their way.
class LinkPlayer::Outlet final : public StreamFilter {
 public:
  Outlet(LinkPlayer& player, StreamSink& next) : StreamFilter(next), player_(player) {}

  void on_words(const WordRun& run) override {
    send_levels(run.start_ps);
    StreamFilter::on_words(run);
    player_.has_words_ = true;
    if (!player_.setup_.stretch.overlaps(run.start_ps, run.start_ps)) return;
    if (player_.probe_) player_.probe_->add(run);
    const auto is_pixel = [](Word word) { return (word & kDataEnable) != 0; };
    if (player_.awaits_pixels_ && std::ranges::any_of(run.words, is_pixel)) {
      player_.awaits_pixels_ = false;
      on_remark(Observation{.rule = "link.unknown_bits"_rule,
                            .basis = "Every bit of every active pixel was 0 or 1."});
    }
  }

  void on_idle(Picoseconds time_ps) override {
    send_levels(time_ps);
    StreamFilter::on_idle(time_ps);
  }

 private:
  void send_levels(Picoseconds until_ps) {
    if (player_.power_ != nullptr) player_.power_->send_until(until_ps, *this);
  }

  LinkPlayer& player_;
};

LinkPlayer::LinkPlayer(const CaptureHeader& header, const Watch& watch, Setup setup,
                       PowerTrace* power)
    : setup_(std::move(setup)),
      power_(power),
      link_{.clock_known = setup_.time_base.is_known},
      awaits_pixels_(setup_.may_have_unknown_bits) {
  const auto position_of = [&](Wire wire) {
    const auto net_of = [&](Wire one) {
      return Wire{original_signal(header, one.signal), one.bit};
    };
    const auto position =
        std::ranges::find(watch.wires, net_of(wire), net_of) - watch.wires.begin();
    wire_mask_ |= std::uint64_t{1} << position;
    return static_cast<int>(position);
  };
  if (!setup_.plan.bus) {
    set_up_serial(header, watch, position_of);
    return;
  }
  const ParallelBus& bus = *setup_.plan.bus;
  const BusReader reader(bus, position_of, setup_.serializer, setup_.time_base.bus_tick_ps);
  make_decoder_ = [reader] { return std::make_unique<BusReader>(reader); };
  link_.wiring_known = !bus.is_rgb();
  link_.links = bus.is_rgb() ? setup_.serializer.links : static_cast<int>(bus.lane_words.size());
  link_.lanes = bus.is_rgb() ? lane_count(setup_.serializer.mapping)
                             : static_cast<int>(bus.lane_words[0].size());
  if (bus.is_rgb()) remark_on_bus(header);
}

void LinkPlayer::set_up_serial(const CaptureHeader& header, const Watch& watch,
                               const std::function<int(Wire)>& position_of) {
  std::vector<LinkWires> links;
  std::vector<QualityProbe::AnalogPair> pairs;
  const auto note_analog = [&](Wire wire, int link, const std::string& role) {
    if (header.signals[wire.signal].kind != Signal::Kind::analog) return;
    const auto channel = std::ranges::find(watch.values, wire.signal) - watch.values.begin();
    pairs.push_back({static_cast<int>(channel), link, role == "clock",
                     fmt::format("{} ({})", wire_name(header, wire), role)});
  };
  for (const auto [link, wires] : std::views::enumerate(setup_.plan.links)) {
    links.push_back({position_of(wires.clock)});
    note_analog(wires.clock, link, "clock");
    for (const auto [lane, wire] : std::views::enumerate(wires.lanes)) {
      links.back().lanes.push_back(wire ? position_of(*wire) : kUnprobed);
      link_.unprobed_lanes |= wire ? 0 : 1U << (kMaxLanes * link + lane);
      if (wire) note_analog(*wire, link, fmt::format("lane {}", lane));
    }
  }
  link_.links = static_cast<int>(links.size());
  link_.lanes = static_cast<int>(links[0].lanes.size());
  clock_mask_ = std::uint64_t{1} << links[0].clock;
  make_decoder_ = [links] { return std::make_unique<Deserializer>(links); };
  if (!setup_.time_base.is_known) return;
  // The crossings of an analog signal are interpolated between its samples.
  const double tick_ps = header.has_time_base ? header.tick_s * 1e12 : kNominalTickPs;
  probe_.emplace(links, link_, tick_ps * setup_.time_base.scale / (pairs.empty() ? 1 : 4), pairs);
}

void LinkPlayer::remark_on_bus(const CaptureHeader& header) {
  const ParallelBus& bus = *setup_.plan.bus;
  const auto bar = [&](std::initializer_list<Rule> rules, const char* reason) {
    for (const Rule rule : rules) first_remarks_.emplace_back(Unobserved{rule, reason, true});
  };
  if (!bus.hsync || !bus.vsync) {
    bar({"timing.sync"_rule, "timing.sync_not_low"_rule},
        "The bus was captured without HS or VS. Add them, under the names hs and vs.");
  }
  if (!bus.data_enable) {
    return bar({"timing.h_active"_rule, "timing.h_blank"_rule, "timing.v_active"_rule,
                "timing.v_blank"_rule, "timing.sync"_rule},
               "The bus has no DE, so the active area was taken from the picture. Capture DE too.");
  }
  const std::string name = wire_name(header, *bus.data_enable);
  if (is_named_data_enable(name) && is_named_active_low(name) != bus.is_active_low)
    first_remarks_.emplace_back(inverted_enable(name));
}

void LinkPlayer::start(StreamSink& sink) {
  decoder_ = make_decoder_();
  sink.on_link(link_);
  for (const Remark& remark : std::exchange(first_remarks_, {})) sink.on_remark(remark);
}

void LinkPlayer::play(Block& block, StreamSink& sink) {
  const TimeBase& time_base = setup_.time_base;
  if (time_base.scale != 1) {
    for (Row& row : block.rows) row.time_ps = time_base.scaled(row.time_ps);
    for (Sample& sample : block.samples) sample.time_ps = time_base.scaled(sample.time_ps);
    for (GapEdge& edge : block.gap_edges) edge.time_ps = time_base.scaled(edge.time_ps);
    block.end_ps = time_base.scaled(block.end_ps);
  }
  if (!start_ps_ && !block.rows.empty()) start_ps_ = block.rows.front().time_ps;
  if (power_ != nullptr) power_->add(block);

  Outlet outlet(*this, sink);
  const auto on_edge = [&](const GapEdge& edge) {
    if (!edge.starts) return start(outlet);
    stop(outlet);
    outlet.on_link(link_);
    outlet.on_remark(SignalUse{"time base", "with gaps", "nothing is judged while dumping is off"});
  };
  parts_.split(block, [&](const BlockPart& part) { play_part(part, outlet); }, on_edge);
}

void LinkPlayer::play_part(const BlockPart& part, StreamSink& sink) {
  end_ps_ = part.end_ps;
  if (power_ != nullptr && clock_mask_ != 0 && setup_.may_have_unknown_bits)
    note_floating(part.rows);
  // Beside a supply, the power rules say whether the clock may stop. Two links watch each other.
  if (power_ == nullptr && clock_mask_ != 0 && link_.links == 1) count_unclocked_rows(part.rows);
  decoder_->feed(part.rows, part.end_ps, sink);
  if (probe_) measure(part, sink);
  sink.on_idle(std::max(decoder_->horizon_ps(), -kMaxTime));
}

// A measurement covers some dozen lines, and must not take in what the user has left out.
void LinkPlayer::measure(const BlockPart& part, StreamSink& sink) {
  const auto [from_ps, to_ps] = setup_.stretch;
  for (const Sample& sample : part.samples) {
    if (setup_.stretch.overlaps(sample.time_ps, sample.time_ps)) probe_->add(sample);
  }
  probe_->add({std::ranges::lower_bound(part.rows, from_ps, {}, &Row::time_ps),
               std::ranges::upper_bound(part.rows, to_ps, {}, &Row::time_ps)},
              sink);
  if (part.end_ps > to_ps) probe_->flush(sink);
}

void LinkPlayer::stop(StreamSink& sink) {
  std::exchange(decoder_, nullptr)->finish(sink);
  flush(sink);
}

void LinkPlayer::flush(StreamSink& sink) {
  if (probe_) probe_->flush(sink);
}

void LinkPlayer::finish(StreamSink& sink) {
  Outlet outlet(*this, sink);
  if (decoder_) stop(outlet);
  if (!has_words_) outlet.on_remark(no_clock(start_ps_.value_or(0)));
  constexpr std::size_t kManyRows = 1000;
  if (has_words_ && unclocked_rows_ > kManyRows) {
    outlet.on_remark(clock_dies(clock_edge_ps_));
    outlet.on_remark(Outage{.lost = Ground::raster,
                            .reason = "The clock dies under the lines. Mend that, and run again.",
                            .start_ps = clock_edge_ps_});
  }
  // An export may end the lanes at their last edge, and the supply much later.
  outlet.on_idle(power_ != nullptr ? std::max(end_ps_, power_->end_ps()) : end_ps_);
}

void LinkPlayer::count_unclocked_rows(std::span<const Row> rows) {
  if (rows.empty()) return;
  const std::uint64_t level = rows.back().high & clock_mask_;
  std::size_t first = rows.size() - 1;
  std::size_t count = 0;
  for (; first > 0 && (rows[first - 1].high & clock_mask_) == level; --first)
    count += ((rows[first - 1].high ^ rows[first].high) & wire_mask_) != 0 ? 1 : 0;
  if (std::exchange(clock_level_, level) != level || first > 0) {
    clock_edge_ps_ = rows[first].time_ps;
    unclocked_rows_ = 0;
  }
  unclocked_rows_ += count;
}

// An undriven clock pair stands for all the inputs.
void LinkPlayer::note_floating(std::span<const Row> rows) {
  for (const Row& row : rows) {
    const bool is_floating = (row.unknown & clock_mask_) != 0;
    if (std::exchange(is_floating_, is_floating) != is_floating)
      power_->insert({row.time_ps, Channel::floating, is_floating ? 1.0 : 0.0});
  }
}

}  // namespace vpanel
