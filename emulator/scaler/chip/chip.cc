#include "emulator/scaler/chip/chip.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vpanel::rtd2660 {
namespace {

constexpr int kFifoOverflow = 0x01;
constexpr int kFifoUnderflow = 0x02;
constexpr int kSyncsLost = 0x60;

// Bits 0 to 2: whether VS, the start and the end of the active lines came in that time.
int raster_events(double from_s, double to_s, double line_s, double lines, int start, int end) {
  const auto came = [&](int line) {
    const auto count = [&](double time_s) { return std::floor((time_s / line_s - line) / lines); };
    return count(to_s) > count(from_s) ? 1 : 0;
  };
  return lines < 1 ? 0 : came(0) | came(start) << 1 | came(end) << 2;
}

}  // namespace

Chip::Chip(Cable& cable, double crystal_hz, bool table_1_is_jeida, CauseListener on_cause)
    : cable_(cable),
      crystal_hz_(crystal_hz),
      table_1_is_jeida_(table_1_is_jeida),
      on_cause_(std::move(on_cause)),
      now_ps_(cable.now_ps()),
      why_no_video_(why_switched_off(registers_, {})) {}

Cable& Chip::cable() {
  if (frame_is_stale_ && is_sending() && cable_.frame_end_ps() <= now_ps_) {
    cable_.advance_to(cable_.frame_end_ps() - 1);
    prepare_frame();
  }
  cable_.advance_to(std::max(now_ps_, cable_.now_ps()));
  return cable_;
}

// Whatever is due must see the registers and the inputs as they were.
void Chip::catch_up() {
  if (is_sending() && cable_.frame_end_ps() <= now_ps_) cable();
  sync_.catch_up(now_ps_);
  if (!search_end_ps_ || now_ps_ < *search_end_ps_) return;
  search_end_ps_.reset();
  search_picture_edges(capture(), registers_);
  registers_.set(kSearchControl, registers_.get(kSearchControl) & ~1);
}

std::uint8_t Chip::read(Address address) {
  catch_up();
  if (!Registers::is_modelled(address)) unmodelled_.count(address, /*is_write=*/false);
  switch (address) {
    case kFaults:
      return faults();
    case kEvents:
      return events();
    case kOsdData:
      return osd_.read();
    case kLastLine:
    case kLastLine + 1: {
      const Display now = display();
      const double last_line = (now.lines - std::floor(now.lines)) * now.h.total;
      const int count = static_cast<int>(registers_.bit(kLastLine, 7) ? now.lines : last_line);
      return address == kLastLine ? (registers_.get(address) & 0x80) | (count >> 8 & 0xF) : count;
    }
    default:
      return sync_.read(address).value_or(registers_.get(address));
  }
}

void Chip::write(Address address, std::uint8_t value) {
  catch_up();
  const int before = registers_.get(address);
  registers_.set(address, value);
  if (!Registers::is_modelled(address)) return unmodelled_.count(address, /*is_write=*/true);
  apply(address, value);
  const int changed_bits = before ^ registers_.get(address);
  if (changed_bits == 0) return;
  frame_is_stale_ = true;
  name_cause(address, changed_bits);
  switch_lanes();
}

void Chip::apply(Address address, std::uint8_t value) {
  switch (address) {
    case kHostControl:
      if ((value & 1) != 0) clear_registers();
      return registers_.set(address, value);
    case kEvents:
      events_cleared_ps_ = now_ps_;
      return;
    // Changes are taken at once, so the bits that ask for that are never seen set.
    case kCaptureControl:
      return registers_.set(address, value & ~0x20);
    case kOsdControl:
      return registers_.set(address, value & ~0x03);
    // Writing these bits clears them, and only an interlaced input would set them again.
    case kCaptureHeight:
      return registers_.set(address, value & ~0x20);
    case kHdmiVideo:
      return registers_.set(address, value & ~0x40);
    case kGammaControl:
    case kGammaData:
      frame_is_stale_ = true;
      return gamma_.write(registers_, address, value);
    case kSearchControl:
      search_end_ps_.reset();
      if (const auto signal = capture().signal; signal && (value & 1) != 0)
        search_end_ps_ = now_ps_ + signal->mode.frame_period_ps();
      return;
    case kOsdAddress:
    case kOsdAddress + 1:
      return osd_.seek(registers_);
    case kOsdData:
      frame_is_stale_ = true;
      return osd_.write(value);
    case kPllLatch: {
      if ((value & 4) == 0) return;
      registers_.set(address, value & ~4);
      const int offset =
          registers_.number(kPllOffset, 12) * (registers_.bit(kPllOffset, 4) ? -1 : 1);
      if (std::exchange(pll_offset_, offset) == offset) return;
      frame_is_stale_ = true;
      return on_cause_(Setting::clock);
    }
    default:
      return sync_.write(address, value, now_ps_);
  }
}

