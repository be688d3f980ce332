#include "emulator/module/rules/description_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>
#include <variant>

#include "emulator/module/rules/timing_rules.h"
#include "lvds/findings/rule.h"
#include "panels/describe/advice.h"
#include "panels/describe/pixel_mode.h"
#include "panels/describe/readers.h"

namespace vpanel {
namespace {

/// The two JEIDA mappings differ only in lane 3, which holds the two lowest bits.
bool suits(Mapping sent, Mapping taken) {
  return sent == taken || (sent == Mapping::jeida_24 && taken == Mapping::jeida_18);
}

bool names_panel(const Description& description, const Panel& panel) {
  return std::ranges::find_first_of(description.compatible, panel.compatible) !=
         description.compatible.end();
}

class DescriptionJudge {
 public:
  DescriptionJudge(const Panel& panel, const Description& description, Findings& findings)
      : panel_(panel), limits_(panel), description_(description), findings_(findings) {}

  void remarks() {
    const std::string& display = description_.display;
    const bool is_node = display.starts_with('/');
    findings_.use({is_node ? "node" : "mode", display.empty() ? description_.place : display,
                   description_.from_driver ? "its timing is that of Linux's driver" : ""});
    for (const Remark& remark : description_.remarks.remarks()) findings_.take(remark);
  }

  void timing() {
    if (!description_.has_mode()) {
      return miss_timing("The tree leaves the timing to a driver that vpanel does not know.");
    }
    const Mode mode = link_mode(panel_, description_);
    Findings found;
    Judge judge(limits_, found);
    check_mode(panel_, mode, judge);
    if (is_drivers_own(panel_.timing.clock_mhz.origin)) {
      miss_timing("The driver's mode and the panel's limits come from one table in Linux.");
    } else {
      for (const Remark& remark : found.remarks()) {
        if (!std::holds_alternative<Finding>(remark)) findings_.take(remark);
      }
    }
    for (const Finding& finding : found.all()) add_timing(finding);
    divisibility(mode.links);
    if (!description_.progressive) {
      add_at(findings_, description_.place,
             {.rule = "timing.v_active"_rule,
              .message = "The mode is interlaced or double-scanned; a panel takes each line once "
                         "in every frame.",
              .fix = "Use a progressive mode."});
    }
  }

  /// With no limits to go by, a mistyped clock still shows in the frame rate.
  void plausible_rate() {
    constexpr double kSlowestHz = 23;
    constexpr double kFastestHz = 145;
    const double rate_hz = description_.pixels.frame_rate_hz();
    if (rate_hz >= kSlowestHz && rate_hz <= kFastestHz) return;
    warn_of_flaw(
        findings_, description_.place,
        fmt::format(
            "The clock and the totals give {:.1f} frames a second, which hardly any panel takes.",
            rate_hz),
        "Check the pixel clock and its unit.");
  }

  void mapping(const StatedMapping& stated) {
    if (panel_.is_ideal()) return;
    const auto& [wanted, origin] = panel_.interface.mapping;
    // Where the tree shows no transmitter, nothing in it could have overridden the driver.
    if (stated.binding == Binding::driver && !description_.links && is_drivers_own(origin)) return;
    const std::string told = fmt::format("The host is told to send {}", to_string(stated.mapping));
    const auto& straps = panel_.interface.strap_mappings.value;
    const bool by_strap =
        !suits(stated.mapping, wanted) && std::ranges::count(straps, stated.mapping);
    const std::string both =
        by_strap ? told + ", which the panel takes if its mapping pin is strapped for that."
                 : fmt::format("{}, and the panel {} {}.", told,
                               origin.assumed ? "is assumed to take" : "takes", to_string(wanted));
    findings_.observe({.rule = "link.mapping"_rule, .basis = both});
    if (by_strap || suits(stated.mapping, wanted)) return;
    const bool only_loses_depth = suits(wanted, stated.mapping);
    add_at(findings_, stated.place,
           {.rule = "link.mapping"_rule,
            .severity = only_loses_depth || origin.assumed ? Severity::warning : Severity::error,
            .message = both,
            .fix = mapping_advice(wanted, stated.binding) +
                   (origin.assumed ? " Some panels take another mapping by a strap pin; see the "
                                     "datasheet."
                                   : "")});
  }

