#pragma once

#include "lvds/findings/rule_info.h"

// Every rule, in the order of the reports. To add one, add its row here and send a Measurement of
// its quantity: the verdict and the reports follow from the row, and a test holds docs/rules.md to
// it.

namespace vpanel::rule_table {

// What several rules need in order to be observed.
inline constexpr std::string_view kRichPicture =
    "Capture the lanes while the host shows a photograph or `vpanel generate --pattern wiring`.";
inline constexpr std::string_view kLanes = "Capture the lanes for three lines or more.";
inline constexpr std::string_view kTimeBase =
    "Capture the host's clock with a time base, or give --clock-hz.";
inline constexpr std::string_view kLines = "Capture two lines or more of the host's own timing.";
inline constexpr std::string_view kTwoFrames =
    "Capture the starts of two frames of the host's own timing.";
inline constexpr std::string_view kEdges =
    "Capture the edges of the serial clock and lanes, at a resolution finer than the limit.";
inline constexpr std::string_view kVolts = "Record the supply in volts while it is on.";
inline constexpr std::string_view kSupplyAndVideo = "Record the supply and the video together.";
inline constexpr std::string_view kImage = "Boot an image with `vpanel run`.";

// Fixes that several quantities share.
inline constexpr std::string_view kOnePll =
    "Drive both links from one PLL, and reset their serialisers together.";
inline constexpr std::string_view kMatchPairs =
    "Match the lengths of the pairs, or shift the phase of the serialiser's clock output.";
inline constexpr std::string_view kStiffenSupply =
    "Stiffen the supply against the load that pulls it down, often the backlight starting.";
inline constexpr std::string_view kKeepQuiet =
    "Keep the transmitter off, its clock too, whenever the panel has no supply.";
inline constexpr std::string_view kChangePwm =
    "Change the PWM frequency; for LEDs, 1 kHz or more does not flicker.";

constexpr LimitInfo at_most(double value) { return {.assumed_max = value}; }
constexpr LimitInfo at_least(double value) { return {.assumed_min = value}; }
constexpr LimitInfo as_printed(std::string_view key) { return {.key = key, .as_printed = true}; }

using enum RuleScope;
using enum Ground;
using enum Setting;

// A row is a RuleInfo: name, what it asks, how to observe it, scope, what it rests on, what sets
// it. Each of its quantities is a QuantityInfo: name, subject, unit, limit, fix, harm, tree
// property.
// clang-format off
inline constexpr std::array kRows = std::to_array<RuleInfo>({
  {"input.nothing_judged", "The input holds something that a rule could judge",
   "Give an input in which something happens.", on_request},
  {"link.no_frame", "At least one complete frame arrives",
   "Give video: lanes, a parallel bus or pictures.", always, {raster}},
  {"link.count", "The host uses as many links as the panel",
   "Give the lanes of the link, or a device tree that states the links.", limited, {}, {ports},
   {{{"links", "The number of links", "links", {"interface.links"}}}}},
  {"link.mapping", "The host uses the panel's mapping", kRichPicture, always, {slots, picture},
   {mapping}},
  {"link.swapped_links", "The first link carries the first pixel", kRichPicture, two_links,
   {slots, picture}},
  {"link.bit_order", "The slots of a lane come in order", kRichPicture, always, {slots}},
  {"link.polarity", "No signal is inverted", kRichPicture, always, {slots, picture}},
  {"link.word_phase", "The words start where the clock says", kRichPicture, always, {slots}},
  {"link.lane_order", "The lanes are in order", kRichPicture, always, {slots, picture}},
  {"link.color_order", "Red and blue are in their places",
   "Have the host show `vpanel generate --pattern wiring`, or give `identify` the picture with "
   "--expect.", always},
  {"link.stuck_lane", "No lane is silent", kRichPicture, always, {slots, picture}},
  {"link.torn_words", "Words are latched while the pixel is steady",
   "Capture the lanes while the host shows gradients.", always, {slots, picture}},
  // No datasheet has a limit. Words that are over two bits apart may be paired wrongly.
  {"link.agreement", "The two links run in step", "Capture the clocks and the lanes of both links.",
   two_links, {second_link}, {},
   {{{"link_offset_bits", "The time between the clocks of the two links", "bits", at_most(2),
      kOnePll},
     {"link_rate_percent", "The difference in rate between the clocks of the two links", "%",
      at_most(0.1), kOnePll},
     {"link_offset_ps", "The time between the clocks of the two links", "ps"}}}},
  {"link.swing", "The differential swing is in range", "Record a pair with an oscilloscope.",
   limited, {}, {},
   {{{"swing_mv", "The differential swing", "mV", {"interface.swing_mv"},
      "Check the 100 ohm termination and the transmitter's drive current."}}}},
  {"link.common_mode", "The common-mode voltage is in range",
   "Record one leg of a pair against ground with an oscilloscope.", limited, {}, {},
   {{{"common_mode_v", "The common-mode voltage", "V", {"interface.common_mode_v"},
      "Check the I/O bank's supply and standard, and the ground between the boards."}}}},
  {"link.unknown_bits", "No active pixel has an x or z bit",
   "Give a simulator's dump of the lanes.", always},
  {"timing.clock", "The link clock is in range", kTimeBase, limited, {}, {clock},
   {{{"clock_mhz", "The link clock", "MHz", as_printed("timing.clock_mhz")}}}},
  {"timing.clock_lost", "The link clock does not stop while the panel is in use", kTimeBase, always,
   {}, {video}},
  {"timing.h_active", "Each line has the panel's width", kLines, limited, {raster}, {h_timing},
   {{{"h_active", "The horizontal active size", "clocks", {"timing.h_active"}}}}},
  {"timing.h_total", "The line period is in range", kLines, limited, {raster}, {h_timing},
   {{{"h_total", "The horizontal total", "clocks", {"timing.h_total"}}}}},
  {"timing.h_blank", "The horizontal blanking is in range", kLines, limited, {raster}, {h_timing},
   {{{"h_blank", "The horizontal blanking", "clocks", {"timing.h_blank"}}}}},
  {"timing.v_active", "Each frame has the panel's height",
   "Capture a whole frame of the host's own timing.", limited, {raster}, {v_timing},
   {{{"v_active", "The vertical active size", "lines", {"timing.v_active"}}}}},
  {"timing.v_total", "The lines of a frame are in range", kTwoFrames, limited, {raster}, {v_timing},
   {{{"v_total", "The vertical total", "lines", {"timing.v_total"}}}}},
  {"timing.v_blank", "The vertical blanking is in range", kTwoFrames, limited, {raster}, {v_timing},
   {{{"v_blank", "The vertical blanking", "lines", {"timing.v_blank"}}}}},
  {"timing.frame_rate", "The frame rate is in range",
   "Capture the starts of two frames, with a time base or with --clock-hz.", limited, {raster},
   {clock, h_timing, v_timing},
   {{{"frame_rate_hz", "The frame rate", "Hz", as_printed("timing.frame_rate_hz")}}}},
  {"timing.sync", "HS and VS pulse, with porches and widths in range", kLines, timed_syncs,
   {raster}, {h_timing, v_timing, sync},
   {{{"h_front_porch", "The horizontal front porch", "clocks", {"timing.h_front_porch"}},
     {"h_sync_width", "The horizontal sync width", "clocks", {"timing.h_sync_width"}},
     {"h_back_porch", "The horizontal back porch", "clocks", {"timing.h_back_porch"}},
     {"v_front_porch", "The vertical front porch", "lines", {"timing.v_front_porch"}},
     {"v_sync_width", "The vertical sync width", "lines", {"timing.v_sync_width"}},
     {"v_back_porch", "The vertical back porch", "lines", {"timing.v_back_porch"}}}}},
  {"timing.sync_not_low", "HS and VS are held low", kLanes, low_syncs, {raster}, {sync}},
  {"timing.clock_duty", "The clock's high time is in range", kEdges, limited, {}, {},
   {{{"clock_high_percent", "The clock's high time", "%", {"interface.clock_high_ratio"},
      "Send the clock as a fifth lane, with the pattern 1100011."},
     {"inverted_clock_high_percent", "The high time of a clock whose pair is inverted", "%"}}}},
  {"timing.jitter", "The clock's cycle-to-cycle jitter is in range", kEdges, limited, {}, {},
   {{{"jitter_percent", "The clock's cycle-to-cycle jitter", "%", {"interface.jitter_ratio"},
      "Clock the serialiser from a PLL at a whole ratio, not from a fractional divider."},
     {"jitter_ps", "The clock's cycle-to-cycle jitter", "ps"},
     {"resolution_ps", "The resolution of the edges", "ps"}}}},
  {"timing.spread", "The clock's spread spectrum is in range", kEdges, limited, {}, {},
   {{{"spread_percent", "The depth of the clock's spread", "%", {"interface.spread_ratio"},
      "Reduce the spread-spectrum setting of the display PLL, or switch it off."},
     {"spread_rate_khz", "The rate of the clock's spread", "kHz", {"interface.spread_rate_khz"},
      "Lower the modulation rate of the spread-spectrum PLL."}}}},
  {"timing.skew", "The lanes' edges are near the clock's", kEdges, limited, {}, {},
   {{{"skew_percent", "A lane's skew from the clock", "%", {"interface.skew_ratio"}, kMatchPairs},
     {"skew_ps", "A lane's skew from the clock", "ps", {"interface.skew_ps"}, kMatchPairs}}}},
  {"timing.setup", "The lanes are steady before mid-bit", kEdges, limited, {}, {},
   {{{"setup_ps", "The setup time before mid-bit", "ps", {"interface.setup_ps"}, kMatchPairs}}}},
  {"timing.hold", "The lanes are steady after mid-bit", kEdges, limited, {}, {},
   {{{"hold_ps", "The hold time after mid-bit", "ps", {"interface.hold_ps"}, kMatchPairs}}}},
  {"picture.temporal_dither", "The source does not dither",
   "Capture three frames of a still picture.", on_request},
  {"picture.expect", "The data matches the reference picture", "Give the picture with --expect.",
   on_request},
  {"power.voltage", "The supply is in its operating range", kVolts, limited, {}, {},
   {{{"supply_v", "The supply", "V", {"supply.voltage_v"},
      "Supply the panel with {} V, measured at its connector."}}}},
  {"power.absolute_maximum", "The supply does no damage", kVolts, limited, {}, {},
   {{{"supply_peak_v", "The supply", "V", {"supply.absolute_voltage_v"},
      "Keep the supply in its operating range at the connector, while it is switched too.",
      "Enough to damage the panel"}}}},
  {"power.ripple", "The supply's ripple is in range", kVolts, limited, {}, {},
   {{{"ripple_mv", "The supply's ripple, peak to peak,", "mV", {"supply.ripple_mv"},
      "Add capacitance at the panel's connector, or check the regulator's stability."}}}},
  {"power.dip", "Dips are no deeper and no longer than allowed", kVolts, limited, {}, {},
   {{{"dip_v", "The bottom of a dip in the supply", "V", {"supply.dip_v"}, kStiffenSupply},
     {"dip_ms", "The length of a dip in the supply", "ms", {"supply.dip_ms"}, kStiffenSupply}}}},
  // A rail that is below its range for 20 ms is not passing through, nor in a dip.
  {"power.data_without_supply", "The lanes are quiet while the supply is off", kSupplyAndVideo,
   always, {}, {supply, video},
   {{{"driven_unpowered_ms", "The time for which the lanes are driven with the supply off", "ms",
      at_most(0), kKeepQuiet},
     {"driven_undersupplied_ms", "The time for which the lanes are driven with the supply too low",
      "ms", at_most(20), kKeepQuiet}}}},
  // The limit is long enough for a change of mode, and short of a sleep.
  {"power.supply_without_data", "The panel is not left powered without video", kSupplyAndVideo,
   always, {}, {supply, video},
   {{{"powered_idle_ms", "The time for which the panel is powered with no video", "ms",
      at_most(500), "Switch the supply off for sleep, or keep sending black frames."}}}},
  {"power.backlight_without_data", "The backlight is off while the cells are not driven",
   "Record the backlight's enable and the video together.", always, {}, {backlight, video},
   {{{"lit_idle_ms", "The time for which undriven cells are lit", "ms", at_most(0),
      "Switch the backlight on last and off first, around a change of mode too."}}}},
  // A simulated output is x for a moment before its reset.
  {"power.floating_inputs", "The inputs do not float under power",
   "Record the supply beside a signal named `floating`, or beside a simulated link clock.", always,
   {}, {},
   {{{"floating_ms", "The time for which the inputs float under power", "ms", at_most(1),
      "Drive the pairs, if only low, whenever the panel has its supply."}}}},
  {"power.rise", "The supply's rise time is in range",
   "Record the supply in volts as it is switched on.", limited, {}, {},
   {{{"rise_ms", "The supply's rise time", "ms", {"sequence.rise_ms"},
      "Change the soft start of the panel's supply switch."}}}},
  {"power.supply_to_data", "The time from supply to video is in range",
   "Record the supply and the video as they are switched on.", limited, {}, {supply, video},
   {{{"supply_to_data_ms", "The time from supply to video", "ms", {"sequence.supply_to_data_ms"},
      "Have the PLL and the timing ready first; switch the supply on, let it rise, then enable "
      "the transmitter.", "", "prepare-delay-ms"}}}},
  {"power.data_to_backlight", "The time from video to backlight on is in range",
   "Record the video and the backlight as they are switched on.", limited, {}, {backlight},
   {{{"data_to_backlight_ms", "The time from video to backlight on", "ms",
      {"sequence.data_to_backlight_ms"},
      "Wait longer after enabling the transmitter before switching the backlight on.", "",
      "enable-delay-ms"}}}},
  {"power.backlight_off_to_data_off", "The time from backlight off to video off is in range",
   "Record the video and the backlight as they are switched off.", limited, {}, {backlight, video},
   {{{"backlight_off_to_data_off_ms", "The time from backlight off to video off", "ms",
      {"sequence.backlight_off_to_data_off_ms"},
      "Switch the backlight off first, and wait before stopping or changing the video.", "",
      "disable-delay-ms"}}}},
  {"power.data_off_to_supply_off", "The time from video off to supply off is in range",
   "Record the supply and the video as they are switched off.", limited, {}, {supply, video},
   {{{"data_off_to_supply_off_ms", "The time from video off to supply off", "ms",
      {"sequence.data_off_to_supply_off_ms"},
      "Stop the transmitter, then switch the supply off straight after."}}}},
  {"power.fall", "The supply's fall time is in range",
   "Record the supply in volts as it is switched off.", limited, {}, {},
   {{{"fall_ms", "The supply's fall time", "ms", {"sequence.fall_ms"},
      "Change the discharge path of the panel's supply."}}}},
  {"power.off_time", "The supply stays off for long enough",
   "Record the supply as it is switched off and on again.", limited, {}, {supply},
   {{{"off_time_ms", "The off time", "ms", {"sequence.off_time_ms"},
      "Remember when the supply went off, across resets too, and wait before switching it on "
      "again.", "", "unprepare-delay-ms"}}}},
  // The limit is what may be added to the waits that the sequence demands.
  {"backlight.dark", "Valid video is lit", "Record the backlight's enable and the video together.",
   always, {}, {},
   {{{"unlit_ms", "The time for which valid video stays unlit", "ms", at_most(300),
      "Check the polarity of the backlight's enable and of its PWM."}}}},
  // LEDs have no afterglow, and a moving eye sees them flicker up to about 250 Hz.
  {"backlight.pwm", "The dimming does not flicker or beat, and its duty is in range",
   "Record the dimming input.", always, {}, {pwm},
   {{{"pwm_hz", "The PWM frequency", "Hz", {"backlight.pwm_hz"}, kChangePwm},
     {"led_pwm_hz", "The PWM frequency", "Hz", at_least(250), kChangePwm, "The LEDs flicker"},
     {"pwm_duty_percent", "The PWM duty", "%", {"backlight.pwm_duty_percent"},
      "Limit the brightness scale to duties that the driver can follow."}}}},
  // One sheet allows in operation more than its own absolute maximum: the operating range counts.
  {"backlight.current", "The lamp or LED current is in range",
   "Record the current, or give --backlight-current.", limited, {}, {},
   {{{"current_ma", "The current of a lamp or an LED string", "mA",
      {"backlight.current_ma or backlight.absolute_current_ma"},
      "Change the driver's current setting."}}}},
  {"backlight.lamp_frequency", "The inverter's frequency is in range",
   "Add a signal named `lamp_frequency_khz`.", limited, {}, {},
   {{{"lamp_frequency_khz", "The lamp frequency", "kHz", {"backlight.frequency_khz"},
      "Retune the inverter's oscillator."}}}},
  {"backlight.strike_voltage", "The inverter can start the lamps",
   "Add a signal named `strike_voltage_v`.", limited, {}, {},
   {{{"strike_voltage_v", "The strike voltage", "V", {"backlight.strike_voltage_v"},
      "Use an inverter with a higher open-circuit voltage; cold lamps need more still."},
     {"lamp_peak_v", "Their voltage", "V", {"backlight.absolute_voltage_v"},
      "Lower the inverter's open-lamp limit.", "Enough to damage the lamps"}}}},
  {"environment.temperature", "The temperature given is in the operating range",
   "Give --temperature.", on_request, {}, {},
   {{{"temperature_c", "The module's temperature", "C", {"environment.operating_c"},
      "Heat or cool the module, or choose one with a wider range."}}}},
  {"description.driver", "The kernel's drivers and the transmitter can do what the board describes",
   "Give `vpanel check` a device tree.", on_request},
  {"description.integrity", "Every part of the description can be read, and agrees with the rest",
   "Give `vpanel check` an EDID or a device tree.", on_request},
  {"firmware.illegal_opcode", "The firmware executes only instructions that exist", kImage,
   on_request},
  {"firmware.watchdog", "The watchdog does not reset the firmware", kImage, on_request},
  {"firmware.edid", "The EDID that the scaler offers its source is valid",
   "Run an image that fills a DDC buffer.", on_request},
  // What the chip's FIFO takes up is inferred from what vendor firmware gets away with.
  {"firmware.frame_sync", "The scaler sends its input's picture as fast as it captures it",
   "Run an image that shows a source in frame sync.", on_request, {}, {clock},
   {{{"frame_sync_lines", "The picture's drift against its input", "lines", at_most(3)}}}},
  {"scenario.expect", "What the scenario expects happens by its deadline",
   "Give `vpanel run` a scenario with an expectation.", on_request},
});
// clang-format on

}  // namespace vpanel::rule_table
