#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "panels/consistency.h"
#include "panels/fields.h"
#include "panels/panel_file.h"
#include "panels/spelling.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

/// A key and its value, with the key in lower case.
struct Entry {
  std::string key;
  std::string path;
  std::uint32_t line = 0;
  const toml::node* value = nullptr;
};

/// The parser's words are about grammar. This names the usual slips behind them.
std::string syntax_hint(std::string_view line) {
  line = line.substr(0, line.find('#'));
  for (std::size_t i = 1; i + 1 < line.size(); ++i) {
    if (line[i] == ',' && is_digit(line[i - 1]) && is_digit(line[i + 1])) {
      return "; write numbers with a decimal point and no commas, as in 67.5";
    }
  }
  if (line.contains("“")) return "; use straight quotes";
  const std::size_t equals = line.rfind('=');
  if (equals == std::string::npos) return "; a panel file is TOML, with lines of key = value";
  const std::string_view value = trim(line.substr(equals + 1));
  if (!value.empty() && is_letter(value.front())) return "; text needs quotes";
  if (!value.empty() && is_letter(value.back())) return "; the unit is in the key, not the value";
  return "";
}

/// A legacy code page does no harm in a comment, but which one a name is in cannot be told.
void require_known_encoding(const std::string& file, const std::string& bytes) {
  if (bytes.contains('\0')) throw Error(file, "this is no panel file: not text");
  std::size_t number = 1;
  for (const std::string& line : split(bytes, '\n')) {
    const std::string content = line.substr(0, line.find('#'));
    if (to_valid_utf8(content) != content) {
      throw Error::at_line(file, number, "the text is in an unknown code page; save it as UTF-8");
    }
    ++number;
  }
}

toml::table parse_toml(const std::string& file, const std::string& text) {
  const std::vector<std::string> lines = split(text, '\n');
  for (std::size_t i = 0; i < lines.size(); ++i) {
    // This also bounds how deep dotted keys nest, which the parser follows by recursion.
    if (lines[i].size() > kMaxPanelLineBytes) {
      throw Error::at_line(file, i + 1,
                           fmt::format("the line is longer than {} bytes", kMaxPanelLineBytes));
    }
  }
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string_view content = trim(lines[line - 1]);
    std::string_view cause = error.description();
    if (const std::size_t colon = cause.find(": "); colon != std::string::npos) {
      cause.remove_prefix(colon + 2);  // "Error while parsing ...: "
    }
    throw Error::at_line(
        file, line,
        fmt::format("{}: {}{}", quote(content), printable(cause), syntax_hint(content)));
  }
}

class PanelReader {
 public:
  explicit PanelReader(std::string file) : file_(std::move(file)) {
    panel_.name = printable_name(std::filesystem::path(file_).stem().string());
  }

  Panel read(const toml::table& root) && {
    const std::vector<Entry> entries = entries_of(root, "");
    // First, since a later format may have keys that would pass for mistakes.
    for (const Entry& entry : entries) {
      if (entry.key == "format" && number(entry, {0, 1e9}) != kPanelFormat) {
        fail(entry, fmt::format("this version of vpanel reads format {} only", kPanelFormat));
      }
    }
    for (const Entry& entry : entries) read_top(entry);
    if (panel_.geometry.width.value == 0 || panel_.geometry.height.value == 0) {
      throw Error(file_, "a panel file needs width and height, in pixels, under [geometry]");
    }
    Controller& controller = panel_.controller;
    if (controller.cell.value == CellKind::normally_black &&
        !lines_.contains("controller.no_video")) {
      controller.no_video = {
          NoVideo::black, {.assumed = true, .source = "an undriven normally-black cell is dark"}};
    }
    complete(panel_);
    if (const auto contradiction = find_contradiction(panel_)) {
      fail({.path = contradiction->path, .line = lines_[contradiction->path]},
           contradiction->cause);
    }
    return std::move(panel_);
  }

 private:
  [[noreturn]] void fail(const Entry& entry, const std::string& cause) const {
    const std::string text = printable(entry.path) + ": " + cause;
    throw entry.line == 0 ? Error(file_, text) : Error::at_line(file_, entry.line, text);
  }

