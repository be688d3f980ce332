#include "emulator/monitor/window/window.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>
#include <vector>

#include "base/interrupt.h"
#include "base/output.h"
#include "base/png.h"
#include "base/unicode.h"
#include "emulator/glass/vulkan/vulkan_device.h"
#include "emulator/host/test_card.h"
#include "emulator/module/rules/environment_rules.h"
#include "emulator/monitor/window/glass_view.h"
#include "emulator/monitor/window/input_router.h"
#include "emulator/monitor/window/keys.h"
#include "emulator/monitor/window/panes.h"
#include "emulator/monitor/window/present/sdl_window.h"
#include "emulator/monitor/window/theme.h"
#include "panels/catalog.h"

namespace vpanel {
namespace {

// At a scale of 1.
constexpr int kToolbarHeight = 39;
constexpr int kSidebarWidth = 330;
constexpr int kLanesHeight = 144;
constexpr int kTransportHeight = 124;
constexpr Extent kLeastRoom{800, 560};  // For all the controls.

// Dear ImGui takes a few frames to settle after an input.
constexpr int kSettlingFrames = 3;

Extent first_size(const Panel& panel, const WindowOptions& options) {
  if (options.size) return *options.size;
  SDL_Rect screen{0, 0, 1920, 1080};
  SDL_GetDisplayUsableBounds(0, &screen);
  const double controls = options.shows_controls ? options.ui_scale.value_or(1) : 0;
  const auto fitting = [&](int picture, int more, int least, int room) {
    // A margin for the window's frame, where the screen can spare it.
    return std::min(
        {static_cast<int>(picture + controls * more), std::max(room * 19 / 20, least), room});
  };
  const auto [width, height] = screen_size(panel);
  return {fitting(std::max(width, 1024), kSidebarWidth, kLeastRoom.width, screen.w),
          fitting(std::max(height, 600), kToolbarHeight + kTransportHeight, kLeastRoom.height,
                  screen.h)};
}

std::vector<Panel> panel_choices(const Panel& first) {
  std::vector<Panel> panels = builtin_panels();
  std::erase_if(panels, [&](const Panel& panel) { return panel.name == first.name; });
  panels.insert(panels.begin(), first);
  return panels;
}

// Counts what the window has shown.
class Tally {
 public:
  void count(const Showing& showing, bool is_shown) {
    if (presented_ + unseen_ == 0) first_due_ = rate_since_ = WallClock::now();
    ++(is_shown ? presented_ : unseen_);
    if (is_shown) latency_sum_s_ += seconds_since(showing.due);
    if (seconds_since(rate_since_) < 1) return;
    rate_hz_ = static_cast<double>(presented_ - presented_before_) / seconds_since(rate_since_);
    presented_before_ = presented_;
    rate_since_ = WallClock::now();
  }

  [[nodiscard]] double rate_hz() const { return rate_hz_; }

  [[nodiscard]] WindowStatistics statistics(std::uint64_t skipped, std::string description) const {
    return {presented_, skipped + unseen_, seconds_since(first_due_),
            1e3 * latency_sum_s_ / static_cast<double>(std::max<std::uint64_t>(1, presented_)),
            std::move(description)};
  }

 private:
  std::uint64_t presented_ = 0;
  std::uint64_t unseen_ = 0;  // Rendered while the window could not be drawn.
  double latency_sum_s_ = 0;
  WallClock::time_point first_due_ = WallClock::now();
  WallClock::time_point rate_since_;
  std::uint64_t presented_before_ = 0;
  double rate_hz_ = 0;
};

// One window on one presenter. If that fails, another takes over the same state.
class MonitorWindow {
 public:
  MonitorWindow(UiState& ui, const PresenterChoice& choice, Extent size,
                std::optional<double> ui_scale)
      : ui_(ui),
        ui_scale_(ui_scale),
        presenter_(open_presenter(choice, size)),
        glass_(*presenter_) {
    ImGui::GetIO().IniFilename = nullptr;
    ImGui::GetIO().BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    SDL_SetWindowMinimumSize(presenter_->window(), 64, 64);
    dress_window();
    SDL_ShowWindow(presenter_->window());
  }

