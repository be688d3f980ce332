#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "base/text.h"
#include "panels/fields.h"
#include "panels/panel_file.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  // A name may come from a file's name or a device tree, and TOML takes no control character.
  for (const char c : printable_name(text)) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

std::string source_cell(const Origin& origin) {
  return (origin.assumed ? "assumed = " : "section = ") + toml_string(origin.source);
}

/// A curve is longer than a line may be.
std::string wrapped_list(std::string list) {
  constexpr std::size_t kColumns = 80;
  for (std::size_t at = list.find(' ', kColumns); at != std::string::npos;
       at = list.find(' ', at + kColumns)) {
    list.insert(at, "\n ");
  }
  return list;
}

std::string toml_row(const Field& field, const Origin& table_origin) {
  std::vector<std::string> cells;
  const Origin& origin = field.origin();
  if (const auto* figure = std::get_if<Figure*>(&field.member)) {
    const auto [min, typ, max] = printed_values(**figure);
    if (!min.empty()) cells.push_back("min = " + min);
    if (!typ.empty()) cells.push_back("typ = " + typ);
    if (!max.empty()) cells.push_back("max = " + max);
    if (!(*figure)->symbol.empty()) cells.push_back("symbol = " + toml_string((*figure)->symbol));
  } else {
    const bool is_choice = std::holds_alternative<Choice>(field.member);
    cells.push_back("value = " +
                    (is_choice ? toml_string(field.fact()) : wrapped_list(field.fact())));
  }
  if (source_cell(origin) != source_cell(table_origin)) cells.push_back(source_cell(origin));
  if (!origin.note.empty()) cells.push_back("note = " + toml_string(origin.note));

  const bool is_bare = cells.size() == 1 && !cells[0].starts_with('m');
  return fmt::format(
      "{} = {}\n", field.key,
      is_bare ? cells[0].substr(cells[0].find('=') + 2) : "{ " + join(cells, ", ") + " }");
}

/// The origin that most rows share, which the table then states once.
Origin shared_origin(const std::vector<const Field*>& rows) {
  Origin shared;
  std::ptrdiff_t most = 1;
  for (const Field* row : rows) {
    const auto count = std::ranges::count_if(rows, [&](const Field* other) {
      return source_cell(other->origin()) == source_cell(row->origin());
    });
    // A row added under an assumed table would only warn, which its author may not notice.
    if (count > most && !row->origin().assumed) {
      most = count;
      shared = row->origin();
    }
  }
  return shared;
}

std::string toml_table(std::span<const Field> fields) {
  constexpr std::size_t kCommentWidth = 96;
  std::vector<const Field*> rows;
  std::vector<std::string> comments;
  for (const Field& field : fields) {
    if (field.has_value()) {
      rows.push_back(&field);
      continue;
    }
    if (comments.empty() || comments.back().size() + field.key.size() >= kCommentWidth) {
      comments.emplace_back(comments.empty() ? "# Not given:" : "#  ");
    }
    comments.back() += fmt::format(" {}", field.key);
  }
  const Origin origin = shared_origin(rows);
  std::string text = fmt::format("\n[{}]\n", fields.front().table);
  if (!origin.source.empty()) text += source_cell(origin) + "\n";
  for (const Field* row : rows) text += toml_row(*row, origin);
  for (const std::string& comment : comments) text += comment + "\n";
  return text;
}

}  // namespace

std::string to_toml(Panel panel) {
  std::string text = fmt::format("format = {}\nname = {}\n", kPanelFormat, toml_string(panel.name));
  if (!panel.maker.empty()) text += "maker = " + toml_string(panel.maker) + "\n";
  std::ranges::transform(panel.compatible, panel.compatible.begin(), toml_string);
  if (!panel.compatible.empty()) text += "compatible = [" + join(panel.compatible, ", ") + "]\n";
  const auto same_table = [](const Field& a, const Field& b) { return a.table == b.table; };
  for (const auto table : std::views::chunk_by(fields_of(panel), same_table))
    text += toml_table(table);
  return text;
}

}  // namespace vpanel
