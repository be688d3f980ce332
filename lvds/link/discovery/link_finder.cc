#include "lvds/link/discovery/link_finder.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <string>
#include <utility>

#include "lvds/link/discovery/bus_search.h"
#include "lvds/link/discovery/lane_evidence.h"
#include "lvds/link/discovery/serial_search.h"
#include "lvds/link/receiver.h"
#include "lvds/link/wire_names.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

constexpr std::size_t kFirstLookChanges = 1 << 11;
constexpr std::size_t kMaxPassedOver = 16;

std::vector<int> requested_signals(const Request& request) {
  const ParallelBus bus{request.lane_words, request.colors, request.data_enable};
  std::vector<Wire> wires = bus.wires();
  for (const LaneList& lanes : request.lanes) wires.append_range(probed_wires(lanes));
  wires.append_range(request.clocks);
  return wires | std::views::transform(&Wire::signal) | std::ranges::to<std::vector>();
}

// Whether all that the signal does is done by the `used` wires. A simulator often dumps the two
// sides of a port as two nets, so that only their changes show them to be one.
bool adds_nothing(const SignalSurvey& survey, int signal, std::span<const Wire> used) {
  const auto is_used = [&](Wire bit) {
    return std::ranges::any_of(used, [&](Wire wire) { return survey.are_one_net(wire, bit); });
  };
  if (std::cmp_greater(survey.width(signal), kMaxWires)) return false;
  const std::vector<Wire> bits = survey.bits(signal);
  return std::ranges::all_of(bits,
                             [&](Wire bit) { return survey.is_silent(bit) || is_used(bit); }) &&
         std::ranges::any_of(bits, is_used);
}

// Whether there are enough silent wires outside the bus to be a link that has yet to start, as one
// does whose serialiser waits for its PLL.
bool may_feed_silent_pins(const SignalSurvey& survey, const ParallelBus& bus) {
  constexpr std::ptrdiff_t kFewestLinkWires = 4;
  const Wire data = bus.is_rgb() ? bus.colors[0][0] : bus.lane_words[0][0][0];
  const int bus_depth = survey.depth(survey.outermost(data).signal);
  std::ptrdiff_t silent = 0;
  for (const int signal : survey.signals()) {
    if (survey.depth(signal) >= bus_depth || survey.width(signal) > kWidestLaneVector) continue;
    silent += std::ranges::count_if(survey.bits(signal),
                                    [&](Wire wire) { return survey.is_silent(wire); });
  }
  return silent >= kFewestLinkWires;
}

void add_link_uses(const SignalSurvey& survey, const SerialLink& link, bool is_second,
                   std::vector<SignalUse>& uses) {
  const std::string prefix = is_second ? "second " : "";
  uses.push_back({prefix + "clock", survey.name(link.clock),
                  survey.is_silent(link.clock) ? "it does not tick" : ""});
  for (const auto [lane, wire] : std::views::enumerate(link.lanes)) {
    uses.push_back({prefix + "lanes", wire ? survey.name(*wire) : fmt::format("lane {}", lane),
                    wire ? "" : "not probed"});
  }
  const auto last_probed = std::find_if(uses.rbegin(), uses.rend(),
                                        [](const SignalUse& use) { return use.note.empty(); });
  if (!link.note.empty() && last_probed != uses.rend()) last_probed->note = link.note;
}

void add_bus_uses(const SignalSurvey& survey, const ParallelBus& bus,
                  std::vector<SignalUse>& uses) {
  if (bus.clock)
    uses.push_back(
        {"clock", survey.name(*bus.clock), survey.is_silent(*bus.clock) ? "it does not tick" : ""});
  for (std::size_t link = 0; link < bus.lane_words.size(); ++link) {
    for (const Bits& bits : bus.lane_words[link])
      uses.push_back({link == 0 ? "lanes" : "second lanes", bus_name(survey.header(), bits)});
  }
  for (const Bits& bits : bus.colors) uses.push_back({"rgb", bus_name(survey.header(), bits)});
  if (bus.data_enable)
    uses.push_back({"de", survey.name(*bus.data_enable), bus.is_active_low ? "active low" : ""});
  if (bus.hsync) uses.push_back({"hsync", survey.name(*bus.hsync)});
  if (bus.vsync) {
    uses.push_back({"vsync", survey.name(*bus.vsync),
                    bus.data_enable ? "" : "there is no DE, so the picture shows the active area"});
  }
}