void Chip::name_cause(Address address, int changed_bits) {
  const int control_bits = address == kDisplayControl ? changed_bits : 0;
  if (address == kPllM || address == kPllN) on_cause_(Setting::clock);
  const bool inverts_sync = address == kDisplaySignals && (changed_bits & 0x06) != 0;
  if (inverts_sync || address == timing_port(0x02) || address == timing_port(0x0D))
    on_cause_(Setting::sync);
  if (address >= timing_port(0) && address <= timing_port(0x15))
    on_cause_(address < timing_port(0x0B) ? Setting::h_timing : Setting::v_timing);
  if ((control_bits & 0x04) != 0) on_cause_(Setting::ports);
  if ((control_bits & 0x10) != 0 || address == kLvdsMap) on_cause_(Setting::mapping);
}

void Chip::clear_registers() {
  registers_.reset();
  sync_.reset();
  pll_offset_ = 0;
  search_end_ps_.reset();
  frame_is_stale_ = true;
}

void Chip::reset() {
  catch_up();
  clear_registers();
  osd_ = {};
  gamma_ = {};
  switch_lanes();
}

void Chip::set_inputs(Inputs inputs) {
  catch_up();
  inputs_ = std::move(inputs);
  sync_.on_input_change();
  frame_is_stale_ = true;
  switch_lanes();
}

void Chip::switch_lanes() {
  const bool was_sending = is_sending();
  if (const char* why = why_switched_off(registers_, capture())) {
    if (was_sending) cable();
    stop(why);
  } else if (!was_sending) {
    cable();
    prepare_frame();
  }
  if (is_sending() != was_sending) on_cause_(Setting::video);
}

void Chip::stop(const char* why) {
  if (is_sending()) cable_.stop_video();
  why_no_video_ = why;
  frame_sync_.hide(now_ps_);
}

void Chip::prepare_frame() {
  frame_is_stale_ = false;
  const Display now = display();
  if (const char* why = why_unsendable(registers_, now)) return stop(why);
  why_no_video_ = "";
  if (!first_video_ps_) first_video_ps_ = now_ps_;

  // With 18 bits the fourth lane is simply dropped, which leaves VESA's table with the low six.
  const bool is_vesa = registers_.bit(kLvdsMap, 0) == table_1_is_jeida_;
  const bool has_18_bits = registers_.bit(kDisplayControl, 4);
  send_picture(now, port_wiring_of(registers_, is_vesa && has_18_bits));
  if (video_layer_->capture.signal) {
    frame_sync_.show(now_ps_, now, video_layer_->capture);
  } else {
    frame_sync_.hide(now_ps_);
  }
  const Mapping jeida = has_18_bits ? Mapping::jeida_18 : Mapping::jeida_24;
  cable_.set_mode(
      mode_of(registers_, now), is_vesa ? Mapping::vesa_24 : jeida,
      {.drops_fourth_lane = has_18_bits, .inverts_de = registers_.bit(kDisplaySignals, 0)});
}

// Vendor firmware writes the same OSD over and over, so what counts is the result, not the writes.
void Chip::send_picture(const Display& now, const PortWiring& wiring) {
  VideoLayer video = video_layer_of(registers_, now, capture(), gamma_);
  OsdLayer osd = osd_.layer(registers_);
  if (video != video_layer_) {
    video_picture_ = draw(video);
    video_layer_ = std::move(video);
  } else if (osd == osd_layer_ && wiring == wiring_) {
    return;
  }
  osd_layer_ = std::move(osd);
  wiring_ = wiring;
  Image picture = video_picture_;
  draw(osd_layer_, now, picture);
  wire_to_ports(wiring, picture);
  cable_.set_picture(picture.rgb, picture.width);
}

int Chip::events() const {
  const double from_s = to_seconds(events_cleared_ps_);
  const double to_s = to_seconds(now_ps_);
  int bits = 0;
  if (const auto signal = capture().signal) {
    const Axis& v = signal->mode.v;
    bits = raster_events(from_s, to_s, line_period_s(signal->mode), v.total(), active_start(v),
                         active_start(v) + v.active);
  }
  if (!registers_.bit(kDisplayControl, 0)) return bits;
  const Display now = display();
  const int start = now.v.enable_start;
  const double line_s = now.line_period_s();
  const double vs_s = is_sending() ? to_seconds(cable_.frame_end_ps()) - start * line_s : 0;
  return bits |
         raster_events(from_s - vs_s, to_s - vs_s, line_s, now.v.total, start, now.v.enable_end)
             << 3;
}

int Chip::faults() const {
  if (!registers_.bit(kDisplayControl, 3)) return 0;
  const Capture input = capture();
  if (!input.signal) return kSyncsLost | kFifoUnderflow;
  const double late = lines_late(display(), input);
  if (std::abs(late) <= kFifoLines) return 0;
  return late > 0 ? kFifoOverflow : kFifoUnderflow;
}

}  // namespace vpanel::rtd2660
