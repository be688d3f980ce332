#pragma once

#include "emulator/pipeline/pipeline.h"
#include "lvds/diagnose/diagnosis.h"

namespace vpanel {

struct Identification {
  std::optional<Diagnosis> diagnosis;  ///< Unset if nothing marks lines.
  std::string reference;               ///< The picture that was recognised, or "".
  /// Of the stream with its wiring undone. Its evidence has what the host meant, as a frame or the
  /// lines there are, and the data that the panel would show, if it gets a frame.
  Report report;
  bool misses_expected = false;               ///< Some pixels differ from the expected picture.
  std::vector<std::string> accepting_panels;  ///< Built-in ones, with the wiring undone.
};

/// Runs `pipeline` for as long as a search needs. `mapping` stands in for that of its panel.
/// Without `expected`, the patterns of `vpanel generate` are looked for. Throws Error if there is
/// no link.
Identification identify(Pipeline& pipeline, std::optional<Mapping> mapping,
                        const std::optional<Image>& expected);

/// "certain" where DE, the blanking or a reference proves every trait and no pixel differs from an
/// expected picture; "high" where every trait is known short of that; and else "low".
std::string_view confidence_of(const Identification& identification);

}  // namespace vpanel
