#include "emulator/module/rules/wiring_rules.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

std::string why_no_lanes(const LinkInfo& link) {
  return link.raster_known
             ? "The input is a parallel bus, which has no lanes to judge. Capture the serial lanes."
             : "The source gives pixels, and has no lanes to judge. Capture the host's lanes.";
}

void report_lag(std::int64_t lag_clocks, Picoseconds time_ps, Findings& findings) {
  findings.add(
      {.rule = "link.agreement"_rule,
       .time_ps = time_ps,
       .measured = static_cast<double>(lag_clocks),
       .min = 0,
       .max = 0,
       .unit = "clocks",
       .message = fmt::format("DE of the second link is {} {} that of the first.",
                              counted(std::abs(lag_clocks), "clock"),
                              lag_clocks > 0 ? "behind" : "ahead of"),
       .fix = "Give both links the same pipeline depth, and reset their serialisers together.",
       .subject = "DE"});
}

std::string first_lane_of(unsigned lanes, int links) {
  const int bit = std::countr_zero(lanes);
  return lane_name(bit / kMaxLanes, bit % kMaxLanes, links);
}

class WiringJudge {
 public:
  WiringJudge(const Diagnosis& diagnosis, std::optional<TakenMapping> taken, Picoseconds time_ps,
              Findings& findings)
      : diagnosis_(diagnosis), taken_(taken), time_ps_(time_ps), findings_(findings) {}

  void judge() {
    if (diagnosis_.link.wiring_known) {
      const auto& links = diagnosis_.wiring.links;
      const bool are_alike = diagnosis_.link.links == 1 || links[0] == links[1];
      judge_lanes(links[0], are_alike ? "" : " on the first link");
      if (!are_alike) judge_lanes(links[1], " on the second link");
      judge_host();
      for (const LaneSlip& slip : diagnosis_.slips) report_slip(slip);
      if (diagnosis_.links_match) {
        check_silent_lanes(diagnosis_.lanes, diagnosis_.link, time_ps_, findings_);
      } else {
        findings_.add(
            Outage{Ground::slots, "The second link does not carry the lines of the first."});
      }
    }
    if (diagnosis_.wiring.swapped_colors) {
      add(Trait::color_order, "Red and blue are exchanged.",
          "Toggle the transmitter's R/B swap, or correct the frame buffer's pixel format.");
    }
    judge_torn_words();
    if (diagnosis_.temporal_dither)
      check_temporal_dither(*diagnosis_.temporal_dither, time_ps_, findings_);
    for (const Trait trait : kTraits) account_for(trait);
  }

 private:
  void add(Trait trait, std::string message, std::string fix, std::string subject = {},
           bool is_framing = false) {
    const auto proof = diagnosis_.proofs.find(trait);
    const bool is_proven = proof != diagnosis_.proofs.end();
    // A dead lane makes any picture rough, and is explanation enough.
    if (!is_proven && !is_framing && !diagnosis_.lanes.stuck.empty()) return;
    const bool is_fact = is_framing || (is_proven && proof->second.basis != Proof::Basis::picture);
    const bool is_assumed = trait == Trait::mapping && taken_->is_assumed;
    if (is_framing ? !diagnosis_.knows(Trait::word_phase) : !is_proven)
      message += " Another fault of the wiring would look the same in this picture.";
    has_fault_ = true;
    const Severity severity = is_fact && !is_assumed ? Severity::error : Severity::warning;
    const auto is_stronger = [&](const Finding& one) {
      return one.rule == rule_of(trait) && one.subject == subject && one.severity > severity;
    };
    if (std::ranges::any_of(findings_.all(), is_stronger)) return;
    findings_.add({.rule = rule_of(trait),
                   .severity = severity,
                   .time_ps = time_ps_,
                   .message = std::move(message),
                   .fix = std::move(fix),
                   .subject = std::move(subject)});
  }

  void account_for(Trait trait) {
    const Rule rule = rule_of(trait);
    if (trait == Trait::link_order && diagnosis_.link.links == 1) return;
    if (trait == Trait::mapping && !taken_) {
      return findings_.miss({rule, "There is no panel to hold the mapping against. Give --panel."});
    }
    const std::string evidence = evidence_for(diagnosis_, trait);
    // A picture that lacks lane 3 says nothing against a VESA panel, and nothing for it.
    const bool is_open =
        trait == Trait::mapping && !are_compatible(diagnosis_.mapping, taken_->mapping);
    if (diagnosis_.knows(trait) && !is_open)
      return findings_.observe({.rule = rule, .basis = evidence});
    if (diagnosis_.knows(trait))
      return findings_.miss({rule, "Lane 3 is silent, which hides the mapping."});
    const bool is_hopeless = trait == Trait::color_order || !diagnosis_.link.wiring_known;
    // An earlier frame may have proved it, but then the link was not as it is now.
    const bool may_be_hidden = has_fault_ && !is_hopeless &&
                               !(trait == Trait::mapping && diagnosis_.link.declared_mapping);
    findings_.miss({rule,
                    is_hopeless ? evidence : evidence + " " + std::string(info_of(rule).to_observe),
                    may_be_hidden});
  }

