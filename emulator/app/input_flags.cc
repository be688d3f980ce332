#include "emulator/app/input_flags.h"

#include "emulator/app/terminal.h"

namespace vpanel {

Flag word_layout_flag(std::string& target) {
  return {"--word-layout",
          "L",
          &target,
          "Raw words: seven bits a lane (the default), or a 28-bit deserialiser's D0..D27",
          {"lanes", "ti"}};
}

WordLayout to_word_layout(const std::string& name) {
  return name == "ti" ? WordLayout::ti : WordLayout::lanes;
}

FlagGroup InputFlags::link_group() {
  return {
      "Link",
      {{"--clock", "SIG", &options.wires.clocks,
        "The link clock, by the tail of its name. Needed only where it cannot be found"},
       {"--lanes", "S0,S1,S2[,S3]", &options.wires.lanes,
        "The data lanes; bus[3] is one bit, and - a lane that was not probed. Give it twice for "
        "two "
        "links, the first pixel's first"},
       {"--rgb", "R,G,B", &options.wires.rgb,
        "A parallel bus in place of lanes: three signals, or one with red on top"},
       {"--de", "SIG", &options.wires.data_enable,
        "The data enable or the blanking signal of that bus"},
       {"--links", "N", &options.links,
        "Raw words, pictures and parallel RGB: 1 or 2. Default: the panel's"},
       {"--clock-hz", "F", &options.clock_hz,
        "The link clock, for raw words and captures with no time base. Without it, rates are not "
        "observed"},
       word_layout_flag(word_layout)}};
}

FlagGroup InputFlags::power_group() {
  PowerChoice& choice = options.power_signals;
  return {"Power",
          {{"--power", "FILE", &options.power_path,
            "Supply, video and backlight over time. A still picture or a short capture is repeated "
            "while it says that video is on"},
           {"--vcc", "SIG", &choice.supply,
            "The supply, in volts or as a logic level. This and the next four are needed only for "
            "unusual names; `none` ignores a signal"},
           {"--vcc-enable", "SIG", &choice.supply_enable,
            "The pin that switches the supply, where the rail itself was not probed"},
           {"--data", "SIG", &choice.video,
            "High while the host sends video, or a wire of the link that then toggles"},
           {"--backlight", "SIG", &choice.backlight, "The backlight's enable"},
           {"--pwm", "SIG", &choice.pwm, "The backlight's dimming input"},
           {"--backlight-active-low", "", &choice.backlight_active_low,
            "Low switches the backlight on"},
           {"--sample-interval", "SECONDS", &choice.sample_interval_s,
            "The time from one row to the next, for a power trace that has no times"}}};
}

StreamOptions InputFlags::resolve(const PanelFlags& panel) const {
  if (options.links) require_range("--links", *options.links, 1, kMaxLinks);
  if (options.clock_hz) require_range("--clock-hz", *options.clock_hz, 1e4, 1e9);
  StreamOptions resolved = options;
  resolved.word_layout = to_word_layout(word_layout);
  resolved.mapping = panel.chosen_mapping();
  resolved.wiring = wiring.resolve();
  resolved.on_link_found = [](const std::string& flags) { log_info("found the link: " + flags); };
  resolved.on_unused_flag = log_warning;
  return resolved;
}

}  // namespace vpanel
