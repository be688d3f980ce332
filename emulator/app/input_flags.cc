#include "emulator/app/input_flags.h"

#include "base/text.h"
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
      {{"--clock", "SIG", &options.stream.wires.clocks,
        "The link clock, by the tail of its name. Needed only where it cannot be found"},
       {"--lanes", "S0,S1,S2[,S3]", &options.stream.wires.lanes,
        "The data lanes; bus[3] is one bit, and - a lane that was not probed. Give it twice for "
        "two "
        "links, the first pixel's first"},
       {"--rgb", "R,G,B", &options.stream.wires.rgb,
        "A parallel bus in place of lanes: three signals, or one with red on top"},
       {"--de", "SIG", &options.stream.wires.data_enable,
        "The data enable or the blanking signal of that bus"},
       {"--links", "N", &options.stream.links,
        "Raw words, pictures and parallel RGB: 1 or 2. Default: the panel's"},
       {"--clock-hz", "F", &options.stream.clock_hz,
        "The link clock, for raw words and captures with no time base. Without it, rates are not "
        "observed"},
       word_layout_flag(word_layout)}};
}

FlagGroup InputFlags::power_group() {
  PowerChoice& choice = options.stream.power_signals;
  return {"Power",
          {{"--power", "FILE", &options.stream.power_path,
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

FlagGroup InputFlags::source_group() {
  return {
      "Source",
      {{"--scale", "", &options.scale,
        "Fit pictures of another size to the panel. Without it, the mismatch is a finding"},
       {"--size", "WxH", &options.size,
        "The size of raw pixels, of a program's screen, or to ask of a V4L2 device"},
       {"--pixel-format", "F", &options.pixel_format,
        "The format of raw pixels (default: rgb24), or to ask of a V4L2 device (default: the one "
        "it has), by FFmpeg's name: bgr0, rgb565le, yuyv422, ..."},
       {"--color-matrix",
        "M",
        &color_matrix,
        "Read YCbCr with this matrix, whatever the video or the device says",
        {"bt601", "bt709", "bt2020"}},
       {"--color-range",
        "R",
        &color_range,
        "Read 16 to 235, or 0 to 255, as black to white, whatever the video or the device says",
        {"limited", "full"}},
       {"--fps", "F", &options.picture_rate_hz,
        "Pictures a second from a file or a pipe. Default: one a frame, but `monitor` keeps a "
        "video's own rate"},
       {"--stall", "SECONDS", &options.stall_s,
        "Silence that counts as loss of video; 0 for never. Default: 1, but `replay` waits for "
        "a pipe or a socket"},
       {"--fault", "NAME", &faults,
        "Spoil the signal on its way; repeatable. `vpanel generate --help` lists the faults"}}};
}

std::string InputFlags::name_of(const std::string& spec) const {
  if (options.command.empty()) return spec;
  if (!spec.empty())
    throw Error("there is both a source, " + quote(spec) +
                ", and a command after --; give only one");
  std::vector<std::string> words = options.command;
  for (std::string& word : words) word = shell_word(word);
  return join(words, " ");
}

SourceOptions InputFlags::resolve(const PanelFlags& panel) const {
  SourceOptions resolved = options;
  StreamOptions& stream = resolved.stream;
  if (stream.links) require_range("--links", *stream.links, 1, kMaxLinks);
  if (stream.clock_hz) require_range("--clock-hz", *stream.clock_hz, 1e4, 1e9);
  if (options.picture_rate_hz) require_range("--fps", *options.picture_rate_hz, 0.001, 1000);
  if (options.stall_s) require_range("--stall", *options.stall_s, 0, 86400);
  stream.word_layout = to_word_layout(word_layout);
  stream.mapping = panel.chosen_mapping();
  stream.wiring = wiring.resolve();
  stream.on_link_found = [](const std::string& flags) { log_info("found the link: " + flags); };
  stream.on_unused_flag = log_warning;
  if (!color_matrix.empty()) {
    resolved.colors.matrix = color_matrix == "bt601"   ? ColorMatrix::bt601
                             : color_matrix == "bt709" ? ColorMatrix::bt709
                                                       : ColorMatrix::bt2020;
  }
  if (!color_range.empty()) resolved.colors.is_full_range = color_range == "full";
  for (const std::string& name : faults) resolved.faults.insert(parse_fault(name));
  return resolved;
}

}  // namespace vpanel
