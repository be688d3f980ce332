#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "emulator/instruments/photometer/report.h"

namespace vpanel::measure {

std::string_view to_string(Agreement agreement) {
  constexpr std::array<std::string_view, 5> kNames{"no figure", "met", "missed", "outside",
                                                   "copied"};
  return kNames[static_cast<int>(agreement)];
}

std::string heading_of(const Measurement& result) {
  return fmt::format("{}, {} module, {}", result.panel,
                     result.corner == Corner::worst ? "worst" : "typical",
                     result.standard_conditions ? "in the sheet's test conditions"
                                                : "in other conditions: only limits apply");
}

std::string verdict_of(const Measurement& result) {
  const auto count = [&](Agreement agreement) {
    return std::ranges::count(result.readings, agreement, &Reading::agreement);
  };
  const auto failed = count(Agreement::missed) + count(Agreement::outside);
  const auto judged = failed + count(Agreement::met);
  return failed == 0 ? fmt::format("PASS: all {} figures are met", judged)
                     : fmt::format("FAIL: {} of {} figures not met", failed, judged);
}

std::string format_measured(double value, int decimals) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, decimals);
}

std::array<std::string, 7> cells_of(const Reading& reading) {
  const auto printed = [](std::optional<double> value) {
    return value ? fmt::format("{:g}", *value) : "";
  };
  std::string remark;
  if (reading.agreement != Agreement::no_figure) {
    remark = to_string(reading.agreement);
    if (reading.agreement == Agreement::copied) remark += " from the sheet, not judged";
    if (reading.agreement == Agreement::missed && reading.expected) {
      remark += " " + printed(reading.expected);
    }
    if (reading.figure.origin.assumed) remark += " (assumed figure)";
  }
  return {reading.label,
          format_measured(reading.value, reading.decimals),
          reading.unit,
          printed(reading.figure.min),
          printed(reading.figure.typ),
          printed(reading.figure.max),
          remark};
}

std::string to_table(const Measurement& result) {
  std::string text = fmt::format("{}\nRendered on {}\n\n", heading_of(result), result.backend);
  const auto add_row = [&](const auto& cells) {
    text += fmt::format("{:<27}{:>9} {:<6}{:>7}{:>7}{:>7}  {}", cells[0], cells[1], cells[2],
                        cells[3], cells[4], cells[5], cells[6]);
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  };
  add_row(std::array{"", "measured", "", "min", "typ", "max", ""});
  for (const Reading& reading : result.readings) add_row(cells_of(reading));

  text += "\nGray to gray, ms      to";
  for (const int code : kStepCodes) text += fmt::format("{:>8}", code);
  for (std::size_t from = 0; from < kStepCodes.size(); ++from) {
    text += fmt::format("\n{:>24}", fmt::format("from {:>3}", kStepCodes[from]));
    for (const double ms : result.gray_to_gray_ms[from])
      text += fmt::format("{:>8}", format_measured(ms, 1));
  }
  text += "\n\n";
  for (const std::string& sentence : result.assumptions) text += sentence + "\n";
  return text + verdict_of(result) + "\n";
}

}  // namespace vpanel::measure
