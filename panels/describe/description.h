#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/input.h"
#include "lvds/findings/finding.h"
#include "lvds/findings/rule.h"
#include "panels/panel.h"

// What a board's configuration tells its host to send, or what a running board says that it sends.

namespace vpanel {

inline constexpr std::size_t kMaxDescriptionBytes = 16 << 20;  ///< With all that it includes.
inline constexpr std::size_t kMaxDescriptions = 256;           ///< Modes in one file.

enum class DescriptionFormat { device_tree, edid, modeline, allwinner, drm, fbset, u_boot };

/// Such as "device tree" or "EDID".
std::string_view to_string(DescriptionFormat format);

/// Whose settings are in use, which decides the wording of a fix.
enum class Binding {
  panel_lvds,
  imx_ldb,
  bus_format,
  rockchip,
  allwinner,
  allwinner_a10,  ///< The first generation's keys, of the A10, A13 and A20.
  color_depth,    ///< The format states only how many bits a colour has.
  driver,         ///< The tree says nothing, and the panel's driver has a default.
  hardware,       ///< No setting can change it.
};

struct BusFormat {
  Mapping mapping;
  std::string_view name;
  std::uint32_t code;
};

/// Linux's media bus formats for LVDS, in the order of `Mapping`.
inline constexpr std::array<BusFormat, 3> kBusFormats{{
    {Mapping::vesa_24, "MEDIA_BUS_FMT_RGB888_1X7X4_SPWG", 0x1011},
    {Mapping::jeida_24, "MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA", 0x1012},
    {Mapping::jeida_18, "MEDIA_BUS_FMT_RGB666_1X7X3_SPWG", 0x1010},
}};

struct StatedMapping {
  Mapping mapping = Mapping::vesa_24;
  Binding binding = Binding::panel_lvds;
  std::string place;
};

/// How the pixels of a line are shared between two links.
enum class PixelOrder { not_stated, odd_even, misordered, halves };

struct StatedLinks {
  int count = 1;
  /// A lone `port` is one link to most drivers, but some are told of a second in ways of their own.
  bool certain = true;
  Binding binding = Binding::panel_lvds;
  std::string place;
  PixelOrder order = PixelOrder::not_stated;
};

/// How long a panel driver waits at a step of the power sequence.
struct StatedDelay {
  Quantity interval{};
  double wait_ms = 0;
  std::string place;
};

/// One mode, with all that the file says about the panel that it is meant for. A place is ready for
/// a message: "board.dts:12", or "board.dtb: /panel". Names are printable.
struct Description {
  DescriptionFormat format = DescriptionFormat::modeline;
  std::string place;
  std::string display;  ///< The node's path or the connector's name, if the file has one.
  std::string name;     ///< The panel's; may be empty.
  std::vector<std::string> compatible;

  /// In pixels, whatever the number of links; see `per_link`. It is all zero where a tree leaves
  /// the timing to a driver that vpanel does not know.
  Mode pixels;
  bool preferred = false;  ///< A host takes this mode, whichever others there are.
  bool in_use = false;     ///< A running board sends this mode on its LVDS connector.
  bool progressive = true;
  bool from_driver = false;  ///< The mode and the delays are those of Linux's panel-simple.
  bool is_lvds = false;      ///< The file says so; otherwise that is the user's word.

  /// The panel's node and the transmitter's may have one each, in that order.
  std::vector<StatedMapping> mappings;
  std::optional<StatedLinks> links;
  std::vector<StatedDelay> delays;
  /// Each is the place that says so, if any does.
  std::optional<std::string> mirrored_bits, inverted_de;

  /// What holds whichever panel is meant: the outcomes of `description.*`, and the displays that
  /// were passed over.
  Findings remarks;

  // The rest matters only to someone who starts a panel file from it.
  TimingLimits ranges;  ///< In pixels.
  double width_mm = 0;
  double height_mm = 0;
  std::optional<double> gamma;
  std::optional<Optics> colors;

  [[nodiscard]] bool has_mode() const { return pixels.clock_hz > 0; }
};

/// How device tree source is preprocessed.
struct PreprocessorOptions {
  std::vector<std::string> include_folders;  ///< As for `-I`.
  std::vector<std::string> macros;           ///< As for `-D`: NAME or NAME=VALUE.
  /// Start no program and open no other file. A directive is then a syntax error.
  bool self_contained = false;
};

/// Whether `input` starts like any of the formats. Consumes nothing.
bool is_description(Input& input);

/// At least one description, the foremost first. Throws Error.
std::vector<Description> read_descriptions(Input input, const PreprocessorOptions& options = {});

}  // namespace vpanel
