#include "emulator/scaler/chip/registers.h"

#include <fmt/core.h>

#include <bitset>
#include <utility>

#include "base/text.h"

namespace vpanel::rtd2660 {
namespace {

constexpr Address kPageSelect = 0x9F;
constexpr int kFirstPagedRegister = 0xA0;
constexpr int kPages = 16;

// The first and the last of each run.
// clang-format off
constexpr auto kModelled = std::to_array<std::pair<Address, Address>>({
    {kHostControl, kEvents}, {kDisplayWatchdog, kDisplayWatchdog},
    {kCaptureControl, kCaptureControl}, {kCaptureLeft, kDelayControl}, {kDisplayControl, 0x2A},
    {kScaleUpControl, 0x33}, {kLastLine, kLastLine + 1}, {kSyncSelect, kSyncSelect},
    {kSyncSource, kSyncType}, {kSyncFlags, kActiveRegion}, {kColorControl, kColorControl},
    {0x64, 0x64}, {kGammaData, kGammaControl}, {kOverlayControl, kOverlayControl}, {0x6E, 0x6E},
    {kSearchBounds, kNoiseMargin + 2}, {kSearchControl, kSearchResult + 5}, {0x8B, 0x8B},
    {kOsdAddress, kOsdControl}, {kPageSelect, kPageSelect},
    {kAdcDivider, kAdcDivider + 1}, {kPllM, kPllN}, {kPllOffset, kPllLatch},
    {kTmdsActivity, kTmdsActivity}, {kTmdsBand, kTmdsBand}, {kHdmiStatus, kHdmiStatus},
    {kHdmiVideo, kHdmiVideo},
    {kScaleDownControl, kScaleDownControl}, {kScaleDownFactors, kScaleDownFactors + 5},
    {timing_port(0), timing_port(0x15)}, {scale_port(0), scale_port(5)},
    {color_port(0), color_port(5)}, {background_port(0), background_port(2)},
    {palette_port(0), palette_port(47)},
    {kOutputType, kOutputType}, {kLvdsPower, kLvdsPower}, {kLvdsMap, kLvdsMap},
});
// clang-format on

}  // namespace

std::string name_of(Address address) {
  const int high = address >> 8;
  const int low = address & 0xFF;
  if (high == 0) return fmt::format("register 0x{:02X}", low);
  if (high <= kPages) return fmt::format("page {} register 0x{:02X}", high - 1, low);
  return fmt::format("port 0x{:02X} index 0x{:02X}", high, low);
}

void Unmodelled::list(std::string (*name)(std::uint16_t), std::vector<std::string>& lines) const {
  for (const auto& [address, counts] : counts_) {
    lines.push_back(fmt::format("{}: {}, {}", name(address), counted(counts[1], "write"),
                                counted(counts[0], "read")));
  }
}

void Registers::reset() {
  bytes_.assign(0x10000, 0);
  // The only two whose values after a reset have been read from a chip and published.
  set(tcon_port(0xA1), 0x14);
  set(tcon_port(0xA2), 0x43);
}

Address Registers::follow(std::uint8_t offset) {
  if (offset >= kFirstPagedRegister) {
    const Address address = paged(get(kPageSelect) % kPages, offset);
    const bool is_hdmi_port = address == paged(2, 0xCA);
    return is_hdmi_port ? take_port(offset, address - 1, 0xFF) : address;
  }
  switch (offset) {
    case 0x2B:
    case 0x34:
    case 0x65:
    case 0x6F:
      return take_port(offset, offset - 1, 0x7F);  // Bit 7 of the index opens these.
    case 0x31:
    case 0x5D:
    case 0x8C:
      return take_port(offset, offset - 1, 0xFF);
    case 0x6D:
      return background_port(std::exchange(background_color_, (background_color_ + 1) % 3));
    case kOverlayControl:
      background_color_ = 0;
      return offset;
    default:
      return offset;
  }
}

Address Registers::take_port(int data_register, Address index_register, int index_mask) {
  const int index = get(index_register);
  set(index_register, index + 1);
  return data_register << 8 | (index & index_mask);
}

int Registers::number(Address address, int bits) const {
  int value = 0;
  for (int byte = 0; 8 * byte < bits; ++byte) value = value << 8 | get(address + byte);
  return value & ((1 << bits) - 1);
}

bool Registers::is_modelled(Address address) {
  static const std::bitset<0x10000> kTable = [] {
    std::bitset<0x10000> table;
    for (const auto& [first, last] : kModelled) {
      for (int each = first; each <= last; ++each) table.set(each);
    }
    return table;
  }();
  return kTable[address];
}

}  // namespace vpanel::rtd2660
