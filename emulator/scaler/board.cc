#include "emulator/scaler/board.h"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>
#include <initializer_list>
#include <utility>

#include "base/embedded_file.h"
#include "base/error.h"
#include "base/text.h"
#include "panels/text_file.h"

namespace vpanel {

std::span<const EmbeddedFile> builtin_board_files();

namespace rtd2660 {
namespace {

// One table of the file. Every key must be known, since a misspelt one would do nothing, silently.
class Section {
 public:
  using Names = std::initializer_list<std::string>;

  Section(const std::string& file, const toml::node& node, Names known)
      : file_(file), table_(table_in(file, node)) {
    for (const auto& [key, value] : table_) {
      if (!std::ranges::contains(known, key.str()))
        fail(value, quote(key.str()) + " is not a key here. The keys are: " + join(known, ", "));
    }
  }

  [[nodiscard]] bool has(const char* key) const { return table_.contains(key); }

  [[nodiscard]] Section section(const char* key, Names known) const {
    return {file_, at(key), known};
  }

  /// The tables inside one whose keys are the user's names, in the order of the file.
  [[nodiscard]] std::vector<std::pair<std::string, Section>> named(const char* key,
                                                                   Names known) const {
    std::vector<std::pair<std::string, const toml::node*>> found;
    if (has(key)) {
      for (const auto& [name, value] : table_in(file_, at(key))) found.emplace_back(name, &value);
    }
    std::ranges::stable_sort(found, {},
                             [](const auto& each) { return each.second->source().begin.line; });
    std::vector<std::pair<std::string, Section>> sections;
    sections.reserve(found.size());
    for (const auto& [name, node] : found)
      sections.emplace_back(name, Section(file_, *node, known));
    return sections;
  }

  [[nodiscard]] double number(const char* key, double least, double most) const {
    const std::optional<double> value =
        at(key).is_number() ? at(key).value<double>() : std::nullopt;
    if (!value || !(*value >= least && *value <= most))
      fail(at(key), fmt::format("{} must be a number from {} to {}", key, least, most));
    return *value;
  }

  [[nodiscard]] int integer(const char* key, int least, int most) const {
    if (!at(key).is_integer()) fail(at(key), fmt::format("{} must be a whole number", key));
    return static_cast<int>(number(key, least, most));
  }

  [[nodiscard]] std::string text(const char* key) const {
    if (!at(key).is_string()) fail(at(key), fmt::format("{} must be text in quotes", key));
    return at(key).as_string()->get();
  }

  [[nodiscard]] int choice(const char* key, Names choices) const {
    const auto* found = std::ranges::find(choices, to_lower(text(key)));
    if (found == choices.end())
      fail(at(key), fmt::format("{} must be one of: {}", key, join(choices, ", ")));
    return static_cast<int>(found - choices.begin());
  }

  [[nodiscard]] Pin pin(const char* key) const {
    const std::optional<Pin> found = parse_pin(text(key));
    if (!found) fail(at(key), quote(text(key)) + " is not a pin of the chip, such as \"P3.4\"");
    return *found;
  }

  [[noreturn]] void fail(const std::string& cause) const { fail(table_, cause); }

 private:
  static const toml::table& table_in(const std::string& file, const toml::node& node) {
    if (!node.is_table())
      throw Error::at_line(file, node.source().begin.line, "this must be a table");
    return *node.as_table();
  }

  [[nodiscard]] const toml::node& at(const char* key) const {
    if (!has(key)) fail(fmt::format("the key {} is missing", key));
    return *table_.get(key);
  }

  [[noreturn]] void fail(const toml::node& node, const std::string& cause) const {
    throw Error::at_line(file_, node.source().begin.line, cause);
  }

