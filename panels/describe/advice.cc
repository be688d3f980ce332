#include "panels/describe/advice.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <variant>

namespace vpanel {
namespace {

/// Where each format keeps what a timing rule is about.
struct ModeSetting {
  /// A rule, or the start of the subject of `timing.sync`.
  std::variant<Rule, std::string_view> about;
  std::string_view device_tree;
  std::string_view modeline;
  std::string_view allwinner;
  std::string_view u_boot;
};

constexpr std::array kSettings{
    ModeSetting{"timing.clock"_rule, "clock-frequency, in Hz", "the first number",
                "lcd_dclk_freq, in MHz", "pclk_khz"},
    ModeSetting{"timing.frame_rate"_rule,
                "clock-frequency over the sums of the h and the v properties",
                "the first number over htotal and vtotal", "lcd_dclk_freq over the two totals",
                "pclk_khz over the two totals"},
    ModeSetting{"timing.h_active"_rule, "hactive", "hdisplay, the second number", "lcd_x", "x"},
    ModeSetting{"timing.h_total"_rule, "hactive + hfront-porch + hsync-len + hback-porch",
                "htotal, the fifth number", "lcd_ht", "x + ri + hs + le"},
    ModeSetting{"timing.h_blank"_rule, "hfront-porch + hsync-len + hback-porch",
                "htotal - hdisplay", "lcd_ht - lcd_x", "ri + hs + le"},
    ModeSetting{"timing.v_active"_rule, "vactive", "vdisplay, the sixth number", "lcd_y", "y"},
    ModeSetting{"timing.v_total"_rule, "vactive + vfront-porch + vsync-len + vback-porch",
                "vtotal, the last number", "lcd_vt, or half of it on the A10, A13 and A20",
                "y + lo + vs + up"},
    ModeSetting{"timing.v_blank"_rule, "vfront-porch + vsync-len + vback-porch",
                "vtotal - vdisplay", "what lcd_vt leaves beside lcd_y", "lo + vs + up"},
    ModeSetting{"h_front_porch", "hfront-porch", "hsyncstart - hdisplay",
                "lcd_ht - lcd_x - lcd_hbp", "ri"},
    ModeSetting{"h_sync_width", "hsync-len", "hsyncend - hsyncstart", "lcd_hspw", "hs"},
    ModeSetting{"h_back_porch", "hback-porch", "htotal - hsyncend", "lcd_hbp - lcd_hspw", "le"},
    ModeSetting{"v_front_porch", "vfront-porch", "vsyncstart - vdisplay",
                "what lcd_vt leaves beside lcd_y and lcd_vbp", "lo"},
    ModeSetting{"v_sync_width", "vsync-len", "vsyncend - vsyncstart", "lcd_vspw", "vs"},
    ModeSetting{"v_back_porch", "vback-porch", "vtotal - vsyncend", "lcd_vbp - lcd_vspw", "up"},
    ModeSetting{"HS", "hsync-len", "hsyncend - hsyncstart", "lcd_hspw", "hs"},
    ModeSetting{"VS", "vsync-len", "vsyncend - vsyncstart", "lcd_vspw", "vs"},
};

}  // namespace

std::string timing_advice(const Finding& finding, DescriptionFormat format) {
  const auto* setting = std::ranges::find_if(kSettings, [&](const ModeSetting& candidate) {
    const auto* subject = std::get_if<std::string_view>(&candidate.about);
    return subject != nullptr ? finding.subject.starts_with(*subject)
                              : finding.rule == std::get<Rule>(candidate.about);
  });
  if (setting == kSettings.end()) return "";
  const auto here = [](std::string_view name) { return fmt::format("Here that is {}.", name); };
  switch (format) {
    case DescriptionFormat::device_tree:
      return here(setting->device_tree);
    case DescriptionFormat::modeline:
      return here(setting->modeline);
    case DescriptionFormat::allwinner:
      return here(setting->allwinner);
    case DescriptionFormat::u_boot:
      return here(setting->u_boot);
    case DescriptionFormat::edid:
    case DescriptionFormat::drm:
    case DescriptionFormat::fbset:
      break;
  }
  return "";
}

std::string mapping_advice(Mapping wanted, Binding binding) {
  const bool is_jeida = wanted == Mapping::jeida_24;
  const int bits = 6 * lane_count(wanted);
  switch (binding) {
    case Binding::imx_ldb:
      return fmt::format("Set fsl,data-mapping = \"{}\" and fsl,data-width = <{}>.",
                         is_jeida ? "jeida" : "spwg", bits);
    case Binding::rockchip:
      return fmt::format("Set rockchip,data-mapping = \"{}\" and rockchip,data-width = <{}>.",
                         wanted == Mapping::vesa_24 ? "vesa" : "jeida", bits);
    case Binding::bus_format:
      return fmt::format("Set bus-format = <{}>.", kBusFormats[static_cast<int>(wanted)].name);
    case Binding::allwinner:
    case Binding::allwinner_a10:
      return fmt::format("Set lcd_lvds_mode to {:d} and lcd_lvds_{} to {:d}.", is_jeida,
                         binding == Binding::allwinner ? "colordepth" : "bitwidth", bits == 18);
    case Binding::color_depth:
      return is_jeida ? "State 24 bits a pixel, and have the driver send JEIDA."
                      : fmt::format("State {} bits a pixel.", bits);
    case Binding::hardware:
      return fmt::format("Use a transmitter or a driver that sends {}.", to_string(wanted));
    case Binding::driver:
      return fmt::format("Name the right panel in compatible, or add data-mapping = \"{}\".",
                         to_string(wanted));
    case Binding::panel_lvds:
      break;
  }
  return fmt::format("Set data-mapping = \"{}\".", to_string(wanted));
}

std::string links_advice(int wanted, Binding binding) {
  const bool is_dual = wanted == 2;
  switch (binding) {
    case Binding::imx_ldb:
      return is_dual ? "Add fsl,dual-channel to the ldb node."
                     : "Remove the dual-channel or split-mode property.";
    case Binding::rockchip:
      return fmt::format("Set rockchip,output = \"{}\".", is_dual ? "duallvds" : "lvds");
    case Binding::allwinner:
    case Binding::allwinner_a10:
      return fmt::format("Set lcd_lvds_{} to {:d}.", binding == Binding::allwinner ? "if" : "ch",
                         is_dual);
    case Binding::hardware:
      return "Wire both of the panel's ports to a transmitter that has two links.";
    case Binding::panel_lvds:
    case Binding::bus_format:
    case Binding::color_depth:
    case Binding::driver:
      break;
  }
  return is_dual ? "Give the panel a port@0 with dual-lvds-odd-pixels and a port@1 with "
                   "dual-lvds-even-pixels."
                 : "Give the panel one port, without dual-lvds-odd-pixels or "
                   "dual-lvds-even-pixels.";
}

}  // namespace vpanel
