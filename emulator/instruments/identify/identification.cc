#include "emulator/instruments/identify/identification.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <ranges>
#include <utility>

#include "base/error.h"
#include "emulator/host/patterns.h"
#include "emulator/instruments/identify/excerpt.h"
#include "emulator/module/rules/wiring_rules.h"
#include "lvds/findings/rule.h"
#include "lvds/video/pixels.h"
#include "panels/catalog.h"

namespace vpanel {
namespace {

constexpr std::array kKnownPatterns{"wiring", "card", "ramp"};

struct FirstFrame : EmulatorListener {
  void on_frame(const PanelFrame& frame) override {
    if (!image) image = unmap_image(*frame.picture, frame.mapping);
  }
  std::optional<Image> image;
};

// The pixels in which a picture, or the first rows of one, is not the expected one. Bits that the
// link does not carry, or that were not probed, do not count.
std::uint64_t differing_pixels(const WordImage& picture, const Image& expected,
                               const Diagnosis& diagnosis, bool is_complete) {
  const bool fits =
      picture.width == expected.width &&
      (is_complete ? picture.height == expected.height : picture.height <= expected.height);
  if (!fits) return picture.words.size();
  std::array<Word, kMaxLinks> compared{};
  for (int link = 0; link < diagnosis.link.links; ++link) {
    for (int lane = 0; lane < lane_count(diagnosis.mapping); ++lane)
      compared[link] |= (diagnosis.link.unprobed_lanes & lane_bit(link, lane)) == 0
                            ? lane_mask(lane) & kColorBits
                            : 0;
  }
  const WordImage wanted = map_image(expected, diagnosis.mapping);
  // The capture may have ended inside the last row.
  const std::size_t pixels = picture.words.size() - (is_complete ? 0 : picture.width);
  std::uint64_t count = 0;
  for (std::size_t i = 0; i < pixels; ++i)
    count +=
        ((picture.words[i] ^ wanted.words[i]) & compared[i % diagnosis.link.links]) != 0 ? 1 : 0;
  return count;
}

// Takes words with their wiring undone, and keeps the best picture: a complete one, the one nearest
// to the expected picture, and the first or the tallest.
class BestPicture final : public NullSink, FramerObserver {
 public:
  BestPicture(const Diagnosis& diagnosis, const std::optional<Image>& expected)
      : diagnosis_(diagnosis), expected_(expected) {}

  void on_link(const LinkInfo& link) override { framer_.restart(link.links); }
  void on_words(const WordRun& run) override { framer_.feed(run); }
  using NullSink::on_frame;
  void finish() { framer_.finish(); }

  [[nodiscard]] const WordImage* picture() const { return picture_.get(); }
  [[nodiscard]] bool is_complete() const { return is_complete_; }
  [[nodiscard]] std::uint64_t differing() const { return differing_; }

 private:
  void on_frame(const Frame& frame) override {
    if (frame.picture->words.empty() || (is_complete_ && !frame.complete)) return;
    const std::uint64_t differing =
        expected_ ? differing_pixels(*frame.picture, *expected_, diagnosis_, frame.complete) : 0;
    const bool is_better =
        !picture_ || (is_complete_ ? differing < differing_
                                   : frame.complete || frame.picture->height > picture_->height);
    if (!is_better) return;
    picture_ = frame.picture;
    is_complete_ = frame.complete;
    differing_ = differing;
  }

