#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "panels/describe/edid.h"
#include "panels/describe/readers.h"

// Every tool lays out a hex dump in its own way. The line that holds the EDID's fixed header shows
// which way, and the lines after it are read likewise.

namespace vpanel {
namespace {

using DumpWords = std::span<const std::string_view>;

std::vector<std::string_view> dump_words(std::string_view line) {
  return words_of(line.substr(0, std::min(line.find("//"), line.find("/*"))), ",:;{}[]");
}

std::optional<std::size_t> whole_number(std::string_view word, int radix) {
  if (word.starts_with("0x") || word.starts_with("0X")) word.remove_prefix(2);
  return parse_integer<std::size_t>(word, radix);
}

/// The bytes that `word` spells, or "" if it is not pairs of hex digits.
std::string hex_bytes(std::string_view word, bool little_endian) {
  if (word.starts_with("0x") || word.starts_with("0X")) word.remove_prefix(2);
  std::string bytes;
  for (; word.size() >= 2; word.remove_prefix(2)) {
    const auto byte = whole_number(word.substr(0, 2), 16);
    if (!byte) return "";
    bytes += static_cast<char>(*byte);
  }
  if (little_endian) std::ranges::reverse(bytes);
  return word.empty() ? bytes : "";
}

/// The bytes of the leading words, up to about `most`: a column of characters may follow.
std::string leading_bytes(DumpWords words, bool little_endian, std::size_t most) {
  std::string bytes;
  for (const std::string_view word : words) {
    const std::string more = hex_bytes(word, little_endian);
    if (more.empty() || bytes.size() >= most) break;
    bytes += more;
  }
  return bytes;
}

class HexDump {
 public:
  /// A dump that starts on this line, if one does.
  static std::optional<HexDump> start(DumpWords words) {
    for (std::size_t first = 0; first < words.size(); ++first) {
      for (const bool little_endian : {false, true}) {
        const DumpWords data = words.subspan(first);
        if (!leading_bytes(data, little_endian, kEdidHeader.size()).starts_with(kEdidHeader))
          continue;
        HexDump dump;
        dump.little_endian_ = little_endian;
        dump.has_offsets_ = first == 1 && whole_number(words[0], 16) == 0;
        dump.bytes_ = dump.last_row_ = leading_bytes(data, little_endian, std::string::npos);
        return dump;
      }
    }
    return std::nullopt;
  }

  /// Returns false once the dump is over.
  bool add_line(DumpWords words) {
    if (bytes_.size() >= stated_size()) return false;
    if (words.empty()) return true;
    if (has_offsets_) return add_row_at_offset(words);
    // A log's time stamps and tags come before the bytes.
    std::size_t first = words.size();
    while (first > 0 && !hex_bytes(words[first - 1], false).empty()) --first;
    bytes_ += leading_bytes(words.subspan(first), little_endian_, std::string::npos);
    return first < words.size();
  }

  [[nodiscard]] std::string bytes() const { return bytes_.substr(0, stated_size()); }

 private:
  [[nodiscard]] std::size_t stated_size() const {
    if (bytes_.size() < kEdidBlockBytes) return kEdidBlockBytes;
    return kEdidBlockBytes * (1 + static_cast<std::uint8_t>(bytes_[edid_layout::kExtensions]));
  }

  bool add_row_at_offset(DumpWords words) {
    if (words[0] == "*") return repeats_ = true;  // Stands for rows like the last one.
    if (bytes_.size() == last_row_.size() && whole_number(words[0], 8) == bytes_.size()) radix_ = 8;
    const auto offset = whole_number(words[0], radix_);
    while (repeats_ && offset > bytes_.size() && bytes_.size() < stated_size()) bytes_ += last_row_;
    repeats_ = false;
    if (offset != bytes_.size()) return false;
    last_row_ = leading_bytes(words.subspan(1), little_endian_, last_row_.size());
    bytes_ += last_row_;
    return !last_row_.empty();
  }

  std::string bytes_;
  std::string last_row_;
  bool little_endian_ = false;  // Plain `hexdump` prints 16-bit words.
  bool has_offsets_ = false;
  bool repeats_ = false;
  int radix_ = 16;  // Of the offsets; `od` counts in octal.
};

}  // namespace

std::vector<DumpedEdid> edids_in_hex(std::string_view text, const std::string& file) {
  std::vector<DumpedEdid> edids;
  std::optional<HexDump> dump;
  for (std::size_t line = 1; !text.empty() && edids.size() <= kMaxDescriptions; ++line) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    const std::vector<std::string_view> words = dump_words(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    if (dump && dump->add_line(words)) continue;
    if (dump) edids.back().bytes = dump->bytes();
    dump = HexDump::start(words);
    if (dump) edids.push_back({.place = fmt::format("{}:{}", file, line)});
  }
  if (dump) edids.back().bytes = dump->bytes();

  // A small EEPROM answers with its content twice, and edid-decode then prints that a third time.
  std::vector<DumpedEdid> distinct;
  for (DumpedEdid& edid : edids) {
    const auto repeats = [&](const DumpedEdid& earlier) {
      return earlier.bytes.starts_with(edid.bytes);
    };
    if (std::ranges::none_of(distinct, repeats)) distinct.push_back(std::move(edid));
  }
  return distinct;
}

}  // namespace vpanel
