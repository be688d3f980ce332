#include "lvds/capture/csv/csv_layout.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "lvds/capture/csv/csv_instruments.h"
#include "lvds/capture/csv/csv_records.h"
#include "lvds/signal/block_builder.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

constexpr std::size_t kMaxHeadRows = 500;

/// The head may end inside a row, and a wrong separator may leave a quote open: both end the list.
std::vector<CsvRow> split_head(std::string_view head, char separator) {
  Input text = Input::from_bytes("", "\n" + std::string(head));
  CsvRecords records("", text, separator);
  std::vector<CsvRow> rows;
  try {
    while (rows.size() < kMaxHeadRows && records.next()) {
      CsvRow row{{records.cells().begin(), records.cells().end()},
                 records.line() - 1,
                 records.is_comment()};
      while (row.cells.back().empty()) row.cells.pop_back();
      rows.push_back(std::move(row));
    }
  } catch (const Error&) {
    return rows;
  }
  return rows;
}

bool is_value(std::string_view text) { return parse_cell(text).type != CsvCell::Type::text; }

/// The right separator leaves the most text in cells that are values.
std::size_t separator_score(std::span<const CsvRow> rows) {
  std::size_t score = 0;
  for (const CsvRow& row : rows) {
    if (row.cells.size() < 2 || row.is_comment) continue;
    for (const std::string& cell : row.cells) score += is_value(cell) ? cell.size() : 0;
  }
  return score;
}

/// A column's heading, taken apart.
struct Heading {
  std::string name;
  const Unit* unit = nullptr;
  bool is_unit_certain = false;  // "sync_v" need not be in volts; "vcc (V)" is.
  std::string stem;              // The words of the name without the unit, in lower case.
};

Heading parse_heading(std::string_view label) {
  Heading heading{.name = to_valid_utf8(label)};
  const std::size_t open = heading.name.find_last_of("([/");
  if (open != std::string::npos && open > 0) {
    const std::size_t skip = heading.name[open] == '/' ? 1 : 0;
    heading.unit = find_unit(trim(std::string_view(heading.name).substr(open + skip)));
    heading.is_unit_certain = heading.unit != nullptr;
    if (heading.unit) heading.name = std::string(trim(heading.name.substr(0, open)));
  }
  std::string plain = heading.name;
  for (const std::string_view micro : {"µ", "μ"}) {
    if (const auto at = plain.find(micro); at != std::string::npos) plain.replace(at, 2, "u");
  }
  // "vcc_mV" ends in one word, though a capital starts a new one in "timeMs".
  const std::size_t tail = plain.find_last_of(" _-.") + 1;
  const auto takes_as_unit = [&](const std::string& word) {
    if (heading.unit) return false;
    heading.unit = find_unit(word);
    return static_cast<bool>(heading.unit);
  };
  if (takes_as_unit(plain.substr(tail))) plain.resize(tail);
  std::ranges::replace(plain, '.', '_');
  std::vector<std::string> words = name_words(plain);
  if (words.size() > 1 && takes_as_unit(words.back())) words.pop_back();
  if (heading.unit && words.size() > 1 && words.back() == "in") words.pop_back();
  heading.stem = join(words, " ");
  return heading;
}

bool is_time_unit(const Unit* unit) { return unit != nullptr && unit->base == "s"; }

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_named_time(const Heading& heading) {
  return is_one_of(heading.stem, {"time", "t", "timestamp", "time stamp", "elapsed", "elapsed time",
                                  "zeit", "temps", "tiempo", "tempo", "date time", "datetime"}) &&
         (!heading.unit || is_time_unit(heading.unit));
}

/// A row such as "second,Volt,Volt" or "ms,V,-,-".
bool is_unit_row(const CsvRow& row) {
  const auto is_blank = [](const std::string& cell) {
    return is_one_of(to_lower(cell), {"", "-", "[-]", "(-)", "[]", "()", "value", "logic", "bool",
                                      "boolean", "bit", "level", "0/1", "digital"});
  };
  return std::ranges::any_of(row.cells, [](const auto& cell) { return find_unit(cell); }) &&
         std::ranges::all_of(row.cells,
                             [&](const auto& cell) { return find_unit(cell) || is_blank(cell); });
}

std::vector<Heading> read_headings(const CsvRow& names, const CsvRow* units) {
  std::vector<Heading> headings;
  for (std::size_t i = 0; i < names.cells.size(); ++i) {
    Heading& heading = headings.emplace_back(parse_heading(names.cells[i]));
    if (const Unit* unit = units ? find_unit(units->cell(i)) : nullptr) {
      heading.unit = unit;
      heading.is_unit_certain = true;
    }
  }
  return headings;
}

