#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "panels/catalog.h"
#include "panels/describe/pixel_mode.h"
#include "panels/describe/readers.h"
#include "panels/describe/tree_displays.h"
#include "panels/limits.h"
#include "panels/text_file.h"

// The properties with which mainline and vendors' kernels state timing, mapping, links and delays.

namespace vpanel {
namespace {

class BindingReader {
 public:
  BindingReader(const DeviceTree& tree, const TreeDisplay& display, Description& description)
      : tree_(tree), display_(display), panel_(*display.panel), description_(description) {}

  void read() {
    read_names();
    read_size();
    if (display_.timing) read_timing(*display_.timing);
    for (const TreeNode* node : display_.nodes()) {
      read_data_mapping(*node);
      read_imx_mapping(*node);
      read_rockchip_mapping(*node);
      read_bus_format(*node);
    }
    if (const TreeProperty* mirror = panel_.find("data-mirror")) {
      description_.mirrored_bits = mirror->place;
    }
    read_links();
    read_delays();
    if (const auto entry = panel_simple_entry(description_.compatible)) take_from_driver(*entry);
  }

 private:
  /// The model from `compatible = "maker,model"`, or else the label.
  void read_names() {
    if (const TreeProperty* compatible = panel_.find("compatible")) {
      for (const std::string& one : compatible->strings()) {
        description_.compatible.push_back(printable_name(one));
      }
    }
    const std::string first = description_.compatible.empty() ? "" : description_.compatible[0];
    if (first.contains(",")) {
      description_.name = first.substr(first.find(',') + 1);
    } else if (const TreeProperty* label = panel_.find("label")) {
      description_.name = printable_name(label->first_string());
    }
  }

  void read_size() {
    constexpr double kLargestMm = 5000;
    for (const auto& [name, size] :
         {std::pair{"width-mm", &description_.width_mm}, {"height-mm", &description_.height_mm}}) {
      const TreeProperty* property = panel_.find(name);
      if (!property || !property->unknown.empty()) continue;
      const std::vector<std::uint32_t> cells = property->cells();
      if (cells.size() == 1 && cells[0] <= kLargestMm) {
        *size = cells[0];
      } else {
        warn_of_flaw(description_.remarks, property->place,
                     fmt::format("{} is no size of a panel, so it is left out.", name),
                     "Give one number, in millimetres.");
      }
    }
  }

  /// One value or a triplet. Drivers take the typical value; the others go into `range`.
  double timing_value(const TreeNode& node, const std::string& name, Figure& range, double unit) {
    const TreeProperty* property = node.known(name);
    if (!property) throw Error(node.place, fmt::format("the timing node lacks {}", name));
    const std::vector<std::uint32_t> cells = property->cells();
    if (cells.size() == 1) return cells[0];
    if (cells.size() != 3) {
      throw Error(property->place, fmt::format("{} must be <value> or <min typ max>", name));
    }
    if (!std::ranges::is_sorted(cells)) {
      warn_of_flaw(description_.remarks, property->place,
                   fmt::format("The three values of {} do not rise.", name),
                   "Write them as <min typ max>. Drivers send the second.");
    } else if (cells[0] < cells[2]) {
      range = {.min = cells[0] / unit, .max = cells[2] / unit};
    }
    return cells[1];
  }

  Axis read_axis(const TreeNode& node, const std::string& letter, std::array<Figure*, 4> ranges) {
    const auto count = [&](const char* suffix, Figure* range) {
      return static_cast<int>(
          std::min(timing_value(node, letter + suffix, *range, 1), kMaxTotal + 1.0));
    };
    return {count("active", ranges[0]), count("front-porch", ranges[1]),
            count("sync-len", ranges[2]), count("back-porch", ranges[3]),
            node.number(letter + "sync-active") == 0 ? Sync::negative : Sync::positive};
  }

  void read_timing(const TreeNode& node) {
    TimingLimits& r = description_.ranges;
    Mode& mode = description_.pixels;
    mode.clock_hz = timing_value(node, "clock-frequency", r.clock_mhz, 1e6);
    mode.h =
        read_axis(node, "h", {&r.h_active, &r.h_front_porch, &r.h_sync_width, &r.h_back_porch});
    mode.v =
        read_axis(node, "v", {&r.v_active, &r.v_front_porch, &r.v_sync_width, &r.v_back_porch});
    description_.progressive = !node.find("interlaced") && !node.find("doublescan");
    if (node.number("de-active") == 0) description_.inverted_de = node.find("de-active")->place;
    try {
      validate(mode);
    } catch (const Error& error) {
      throw Error(node.place, error.what());
    }
    description_.remarks.observe({.rule = "description.integrity"_rule,
                                  .basis = "The timing is complete, and its ranges are in order."});
  }

  void refuse_mapping(const TreeProperty& property, std::string message, std::string fix) {
    refuse(description_, property.place, std::move(message), std::move(fix));
    description_.remarks.miss(
        {"link.mapping"_rule, "The tree gives a mapping that its driver does not know.", true});
  }

