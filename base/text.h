#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace vpanel {

// These know ASCII only, and ignore the locale.

constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

std::string to_lower(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(std::span<const std::string> parts, std::string_view separator);

/// Whether `word` is one of the words of `list`, which have a space between them.
bool is_listed(std::string_view list, std::string_view word);

/// The two with a semicolon between, if neither is empty.
std::string add_clause(const std::string& text, const std::string& clause);

/// The whole of `text` as a finite number; a leading plus is allowed.
std::optional<double> parse_number(std::string_view text);

/// The whole of `text` as an integer that fits the type.
template <class Integer>
std::optional<Integer> parse_integer(std::string_view text, int radix = 10) {
  Integer value = 0;
  const auto [stop, status] = std::from_chars(text.begin(), text.end(), value, radix);
  return status == std::errc() && stop == text.end() ? std::optional(value) : std::nullopt;
}

/// "1 frame", or "2 frames".
std::string counted(std::uint64_t count, std::string_view noun);

/// A number as a datasheet would print it, with no needless digits.
std::string format_number(double value);

/// A piece of the user's input for a message: in quotes, printable, and cut short if long.
std::string quote(std::string_view text);

/// `text` as one word of a command that the user may paste into a shell.
std::string shell_word(std::string_view text);

}  // namespace vpanel
