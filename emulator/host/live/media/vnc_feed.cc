#include <rfb/rfbclient.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "base/error.h"
#include "base/interrupt.h"
#include "base/text.h"
#include "emulator/host/live/media.h"
#include "emulator/host/live/pacer.h"

namespace vpanel {
namespace {

void stay_silent(const char* /*format*/, ...) {}

char* vnc_password(rfbClient* /*client*/) {
  const char* password = std::getenv("VPANEL_VNC_PASSWORD");
  return ::strdup(password != nullptr ? password : "");
}

class VncFeed final : public PictureFeed {
 public:
  VncFeed(std::string spec, RemoteControl& control, std::stop_token stop)
      : spec_(std::move(spec)), control_(control), stop_(std::move(stop)) {
    rfbClientLog = rfbClientErr = stay_silent;
    rfbClient* client = rfbGetClient(8, 3, 4);
    if (client == nullptr) throw std::bad_alloc();
    client_.reset(client);
    set_address(*client);
    rfbClientSetClientData(client, nullptr, this);
    client->MallocFrameBuffer = resize;
    client->GotFrameBufferUpdate = [](rfbClient* own, int x, int y, int width, int height) {
      feed_of(own).note_update({x, y, width, height});
    };
    client->FinishedFrameBufferUpdate = [](rfbClient* own) { feed_of(own).has_answer_ = true; };
    client->GetPassword = vnc_password;
    client->canHandleNewFBSize = TRUE;
    client->connectTimeout = client->readTimeout = 3;
    client->appData.encodingsString = "copyrect hextile zrle raw";  // None of these loses anything.
    // On failure the library frees the client itself.
    if (!rfbInitClient(client_.release(), nullptr, nullptr))
      throw Error(spec_,
                  "cannot connect, or the server refuses; VPANEL_VNC_PASSWORD gives a password");
    client_.reset(client);
    control_.take();
  }

  std::shared_ptr<const Image> next() override {
    constexpr unsigned kPatienceUs = 5000;
    constexpr double kHeartbeatS = 0.2;
    for (has_answer_ = false; !has_answer_;) {
      if (stop_.stop_requested() || interrupted()) return nullptr;
      forward_input();
      // A server is silent while its screen stands still, so it is asked for a pixel as a sign of
      // life.
      if (seconds_since(last_asked_) > kHeartbeatS) {
        SendFramebufferUpdateRequest(client_.get(), 0, 0, 1, 1, FALSE);
        last_asked_ = WallClock::now();
      }
      const int ready = client_->buffered > 0 ? 1 : WaitForMessage(client_.get(), kPatienceUs);
      if (ready < 0 && errno == EINTR) continue;
      if (ready < 0 || (ready > 0 && !HandleRFBServerMessage(client_.get())))
        throw Error(spec_, "the connection is lost");
      has_answer_ &= covered_pixels_ >= pixels_.size() / 2;
    }
    if (std::exchange(has_changed_, false) || !shown_) shown_ = std::make_shared<Image>(screen_);
    return shown_;
  }

 private:
  static VncFeed& feed_of(rfbClient* client) {
    return *static_cast<VncFeed*>(rfbClientGetClientData(client, nullptr));
  }

  static rfbBool resize(rfbClient* client) {
    if (!Region{0, 0, client->width, client->height}.fits(kMaxWidth, kMaxHeight)) return FALSE;
    VncFeed& feed = feed_of(client);
    feed.screen_ = Image::black(client->width, client->height);
    feed.pixels_.assign(static_cast<std::size_t>(client->width) * client->height, 0);
    feed.covered_pixels_ = 0;
    feed.has_changed_ = true;
    client->frameBuffer = reinterpret_cast<std::uint8_t*>(feed.pixels_.data());
    return TRUE;
  }

  void set_address(rfbClient& client) const {
    constexpr int kFirstPort = 5900;
    const std::string address = spec_.substr(spec_.find(':') + 1);
    const std::size_t colon = address.ends_with(']') ? address.npos : address.rfind(':');
    const double port =
        colon == address.npos ? 0 : parse_number(address.substr(colon + 1)).value_or(-1);
    if (port < 0 || port > 65535) throw Error(spec_, "is not vnc:HOST:PORT");
    std::string host = address.substr(0, colon);
    std::erase_if(host, [](char c) { return c == '[' || c == ']'; });
    std::free(client.serverHost);
    client.serverHost = ::strdup(host.empty() ? "localhost" : host.c_str());
    client.serverPort =
        static_cast<int>(port) + (port < 100 ? kFirstPort : 0);  // A display's number.
  }

  void note_update(const Region& area) {
    if (!area.fits(screen_.width, screen_.height)) return;
    covered_pixels_ += static_cast<std::size_t>(area.width) * area.height;
    for (int y = area.y; y < area.y + area.height; ++y) {
      for (int x = area.x; x < area.x + area.width; ++x) {
        std::uint8_t* kept = &screen_.rgb[3 * (y * screen_.width + x)];
        const std::uint32_t* sent = &pixels_[y * screen_.width + x];
        has_changed_ = has_changed_ || std::memcmp(kept, sent, 3) != 0;
        std::memcpy(kept, sent, 3);
      }
    }
  }

  void forward_input() {
    for (const RemoteControl::Event& event : control_.take()) {
      if (event.keysym != 0) {
        SendKeyEvent(client_.get(), event.keysym, event.down ? TRUE : FALSE);
      } else {
        const auto [x, y] = control_.place_of(event, screen_.width, screen_.height);
        SendPointerEvent(client_.get(), x, y, static_cast<int>(event.buttons));
      }
    }
  }

  std::string spec_;
  RemoteControl& control_;
  std::stop_token stop_;
  std::vector<std::uint32_t> pixels_;
  std::unique_ptr<rfbClient, decltype(&rfbClientCleanup)> client_{nullptr, rfbClientCleanup};
  Image screen_;
  std::shared_ptr<const Image> shown_;
  std::size_t covered_pixels_ = 0;  // Since the size changed: until then the screen is not known.
  bool has_changed_ = false;
  bool has_answer_ = false;
  WallClock::time_point last_asked_ = WallClock::now();
};

}  // namespace

std::unique_ptr<PictureFeed> open_vnc(const std::string& spec, RemoteControl& control,
                                      const FeedOptions& options) {
  return std::make_unique<VncFeed>(spec, control, options.stop);
}

}  // namespace vpanel
