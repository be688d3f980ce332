#include "lvds/link/discovery/plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "base/error.h"
#include "base/text.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

Wire one_wire(const CaptureHeader& header, std::string_view flag, const std::string& name) {
  const std::vector<Wire> wires = find_wires(header, name);
  if (wires.size() == 1) return wires.front();
  throw Error(header.file, fmt::format("{} {} is a bus; name one bit, such as {}", flag,
                                       quote(name), short_wire_name(header, wires.back())));
}

void add_lanes(const CaptureHeader& header, const std::string& list, Request& request) {
  LaneList lanes;
  for (const std::string& name : split(list, ',')) {
    if (trim(name) == "-") {
      lanes.emplace_back();
    } else {
      lanes.append_range(find_wires(header, trim(name)));
    }
  }
  const bool is_whole = !std::ranges::contains(lanes, std::optional<Wire>());
  if (is_whole && (lanes.size() == 3 * kSlots || lanes.size() == kMaxLanes * kSlots)) {
    std::vector<Bits>& words = request.lane_words.emplace_back(lanes.size() / kSlots);
    for (std::size_t i = 0; i < lanes.size(); ++i) words[i / kSlots].push_back(*lanes[i]);
    return;
  }
  if (lanes.size() < 3 || lanes.size() > kMaxLanes) {
    throw Error(
        header.file,
        fmt::format("--lanes {} names {} wires; a link has 3 or 4 lanes. Write - for a lane "
                    "that was not probed",
                    quote(list), lanes.size()));
  }
  request.lanes.push_back(lanes);
}

std::vector<Bits> named_colors(const CaptureHeader& header, const std::string& list) {
  std::vector<Bits> colors;
  for (const std::string& name : split(list, ',')) {
    Bits& bits = colors.emplace_back(find_wires(header, trim(name)));
    if (bits.front().signal == bits.back().signal) std::ranges::sort(bits, {}, &Wire::bit);
  }
  if (colors.size() == 1) colors = split_colors(colors[0]);
  const auto is_too_wide = [](const Bits& bits) { return bits.size() > kMaxColorBits; };
  if (colors.size() != 3 || std::ranges::any_of(colors, is_too_wide)) {
    throw Error(header.file,
                "--rgb takes three buses of up to 16 bits, or one with red on top: of 8, 16 or 32 "
                "bits, or of three equal parts");
  }
  return colors;
}

// The shortest name by which a flag can select the bits.
std::string flag_word(const CaptureHeader& header, const Bits& bits) {
  const std::string name = bus_name(header, bits);
  const std::size_t cut =
      wire_name(header, bits[0]).size() - short_wire_name(header, bits[0]).size();
  return name.substr(cut);
}

std::string list_flag(const CaptureHeader& header, std::string_view flag,
                      const std::vector<Bits>& buses) {
  const auto word_of = [&](const Bits& bits) { return flag_word(header, bits); };
  const auto words = buses | std::views::transform(word_of) | std::ranges::to<std::vector>();
  return fmt::format("{} {}", flag, shell_word(join(words, ",")));
}

bool is_one_signal(const Bits& bits) { return bits.front().signal == bits.back().signal; }

}  // namespace

std::vector<Wire> probed_wires(const LaneList& lanes) {
  std::vector<Wire> wires;
  for (const std::optional<Wire>& lane : lanes) {
    if (lane) wires.push_back(*lane);
  }
  return wires;
}

std::vector<Wire> wires_of(const Plan& plan) {
  std::vector<Wire> wires = plan.bus ? plan.bus->wires() : std::vector<Wire>{};
  for (const SerialLink& link : plan.links) {
    wires.push_back(link.clock);
    wires.append_range(probed_wires(link.lanes));
  }
  return wires;
}

std::string bus_name(const CaptureHeader& header, const Bits& bits) {
  const Signal& signal = header.signals[bits.front().signal];
  if (bits.size() == 1) return wire_name(header, bits.front());
  if (!is_one_signal(bits))
    return wire_name(header, bits.front()) + " to " + wire_name(header, bits.back());
  if (std::ssize(bits) == signal.width) return signal.name;
  return fmt::format("{}[{}:{}]", signal.name, bit_label(signal, bits.back().bit),
                     bit_label(signal, bits.front().bit));
}

std::string flags_for(const CaptureHeader& header, const std::vector<SerialLink>& links) {
  std::vector<std::string> flags;
  for (const SerialLink& link : links) {
    std::vector<std::string> lanes;
    lanes.reserve(link.lanes.size());
    for (const std::optional<Wire>& lane : link.lanes)
      lanes.push_back(lane ? short_wire_name(header, *lane) : "-");
    // A value that starts with a dash would be taken for a flag.
    flags.push_back(fmt::format("--clock {} --lanes{}{}",
                                shell_word(short_wire_name(header, link.clock)),
                                link.lanes[0] ? " " : "=", shell_word(join(lanes, ","))));
  }
  return join(flags, " ");
}

std::string flags_for(const CaptureHeader& header, const ParallelBus& bus) {
  std::vector<std::string> flags;
  flags.reserve(bus.lane_words.size());
  for (const std::vector<Bits>& lanes : bus.lane_words)
    flags.push_back(list_flag(header, "--lanes", lanes));
  if (bus.data_enable) flags.push_back(list_flag(header, "--de", {{*bus.data_enable}}));
  // Single probes are found by their names again.
  if (bus.is_rgb() && std::ranges::all_of(bus.colors, is_one_signal))
    flags.push_back(list_flag(header, "--rgb", bus.colors));
  if (bus.clock) flags.push_back(list_flag(header, "--clock", {{*bus.clock}}));
  return join(flags, " ");
}

Request resolve(const CaptureHeader& header, const WireChoice& choice) {
  if (choice.lanes.size() > kMaxLinks || choice.clocks.size() > kMaxLinks) {
    throw Error("--clock and --lanes can each be given twice at most, once for each link");
  }
  Request request{.any_order = choice.any_order};
  for (const std::string& name : choice.clocks)
    request.clocks.push_back(one_wire(header, "--clock", name));
  for (const std::string& list : choice.lanes) add_lanes(header, list, request);
  if (!choice.rgb.empty()) request.colors = named_colors(header, choice.rgb);
  if (!choice.data_enable.empty())
    request.data_enable = one_wire(header, "--de", choice.data_enable);

  const auto are_alike = [](const auto& links) {
    return links.size() < 2 || links[0].size() == links[1].size();
  };
  if (!are_alike(request.lanes) || !are_alike(request.lane_words) ||
      (!request.lanes.empty() && !request.lane_words.empty()))
    throw Error(header.file, "both --lanes must name as many wires");
  if (!choice.lanes.empty() && (!request.colors.empty() || request.data_enable))
    throw Error("give either --lanes, or --rgb and --de");
  if (request.clocks.size() == kMaxLinks && choice.lanes.size() == 1)
    throw Error("--clock is given for two links, and --lanes for one");
  return request;
}

}  // namespace vpanel
