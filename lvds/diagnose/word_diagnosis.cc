#include <algorithm>

#include "lvds/diagnose/alignment.h"
#include "lvds/diagnose/artifacts.h"
#include "lvds/diagnose/diagnosis.h"
#include "lvds/diagnose/restored_rows.h"

namespace vpanel {
namespace {

double least_roughness(const LinkWords& words, const Alignment& alignment, int lanes) {
  const WordImage aligned = aligned_picture(words, alignment, 0);
  const LinkPicture picture{aligned};
  const int row_step = 2 + aligned.height / 64;
  std::vector<Reading> readings = all_readings(bit_activity(picture, row_step), lanes);
  score_smoothness(picture, row_step, readings);
  return std::ranges::min(readings, {}, &Reading::cost).cost;
}

// Keeps the alignments whose pictures are about as smooth as any.
void keep_smoothest(std::vector<Alignment>& alignments, const LinkWords& words, int lanes) {
  if (alignments.size() < 2) return;
  std::vector<double> bits;
  bits.reserve(alignments.size());
  for (const Alignment& alignment : alignments)
    bits.push_back(least_roughness(words, alignment, lanes));
  // Few colours can be smooth by chance, so it takes much to overrule a link that works as it is.
  const bool works_as_it_is = alignments.front().wiring.fault_count() == 0;
  const double limit =
      std::ranges::min(bits) * (works_as_it_is ? 1.5 : 1.1) + (works_as_it_is ? 2 : 0.2);
  std::size_t next = 0;
  std::erase_if(alignments, [&](const Alignment&) { return bits[next++] > limit; });
}

WordImage interleaved(std::span<const Word> words, const std::vector<Alignment>& links,
                      std::size_t frame) {
  const int count = static_cast<int>(links.size());
  WordImage picture{links[0].active_clocks * count,
                    static_cast<int>(links[0].frames[frame].size())};
  picture.words.resize(picture.width * picture.height);
  for (int link = 0; link < count; ++link) {
    const WordImage part = aligned_picture({words, link, count}, links[link], frame);
    for (std::size_t i = 0; i < part.words.size(); ++i)
      picture.words[i * count + link] = part.words[i];
  }
  return picture;
}

bool has_same_lines(const Alignment& a, const Alignment& b) {
  const auto height = [](const auto& frame) { return frame.size(); };
  return a.active_clocks == b.active_clocks &&
         std::ranges::equal(a.frames, b.frames, {}, height, height);
}

// `reading` was found in words to which `alignment` had been applied.
LaneWiring combined(const LaneWiring& alignment, const LaneWiring& reading) {
  LaneWiring both = alignment;
  for (int lane = 0; lane < kMaxLanes; ++lane) {
    both.order[lane] = alignment.order[reading.order[lane]];
    both.inverted ^= (reading.inverted >> lane & 1) << alignment.order[lane];
  }
  return both;
}

}  // namespace

std::optional<Diagnosis> diagnose_words(std::span<const Word> words, Clues clues) {
  const int links = clues.link.links;
  std::vector<Alignment> chosen;
  bool is_only_alignment = true;
  for (int link = 0; link < links; ++link) {
    const LinkWords own{words, link, links};
    std::vector<Alignment> alignments = find_alignments(own, clues.link.lanes);
    if (link > 0)
      std::erase_if(alignments,
                    [&](const Alignment& one) { return !has_same_lines(one, chosen[0]); });
    keep_smoothest(alignments, own, clues.link.lanes);
    if (link == 0 && alignments.empty()) return std::nullopt;
    is_only_alignment &= alignments.size() <= 1;
    // Some hosts send the control bits on the first link alone.
    chosen.push_back(alignments.empty() ? Alignment(chosen[0]) : alignments.front());
    clues.idle_words[link] = idle_word(own, chosen.back());
  }

  const WordImage picture = interleaved(words, chosen, 0);
  Diagnosis diagnosis = diagnose_picture(picture, clues);
  if (chosen[0].frames.size() > 1) {
    const auto restored = [&](const WordImage& frame) {
      return restored_rows(frame, links, diagnosis.wiring, diagnosis.mapping, 4);
    };
    const WordImage next = interleaved(words, chosen, 1);
    if (!diagnosis.is_conclusive() && next.words != picture.words) {
      Diagnosis other = diagnose_picture(next, clues);
      if (other.proofs.size() > diagnosis.proofs.size()) diagnosis = std::move(other);
    }
    diagnosis.temporal_dither = has_temporal_dither(restored(picture), restored(next));
  }
  for (int link = 0; link < links; ++link) {
    diagnosis.wiring.links[link] = combined(chosen[link].wiring, diagnosis.wiring.links[link]);
  }
  for (StuckLane& stuck : diagnosis.stuck_lanes)
    stuck.wire = chosen[stuck.link].wiring.order[stuck.wire];
  diagnosis.second_link_lag_clocks =
      static_cast<int>(chosen.back().frames[0].back() - chosen[0].frames[0].back());
  if (is_only_alignment || diagnosis.matched_reference) {
    diagnosis.proofs[Trait::word_phase] = diagnosis.proofs[Trait::bit_order] = {};
  }
  return diagnosis;
}

}  // namespace vpanel