  [[noreturn]] void fail_unknown(const Entry& entry, const std::vector<std::string>& known) const {
    const std::string closest = closest_word(entry.key, known);
    const auto home = std::ranges::find(fields_, entry.key, &Field::key);
    if (home != fields_.end()) {
      fail(entry, fmt::format("this key belongs under [{}]", home->table));
    }
    fail(entry, closest.empty() ? "unknown key; use one of " + join(known, ", ")
                                : "unknown key; did you mean " + closest + "?");
  }

  /// In the order of the file, so that the first mistake is the one reported.
  std::vector<Entry> entries_of(const toml::table& table, const std::string& prefix) {
    std::vector<Entry> entries;
    for (const auto& [key, value] : table) {
      const std::string lower = to_lower(key.str());
      entries.push_back({lower, prefix + lower, key.source().begin.line, &value});
    }
    std::ranges::stable_sort(entries, {}, &Entry::line);
    for (const Entry& entry : entries) {
      if (const auto [first, is_new] = lines_.emplace(entry.path, entry.line); !is_new) {
        fail(entry, fmt::format("given twice; see line {}", first->second));
      }
    }
    return entries;
  }

  /// The items of a list. A lone value is a list of one.
  static std::vector<Entry> items_of(const Entry& entry) {
    if (!entry.value->is_array()) return {entry};
    std::vector<Entry> items;
    for (const toml::node& item : *entry.value->as_array()) {
      items.push_back({entry.key, entry.path, item.source().begin.line, &item});
    }
    return items;
  }

  [[nodiscard]] std::string text(const Entry& entry) const {
    if (!entry.value->is_string()) fail(entry, "it must be text, in quotes");
    return printable_name(entry.value->as_string()->get());
  }

  [[nodiscard]] double number(const Entry& entry, const Domain& domain) const {
    if (!entry.value->is_number()) {
      fail(entry, entry.value->is_array() ? "write a range as { min = 1, typ = 2, max = 3 }"
                                          : "it must be a number, such as 67.5, with no quotes");
    }
    const double value = entry.value->is_integer()
                             ? static_cast<double>(entry.value->as_integer()->get())
                             : entry.value->as_floating_point()->get();
    if (!(value >= domain.lowest && value <= domain.highest)) {
      fail(entry, fmt::format("{} is outside {} to {}; check the unit", value, domain.lowest,
                              domain.highest));
    }
    if (domain.whole && value != std::floor(value)) fail(entry, "it must be a whole number");
    return value;
  }

  /// Takes the keys that say where values come from out of `entries`.
  Origin take_origin(std::vector<Entry>& entries, Origin origin) const {
    bool has_source = false;
    std::erase_if(entries, [&](const Entry& entry) {
      if (entry.key == "note") {
        origin.note = text(entry);
        return true;
      }
      if (entry.key != "section" && entry.key != "assumed") return false;
      if (std::exchange(has_source, true)) fail(entry, "give either section or assumed");
      origin.assumed = entry.key == "assumed";
      origin.source = text(entry);
      return true;
    });
    return origin;
  }

  void read_top(const Entry& entry) {
    std::vector<std::string> known{"format", "name", "maker", "compatible"};
    for (const Field& field : fields_) {
      if (known.back() != field.table) known.emplace_back(field.table);
    }
    if (!std::ranges::contains(known, entry.key)) fail_unknown(entry, known);
    if (entry.key == "name") {
      panel_.name = trim(text(entry));
      if (panel_.name.empty()) fail(entry, "it must not be empty");
    } else if (entry.key == "maker") {
      panel_.maker = text(entry);
    } else if (entry.key == "compatible") {
      for (const Entry& item : items_of(entry)) panel_.compatible.push_back(text(item));
    } else if (entry.key != "format") {
      read_table(entry);
    }
  }

  void read_table(const Entry& table) {
    if (!table.value->is_table()) fail(table, "it must be a table: write [" + table.key + "]");
    std::vector<Entry> rows = entries_of(*table.value->as_table(), table.path + ".");
    const Origin origin = take_origin(rows, {});
    for (const Entry& row : rows) {
      const auto field = std::ranges::find_if(
          fields_, [&](const Field& f) { return f.table == table.key && f.key == row.key; });
      if (field == fields_.end()) fail_unknown(row, keys_of(table.key));
      read_row(row, *field, origin);
    }
  }

