#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace vpanel {

/// Source without comments and directives, with its macros expanded and its includes in place.
struct PreprocessedSource {
  struct Line {
    std::size_t offset = 0;  ///< In `text`.
    std::size_t file = 0;    ///< In `files`.
    std::size_t number = 0;
  };

  std::string text;
  std::vector<Line> lines;
  std::vector<std::string> files;

  /// "FILE:LINE" of the character at `offset`.
  [[nodiscard]] std::string place_of(std::size_t offset) const;
};

/// Does what the C preprocessor does for a kernel build, except that it passes over an include that
/// is not beside the file: the panel's node seldom needs the SoC's headers. Throws Error.
PreprocessedSource preprocess_tree_source(std::string_view text, const std::string& file,
                                          bool may_include);

/// The length of the string or character literal that `text` starts with, up to the line's end.
std::size_t quoted_length(std::string_view text);

/// The length of the brackets that `text` starts with, or 0 if they do not close.
std::size_t bracketed_length(std::string_view text);

}  // namespace vpanel
