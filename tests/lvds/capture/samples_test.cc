// Files that real tools wrote for other people.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "lvds/capture/open.h"
#include "tests/lvds/capture/listing.h"
#include "tests/support/files.h"

namespace vpanel {
namespace {

using testing::StartsWith;

TEST(SampleFiles, TablesHaveTheSignalsTimesAndValuesOfTheirText) {
  struct Case {
    std::string name, signals;
    double tick_s;
    int signal;
    std::string first_samples;  // Over nanoseconds.
    double end_s;
  };
  const std::vector<Case> cases{
      {"agilent_1ch", "1:analog:V", 2e-6, 0, "-1000000:-0.000249982 -998000:0.031 ", 998e-6},
      {"keysight", "1:analog:V 2:analog:V", 1e-9, 1, "-1000:-0.00020100502 -999:0 ", 999e-9},
      {"rigol_ds1054z", "CH1:analog:V CH2:analog:V CH3:analog:V CH4:analog:V", 5e-10, 2,
       "-300:-0.16 -299.5:-0.16 -299:-0.08 ", 299.5e-9},
      {"rigol_ds1102e", "CH1:analog:V CH2:analog:V", 2e-6, 1, "-599999.97:5.4 ", 5.9800001e-4},
      {"rigol_ds2072a", "CH2:analog:V", 5e-6, 0, "-3500000:0.016 -3495000:-0.008 ", 3.495e-3},
      {"saleae_logic2_digital", "Channel 2", 0, 0, "1470471113:0 1471132000:1 ", 1.475325983},
      {"saleae_logic2_lcd_head", "Channel 0 Channel 1 Channel 2 Channel 3 Channel 4", 0, 4,
       "-2577828000:0 -353286000:1 ", 0.4219615},
      {"siglent_head", "CH1:analog:V", 2e-6, 0, "0:1.16 2000:1.18 ", 0.003974},
      {"tektronix_tds", "CH1:analog:V", 4e-3, 0, "0:1.84 4000000:1.52 ", 9.996},
      {"signaltap", "T80se:inst|RESET_n ", 1e-9, 4, "0:nan 1:158 3:6 5:159 ", 129e-9},
      {"vivado_ila", "design_1_i/system_ila_0/U0/net_slot_0_axis_tdata[31:0] ", 1e-9, 3, "0:1",
       767e-9},
  };
  for (const Case& each : cases) {
    SCOPED_TRACE(each.name);
    const std::string path = sample_path("formats/csv/" + each.name + ".csv");
    SKIP_WITHOUT(path);
    const auto capture = open_capture(path);
    EXPECT_THAT(signal_list(*capture), StartsWith(each.signals));
    EXPECT_DOUBLE_EQ(capture->header().tick_s, each.tick_s);
    EXPECT_EQ(capture->header().has_time_base,
              each.name != "signaltap" && each.name != "vivado_ila");
    const Recording recording = record(*capture, {logic_wires(*capture).wires, {each.signal}});
    EXPECT_THAT(sample_list(recording, 0, kNanosecond), StartsWith(each.first_samples));
    EXPECT_EQ(recording.end_ps, from_seconds(each.end_s));
    EXPECT_EQ(recording.error, "");
  }
}

/// Compares the rows of two captures without holding them.
void expect_same_rows(Capture& ours, Capture& theirs, Picoseconds slack_ps, std::size_t count) {
  ours.watch(logic_wires(ours));
  theirs.watch(logic_wires(theirs));
  Block block;
  Block other;
  std::size_t next = 0;
  while (count > 0 && ours.read(block)) {
    for (const Row& row : std::span(block.rows).first(std::min(count, block.rows.size()))) {
      for (; next == other.rows.size(); next = 0) ASSERT_TRUE(theirs.read(other));
      const Row& expected = other.rows[next++];
      if (std::abs(row.time_ps - expected.time_ps) > slack_ps || row.high != expected.high ||
          row.unknown != expected.unknown) {
        FAIL() << "the rows at " << row.time_ps << " and " << expected.time_ps << " ps differ";
      }
      --count;
    }
  }
  EXPECT_EQ(count, 0);
}

TEST(SampleFiles, SessionsAgreeWithSigrokCli) {
  struct Case {
    std::string name;
    double rate_hz;
    std::size_t rows;
  };
  for (const Case& each : std::vector<Case>{{"atari_st_rgb_hs_vs", 12e6, 135'900},
                                            {"clock_9channels", 12e6, 100'000},
                                            {"edid_syncmaster203b", 1e6, 2586},
                                            {"powerup_rocktech", 8e6, 93'127},
                                            {"st7735_spi_tft", 24e6, 5015}}) {
    SCOPED_TRACE(each.name);
    const std::string path = sample_path("formats/sr/" + each.name + ".sr");
    SKIP_WITHOUT(path);
    const auto ours = open_capture(path);
    const auto theirs = open_capture(made_by(
        fmt::format("head -n {} <(sigrok-cli -i '{}' -O vcd) > a.vcd", each.rows + 100, path),
        "a.vcd"));
    ASSERT_EQ(ours->header().signals.size(), theirs->header().signals.size());
    EXPECT_EQ("libsigrok." + ours->header().signals.back().name,
              theirs->header().signals.back().name);
    EXPECT_DOUBLE_EQ(ours->header().tick_s, 1 / each.rate_hz);
    expect_same_rows(*ours, *theirs, 1000, each.rows);
  }
}

TEST(SampleFiles, ASessionWithoutARateSaysSo) {
  const std::string path = sample_path("formats/sr/no_samplerate.sr");
  SKIP_WITHOUT(path);
  const auto capture = open_capture(path);
  EXPECT_EQ(signal_list(*capture), "SCL SDA");
  EXPECT_FALSE(capture->header().has_time_base);
  EXPECT_EQ(record(*capture, logic_wires(*capture)).end_ps, 24576 * kNominalTickPs);
}

TEST(SampleFiles, DumpsAgreeWithFst2vcd) {
  for (const std::string name :
       {"deamon_1366x768_76MHz", "eric_1280x1024_dual_jeida_hsvs", "eric_1400x1050_dual_vesa"}) {
    SCOPED_TRACE(name);
    const std::string path = sample_path("captures/" + name + ".fst");
    SKIP_WITHOUT(path);
    const auto ours = open_capture(path);
    const auto theirs =
        open_capture(made_by("head -n 2000000 <(fst2vcd '" + path + "') > a.vcd", "a.vcd"));
    EXPECT_EQ(signal_list(*ours), signal_list(*theirs));
    expect_same_rows(*ours, *theirs, 0, 200'000);
  }
}

TEST(SampleFiles, TheDsviewDemoStartsWithAnI2cStartCondition) {
  const std::string path = sample_path("formats/other/dsview_protocol.demo");
  SKIP_WITHOUT(path);
  const auto capture = open_capture(path);
  EXPECT_EQ(signal_list(*capture), "SDA SCL 2 3 4 UART 6 7 8 CAN-FD 10 11 CLK CS# MOSI MISO");
  const Recording recording = record(*capture, {.wires = {{0}, {1}}});
  EXPECT_THAT(row_list(recording, 2, 40 * kNanosecond),
              testing::ContainsRegex("^0:11 [0-9]+:01 [0-9]+:00 "));
  EXPECT_EQ(recording.end_ps, 131072 * 40 * kNanosecond);
}

TEST(SampleFiles, TheSaleaeExportHasEveryEdge) {
  const std::string path = sample_path("formats/other/saleae_logic2_digital_0.bin");
  SKIP_WITHOUT(path);
  const Recording recording = record(*open_capture(path), {.wires = {{0}}});
  ASSERT_EQ(recording.rows.size(), 1 + (89308 - 44) / 8);
  EXPECT_EQ(recording.rows.front(), (Row{0, 1}));
  EXPECT_EQ(recording.rows.back(), (Row{from_seconds(3.90079856), 1}));
}

}  // namespace
}  // namespace vpanel
