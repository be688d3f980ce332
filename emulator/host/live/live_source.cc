#include "emulator/host/live/live_source.h"

#include <filesystem>
#include <utility>

#include "base/png.h"
#include "base/socket.h"
#include "emulator/host/fault_injector.h"
#include "emulator/host/live/picture_files.h"
#include "emulator/host/live/pipes.h"
#include "emulator/host/live/pixel_source.h"
#include "emulator/host/live/relay.h"
#include "emulator/host/test_card.h"
#include "lvds/store/recording.h"

namespace vpanel {
namespace {

bool is_device(std::string_view spec) {
  return spec.starts_with("v4l2:") || spec.starts_with("x11:") || spec.starts_with("vnc:");
}

bool changes_mode(Fault fault) { return fault >= Fault::clock && fault <= Fault::totals_plus_one; }

// Keys that were sent to the display of our own window would come straight back.
bool is_own_display(const std::string& spec) {
  const auto server_of = [](std::string display) {
    display = display.substr(0, display.find('.', display.find(':')));
    return display.starts_with("unix:") ? display.substr(4) : display;
  };
  return server_of(x11_display_of(spec)) == server_of(x11_display_of("x11:"));
}

class CardFeed final : public PictureFeed {
 public:
  explicit CardFeed(const HostSettings& settings) : settings_(settings) {}

  std::shared_ptr<const Image> next() override {
    const std::pair<int, int> size = screen_size(settings_.get()->panel);
    if (std::exchange(size_, size) != size) card_.emplace(size.first, size.second);
    return std::make_shared<Image>((*card_)(frame_++));
  }

  [[nodiscard]] std::optional<double> rate_hz() const override { return 60; }

 private:
  const HostSettings& settings_;
  std::pair<int, int> size_;
  std::optional<TestCard> card_;
  std::uint64_t frame_ = 0;
};

class NamedSource final : public LiveSource {
 public:
  NamedSource(std::string spec, const Panel& panel, SourceOptions options,
              std::optional<Input> pipe)
      : spec_(std::move(spec)),
        options_(std::move(options)),
        settings_({panel, options_.faults}),
        pipe_(std::move(pipe)) {
    const bool is_program = !options_.command.empty();
    const bool is_grabbed = is_program || spec_.empty() || is_device(spec_);
    if (!has_media() && (is_grabbed || options_.scale || !options_.size.empty())) throw Handover{};
    if (takes_input()) control_ = std::make_shared<RemoteControl>();
    set_panel(panel, options_.scale);
    if (is_program) {
      program_ = open_program(
          options_.command,
          options_.size.empty() ? screen_size(panel) : parse_picture_size(options_.size),
          control_.get());
    } else if (spec_.starts_with(kUnixPrefix)) {
      listener_.emplace(spec_);
    }
    const bool may_block = listener_ || is_pipe(spec_);
    if (is_grabbed || (may_block && (options_.watched || options_.stall_s > 0))) {
      // Our own pictures are late only when this machine is busy, which is no fault of a host.
      if (is_program || spec_.empty()) options_.stall_s = options_.stall_s.value_or(0);
      auto relay = std::make_unique<Relay>(
          [this](const std::stop_token& stop) { return open_live(stop); },
          /*persists=*/options_.watched && !is_program, options_.stall_s.value_or(1));
      relay_ = relay.get();
      source_ = as_connected(std::move(relay), panel, options_.stream);
    } else if (std::unique_ptr<Source> pictures =
                   may_block ? open_piped({}, /*is_live=*/false) : open_picture_file()) {
      source_ = as_connected(std::move(pictures), panel, options_.stream);
    } else {
      source_ = open_stream(spec_, panel, options_.stream);
    }
  }

  bool pump(StreamSink& sink) override { return source_->pump(sink); }
  void flush(StreamSink& sink) override { source_->flush(sink); }
  [[nodiscard]] std::optional<double> progress() const override { return source_->progress(); }
  [[nodiscard]] bool is_live() const override { return relay_ != nullptr; }
  [[nodiscard]] std::shared_ptr<RemoteControl> remote_control() override { return control_; }
  [[nodiscard]] std::string status() const override {
    return relay_ != nullptr ? relay_->status() : "";
  }
  void set_faults(const Faults& faults) override {
    const auto settings = settings_.get();
    settings_.set({settings->panel, faults, settings->scale});
  }

