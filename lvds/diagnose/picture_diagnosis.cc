#include <algorithm>
#include <limits>

#include "lvds/diagnose/artifacts.h"
#include "lvds/diagnose/diagnosis.h"
#include "lvds/diagnose/restored_rows.h"

namespace vpanel {
namespace {

using Basis = Proof::Basis;

// One link's readings, while they are being ruled out.
struct Inquiry {
  LinkPicture picture;
  BitActivity activity;
  std::vector<Reading> readings;
  std::optional<int> silent_wire;  // Of lane 0 or 1. Too much is missing then to judge smoothness.
  bool blanking_tells_polarity = false;
};

bool is_plausible(const Reading& reading) { return reading.sigma < kDecisiveSigma; }

// Rules out the readings that fail `test`, unless no plausible one would be left.
bool narrow(std::vector<Reading>& readings, const auto& test) {
  const auto survives = [&](const Reading& one) { return is_plausible(one) && test(one); };
  if (std::ranges::none_of(readings, survives)) return false;
  std::erase_if(readings, [&](const Reading& one) { return !test(one); });
  return true;
}

// Most hosts send black in the blanking, where a wire that is all ones is then inverted.
void use_blanking(Inquiry& inquiry, Word idle, int lanes) {
  unsigned inverted = 0;
  for (int wire = 0; wire < lanes; ++wire) {
    const Word bits = idle >> kSlots * wire & 0x7F;
    if (bits != 0x7F && (bits & 0x3F) != 0) return;
    inverted |= bits == 0x7F && !inquiry.activity.is_constant(wire) ? 1U << wire : 0;
  }
  inquiry.blanking_tells_polarity =
      narrow(inquiry.readings, [&](const Reading& one) { return one.lanes.inverted == inverted; });
}

// Six bits widened to eight repeat their top two, which puts both mappings' codes in one order.
bool is_widened_jeida(const Inquiry& inquiry, const LaneWiring& lanes, int row_step) {
  for (int y = 0; y < inquiry.picture.height(); y += row_step) {
    for (int x = 0; x < inquiry.picture.width(); ++x) {
      const Word word = lanes.sorted(inquiry.picture.at(x, y));
      if (unmap(word, Mapping::jeida_24) != unmap(word, Mapping::jeida_18)) return false;
    }
  }
  return should_have_changed(3, inquiry.picture, inquiry.activity, row_step);
}

class PictureDiagnoser {
 public:
  PictureDiagnoser(const WordImage& picture, const Clues& clues)
      : picture_(picture),
        clues_(clues),
        row_step_(clues.thorough ? 1 : 1 + picture.height / 24),
        result_{.links = clues.link.links} {}

  Diagnosis diagnose() {
    for (int link = 0; link < clues_.link.links; ++link)
      open_inquiry({picture_, link, clues_.link.links});
    if (!match_reference()) infer_from_smoothness();
    agree_on(&Reading::mapping);
    choose_readings();
    prove(Trait::lane_order, [](const Reading& one) { return one.lanes.order; });
    prove(Trait::polarity, [](const Reading& one) { return one.lanes.inverted; });
    prove(Trait::mapping, [](const Reading& one) { return one.mapping; });
    if (result_.matched_reference) {
      prove(Trait::color_order, [](const Reading& one) { return one.swapped_colors; });
      prove(Trait::link_order, [](const Reading& one) { return one.swapped_links; });
    }
    if (clues_.link.lanes == 3) result_.proofs[Trait::mapping] = {};
    if (clues_.link.links == 1) result_.proofs[Trait::link_order] = {};
    if (std::ranges::all_of(inquiries_, &Inquiry::blanking_tells_polarity) &&
        !result_.matched_reference)
      result_.proofs[Trait::polarity] = {};

    Image rows = restored();
    if (!result_.matched_reference && clues_.link.links == 2) infer_link_order(rows);
    find_stuck_lanes(rows);
    result_.torn_words = result_.stuck_lanes.empty() && has_torn_words(rows, clues_.link.links);
    return result_;
  }

 private:
  void open_inquiry(const LinkPicture& picture) {
    Inquiry& inquiry = inquiries_.emplace_back(Inquiry{picture, bit_activity(picture, row_step_)});
    for (const int wire : {0, 1}) {
      if (inquiry.activity.is_constant(wire)) inquiry.silent_wire = wire;
    }
    inquiry.readings =
        all_readings(inquiry.activity, inquiry.activity.is_constant(3) ? 3 : clues_.link.lanes);
  }

  bool match_reference() {
    if (!clues_.references) return false;
    const std::vector<Image> references = clues_.references(picture_.width, picture_.height);
    for (std::size_t i = 0; i < references.size() && !result_.matched_reference; ++i) {
      std::vector<Inquiry> trial = inquiries_;
      const auto matches = [&](Inquiry& one) {
        one.readings = all_readings(one.activity, clues_.link.lanes);
        return score_against(references[i], one.picture, one.activity, one.readings);
      };
      if (!std::ranges::all_of(trial, matches)) continue;
      inquiries_.swap(trial);
      result_.matched_reference = i;
      agree_on(&Reading::swapped_links);
      agree_on(&Reading::swapped_colors);
    }
    return result_.matched_reference.has_value();
  }

