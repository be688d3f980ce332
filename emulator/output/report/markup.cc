#include "emulator/output/report/markup.h"

#include "base/png.h"
#include "base/unicode.h"

namespace vpanel {

std::string escape_markup(std::string_view text) {
  constexpr std::string_view kSpecial = "&<>\"'\n";
  std::string escaped;
  for (const char c : printable(text)) {
    const bool is_special = kSpecial.contains(c);
    escaped += is_special ? "&#" + std::to_string(c) + ";" : std::string(1, c);
  }
  return escaped;
}

std::string png_data_url(const Image& image) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const std::string png = encode_png(image);
  std::string url = "data:image/png;base64,";
  for (std::size_t first = 0; first < png.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, png.size() - first);
    std::uint32_t group = 0;
    for (std::size_t i = 0; i < count; ++i) group |= (png[first + i] & 0xFFU) << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i)
      url += i <= count ? kDigits[group >> (18 - 6 * i) & 0x3F] : '=';
  }
  return url;
}

}  // namespace vpanel
