#include "panels/panel_table.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "panels/fields.h"

namespace vpanel {
namespace {

std::string origin_words(const Origin& origin) {
  std::string words = origin.source;
  if (origin.assumed) words = words.empty() ? "assumed" : "assumed: " + words;
  if (!origin.note.empty()) words += (words.empty() ? "(" : " (") + origin.note + ")";
  return words;
}

std::array<std::string, 3> table_cells(const Field& field) {
  if (const auto* figure = std::get_if<Figure*>(&field.member)) return printed_values(**figure);
  if (const auto* curve = std::get_if<Curve*>(&field.member)) {
    return {"", fmt::format("{} values", (*curve)->value.size())};
  }
  return {"", field.fact()};
}

std::string table_line(std::string_view key, const std::array<std::string, 3>& values,
                       std::string_view symbol, std::string_view origin) {
  std::string line = fmt::format("{:<30} {:>7} {:>8} {:>7}  {:<10}  {}", key, values[0], values[1],
                                 values[2], symbol, origin);
  return line.erase(line.find_last_not_of(' ') + 1) + '\n';
}

bool is_default(const Origin& origin) {
  return origin.source == ideal_panel().interface.sync.origin.source;
}

}  // namespace

std::string panel_table(Panel panel) {
  std::string text = panel.name + (panel.maker.empty() ? "" : ", " + panel.maker) + "\n";
  if (!panel.compatible.empty()) text += "compatible: " + join(panel.compatible, " ") + "\n";
  std::string_view table;
  for (const Field& field : fields_of(panel)) {
    if (!field.has_value()) continue;
    if (field.table != table) {
      table = field.table;
      text +=
          '\n' + table_line(fmt::format("[{}]", table), {"min", "typ", "max"}, "symbol", "section");
    }
    Figure* const* figure = std::get_if<Figure*>(&field.member);
    text += table_line(fmt::format("  {}", field.key), table_cells(field),
                       figure ? (*figure)->symbol : "", origin_words(field.origin()));
  }
  const Mode mode = typical_mode(panel);
  return text + fmt::format("\nTypical mode: {:g} MHz, {} clocks by {} lines, {:.2f} Hz\n",
                            mode.clock_hz / 1e6, mode.h.total(), mode.v.total(),
                            mode.frame_rate_hz());
}

std::string panel_list(std::span<const Panel> panels) {
  constexpr std::string_view kColumns = "{:<{}}{:<13}{:<7}{:<10}{:<13}{:<9}{:<11}{}\n";
  std::size_t name_width = 0;
  for (const Panel& panel : panels) name_width = std::max(name_width, panel.name.size() + 2);
  std::string text = fmt::format(kColumns, "name", name_width, "pixels", "links", "mapping",
                                 "clock", "syncs", "backlight", "maker");
  for (const Panel& panel : panels) {
    const Mode mode = typical_mode(panel);
    text += fmt::format(kColumns, panel.name, name_width,
                        fmt::format("{} x {}", mode.width(), mode.height()), mode.links,
                        to_string(panel.interface.mapping.value),
                        fmt::format("{:g} MHz", mode.clock_hz / 1e6),
                        is_default(panel.interface.sync.origin)
                            ? "-"
                            : kSyncNames[static_cast<int>(panel.interface.sync.value)],
                        is_default(panel.backlight.kind.origin)             ? "-"
                        : panel.backlight.kind.value == BacklightKind::ccfl ? "CCFL"
                                                                            : "LED",
                        panel.maker);
  }
  return text;
}

}  // namespace vpanel