  WindowStatistics run(Tally& tally) {
    while (!ui_.wants_to_quit && !ui_.status.is_done && !interrupted()) {
      const bool has_input = input_.poll(pixels_per_unit());
      if (has_input) frames_owed_ = kSettlingFrames;
      ui_.player->set_controls(ui_.controls);
      const int patience_ms = has_input ? 0 : frames_owed_ > 0 ? 4 : 10;
      const std::optional<Showing> showing =
          ui_.player->playhead().take(std::chrono::milliseconds(patience_ms));
      if (showing) ui_.showing = showing;
      read_status();
      const bool has_news = glass_.update(ui_, showing.has_value());
      if (std::exchange(ui_.wants_screenshot, false)) save_screenshot();
      dress_window();
      const bool is_hidden = (SDL_GetWindowFlags(presenter_->window()) & SDL_WINDOW_MINIMIZED) != 0;
      const bool is_due = has_news || frames_owed_ > 0 || seconds_since(last_drawn_) > 0.2;
      const bool is_shown = !is_hidden && is_due && draw();
      if (showing) tally.count(*showing, is_shown);
      ui_.presented_hz = tally.rate_hz();
    }
    return tally.statistics(ui_.status.skipped,
                            glass_.description() + ", shown by " + presenter_->description());
  }

 private:
  void read_status() {
    const bool was_recording = std::exchange(ui_.status, ui_.player->status()).is_recording;
    Findings& findings = ui_.status.results.findings;
    findings = findings_so_far(ui_.panel(), findings, ui_.policy);
    check_environment(ui_.optics, ui_.panel(), ui_.status.results.findings);
    if (ui_.status.is_recording && !was_recording) recording_path_ = ui_.controls.recording_path;
    if (was_recording && !ui_.status.is_recording && ui_.shows_controls)
      ui_.say("Recorded " + recording_path_);
  }