  void judge_lanes(const LaneWiring& lanes, const std::string& where) {
    if (lanes.phase != 0) {
      add(Trait::word_phase,
          fmt::format("The words are {} of 7 bits behind the clock{}.", lanes.phase, where),
          "Rotate the clock's pattern to 1100011, with slot 0 first: a word starts two bits after "
          "the rising edge.",
          where, /*is_framing=*/true);
    }
    if (lanes.mirrored) {
      add(Trait::bit_order, fmt::format("Each lane sends slot 6 first{}.", where),
          "Reverse the serialiser's bit order; in a device tree, toggle data-mirror.", where,
          /*is_framing=*/true);
    }
    if (!lanes.is_in_order()) {
      const int count = diagnosis_.link.lanes;
      const bool moves_lane_2 = lanes.order[2] != 2;
      const std::string order =
          diagnosis_.knows(Trait::lane_order) || !moves_lane_2
              ? fmt::format("Lanes 0 to {} arrive on wires {}", count - 1,
                            fmt::join(std::span(lanes.order).first(count), ", "))
              : fmt::format("Lane 2 arrives on wire {}", lanes.order[2]);
      add(Trait::lane_order, order + where + ".",
          "Put the pairs in order, in the cable or in the transmitter's lane map.", where,
          moves_lane_2);
    }
    for (int wire = 0; wire < kMaxLanes; ++wire) {
      if ((lanes.inverted >> wire & 1) == 0) continue;
      const std::string subject = fmt::format("wire {}{}", wire, where);
      add(Trait::polarity,
          fmt::format("The bits of {} are inverted: its P and N are exchanged.", subject),
          "Exchange the legs of that pair, or invert the lane in the transmitter.", subject,
          wire == lanes.order[2]);
    }
  }

  void report_slip(const LaneSlip& slip) {
    const std::string name = lane_name(slip.link, slip.wire, diagnosis_.link.links);
    has_fault_ = true;
    findings_.add(
        {.rule = slip.mirrored ? "link.bit_order"_rule : "link.word_phase"_rule,
         .severity = Severity::warning,
         .time_ps = time_ps_,
         .message =
             slip.mirrored
                 ? name + " seems to send slot 6 first, unlike the lane that carries DE."
                 : fmt::format("{} seems to be {} of 7 bits {} the lane that carries DE.", name,
                               std::abs(slip.lag_bits), slip.lag_bits > 0 ? "behind" : "ahead of"),
         .fix = "Load and reset the serialisers of all lanes alike, and match the lengths of the "
                "pairs.",
         .subject = name});
  }

  void judge_host() {
    const Finding* known = findings_.find("link.mapping"_rule);
    const bool is_news = known == nullptr || known->severity == Severity::warning;
    const bool only_lacks_lane_3 = diagnosis_.lacks_lane_3 && diagnosis_.link.lanes == kMaxLanes;
    if (taken_ && is_news && !are_compatible(diagnosis_.mapping, taken_->mapping) &&
        !only_lacks_lane_3) {
      add(Trait::mapping,
          fmt::format("The host sends {}, the panel takes {}.", to_string(diagnosis_.mapping),
                      to_string(taken_->mapping)),
          fmt::format("Set data-mapping = \"{}\".", to_string(taken_->mapping)));
    }
    if (diagnosis_.wiring.swapped_links) {
      add(Trait::link_order,
          "The first link carries the second pixel of each pair, so vertical edges are ragged.",
          "Exchange the links in the cable, or dual-lvds-odd-pixels and dual-lvds-even-pixels in "
          "the device tree.");
    }
    if (diagnosis_.second_link_lag_clocks != 0)
      report_lag(diagnosis_.second_link_lag_clocks, time_ps_, findings_);
  }

