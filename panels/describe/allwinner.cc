#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "base/error.h"
#include "base/text.h"
#include "panels/describe/dts_expression.h"
#include "panels/describe/readers.h"
#include "panels/describe/tree_displays.h"

// Allwinner's kernels have the same `lcd_` keys in a .fex file and, later, in a tree's lcd0 node.

namespace vpanel {
namespace {

/// The A10, A13 and A20 have other names for some keys, and count `lcd_vt` in half lines.
bool is_first_generation(const TreeNode& node) {
  for (const char* key : {"lcd_lvds_ch", "lcd_lvds_bitwidth", "lcd_hv_hspw", "lcd_hv_vspw"}) {
    if (node.find(key)) return !node.find("lcd_lvds_if") && !node.find("lcd_lvds_colordepth");
  }
  return !node.find("lcd_hspw") && node.number("lcd_vt") > 2 * node.number("lcd_y").value_or(0);
}

int lcd_count(const TreeNode& node, const std::string& key) {
  const std::optional<std::uint32_t> value = node.number(key);
  if (!value) throw Error(node.place, fmt::format("the LCD's settings lack {}", key));
  return static_cast<int>(std::min<std::uint32_t>(*value, 4 * kMaxTotal));
}

/// The back porch counts from the start of the sync, and the front porch is what the total leaves.
Axis lcd_axis(const TreeNode& node, const std::string& letter, int total,
              Description& description) {
  const int active = lcd_count(node, letter == "h" ? "lcd_x" : "lcd_y");
  const int to_active = lcd_count(node, "lcd_" + letter + "bp");
  int sync = 1;
  for (const std::string& key : {"lcd_" + letter + "spw", "lcd_hv_" + letter + "spw"}) {
    if (node.find(key)) sync = std::max(sync, lcd_count(node, key));
  }
  const int blank = total - active;
  if (blank <= 0) {
    throw Error(node.find("lcd_" + letter + "t")->place,
                fmt::format("lcd_{}t gives a total of {}, which leaves no blanking beside {}{}",
                            letter, total, active,
                            letter == "v" && is_first_generation(node)
                                ? "; with these keys it is twice the number of lines"
                                : ""));
  }
  if (to_active > blank || sync > std::max(to_active, 1)) {
    refuse(description, node.find("lcd_" + letter + "bp")->place,
           fmt::format("lcd_{}bp is {}, but it must hold the sync of {} and fit in the blanking "
                       "of {}.",
                       letter, to_active, sync, blank),
           "Make it the sum of the sync and the back porch.");
  }
  const int after_sync_start = std::clamp(to_active, 1, blank);
  sync = std::min(sync, after_sync_start);
  return {active, blank - after_sync_start, sync, after_sync_start - sync, Sync::positive};
}

/// A key that is left out is 0. Any other value than `most` or less is refused.
std::uint32_t lcd_choice(const TreeNode& node, const char* key, std::uint32_t most) {
  const std::uint32_t value = node.number(key).value_or(0);
  if (value <= most) return value;
  throw Error(node.find(key)->place, fmt::format("{} must be from 0 to {}", key, most));
}

}  // namespace

bool is_allwinner_lcd(const TreeNode& node) { return node.find("lcd_dclk_freq") != nullptr; }

void read_allwinner_lcd(const TreeNode& node, Description& description) {
  const bool is_old = is_first_generation(node);
  description.format = DescriptionFormat::allwinner;
  Mode& mode = description.pixels;
  mode.clock_hz = lcd_count(node, "lcd_dclk_freq") * 1e6;
  mode.h = lcd_axis(node, "h", lcd_count(node, "lcd_ht"), description);
  mode.v = lcd_axis(node, "v", lcd_count(node, "lcd_vt") / (is_old ? 2 : 1), description);
  try {
    validate(mode);
  } catch (const Error& error) {
    throw Error(node.place, error.what());
  }
  description.remarks.observe(
      {.rule = "description.driver"_rule, .basis = "The syncs and porches fit in the totals."});
  if (!description.is_lvds) return;

  const auto place_of = [&](const char* key) {
    return node.find(key) ? node.find(key)->place : node.place;
  };
  const Binding binding = is_old ? Binding::allwinner_a10 : Binding::allwinner;
  const char* links_key = is_old ? "lcd_lvds_ch" : "lcd_lvds_if";
  const char* depth_key = is_old ? "lcd_lvds_bitwidth" : "lcd_lvds_colordepth";
  // 2 sends the whole picture on each link, to two panels.
  description.links = {lcd_choice(node, links_key, is_old ? 1 : 2) == 1 ? 2 : 1, true, binding,
                       place_of(links_key)};
  if (lcd_choice(node, depth_key, 1) == 1) {
    description.mappings.push_back({Mapping::jeida_18, binding, place_of(depth_key)});
  } else {
    const bool is_jeida = lcd_choice(node, "lcd_lvds_mode", 1) == 1;
    description.mappings.push_back(
        {is_jeida ? Mapping::jeida_24 : Mapping::vesa_24, binding, place_of("lcd_lvds_mode")});
  }
}

bool is_fex(std::string_view text) {
  return std::ranges::any_of(split(text, '\n'), [](std::string_view line) {
    line = trim(line.substr(0, line.find(';')));
    return line.size() > 5 && line.starts_with("[lcd") && is_digit(line[4]) && line.ends_with(']');
  });
}

DeviceTree read_fex(std::string_view text, const std::string& file) {
  DeviceTree tree;
  TreeNode* section = &tree.root();
  std::size_t number = 0;
  for (std::string_view line : split(text, '\n')) {
    const std::string place = fmt::format("{}:{}", file, ++number);
    line = trim(line.substr(0, line.find_first_of(";#")));
    const std::size_t equals = line.find('=');
    if (line.starts_with('[') && line.ends_with(']')) {
      section = &tree.child(tree.root(), std::string(trim(line.substr(1, line.size() - 2))), place);
    } else if (equals != std::string_view::npos && line.starts_with("lcd_")) {
      const std::string key(trim(line.substr(0, equals)));
      std::string_view value = trim(line.substr(equals + 1));
      if (value.empty()) continue;
      while (value.size() > 1 && value[0] == '0' && is_digit(value[1])) value.remove_prefix(1);
      TreeProperty& property = section->properties[key] = {.place = place};
      const std::optional<std::uint64_t> cell = evaluate_expression(value);
      if (!cell || *cell > UINT32_MAX) property.unknown = value;
      for (const int shift : {24, 16, 8, 0}) {
        property.bytes += static_cast<char>(cell.value_or(0) >> shift);
      }
    }
  }
  return tree;
}

}  // namespace vpanel
