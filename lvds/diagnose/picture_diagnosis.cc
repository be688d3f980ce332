#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <tuple>

#include "lvds/diagnose/artifacts.h"
#include "lvds/diagnose/diagnosis.h"
#include "lvds/diagnose/hypotheses.h"

namespace vpanel {
namespace {

using Basis = Proof::Basis;

// One link's hypotheses, while they are being ruled out.
struct Inquiry {
  LinkPicture picture;
  BitActivity activity;
  std::vector<Hypothesis> hypotheses;
  bool blanking_tells_polarity = false;
};

bool is_plausible(const Hypothesis& hypothesis) { return hypothesis.sigma < kDecisiveSigma; }

// Most hosts send black in the blanking. Returns the wires that are all ones there, if the rest
// are black.
std::optional<unsigned> wires_high_in_blanking(Word idle, int lanes) {
  unsigned high = 0;
  for (int wire = 0; wire < lanes; ++wire) {
    const Word bits = idle >> kSlots * wire & 0x7F;
    if (bits != 0x7F && (bits & 0x3F) != 0) return std::nullopt;
    high |= bits == 0x7F ? 1U << wire : 0;
  }
  return high;
}

// Whether a colour bit could be DE, with the words cut elsewhere: it would be steady through the
// picture, at another level than in the blanking, and have two steady bits after it or before it.
bool has_rival_for_de(const BitActivity& activity, std::optional<Word> idle, int lanes) {
  const Word steady = ~activity.changing();
  const Word marks_lines =
      steady & (idle ? (activity.always ^ *idle) | kHSync | kVSync : ~Word{0}) & ~kDataEnable;
  for (int wire = 0; wire < lanes; ++wire) {
    for (int slot = 0; slot < kSlots; ++slot) {
      const auto holds = [&](Word bits, int offset) {
        return (bits >> bit_of(wire, (slot + offset + kSlots) % kSlots) & 1) != 0;
      };
      const auto has_syncs = [&](int way) {
        return holds(steady & ~kDataEnable, way) && holds(steady & ~kDataEnable, 2 * way);
      };
      if (holds(marks_lines, 0) && (has_syncs(1) || has_syncs(-1))) return true;
    }
  }
  return false;
}

bool uses_every_color(const Inquiry& inquiry) {
  const Rgb changing = unmap(inquiry.activity.changing(), Mapping::vesa_24);
  return !std::ranges::contains(changing, 0) && has_many_colors(inquiry.picture);
}

// Six bits widened to eight repeat their top two, which puts both mappings' codes in one order.
bool is_widened_jeida(const Inquiry& inquiry, const LaneWiring& lanes, int row_step) {
  for (int y = 0; y < inquiry.picture.height(); y += row_step) {
    for (int x = 0; x < inquiry.picture.width(); ++x) {
      const Word word = lanes.sorted(inquiry.picture.at(x, y));
      if (unmap(word, Mapping::jeida_24) != unmap(word, Mapping::jeida_18)) return false;
    }
  }
  return uses_every_color(inquiry);
}

class PictureDiagnoser {
 public:
  PictureDiagnoser(const Rows& rows, const Clues& clues)
      : rows_(rows),
        clues_(clues),
        row_step_(clues.thorough ? 1 : rows.step_for(24)),
        result_{.link = clues.link} {}

  Diagnosis diagnose() {
    for (int link = 0; link < clues_.link.links; ++link) open_inquiry(link);
    if (!match_reference()) infer_from_smoothness();
    agree_on(&Hypothesis::mapping);
    find_slips();
    if (!result_.slips.empty())
      return {.link = clues_.link, .mapping = clues_.expected, .slips = result_.slips};
    choose_hypotheses();
    if (result_.matched_reference)
      prove(Trait::color_order, [](const Hypothesis& one) { return one.swapped_colors; });
    Image image = restored();
    if (clues_.link.wiring_known) {
      prove_wiring();
      if (!result_.matched_reference && clues_.link.links == 2) infer_link_order(image);
      find_stuck_lanes();
      judge_missing_lane_3();
    }
    if (result_.lanes.stuck.empty()) result_.torn_words = has_torn_words(image, clues_.link.links);
    return result_;
  }