void add_passed_over(const SignalSurvey& survey, const Plan& plan, std::vector<SignalUse>& uses) {
  if (!plan.idle_port.empty())
    uses.push_back({"", plan.idle_port, "silent, so not taken for a second link"});

  const std::vector<Wire> used = wires_of(plan);
  std::vector<int> listed;
  std::size_t passed_over = 0;
  const std::vector<int> active = survey.active_nets();
  for (const int signal : active) {
    const auto is_its_port = [&](int outer) {
      return survey.width(signal) == survey.width(outer) &&
             name_words(survey.name({signal, 0})) == name_words(survey.name({outer, 0})) &&
             adds_nothing(survey, signal, survey.bits(outer));
    };
    if (adds_nothing(survey, signal, used) || std::ranges::any_of(listed, is_its_port) ||
        ++passed_over > kMaxPassedOver)
      continue;
    listed.push_back(signal);
    uses.push_back({"", bus_name(survey.header(), survey.bits(signal))});
  }
  if (passed_over > kMaxPassedOver)
    uses.push_back({"", fmt::format("{} more", passed_over - kMaxPassedOver)});
  // A scope's probe was put somewhere on purpose, and may be on a dead lane.
  for (const int signal : survey.signals()) {
    const Signal& probe = survey.header().signals[signal];
    if (probe.kind == Signal::Kind::analog && !std::ranges::contains(active, signal) &&
        !std::ranges::contains(used, Wire{signal, 0}))
      uses.push_back({"", probe.name, "it does not switch"});
  }
  if (survey.nets_left_out() > 0) {
    uses.push_back(
        {"", fmt::format("{} of the innermost signals", survey.nets_left_out()), "not looked at"});
  }
}

}  // namespace

LinkFinder::LinkFinder(const CaptureHeader& header, Request request, std::span<const int> taken)
    : request_(std::move(request)),
      survey_(header, requested_signals(request_), taken),
      next_look_size_(kFirstLookChanges) {}

bool LinkFinder::add(std::span<const Row> rows, std::span<const Sample> samples) {
  survey_.add(rows, samples);
  const bool is_full = survey_.is_full();
  if (survey_.size() < next_look_size_ && !is_full) return false;
  const Plan before = plan_;
  look();
  const bool agrees = !plan_.is_empty() && plan_.links == before.links && plan_.bus == before.bus &&
                      plan_.refusal == before.refusal;
  if (agrees && plan_.patience <= (is_full ? Patience::a_while : Patience::none)) return true;
  if (is_full) {
    remembered_ = latest_;
    survey_.make_room();
  }
  next_look_size_ = 2 * survey_.size();
  return false;
}

void LinkFinder::finish() { look(); }

void LinkFinder::look() {
  const auto keep_better = [](Plan& best, Plan latest) {
    if (best.is_empty() || (!latest.is_empty() && latest.evidence >= best.evidence))
      best = std::move(latest);
  };
  // What an earlier look saw counts only where the survey has forgotten it. Otherwise this look
  // has the same evidence and more, and may have disproved it.
  latest_ = remembered_;
  auto& [serial, bus] = latest_;
  // A clock was alone only until something else moved.
  if (serial.is_conjecture && serial.evidence == 0) serial = {};
  if (!request_.is_for_bus()) keep_better(serial, find_serial_links(survey_, request_));
  if (request_.lanes.empty()) keep_better(bus, find_parallel_bus(survey_, request_));
  plan_ = with_outer_names(lanes_outrank_bus() ? serial : bus);
  if (plan_.bus && !request_.is_for_bus() && may_feed_silent_pins(survey_, *plan_.bus))
    plan_.patience = Patience::to_the_end;
}

