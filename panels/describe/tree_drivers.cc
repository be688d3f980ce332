#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/text.h"
#include "panels/catalog.h"
#include "panels/describe/pixel_mode.h"
#include "panels/describe/readers.h"
#include "panels/describe/tree_displays.h"

// What Linux 6.12's drivers refuse, and what a transmitter cannot do, whichever panel is fitted.

namespace vpanel {
namespace {

class DriverJudge {
 public:
  DriverJudge(const TreeDisplay& display, Description& description)
      : display_(display), panel_(*display.panel), description_(description) {}

  void judge() {
    const std::optional<Panel> entry = panel_simple_entry(description_.compatible);
    // Of several compatibles, whichever has a driver that is loaded first wins.
    const bool has_fallback = panel_.is_compatible("simple-panel") ||
                              panel_.is_compatible("panel-lvds") ||
                              panel_.is_compatible("panel-dpi");
    if (panel_.is_compatible("panel-lvds") && (!entry || display_.timing)) panel_lvds();
    if (entry && display_.timing && !has_fallback) panel_simple_override(*entry);
    if (description_.from_driver) {
      accepted_.push_back(fmt::format("panel-simple has a mode for {}.", entry->name));
    }
    if (!description_.has_mode() && !has_fallback) misspelt_compatible();
    rockchip_output();
    second_port();
    if (display_.transmitter) {
      if (display_.transmitter->has(Transmitter::kImxChannels)) imx_channel();
      links(*display_.transmitter);
      clock(*display_.transmitter);
      mapping(*display_.transmitter);
    }
    if (accepted_.empty()) return;
    description_.remarks.observe(
        {.rule = "description.driver"_rule, .basis = join(accepted_, " ")});
  }

 private:
  void panel_lvds() {
    accepted_.emplace_back("The node has all that panel-lvds needs.");
    const auto require = [&](bool present, const char* what, Severity severity) {
      if (present) return;
      refuse(description_, panel_.place,
             fmt::format("The panel-lvds driver refuses a node without {}.", what),
             fmt::format("Add {} to the node.", what), severity);
    };
    require(panel_.find("data-mapping") != nullptr, "data-mapping", Severity::error);
    require(display_.timing != nullptr && display_.timing->name == "panel-timing", "panel-timing",
            Severity::error);
    // A node that nothing can be wired to is an excerpt, which may have left the size out too.
    const bool is_whole = display_.is_wired || !display_.ports.empty();
    for (const char* size : {"width-mm", "height-mm"}) {
      require(panel_.find(size) != nullptr, size, is_whole ? Severity::error : Severity::warning);
    }
  }

  /// panel-simple takes a timing from the tree only where each part is inside the driver's range.
  void panel_simple_override(const Panel& entry) {
    const Mode stated = per_link(description_.pixels, entry.interface.links.value);
    const TimingLimits& range = entry.timing;
    const std::array<std::pair<const Figure*, int>, 8> parts{{
        {&range.h_active, stated.h.active},
        {&range.h_front_porch, stated.h.front_porch},
        {&range.h_sync_width, stated.h.sync_width},
        {&range.h_back_porch, stated.h.back_porch},
        {&range.v_active, stated.v.active},
        {&range.v_front_porch, stated.v.front_porch},
        {&range.v_sync_width, stated.v.sync_width},
        {&range.v_back_porch, stated.v.back_porch},
    }};
    const int rounding = stated.links - 1;
    const bool fits = std::ranges::all_of(parts, [&](const auto& part) {
      const auto& [limit, count] = part;
      return count >= limit->min.value_or(limit->nominal()) - rounding &&
             count <= limit->max.value_or(limit->nominal()) + rounding;
    });
    if (display_.timing->name != "panel-timing") {
      refuse(description_, display_.timing->place,
             fmt::format("Linux sends the mode that its driver has for {}, and ignores "
                         "display-timings.",
                         entry.name),
             "Remove the timing, unless the boot loader needs it.", Severity::warning);
    } else if (!fits) {
      refuse(description_, display_.timing->place,
             fmt::format("panel-simple rejects this timing and sends its own, since a size, a "
                         "porch or a sync is not one that it lists for {}.",
                         entry.name),
             fmt::format("Keep to the values of `vpanel panels show {}`, or use panel-lvds.",
                         entry.name));
    }
    accepted_.emplace_back("The porches and syncs are inside the ranges of panel-simple.");
  }

