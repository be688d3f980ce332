#include <algorithm>
#include <cstdint>
#include <ranges>
#include <utility>

#include "lvds/diagnose/alignment.h"
#include "lvds/diagnose/artifacts.h"
#include "lvds/diagnose/diagnosis.h"
#include "lvds/diagnose/hypotheses.h"

namespace vpanel {
namespace {

double least_roughness(const LinkWords& words, const Alignment& alignment, int lanes) {
  const WordImage aligned = aligned_picture(words, alignment, 0);
  const LinkPicture picture{Rows::of(aligned)};
  const int row_step = 2 + aligned.height / 64;
  std::vector<Hypothesis> hypotheses = all_hypotheses(bit_activity(picture, row_step), lanes);
  score_smoothness(picture, row_step, hypotheses);
  return std::ranges::min(hypotheses, {}, &Hypothesis::cost).cost;
}

// Keeps the alignments whose pictures are about as smooth as any.
void keep_smoothest(std::vector<Alignment>& alignments, const LinkWords& words, int lanes) {
  if (alignments.size() < 2) return;
  const auto cost_of = [&](const Alignment& one) { return least_roughness(words, one, lanes); };
  const auto costs = alignments | std::views::transform(cost_of) | std::ranges::to<std::vector>();
  // Few colours can be smooth by chance, so it takes much to overrule a link that works as it is.
  const bool works_as_it_is = alignments.front().wiring.fault_count() == 0;
  const double limit =
      std::ranges::min(costs) * (works_as_it_is ? 2 : 1.2) + (works_as_it_is ? 0.1 : 0.01);
  std::size_t next = 0;
  std::erase_if(alignments, [&](const Alignment&) { return costs[next++] > limit; });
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

// The two links' first lines are the same line, unless the words begin or end between them.
std::int64_t lag_between(const Alignment& first, const Alignment& second) {
  const auto period = static_cast<std::int64_t>(first.line_clocks);
  const auto lag = static_cast<std::int64_t>(second.frames[0].back() - first.frames[0].back());
  const bool are_same_lines = first.frames[0].size() == second.frames[0].size() &&
                              2 * std::abs(lag) < period * std::ssize(first.frames[0]);
  return are_same_lines ? lag : (lag % period + period + period / 2) % period - period / 2;
}

// `second`, with the lines that belong to those of `first`.
Alignment on_lines_of(const Alignment& first, Alignment second, std::int64_t lag) {
  second.frames = first.frames;
  for (std::vector<std::size_t>& frame : second.frames) {
    for (std::size_t& start : frame)
      start = std::max<std::int64_t>(0, static_cast<std::int64_t>(start) + lag);
  }
  return second;
}

bool has_data_enable(const LinkWords& words) {
  for (std::size_t clock = 0; clock < words.size(); ++clock) {
    if ((words[clock] & kDataEnable) != 0) return true;
  }
  return false;
}

// Those that are left when the picture has had its say, the simplest first.
std::vector<Alignment> likely_alignments(const LinkWords& words, const LinkInfo& link,
                                         const Alignment* first_link) {
  std::vector<Alignment> alignments = find_alignments(words, link.lanes);
  std::erase_if(alignments, [&](const Alignment& one) {
    if (!link.wiring_known && one.wiring.fault_count() > 0) return true;
    return first_link != nullptr && (one.active_clocks != first_link->active_clocks ||
                                     one.line_clocks != first_link->line_clocks);
  });
  keep_smoothest(alignments, words, link.lanes);
  return alignments;
}

FoundRaster raster_of(const Alignment& alignment) {
  const auto& frames = alignment.frames;
  return {alignment.active_clocks, static_cast<int>(frames[0].size()),
          alignment.has_vertical_blanking, frames.size() > 1 ? frames[1][0] - frames[0][0] : 0};
}

// A second frame shows dithering, and may settle what the first does not.
Diagnosis diagnose_frames(std::span<const Word> words, const std::vector<Alignment>& links,
                          const Clues& clues) {
  const WordImage picture = interleaved(words, links, 0);
  Diagnosis diagnosis = diagnose_picture(Rows::of(picture), clues);
  if (links[0].frames.size() < 2) return diagnosis;
  const WordImage next = interleaved(words, links, 1);
  if (!diagnosis.is_conclusive() && diagnosis.slips.empty() && next.words != picture.words) {
    Diagnosis other = diagnose_picture(Rows::of(next), clues);
    if (other.proofs.size() > diagnosis.proofs.size()) diagnosis = std::move(other);
  }
  const auto restored = [&](const WordImage& frame) {
    const Rows rows = Rows::of(frame);
    return restored_rows(rows, clues.link.links, diagnosis.wiring, diagnosis.mapping,
                         clues.thorough ? 4 : rows.step_for(24));
  };
  diagnosis.temporal_dither = has_temporal_dither(restored(picture), restored(next));
  return diagnosis;
}

// `hypothesis` was found in words to which `alignment` had been applied.
LaneWiring combined(const LaneWiring& alignment, const LaneWiring& hypothesis) {
  LaneWiring both = alignment;
  for (int lane = 0; lane < kMaxLanes; ++lane) {
    both.order[lane] = alignment.order[hypothesis.order[lane]];
    both.inverted ^= (hypothesis.inverted >> lane & 1) << alignment.order[lane];
  }
  return both;
}

}  // namespace

std::optional<Diagnosis> diagnose_words(std::span<const Word> words, Clues clues) {
  const int links = clues.link.links;
  const std::vector<Alignment> firsts = likely_alignments({words, 0, links}, clues.link, nullptr);
  if (firsts.empty()) return std::nullopt;
  std::vector<Alignment> chosen{firsts.front()};
  bool is_only_alignment = firsts.size() == 1;
  bool links_match = true;
  std::int64_t lag = 0;
  if (links == 2) {
    const LinkWords second{words, 1, links};
    const std::vector<Alignment> seconds = likely_alignments(second, clues.link, firsts.data());
    clues.second_link_has_de = !seconds.empty() || has_data_enable(second);
    links_match = !seconds.empty() || !clues.second_link_has_de;
    is_only_alignment &= seconds.size() <= 1 && links_match;
    lag = seconds.empty() ? 0 : lag_between(firsts[0], seconds[0]);
    chosen.push_back(seconds.empty() ? firsts[0] : on_lines_of(firsts[0], seconds[0], lag));
  }
  for (int link = 0; link < links; ++link) {
    clues.idle_words[link] = idle_word({words, link, links}, chosen[link]);
    if (clues.idle_words[link] == 0U)
      clues.slips[link] = slip_into_blanking({words, link, links}, chosen[link]);
  }

  // Pixels of links that do not match are no neighbours, and prove nothing.
  Diagnosis diagnosis = links_match ? diagnose_frames(words, chosen, clues)
                                    : Diagnosis{.link = clues.link, .mapping = clues.expected};
  for (int link = 0; link < links; ++link)
    diagnosis.wiring.links[link] = combined(chosen[link].wiring, diagnosis.wiring.links[link]);
  for (StuckLane& stuck : diagnosis.lanes.stuck)
    stuck.wire = chosen[stuck.link].wiring.order[stuck.wire];
  for (LaneSlip& slip : diagnosis.slips) slip.wire = chosen[slip.link].wiring.order[slip.wire];
  diagnosis.raster = raster_of(chosen[0]);
  diagnosis.links_match = links_match;
  diagnosis.second_link_lag_clocks = static_cast<int>(lag);
  for (const Trait trait : {Trait::word_phase, Trait::bit_order}) {
    diagnosis.proofs.erase(trait);
    if (clues.link.wiring_known && diagnosis.slips.empty() &&
        (is_only_alignment || diagnosis.matched_reference))
      diagnosis.proofs[trait] = {};
  }
  return diagnosis;
}

}  // namespace vpanel
