#include "emulator/output/report/expectation.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.h"
#include "lvds/findings/rule.h"
#include "lvds/video/pixels.h"

namespace vpanel {
namespace {

constexpr Rule kExpectRule = "picture.expect"_rule;

std::string hex_color(Rgb color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color[0], color[1], color[2]);
}

}  // namespace

Expectation::Expectation(Reference reference, std::vector<Picoseconds> at_ps)
    : reference_(std::move(reference)), at_ps_(std::move(at_ps)) {}

void Expectation::on_frame(const PanelFrame& frame) {
  const auto is_wanted = [&](Picoseconds time_ps) { return is_showing(frame, time_ps); };
  if (!at_ps_.empty() && std::ranges::none_of(at_ps_, is_wanted)) return;
  ++compared_;
  if (std::exchange(last_picture_, frame.picture) != frame.picture) {
    std::optional<Finding> finding = compare(frame);
    last_differed_ = finding.has_value();
    if (!finding_) finding_ = std::move(finding);
  }
  if (last_differed_) ++finding_->count;
}

std::optional<Finding> Expectation::compare(const PanelFrame& frame) {
  const Image data = unmap_image(*frame.picture, frame.mapping);
  const Image& whole = reference_.image;
  const Region region = reference_.region.value_or(Region{0, 0, data.width, data.height});
  const bool is_full_size = whole.width == data.width && whole.height == data.height;
  Finding finding{.rule = kExpectRule, .time_ps = frame.start_ps, .count = 0};
  if (!region.fits(data.width, data.height) ||
      !(is_full_size || (whole.width == region.width && whole.height == region.height))) {
    finding.message =
        fmt::format("Frame {} is {} x {}, which does not fit {} ({} x {}){}.", frame.index,
                    data.width, data.height, reference_.name, whole.width, whole.height,
                    reference_.region ? " and the region" : "");
    finding.fix = "Give a reference of the frame's size, or of the size of a region inside it.";
    return finding;
  }

  Mismatch images{is_full_size ? whole.crop(region) : whole, data.crop(region)};
  if (images.expected == images.received) return std::nullopt;
  images.difference = Image::black(region.width, region.height);
  std::uint64_t wrong = 0;
  std::string first;
  for (int y = 0; y < region.height; ++y) {
    for (int x = 0; x < region.width; ++x) {
      const Rgb want = images.expected.at(x, y);
      const Rgb got = images.received.at(x, y);
      const int error = std::max(
          {std::abs(want[0] - got[0]), std::abs(want[1] - got[1]), std::abs(want[2] - got[2])});
      // Red where it differs, on a ghost of the picture that shows where that is.
      const auto ghost = static_cast<std::uint8_t>((want[0] + want[1] + want[2]) / 12);
      images.difference.set(
          x, y, error > reference_.tolerance ? Rgb{255, 40, 40} : Rgb{ghost, ghost, ghost});
      if (error > reference_.tolerance && wrong++ == 0) {
        first = fmt::format("({}, {}), is {} instead of {}", region.x + x, region.y + y,
                            hex_color(got), hex_color(want));
      }
    }
  }
  if (wrong == 0) return std::nullopt;
  if (!mismatch_) mismatch_ = std::move(images);
  finding.measured = wrong;
  finding.max = 0;
  finding.unit = "pixels";
  finding.message = fmt::format("Frame {} differs from {} in {}. The first, at {}.", frame.index,
                                reference_.name, counted(wrong, "pixel"), first);
  finding.fix =
      "See the difference picture in the --html report. If most pixels are wrong, "
      "`vpanel identify --expect` names the wiring fault.";
  return finding;
}

void Expectation::report(Findings& findings) const {
  if (finding_) findings.add(*finding_);
  if (compared_ > 0) {
    // No pixel can differ by more than 255.
    if (reference_.tolerance >= 255) {
      return findings.miss(
          {kExpectRule, "Any picture is within a tolerance of 255 codes. Give a smaller one."});
    }
    return findings.observe(
        {.rule = kExpectRule,
         .basis = fmt::format("{} compared with {}.",
                              counted(compared_, "frame") + (compared_ == 1 ? " was" : " were"),
                              reference_.name)});
  }
  findings.add({.rule = kExpectRule,
                .message = fmt::format("There is no frame to compare with {}.", reference_.name),
                .fix = at_ps_.empty() ? "Capture a complete frame."
                                      : "Give --at a time at which there is video."});
}

}  // namespace vpanel
