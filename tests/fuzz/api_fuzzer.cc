// The C API and the RTD2660 model: each input is a program of calls.

#include <vpanel_rtd2660.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

namespace {

class CallScript {
 public:
  explicit CallScript(std::span<const std::uint8_t> bytes) : bytes_(bytes) {
    vp_open(next() % 4 == 0 ? "M190EN04" : nullptr, &panel_);
    vp_source_open(&source_);
  }
  CallScript(const CallScript&) = delete;
  CallScript& operator=(const CallScript&) = delete;

  ~CallScript() {
    vp_rtd2660_close(chip_);
    vp_source_close(source_);
    vp_close(panel_);
  }

  void run() {
    while (!bytes_.empty()) {
      const vp_time before = vp_now(panel_);
      const int call = next();
      const vp_status status = call < 16 ? drive(call) : call < 24 ? ask(call) : use_chip(call);
      if (vp_now(panel_) < before ||
          (status == VP_ERROR_ARGUMENT && call < 24 && vp_now(panel_) != before))
        std::abort();
    }
  }

 private:
  int next() {
    if (bytes_.empty()) return 0;
    const int byte = bytes_.front();
    bytes_ = bytes_.subspan(1);
    return byte;
  }

  // Mostly small, sometimes negative or huge.
  int number() {
    const int byte = next();
    return byte < 250 ? byte : std::array{-1, 70'000, INT32_MAX, INT32_MIN, 4096, 1280}[byte - 250];
  }

  // Each frame is real work, so time is short.
  vp_time duration() { return (next() - 2) * (next() % 2 == 0 ? VP_US : 50 * VP_US); }

  vp_status drive(int call) {
    const std::vector<std::uint32_t> words(next() % 64 + 1, next() * 0x1010101U);
    const std::vector<std::uint8_t> rgb(3 * 64 * 64, call);
    switch (call) {
      case 0:
        return vp_advance(panel_, duration());
      case 1:
        return vp_advance_to(panel_, duration());
      case 2:
        return vp_set_supply(panel_, next() / 32.0, duration());
      case 3:
        return vp_switch_supply(panel_, next() % 2);
      case 4:
        return vp_set_backlight(panel_, next() % 2);
      case 5:
        return vp_set_pwm(panel_, number(), next() / 200.0);
      case 6:
        return vp_set_mode(panel_, nullptr);
      case 7: {
        const vp_mode mode{sizeof mode, next() * 4e3, number(),   number(),  number(),
                           number(),    number(),     number(),   number(),  number(),
                           next() % 4,  next() % 4,   next() % 3, next() % 4};
        return vp_set_mode(panel_, &mode);
      }
      case 8:
        return vp_set_picture(panel_, rgb.data(), next() % 65, next() % 65);
      case 9:
        return vp_set_link(panel_, next() % 3, next() % 4, number() * 1e4);
      case 10:
        return vp_send_words(panel_, words.data(), words.size());
      case 11:
        return vp_send_pixels(panel_, words.data(), words.size());
      case 12:
        return vp_wait_stable(panel_, number(), duration());
      case 13:
        return vp_finish(panel_);
      default:
        for (int bit = 0; bit < 6; ++bit)
          vp_send_bit(panel_, static_cast<int>(words[0] >> bit & 1), words.size(), bit);
        return vp_send_bit(panel_, call % 2, next(), next());
    }
  }

  vp_status ask(int call) {
    const vp_region region{number(), number(), number(), number()};
    std::vector<std::uint8_t> rgb(3 * 64 * 64);
    std::uint32_t crc = 0;
    vp_finding finding{sizeof finding};
    vp_state state{sizeof state};
    switch (call) {
      case 16:
        return vp_get_finding(panel_, region.x, &finding);
      case 17:
        return vp_get_crc(panel_, &region, &crc);
      case 18:
        return vp_get_frame(panel_, region.x, rgb.data(), rgb.size());
      case 19:
        return vp_write_report(panel_, region.x, "/dev/null");
      default:
        return vp_get_state(panel_, &state);
    }
  }

  vp_status use_chip(int call) {
    if (chip_ == nullptr) return vp_rtd2660_open(panel_, source_, nullptr, &chip_);
    if (call == 24)
      return vp_source_add(source_, duration(), next() % 2 == 0 ? "640x480@60" : nullptr, "black");
    if (call == 25) return vp_rtd2660_delay(chip_, duration());
    if (call == 26) return vp_rtd2660_read(chip_, 0xFF00 | next()) < 0 ? VP_ERROR_STATE : VP_OK;
    if (call == 27) return vp_rtd2660_write(chip_, 0xFF00 | next(), next());
    vp_rtd2660_write(chip_, 0xFFF4, call);
    return vp_rtd2660_write(chip_, 0xFFF5, next());
  }

  std::span<const std::uint8_t> bytes_;
  vp_panel* panel_ = nullptr;
  vp_source* source_ = nullptr;
  vp_rtd2660* chip_ = nullptr;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  CallScript({data, size}).run();
  return 0;
}
