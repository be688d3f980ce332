#pragma once

#include <array>
#include <memory>

#include "lvds/stream/stream.h"

namespace vpanel {

/// The given seven bits in each lane.
constexpr Word in_all_lanes(Word bits) { return bits * 0x204081; }

/// Slot 6 in place of slot 0, and so on.
Word mirror_slots(Word word);

/// The seven slots of each lane that begin `slots` into `word`, and end in `next`.
Word slots_from(Word word, Word next, int slots);

/// The same in every mapping.
Word swap_red_blue(Word word);

/// What happened to the lanes of one link on their way. A "wire" is a lane as it is labelled.
struct LaneWiring {
  std::array<int, kMaxLanes> order{0, 1, 2, 3};  ///< The wire that carries each lane.
  unsigned inverted = 0;                         ///< A bit for each wire.
  bool mirrored = false;
  int phase = 0;  ///< By how many bits the words lag behind the clock, 0 to 6.

  /// Undoes `order` and `inverted`.
  [[nodiscard]] Word sorted(Word word) const {
    Word lanes = 0;
    for (int lane = 0; lane < kMaxLanes; ++lane) {
      const Word flip = (inverted >> order[lane] & 1) * 0x7F;
      lanes |= ((word >> kSlots * order[lane] & 0x7F) ^ flip) << kSlots * lane;
    }
    return lanes;
  }

  /// The word that the host meant, from the one that arrived and the one after it.
  [[nodiscard]] Word restored(Word word, Word next) const;

  [[nodiscard]] bool is_in_order() const { return order == LaneWiring{}.order; }
  [[nodiscard]] int fault_count() const;
  bool operator==(const LaneWiring&) const = default;
};

struct Wiring {
  std::array<LaneWiring, kMaxLinks> links;
  bool swapped_links = false;
  bool swapped_colors = false;

  bool operator==(const Wiring&) const = default;
};

/// Undoes a wiring. With a word phase, all words come out one clock late.
class Rewirer final : public StreamFilter {
 public:
  Rewirer(const Wiring& wiring, StreamSink& next) : StreamFilter(next), wiring_(wiring) {}

  void on_link(const LinkInfo& link) override;
  void on_words(const WordRun& run) override;
  void on_frame(const FrameRun& run) override;

 private:
  Wiring wiring_;
  std::size_t links_ = 1;
  std::vector<Word> words_;
  std::array<std::optional<Word>, kMaxLinks> last_;
};

/// `source` through a Rewirer.
std::unique_ptr<Source> rewired(std::unique_ptr<Source> source, const Wiring& wiring);

}  // namespace vpanel
