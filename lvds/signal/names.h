#pragma once

#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lvds/signal/capture.h"

namespace vpanel {

/// A name with a range: "bus[7:0]", "bus[7..0]" or "bus[3]".
struct Slice {
  std::string_view bus;
  int first = 0;
  int last = 0;

  [[nodiscard]] std::int64_t width() const { return std::abs(std::int64_t{first} - last) + 1; }
};

std::optional<Slice> parse_slice(std::string_view text);

/// The label of a bus's bit: bit 0 of `[0:3]` is 3.
int bit_label(const Signal& signal, int bit);

/// "tb.lvds[3]" or "tb.clk".
std::string wire_name(const CaptureHeader& header, Wire wire);

/// The shortest tail of the name for which `find_wires` gives this wire.
std::string short_wire_name(const CaptureHeader& header, Wire wire);

/// Finds a signal by the tail of its name, in any case. Throws Error, with the candidates, if there
/// is none or if there are several nets.
int find_signal(const CaptureHeader& header, std::string_view tail);

/// As `find_signal`, for "clk", "bus[3]", "bus[0:2]" (in the order written) or a whole bus (lowest
/// label first).
std::vector<Wire> find_wires(const CaptureHeader& header, std::string_view tail);

/// The last part of a name as lower-case words and numbers: "tb.LVDS_rx0P" gives lvds, rx, 0, p.
std::vector<std::string> name_words(std::string_view name);

/// A few of the signals' names, for a message.
std::string some_signal_names(const CaptureHeader& header);

}  // namespace vpanel