  void dress_window() {
    std::string title =
        "vpanel: " + (ui_.is_test_card() ? "test card" : ui_.player->options().spec);
    if (ui_.player->remote_control()) title += " (" + ui_.keyboard_owner() + ")";
    if (std::exchange(title_, title) != title)
      SDL_SetWindowTitle(presenter_->window(), printable(title).c_str());
    if (std::exchange(is_full_screen_, ui_.is_full_screen) != ui_.is_full_screen)
      SDL_SetWindowFullscreen(presenter_->window(),
                              is_full_screen_ ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
    // A program's pointer is in its picture, and two would be one too many.
    const bool has_own_pointer = ui_.forwards_input && !ui_.controls.paused &&
                                 !ui_.player->options().input.source.command.empty();
    SDL_ShowCursor(has_own_pointer && ui_.viewport.pointer() ? SDL_DISABLE : SDL_ENABLE);
  }

  [[nodiscard]] float pixels_per_unit() const {
    int width = 1;
    SDL_GetWindowSize(presenter_->window(), &width, nullptr);
    return static_cast<float>(presenter_->size().width) / static_cast<float>(width);
  }

  [[nodiscard]] float natural_scale(ImVec2 size) const {
    // X11 has no units of its own, so there the screen's density tells, in whole steps.
    float dpi = 96;
    if (std::string_view(SDL_GetCurrentVideoDriver()) == "x11")
      SDL_GetDisplayDPI(SDL_GetWindowDisplayIndex(presenter_->window()), &dpi, nullptr, nullptr);
    const float wanted = std::max(pixels_per_unit(), std::min(std::floor(dpi / 80), 3.0F));
    const float fitting = std::min(size.x / kLeastRoom.width, size.y / kLeastRoom.height);
    return std::max(1.0F, std::floor(4 * std::min(wanted, fitting)) / 4);
  }

  void begin_frame() {
    ImGuiIO& io = ImGui::GetIO();
    const Extent size = presenter_->size();
    io.DisplaySize = {static_cast<float>(size.width), static_cast<float>(size.height)};
    io.DeltaTime = static_cast<float>(
        std::max(1e-4, seconds_since(std::exchange(last_drawn_, WallClock::now()))));
    const float scale = static_cast<float>(ui_scale_.value_or(natural_scale(io.DisplaySize)));
    if (std::exchange(scale_, scale) != scale) apply_theme(scale, *presenter_);
    ImGui::NewFrame();
  }

  bool draw() {
    frames_owed_ = std::max(0, frames_owed_ - 1);
    begin_frame();
    const auto scaled = [&](int length) {
      return ui_.shows_controls ? std::round(static_cast<float>(length) * scale_) : 0;
    };
    Area rest{{}, ImGui::GetIO().DisplaySize};
    const Area toolbar = rest.cut_top(scaled(kToolbarHeight));
    const Area transport = rest.cut_bottom(scaled(kTransportHeight));
    const Area sidebar = rest.cut_right(scaled(kSidebarWidth));
    const Area lanes = rest.cut_bottom(ui_.shows_lanes ? scaled(kLanesHeight) : 0);
    ui_.viewport.place(rest, glass_.size());
    follow_pointer();
    ui_.viewport.draw(ui_.view);
    if (ui_.shows_controls) {
      draw_toolbar(ui_, toolbar);
      draw_sidebar(ui_, sidebar);
      if (lanes.size.y > 0) draw_lanes(ui_, lanes);
      draw_transport(ui_, transport);
    }
    draw_overlays(ui_, rest);
    ImGui::Render();
    return presenter_->present(*ImGui::GetDrawData());
  }

  void follow_pointer() {
    std::optional<UiState::Probe>& probe = ui_.probe;
    const bool is_free = !ImGui::GetIO().WantCaptureMouse;
    const bool is_clicked = !ui_.forwards_input && ui_.viewport.follow_pointer();
    if (const std::optional<ImVec2> point = ui_.viewport.pointer(); point && is_free) {
      const UiState::Probe here{static_cast<int>(point->x), static_cast<int>(point->y), is_clicked};
      const bool is_pinned = probe && probe->is_pinned;
      const bool unpins = is_clicked && is_pinned && probe->x == here.x && probe->y == here.y;
      if (is_clicked || !is_pinned) probe = here;
      if (unpins) probe->is_pinned = false;
    }
    if (probe && !Region{probe->x, probe->y, 1, 1}.fits(glass_.size().width, glass_.size().height))
      probe.reset();
    if (probe && ui_.shows_controls) probe->pixel = glass_.probe(probe->x, probe->y);
  }

  void save_screenshot() {
    if (glass_.size().width == 0) return ui_.say("There is no picture to save.");
    const std::string png = encode_png(glass_.picture());
    try {
      const std::string name = unused_file_name(".png");
      write_file(name, png);
      ui_.say("Saved " + name);
    } catch (const Error& error) {
      ui_.say(error.what());
    }
  }

  UiState& ui_;
  const std::optional<double> ui_scale_;
  std::unique_ptr<ImGuiContext, void (*)(ImGuiContext*)> imgui_{ImGui::CreateContext(),
                                                                ImGui::DestroyContext};
  std::unique_ptr<Presenter> presenter_;
  GlassView glass_;
  InputRouter input_{ui_};

  std::string title_;
  std::string recording_path_;
  bool is_full_screen_ = false;
  float scale_ = 0;
  int frames_owed_ = kSettlingFrames;
  WallClock::time_point last_drawn_ = WallClock::now();
};

}  // namespace

WindowStatistics run_window(std::unique_ptr<Player>& player, const Panel& panel,
                            const Controls& controls, const WindowOptions& options) {
  const SdlVideo video;
  UiState ui{.player = player,
             .controls = controls,
             .policy = options.policy,
             .view = options.view,
             .optics = options.optics,
             .panels = panel_choices(panel),
             .scales = player->options().input.source.scale,
             .shows_controls = options.shows_controls,
             .is_full_screen = options.is_full_screen,
             .forwards_input = player->remote_control() != nullptr};
  if (ui.is_test_card() && ui.shows_controls) ui.overlay = UiState::Overlay::welcome;
  if (ui.forwards_input && !ui.shows_controls) ui.say(ui.keyboard_owner());

  Tally tally;
  for (PresenterChoice choice = options.presenter; true;) {
    try {
      return MonitorWindow(ui, choice, first_size(panel, options), options.ui_scale).run(tally);
    } catch (const VulkanError& error) {
      if (!choice.fall_back(error)) throw;
    }
  }
}

std::string describe_keys() {
  std::string text;
  for (const KeyBinding& binding : key_bindings())
    text += fmt::format("\n  {:<14}{}", binding.keys, binding.meaning);
  return text;
}

}  // namespace vpanel