  void link_count(const StatedLinks& stated) {
    const int wanted = panel_.interface.links.value;
    const char* takes = panel_.interface.links.origin.assumed ? "is assumed to take" : "takes";
    judge_at(stated.place, {"links"_quantity, 1.0 * stated.count}, [&](Finding& finding) {
      if (!stated.certain) finding.severity = Severity::warning;
      finding.message =
          wanted == 2
              ? fmt::format("The panel {} two links, and the host sends one.", takes)
              : fmt::format("The host is told to use two links, and the panel {} one.", takes);
      finding.fix = links_advice(wanted, stated.binding);
    });
  }

  void pixel_order(const StatedLinks& stated) {
    if (stated.order == PixelOrder::not_stated || panel_.interface.links.value == 1) return;
    if (stated.order == PixelOrder::odd_even) {
      return findings_.observe(
          {.rule = "link.swapped_links"_rule,
           .basis = "The first port is marked for the odd pixels, and the second for the even."});
    }
    add_at(findings_, stated.place,
           {.rule = "link.swapped_links"_rule,
            .message = fmt::format(
                "The panel takes the odd pixels, the first among them, on its first link and the "
                "even ones on its second; its ports {}.",
                stated.order == PixelOrder::halves ? "ask for the left and the right half of a line"
                                                   : "do not say so"),
            .fix = "Put dual-lvds-odd-pixels in port@0 and dual-lvds-even-pixels in port@1. If the "
                   "board crosses the links, exchange the remote-endpoints."});
  }

  void wiring() {
    if (description_.links) pixel_order(*description_.links);
    if (description_.mirrored_bits) {
      add_at(findings_, *description_.mirrored_bits,
             {.rule = "link.bit_order"_rule,
              .message = "The host is told to send the seven slots of each lane in reverse.",
              .fix = "Remove data-mirror."});
    } else if (std::ranges::contains(description_.compatible, "panel-lvds")) {
      findings_.observe(
          {.rule = "link.bit_order"_rule, .basis = "The panel-lvds node has no data-mirror."});
    }
    if (description_.inverted_de) {
      add_at(findings_, *description_.inverted_de,
             {.rule = "link.polarity"_rule,
              .severity = Severity::warning,  // Many LVDS drivers pay no heed to the property.
              .message = "DE is described as active low, and the panel takes it active high.",
              .fix = "Set de-active = <1>."});
    }
  }

  void delay(const StatedDelay& stated) {
    const Figure& limit = limits_[stated.interval];
    if (is_drivers_own(limit.origin)) return;
    judge_at(stated.place, {stated.interval, stated.wait_ms}, [&](Finding& finding) {
      finding.fix = fmt::format(
          "Make {} {}.",
          description_.from_driver ? "the driver's delay" : info_of(stated.interval).tree_property,
          describe_limit(limit, "ms"));
    });
  }

  /// Says why the rules that a description can judge were not judged by this one.
  void gaps() {
    const std::string silent =
        fmt::format("The {} does not state ", to_string(description_.format));
    if (!findings_.has_judged("link.mapping"_rule)) {
      findings_.miss(
          {"link.mapping"_rule, silent + "the mapping. A capture of the lanes shows it."});
    }
    if (!description_.links) {
      findings_.miss({"link.count"_rule, silent + "the links. A capture of the lanes shows them."});
    }
  }

 private:
  void judge_at(const std::string& place, const Measurement& stated, const Judge::Amend& amend) {
    Findings found;
    Judge(limits_, found)(stated, amend);
    if (const Observation* seen = found.observation(rule_of(stated.quantity)))
      findings_.observe(*seen);
    for (const Finding& finding : found.all()) add_at(findings_, place, finding);
  }

  /// Whether the host's value and a limit of this origin are one figure, which could never fail.
  [[nodiscard]] bool is_drivers_own(const Origin& limit) const {
    return description_.from_driver && names_panel(description_, panel_) && limit.assumed;
  }

  void miss_timing(const std::string& cause) {
    for (const Rule rule : {"timing.clock"_rule, "timing.frame_rate"_rule, "timing.h_active"_rule,
                            "timing.h_total"_rule, "timing.h_blank"_rule, "timing.v_active"_rule,
                            "timing.v_total"_rule, "timing.v_blank"_rule}) {
      findings_.miss({rule, cause + " Check the output of `modetest` on the running board."});
    }
  }