  [[nodiscard]] std::vector<std::string> keys_of(std::string_view table) const {
    std::vector<std::string> keys{"section", "assumed", "note"};
    for (const Field& field : fields_) {
      if (field.table == table) keys.emplace_back(field.key);
    }
    return keys;
  }

  void read_row(const Entry& row, const Field& field, const Origin& table_origin) {
    Figure* const* figure = std::get_if<Figure*>(&field.member);
    std::vector<Entry> cells{{figure ? "typ" : "value", row.path, row.line, row.value}};
    if (row.value->is_table()) cells = entries_of(*row.value->as_table(), row.path + ".");
    const Origin origin = take_origin(cells, table_origin);
    if (figure) {
      **figure = read_figure(row, cells, field.domain);
    } else {
      for (const Entry& cell : cells) {
        if (cell.key != "value") fail_unknown(cell, {"value", "section", "assumed", "note"});
        read_fact(cell, field);
      }
      if (cells.empty()) fail(row, "it needs a value");
    }
    field.origin() = origin;
  }

  [[nodiscard]] Figure read_figure(const Entry& row, const std::vector<Entry>& cells,
                                   const Domain& domain) const {
    Figure figure;
    for (const Entry& cell : cells) {
      if (cell.key == "min") {
        figure.min = number(cell, domain);
        figure.min_has_point = cell.value->is_floating_point();
      } else if (cell.key == "typ") {
        figure.typ = number(cell, domain);
      } else if (cell.key == "max") {
        figure.max = number(cell, domain);
        figure.max_has_point = cell.value->is_floating_point();
      } else if (cell.key == "symbol") {
        figure.symbol = text(cell);
      } else {
        fail_unknown(cell, {"min", "typ", "max", "symbol", "section", "assumed", "note"});
      }
    }
    if (figure.empty()) fail(row, "it needs a min, a typ or a max");
    const auto keep_order = [&](const char* low_name, std::optional<double> low,
                                const char* high_name, std::optional<double> high) {
      if (low && high && *low > *high) {
        fail(row, fmt::format("{} ({}) is above {} ({})", low_name, *low, high_name, *high));
      }
    };
    keep_order("min", figure.min, "max", figure.max);
    keep_order("min", figure.min, "typ", figure.typ);
    keep_order("typ", figure.typ, "max", figure.max);
    return figure;
  }

  void read_fact(const Entry& cell, const Field& field) const {
    if (const auto* count = std::get_if<Fact<int>*>(&field.member)) {
      (*count)->value = static_cast<int>(number(cell, field.domain));
    } else if (const auto* size = std::get_if<Fact<double>*>(&field.member)) {
      (*size)->value = number(cell, field.domain);
    } else if (const auto* curve = std::get_if<Curve*>(&field.member)) {
      for (const Entry& item : items_of(cell))
        (*curve)->value.push_back(number(item, field.domain));
    } else if (const auto* list = std::get_if<MappingList*>(&field.member)) {
      for (const Entry& item : items_of(cell)) {
        (*list)->value.push_back(static_cast<Mapping>(index_in(item, kMappingNames)));
      }
    } else {
      const auto& choice = std::get<Choice>(field.member);
      choice.set(index_in(cell, choice.names));
    }
  }

  [[nodiscard]] int index_in(const Entry& cell, std::span<const std::string_view> known) const {
    const std::vector<std::string> names(known.begin(), known.end());
    std::string name = to_lower(trim(text(cell)));
    std::ranges::replace(name, '_', '-');
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
      fail(cell, quote(text(cell)) + " is unknown; use one of " + join(names, ", "));
    }
    return static_cast<int>(found - names.begin());
  }

  std::string file_;
  Panel panel_ = ideal_panel();
  std::vector<Field> fields_ = fields_of(panel_);
  std::map<std::string, std::uint32_t> lines_;  // By path.
};

}  // namespace

Panel read_panel(Input input) {
  const std::string file = input.name();
  const std::string bytes = std::move(input).as_text().read_all(kMaxPanelFileBytes);
  require_known_encoding(file, bytes);
  return PanelReader(file).read(parse_toml(file, tidy_text(bytes)));
}

}  // namespace vpanel
