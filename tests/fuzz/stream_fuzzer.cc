// Whatever `vpanel replay` takes, through the link, the rules and the reports.

#include <zstd.h>

#include <cstdint>

#include "base/error.h"
#include "emulator/host/files/open_stream.h"
#include "emulator/pipeline/pipeline.h"
#include "lvds/store/recording_format.h"
#include "panels/catalog.h"

namespace vpanel {
namespace {

// No mutation gets past a checksum, so bare records are packed here.
std::string recording_of(std::string_view records) {
  std::string stored(ZSTD_compressBound(records.size()), 0);
  stored.resize(ZSTD_compress(stored.data(), stored.size(), records.data(), records.size(), 1));
  recording::ChunkHeader header{static_cast<std::uint32_t>(stored.size()),
                                static_cast<std::uint32_t>(records.size()),
                                recording::crc_of(stored.data(), stored.size())};
  header.header_crc = recording::crc_of(header);
  const auto bytes_of = [](const auto& value) {
    return std::string(reinterpret_cast<const char*>(&value), sizeof value);
  };
  return std::string(recording::kMagic) + bytes_of(recording::kVersion) + bytes_of(header) + stored;
}

}  // namespace
}  // namespace vpanel

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace vpanel;
  static const std::array kPanels{ideal_panel(), open_panel("M190EN04")};
  // A few bytes can describe thousands of frames, and each is real work.
  Pipeline pipeline(kPanels[size % kPanels.size()], {.input = "in", .frame_limit = 8});
  try {
    // Bare records start with the tag of a link.
    const std::string bytes(data, data + size);
    Input input = Input::from_bytes("in", bytes.starts_with('\1') ? recording_of(bytes) : bytes);
    pipeline.connect(open_stream(std::move(input), pipeline.panel(), {}));
    pipeline.run([] { return false; });
  } catch (const Error&) {
    pipeline.finish();
  }
  const Report report = pipeline.report();
  for (const auto write : {to_json, to_junit, to_html}) write(report);
  return 0;
}
