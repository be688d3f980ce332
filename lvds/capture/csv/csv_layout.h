#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lvds/capture/csv/csv_cell.h"
#include "lvds/signal/capture.h"

namespace vpanel {

/// The names of the columns must stand within this much of the start.
inline constexpr std::size_t kCsvHeadBytes = 1 << 18;

/// A column that holds a signal.
struct CsvColumn {
  std::size_t cell = 0;
  std::size_t time_cell = 0;  ///< Some oscilloscopes write tables side by side.
  Signal signal;
  const Unit* unit = nullptr;
  bool is_typed = false;  ///< The header tells the kind of signal; if not, the values must.
  int radix = 0;          ///< Of a bus: 2, 8, 10 or 16.
  std::vector<std::size_t> bit_cells;  ///< If its bits have columns too, the highest first.
};

/// What the rows ahead of the data say about it.
struct CsvLayout {
  enum class Timing {
    time_cell,   ///< Each row gives its time.
    index_cell,  ///< Each row gives the number of its sample.
    row_count,   ///< Each row is the next sample.
  };

  std::string format = "CSV";
  char separator = ',';
  std::uint64_t header_line = 0;  ///< The data follow it.
  std::size_t width = 0;          ///< Cells beyond it must be empty; 0 if rows vary.
  std::vector<CsvColumn> columns;

  Timing timing = Timing::time_cell;
  std::size_t time_cell = 0;
  std::string time_label;
  const Unit* time_unit = nullptr;
  double start_s = 0;
  double interval_s = 0;  ///< As the file states it, or 0.
};

/// A row of the head of the file.
struct CsvRow {
  std::vector<std::string> cells;  ///< Without the empty ones at the end.
  std::uint64_t line = 0;
  bool is_comment = false;

  [[nodiscard]] std::string_view cell(std::size_t index) const {
    return index < cells.size() ? cells[index] : std::string_view();
  }
};

/// Reads the first `kCsvHeadBytes` of a text. Nothing if they hold no table of numbers; throws
/// Error for a table that cannot be used.
std::optional<CsvLayout> find_csv_layout(const std::string& file, std::string_view head);

}  // namespace vpanel