  void read_data_mapping(const TreeNode& node) {
    const TreeProperty* property = node.known("data-mapping");
    if (!property) return;
    const std::string name = property->first_string();
    if (name == "vesa-30" || name == "jeida-30") throw five_lanes_error(*property);
    for (const BusFormat& format : kBusFormats) {
      if (name != to_string(format.mapping)) continue;
      description_.mappings.push_back({format.mapping, Binding::panel_lvds, property->place});
      return;
    }
    refuse_mapping(*property, fmt::format("Linux does not know the data-mapping {}.", quote(name)),
                   R"(Use "vesa-24", "jeida-24" or "jeida-18", in lower case.)");
  }

  void read_imx_mapping(const TreeNode& node) {
    const TreeProperty* property = node.known("fsl,data-mapping");
    if (!property) return;
    const std::string name = to_lower(property->first_string());
    const std::uint32_t bits = node.number("fsl,data-width").value_or(0);
    if (!(name == "spwg" && bits == 18) && !((name == "spwg" || name == "jeida") && bits == 24)) {
      return refuse_mapping(
          *property,
          fmt::format("The i.MX driver refuses fsl,data-mapping {} with a width of {} bits.",
                      quote(name), bits),
          R"(Use "spwg" with fsl,data-width = <18> or <24>, or "jeida" with <24>.)");
    }
    description_.mappings.push_back(
        {mapping_of(name == "jeida", bits), Binding::imx_ldb, property->place});
  }

  /// Rockchip's kernels name the mapping, and U-Boot numbers it. The default is JEIDA.
  void read_rockchip_mapping(const TreeNode& node) {
    const TreeProperty* property = node.known("rockchip,data-mapping");
    const TreeProperty* width = node.find("rockchip,data-width");
    if (!property && !width) return;
    std::string name = property ? property->first_string() : "jeida";
    if (property && property->cells() == std::vector<std::uint32_t>{0}) name = "vesa";
    if (property && property->cells() == std::vector<std::uint32_t>{1}) name = "jeida";
    const std::uint32_t bits = node.number("rockchip,data-width").value_or(24);
    const TreeProperty& stated = property ? *property : *width;
    if ((!name.starts_with("vesa") && !name.starts_with("jeida")) || (bits != 18 && bits != 24)) {
      return refuse_mapping(
          stated,
          fmt::format("Rockchip's driver refuses rockchip,data-mapping {} with a width of {} bits.",
                      quote(name), bits),
          R"(Use "vesa" or "jeida", with rockchip,data-width = <18> or <24>.)");
    }
    description_.mappings.push_back(
        {mapping_of(name.starts_with("jeida"), bits), Binding::rockchip, stated.place});
  }

  /// Vendors' kernels give a media bus format, often by a macro from a header that is not at hand.
  void read_bus_format(const TreeNode& node) {
    const TreeProperty* property = node.find("bus-format");
    if (!property) return;
    for (const BusFormat& format : kBusFormats) {
      if (property->unknown == format.name || property->cells() == std::vector{format.code}) {
        description_.mappings.push_back({format.mapping, Binding::bus_format, property->place});
      }
    }
    constexpr std::array<std::uint32_t, 2> kFiveLaneCodes{0x1026, 0x1027};
    if (property->unknown.contains("_1X7X5_") ||
        std::ranges::find_first_of(kFiveLaneCodes, property->cells()) != kFiveLaneCodes.end()) {
      throw five_lanes_error(*property);
    }
  }

  static Mapping mapping_of(bool is_jeida, std::uint32_t bits) {
    return bits == 18 ? Mapping::jeida_18 : is_jeida ? Mapping::jeida_24 : Mapping::vesa_24;
  }

  static Error five_lanes_error(const TreeProperty& property) {
    return {property.place,
            "this is a 30-bit mapping on five lanes, and vpanel takes three or four"};
  }

  /// What the marks on the panel's ports say, if there are any.
  [[nodiscard]] std::optional<StatedLinks> marked_links() const {
    const std::vector<TreePort>& ports = display_.ports;
    const auto marks_of = [](const TreePort& port) {
      std::string marks;
      for (const char* mark : {"odd", "even", "left", "right"}) {
        if (port.node->find(fmt::format("dual-lvds-{}-pixels", mark))) marks += mark;
      }
      return marks;
    };
    std::string all;
    for (const TreePort& port : ports) all += marks_of(port);
    if (all.empty()) return std::nullopt;
    const bool in_order =
        ports.size() >= 2 && marks_of(ports[0]) == "odd" && marks_of(ports[1]) == "even";
    const PixelOrder order = all.contains("left") || all.contains("right") ? PixelOrder::halves
                             : in_order                                    ? PixelOrder::odd_even
                                                                           : PixelOrder::misordered;
    return StatedLinks{2, true, Binding::panel_lvds, ports[0].node->place, order};
  }