  const Diagnosis& diagnosis_;
  const std::optional<Image>& expected_;
  Framer framer_{*this, {}};
  std::shared_ptr<const WordImage> picture_;
  bool is_complete_ = false;
  std::uint64_t differing_ = 0;
};

// The timing and the agreement of the links, as they are once the wiring is mended.
Report judge_mended(const Excerpt& excerpt, const Wiring& wiring, const Panel& panel,
                    std::optional<Mapping> mapping = std::nullopt) {
  Pipeline pipeline(panel, {.mapping = mapping});
  pipeline.take_as_mended_excerpt();
  Rewirer rewirer(wiring, pipeline.inlet());
  excerpt.play(rewirer);
  pipeline.finish();
  return pipeline.report();
}

std::vector<std::string> accepting_panels(const Excerpt& excerpt, const Diagnosis& diagnosis,
                                          const MeasuredTiming& timing) {
  const auto refuses = [](const Finding& one) {
    const bool breaks_limit = one.severity == Severity::error || one.min || one.max;
    return breaks_limit && (group_of(one.rule) == "timing" || one.rule == "link.count"_rule);
  };
  std::vector<Panel> panels = builtin_panels();
  panels.append_range(library_panels());
  std::vector<std::string> names;
  for (const Panel& panel : panels) {
    if (panel.geometry.width.value != timing.h_active.value_or(0) * diagnosis.link.links ||
        panel.geometry.height.value != timing.v_active.value_or(panel.geometry.height.value) ||
        std::ranges::any_of(judge_mended(excerpt, diagnosis.wiring, panel).findings.all(), refuses))
      continue;
    const Mapping own = panel.interface.mapping.value;
    const bool differs = diagnosis.knows(Trait::mapping) && diagnosis.mapping != own;
    names.push_back(differs ? fmt::format("{} (if sent {})", panel.name, to_string(own))
                            : panel.name);
  }
  return names;
}

// An inverted clock makes every word three bits late, which is then no fault of its own.
Diagnosis apart_from_clock(Diagnosis diagnosis, const Findings& of_the_edges) {
  if (of_the_edges.find("link.polarity"_rule) == nullptr) return diagnosis;
  for (LaneWiring& link : diagnosis.wiring.links) link.phase = link.phase == 3 ? 0 : link.phase;
  return diagnosis;
}

Finding no_lines() {
  return {.rule = "link.no_frame"_rule,
          .message = "No bit of any lane marks lines as DE would, in either polarity.",
          .fix =
              "Check that the timing generator runs and that lane 2 is connected, and capture at "
              "least three lines."};
}

void explain_missing_lines(const Excerpt& excerpt, Findings& findings) {
  // Three lines of the widest mode that a link carries.
  constexpr std::size_t kWordsOfThreeLines = 3 * 2200;
  const unsigned unprobed = excerpt.link().unprobed_lanes;
  if ((unprobed & lane_bit(0, 2)) != 0) {
    findings.miss({"link.no_frame"_rule,
                   "Lane 2, which carries DE, was not probed. Probe it to find the lines."});
  } else if (unprobed != 0 && excerpt.words().size() < kWordsOfThreeLines) {
    findings.miss(
        {"link.no_frame"_rule, "The record is too short to show lines. Capture three or more."});
  } else {
    findings.add(no_lines());
    findings.add(Outage{Ground::raster, "No bit marks lines.", "link.no_frame"_rule});
  }
}

void judge_expected(const BestPicture& best, Identification& result) {
  const Diagnosis& diagnosis = *result.diagnosis;
  result.misses_expected =
      !diagnosis.matched_reference || best.picture() == nullptr || best.differing() > 0;
  if (!diagnosis.matched_reference || best.picture() == nullptr) {
    result.report.findings.add(
        {.rule = "picture.expect"_rule,
         .message = "No wiring and no mapping turns what the host sends into the expected picture.",
         .fix = "Check the picture's size, and that the host was showing it."});
  } else if (best.differing() > 0) {
    result.report.findings.add(
        {.rule = "picture.expect"_rule,
         .measured = static_cast<double>(best.differing()),
         .max = 0,
         .unit = "pixels",
         .message = fmt::format("Even with the wiring that fits best, {} of {} pixels differ from "
                                "the expected picture.",
                                best.differing(), best.picture()->words.size()),
         .fix = "Compare the expected picture with the corrected one, which --out writes."});
  } else if (!best.is_complete() || diagnosis.link.unprobed_lanes != 0) {
    result.report.findings.miss(
        {"picture.expect"_rule,
         "What was captured of the picture is as expected. Capture a whole frame "
         "on every lane to judge the rest."});
  } else {
    result.report.findings.observe(
        {.rule = "picture.expect"_rule, .measured = 0, .max = 0, .unit = "pixels"});
  }
}

void judge_wiring(const Excerpt& excerpt, const Diagnosis& diagnosis,
                  std::optional<TakenMapping> taken, Findings& findings) {
  check_wiring(apart_from_clock(diagnosis, excerpt.findings()), taken, excerpt.start_ps(),
               findings);
  if (!taken) return;
  if (diagnosis.lacks_lane_3 && diagnosis.link.lanes == kMaxLanes &&
      taken->mapping == Mapping::vesa_24)
    report_missing_lane_3(excerpt.start_ps(), findings);
  if (const std::optional<Mapping>& declared = excerpt.link().declared_mapping)
    check_declared_mapping(*declared, *taken, excerpt.start_ps(), findings);
}

std::optional<Diagnosis> diagnose(const Excerpt& excerpt, Mapping mapping,
                                  const std::optional<Image>& expected) {
  // The lanes of a picture are our own, so there is nothing to find out about them.
  if (LinkInfo link = excerpt.link(); !link.raster_known) {
    link.wiring_known = false;
    return Diagnosis{.link = link,
                     .mapping = mapping,
                     .matched_reference = expected.transform([](const Image&) { return 0UZ; })};
  }
  const auto references = [&](int width, int height) {
    if (expected) return std::vector{*expected};
    const auto draw = [&](const char* name) { return make_pattern(name, width, height).draw(0); };
    return kKnownPatterns | std::views::transform(draw) | std::ranges::to<std::vector>();
  };
  auto diagnosis = diagnose_words(excerpt.words(), {excerpt.link(), mapping, true, references});
  // A link without its clock reads 0, which says nothing about the order of the two.
  if (diagnosis &&
      std::ranges::contains(excerpt.findings().outages(), Ground::second_link, &Outage::lost)) {
    diagnosis->wiring.swapped_links = false;
    diagnosis->proofs.erase(Trait::link_order);
  }
  return diagnosis;
}

void judge_diagnosed(const Excerpt& excerpt, std::optional<Mapping> taken,
                     const std::optional<Image>& expected, Identification& result) {
  const Diagnosis& diagnosis = *result.diagnosis;
  Report& report = result.report;
  if (diagnosis.matched_reference) {
    result.reference =
        expected ? "the expected picture"
                 : fmt::format("the pattern `{}`", kKnownPatterns[*diagnosis.matched_reference]);
  }
  report.findings.miss(
      {"link.no_frame"_rule,
       "The capture holds lines, but no complete frame. Capture two frame periods."});
  const Fact<Mapping>& own = report.panel.interface.mapping;
  const bool is_assumed = !report.panel.is_ideal() && own.origin.assumed && taken == own.value;
  judge_wiring(excerpt, diagnosis,
               taken ? std::optional(TakenMapping{*taken, is_assumed}) : std::nullopt,
               report.findings);

  BestPicture best(diagnosis, expected);
  Rewirer rewirer(diagnosis.wiring, best);
  excerpt.play(rewirer);
  best.finish();
  if (best.picture() != nullptr)
    report.evidence->corrected_frame = unmap_image(*best.picture(), diagnosis.mapping);
  if (expected) judge_expected(best, result);
  result.accepting_panels = accepting_panels(excerpt, diagnosis, report.measurements.timing);
}

}  // namespace

Identification identify(Pipeline& pipeline, std::optional<Mapping> mapping,
                        const std::optional<Image>& expected) {
  Excerpt excerpt;
  FirstFrame as_wired;
  pipeline.insert(excerpt);
  pipeline.add_listener(as_wired);
  pipeline.run([&] { return excerpt.is_full(); });
  Report report = pipeline.report();
  if (excerpt.words().empty() && !report.input_error.empty()) throw Error(report.input_error);
  if (!report.measurements.link) throw Error(report.input, "holds no link to identify");

  const Panel& panel = pipeline.panel();
  if (!panel.is_ideal()) mapping = mapping.value_or(panel.interface.mapping.value);
  std::optional<Diagnosis> diagnosis =
      diagnose(excerpt, mapping.value_or(Mapping::vesa_24), expected);
  // Without lines the clock can still be judged, and a dead lane named.
  Report mended = diagnosis ? judge_mended(excerpt, diagnosis->wiring, panel, diagnosis->mapping)
                            : judge_mended(excerpt, {}, panel);
  report.measurements = std::move(mended.measurements);
  report.findings = std::move(mended.findings);
  *report.evidence = {.link = report.evidence->link,
                      .last_frame = diagnosis ? std::move(as_wired.image) : std::nullopt};

  Identification result{.diagnosis = std::move(diagnosis), .report = std::move(report)};
  result.diagnosis ? judge_diagnosed(excerpt, mapping, expected, result)
                   : explain_missing_lines(excerpt, result.report.findings);
  return result;
}

std::string_view confidence_of(const Identification& identification) {
  if (!identification.diagnosis || !identification.diagnosis->is_conclusive()) return "low";
  const auto is_inferred = [](const auto& entry) {
    return entry.second.basis == Proof::Basis::picture;
  };
  return identification.misses_expected ||
                 std::ranges::any_of(identification.diagnosis->proofs, is_inferred)
             ? "high"
             : "certain";
}

}  // namespace vpanel
