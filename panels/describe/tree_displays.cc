#include "panels/describe/tree_displays.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/error.h"
#include "base/text.h"
#include "panels/catalog.h"
#include "panels/describe/readers.h"

namespace vpanel {
namespace {

/// One node's pointer to another: an endpoint's, or a host's to its panel.
struct Wire {
  const TreeNode* from = nullptr;
  const TreeNode* to = nullptr;
};

std::vector<Wire> wires_in(const DeviceTree& tree, const TreeNodes& all) {
  std::vector<Wire> wires;
  for (const TreeNode* node : all) {
    for (const char* name : {"remote-endpoint", "nvidia,panel", "rockchip,panel", "fsl,panel"}) {
      if (const TreeNode* target = tree.target_of(node->find(name))) {
        wires.push_back({node, target});
      }
    }
  }
  return wires;
}

bool lies_in(const TreeNode* node, const TreeNode* ancestor) {
  while (node && node != ancestor) node = node->parent;
  return node != nullptr;
}

/// The far end of each wire that leaves `node` or a node below it.
TreeNodes remotes_of(const TreeNode* node, const std::vector<Wire>& wires) {
  TreeNodes remotes;
  for (const auto& [from, to] : wires) {
    const bool starts_here = lies_in(from, node);
    if (starts_here != lies_in(to, node)) remotes.push_back(starts_here ? to : from);
  }
  return remotes;
}

std::vector<TreePort> ports_of(const TreeNode& panel, const std::vector<Wire>& wires) {
  std::vector<TreePort> ports;
  for (const TreeNode* node : panel.subtree()) {
    if (node->name != "port" && !node->name.starts_with("port@")) continue;
    const TreeNodes remotes = remotes_of(node, wires);
    const bool points_away = std::ranges::any_of(
        node->children, [](const TreeNode* endpoint) { return endpoint->find("remote-endpoint"); });
    ports.push_back(
        {node, points_away || !remotes.empty(), remotes.empty() ? nullptr : remotes[0]});
  }
  std::ranges::stable_sort(ports, {}, [](const TreePort& port) { return port.node->name; });
  return ports;
}

bool names_library_panel(const TreeNode& node) {
  const TreeProperty* compatible = node.find("compatible");
  return compatible && std::ranges::any_of(compatible->strings(), is_library_compatible);
}

bool says_lvds(const TreeNode* node) {
  const TreeProperty* compatible = node->find("compatible");
  const std::string words = to_lower(node->name + (compatible ? compatible->bytes : ""));
  const Transmitter* transmitter = transmitter_of(*node);
  const TreeProperty* format = node->find("bus-format");
  const auto is_stated = [&](const BusFormat& known) {
    return format->unknown == known.name || format->cells() == std::vector{known.code};
  };
  return words.contains("lvds") || words.contains("ldb") || words.contains("oldi") ||
         words.contains("sn65dsi85") || node->find("data-mapping") ||
         node->find("fsl,data-mapping") || node->find("rockchip,data-mapping") ||
         (transmitter && !transmitter->has(Transmitter::kAlsoParallel)) ||
         (format && std::ranges::any_of(kBusFormats, is_stated));
}

/// Evidence that outweighs an "lvds" in a name.
bool ends_lvds(const TreeNode* node) {
  const TreeProperty* output = node->find("rockchip,output");
  return node->is_compatible("lvds-decoder") || (output && output->first_string() == "rgb");
}

bool says_other_bus(const TreeNode* node) {
  return std::ranges::any_of(std::array{"dpi", "dsi", "edp", "parallel"}, [&](const char* bus) {
    return node->is_compatible(bus) || node->name.starts_with(bus);
  });
}

DisplayBus bus_of(const TreeDisplay& display) {
  constexpr std::uint32_t kAllwinnerLvds = 3;
  if (is_allwinner_lcd(*display.panel)) {
    return display.panel->number("lcd_if") == kAllwinnerLvds ? DisplayBus::lvds : DisplayBus::other;
  }
  const TreeNodes nodes = display.nodes();
  if (std::ranges::any_of(nodes, ends_lvds)) return DisplayBus::other;
  if (std::ranges::any_of(nodes, says_lvds) || names_library_panel(*display.panel)) {
    return DisplayBus::lvds;
  }
  return std::ranges::any_of(nodes, says_other_bus) ? DisplayBus::other : DisplayBus::not_stated;
}

TreeDisplay display_at(const TreeNode* panel, const TreeNode* timing,
                       const std::vector<Wire>& wires) {
  TreeDisplay display{.panel = panel, .timing = timing, .disabled_by = panel->disabled_by()};
  if (is_allwinner_lcd(*panel) && panel->number("lcd_used") == 0) display.disabled_by = panel;
  // A channel's own ports are its inputs, or lead to a panel that is a display of its own.
  TreeNodes remotes;
  if (!is_imx_channel(panel)) {
    display.ports = ports_of(*panel, wires);
    remotes = remotes_of(panel, wires);
  }
  display.is_wired = is_imx_channel(panel) || !remotes.empty();
  // A panel may list several transmitters of which the board enables one.
  const auto is_disabled = [](const TreeNode* node) { return node->disabled_by() != nullptr; };
  if (!std::ranges::all_of(remotes, is_disabled)) {
    std::erase_if(remotes, is_disabled);
    for (TreePort& port : display.ports) {
      if (port.remote && is_disabled(port.remote)) port.is_wired = false;
    }
  } else if (!remotes.empty() && !display.disabled_by) {
    display.disabled_by = remotes[0]->disabled_by();
  }
  remotes.push_back(panel->parent);
  for (const TreeNode* node : remotes) {
    for (; node && node->parent && !std::ranges::contains(display.hosts, node);
         node = node->parent) {
      display.hosts.push_back(node);
      if (display.transmitter) continue;
      display.transmitter = transmitter_of(*node);
      if (display.transmitter) display.transmitter_node = node;
    }
  }
  display.bus = bus_of(display);
  return display;
}

bool is_timing_list(const TreeNode* node) {
  return node && (node->name.starts_with("display-timings") || node->find("native-mode")) &&
         !node->find("hactive");
}

/// The node itself, or of a list of timings the native one or else the first. Null for other nodes.
const TreeNode* timing_at(const DeviceTree& tree, const TreeNode* node) {
  if (is_timing_list(node->parent)) return nullptr;
  if (node->name == "panel-timing" || node->find("hactive")) return node;
  if (!is_timing_list(node) || node->children.empty()) return nullptr;
  const TreeProperty* native = node->find("native-mode");
  if (const TreeNode* target = tree.target_of(native)) return target;
  if (native && node->children.size() > 1) {
    throw Error(native->place, "native-mode names a node that is not in this file");
  }
  return node->children.front();
}

/// Whether a node is a panel, going by anything but a timing.
bool is_panel(const TreeNode& node) {
  if (is_allwinner_lcd(node)) return true;
  if (!node.find("compatible")) return false;
  const bool has_port = std::ranges::any_of(
      node.children, [](const TreeNode* child) { return child->name.starts_with("port"); });
  return node.is_compatible("panel-lvds") || names_library_panel(node) ||
         (node.name.contains("panel") && (has_port || node.find("backlight")));
}

}  // namespace

TreeNodes TreeDisplay::nodes() const {
  TreeNodes all{panel};
  all.append_range(hosts);
  return all;
}

bool is_imx_channel(const TreeNode* node) {
  return node->name.starts_with("lvds-channel") ||
         (node->find("fsl,data-mapping") && !node->find("compatible"));
}

std::vector<TreeDisplay> displays_in(const DeviceTree& tree) {
  const TreeNodes all = tree.root().subtree();
  const std::vector<Wire> wires = wires_in(tree, all);
  std::vector<TreeDisplay> displays;
  for (const TreeNode* node : all) {
    if (displays.size() > kMaxDescriptions) break;
    const TreeNode* timing = timing_at(tree, node);
    const TreeNode* panel =
        timing && node->parent && !node->find("compatible") ? node->parent : node;
    const auto known = std::ranges::find(displays, panel, &TreeDisplay::panel);
    if (timing && known != displays.end()) {
      if (!known->timing || node->name == "panel-timing") known->timing = timing;
    } else if (timing || is_panel(*node)) {
      displays.push_back(display_at(panel, timing, wires));
    }
  }
  for (TreeDisplay& channel : displays) {
    channel.is_overridden =
        is_imx_channel(channel.panel) && std::ranges::any_of(displays, [&](const TreeDisplay& one) {
          return !one.disabled_by && std::ranges::contains(one.hosts, channel.panel);
        });
  }
  return displays;
}

}  // namespace vpanel
