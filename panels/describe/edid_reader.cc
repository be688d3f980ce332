#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/text.h"
#include "panels/consistency.h"
#include "panels/describe/edid.h"
#include "panels/describe/readers.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

using namespace edid_layout;
using DescriptorBytes = std::span<const std::uint8_t>;

constexpr int kColorBytes = 10;

EdidBlock first_block(std::string_view bytes, const std::string& file) {
  if (bytes.size() < kEdidBlockBytes) {
    throw Error(file, fmt::format("the EDID is cut off: block 0 has {} of its {} bytes",
                                  bytes.size(), kEdidBlockBytes));
  }
  EdidBlock block{};
  std::copy_n(bytes.begin(), kEdidBlockBytes, block.begin());
  if (block.back() != edid_checksum(block)) {
    throw Error(file, fmt::format("the checksum of EDID block 0 is 0x{:02x}, but its bytes give "
                                  "0x{:02x}; a host would reject it",
                                  block.back(), edid_checksum(block)));
  }
  if (block[kVersion] != 1) {
    throw Error(file, fmt::format("this is EDID version {}, and only 1 is known", block[kVersion]));
  }
  return block;
}

/// A file may end before the extensions that it announces: many tools read only the first block.
/// Linux uses a CTA extension in spite of a wrong checksum, so its modes are still judged.
std::vector<EdidBlock> edid_blocks(std::string_view bytes, const std::string& file,
                                   Findings& remarks) {
  std::vector<EdidBlock> blocks{first_block(bytes, file)};
  for (int index = 1; index <= blocks[0][kExtensions] && bytes.size() > kEdidBlockBytes; ++index) {
    bytes.remove_prefix(kEdidBlockBytes);
    if (bytes.size() < kEdidBlockBytes) {
      warn_of_flaw(remarks, file,
                   fmt::format("Block {} is cut off after {} of its {} bytes, and is left out.",
                               index, bytes.size(), kEdidBlockBytes),
                   "Read the EDID again.");
      break;
    }
    EdidBlock& block = blocks.emplace_back();
    std::copy_n(bytes.begin(), kEdidBlockBytes, block.begin());
    if (block.back() == edid_checksum(block)) continue;
    warn_of_flaw(remarks, file,
                 fmt::format("The checksum of block {} is wrong, so a host may ignore it.", index),
                 fmt::format("Change its last byte from 0x{:02x} to 0x{:02x}.", block.back(),
                             edid_checksum(block)));
  }
  return blocks;
}

/// Those of the first block, and of any CTA extension.
std::vector<DescriptorBytes> descriptors_in(const std::vector<EdidBlock>& blocks) {
  constexpr std::uint8_t kCtaTag = 0x02;
  std::vector<DescriptorBytes> descriptors;
  for (const EdidBlock& block : blocks) {
    const bool is_first = &block == blocks.data();
    if (!is_first && (block[0] != kCtaTag || block[2] < 4)) continue;
    for (std::size_t at = is_first ? kDescriptors : block[2]; at + kDescriptorBytes < block.size();
         at += kDescriptorBytes) {
      descriptors.emplace_back(&block[at], kDescriptorBytes);
    }
  }
  return descriptors;
}

bool is_timing(DescriptorBytes d) { return d[0] != 0 || d[1] != 0; }

void read_detailed_timing(DescriptorBytes d, Description& description) {
  const auto with_high = [&](int low, int high) { return d[low] | (d[high] >> 4) << 8; };
  const auto with_low = [&](int low, int high) { return d[low] | (d[high] & 0xF) << 8; };
  const auto axis = [&](int active, int blank, int front_porch, int sync_width, int polarity_bit) {
    const bool is_positive = (d[17] >> polarity_bit & 1) != 0;
    if (front_porch + sync_width > blank) {
      warn_of_flaw(description.remarks, description.place,
                   fmt::format("A front porch of {} and a sync of {} do not fit in a blanking of "
                               "{}. Linux keeps the total and cuts the sync short.",
                               front_porch, sync_width, blank),
                   "Make the blanking the sum of both porches and the sync.");
      front_porch = std::min(front_porch, blank);
      sync_width = blank - front_porch;
    }
    return Axis{active, front_porch, sync_width, blank - front_porch - sync_width,
                is_positive ? Sync::positive : Sync::negative};
  };
  Mode& mode = description.pixels;
  mode.clock_hz = (d[0] | d[1] << 8) * 1e4;
  mode.h = axis(with_high(2, 4), with_low(3, 4), d[8] | (d[11] >> 6) << 8,
                d[9] | (d[11] >> 4 & 3) << 8, 1);
  mode.v = axis(with_high(5, 7), with_low(6, 7), d[10] >> 4 | (d[11] >> 2 & 3) << 4,
                (d[10] & 0xF) | (d[11] & 3) << 4, 2);
  description.progressive = d[17] < 0x80;
  if (with_high(12, 14) > 0 && with_low(13, 14) > 0) {
    description.width_mm = with_high(12, 14);
    description.height_mm = with_low(13, 14);
  }
}

