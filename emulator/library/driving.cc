// The calls of vpanel.h that open a panel and drive it.

#include <fmt/core.h>

#include <utility>

#include "base/version.h"
#include "emulator/library/panel_handle.h"
#include "panels/catalog.h"

using namespace vpanel;
using namespace vpanel::api;

namespace {

void require_clock(const Cable& cable) {
  require(cable.has_link_clock(), "call vp_set_link first", VP_ERROR_STATE);
}

// The two rare paths of vp_send_bit, kept out of it so that it needs no stack frame.

[[gnu::noinline]] vp_status refuse_bit(vp_panel* panel) {
  return with_cable(panel, "vp_send_bit", require_clock);
}

[[gnu::noinline]] vp_status end_word(vp_panel* panel) {
  return guard(panel, "vp_send_bit", [&] { panel->clocked->end_serial_word(); });
}

}  // namespace

const char* vp_version() { return kVersion; }

vp_status vp_open(const char* name, vp_panel** panel) {
  return open_handle(panel, __func__, [&](vp_panel& handle) {
    handle.bench = std::make_unique<Bench>(name != nullptr ? open_panel(name) : ideal_panel());
  });
}

void vp_close(vp_panel* panel) {
  if (panel != nullptr && panel->bench && panel->bench->pipeline.recording().is_on())
    vp_finish(panel);
  delete panel;
}

const char* vp_error(const vp_panel* panel) { return error_of_handle(panel); }

vp_time vp_now(const vp_panel* panel) {
  return panel != nullptr && panel->bench ? panel->bench->cable.now_ps() : -1;
}

vp_status vp_advance(vp_panel* panel, vp_time duration) {
  return with_cable(panel, __func__,
                    [&](Cable& cable) { panel->bench->advance_to(after(cable, duration)); });
}

vp_status vp_advance_to(vp_panel* panel, vp_time time) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    if (time < cable.now_ps()) {
      throw Refusal(VP_ERROR_ARGUMENT, fmt::format("time cannot run backwards, from {} ps to {} ps",
                                                   cable.now_ps(), time));
    }
    panel->bench->advance_to(after(cable, time - cable.now_ps()));
  });
}

vp_status vp_finish(vp_panel* panel) {
  return with_cable(panel, __func__, [&](Cable&) { panel->bench->finish(); });
}

vp_status vp_set_supply(vp_panel* panel, double volts, vp_time ramp) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(std::abs(volts) <= 1000, "the supply must be within 1000 V");
    require(!cable.has_set(Channel::supply_on), "the supply is a logic level already",
            VP_ERROR_STATE);
    cable.ramp_supply(volts, after(cable, ramp) - cable.now_ps());
  });
}

vp_status vp_switch_supply(vp_panel* panel, int on) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(!cable.has_set(Channel::supply_v), "the supply is in volts already", VP_ERROR_STATE);
    cable.set_level(Channel::supply_on, on != 0 ? 1 : 0);
  });
}

vp_status vp_set_backlight(vp_panel* panel, int on) {
  return with_cable(panel, __func__,
                    [&](Cable& cable) { cable.set_level(Channel::backlight, on != 0 ? 1 : 0); });
}

vp_status vp_set_pwm(vp_panel* panel, double frequency_hz, double duty) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(frequency_hz >= 1 && frequency_hz <= kMaxLevel, "the frequency must be 1 Hz to 1 GHz");
    require(duty >= 0 && duty <= 1, "the duty must be from 0 to 1");
    cable.set_level(Channel::pwm_hz, frequency_hz);
    cable.set_level(Channel::pwm_duty, duty);
  });
}

vp_status vp_set_mode(vp_panel* panel, const vp_mode* mode) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    if (mode == nullptr) return cable.stop_video();
    const Mode timing = to_mode(taken(mode));
    require(timing.frame_period_ps() >= VP_US, "a frame must last a microsecond or more");
    cable.set_mode(timing, to_mapping(mode->mapping));
  });
}

vp_status vp_set_picture(vp_panel* panel, const uint8_t* rgb, int width, int height) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(rgb != nullptr, "the picture is null");
    require(Region{0, 0, width, height}.fits(kMaxWidth, kMaxHeight),
            "the size must be from 1 x 1 to 8192 x 4096");
    cable.set_picture({rgb, std::size_t{3} * width * height}, width);
  });
}

vp_status vp_set_link(vp_panel* panel, int links, int mapping, double link_clock_hz) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(links == 1 || links == 2, "there must be 1 or 2 links");
    require(link_clock_hz >= 1e4 && link_clock_hz <= 1e9, "the clock must be 10 kHz to 1 GHz");
    require(!cable.has_mode(), "stop the mode first, with vp_set_mode(panel, NULL)",
            VP_ERROR_STATE);
    cable.set_link(links, to_mapping(mapping), link_clock_hz);
  });
}

vp_status vp_send_words(vp_panel* panel, const uint32_t* words, size_t count) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(words != nullptr, "the words are null");
    require_clock(cable);
    for (const Word word : std::span(words, count))
      cable.send_word(word & (kColorBits | kControlBits | kSpareBit));
  });
}

vp_status vp_send_pixels(vp_panel* panel, const uint32_t* pixels, size_t count) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(pixels != nullptr, "the pixels are null");
    require_clock(cable);
    cable.declare_mapping();
    for (const std::uint32_t pixel : std::span(pixels, count)) {
      const auto byte = [&](int shift) { return static_cast<std::uint8_t>(pixel >> shift); };
      const Word control = ((pixel & VP_DE) != 0 ? kDataEnable : 0) |
                           ((pixel & VP_HS) != 0 ? kHSync : 0) |
                           ((pixel & VP_VS) != 0 ? kVSync : 0);
      cable.send_word(control | map({byte(16), byte(8), byte(0)}, cable.mapping()));
    }
  });
}

// A simulator calls this hundreds of millions of times, so one test stands for all the checks.
vp_status vp_send_bit(vp_panel* panel, int clock, unsigned first_link, unsigned second_link) {
  if (panel == nullptr || panel->clocked == nullptr) return refuse_bit(panel);
  return panel->clocked->shift_in(clock != 0, first_link, second_link) ? end_word(panel) : VP_OK;
}

vp_status vp_wait_stable(vp_panel* panel, int frames, vp_time timeout) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(frames > 0, "the count of frames must be positive");
    const Picoseconds end_ps = after(cable, timeout);
    Bench& bench = *panel->bench;
    // The frames that are on their way were sent before now.
    constexpr std::uint64_t kFramesOnTheirWay = 2;
    const std::uint64_t wanted_count =
        bench.emulator.measurements().frame_count + kFramesOnTheirWay + frames;
    while (bench.emulator.measurements().frame_count < wanted_count ||
           std::cmp_less(bench.stable_frames(), frames)) {
      require(cable.now_ps() < end_ps, "no picture was shown, lit and steady in time",
              VP_ERROR_TIMEOUT);
      const bool may_change = cable.has_mode() || bench.scaler != nullptr;
      bench.advance_to(may_change ? std::min(end_ps, cable.now_ps() + kMillisecond) : end_ps);
    }
  });
}

vp_status vp_record(vp_panel* panel, const char* path) {
  return with_cable(panel, __func__, [&](Cable& cable) {
    require(path != nullptr, "the path is null");
    Pipeline& pipeline = panel->bench->pipeline;
    require(cable.is_untouched() && !pipeline.recording().is_on(),
            "call it once, before anything is sent", VP_ERROR_STATE);
    pipeline.start_recording(path);
  });
}
