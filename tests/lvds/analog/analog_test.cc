#include <gmock/gmock.h>

#include <cmath>
#include <memory>
#include <numbers>

#include "lvds/analog/averager.h"
#include "lvds/analog/ripple.h"
#include "tests/support/scope.h"

namespace vpanel {
namespace {

using testing::DoubleNear;
using testing::FieldsAre;

constexpr Picoseconds kSamplePs = 100 * kMicrosecond;

struct Converter {
  double noise_v = 0;
  double step_v = 1e-9;
  double offset_v = 0;
};

std::unique_ptr<Probe> sampled(int count, const Converter& converter,
                               const std::function<double(int)>& volts) {
  std::mt19937 random(1);
  auto probe = std::make_unique<Probe>("in", /*is_analog=*/true);
  for (int i = 0; i < count; ++i) {
    const double value = volts(i) + converter.offset_v + converter.noise_v * gaussian(random);
    probe->add({i * kSamplePs, std::round(value / converter.step_v) * converter.step_v});
  }
  return probe;
}

double switched_rail(int sample) { return sample < 3000 ? 0 : 5; }

TEST(Probe, FindsTheIntervalTheNoiseTheStepAndTheOffset) {
  const auto probe = sampled(10'000, {0.05, 0.04, -0.2}, switched_rail);
  probe->measure(/*is_rail=*/true);
  EXPECT_THAT(probe->instrument(), FieldsAre(kSamplePs, DoubleNear(0.05, 0.005),
                                             DoubleNear(0.04, 1e-9), DoubleNear(-0.2, 0.005)));
}

TEST(Probe, ASimulatorsTraceIsTheCaseWithoutNoise) {
  Probe probe("in", /*is_analog=*/false);
  for (const TracePoint point : {TracePoint{0, 0}, {10, 3.3}, {25, 0}}) probe.add(point);
  probe.measure(/*is_rail=*/true);
  EXPECT_THAT(probe.instrument(), FieldsAre(0, 0, 0, 0));
  EXPECT_THAT(find_levels(probe.points(), /*is_sampled=*/false), FieldsAre(0, 3.3));
  std::vector<double> values;
  read_averaged(probe, [&](const TracePoint& point, double uncertainty) {
    values.push_back(point.value);
    EXPECT_EQ(uncertainty, 0);
  });
  EXPECT_THAT(values, testing::ElementsAre(0, 3.3, 0));
}

TEST(Levels, AreThoseOfThePlateausAndNotOfTheOvershoot) {
  const auto probe = sampled(
      8000, {0.01}, [](int i) { return (i / 8 % 2 == 0 ? 0.35 : -0.35) * (i % 8 == 0 ? 1.4 : 1); });
  EXPECT_THAT(find_levels(probe->points(), true),
              FieldsAre(DoubleNear(-0.35, 0.005), DoubleNear(0.35, 0.005)));
}

TEST(Levels, NoiseHasNone) {
  for (const Converter converter : {Converter{0.08}, Converter{0.03, 0.16}}) {
    const auto probe = sampled(8000, converter, [](int) { return 0.075; });
    EXPECT_EQ(find_levels(probe->points(), true).swing(), 0);
  }
}

TEST(Levels, OneShortPulseInALongRecordCounts) {
  const auto probe = sampled(200'000, {0.02}, [](int i) { return i / 5 == 1000 ? 3.3 : 0; });
  EXPECT_NEAR(find_levels(probe->points(), true).high, 3.3, 0.03);
}

TEST(Levels, ALegThatWasUnpoweredIsAnEnableOrALane) {
  const auto probe = sampled(8000, {0.005}, [](int i) {
    return i < 3000 ? 0 : i / 4 % 2 == 0 ? 1.025 : 1.375;
  });
  EXPECT_NEAR(find_levels(probe->points(), true).low, 0, 0.01);
  EXPECT_THAT(find_wire_levels(probe->points(), true),
              FieldsAre(DoubleNear(1.025, 0.005), DoubleNear(1.375, 0.005)));
}

TEST(Comparator, DatesAnEdgeToItsLastPassOfTheMiddle) {
  Comparator comparator({0, 2}, /*noise=*/0.1);
  std::vector<Crossing> crossings;
  Picoseconds time_ps = 0;
  for (const double volts : {0.0, 1.1, 0.7, 1.1, 1.3, 1.5, 0.9, 2.0}) {
    if (const auto crossing = comparator.add({time_ps += 100, volts}))
      crossings.push_back(*crossing);
  }
  EXPECT_THAT(crossings,
              testing::ElementsAre(FieldsAre(0, 100, 100, 100), FieldsAre(1, 400, 375, 600)));
}

TEST(Comparator, AFlatChannelIsHighOrLowThroughout) {
  EXPECT_EQ(Comparator({1.8, 1.8}).add({0, 0.1})->side, 1);
  EXPECT_EQ(Comparator({0.3, 0.3}).add({0, 2})->side, 0);
  EXPECT_TRUE(std::isnan(Comparator({0.3, 0.3}).add({0, std::nan("")})->side));
}

TEST(Averager, TheTruthLiesWithinEachReadingsUncertainty) {
  const auto with_dip = [](int i) { return i / 3 == 2000 ? 4 : switched_rail(i); };
  const auto probe = sampled(10'000, {0.05, 0.04, -0.2}, with_dip);
  probe->measure(/*is_rail=*/true);
  double least_uncertainty = 1;
  bool shows_dip = false;
  read_averaged(*probe, [&](const TracePoint& point, double uncertainty) {
    EXPECT_NEAR(point.value, with_dip(static_cast<int>(point.time_ps / kSamplePs)), uncertainty);
    least_uncertainty = std::min(least_uncertainty, uncertainty);
    shows_dip |= std::abs(point.value - 4) < 0.3;
  });
  EXPECT_LT(least_uncertainty, 0.04);
  EXPECT_TRUE(shows_dip);
}

double worst_ripple_v(double ripple_v, double noise_v) {
  const auto probe = sampled(20'000, {noise_v}, [&](int i) {
    return 5 + ripple_v / 2 * std::sin(2 * std::numbers::pi * i / 31.3);
  });
  double worst_v = 0;
  const auto keep = [&](const Ripple& ripple) { worst_v = std::max(worst_v, ripple.volts); };
  RippleMeter meter =
      noise_v > 0 ? RippleMeter(keep, noise_v, kSamplePs, probe->count()) : RippleMeter(keep);
  probe->for_each([&](const TracePoint& point) { meter.add(point); });
  return worst_v;
}

TEST(Ripple, IsWhatTheNoiseDoesNotExplain) {
  EXPECT_NEAR(worst_ripple_v(0.2, 0), 0.2, 0.002);
  EXPECT_NEAR(worst_ripple_v(0.2, 0.03), 0.2, 0.015);
  EXPECT_LT(worst_ripple_v(0, 0.03), 0.035);
}

}  // namespace
}  // namespace vpanel
