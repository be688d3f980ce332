#include <gmock/gmock.h>

#include <filesystem>

#include "lvds/capture/open.h"
#include "tests/lvds/capture/listing.h"
#include "tests/support/files.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

/// The fields after the magic, unpadded: `int` takes four bytes and `long` eight.
template <typename... Fields>
std::string saleae_file(Fields... fields) {
  return ("<SALEAE>" + ... + std::string(reinterpret_cast<const char*>(&fields), sizeof fields));
}

std::string digital_v0() { return saleae_file(0, 0, 1, -0.001, 0.009, 2L, 0.002, 0.005); }
std::string analog_v0() { return saleae_file(0, 1, 0.001, 4000L, 8L, 3L, 0.0F, 2.5F, 5.0F); }

TEST(Saleae, ReadsVersionZero) {
  EXPECT_EQ(table_of(digital_v0()), "-1:1 2:0 5:1\n");
  EXPECT_EQ(record(*open_bytes(digital_v0()), {}).end_ps, 9 * kMillisecond);
  EXPECT_EQ(table_of(analog_v0()), "1:0 3:2.5 5:5\n");
}

TEST(Saleae, TimeBetweenTheChunksOfVersionOneIsUnknown) {
  EXPECT_EQ(
      table_of(saleae_file(1, 0, 2L, 0, 1e6, 0.0, 0.004, 1L, 0.001, 1, 1e6, 0.006, 0.008, 0L)),
      "0:0 1:1 4:nan 6:1\n");
  EXPECT_EQ(table_of(saleae_file(1, 1, 2L, 0.0, 0.0, 2e3, 2L, 2L, 1.5F, 2.0F, 0.01, 0.01, 1e3, 1L,
                                 1L, 3.0F)),
            "0:1.5 1:2 1:nan 10:3\n");
}

TEST(Saleae, DamageComesAfterWhatPrecedesIt) {
  const Recording cut = record(*open_bytes(digital_v0().substr(0, 55)), {.wires = {{0}}});
  EXPECT_EQ(row_list(cut, 1, kMillisecond), "-1:1 2:0");
  EXPECT_EQ(cut.error, "in: byte 52: the export is cut off");
  EXPECT_THAT(table_of(saleae_file(0, 0, 1, 0.0, 1.0, 2L, 0.5, 0.25)), HasSubstr("runs backwards"));
  EXPECT_THAT(table_of(saleae_file(2, 100)), HasSubstr("Export Raw Data"));
}

TEST(Saleae, AFolderOrAnyOfItsFilesOpensEveryChannel) {
  std::filesystem::create_directory(scratch_path("export"));
  scratch_file("export/digital_10.bin", saleae_file(0, 0, 0, -0.001, 0.009, 1L, 0.002));
  scratch_file("export/analog_0.bin", analog_v0());
  scratch_file("export/notes.txt", "board 7");
  const std::string one_file = scratch_file("export/digital_2.bin", digital_v0());
  for (const std::string& path : {scratch_path("export"), one_file}) {
    const auto capture = open_capture(path);
    EXPECT_EQ(signal_list(*capture), "analog_0:analog:V digital_2 digital_10");
    const Recording recording = record(*capture, {.wires = {{2}, {1}, {0}}, .values = {0, 2}});
    EXPECT_EQ(row_list(recording, 3, kMillisecond), "-1:01x 1:010 2:100 3:101 5:111");
    EXPECT_EQ(sample_list(recording, 0, kMillisecond), "1:0 3:2.5 5:5");
    EXPECT_EQ(sample_list(recording, 1, kMillisecond), "-1:0 2:1");
    EXPECT_EQ(recording.end_ps, 9 * kMillisecond);
  }
}

TEST(Saleae, TheTwoTablesOfACsvExportOpenAsOne) {
  const std::string folder = scratch_path("tables");
  std::filesystem::create_directory(folder);
  EXPECT_THAT(error_of([&] { open_capture(folder); }), HasSubstr("holds no Saleae export"));
  scratch_file("tables/digital.csv", "Time [s],vcc,bl\n0,0,0\n0.002,1,1\n");
  scratch_file("tables/analog.csv", "Time [s],vcc\n0,0.01\n0.003,4.9\n");
  EXPECT_EQ(signal_list(*open_capture(folder)), "analog.vcc:analog digital.vcc bl");
}

}  // namespace
}  // namespace vpanel