  void judge_torn_words() {
    if (!diagnosis_.torn_words) {
      return findings_.miss({"link.torn_words"_rule,
                             "The picture has too few gradients to tell. " +
                                 std::string(info_of("link.torn_words"_rule).to_observe),
                             has_fault_});
    }
    if (!*diagnosis_.torn_words) {
      return findings_.observe({.rule = "link.torn_words"_rule,
                                .basis = "Gradients stay smooth where many bits change at once."});
    }
    has_fault_ = true;
    findings_.add({.rule = "link.torn_words"_rule,
                   .severity = Severity::warning,
                   .time_ps = time_ps_,
                   .message = "Pixels jump out of gradients where many bits change at once: words "
                              "are latched while the pixel changes.",
                   .fix = "Latch on the other edge of the pixel clock, or register the pixel in "
                          "the serialiser's clock domain."});
  }

  const Diagnosis& diagnosis_;
  std::optional<TakenMapping> taken_;
  Picoseconds time_ps_;
  Findings& findings_;
  bool has_fault_ = false;
};

std::string structural_evidence(Trait trait) {
  switch (trait) {
    case Trait::polarity:
      return "The blanking is black with this polarity, and with no other.";
    case Trait::mapping:
      return "There are three lanes, and only jeida-18 fits on three.";
    case Trait::link_order:
      return "There is only one link.";
    default:
      return "Only one slot marks lines as DE does and has two steady sync bits beside it.";
  }
}

}  // namespace

void check_wiring(const Diagnosis& diagnosis, std::optional<TakenMapping> taken,
                  Picoseconds time_ps, Findings& findings) {
  WiringJudge(diagnosis, taken, time_ps, findings).judge();
}

void check_declared_mapping(Mapping declared, TakenMapping taken, Picoseconds time_ps,
                            Findings& findings) {
  const std::string facts =
      fmt::format("The host says that it sends {}, and the panel {} {}.", to_string(declared),
                  taken.is_assumed ? "is assumed to take" : "takes", to_string(taken.mapping));
  const bool loses_depth = declared == Mapping::jeida_18 && taken.mapping == Mapping::jeida_24;
  if (are_compatible(declared, taken.mapping) && !loses_depth) {
    return findings.observe({.rule = "link.mapping"_rule, .basis = facts});
  }
  findings.add(
      {.rule = "link.mapping"_rule,
       .severity = loses_depth || taken.is_assumed ? Severity::warning : Severity::error,
       .time_ps = time_ps,
       .message = facts,
       .fix = fmt::format("Set the transmitter's mapping to {}.", to_string(taken.mapping))});
}

void check_silent_lanes(const SilentLanes& lanes, const LinkInfo& link, Picoseconds time_ps,
                        Findings& findings) {
  for (const StuckLane& stuck : lanes.stuck) {
    const std::string name = lane_name(stuck.link, stuck.wire, link.links);
    findings.add(
        {.rule = "link.stuck_lane"_rule,
         .severity = Severity::warning,
         .time_ps = time_ps,
         .message = fmt::format("{} stays {}, although the other lanes show that it should change.",
                                name, stuck.high ? "high" : "low"),
         .fix = "Check that pair for a loose contact, and that the transmitter enables it.",
         .subject = name});
  }
  if (!lanes.stuck.empty()) {
    findings.add(
        Outage{Ground::picture, "A lane is stuck, and the picture cannot be judged without it."});
  } else if (link.unprobed_lanes != 0) {
    const std::string reason =
        std::has_single_bit(link.unprobed_lanes)
            ? first_lane_of(link.unprobed_lanes, link.links) +
                  " was not probed. Capture every lane."
            : fmt::format("{} of the lanes were not probed. Capture every lane.",
                          std::popcount(link.unprobed_lanes));
    for (const Rule rule : {"link.stuck_lane"_rule, "link.polarity"_rule, "link.lane_order"_rule})
      findings.miss({rule, reason, /*bars_pass=*/true});
  } else if (lanes.silent != 0) {
    findings.miss({"link.stuck_lane"_rule,
                   fmt::format("{} is silent, but this picture may have no use for it. {}",
                               first_lane_of(lanes.silent, link.links),
                               info_of("link.stuck_lane"_rule).to_observe)});
  } else {
    findings.observe(
        {.rule = "link.stuck_lane"_rule, .basis = "Every lane carries both ones and zeros."});
  }
}

void report_missing_lane_3(Picoseconds time_ps, Findings& findings) {
  findings.add({.rule = "link.stuck_lane"_rule,
                .severity = Severity::warning,
                .time_ps = time_ps,
                .message = "Lane 3 is silent: the host sends 18 bits to a 24-bit VESA panel, where "
                           "white is a dim grey.",
                .fix = "Set data-mapping = \"vesa-24\", and enable the fourth lane."});
}

