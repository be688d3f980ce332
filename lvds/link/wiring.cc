#include "lvds/link/wiring.h"

#include <bit>
#include <utility>

#include "lvds/link/mapping.h"
#include "lvds/stream/raster.h"

namespace vpanel {
namespace {

class RewiredSource final : public Source {
 public:
  RewiredSource(std::unique_ptr<Source> source, const Wiring& wiring)
      : source_(std::move(source)), wiring_(wiring) {}

  bool pump(StreamSink& sink) override {
    if (!rewirer_) rewirer_.emplace(wiring_, sink);
    return source_->pump(*rewirer_);
  }

  void flush(StreamSink& sink) override { source_->flush(sink); }
  [[nodiscard]] std::optional<double> progress() const override { return source_->progress(); }

 private:
  std::unique_ptr<Source> source_;
  Wiring wiring_;
  std::optional<Rewirer> rewirer_;
};

}  // namespace

Word mirror_slots(Word word) {
  Word mirrored = 0;
  for (int bit = 0; bit < kSlots; ++bit) {
    mirrored |= (word >> bit & in_all_lanes(1)) << (kSlots - 1 - bit);
  }
  return mirrored;
}

Word slots_from(Word word, Word next, int slots) {
  const Word late = in_all_lanes((1U << slots) - 1);
  return (word << slots & in_all_lanes(0x7F) & ~late) | (next >> (kSlots - slots) & late);
}

Word swap_red_blue(Word word) {
  Rgb color = unmap(word, Mapping::vesa_24);
  std::swap(color[0], color[2]);
  return (word & ~kColorBits) | map(color, Mapping::vesa_24);
}

Word LaneWiring::restored(Word word, Word next) const {
  const Word aligned = slots_from(word, next, phase);
  return sorted(mirrored ? mirror_slots(aligned) : aligned);
}

int LaneWiring::fault_count() const {
  int misplaced = 0;
  for (int lane = 0; lane < kMaxLanes; ++lane) misplaced += order[lane] != lane ? 1 : 0;
  return (misplaced + 1) / 2 + std::popcount(inverted) + (mirrored ? 1 : 0) + (phase != 0 ? 1 : 0);
}

void Rewirer::on_link(const LinkInfo& link) {
  links_ = link.links;
  last_ = {};
  StreamFilter::on_link(link);
}

void Rewirer::on_frame(const FrameRun& run) {
  expand(run, [this](const WordRun& line) { on_words(line); });
}

void Rewirer::on_words(const WordRun& run) {
  const bool looks_ahead = wiring_.links[0].phase != 0 || wiring_.links[1].phase != 0;
  words_.resize(run.words.size());
  for (std::size_t link = 0; link < links_; ++link) {
    const std::size_t place = wiring_.swapped_links ? links_ - 1 - link : link;
    for (std::size_t i = 0; i < words_.size(); i += links_) {
      const Word now = run.words[i + link];
      const Word before = std::exchange(last_[link], now).value_or(now);
      const Word word = wiring_.links[link].restored(looks_ahead ? before : now, now);
      words_[i + place] = wiring_.swapped_colors ? swap_red_blue(word) : word;
    }
  }
  StreamFilter::on_words({run.start_ps, run.period_ps, words_});
}

std::unique_ptr<Source> rewired(std::unique_ptr<Source> source, const Wiring& wiring) {
  if (wiring == Wiring{}) return source;
  return std::make_unique<RewiredSource>(std::move(source), wiring);
}

}  // namespace vpanel
