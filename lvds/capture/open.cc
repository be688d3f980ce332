#include "lvds/capture/open.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "lvds/base/error.h"
#include "lvds/base/text.h"
#include "lvds/capture/csv_reader.h"
#include "lvds/capture/vcd_reader.h"
#include "lvds/signal/threshold.h"

namespace vpanel {
namespace {

using namespace std::string_view_literals;

[[noreturn]] void refuse_foreign(const std::string& file, std::string_view guess) {
  throw Error(file, "seems to be " + std::string(guess) +
                        ". The waveform formats are VCD, FST, sigrok .sr, DSView .dsl, Saleae "
                        "binary exports, and CSV with a time column or from Vivado ILA, SignalTap "
                        "or an oscilloscope");
}

std::string_view guess_foreign(std::string_view head) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kMagics{{
      {"\x89PNG", "a PNG picture"},
      {"\xFF\xD8\xFF", "a JPEG picture"},
      {"%PDF", "a PDF document"},
      {"\177ELF", "a program"},
      {"GHDLwave", "a GHW file; run GHDL with --fst or --vcd"},
      {"\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV"},
      {"\xD0\x0D\xFE\xED", "a device tree"},
      {"\0\xFF\xFF\xFF\xFF\xFF\xFF\0"sv, "an EDID"},
      {"BZh", "packed with bzip2; unpack it, or use gzip, xz or zstd"},
      {"7z\xBC\xAF", "a 7-Zip archive; unpack it"},
  }};
  for (const auto& [magic, guess] : kMagics) {
    if (head.starts_with(magic)) return guess;
  }
  return head.substr(0, 1024).find('\0') == std::string_view::npos ? "" : "binary data";
}

std::unique_ptr<Capture> open_text_capture(Input text) {
  // A live simulation may take its time to write more than its header.
  constexpr std::size_t kVcdHeadBytes = 256;
  if (looks_like_vcd(text.peek(kVcdHeadBytes))) return open_vcd(std::move(text));

  const std::string_view head = text.peek(kCsvHeadBytes);
  if (trim(head).empty()) throw Error(text.name(), "is empty");
  if (looks_like_vcd(head)) return open_vcd(std::move(text));
  if (const std::string_view guess = guess_foreign(head); !guess.empty()) {
    refuse_foreign(text.name(), guess);
  }
  if (auto layout = find_csv_layout(text.name(), head)) {
    return open_csv(std::move(text), std::move(*layout));
  }
  const std::string_view start = trim(head);
  refuse_foreign(text.name(), "text without a table of times and values; it starts with " +
                                  quote(start.substr(0, start.find_first_of("\r\n"))));
}

std::unique_ptr<Capture> open_by_content(Input input) {
  return open_text_capture(std::move(input).as_text());
}

}  // namespace

std::unique_ptr<Capture> open_capture(Input input) {
  return with_thresholds(open_by_content(std::move(input)));
}

std::unique_ptr<Capture> open_capture(const std::string& path) {
  return open_capture(Input::open(path));
}

}  // namespace vpanel