void check_temporal_dither(bool dithers, Picoseconds time_ps, Findings& findings) {
  if (!dithers) {
    return findings.observe(
        {.rule = "picture.temporal_dither"_rule,
         .basis = "Pixels do not tremble by one step from one frame to the next."});
  }
  findings.add({.rule = "picture.temporal_dither"_rule,
                .severity = Severity::warning,
                .time_ps = time_ps,
                .message = "Pixels tremble by one step from frame to frame: the source dithers, on "
                           "top of any FRC in the panel.",
                .fix = "Switch off dithering in the display controller."});
}

void check_agreement(const LinkComparison& links, Picoseconds time_ps, Picoseconds end_ps,
                     Findings& findings) {
  if (links.differing_clocks == 0) {
    if (links.lines_in_step == 0) return;
    return findings.observe(
        {.rule = "link.agreement"_rule,
         .basis = fmt::format("DE is the same on both links in each of {} lines.",
                              links.lines_in_step)});
  }
  if (!links.second_has_de) {
    return findings.miss({"link.agreement"_rule,
                          "The second link carries no DE, so nothing shows whether its pixels are "
                          "in step. Send DE on both links.",
                          /*bars_pass=*/true});
  }
  if (links.lag_clocks) return report_lag(*links.lag_clocks, time_ps, findings);
  findings.add(
      {.rule = "link.agreement"_rule,
       .time_ps = time_ps,
       .message =
           links.lines_missing > 0
               ? fmt::format(
                     "The second link has no DE in {} of the lines that the first link sends.",
                     links.lines_missing)
               : fmt::format("DE is not the same on the two links in {} of the clocks.",
                             links.differing_clocks),
       .fix = "Check the second link's transmitter and its lane 2, and send the same DE on both "
              "links.",
       .subject = "DE",
       .end_ps = end_ps});
}

void miss_wiring(const LinkInfo& link, Findings& findings) {
  if (link.wiring_known && link.raster_known) return;
  const std::string reason = why_no_lanes(link);
  for (const Rule rule :
       {"link.count"_rule, "link.mapping"_rule, "link.bit_order"_rule, "link.polarity"_rule,
        "link.word_phase"_rule, "link.lane_order"_rule, "link.stuck_lane"_rule})
    findings.miss({rule, reason});
  if (link.links == 1) return;
  for (const Rule rule : {"link.swapped_links"_rule, "link.agreement"_rule})
    findings.miss({rule, reason});
}

std::optional<Trait> what_moves_data_enable(const LaneWiring& lanes) {
  if (lanes.phase != 0) return Trait::word_phase;
  if (lanes.mirrored) return Trait::bit_order;
  if (lanes.order[2] != 2) return Trait::lane_order;
  return (lanes.inverted >> 2 & 1) != 0 ? std::optional(Trait::polarity) : std::nullopt;
}

Rule rule_of(Trait trait) {
  constexpr std::array kRules{"link.word_phase"_rule, "link.bit_order"_rule,
                              "link.lane_order"_rule, "link.polarity"_rule,
                              "link.mapping"_rule,    "link.swapped_links"_rule,
                              "link.color_order"_rule};
  return kRules[static_cast<std::size_t>(trait)];
}

std::string evidence_for(const Diagnosis& diagnosis, Trait trait, std::string_view reference) {
  if (!diagnosis.knows(trait)) {
    if (trait == Trait::color_order && !diagnosis.matched_reference)
      return "Only a known picture tells red from blue. Give it to `vpanel identify --expect`.";
    if (trait != Trait::color_order && !diagnosis.link.wiring_known)
      return why_no_lanes(diagnosis.link);
    return "This picture cannot tell.";
  }
  const Proof& proof = diagnosis.proofs.at(trait);
  if (proof.basis == Proof::Basis::structure) return structural_evidence(trait);
  if (proof.basis == Proof::Basis::reference)
    return fmt::format("No other wiring comes as close to {}.", reference);
  if (std::isinf(proof.sigma)) return "The picture makes sense in no other way.";
  return fmt::format(
      "Any other choice makes the picture rougher, by {:.0f} standard deviations or more.",
      proof.sigma);
}

std::string lane_name(int link, int wire, int links) {
  return fmt::format("Lane {}{}", wire,
                     links == 1  ? ""
                     : link == 0 ? " of the first link"
                                 : " of the second link");
}

}  // namespace vpanel
