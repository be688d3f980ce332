#include <fmt/core.h>
#include <xcb/xtest.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "base/error.h"
#include "base/interrupt.h"
#include "base/text.h"
#include "emulator/host/live/media.h"
#include "emulator/host/live/media/kiosk.h"
#include "emulator/host/live/media/x11_grabber.h"
#include "emulator/host/live/media/x11_input.h"
#include "emulator/host/live/pacer.h"
#include "emulator/host/live/private_screen.h"

namespace vpanel {
namespace {

// What the two feeds share: a screen that is looked at sixty times a second, and typed on.
class X11Screen {
 public:
  X11Screen(const std::string& name, const X11Connection& server, Region area,
            RemoteControl* control)
      : grabber_(name, server, area, /*draws_pointer=*/control != nullptr) {
    if (control != nullptr && server.has(xcb_test_id)) input_.emplace(server, *control, area);
  }

  std::shared_ptr<const Image> next() {
    if (input_) input_->forward();
    pacer_.wait_for(time_ps_ += kSecond / 60);
    return grabber_.with_pointer(grabber_.screen());
  }

 private:
  X11Grabber grabber_;
  std::optional<X11Input> input_;
  Pacer pacer_;
  Picoseconds time_ps_ = 0;
};

// The part of the screen that "x11:DISPLAY+X,Y" and --size ask for.
Region area_of(const std::string& spec, const std::string& size, const xcb_screen_t& screen) {
  Region area;
  if (const std::size_t plus = spec.find('+'); plus != spec.npos) {
    const std::vector<std::string> corner = split(spec.substr(plus + 1), ',');
    if (corner.size() != 2) throw Error(spec, "is not x11:DISPLAY or x11:DISPLAY+X,Y");
    const auto place = [](const std::string& text) {
      return static_cast<int>(std::clamp(parse_number(text).value_or(-1), -1.0, 1e6));
    };
    area = {place(corner[0]), place(corner[1])};
  }
  std::tie(area.width, area.height) =
      size.empty() ? std::pair(screen.width_in_pixels - area.x, screen.height_in_pixels - area.y)
                   : parse_picture_size(size);
  return area;
}

class DisplayFeed final : public PictureFeed {
 public:
  DisplayFeed(const std::string& spec, RemoteControl* control, const FeedOptions& options)
      : server_(spec, x11_display_of(spec)),
        screen_(spec, server_, area_of(spec, options.size, server_.screen()), control) {}

  std::shared_ptr<const Image> next() override { return screen_.next(); }

 private:
  X11Connection server_;
  X11Screen screen_;
};

class ProgramFeed final : public PictureFeed {
 public:
  ProgramFeed(const std::vector<std::string>& command, std::pair<int, int> size,
              RemoteControl* control)
      : name_(command.at(0)),
        is_watched_(control != nullptr),
        host_(size.first, size.second),
        server_(name_, host_.display(), host_.cookie()),
        kiosk_(server_),
        screen_(name_, server_, {0, 0, size.first, size.second}, control) {
    host_.run(command);
  }

  std::shared_ptr<const Image> next() override {
    if (!is_watched_ && !std::exchange(has_begun_, true)) return first_picture();
    std::shared_ptr<const Image> image = look();
    if (!image && !kiosk_.has_seen_window() && is_watched_)
      throw Error(name_, "ended without opening a window");
    return image;
  }

 private:
  // Null once the program has ended.
  std::shared_ptr<const Image> look() {
    kiosk_.attend();
    std::shared_ptr<const Image> image = screen_.next();
    return host_.has_ended() ? nullptr : image;
  }

  // A screenshot should show the program, not the empty screen or a window that is half drawn.
  std::shared_ptr<const Image> first_picture() {
    constexpr double kPatienceS = 30;
    constexpr double kBlackWindowS = 10;  // A window may be black for good.
    constexpr double kStillS = 0.5;
    constexpr double kAnimationS = 3;  // The picture may never stand still.
    std::shared_ptr<const Image> image;
    WallClock::time_point changed = WallClock::now();
    std::optional<WallClock::time_point> drawn;
    while (!drawn || (seconds_since(changed) < kStillS && seconds_since(*drawn) < kAnimationS)) {
      if (interrupted()) throw Error(name_, "interrupted");
      std::shared_ptr<const Image> before = std::exchange(image, look());
      if (!image && drawn) return before;
      if (!image) throw Error(name_, "ended before it had drawn anything");
      if (image != before) {
        changed = WallClock::now();
        if (!drawn && std::ranges::max(image->rgb) > 0) drawn = changed;
      }
      if (kiosk_.has_seen_window() && seconds_since(changed) > kBlackWindowS) break;
      if (seconds_since(changed) > kPatienceS)
        throw Error(name_, fmt::format("has opened no window in {} s", kPatienceS));
    }
    return image;
  }

  std::string name_;
  bool is_watched_;
  PrivateScreen host_;
  X11Connection server_;
  Kiosk kiosk_;
  X11Screen screen_;
  bool has_begun_ = false;
};

}  // namespace

std::string x11_display_of(const std::string& spec) {
  const std::size_t start = spec.find(':') + 1;
  const std::string display = spec.substr(start, spec.find('+') - start);
  const char* own = std::getenv("DISPLAY");
  if (display.empty()) return own != nullptr ? own : "";
  return !display.contains(':') ? ":" + display : display;
}

std::unique_ptr<PictureFeed> open_x11(const std::string& spec, RemoteControl* control,
                                      const FeedOptions& options) {
  return std::make_unique<DisplayFeed>(spec, control, options);
}

std::unique_ptr<PictureFeed> open_program(const std::vector<std::string>& command,
                                          std::pair<int, int> size, RemoteControl* control) {
  return std::make_unique<ProgramFeed>(command, size, control);
}

}  // namespace vpanel
