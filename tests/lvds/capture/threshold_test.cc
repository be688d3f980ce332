#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

#include "tests/lvds/capture/listing.h"

namespace vpanel {
namespace {

using Waveform = std::function<double(double time_ps)>;

/// Oscilloscope channels, watched as wires.
Recording compare(const std::vector<Waveform>& channels, double noise_v, int period_ps = 700) {
  std::mt19937 random(1);
  std::normal_distribution<double> noise;
  std::string text = "time_ps";
  Watch watch;
  for (int i = 0; i < std::ssize(channels); ++i) {
    text += fmt::format(",CH{} (V)", i);
    watch.wires.push_back({i});
  }
  for (int time_ps = 0; time_ps < 6000 * period_ps; time_ps += period_ps) {
    text += fmt::format("\n{}", time_ps);
    for (const Waveform& volts : channels) {
      text += fmt::format(",{:.4f}", volts(time_ps) + noise_v * noise(random));
    }
  }
  return record(*open_bytes(text), watch);
}

Waveform flat(double volts) {
  return [=](double) { return volts; };
}

constexpr int kBitPs = 2200;

/// Alternating bits with edges as slow as a bit, from `start_ps` on; `idle_v` before.
Waveform lane(double middle_v, double swing_v, double start_ps = 0, double idle_v = 0) {
  return [=](double time_ps) {
    if (time_ps < start_ps) return idle_v;
    return middle_v + swing_v / 2 * std::sin(std::numbers::pi * time_ps / kBitPs);
  };
}

/// Expects an edge at each bit boundary after `start_ps`, far closer than a sample period.
void expect_every_edge(const Recording& recording, Picoseconds start_ps) {
  Picoseconds due_ps = start_ps + kBitPs;
  for (const Row& row : recording.rows) {
    if (row.time_ps < start_ps + kBitPs / 2) continue;
    ASSERT_NEAR(row.time_ps, due_ps, 150);
    ASSERT_EQ(row.high & 1, due_ps / kBitPs % 2 == 0);
    due_ps += kBitPs;
  }
  EXPECT_GT(due_ps, recording.end_ps - kBitPs);
}

TEST(Threshold, InterpolatesTheEdgesOfPairsAndOfSingleLegs) {
  expect_every_edge(compare({lane(0, 0.7)}, 0.01), 0);
  expect_every_edge(compare({lane(1.2, 0.35)}, 0.005), 0);
  expect_every_edge(compare({lane(1.25, 0.1)}, 0.001), 0);
}

TEST(Threshold, ALongIdleStartDoesNotMoveTheThreshold) {
  constexpr Picoseconds kStartPs = 1700 * kBitPs;
  expect_every_edge(compare({lane(0, 0.7, kStartPs)}, 0.01), kStartPs);
  expect_every_edge(compare({lane(1.2, 0.35, kStartPs)}, 0.005), kStartPs);
}

TEST(Threshold, FlatAndNoisyChannelsAreConstant) {
  for (const double noise_v : {0.0, 0.01, 0.08}) {
    EXPECT_EQ(row_list(compare({flat(0), flat(0.2), flat(1.8), flat(12)}, noise_v), 4), "0:0011");
  }
  std::mt19937 random(2);
  const Waveform two_codes = [&](double) { return random() % 3 == 0 ? 0.16 : 0; };
  const Waveform ripple = lane(5, 0.4);
  EXPECT_EQ(row_list(compare({two_codes, ripple}, 0), 2), "0:01");
}

TEST(Threshold, AStuckLaneIsJudgedAsItsNeighboursAre) {
  const Recording pairs = compare({lane(0, 0.7), flat(0.35), flat(-0.35)}, 0.01);
  const Recording legs = compare({lane(1.2, 0.35), flat(1.375), flat(1.025)}, 0.005);
  for (const Row& row : pairs.rows) ASSERT_EQ(row.high >> 1, 1);
  for (const Row& row : legs.rows) ASSERT_EQ(row.high >> 1, 1);
}

TEST(Threshold, ASlowNoisyRampSwitchesOnce) {
  const Waveform ramp = [](double time_ps) {
    return std::clamp((time_ps - 2e6) / 1e6, 0.0, 1.0) * 3.3;
  };
  const Recording recording = compare({ramp}, 0.1);
  ASSERT_EQ(recording.rows.size(), 2);
  EXPECT_NEAR(recording.rows[1].time_ps, 2.5e6, 0.1e6);
}

TEST(Threshold, OneShortPulseIsASignal) {
  const Waveform pulse = [](double time_ps) { return time_ps == 3000 ? 3.3 : 0; };
  EXPECT_EQ(row_list(compare({pulse}, 0, 1000), 1), "0:0 2500:1 3500:0");
}

TEST(Threshold, ARealSwitchesWhereItChanges) {
  const auto capture = open_bytes(
      "$timescale 1ps $end $var real 64 r en $end $var wire 1 c c $end $enddefinitions $end\n"
      "#0 r0 r 0c #10 r1.8 r #15 1c #20 rnan r #30 r0.1 r #40\n");
  const Recording recording = record(*capture, {.wires = {{0}, {1}}, .values = {0}});
  EXPECT_EQ(row_list(recording, 2), "0:00 10:10 15:11 20:x1 30:01");
  EXPECT_EQ(sample_list(recording, 0), "0:0 10:1.8 20:nan 30:0.1");
  EXPECT_EQ(recording.end_ps, 40);
}

TEST(Threshold, DamageComesAfterWhatPrecedesIt) {
  const Recording recording =
      record(*open_bytes("time_ms,en\n0,0\n2,3.3\n3,3.3\n1,0\n"), {.wires = {{0}}});
  EXPECT_EQ(row_list(recording, 1, kMillisecond), "0:0 1:1");
  EXPECT_THAT(recording.error, testing::HasSubstr("in:5: "));
}

}  // namespace
}  // namespace vpanel
