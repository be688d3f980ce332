#include "lvds/capture/csv/csv_instruments.h"

#include <algorithm>
#include <map>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "lvds/signal/block_builder.h"

namespace vpanel {
namespace {

using Rows = std::span<const CsvRow>;

bool says(const CsvRow& row, std::size_t cell, std::string_view lower) {
  return to_lower(row.cell(cell)) == lower;
}

/// What follows `key` in a row such as "Sample Interval,CH1:2e-6" or "; Samplerate: 1 MHz".
std::string_view setting(Rows rows, std::string_view key, std::size_t key_cell = 0) {
  for (const CsvRow& row : rows) {
    const std::string_view cell = row.cell(key_cell);
    const std::size_t colon = cell.find(':');
    if (to_lower(trim(cell.substr(0, colon))) != key) continue;
    const bool is_inline = colon != std::string_view::npos && colon + 1 < cell.size();
    const std::string_view value = is_inline ? cell : row.cell(key_cell + 1);
    return trim(value.substr(value.rfind(':') + 1));
  }
  return {};
}

/// In the unit's base; 0 if it is no number.
double quantity_of(std::string_view text) {
  const CsvCell cell = parse_cell(text);
  if (cell.type != CsvCell::Type::number) return 0;
  return cell.unit ? cell.value(cell.unit->exponent) * cell.unit->factor : cell.value();
}

double stated_interval_s(Rows rows) {
  double interval_s = quantity_of(setting(rows, "sample interval"));
  if (interval_s == 0) interval_s = quantity_of(setting(rows, "time interval"));
  for (const std::string_view key : {"sample rate", "samplerate"}) {
    const double rate_hz = quantity_of(setting(rows, key));
    if (interval_s == 0 && rate_hz > 0) interval_s = 1 / rate_hz;
  }
  return interval_s > 0 && is_valid_time(interval_s) ? interval_s : 0;
}

CsvColumn analog_column(std::size_t cell, std::string_view name, std::string_view unit) {
  return {.cell = cell,
          .signal = {.name = to_valid_utf8(name), .kind = Signal::Kind::analog},
          .unit = find_unit(unit),
          .is_typed = true};
}

/// Under "CH1(mV)", or under a name alone for volts.
CsvColumn channel_column(const CsvRow& names, std::size_t cell) {
  const std::string_view label = names.cell(cell);
  const std::size_t open = std::min(label.find('('), label.size());
  return analog_column(cell, trim(label.substr(0, open)),
                       open < label.size() ? label.substr(open) : "V");
}

CsvColumn probe_column(std::size_t cell, std::string_view label, int radix) {
  return {.cell = cell, .signal = signal_from_label(label), .is_typed = true, .radix = radix};
}

int radix_named(std::string_view name) {
  const std::string lower = to_lower(name);
  if (lower.starts_with("hex")) return 16;
  if (lower.starts_with("bin")) return 2;
  if (lower.starts_with("oct")) return 8;
  return lower.starts_with("unsigned") || lower.starts_with("signed") ? 10 : 0;
}

std::optional<CsvLayout> vivado_layout(const std::string& file, Rows rows) {
  const CsvRow& names = rows.front();
  if (!says(names, 0, "sample in buffer")) return std::nullopt;
  const bool has_radix = rows.size() > 1 && to_lower(rows[1].cell(0)).starts_with("radix");
  CsvLayout layout{.format = "Vivado ILA CSV",
                   .header_line = rows[has_radix ? 1 : 0].line,
                   .width = names.cells.size(),
                   .timing = CsvLayout::Timing::index_cell};
  for (std::size_t i = says(names, 3, "gap") ? 4 : 3; i < names.cells.size(); ++i) {
    CsvColumn column =
        probe_column(i, names.cells[i], has_radix ? radix_named(rows[1].cell(i)) : 2);
    if (!has_radix && column.signal.width > 1) {
      throw Error::at_line(file, names.line,
                           "no radix is given, so a 10 in " + quote(names.cells[i]) +
                               " could be binary, decimal or hex. Add a second row such as 'Radix "
                               "- UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX', or export a VCD");
    }
    // An enumeration is written by name, whatever its radix is said to be.
    const std::string_view first = rows.size() > 2 ? rows[2].cell(i) : "";
    const bool is_named = first.find_first_not_of("-0123456789abcdefxABCDEFX") != std::string::npos;
    if (column.radix == 0 || is_named) column.signal.kind = Signal::Kind::text;
    layout.columns.push_back(std::move(column));
  }
  return layout;
}

/// A row such as "d[1..0] =, d[1], d[0], hex". The bits are the surer source, where they are given.
void read_signaltap_group(const CsvRow& group, const std::map<std::string_view, std::size_t>& cells,
                          CsvColumn& column) {
  const auto members = std::span(group.cells).subspan(1, group.cells.size() - 2);
  Signal& bus = column.signal;
  if (const int width = members.size(); width != bus.width) {
    bus = {.name = bus.name, .width = width, .left_index = width - 1, .indexed = true};
  }
  if (std::ranges::all_of(members, [&](const auto& member) { return cells.contains(member); })) {
    for (const std::string& member : members) column.bit_cells.push_back(cells.at(member));
    return;
  }
  column.radix = radix_named(group.cells.back());
  if (column.radix == 0) bus.kind = Signal::Kind::text;
}

// The time unit is whatever was typed at export, not the acquisition clock, so it is ignored.
std::optional<CsvLayout> signaltap_layout(Rows rows) {
  const auto names = std::ranges::find_if(
      rows, [](const CsvRow& row) { return to_lower(row.cell(0)).starts_with("time unit:"); });
  if (names == rows.end() || names == rows.begin() || !says(names[-1], 0, "data:")) {
    return std::nullopt;
  }
  CsvLayout layout{.format = "SignalTap CSV",
                   .header_line = names->line,
                   .width = names->cells.size(),
                   .timing = CsvLayout::Timing::row_count};
  std::map<std::string_view, std::size_t> cells;
  for (std::size_t i = 1; i < names->cells.size(); ++i) cells.emplace(names->cells[i], i);
  std::map<std::string_view, const CsvRow*> groups;
  for (const CsvRow& row : Rows(rows.begin(), names)) {
    const std::string_view name = row.cell(0);
    if (name.ends_with('=') && row.cells.size() > 2)
      groups[trim(name.substr(0, name.size() - 1))] = &row;
  }
  std::vector<bool> is_bus_bit(names->cells.size());
  for (std::size_t i = 1; i < names->cells.size(); ++i) {
    const auto group = groups.find(names->cells[i]);
    CsvColumn& column = layout.columns.emplace_back(probe_column(i, names->cells[i], 2));
    if (group != groups.end()) read_signaltap_group(*group->second, cells, column);
    for (const std::size_t bit : column.bit_cells) {
      if (signal_from_label(names->cells[bit]).name == column.signal.name) is_bus_bit[bit] = true;
    }
  }
  std::erase_if(layout.columns, [&](const CsvColumn& column) { return is_bus_bit[column.cell]; });
  return layout;
}

std::optional<CsvLayout> rigol_layout(const std::string& file, Rows rows) {
  const CsvRow& names = rows.front();
  const std::size_t count = names.cells.size();
  if (count < 4 || rows.size() < 2 || !says(names, count - 2, "start") ||
      !says(names, count - 1, "increment")) {
    return std::nullopt;
  }
  CsvLayout layout{.format = "Rigol CSV",
                   .header_line = rows[1].line,
                   .width = count - 2,
                   .timing = CsvLayout::Timing::index_cell,
                   .start_s = quantity_of(rows[1].cell(count - 2)),
                   .interval_s = quantity_of(rows[1].cell(count - 1))};
  if (parse_cell(rows[1].cell(count - 2)).type != CsvCell::Type::number || layout.interval_s <= 0 ||
      !is_valid_time(layout.interval_s) || !is_valid_time(layout.start_s)) {
    throw Error::at_line(file, rows[1].line, "Start and Increment must be times in seconds");
  }
  for (std::size_t i = 1; i < layout.width; ++i) {
    layout.columns.push_back(analog_column(i, names.cells[i], rows[1].cell(i)));
    layout.columns.back().is_typed = layout.columns.back().unit != nullptr;
  }
  return layout;
}

// "CH1(V),CH2(V),t0 = -0.02s, tInc = 0.0005", with or without a column of times ahead.
std::optional<CsvLayout> rigol_stamped_layout(const std::string& file, const CsvRow& names) {
  const std::size_t count = names.cells.size();
  const auto stamp = [&](std::size_t cell, std::string_view key) {
    const std::string_view text = names.cell(cell);
    const std::size_t equals = text.find('=');
    const bool fits = equals != text.npos && to_lower(trim(text.substr(0, equals))) == key;
    return fits ? trim(text.substr(equals + 1)) : std::string_view();
  };
  if (count < 3 || stamp(count - 2, "t0").empty() || stamp(count - 1, "tinc").empty()) {
    return std::nullopt;
  }
  const bool has_times = to_lower(names.cells[0]).starts_with("time");
  CsvLayout layout{
      .format = "Rigol CSV",
      .header_line = names.line,
      .width = count - 2,
      .timing = has_times ? CsvLayout::Timing::time_cell : CsvLayout::Timing::row_count,
      .time_unit = find_unit("s"),
      .start_s = quantity_of(stamp(count - 2, "t0")),
      .interval_s = quantity_of(stamp(count - 1, "tinc"))};
  if (layout.interval_s <= 0 || !is_valid_time(layout.interval_s) || !is_valid_time(layout.start_s))
    throw Error::at_line(file, names.line, "t0 and tInc must be times in seconds");
  for (std::size_t i = has_times ? 1 : 0; i < layout.width; ++i)
    layout.columns.push_back(channel_column(names, i));
  return layout;
}

// Measurements such as "Period :,T=667.4us" stand above "index,CH1_Voltage(mV)".
std::optional<CsvLayout> owon_layout(Rows rows) {
  const auto names =
      std::ranges::find_if(rows, [](const CsvRow& row) { return says(row, 0, "index"); });
  const Rows preamble(rows.begin(), names);
  if (names == rows.end() || setting(preamble, "time interval").empty()) return std::nullopt;
  CsvLayout layout{.format = "Owon CSV",
                   .header_line = names->line,
                   .width = names->cells.size(),
                   .timing = CsvLayout::Timing::index_cell,
                   .interval_s = stated_interval_s(preamble)};
  for (std::size_t i = 1; i < layout.width; ++i)
    layout.columns.push_back(channel_column(*names, i));
  return layout;
}

// A comment names the channels. The row of headings, if there is one, may give only their units.
std::optional<CsvLayout> sigrok_layout(Rows rows) {
  const auto listed = std::ranges::find_if(rows, [](const CsvRow& row) {
    return row.is_comment && trim(row.cell(0)).starts_with("Channels (");
  });
  if (listed == rows.end() || rows[0].cell(0).find("libsigrok") == std::string_view::npos) {
    return std::nullopt;
  }
  const auto data = std::find_if(listed, rows.end(), [](const CsvRow& row) {
    return !row.is_comment && parse_cell(row.cell(0)).type == CsvCell::Type::number;
  });
  if (data == rows.end() || data->cells.size() < listed->cells.size()) return std::nullopt;
  const std::size_t first = data->cells.size() > listed->cells.size() ? 1 : 0;
  CsvLayout layout{.format = "sigrok CSV",
                   .header_line = data->line - 1,
                   .width = first + listed->cells.size(),
                   .timing = CsvLayout::Timing::row_count,
                   .interval_s = stated_interval_s(rows)};
  if (first == 1 && layout.interval_s > 0) {
    // The times are in the largest of these units that a sample fills.
    layout.timing = CsvLayout::Timing::time_cell;
    for (const char* symbol : {"ps", "ns", "us", "ms", "s"}) {
      if (!layout.time_unit || 1.001 * layout.interval_s >= quantity_of(std::string("1") + symbol))
        layout.time_unit = find_unit(symbol);
    }
  }
  for (std::size_t i = 0; i < listed->cells.size(); ++i) {
    std::string_view name = listed->cells[i];
    if (i == 0) name = trim(name.substr(name.find(':') + 1));
    const std::string_view heading = data[-1].is_comment ? "" : data[-1].cell(first + i);
    CsvColumn column = analog_column(first + i, name, heading.substr(0, heading.find(' ')));
    if (!column.unit || heading == name)
      column = {.cell = first + i, .signal = {.name = to_valid_utf8(name)}};
    layout.columns.push_back(std::move(column));
  }
  return layout;
}

// Each channel takes six columns: key, value, unit, time, level and an empty one.
std::optional<CsvLayout> old_tektronix_layout(Rows rows) {
  const CsvRow& first = rows.front();
  CsvLayout layout{.format = "Tektronix CSV",
                   .time_cell = 3,
                   .time_unit = find_unit("s"),
                   .interval_s = stated_interval_s(rows)};
  for (std::size_t key = 0; says(first, key, "record length") && !first.cell(key + 4).empty();
       key += 6) {
    if (parse_cell(first.cell(key + 3)).type != CsvCell::Type::number) break;
    const std::string_view source = setting(rows, "source", key);
    const std::string_view unit = setting(rows, "vertical units", key);
    const std::string fallback = "CH" + std::to_string(key / 6 + 1);
    layout.columns.push_back(
        analog_column(key + 4, source.empty() ? fallback : source, unit.empty() ? "V" : unit));
    layout.columns.back().time_cell = key + 3;
  }
  if (layout.columns.empty()) return std::nullopt;
  return layout;
}

}  // namespace

std::optional<CsvLayout> find_instrument_layout(const std::string& file, Rows rows) {
  if (auto layout = signaltap_layout(rows)) return layout;
  if (auto layout = sigrok_layout(rows)) return layout;
  if (auto layout = owon_layout(rows)) return layout;
  for (Rows rest = rows; !rest.empty(); rest = rest.subspan(1)) {
    if (auto layout = vivado_layout(file, rest)) return layout;
    if (auto layout = rigol_layout(file, rest)) return layout;
    if (auto layout = rigol_stamped_layout(file, rest.front())) return layout;
  }
  return old_tektronix_layout(rows);
}

void read_instrument_preamble(Rows preamble, CsvLayout& layout) {
  const std::string first = layout.columns.empty() ? "" : layout.columns.front().signal.name;
  if (layout.time_label == "Time [s]" && first.starts_with("Channel "))
    layout.format = "Saleae CSV";
  if (layout.time_label == "x-axis") layout.format = "Keysight CSV";
  const auto set_maker = [&](const char* format) {
    layout.format = format;
    if (!layout.time_unit) layout.time_unit = find_unit("s");
  };
  const bool has_times = layout.timing == CsvLayout::Timing::time_cell;
  const std::string& label = layout.time_label;
  if (has_times && first.starts_with("CH") && (label.empty() || label == "X" || label == "Time(s)"))
    set_maker("Rigol CSV");
  if (!preamble.empty() && preamble[0].cell(0).starts_with("LECROY")) set_maker("LeCroy CSV");
  if (label == "Time" && first == "Channel A") layout.format = "PicoScope CSV";
  // A logic analyser states its rate too, but may write a row only where something changes.
  const bool is_oscilloscope = !setting(preamble, "record length").empty();
  if (is_oscilloscope || !has_times) layout.interval_s = stated_interval_s(preamble);
  if (!is_oscilloscope) return;

  set_maker(label == "TIME" ? "Tektronix CSV" : "Siglent CSV");
  if (layout.columns.size() == 1 && !layout.columns[0].unit)
    layout.columns[0].unit = find_unit(setting(preamble, "vertical units"));
}

}  // namespace vpanel