  void divisibility(int links) {
    const Axis& h = description_.pixels.h;
    if (h.active % links != 0) {
      add_timing({.rule = "timing.h_active"_rule,
                  .message = fmt::format("Two links cannot share a width of {} pixels.", h.active),
                  .fix = "Make it even."});
    } else if (h.total() % links != 0) {
      add_timing({.rule = "timing.h_total"_rule,
                  .severity = Severity::warning,
                  .message = fmt::format("Two links cannot share a line of {} pixels; the "
                                         "transmitter will round it, or alternate.",
                                         h.total()),
                  .fix = "Make the horizontal total even."});
    }
  }

  void add_timing(Finding finding) {
    const std::string advice =
        description_.from_driver
            ? fmt::format("Here Linux sends its mode for {}; name the right panel in compatible.",
                          description_.name)
            : timing_advice(finding, description_.format);
    if (!advice.empty()) finding.fix += " " + advice;
    if (finding.rule == "timing.h_active"_rule && panel_.interface.links.value == 2 &&
        description_.pixels.width() * 2 == panel_.geometry.width.value) {
      finding.fix +=
          " Unlike the datasheet, this format counts both links together: double the "
          "clock and every horizontal figure.";
    }
    add_at(findings_, description_.place, std::move(finding));
  }

  const Panel& panel_;
  const Limits limits_;
  const Description& description_;
  Findings& findings_;
};

}  // namespace

std::vector<Description> descriptions_for(const Panel& panel,
                                          std::span<const Description> descriptions) {
  const auto fits = [&](const Description& description) {
    return description.pixels.width() == panel.geometry.width.value &&
           description.pixels.height() == panel.geometry.height.value;
  };
  // xrandr prints the EDID of every output, and each has a preferred mode of its own.
  const bool one_is_meant = std::ranges::any_of(
      descriptions, [&](const Description& one) { return one.preferred && fits(one); });
  std::vector<Description> chosen;
  std::ranges::copy_if(descriptions, std::back_inserter(chosen),
                       [&](const Description& one) { return names_panel(one, panel); });
  if (!chosen.empty()) return chosen;
  std::ranges::copy_if(descriptions, std::back_inserter(chosen), [&](const Description& one) {
    return fits(one) || one.in_use || (one.preferred && !one_is_meant);
  });
  if (chosen.empty()) chosen.push_back(descriptions.front());
  return chosen;
}

Mode link_mode(const Panel& panel, const Description& description) {
  // A wrong count is a finding of its own. Timing is judged as it will be once that is put right.
  const int stated_links = description.links ? description.links->count : 1;
  Mode mode =
      per_link(description.pixels, panel.is_ideal() ? stated_links : panel.interface.links.value);
  for (Axis* axis : {&mode.h, &mode.v}) {
    if (axis->sync_width == 0) axis->sync = Sync::low;
  }
  return mode;
}

void check_description(const Panel& panel, const Description& description, Findings& findings) {
  DescriptionJudge judge(panel, description, findings);
  judge.remarks();
  if (description.links) judge.link_count(*description.links);
  for (const StatedMapping& mapping : description.mappings) judge.mapping(mapping);
  judge.wiring();
  judge.timing();
  for (const StatedDelay& delay : description.delays) judge.delay(delay);
  judge.gaps();
}

Panel check_description_alone(const Description& description, Findings& findings) {
  Panel panel = ideal_panel();
  panel.name = description.name.empty() ? "the tree's own panel" : description.name;
  panel.geometry = {{description.pixels.width()}, {description.pixels.height()}};
  panel.interface.links.value = description.links ? description.links->count : 1;
  const std::span<const StatedMapping> mappings = description.mappings;
  if (!mappings.empty()) panel.interface.mapping = {mappings.front().mapping};

  DescriptionJudge judge(panel, description, findings);
  judge.remarks();
  for (const StatedMapping& mapping : mappings.subspan(mappings.empty() ? 0 : 1)) {
    judge.mapping(mapping);
  }
  judge.wiring();
  judge.timing();
  judge.plausible_rate();
  for (const Rule rule : {"link.count"_rule, "link.mapping"_rule}) {
    findings.miss(
        {rule, "The tree is all that is known of this panel. Give --panel a panel file."});
  }
  return panel;
}

}  // namespace vpanel