void read_colors(const EdidBlock& block, Description& facts) {
  const auto codes = std::span(block).subspan(kColorLowBits, kColorBytes);
  if (std::ranges::count(codes, 0) == kColorBytes) return;  // Left blank, as on many small panels.
  Optics optics;
  bool is_possible = true;
  int index = 0;
  for (Chromaticity* color : {&optics.red, &optics.green, &optics.blue, &optics.white}) {
    for (Figure* coordinate : {&color->x, &color->y}) {
      const int low_bits = block[kColorLowBits + index / 4] >> (6 - index % 4 * 2) & 3;
      const double value = (block[kColorHighBits + index++] << 2 | low_bits) / 1024.0;
      is_possible &= value > 0 && value <= 0.9;
      coordinate->typ = std::round(value * 1000) / 1000;
    }
  }
  if (is_possible && encloses_white(optics)) {
    facts.colors = optics;
    return;
  }
  warn_of_flaw(facts.remarks, facts.place,
               "No panel has the primaries and the white that bytes 25 to 34 give, so they are "
               "left out.",
               "Write the datasheet's chromaticities there.");
}

void read_range_limits(DescriptorBytes d, Description& facts) {
  constexpr int kRateOffsetHz = 255;
  const int least_hz = d[5] + ((d[4] & 3) == 3 ? kRateOffsetHz : 0);
  const int most_hz = d[6] + ((d[4] & 2) == 2 ? kRateOffsetHz : 0);
  if (least_hz > most_hz) {
    return warn_of_flaw(facts.remarks, facts.place,
                        fmt::format("The range limits run from {} Hz down to {} Hz, so they are "
                                    "left out.",
                                    least_hz, most_hz),
                        "Put the lower rate first.");
  }
  facts.ranges.frame_rate_hz = {.min = least_hz, .max = most_hz};
  facts.ranges.clock_mhz.max = d[9] * 10;
}

/// All but the timing.
void read_facts(const EdidBlock& block, const std::vector<DescriptorBytes>& descriptors,
                Description& facts) {
  read_colors(block, facts);
  constexpr int kDigitalSixBits = 0x9;  // Before version 1.4, these bits are reserved.
  if (block[kVersion + 1] >= 4 && block[kInput] >> 4 == kDigitalSixBits) {
    facts.mappings.push_back({Mapping::jeida_18, Binding::color_depth, facts.place});
  }
  if (block[kGamma] != 0xFF) facts.gamma = (block[kGamma] + 100) / 100.0;
  if (block[kSizeCm] > 0 && block[kSizeCm + 1] > 0) {  // Otherwise an aspect ratio.
    facts.width_mm = block[kSizeCm] * 10;
    facts.height_mm = block[kSizeCm + 1] * 10;
  }
  bool has_name = false;
  for (const DescriptorBytes d : descriptors) {
    if (is_timing(d)) continue;
    // Notebook panels have no name, but their maker and then their part number as plain text.
    if (d[3] == kNameTag || (d[3] == kTextTag && !has_name)) {
      const std::string text(d.begin() + 5, std::ranges::find(d.subspan(5), '\n'));
      facts.name = printable_name(trim(text));
      has_name = d[3] == kNameTag;
    } else if (d[3] == kRangeTag && d[5] > 0 && d[9] > 0) {
      read_range_limits(d, facts);
    }
  }
}

}  // namespace

std::vector<Description> read_edid(std::string_view bytes, const std::string& file) {
  Description facts{.format = DescriptionFormat::edid, .place = file};
  const std::vector<EdidBlock> blocks = edid_blocks(bytes, file, facts.remarks);
  const std::vector<DescriptorBytes> descriptors = descriptors_in(blocks);
  read_facts(blocks[0], descriptors, facts);
  facts.remarks.observe({.rule = "description.integrity"_rule,
                         .basis = "The checksums are right, and the syncs fit in the blanking."});
  std::vector<Description> descriptions;
  for (const DescriptorBytes descriptor : descriptors) {
    if (!is_timing(descriptor)) continue;
    Description description = facts;
    description.place = fmt::format("{}: detailed timing {}", file, descriptions.size() + 1);
    description.preferred = descriptions.empty();
    read_detailed_timing(descriptor, description);
    try {
      validate(description.pixels);
    } catch (const Error& error) {
      if (description.preferred) throw Error(description.place, error.what());
      continue;  // Filler, which hosts skip too.
    }
    descriptions.push_back(std::move(description));
  }
  if (descriptions.empty()) throw Error(file, "the EDID has no detailed timing");
  return descriptions;
}

}  // namespace vpanel