 private:
  void open_inquiry(int link) {
    const LinkPicture picture{rows_, link, clues_.link.links};
    Inquiry& inquiry = inquiries_.emplace_back(Inquiry{picture, bit_activity(picture, row_step_)});
    inquiry.hypotheses =
        hypotheses_for(inquiry, inquiry.activity.is_silent(3) ? 3 : clues_.link.lanes);
  }

  // The lanes of a parallel bus are ours, and there is nothing to doubt about them.
  [[nodiscard]] std::vector<Hypothesis> hypotheses_for(const Inquiry& inquiry, int lanes) const {
    if (!clues_.link.wiring_known) return {{.mapping = clues_.expected}};
    return all_hypotheses(inquiry.activity, lanes);
  }

  void prove_wiring() {
    prove(Trait::lane_order, [](const Hypothesis& one) { return one.lanes.order; });
    prove(Trait::polarity, [](const Hypothesis& one) { return one.lanes.inverted; });
    prove(Trait::mapping, [](const Hypothesis& one) { return one.mapping; });
    if (result_.matched_reference)
      prove(Trait::link_order, [](const Hypothesis& one) { return one.swapped_links; });
    if (clues_.link.lanes == 3) result_.proofs[Trait::mapping] = {};
    if (clues_.link.links == 1) result_.proofs[Trait::link_order] = {};
    if (std::ranges::all_of(inquiries_, &Inquiry::blanking_tells_polarity))
      result_.proofs[Trait::polarity] = {};
    if (std::ranges::none_of(inquiries_, [&](const Inquiry& one) {
          return has_rival_for_de(one.activity, clues_.idle_words[one.picture.link],
                                  clues_.link.lanes);
        })) {
      result_.proofs[Trait::word_phase] = result_.proofs[Trait::bit_order] = {};
    }
  }

  bool match_reference() {
    if (!clues_.references) return false;
    const std::vector<Image> references = clues_.references(rows_.width, rows_.height());
    for (std::size_t i = 0; i < references.size() && !result_.matched_reference; ++i) {
      std::vector<Inquiry> trial = inquiries_;
      const auto matches = [&](Inquiry& one) {
        one.hypotheses = hypotheses_for(one, clues_.link.lanes);
        return score_against(references[i], one.picture, one.activity, clues_.link.wiring_known,
                             one.hypotheses);
      };
      if (!std::ranges::all_of(trial, matches)) continue;
      inquiries_.swap(trial);
      result_.matched_reference = i;
      agree_on(&Hypothesis::swapped_links);
      agree_on(&Hypothesis::swapped_colors);
    }
    return result_.matched_reference.has_value();
  }

  void infer_from_smoothness() {
    for (Inquiry& inquiry : inquiries_) {
      if (!clues_.link.wiring_known) return;
      // Without lane 0 or 1, too much is missing to judge smoothness.
      const bool is_whole = !inquiry.activity.is_silent(0) && !inquiry.activity.is_silent(1);
      if (is_whole) score_smoothness(inquiry.picture, row_step_, inquiry.hypotheses);
      use_blanking(inquiry);
      if (!is_whole) continue;
      const LaneWiring lanes = simplest(inquiry).lanes;
      if (is_widened_jeida(inquiry, lanes, row_step_)) {
        for (Hypothesis& one : inquiry.hypotheses)
          one.sigma += one.mapping == Mapping::vesa_24 ? kDecisiveSigma : 0;
      }
    }
  }

  [[nodiscard]] std::optional<unsigned> high_in_blanking(int link) const {
    const std::optional<Word>& idle = clues_.idle_words[link];
    return idle ? wires_high_in_blanking(*idle, clues_.link.lanes) : std::nullopt;
  }

