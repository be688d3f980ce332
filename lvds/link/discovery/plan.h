#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lvds/link/parallel_bus.h"
#include "lvds/signal/capture.h"
#include "lvds/stream/word.h"

// What discovery is told, and what it finds.

namespace vpanel {

/// What the user said about the wires. Whatever is left out is looked for.
struct WireChoice {
  std::vector<std::string> clocks;  ///< One for all links, or one for each.
  /// For each link, its lanes separated by commas. "-" stands for one that was not probed.
  std::vector<std::string> lanes;
  std::string rgb;  ///< Of a parallel bus: three colours separated by commas, or one packed bus.
  std::string data_enable;
  /// The wiring is to be diagnosed, so lanes without labels keep the order of the file.
  bool any_order = false;
};

/// Lane 0 first. One that is unset was not probed.
using LaneList = std::vector<std::optional<Wire>>;

/// A WireChoice with its names looked up, and what the panel takes.
struct Request {
  std::vector<Wire> clocks;
  std::vector<LaneList> lanes;
  std::vector<std::vector<Bits>> lane_words;  ///< For each link and lane, a bus of seven bits.
  std::vector<Bits> colors;
  std::optional<Wire> data_enable;
  bool any_order = false;
  int panel_links = 1;
  int panel_lanes = kMaxLanes;

  [[nodiscard]] bool is_for_bus() const {
    return !lane_words.empty() || !colors.empty() || data_enable;
  }
};

struct SerialLink {
  Wire clock;
  LaneList lanes;    ///< Three or four.
  std::string note;  ///< How the lanes got their places, where the names did not say.

  bool operator==(const SerialLink&) const = default;
};

/// How long a result should wait for better evidence.
enum class Patience : std::uint8_t {
  none,
  a_while,     ///< For some dozen lines: a lane or a colour may be silent at the top of a picture.
  to_the_end,  ///< It looks dead, and may yet start.
};

/// What one look at a survey gave: wires, or a reason to refuse them, or nothing.
struct Plan {
  std::vector<SerialLink> links;
  std::optional<ParallelBus> bus;
  std::string refusal;
  std::string idle_port;  ///< Silent wires that are named as a second link.

  double period_ps = 0;  ///< Of the clock, in the capture's time; 0 if there is none that ticks.
  Patience patience = Patience::none;
  int evidence = 0;  ///< Of two plans of one kind, the greater is the better founded.
  /// Set for lanes that nothing but a clock of the right duty speaks for.
  bool is_conjecture = false;

  [[nodiscard]] bool is_empty() const { return links.empty() && !bus && refusal.empty(); }
};

std::vector<Wire> probed_wires(const LaneList& lanes);

/// Every wire of a plan.
std::vector<Wire> wires_of(const Plan& plan);

/// The flags that select these wires.
std::string flags_for(const CaptureHeader& header, const std::vector<SerialLink>& links);
std::string flags_for(const CaptureHeader& header, const ParallelBus& bus);

/// "tb.red" for a whole signal, "tb.rgb[11:8]" for a part, and a list for single probes.
std::string bus_name(const CaptureHeader& header, const Bits& bits);

/// Throws Error for a name that is not there, or that does not fit its flag.
Request resolve(const CaptureHeader& header, const WireChoice& choice);

}  // namespace vpanel
