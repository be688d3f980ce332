#include "lvds/capture/csv/csv_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>

#include "base/error.h"
#include "base/text.h"

namespace vpanel {
namespace {

constexpr std::uint64_t kMinSurveyRows = 4096;

/// What has been seen in a column whose header does not give its kind.
struct ColumnTally {
  std::uint64_t numbers = 0;
  std::uint64_t texts = 0;
  std::uint64_t toggles = 0;
  double level = 0;
  bool is_analog = false;
  const Unit* unit = nullptr;

  void add(const CsvCell& cell) {
    if (cell.type == CsvCell::Type::text || cell.type == CsvCell::Type::instant) ++texts;
    is_analog = is_analog || cell.type == CsvCell::Type::over_range;
    if (cell.type != CsvCell::Type::number) return;
    const double value = cell.value();
    if (numbers++ > 0 && value != level) ++toggles;
    level = value;
    is_analog = is_analog || cell.unit != nullptr || (value != 0 && value != 1);
    if (!unit) unit = cell.unit;
  }

  // A supply may rest at 0 for hours before it shows that it is analog.
  [[nodiscard]] bool is_settled() const { return is_analog || toggles >= 8 || texts > numbers; }
};

struct TimeTally {
  std::uint64_t count = 0;
  double first = 0;
  double last = 0;
  double min_step = std::numeric_limits<double>::infinity();
  double max_step = 0;
  bool has_fraction = false;
  const Unit* unit = nullptr;

  void add(const CsvCell& cell) {
    if (cell.type != CsvCell::Type::number && cell.type != CsvCell::Type::instant) return;
    const double time = cell.value();
    if (count++ == 0) {
      first = time;
    } else {
      min_step = std::min(min_step, time - last);
      max_step = std::max(max_step, time - last);
    }
    last = time;
    has_fraction = has_fraction || time != std::floor(time);
    if (!unit) unit = cell.unit;
  }
};

void settle_time(const std::string& file, const TimeTally& times, CsvLayout& layout,
                 CsvSurvey& survey) {
  if (!layout.time_unit && !times.unit) {
    if (!times.has_fraction && times.last != 0) {
      throw Error::at_line(
          file, layout.header_line,
          fmt::format("{} has no unit, so its {} could be seconds, milliseconds or less. Name the "
                      "column time_s, time_ms, time_us or time_ns",
                      quote(layout.time_label), times.last));
    }
    survey.assumes_seconds = true;
    layout.time_unit = find_unit("s");
  }
  const Unit& unit = times.unit ? *times.unit : *layout.time_unit;
  if (times.count < 2) return;
  const double step = (times.last - times.first) / static_cast<double>(times.count - 1);
  const double step_s = step * unit.factor * std::pow(10.0, unit.exponent);
  if (times.count >= 16 && times.min_step > 0.98 * step && times.max_step < 1.02 * step) {
    // Times are often printed from single-precision numbers.
    survey.even_step_s = parse_number(fmt::format("{:.7g}", step_s)).value_or(0);
  }
  // An export may hold only every nth sample, and still state the interval of the acquisition.
  if (std::abs(step_s - layout.interval_s) > 0.25 * layout.interval_s) layout.interval_s = 0;
}

}  // namespace

bool CsvTable::next() {
  do {
    if (!records_.next()) return false;
  } while (records_.is_comment() || records_.line() <= layout_.header_line);
  if (layout_.width == 0) return true;

  auto cells = records_.cells();
  while (cells.size() > layout_.width && cells.back().empty())
    cells = cells.first(cells.size() - 1);
  if (cells.size() == layout_.width) return true;
  const bool may_be_commas = cells.size() > layout_.width && layout_.separator == ',';
  fail(fmt::format("the row that starts with {} has {} cells, but the header has {}{}",
                   quote(cells[0]), cells.size(), layout_.width,
                   may_be_commas ? ". Decimal commas need semicolons between the cells" : ""));
}

void CsvTable::fail(const std::string& cause) const {
  throw Error::at_line(file_, records_.line(), cause);
}

CsvSurvey survey_csv(const std::string& file, ByteSource& text, CsvLayout& layout) {
  CsvSurvey survey;
  CsvTable table(file, text, layout);
  const auto look_at = [&](std::size_t index) {
    const CsvCell cell = parse_cell(table.cell(index));
    if (cell.mark == '.' && !cell.may_group) survey.has_decimal_point = true;
    if (cell.mark == ',' && !cell.may_group) survey.has_decimal_comma = true;
    return cell;
  };
  const bool has_times = layout.timing == CsvLayout::Timing::time_cell;
  std::vector<ColumnTally> tallies(layout.columns.size());
  TimeTally times;
  std::uint64_t rows = 0;
  try {
    for (bool is_open = true; is_open && table.next();) {
      const bool is_early = ++rows < kMinSurveyRows;
      is_open = is_early;
      if (has_times && is_early) times.add(look_at(layout.time_cell));
      for (std::size_t i = 0; i < tallies.size(); ++i) {
        const CsvColumn& column = layout.columns[i];
        const bool is_settled = column.is_typed || tallies[i].is_settled();
        if (column.radix == 0 && (is_early || !is_settled)) tallies[i].add(look_at(column.cell));
        is_open = is_open || !is_settled;
      }
    }
  } catch (const Error&) {
    if (rows == 0) throw;
  }
  if (rows == 0) throw Error::at_line(file, layout.header_line, "no data follow the header");

  for (const auto [column, tally] : std::views::zip(layout.columns, tallies)) {
    if (!column.is_typed && tally.is_analog) column.signal.kind = Signal::Kind::analog;
    if (!column.is_typed && tally.texts > tally.numbers) column.signal.kind = Signal::Kind::text;
    if (column.signal.kind != Signal::Kind::analog) column.unit = nullptr;
    const Unit* unit = column.unit ? column.unit : tally.unit;
    if (unit) column.signal.unit = unit->base == "V" ? unit->base : unit->symbol;
  }
  if (has_times) settle_time(file, times, layout, survey);
  return survey;
}

}  // namespace vpanel
