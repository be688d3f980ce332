#include "emulator/scaler/firmware_image.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <numeric>
#include <string_view>

#include "base/error.h"
#include "base/text.h"
#include "panels/text_file.h"

namespace vpanel::rtd2660 {
namespace {

constexpr std::size_t kMaxFileBytes = 16 << 20;
constexpr std::uint32_t kEepromBase = 0x100'0000;
constexpr std::string_view kSettingsHeading = "; vpanel settings, format 1";

enum RecordType { kData, kEnd, kSegment, kStartSegment, kUpperAddress, kStartAddress };

std::uint8_t sum_of(const Bytes& bytes) { return std::accumulate(bytes.begin(), bytes.end(), 0); }

// The count, two bytes of address, the type, the data and the checksum.
Bytes parse_record(std::string_view line) {
  if (line[0] != ':' || line.size() % 2 == 0) throw Error("this is not a record of Intel hex");
  Bytes bytes(line.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const char* digits = &line[1 + 2 * i];
    if (std::from_chars(digits, digits + 2, bytes[i], 16).ptr != digits + 2)
      throw Error(quote({digits, 2}) + " is not a hexadecimal byte");
  }
  if (bytes.size() < 5 || bytes.size() != bytes[0] + 5U)
    throw Error("the record is not as long as it says");
  if (sum_of(bytes) != 0) throw Error("the record's checksum is wrong");
  const bool sets_base = bytes[3] == kSegment || bytes[3] == kUpperAddress;
  if (bytes[3] > kStartAddress || (sets_base && bytes[0] != 2))
    throw Error("the record is of no known type");
  return bytes;
}

void read_hex(const std::string& file, const std::string& text,
              const std::function<void(std::uint32_t, std::uint8_t)>& store) {
  std::uint32_t base = 0;
  std::uint64_t number = 0;
  for (const std::string& written : split(text, '\n')) {
    ++number;
    const std::string_view line = trim(written);
    if (line.empty() || line[0] == ';' || line[0] == '#') continue;
    try {
      const Bytes record = parse_record(line);
      const int type = record[3];
      if (type == kEnd) return;
      if (type == kSegment || type == kUpperAddress)
        base = (record[4] * 256U + record[5]) << (type == kSegment ? 4 : 16);
      for (int i = 0; type == kData && i < record[0]; ++i)
        store(base + (record[1] << 8 | record[2]) + i, record[4 + i]);
    } catch (const Error& error) {
      throw Error::at_line(file, number, error.what());
    }
  }
  throw Error(file, "the end record is missing, so the file is cut short");
}

std::string hex_record(RecordType type, std::uint32_t address, std::span<const std::uint8_t> data) {
  Bytes bytes{static_cast<std::uint8_t>(data.size()), static_cast<std::uint8_t>(address >> 8),
              static_cast<std::uint8_t>(address), static_cast<std::uint8_t>(type)};
  bytes.append_range(data);
  bytes.push_back(-sum_of(bytes));
  std::string line = ":";
  for (const std::uint8_t byte : bytes) line += fmt::format("{:02X}", byte);
  return line + "\n";
}

// No 8051 program starts with a colon and ten hexadecimal digits, nor with lines of comment.
bool looks_like_hex(const std::string& head) {
  for (const std::string& written : split(tidy_text(head), '\n')) {
    const std::string_view line = trim(written);
    if (line.empty() || line[0] == ';' || line[0] == '#') continue;
    return line[0] == ':' && line.find_first_not_of("0123456789abcdefABCDEF", 1) > 8;
  }
  return false;
}

void store_in(Bytes& memory, std::uint32_t address, std::uint8_t value, const char* name) {
  if (address >= memory.size()) {
    throw Error(fmt::format("address 0x{:X} is beyond the {} bytes of the {}", address,
                            memory.size(), name));
  }
  memory[address] = value;
}

}  // namespace

Bytes read_firmware_image(Input input) {
  const std::string file = input.name();
  const std::string bytes = input.read_all(kMaxFileBytes);
  if (bytes.empty()) throw Error(file, "the image is empty");
  Bytes flash(kFlashBytes, 0xFF);
  Input text = Input::from_bytes(file, bytes).as_text();
  if (looks_like_hex(std::string(text.peek(4096)))) {
    read_hex(file, read_text(std::move(text), kMaxFileBytes),
             [&](std::uint32_t address, std::uint8_t value) {
               store_in(flash, address, value, "flash");
             });
  } else if (bytes.size() <= kFlashBytes) {
    std::ranges::copy(bytes, flash.begin());
  } else {
    throw Error(file, fmt::format("the image has {} bytes, but the flash holds {}", bytes.size(),
                                  kFlashBytes));
  }
  return flash;
}

std::string write_settings(const Bytes& image, const Bytes& flash, const Bytes& eeprom) {
  std::string text = std::string(kSettingsHeading) + "\n";
  std::uint32_t upper = 0;
  const auto add_changes = [&](const Bytes& before, const Bytes& after, std::uint32_t base) {
    constexpr std::size_t kRecordBytes = 32;
    for (std::size_t at = 0; at < after.size(); at += kRecordBytes) {
      const std::span data = std::span(after).subspan(at, kRecordBytes);
      if (std::ranges::equal(data, std::span(before).subspan(at, kRecordBytes))) continue;
      if (const std::uint32_t now = (base + at) >> 16; now != upper) {
        upper = now;
        text +=
            hex_record(kUpperAddress, 0,
                       Bytes{static_cast<std::uint8_t>(now >> 8), static_cast<std::uint8_t>(now)});
      }
      text += hex_record(kData, at, data);
    }
  };
  add_changes(image, flash, 0);
  add_changes(Bytes(eeprom.size(), 0xFF), eeprom, kEepromBase);
  return text + hex_record(kEnd, 0, {});
}

void read_settings(Input input, Bytes& flash, Bytes& eeprom) {
  const std::string file = input.name();
  const std::string text = read_text(std::move(input), kMaxFileBytes);
  if (!text.starts_with(std::string(kSettingsHeading) + "\n"))
    throw Error(file, "this is not a file of settings from `vpanel run`, so it is left alone");
  read_hex(file, text, [&](std::uint32_t address, std::uint8_t value) {
    if (address < kEepromBase) return store_in(flash, address, value, "flash");
    store_in(eeprom, address - kEepromBase, value, "EEPROM");
  });
}

}  // namespace vpanel::rtd2660