  /// vpanel does not know every driver, so only a near miss of a part number is suspect.
  void misspelt_compatible() {
    const std::string closest = description_.name.empty() ? "" : closest_panel(description_.name);
    if (closest.empty() || find_panel(description_.name)) return;
    refuse(
        description_, panel_.place,
        fmt::format("The node has no timing, and panel-simple has none for {}.", description_.name),
        fmt::format("Check whether {} is meant, or whether your kernel has a driver for it.",
                    closest),
        Severity::warning);
  }

  void rockchip_output() {
    for (const TreeNode* node : display_.nodes()) {
      const TreeProperty* output = node->find("rockchip,output");
      const std::string name = output ? output->first_string() : "";  // U-Boot has a number.
      if (name.empty() || name == "rgb" || name == "lvds" || name == "duallvds") continue;
      refuse(description_, output->place,
             fmt::format("Rockchip's driver refuses the output {}.", quote(name)),
             R"(Set rockchip,output to "lvds" or "duallvds".)");
    }
  }

  /// Marks on the panel's ports ask for two links, but a driver makes them only of two wires.
  void second_port() {
    std::optional<StatedLinks>& links = description_.links;
    if (!links || links->count != 2 || links->binding != Binding::panel_lvds) return;
    if (display_.transmitter && display_.transmitter->max_links == 1) return;
    const TreeNodes nodes = display_.nodes();
    if (std::ranges::any_of(nodes, [](auto* node) { return node->find("fsl,dual-channel"); }))
      return;
    const auto wired = std::ranges::count(display_.ports, true, &TreePort::is_wired);
    if (wired > 1) accepted_.emplace_back("Both ports of the panel are wired.");
    if (wired != 1) return;
    refuse(description_, links->place,
           "The panel's ports are marked as two links, and only one leads to an enabled "
           "transmitter.",
           "Give the other a remote-endpoint, and enable the transmitter that it leads to.");
    send_one_link();
  }

  void imx_channel() {
    if (is_imx_channel(&panel_) && !panel_.find("fsl,data-mapping")) {
      refuse(description_, panel_.place,
             "The i.MX driver refuses a channel that has neither a panel nor a mapping.",
             "Add fsl,data-mapping and fsl,data-width.");
    }
    std::optional<StatedLinks>& links = description_.links;
    if (!links || links->count != 2) return;
    const TreeNodes nodes = display_.nodes();
    const auto is_on = [&](const char* channel) {
      return std::ranges::contains(nodes, channel, &TreeNode::name);
    };
    if (!display_.transmitter_node->find("fsl,dual-channel") &&
        links->binding != Binding::imx_ldb) {
      links = {1, true, Binding::imx_ldb, links->place};  // The driver ignores the ports' marks.
    } else if (is_on("lvds-channel@1") && !is_on("lvds-channel@0")) {
      refuse(description_, panel_.place,
             "With two links, the i.MX driver ignores what lvds-channel@1 describes.",
             "Describe the panel under lvds-channel@0.", Severity::warning);
    }
  }

  void send_one_link() {
    description_.links = {1, true, Binding::hardware, description_.links->place};
  }

  void links(const Transmitter& chip) {
    std::optional<StatedLinks>& links = description_.links;
    if (!links) return;
    if (chip.max_links == 1) {
      accepted_.push_back(fmt::format("One link is all that is asked of {}.", chip.name));
      if (links->count == 2) {
        refuse(description_, links->place,
               fmt::format("The tree asks for two links, and {} has only one.", chip.name),
               "Use a transmitter with two links, or a panel with one.");
      }
      return send_one_link();
    }
    if (links->order != PixelOrder::odd_even) return;
    const TreeNode* odd = display_.ports[0].remote;
    const TreeNode* even = display_.ports[1].remote;
    if (chip.has(Transmitter::kOddFirst) && odd && even && odd->path() > even->path()) {
      refuse(description_, links->place,
             fmt::format("The odd pixels are wired to the second link, and {} cannot exchange its "
                         "links.",
                         chip.name),
             "Wire the first link to the panel's odd port.");
    }
    const TreeNode& node = *display_.transmitter_node;
    if (node.name.starts_with("oldi@") && !node.is_partial() && !node.find("ti,companion-oldi") &&
        !node.find("ti,secondary-oldi")) {
      refuse(description_, node.place,
             "Without ti,companion-oldi, this OLDI transmitter sends a single link.",
             "Point ti,companion-oldi at the second one, and give that ti,secondary-oldi.");
      send_one_link();
    }
  }