  /// What a vendor's or i.MX's own property says, if there is one.
  [[nodiscard]] std::optional<StatedLinks> flagged_links() const {
    TreeNodes nodes = display_.nodes();
    // A fragment may not show which transmitter is the panel's; then any LVDS one will do.
    for (const TreeNode* node : display_.is_wired ? TreeNodes{} : tree_.root().subtree()) {
      const bool is_lvds = node->name.contains("lvds") || node->name.contains("ldb");
      if (is_lvds && (display_.disabled_by || !node->disabled_by())) nodes.push_back(node);
    }
    for (const TreeNode* node : nodes) {
      for (const char* name : {"fsl,dual-channel", "split-mode", "dual-channel"}) {
        if (node->find(name))
          return StatedLinks{2, true, Binding::imx_ldb, node->find(name)->place};
      }
      const TreeProperty* output = node->find("rockchip,output");
      const std::string name = output ? output->first_string() : "";
      if (name == "lvds" || name == "duallvds") {
        return StatedLinks{name == "lvds" ? 1 : 2, true, Binding::rockchip, output->place};
      }
    }
    return std::nullopt;
  }

  void read_links() {
    std::optional<StatedLinks>& links = description_.links;
    links = marked_links();
    const std::optional<StatedLinks> flagged = flagged_links();
    if (!links || (flagged && flagged->count == 1)) links = flagged;
    if (links) return;

    const TreeNodes nodes = display_.nodes();
    const Transmitter* transmitter = display_.transmitter;
    if (const auto channel = std::ranges::find_if(nodes, is_imx_channel); channel != nodes.end()) {
      const TreeNode* bridge = (*channel)->parent;
      links = {1, bridge && bridge->parent, Binding::imx_ldb, (*channel)->place};
    } else if (std::ranges::count(display_.ports, true, &TreePort::is_wired) > 1) {
      const bool needs_marks = !transmitter || !transmitter->has(Transmitter::kUnmarkedPorts);
      links = {2, true, Binding::panel_lvds, display_.ports[0].node->place,
               needs_marks ? PixelOrder::misordered : PixelOrder::not_stated};
    } else if (!display_.ports.empty()) {
      // A chip that is set up by its pins, or that the SoC does not drive, may have a second link.
      const bool certain = transmitter && (transmitter->max_links == 1 ||
                                           !transmitter->has(Transmitter::kOwnMapping));
      links = {1, certain, Binding::panel_lvds, display_.ports[0].node->place};
    }
  }

  /// What other properties add to a wait of the panel's driver.
  [[nodiscard]] double added_wait_ms(Rule rule) const {
    const auto wait = [&](const char* device, const char* property) -> double {
      const TreeNode* node = device ? tree_.target_of(panel_.find(device)) : &panel_;
      return node ? node->number(property).value_or(0) : 0;
    };
    if (rule == "power.supply_to_data"_rule) {
      return wait(nullptr, "reset-delay-ms") + wait(nullptr, "init-delay-ms");
    }
    if (rule == "power.data_to_backlight"_rule) return wait("backlight", "post-pwm-on-delay-ms");
    return rule == "power.off_time"_rule ? wait("power-supply", "off-on-delay-us") / 1e3 : 0;
  }

  void read_delays() {
    for (const Quantity interval : all_quantities()) {
      const std::string_view property = info_of(interval).tree_property;
      if (const auto wait_ms = property.empty() ? std::nullopt : panel_.number(property)) {
        description_.delays.push_back(
            {interval, *wait_ms + added_wait_ms(rule_of(interval)), panel_.find(property)->place});
      }
    }
  }

  /// panel-simple has the mode, the mapping and the delays of each panel that it knows.
  void take_from_driver(const Panel& entry) {
    const std::string& place = panel_.find("compatible")->place;
    const Transmitter* transmitter = display_.transmitter;
    const bool follows = !transmitter || !transmitter->has(Transmitter::kOwnMapping);
    if (description_.mappings.empty() && follows) {
      description_.mappings.push_back({entry.interface.mapping.value, Binding::driver, place});
    }
    if (display_.timing) return;
    description_.from_driver = true;
    description_.pixels = typical_pixel_mode(entry);
    if (!description_.delays.empty()) return;
    const Limits waits(entry);
    for (const Quantity interval : all_quantities()) {
      if (info_of(interval).tree_property.empty() || waits[interval].empty()) continue;
      description_.delays.push_back(
          {interval, waits[interval].nominal() + added_wait_ms(rule_of(interval)), place});
    }
  }

  const DeviceTree& tree_;
  const TreeDisplay& display_;
  const TreeNode& panel_;
  Description& description_;
};

}  // namespace

void read_bindings(const DeviceTree& tree, const TreeDisplay& display, Description& description) {
  BindingReader(tree, display, description).read();
}

}  // namespace vpanel
