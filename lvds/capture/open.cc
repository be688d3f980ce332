#include "lvds/capture/open.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>
#include <tuple>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "lvds/analog/threshold.h"
#include "lvds/capture/ahead.h"
#include "lvds/capture/csv/csv_reader.h"
#include "lvds/capture/fst/fst_file.h"
#include "lvds/capture/fst/fst_reader.h"
#include "lvds/capture/saleae/saleae_reader.h"
#include "lvds/capture/sigrok/session.h"
#include "lvds/capture/vcd/vcd_reader.h"
#include "lvds/signal/merge.h"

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

std::unique_ptr<Capture> open_archive(Input input) {
  auto zip = std::make_unique<Zip>(std::move(input));
  if (zip->has("metadata")) return open_sigrok(std::move(zip));
  if (zip->has("header")) return open_dsview(std::move(zip));
  zip->require_whole();
  refuse_foreign(zip->file(), zip->has("meta.json")
                                  ? "a Saleae .sal capture; use File, Export Raw Data"
                              : zip->has("xl/workbook.xml") || zip->has("content.xml")
                                  ? "a spreadsheet; save it as CSV"
                                  : "a ZIP archive; unpack it");
}

std::unique_ptr<Capture> open_by_content(Input input) {
  const std::string_view head = input.peek(kFstMagicBytes);
  if (looks_like_fst(head)) return read_ahead(open_fst(std::move(input)));
  if (looks_like_zip(head)) return read_ahead(open_archive(std::move(input)));
  if (looks_like_saleae(head)) {
    const std::string name = stem_of(input.name());
    return open_saleae(std::move(input), name);
  }
  return open_text_capture(std::move(input).as_text());
}

/// Logic 2 calls the files of a binary export digital_0.bin, analog_3.bin and so on.
bool is_numbered_channel(const std::string& path) {
  const std::string stem = stem_of(path);
  return (stem.starts_with("digital_") || stem.starts_with("analog_")) &&
         parse_number(stem.substr(stem.find('_') + 1));
}

bool is_saleae_file(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  try {
    return looks_like_saleae(Input::open_unguarded(path).peek(kFstMagicBytes));
  } catch (const Error&) {
    if (is_numbered_channel(path)) throw;
    return false;
  }
}

/// The binary files of the export in `folder`, or else its CSV files.
std::vector<std::string> saleae_files(const std::string& folder, bool only_numbered) {
  std::vector<std::string> binaries;
  std::vector<std::string> tables;
  std::error_code status;
  for (std::filesystem::directory_iterator entry(folder, status), end; !status && entry != end;
       entry.increment(status)) {
    const std::string path = entry->path();
    if (path.ends_with("/digital.csv") || path.ends_with("/analog.csv")) tables.push_back(path);
    if ((!only_numbered || is_numbered_channel(path)) && is_saleae_file(path)) {
      binaries.push_back(path);
    }
  }
  if (status) throw Error(folder, "cannot list the folder: " + status.message());
  std::vector<std::string>& paths = binaries.empty() ? tables : binaries;
  std::ranges::sort(paths, {}, [](const std::string& path) {
    return std::tuple(path.substr(0, path.find_last_of("_/")), path.size(), path);
  });
  return paths;
}

std::unique_ptr<Capture> open_together(const std::string& name,
                                       std::span<const std::string> paths) {
  if (paths.empty() || paths.size() > kMaxExportFiles) {
    throw Error(name, paths.empty() ? "is a folder, and holds no Saleae export. Name a file"
                                    : "has more channels than the limit of " +
                                          std::to_string(kMaxExportFiles));
  }
  std::vector<NamedCapture> parts;
  for (const std::string& path : paths) {
    parts.push_back({to_valid_utf8(stem_of(path)), open_by_content(Input::open(path))});
  }
  return with_thresholds(merge_captures(name, std::move(parts)));
}

}  // namespace

std::string stem_of(const std::string& path) {
  const std::string name = path.substr(path.rfind('/') + 1);
  return name.substr(0, name.find('.', 1));
}

std::unique_ptr<Capture> open_capture(Input input) {
  return with_thresholds(open_by_content(std::move(input)));
}

std::unique_ptr<Capture> open_capture(const std::string& path) {
  std::error_code ignored;
  if (path != "-" && std::filesystem::is_directory(path, ignored)) {
    return open_together(path, saleae_files(path, false));
  }
  if (is_numbered_channel(path) && is_saleae_file(path)) {
    const std::string folder = path.substr(0, path.rfind('/') + 1);
    return open_together(path, saleae_files(folder.empty() ? "." : folder, true));
  }
  return open_capture(Input::open(path));
}

}  // namespace vpanel