bool LinkFinder::lanes_outrank_bus() const {
  const Plan& serial = latest_.serial;
  if (serial.is_empty()) return false;
  if (!latest_.bus.bus) return true;
  // What passes for a link's clock may be the bus's DE or HS, or its own clock.
  const auto is_link_clock = [&](const std::optional<Wire>& wire) {
    return wire && !serial.links.empty() &&
           survey_.outermost(*wire) == survey_.outermost(serial.links[0].clock);
  };
  const ParallelBus& bus = *latest_.bus.bus;
  if (bus.is_rgb() && (is_link_clock(bus.data_enable) || is_link_clock(bus.hsync))) return false;
  if (!serial.is_conjecture) return true;
  const double bus_period_ps = latest_.bus.period_ps;
  const bool has_bus_rate = bus_period_ps == 0 || serial.period_ps < 2.2 * bus_period_ps;
  return serial.evidence > 0 && has_bus_rate && !is_link_clock(bus.clock);
}

Plan LinkFinder::with_outer_names(Plan plan) const {
  const auto lift = [&](Wire& wire) {
    const Wire outer = survey_.outermost(wire);
    if (survey_.depth(outer.signal) < survey_.depth(wire.signal)) wire = outer;
  };
  for (SerialLink& link : plan.links) {
    lift(link.clock);
    for (std::optional<Wire>& lane : link.lanes) {
      if (lane) lift(*lane);
    }
  }
  if (!plan.bus) return plan;
  ParallelBus& bus = *plan.bus;
  for (Bits& bits : bus.colors) std::ranges::for_each(bits, lift);
  for (std::optional<Wire>* wire : {&bus.clock, &bus.data_enable, &bus.hsync, &bus.vsync}) {
    if (*wire) lift(**wire);
  }
  return plan;
}

Error LinkFinder::failure() const {
  const CaptureHeader& header = survey_.header();
  if (!plan_.refusal.empty()) return {header.file, plan_.refusal};
  const std::string signals = "The signals are: " + some_signal_names(header);
  if (request_.is_for_bus()) {
    return {
        header.file,
        "a parallel bus needs colours, and a DE or both syncs. Name them with --rgb and --de. " +
            signals};
  }
  std::vector<Wire> clocks = LaneEvidence(survey_, request_).clocks();
  keep_best(clocks, [&](Wire clock) { return is_named_clock(survey_.name(clock)); });
  std::string cause = "no signal ticks like a link clock";
  if (!request_.clocks.empty())
    cause = survey_.name(request_.clocks[0]) + " does not tick at a steady rate";
  if (!clocks.empty())
    cause = survey_.name(clocks[0]) + " ticks, but no signals carry lanes or pixels on it";
  if (std::ranges::contains(header.signals, Signal::Kind::analog, &Signal::kind) &&
      survey_.active_nets().empty()) {
    cause = "no signal switches between two levels that are 80 mV or more apart";
  } else if (header.sampled && header.has_time_base) {
    cause += fmt::format(" (at this sample rate, a link clock above {:.3g} MHz cannot be read)",
                         1e-6 / (header.tick_s * kMinSamplesPerBit * kSlots));
  }
  return {header.file,
          fmt::format("no LVDS link was found: {}. Name the wires with --clock SIG and "
                      "--lanes S0,S1,S2[,S3], or with --rgb and --de. {}",
                      cause, signals)};
}

std::vector<SignalUse> LinkFinder::signal_uses() const {
  std::vector<SignalUse> uses;
  for (const SerialLink& link : plan_.links)
    add_link_uses(survey_, link, &link != plan_.links.data(), uses);
  if (plan_.bus) add_bus_uses(survey_, *plan_.bus, uses);

  add_passed_over(survey_, plan_, uses);
  return uses;
}

}  // namespace vpanel
