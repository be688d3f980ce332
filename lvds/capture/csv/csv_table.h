#pragma once

#include <string>
#include <string_view>

#include "lvds/capture/csv/csv_cell.h"
#include "lvds/capture/csv/csv_layout.h"
#include "lvds/capture/csv/csv_records.h"

namespace vpanel {

/// The rows of data under a header.
class CsvTable {
 public:
  /// `text` starts at the top of the file. It and `layout` must outlive the table.
  CsvTable(const std::string& file, ByteSource& text, const CsvLayout& layout)
      : file_(file), layout_(layout), records_(file, text, layout.separator) {}

  /// Moves to the next row; false at the end. Throws Error if it has too few or too many cells.
  bool next();

  [[nodiscard]] std::string_view cell(std::size_t index) const {
    return index < records_.cells().size() ? records_.cells()[index] : std::string_view();
  }

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::string file_;
  const CsvLayout& layout_;
  CsvRecords records_;
};

/// What only the values can tell.
struct CsvSurvey {
  bool has_decimal_point = false;  ///< Some number has one that cannot stand between thousands.
  bool has_decimal_comma = false;
  bool assumes_seconds = false;
  double even_step_s = 0;  ///< The distance of the rows, if it is always the same.
};

/// Reads as many rows as it takes to settle the kind and unit of each column, and the unit of time,
/// and puts them into `layout`. Faults in the rows are left for the reader to report in order.
CsvSurvey survey_csv(const std::string& file, ByteSource& text, CsvLayout& layout);

}  // namespace vpanel