std::optional<std::size_t> find_time_heading(std::span<const Heading> headings) {
  std::optional<std::size_t> best;
  int best_rank = 0;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const Heading& heading = headings[i];
    const bool has_unit = is_time_unit(heading.unit);
    const bool is_credible = i == 0 || heading.is_unit_certain || heading.stem.contains("time");
    const int rank = is_named_time(heading) ? (has_unit ? 3 : 2) : has_unit && is_credible ? 1 : 0;
    if (rank <= best_rank) continue;
    best = i;
    best_rank = rank;
  }
  const bool is_rigol = headings[0].name == "X" && headings[1].name.starts_with("CH");
  return !best && is_rigol ? 0 : best;
}

// Some exports head every channel "Voltage".
void tell_twins_apart(std::vector<CsvColumn>& columns) {
  std::map<std::string, int> uses;
  for (const CsvColumn& column : columns) uses[column.signal.name] += column.signal.indexed ? 0 : 1;
  for (CsvColumn& column : columns) {
    if (uses[column.signal.name] > 1)
      column.signal.name += "_column" + std::to_string(column.cell + 1);
  }
}

// A scope may head every channel with its quantity, and give the names in a row further up.
void take_names_from_above(std::span<const CsvRow> above, std::span<Heading> headings) {
  const auto is_twin = [&](const Heading& one) { return one.name == headings.back().name; };
  const auto is_names = [&](const CsvRow& row) {
    return row.cells.size() == headings.size() &&
           std::ranges::all_of(row.cells, [&](const std::string& cell) {
             return !is_value(cell) && std::ranges::count(row.cells, cell) == 1;
           });
  };
  const auto row = std::ranges::find_if(above, is_names);
  const std::span<Heading> channels = headings.subspan(1);
  const bool says_nothing = std::ranges::all_of(channels, is_twin) &&
                            is_one_of(channels[0].stem, {"voltage", "ampl", "amplitude", "value"});
  if (row == above.end() || !says_nothing || !is_named_time(headings[0])) return;
  for (std::size_t i = 1; i < headings.size(); ++i) headings[i].name = to_valid_utf8(row->cells[i]);
}

CsvColumn column_under(const Heading& heading, std::size_t cell) {
  CsvColumn column{.cell = cell, .signal = signal_from_label(heading.name)};
  if (column.signal.width > 1) column.signal = {.name = heading.name};  // Of no known radix.
  if (heading.name.empty()) column.signal.name = "column" + std::to_string(cell + 1);
  column.is_typed = heading.is_unit_certain;
  if (column.is_typed) column.signal.kind = Signal::Kind::analog;

  const bool is_current = heading.stem.starts_with('i') || heading.stem.ends_with(" i") ||
                          heading.stem.contains("current");
  const bool is_only_a_letter =
      is_time_unit(heading.unit) || (heading.unit && heading.unit->symbol == "A" && !is_current);
  if (heading.is_unit_certain || !is_only_a_letter) column.unit = heading.unit;
  return column;
}

CsvLayout layout_under(std::span<const Heading> headings, std::optional<std::size_t> time_cell) {
  CsvLayout layout{.width = headings.size(), .time_cell = time_cell.value_or(0)};
  if (time_cell) layout.time_unit = headings[*time_cell].unit;
  std::size_t own_time_cell = layout.time_cell;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const Heading& heading = headings[i];
    if (i == time_cell || (heading.stem == "trigger" && is_time_unit(heading.unit))) continue;
    if (heading.name.empty() && i + 1 < headings.size() && is_named_time(headings[i + 1])) continue;
    if (time_cell && heading.name == headings[*time_cell].name &&
        heading.unit == layout.time_unit && !heading.name.empty()) {
      own_time_cell = i;
      layout.width = 0;
      continue;
    }
    layout.columns.push_back(column_under(heading, i));
    layout.columns.back().time_cell = own_time_cell;
  }
  tell_twins_apart(layout.columns);
  return layout;
}

std::size_t next_uncommented(std::span<const CsvRow> rows, std::size_t index) {
  do {
    ++index;
  } while (index < rows.size() && rows[index].is_comment);
  return index;
}

/// A row that names a time column and has a time below it. Where none has, the last such row that
/// the data could belong to, so that the reader can say what is wrong with them.
std::optional<CsvLayout> timed_layout(std::span<const CsvRow> rows) {
  std::optional<CsvLayout> found;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].cells.size() < 2) continue;
    std::size_t data = next_uncommented(rows, i);
    const bool has_units = data < rows.size() && is_unit_row(rows[data]);
    std::vector<Heading> headings = read_headings(rows[i], has_units ? &rows[data] : nullptr);
    take_names_from_above(rows.first(i), headings);
    const auto time_cell = find_time_heading(headings);
    if (!time_cell) continue;
    // Rigol heads the time with an X, which would be an unknown level, or with nothing at all.
    const std::string& label = rows[i].cells[*time_cell];
    if (is_value(label) && label != "X" && !(label.empty() && has_units)) continue;
    const std::size_t last = has_units ? std::exchange(data, next_uncommented(rows, data)) : i;
    found = layout_under(headings, time_cell);
    found->header_line = rows[last].line;
    found->time_label = label;
    read_instrument_preamble(rows.first(i), *found);

    // A comment or a title may look like a header too, if the real one is still to come.
    const bool has_data = data < rows.size() && is_value(rows[data].cell(*time_cell));
    const bool is_superseded = last + 1 < data && rows[i].is_comment;
    if (has_data && !is_superseded) break;
  }
  return found;
}