  void set_panel(const Panel& panel, bool scale) override {
    if (control_) {
      control_->set_unscaled_size(scale ? 0 : panel.geometry.width.value,
                                  scale ? 0 : panel.geometry.height.value);
    }
    settings_.set({panel, settings_.get()->faults, scale});
  }

 private:
  [[nodiscard]] FeedOptions feed_options(std::stop_token stop = {}) const {
    return {options_.size, options_.pixel_format, options_.colors, std::move(stop)};
  }

  [[nodiscard]] bool takes_input() const {
    if (!options_.command.empty()) return options_.watched;
    return spec_.starts_with("vnc:") ||
           (options_.watched && spec_.starts_with("x11:") && !is_own_display(spec_));
  }

  // Null for a capture.
  std::unique_ptr<Source> open_picture_file() {
    if (std::vector<std::string> paths = picture_files(spec_); !paths.empty()) {
      return play_pictures(open_picture_files(std::move(paths), feed_options()), settings_,
                           options_);
    }
    if (std::error_code ignored; !std::filesystem::is_regular_file(spec_, ignored)) return nullptr;
    Input input = Input::open(spec_);
    if (!options_.size.empty() || looks_like_media(input))
      return play_pictures(open_video(std::move(input), feed_options()), settings_, options_);
    if (!looks_like_png(input.peek(8))) return nullptr;
    return play_pictures(open_picture_files({spec_}, feed_options()), settings_, options_);
  }

  std::unique_ptr<Source> open_live(const std::stop_token& stop) {
    if (program_ || spec_.empty() || is_device(spec_)) {
      return grab_pictures([this](const std::stop_token& own) { return open_grabber(own); },
                           settings_, options_);
    }
    if (spec_ == "-" && std::exchange(has_read_stdin_, true)) return nullptr;
    return open_piped(stop, /*is_live=*/true);
  }

  std::unique_ptr<PictureFeed> open_grabber(const std::stop_token& stop) {
    if (program_) return std::move(program_);
    if (spec_.empty()) return std::make_unique<CardFeed>(settings_);
    if (spec_.starts_with("vnc:")) return open_vnc(spec_, *control_, feed_options(stop));
    if (spec_.starts_with("x11:")) return open_x11(spec_, control_.get(), feed_options(stop));
    return open_v4l2(spec_, feed_options(stop));
  }

  std::unique_ptr<Source> open_piped(const std::stop_token& stop, bool is_live) {
    Input input = pipe_ ? *std::move(pipe_)
                        : (listener_ ? listener_->accept(stop) : open_pipe(spec_, stop)).unpacked();
    const bool is_pictures =
        !options_.size.empty() || (!looks_like_recording(input.peek(8)) &&
                                   (looks_like_png(input.peek(8)) || looks_like_media(input)));
    if (!is_pictures) return open_stream(std::move(input), settings_.get()->panel, options_.stream);
    const auto pipe = std::make_shared<Input>(std::move(input));
    if (!has_media()) throw Handover{pipe, spec_};
    if (!is_live)
      return play_pictures(open_video(std::move(*pipe), feed_options()), settings_, options_);
    return grab_pictures(
        [this, pipe](const std::stop_token& own) {
          return open_video(std::move(*pipe), feed_options(own));
        },
        settings_, options_);
  }

  const std::string spec_;
  SourceOptions options_;
  HostSettings settings_;
  std::optional<Input> pipe_;
  std::optional<SocketListener> listener_;
  std::shared_ptr<RemoteControl> control_;
  std::unique_ptr<PictureFeed> program_;  // Started at once, so that a failure to start is plain.
  bool has_read_stdin_ = false;
  Relay* relay_ = nullptr;
  std::unique_ptr<Source> source_;  // Last, so that its threads end first.
};

}  // namespace

bool can_inject(Fault fault) { return FaultInjector::injects(fault) || changes_mode(fault); }

std::unique_ptr<LiveSource> open_source(const std::string& spec, const Panel& panel,
                                        const SourceOptions& options, std::optional<Input> pipe) {
  for (const Fault fault : options.faults) {
    if (can_inject(fault)) continue;
    throw Error("the fault " + std::string(info_of(fault).name) +
                " cannot be done to a source on its way; `vpanel generate` writes it");
  }
  // A live pipe is looked into on another thread, from where there is no handing over.
  if (!has_media() && options.stall_s > 0) throw Handover{};
  return std::make_unique<NamedSource>(spec, panel, options, std::move(pipe));
}

}  // namespace vpanel
