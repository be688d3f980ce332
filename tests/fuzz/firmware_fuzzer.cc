// Firmware images, board files and scenarios. The first byte chooses which the rest is.

#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/error.h"
#include "emulator/pipeline/pipeline.h"
#include "emulator/scaler/machine.h"
#include "emulator/scaler/scenario.h"
#include "panels/catalog.h"

namespace vpanel::rtd2660 {
namespace {

// Random code seldom finds the gateway, so this makes a program of pairs of register and value.
std::string writes_to_scaler(const std::string& pairs) {
  std::string code;
  for (std::size_t i = 0; i + 1 < pairs.size() && i < 8000; i += 2) {
    code +=
        {'\x90', '\xFF', '\xF4', '\x74', pairs[i], '\xF0', '\xA3', '\x74', pairs[i + 1], '\xF0'};
  }
  return code + "\x80\xFE";
}

void boot(const std::string& image) {
  static const Panel kPanel = open_panel("M190CGE-L23");
  static const Board kBoard = open_board("generic");
  Pipeline pipeline(kPanel, {.input = "in"});
  Cable cable(pipeline.inlet(), {.links = 2});
  Machine machine(kBoard, Firmware{read_firmware_image(Input::from_bytes("in", image))}, cable, 5);
  pipeline.attach(machine);
  for (const char* step : {"plug vga '2 64 70 80 200 32 40 42 200' bars", "press menu"}) {
    machine.act(parse_action(step, kBoard));
    machine.advance_to(machine.now_ps() + 25 * kMillisecond);
  }
  cable.finish();
  pipeline.finish();
  const Report report = pipeline.report();
  if (report.passes() && report.measurements.frame_count == 0) std::abort();
  to_json(report);
}

void take(char kind, const std::string& bytes) {
  if (kind == 'b') {
    read_board("in", bytes);
  } else if (kind == 's') {
    Scenario scenario;
    add_steps("in", bytes.substr(0, 200), "/nonexistent", open_board("generic"), scenario);
  } else {
    boot(kind == 'r' ? writes_to_scaler(bytes) : bytes);
  }
}

}  // namespace
}  // namespace vpanel::rtd2660

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    if (size > 0) vpanel::rtd2660::take(static_cast<char>(data[0]), {data + 1, data + size});
  } catch (const vpanel::Error& error) {
    if (std::string_view(error.what()).empty()) std::abort();
  }
  return 0;
}