  // A wire that is high in a black blanking is inverted, or else it is stuck.
  void use_blanking(Inquiry& inquiry) const {
    const std::optional<unsigned> high = high_in_blanking(inquiry.picture.link);
    if (!high) return;
    unsigned inverted = *high;
    for (const int wire : {0, 1, 3})
      inverted &= inquiry.activity.is_high(wire) ? ~(1U << wire) : ~0U;
    const auto agrees = [&](const Hypothesis& one) { return one.lanes.inverted == inverted; };
    const double doubt = lead_over_rivals(inquiry, std::not_fn(agrees));
    if (doubt < kDecisiveSigma) {
      std::erase_if(inquiry.hypotheses, std::not_fn(agrees));
      inquiry.blanking_tells_polarity = inverted == *high;
    } else if (doubt < kOverwhelmingSigma) {
      // The picture says otherwise, as a test pattern may by chance. The question stays open.
      for (Hypothesis& one : inquiry.hypotheses) one.sigma -= agrees(one) ? doubt : 0;
    }
  }

  // What one link settles about the host holds for the other.
  void agree_on(auto Hypothesis::* member) {
    for (const Inquiry& inquiry : inquiries_) {
      const Hypothesis chosen = simplest(inquiry);
      const auto agrees = [&](const Hypothesis& one) { return one.*member == chosen.*member; };
      const double lead = lead_over_rivals(inquiry, agrees);
      if (lead < kDecisiveSigma) continue;
      for (Inquiry& other : inquiries_) {
        const auto is_open = [&](const Hypothesis& one) {
          return is_plausible(one) && agrees(one);
        };
        if (std::ranges::none_of(other.hypotheses, is_open)) continue;
        for (Hypothesis& one : other.hypotheses)
          one.sigma = agrees(one) ? one.sigma : std::max(one.sigma, lead);
      }
    }
  }

  [[nodiscard]] Hypothesis simplest(const Inquiry& inquiry) const {
    return std::ranges::min(inquiry.hypotheses, {}, [&](const Hypothesis& one) {
      const int faults = one.lanes.fault_count() + (one.mapping != clues_.expected) +
                         one.swapped_colors + one.swapped_links;
      return std::tuple(!is_plausible(one), faults, one.cost);
    });
  }

  static double lead_over_rivals(const Inquiry& inquiry, const auto& agrees) {
    double lead = std::numeric_limits<double>::infinity();
    for (const Hypothesis& one : inquiry.hypotheses)
      lead = agrees(one) ? lead : std::min(lead, one.sigma);
    return lead;
  }

  void find_slips() {
    for (const Inquiry& inquiry : inquiries_) {
      const Hypothesis best = simplest(inquiry);
      const bool is_exact = result_.matched_reference && best.cost == 0;
      const bool is_whole = !inquiry.activity.is_silent(0) && !inquiry.activity.is_silent(1);
      if (!clues_.link.wiring_known || is_exact || !is_whole) continue;
      if (const std::optional<LaneSlip>& known = clues_.slips[inquiry.picture.link]) {
        result_.slips.push_back(*known);
        continue;
      }
      if (is_made_by_counters(inquiry.picture, best.lanes, best.mapping)) continue;
      const bool is_blanking_black = high_in_blanking(inquiry.picture.link) == 0U;
      std::vector readings{best};
      if (best.lanes.fault_count() > 0 || !are_compatible(best.mapping, clues_.expected))
        readings.push_back({.mapping = clues_.expected});
      if (const auto slip =
              find_slip(inquiry.picture, inquiry.activity, row_step_, is_blanking_black, readings))
        result_.slips.push_back(*slip);
    }
  }

  void choose_hypotheses() {
    for (const Inquiry& inquiry : inquiries_)
      result_.wiring.links[inquiry.picture.link] = simplest(inquiry).lanes;
    const Hypothesis first = simplest(inquiries_.front());
    const Hypothesis last = simplest(inquiries_.back());
    result_.mapping = first.mapping == Mapping::jeida_18 ? last.mapping : first.mapping;
    result_.wiring.swapped_colors = first.swapped_colors;
    result_.wiring.swapped_links = first.swapped_links;
  }

  void prove(Trait trait, const auto& value_of) {
    double lead = std::numeric_limits<double>::infinity();
    for (const Inquiry& inquiry : inquiries_) {
      const auto chosen = value_of(simplest(inquiry));
      lead = std::min(lead, lead_over_rivals(inquiry, [&](const Hypothesis& one) {
                        return value_of(one) == chosen;
                      }));
    }
    if (lead < kDecisiveSigma) return;
    result_.proofs[trait] =
        result_.matched_reference ? Proof{Basis::reference} : Proof{Basis::picture, lead};
  }

