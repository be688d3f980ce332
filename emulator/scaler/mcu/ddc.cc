#include "emulator/scaler/mcu/ddc.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "lvds/findings/rule.h"
#include "panels/describe/edid.h"

namespace vpanel::rtd2660 {
namespace {

constexpr std::array<std::uint16_t, 3> kDdcEnables{0xFF1B, 0xFF1E, 0xFF2C};
constexpr std::uint16_t kDdcPartition = 0xFF21;

// The buffers share the top of the RAM, and each ends where the next starts.
int buffer_start(const Peripherals& xdata, int buffer) {
  if (buffer == 3) return 0xFF00;
  return 0xFC00 + 0x80 * (buffer + (xdata[kDdcPartition] >> 2 * (2 - buffer) & 3));
}

// Without its rule and time.
std::optional<Finding> edid_fault(const Peripherals& xdata, int start, int blocks) {
  const std::uint8_t* bytes = &xdata[start];
  if (blocks < 1) {
    return Finding{.message = "has no room in the RAM.",
                   .fix = "Give it a share of the RAM in XDATA 0xFF21."};
  }
  if (std::memcmp(bytes, kEdidHeader.data(), kEdidHeader.size()) != 0) {
    return Finding{.message = "does not start with the header of an EDID.",
                   .fix = fmt::format("Copy the EDID to XDATA 0x{:04X} before opening it.", start)};
  }
  const int announced = 1 + bytes[edid_layout::kExtensions];
  for (int index = 0; index < std::min(blocks, announced); ++index) {
    EdidBlock block;
    std::copy_n(bytes + index * kEdidBlockBytes, kEdidBlockBytes, block.begin());
    if (block.back() == edid_checksum(block)) continue;
    return Finding{.message = fmt::format("has a wrong checksum in block {}.", index),
                   .fix = fmt::format("End that block with 0x{:02X}, not 0x{:02X}.",
                                      edid_checksum(block), block.back())};
  }
  if (announced <= blocks) return std::nullopt;
  return Finding{.severity = Severity::warning,
                 .message = fmt::format("announces {} blocks, but holds {}.", announced, blocks),
                 .fix = "Correct byte 126 of the EDID, or enlarge the buffer in XDATA 0xFF21."};
}

}  // namespace

bool is_ddc_register(std::uint16_t address) {
  return address == kDdcPartition || std::ranges::contains(kDdcEnables, address);
}

void judge_edids(const Peripherals& xdata, Picoseconds time_ps, Findings& findings) {
  for (int buffer = 0; buffer < 3; ++buffer) {
    if ((xdata[kDdcEnables[buffer]] & 1) == 0) continue;
    const int start = buffer_start(xdata, buffer);
    const std::string name = fmt::format("DDC buffer {}", buffer + 1);
    std::optional<Finding> fault =
        edid_fault(xdata, start, (buffer_start(xdata, buffer + 1) - start) / 0x80);
    if (!fault) {
      findings.observe({.rule = "firmware.edid"_rule,
                        .basis = name + " has a right header, checksums and number of blocks."});
      continue;
    }
    fault->rule = "firmware.edid"_rule;
    fault->time_ps = time_ps;
    fault->subject = name;
    fault->message = name + ", which is open to the source, " + fault->message;
    findings.add(*fault);
  }
}

}  // namespace vpanel::rtd2660