  void clock(const Transmitter& chip) {
    const int links = description_.links ? description_.links->count : 1;
    const double max_mhz = links == 2 ? chip.max_dual_mhz : chip.max_single_mhz;
    if (!description_.has_mode() || max_mhz == 0) return;
    const double mhz = description_.pixels.clock_hz / 1e6;
    const std::string range =
        fmt::format("{} sends {} {:g} MHz on {}", chip.name,
                    chip.min_mhz > 0 ? fmt::format("{:g} to", chip.min_mhz) : "up to", max_mhz,
                    links == 2 ? "two links" : "one link");
    accepted_.push_back(fmt::format("The pixel clock is {:g} MHz, and {}.", mhz, range));
    if (mhz < chip.min_mhz || mhz > max_mhz) {
      refuse(description_, description_.place, accepted_.back(),
             mhz > max_mhz && links < chip.max_links && mhz <= chip.max_dual_mhz
                 ? "Use both links if the panel has two, or lower the clock."
                 : "Choose a clock in that range, or another transmitter.",
             chip.has(Transmitter::kOnlyWarns) ? Severity::warning : Severity::error);
    }
    if (chip.max_dsi_lane_mbps > 0) dsi_lanes(chip, mhz);
  }

  void dsi_lanes(const Transmitter& chip, double mhz) {
    constexpr int kBitsPerPixel = 24;
    for (const TreeNode* node : display_.transmitter_node->subtree()) {
      const TreeProperty* lanes = node->find("data-lanes");
      if (!lanes || lanes->cells().empty() || node->parent->name != "port@0") continue;
      const double mbps = mhz * kBitsPerPixel / static_cast<double>(lanes->cells().size());
      if (mbps <= chip.max_dsi_lane_mbps) continue;
      refuse(description_, lanes->place,
             fmt::format("The mode needs {:.0f} Mbit/s on each DSI lane, and {} takes {:g}.", mbps,
                         chip.name, chip.max_dsi_lane_mbps),
             "Use more data-lanes, or lower the pixel clock.");
    }
  }

  void mapping(const Transmitter& chip) {
    std::vector<StatedMapping>& mappings = description_.mappings;
    if (mappings.empty() && chip.has(Transmitter::kNeedsDataMapping) && description_.from_driver) {
      return refuse(description_, panel_.place,
                    "Mainline's Rockchip driver takes the mapping only from data-mapping, and "
                    "without it sends 18 bits.",
                    "Add data-mapping to the panel's node.", Severity::warning);
    }
    if (mappings.empty()) return;
    const StatedMapping asked = mappings.back();
    Mapping sent = asked.mapping;
    if (chip.has(Transmitter::kNoJeida24) && sent == Mapping::jeida_24) sent = Mapping::vesa_24;
    if (chip.has(Transmitter::kOnlyJeida24) && sent == Mapping::vesa_24) sent = Mapping::jeida_24;
    if (sent == asked.mapping) return;
    refuse(
        description_, asked.place,
        fmt::format("The tree asks for {}, and the driver of {} sends {} instead.",
                    to_string(asked.mapping), chip.name, to_string(sent)),
        fmt::format("Strap the panel to {} if it can be, or change the driver.", to_string(sent)));
    mappings.push_back({sent, Binding::hardware, display_.transmitter_node->place});
  }

  const TreeDisplay& display_;
  const TreeNode& panel_;
  Description& description_;
  std::vector<std::string> accepted_;  // What holds if nothing is refused, a sentence each.
};

}  // namespace

void refuse(Description& description, const std::string& place, std::string message,
            std::string fix, Severity severity) {
  add_at(description.remarks, place,
         {.rule = "description.driver"_rule,
          .severity = severity,
          .message = std::move(message),
          .fix = std::move(fix)});
}

void judge_drivers(const TreeDisplay& display, Description& description) {
  DriverJudge(display, description).judge();
}

}  // namespace vpanel