  [[nodiscard]] Image restored() const {
    return restored_rows(rows_, clues_.link.links, result_.wiring, result_.mapping, row_step_);
  }

  void infer_link_order(Image& image) {
    const double sigma = link_order_sigma(image);
    // Links that are read differently have steps between them that no picture has.
    const bool read_alike = result_.wiring.links[0] == result_.wiring.links[1] ||
                            (result_.knows(Trait::lane_order) && result_.knows(Trait::polarity));
    if (std::abs(sigma) < kDecisiveSigma || !read_alike) return;
    result_.proofs[Trait::link_order] = {Basis::picture, std::abs(sigma)};
    result_.wiring.swapped_links = sigma < 0;
    if (sigma < 0) image = restored();
  }

  void find_stuck_lanes() {
    // A silent lane 3 leaves the mapping open, and in vesa-24 it is the one that may be dead.
    const bool is_open = result_.mapping == Mapping::jeida_18 || !result_.knows(Trait::mapping);
    result_.lanes = find_silent_lanes(
        rows_, clues_.link, is_open ? clues_.expected : result_.mapping, clues_.second_link_has_de);
    std::vector<StuckLane>& stuck = result_.lanes.stuck;
    for (const Inquiry& inquiry : inquiries_) {
      const int link = inquiry.picture.link;
      for (const int wire : {0, 1, 3}) {
        const bool is_never_low =
            (high_in_blanking(link).value_or(0) >> wire & 1) != 0 && inquiry.activity.is_high(wire);
        if (is_never_low && !std::ranges::contains(stuck, StuckLane{link, wire, true}))
          stuck.push_back({link, wire, true});
      }
    }
  }

  // Without lane 3, only the way in which the six other bits behave tells the mapping.
  void judge_missing_lane_3() {
    const auto lacks_lane_3 = [&](const Inquiry& one) {
      return clues_.link.lanes == 3 || one.activity.is_silent(3);
    };
    if (!std::ranges::all_of(inquiries_, lacks_lane_3)) return;
    const Inquiry& first = inquiries_.front();
    const bool is_probed = (clues_.link.unprobed_lanes & lane_bit(0, 3)) == 0;
    if (result_.matched_reference) {
      if (result_.mapping == Mapping::jeida_24 && is_probed) result_.mapping = Mapping::jeida_18;
      result_.lacks_lane_3 = result_.mapping == Mapping::jeida_18 && result_.knows(Trait::mapping);
      return;
    }
    const SixBits six_bits = uses_every_color(first)
                                 ? judge_six_bits(first.picture, result_.wiring.links[0])
                                 : SixBits::unclear;
    if (six_bits == SixBits::bottom) {
      // A test pattern wraps too, so it takes more to say that three lanes lie.
      if (!is_probed ||
          !is_made_by_counters(first.picture, result_.wiring.links[0], Mapping::jeida_18)) {
        result_.proofs[Trait::mapping] = {Basis::picture, std::numeric_limits<double>::infinity()};
        result_.mapping = Mapping::vesa_24;
      } else if (clues_.link.lanes == 4) {
        result_.proofs.erase(Trait::mapping);
        result_.mapping = clues_.expected;
      }
    } else if (clues_.link.lanes == 4) {
      result_.lacks_lane_3 = six_bits == SixBits::top && is_probed;
      if (result_.lacks_lane_3) return;
      result_.mapping = clues_.expected;
      result_.proofs.erase(Trait::mapping);
    }
  }

  Rows rows_;
  const Clues& clues_;
  int row_step_;
  std::vector<Inquiry> inquiries_;
  Diagnosis result_;
};

}  // namespace

bool Diagnosis::is_conclusive() const {
  using enum Trait;
  return std::ranges::all_of(
      std::array{word_phase, bit_order, lane_order, polarity, mapping, link_order},
      [&](Trait trait) { return knows(trait); });
}

Diagnosis diagnose_picture(const Rows& rows, const Clues& clues) {
  return PictureDiagnoser(rows, clues).diagnose();
}

}  // namespace vpanel
