#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "panels/describe/description.h"
#include "panels/describe/device_tree.h"

namespace vpanel {

/// Device tree source as the parser wants it: preprocessed, without comments, and with its includes
/// in place. It remembers where each line came from.
struct TreeSource {
  struct Line {
    std::size_t offset = 0;  ///< In `text`.
    std::size_t file = 0;    ///< In `files`.
    std::size_t number = 0;
  };

  std::string text;
  std::vector<Line> lines;
  std::vector<std::string> files;
  std::vector<MissingInclude> missing;

  /// "FILE:LINE" of the character at `offset`.
  [[nodiscard]] std::string place_of(std::size_t offset) const;
};

/// Throws Error.
TreeSource gather_source(std::string_view text, const std::string& file,
                         const PreprocessorOptions& options);

/// The length of the string or character literal that `text` starts with, up to the line's end.
std::size_t quoted_length(std::string_view text);

/// The same for a string, which unlike C's may run over several lines; `npos` if it never ends.
std::size_t string_length(std::string_view text);

}  // namespace vpanel