  void infer_from_smoothness() {
    for (Inquiry& inquiry : inquiries_) {
      if (inquiry.silent_wire) continue;
      score_smoothness(inquiry.picture, row_step_, inquiry.readings);
      if (const auto idle = clues_.idle_words[inquiry.picture.link])
        use_blanking(inquiry, *idle, clues_.link.lanes);
      const LaneWiring lanes = simplest(inquiry).lanes;
      if (is_widened_jeida(inquiry, lanes, row_step_)) {
        for (Reading& one : inquiry.readings)
          one.sigma += one.mapping == Mapping::vesa_24 ? kDecisiveSigma : 0;
      }
    }
  }

  // What one link settles about the host holds for the other.
  void agree_on(auto Reading::*member) {
    for (const Inquiry& inquiry : inquiries_) {
      const Reading chosen = simplest(inquiry);
      const auto agrees = [&](const Reading& one) { return one.*member == chosen.*member; };
      const double lead = lead_over_rivals(inquiry, agrees);
      if (lead < kDecisiveSigma) continue;
      for (Inquiry& other : inquiries_) {
        const auto is_open = [&](const Reading& one) { return is_plausible(one) && agrees(one); };
        if (std::ranges::none_of(other.readings, is_open)) continue;
        for (Reading& one : other.readings)
          one.sigma = agrees(one) ? one.sigma : std::max(one.sigma, lead);
      }
    }
  }

  [[nodiscard]] Reading simplest(const Inquiry& inquiry) const {
    return std::ranges::min(inquiry.readings, {}, [&](const Reading& one) {
      const int faults = one.lanes.fault_count() + (one.mapping != clues_.expected) +
                         one.swapped_colors + one.swapped_links;
      return std::tuple(!is_plausible(one), faults, one.cost);
    });
  }

  static double lead_over_rivals(const Inquiry& inquiry, const auto& agrees) {
    double lead = std::numeric_limits<double>::infinity();
    for (const Reading& one : inquiry.readings)
      lead = agrees(one) ? lead : std::min(lead, one.sigma);
    return lead;
  }

  void choose_readings() {
    for (const Inquiry& inquiry : inquiries_)
      result_.wiring.links[inquiry.picture.link] = simplest(inquiry).lanes;
    const Reading first = simplest(inquiries_.front());
    const Reading last = simplest(inquiries_.back());
    result_.mapping = first.mapping == Mapping::jeida_18 ? last.mapping : first.mapping;
    result_.wiring.swapped_colors = first.swapped_colors;
    result_.wiring.swapped_links = first.swapped_links;
  }

  void prove(Trait trait, const auto& value_of) {
    double lead = std::numeric_limits<double>::infinity();
    for (const Inquiry& inquiry : inquiries_) {
      const auto chosen = value_of(simplest(inquiry));
      lead = std::min(lead, lead_over_rivals(inquiry, [&](const Reading& one) {
                        return value_of(one) == chosen;
                      }));
    }
    if (lead < kDecisiveSigma) return;
    result_.proofs[trait] =
        result_.matched_reference ? Proof{Basis::reference} : Proof{Basis::picture, lead};
  }

  [[nodiscard]] Image restored() const {
    return restored_rows(picture_, clues_.link.links, result_.wiring, result_.mapping, row_step_);
  }

  void infer_link_order(Image& rows) {
    const double sigma = link_order_sigma(rows);
    // Links that are read differently have steps between them that no picture has.
    const bool read_alike = result_.wiring.links[0] == result_.wiring.links[1] ||
                            (result_.knows(Trait::lane_order) && result_.knows(Trait::polarity));
    if (std::abs(sigma) < kDecisiveSigma || !read_alike) return;
    result_.proofs[Trait::link_order] = {Basis::picture, std::abs(sigma)};
    result_.wiring.swapped_links = sigma < 0;
    if (sigma < 0) rows = restored();
  }

  void find_stuck_lanes(const Image& rows) {
    // With lane 3 silent on all links, only the lanes that are left have been read.
    const bool is_unproven = clues_.link.lanes == 4 && result_.mapping == Mapping::jeida_18;
    const SixBits six_bits = is_unproven ? judge_six_bits(rows) : SixBits::bottom;
    bool lane_3_is_stuck = false;
    for (const Inquiry& inquiry : inquiries_) {
      for (int wire = 0; wire < clues_.link.lanes; ++wire) {
        const bool is_suspect =
            inquiry.activity.is_constant(wire) && (wire != 3 || six_bits != SixBits::unclear);
        if (!is_suspect || !should_have_changed(wire, inquiry.picture, inquiry.activity, row_step_))
          continue;
        result_.stuck_lanes.push_back(
            {inquiry.picture.link, wire, (inquiry.activity.first & lane_mask(wire)) != 0});
        lane_3_is_stuck |= wire == 3;
      }
    }
    if (result_.matched_reference && result_.mapping == Mapping::jeida_24 &&
        std::ranges::all_of(inquiries_,
                            [](const Inquiry& one) { return one.activity.is_constant(3); })) {
      result_.mapping = Mapping::jeida_18;
    }
    if (!is_unproven || (lane_3_is_stuck && six_bits == SixBits::top)) return;
    result_.mapping = lane_3_is_stuck ? Mapping::vesa_24 : clues_.expected;
    result_.proofs.erase(Trait::mapping);
  }

  const WordImage& picture_;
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

Diagnosis diagnose_picture(const WordImage& picture, const Clues& clues) {
  return PictureDiagnoser(picture, clues).diagnose();
}

}  // namespace vpanel