  const std::string& file_;
  const toml::table& table_;
};

Board::Switch switch_in(const Section& section) {
  return {section.pin("pin"), section.choice("active", {"high", "low"}) == 1};
}

void read_panel_side(const Section& root, Board& board) {
  if (root.has("supply")) {
    const Section supply = root.section("supply", {"pin", "active", "rise_ms", "fall_ms", "volts"});
    board.supply = switch_in(supply);
    board.supply_rise_ps = from_seconds(supply.number("rise_ms", 0.001, 1e4) / 1e3);
    board.supply_fall_ps = from_seconds(supply.number("fall_ms", 0.001, 1e4) / 1e3);
    if (supply.has("volts")) board.supply_v = supply.number("volts", 0, 100);
  }
  if (root.has("backlight"))
    board.backlight = switch_in(root.section("backlight", {"pin", "active"}));
  if (root.has("pwm")) board.pwm = switch_in(root.section("pwm", {"pin", "active"}));
  if (root.has("lvds")) {
    board.table_1_is_jeida =
        root.section("lvds", {"table_1"}).choice("table_1", {"vesa", "jeida"}) == 1;
  }
}

void read_other_parts(const Section& root, Board& board) {
  if (root.has("eeprom")) {
    const Section eeprom = root.section("eeprom", {"part", "scl", "sda"});
    board.eeprom = {eeprom.pin("scl"), eeprom.pin("sda"),
                    256 << eeprom.choice("part", {"24c02", "24c04", "24c08", "24c16"})};
  }
  for (const auto& [name, key] : root.named("keys", {"pin", "adc", "level"})) {
    if (key.has("pin") == key.has("adc")) key.fail("a key needs either pin, or adc and level");
    board.keys.push_back(key.has("pin") ? Board::Key{name, key.pin("pin")}
                                        : Board::Key{name, std::nullopt, key.integer("adc", 0, 4),
                                                     key.integer("level", 0, 255)});
  }
  for (const auto& [name, connector] : root.named("connectors", {"kind", "detect"})) {
    board.connectors.push_back(
        {name, static_cast<InputKind>(connector.choice("kind", {"vga", "dvi", "hdmi"})),
         connector.has("detect") ? std::optional(connector.pin("detect")) : std::nullopt});
  }
}

}  // namespace

Board read_board(const std::string& file, const std::string& text) {
  toml::table table;
  try {
    table = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw Error::at_line(file, error.source().begin.line, std::string(error.description()));
  }
  const Section root(file, table,
                     {"format", "name", "clock", "supply", "backlight", "pwm", "lvds", "eeprom",
                      "keys", "connectors"});
  if (root.integer("format", 1, INT32_MAX) > 1) root.fail("this format needs a newer vpanel");
  const Section clock =
      root.section("clock", {"crystal_mhz", "core_mhz", "doubt_percent", "watchdog_s"});
  Board board{.name = root.text("name"),
              .crystal_hz = clock.number("crystal_mhz", 1, 100) * 1e6,
              .core_hz = clock.number("core_mhz", 1, 100) * 1e6,
              .time_doubt = clock.number("doubt_percent", 0, 50) / 100,
              .watchdog_ps = from_seconds(clock.number("watchdog_s", 0.001, 1000))};
  read_panel_side(root, board);
  read_other_parts(root, board);
  return board;
}

Board open_board(const std::string& name_or_path) {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : builtin_board_files()) {
    names.emplace_back(file.name.substr(0, file.name.rfind('.')));
    if (names.back() == to_lower(name_or_path))
      return read_board(std::string(file.name), std::string(file.bytes));
  }
  std::error_code ignored;
  if (!std::filesystem::exists(name_or_path, ignored)) {
    throw Error(quote(name_or_path) +
                " is neither a file nor a built-in board. Those are: " + join(names, ", "));
  }
  // This also bounds how deep dotted keys nest, which the parser follows by recursion.
  constexpr std::size_t kMaxBytes = 16 << 10;
  return read_board(name_or_path, read_text(Input::open(name_or_path), kMaxBytes));
}

}  // namespace rtd2660
}  // namespace vpanel