/// How the first cells of the rows go on. The last row is left out if it may be cut short.
struct FirstColumn {
  explicit FirstColumn(std::span<const CsvRow> rows) {
    if (rows.size() > 2) rows = rows.first(rows.size() - 1);
    const auto value_in = [&](std::size_t row) { return parse_cell(rows[row].cell(0)).value(); };
    for (std::size_t row = 1; row < rows.size(); ++row) {
      const double step = value_in(row) - value_in(row - 1);
      rises = (rises || row == 1) && step > 0;
      is_even = is_even && std::abs(step - (value_in(1) - value_in(0))) < 0.02 * step;
    }
    for (std::size_t row = 0; row < rows.size(); ++row)
      has_fraction = has_fraction || value_in(row) != std::floor(value_in(row));
  }

  bool rises = false;
  bool is_even = true;
  bool has_fraction = false;
};

/// Numbers under no heading at all, or samples under headings none of which is a time. Their rows
/// count as samples, unless the first column is evidently the time.
std::optional<CsvLayout> untimed_layout(const std::string& file, std::span<const CsvRow> rows) {
  constexpr std::ptrdiff_t kFewestSamples = 9;
  const auto find_data = [&](std::size_t fewest_cells) {
    return std::ranges::find_if(rows, [&](const CsvRow& row) {
      return !row.is_comment && row.cells.size() >= fewest_cells &&
             std::ranges::all_of(row.cells, is_value);
    });
  };
  auto data = find_data(2);
  if (data == rows.end()) {
    data = find_data(1);
    const auto is_sample = [](const CsvRow& row) { return is_value(row.cell(0)); };
    if (rows.end() - data < kFewestSamples || !std::all_of(data, rows.end() - 1, is_sample))
      return std::nullopt;
  }
  const bool has_names = data != rows.begin() && data[-1].cells.size() == data->cells.size();
  const std::vector<Heading> headings =
      has_names ? read_headings(data[-1], nullptr) : std::vector<Heading>(data->cells.size());
  const FirstColumn first({data, rows.end()});
  const bool has_times = !has_names && headings.size() > 1 && first.rises && first.has_fraction;
  const bool has_index = is_one_of(headings[0].stem, {"sample", "samples", "index", "sequence"});

  CsvLayout layout =
      layout_under(headings, has_times || has_index ? std::optional(0) : std::nullopt);
  layout.header_line = data->line - 1;
  if (has_times) return layout;
  layout.timing = has_index ? CsvLayout::Timing::index_cell : CsvLayout::Timing::row_count;
  read_instrument_preamble({rows.begin(), data}, layout);
  // Rows at uneven times are no samples, whatever their first column is called.
  const bool are_samples = rows.end() - data >= kFewestSamples && (first.is_even || !first.rises);
  if (has_index || layout.interval_s > 0 || are_samples) return layout;
  if (!has_names) {
    throw Error::at_line(file, data->line,
                         "the columns have no names. Put a row such as "
                         "'time_s,vcc,data,backlight' above the numbers");
  }
  throw Error::at_line(file, data[-1].line,
                       "none of the columns " + quote(join(data[-1].cells, ", ")) +
                           " is known to hold the time. Name it time_s, time_ms, time_us or "
                           "time_ns");
}

}  // namespace

std::optional<CsvLayout> find_csv_layout(const std::string& file, std::string_view head) {
  std::vector<CsvRow> rows;
  char separator = ',';
  std::size_t best_score = 0;
  for (const char candidate : {',', ';', '\t', '|', ' '}) {
    std::vector<CsvRow> split = split_head(head, candidate);
    // Prose falls apart at spaces too, so they must be clearly better.
    const std::size_t score = separator_score(split) / (candidate == ' ' ? 2 : 1);
    if (!rows.empty() && score <= best_score) continue;
    rows = std::move(split);
    separator = candidate;
    best_score = score;
  }
  if (rows.empty()) return std::nullopt;

  std::optional<CsvLayout> layout = find_instrument_layout(file, rows);
  if (!layout) layout = timed_layout(rows);
  if (!layout) layout = untimed_layout(file, rows);
  if (layout) layout->separator = separator;
  return layout;
}

}  // namespace vpanel
