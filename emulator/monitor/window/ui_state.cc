#include "emulator/monitor/window/ui_state.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "emulator/output/report/wording.h"
#include "panels/catalog.h"

namespace vpanel {

namespace fs = std::filesystem;

std::string UiState::keyboard_owner() const {
  const PlayerOptions& options = player->options();
  const std::string guest = options.input.source.command.empty()
                                ? options.spec
                                : fs::path(options.input.source.command[0]).filename().string();
  return forwards_input ? fmt::format("Keys go to {}; right Ctrl takes them back", guest)
                        : fmt::format("Keys go to vpanel; right Ctrl gives them to {}", guest);
}

void UiState::say(std::string text) {
  message = std::move(text);
  message_time = WallClock::now();
}

void UiState::open(const std::string& path) {
  try {
    if (to_lower(path).ends_with(".toml")) {
      panels.insert(panels.begin(), open_panel(path));
      choose_panel(0);
    } else {
      PlayerOptions options = player->options();
      options.spec = options.pipeline.input = path;
      options.pipeline.faults.clear();
      options.input.firmware.is_image = false;
      options.input.firmware.map_path.clear();
      options.input.source.command.clear();
      options.input.source.faults.clear();
      options.input.source.scale = scales;
      const Controls fresh{.loops = controls.loops};
      player = std::make_unique<Player>(std::move(options), panel(), fresh);
      controls = fresh;
      forwards_input = false;
      visited_finding.reset();
      axis.fit();
      viewport.fit();
      say("Opened " + path);
    }
    overlay = Overlay::none;
  } catch (const Error& error) {
    say(error.what());
  }
}

void UiState::browse(const fs::path& place) {
  std::error_code problem;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator entry(place, problem); !problem && entry != fs::directory_iterator();
       entry.increment(problem)) {
    if (!entry->path().filename().string().starts_with('.')) entries.push_back(*entry);
  }
  if (problem) return say(fmt::format("{}: cannot list it: {}", place.string(), problem.message()));
  std::ranges::sort(entries, [&](const fs::directory_entry& a, const fs::directory_entry& b) {
    if (a.is_directory(problem) != b.is_directory(problem)) return a.is_directory(problem);
    return ::strverscmp(a.path().c_str(), b.path().c_str()) < 0;
  });
  folder = fs::canonical(place, problem);
  files = std::move(entries);
  overlay = Overlay::files;
}

void UiState::choose_panel(std::size_t index) {
  panel_index = index % panels.size();
  try {
    validate(optics, panel());
  } catch (const Error& error) {
    optics = {};
    say(std::string("The optics are reset: ") + error.what());
  }
  visited_finding.reset();
  player->set_panel(panel(), scales);
}

void UiState::toggle_scaling() {
  scales = !scales;
  choose_panel(panel_index);
}

void UiState::toggle_recording() {
  controls.recording_path = status.is_recording ? "" : unused_file_name(".lvds");
}

void UiState::toggle_forwarding() {
  if (!player->remote_control()) return;
  forwards_input = !forwards_input;
  overlay = Overlay::none;
  if (!shows_controls) say(keyboard_owner());
}

void UiState::toggle(Overlay which) {
  forwards_input = false;  // Escape must be able to close it.
  if (overlay == which) {
    overlay = Overlay::none;
  } else if (which == Overlay::files) {
    browse(folder.empty() ? "." : folder);
  } else {
    overlay = which;
  }
}

void UiState::change_speed(double factor) {
  controls.speed = std::clamp(controls.speed * factor, 1.0 / 256, 16.0);
}

Playhead& UiState::paused_playhead() {
  controls.paused = true;
  player->set_controls(controls);
  return player->playhead();
}

void UiState::go_to_end() {
  // Until all of a file has been judged, its length is not known.
  paused_playhead().seek((status.judged_ratio ? kMaxTime : status.results.end_ps) - 1);
}

void UiState::go_to_finding(std::size_t index) {
  const std::vector<Finding> findings = by_importance(status.results.findings);
  if (findings.empty()) return say("There is no finding to go to.");
  visited_finding = index % findings.size();
  if (!paused_playhead().seek_finding(findings[*visited_finding].time_ps))
    say("The source is live, and the frame of that finding has not been kept.");
}

std::string unused_file_name(const char* extension) {
  std::error_code ignored;
  for (int number = 1; true; ++number) {
    std::string name = fmt::format("vpanel_{}{}", number, extension);
    if (!fs::exists(name, ignored)) return name;
  }
}

}  // namespace vpanel
