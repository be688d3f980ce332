#include "tests/lvds/diagnose/miswired.h"

#include "lvds/video/framer.h"
#include "lvds/video/pixels.h"

namespace vpanel {

void Miswired::spoil(std::mt19937& dice) {
  const unsigned kind = dice() % (links == 2 ? 6 : 5);
  const unsigned one = dice() % 4;
  const unsigned other = (one + 1 + dice() % 3) % 4;
  const int phase = 1 + static_cast<int>(dice() % 6);
  const unsigned affected = kind < 2 && links == 2 ? 1 + dice() % 3 : 3;
  for (int link = 0; link < links; ++link) {
    LaneWiring& lanes = wiring.links[link];
    if ((affected >> link & 1) == 0) continue;
    if (kind == 0) lanes.inverted |= 1U << one;
    if (kind == 1) std::swap(lanes.order[one], lanes.order[other]);
    if (kind == 2) lanes.phase = phase;
    if (kind == 3) lanes.mirrored = true;
  }
  if (kind == 4) mapping = Mapping::jeida_24;
  if (kind == 5) wiring.swapped_links = true;
}

std::vector<Word> Miswired::send(const Image& picture) const {
  const int clocks = picture.width / links;
  const CounterHost host{{5e7, links, make_axis(clocks, clocks + 24, sync),
                          make_axis(picture.height, picture.height + 8, sync)},
                         mapping};
  std::vector<Word> meant = host.frames({picture, picture, picture});
  meant.erase(meant.begin(),
              meant.begin() + (host.mode.h.total() * (picture.height - 9) + 30) * links);
  for (std::size_t i = links; i < meant.size() && holds_last_pixel; ++i) {
    if ((meant[i] & kDataEnable) == 0) meant[i] |= meant[i - links] & ~kControlBits;
  }

  std::vector<Word> arrived(meant.size());
  const auto last_bit = static_cast<std::int64_t>(meant.size() / links * kSlots) - 1;
  for (int link = 0; link < links; ++link) {
    const LaneWiring& lanes = wiring.links[link];
    const int from = wiring.swapped_links ? 1 - link : link;
    for (int lane = 0; lane < kMaxLanes; ++lane) {
      const int wire = lanes.order[lane];
      for (std::int64_t time = 0; time <= last_bit; ++time) {
        const std::int64_t sent =
            time >= lanes.phase ? time - lanes.phase : time - lanes.phase + kSlots;
        const int slot = lanes.mirrored ? 6 - sent % kSlots : sent % kSlots;
        const Word level =
            (meant[sent / kSlots * links + from] >> bit_of(lane, slot) ^ lanes.inverted >> wire) &
            1;
        arrived[time / kSlots * links + link] |= level << bit_of(wire, time % kSlots);
      }
    }
  }
  return arrived;
}

Image received_picture(std::span<const Word> words, int links, const Wiring& wiring,
                       Mapping mapping) {
  struct Receiver : NullSink, FramerObserver {
    void on_words(const WordRun& run) override { framer.feed(run); }
    using NullSink::on_frame;
    void on_frame(const Frame& frame) override {
      if (frame.complete && !picture) picture = frame.picture;
    }
    Framer framer{*this, {}};
    std::shared_ptr<const WordImage> picture;
  } receiver;
  Rewirer rewirer(wiring, receiver);
  rewirer.on_link({links});
  receiver.framer.restart(links);
  rewirer.on_words({0, 2e4, words});
  return receiver.picture ? unmap_image(*receiver.picture, mapping) : Image{};
}

}  // namespace vpanel
