#pragma once

#include <memory>

#include "base/input.h"
#include "base/output.h"
#include "lvds/store/stream_writer.h"

// Raw words: one little-endian 32-bit word a link a clock, and nothing else.

namespace vpanel {

enum class WordLayout {
  lanes,  ///< As a Word.
  ti,     ///< The D0..D27 outputs of a 28-bit deserialiser.
};

/// What the file does not say about itself.
struct WordsFormat {
  WordLayout layout = WordLayout::lanes;
  LinkInfo link;
  double clock_hz = 0;
};

/// Whether the four unused bits of each word are clear, in what is not plain text.
bool looks_like_words(std::string_view head);

std::unique_ptr<Source> open_words(Input input, const WordsFormat& format);

std::unique_ptr<StreamWriter> make_words_writer(Output output, WordLayout layout);

}  // namespace vpanel
