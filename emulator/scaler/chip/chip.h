#pragma once

#include <functional>

#include "emulator/host/cable.h"
#include "emulator/scaler/chip/frame_sync_watch.h"
#include "emulator/scaler/chip/osd.h"
#include "emulator/scaler/chip/picture.h"
#include "emulator/scaler/chip/sync_processor.h"
#include "lvds/findings/rule_info.h"

namespace vpanel::rtd2660 {

/// Is called during a write that changes something which a finding can be about.
using CauseListener = std::function<void(Setting)>;

/// The scaler half of the RTD2660: signals come in, registers are read and written, and video goes
/// out on a cable.
///
/// The lanes start and stop with the write that switches them. Any other change waits for the next
/// frame, and the picture is drawn only then, and only if something that it shows has changed.
class Chip {
 public:
  Chip(Cable& cable, double crystal_hz, bool table_1_is_jeida, CauseListener on_cause);
  Chip(const Chip&) = delete;
  Chip& operator=(const Chip&) = delete;

  /// Sets the time of the calls that follow. It is cheap, since the cable may lag behind.
  void set_time(Picoseconds time_ps) { now_ps_ = time_ps; }
  [[nodiscard]] Picoseconds now_ps() const { return now_ps_; }

  /// Brings the cable up to that time, and returns it.
  Cable& cable();

  /// Where the next access to a register of the gateway lands.
  Address follow(std::uint8_t offset) { return registers_.follow(offset); }
  std::uint8_t read(Address address);
  void write(Address address, std::uint8_t value);

  void set_inputs(Inputs inputs);

  /// As when its power is cut.
  void reset();

  /// "" while it sends video.
  [[nodiscard]] const char* why_no_video() const { return why_no_video_; }
  [[nodiscard]] std::optional<Picoseconds> first_video_ps() const { return first_video_ps_; }
  [[nodiscard]] const FrameSyncWatch& frame_sync() const { return frame_sync_; }
  [[nodiscard]] const Unmodelled& unmodelled() const { return unmodelled_; }

 private:
  [[nodiscard]] bool is_sending() const { return *why_no_video_ == 0 && cable_.has_mode(); }
  [[nodiscard]] Capture capture() const { return capture_of(registers_, inputs_); }
  [[nodiscard]] Display display() const {
    return display_of(registers_, crystal_hz_, pll_offset_, capture());
  }

  void catch_up();
  void clear_registers();
  void apply(Address address, std::uint8_t value);
  void name_cause(Address address, int changed_bits);
  void switch_lanes();
  void stop(const char* why);
  void prepare_frame();
  void send_picture(const Display& now, const PortWiring& wiring);
  [[nodiscard]] int events() const;
  [[nodiscard]] int faults() const;

  Cable& cable_;
  const double crystal_hz_;
  const bool table_1_is_jeida_;
  const CauseListener on_cause_;
  Picoseconds now_ps_;

  Registers registers_;
  Unmodelled unmodelled_;
  Inputs inputs_;
  SyncProcessor sync_{registers_, inputs_, crystal_hz_};
  Osd osd_;
  GammaPort gamma_;
  int pll_offset_ = 0;
  Picoseconds events_cleared_ps_ = 0;
  std::optional<Picoseconds> search_end_ps_;

  const char* why_no_video_ = "";
  std::optional<Picoseconds> first_video_ps_;
  FrameSyncWatch frame_sync_;
  bool frame_is_stale_ = true;  // Something may have changed since `prepare_frame`.

  // What the cable's picture was made from.
  std::optional<VideoLayer> video_layer_;
  Image video_picture_;
  OsdLayer osd_layer_;
  PortWiring wiring_;
};

}  // namespace vpanel::rtd2660
