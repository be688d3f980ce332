#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "lvds/capture/open.h"
#include "tests/lvds/capture/listing.h"
#include "tests/support/files.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

/// Mostly idle, with changes at every distance from each other.
std::string random_samples(std::size_t count, std::size_t unit_bytes) {
  std::mt19937 random(count);
  std::string sample(unit_bytes, '\0');
  std::string samples;
  while (samples.size() < count * unit_bytes) {
    sample[random() % unit_bytes] ^= 1 << random() % 8;
    for (int run = 1 + random() % (1 << random() % 11); run > 0; --run) samples += sample;
  }
  return samples.substr(0, count * unit_bytes);
}

/// A sample at a time, for probes counted from 0.
std::vector<Row> rows_of_samples(const std::string& samples, std::size_t unit_bytes,
                                 const Watch& watch, Picoseconds period_ps) {
  std::vector<Row> rows;
  for (std::size_t i = 0; i < samples.size() / unit_bytes; ++i) {
    Row row{static_cast<Picoseconds>(i) * period_ps};
    for (std::size_t k = 0; k < watch.wires.size(); ++k) {
      const int probe = watch.wires[k].signal;
      row.high |= (samples[i * unit_bytes + probe / 8] >> probe % 8 & 1ULL) << k;
    }
    if (rows.empty() || rows.back().high != row.high) rows.push_back(row);
  }
  return rows;
}

TEST(Sigrok, ReadsWhatSigrokCliWrites) {
  for (const int unit_bytes : {1, 2, 3, 9}) {
    const std::string samples = random_samples(100'001, unit_bytes);
    scratch_file("raw.bin", samples);
    const std::string path = made_by(
        fmt::format("sigrok-cli -I binary:numchannels={}:samplerate=2500000 -i raw.bin -o {}.sr",
                    8 * unit_bytes, unit_bytes),
        fmt::format("{}.sr", unit_bytes));
    const auto capture = open_capture(path);
    EXPECT_EQ(capture->header().signals.size(), 8 * unit_bytes);
    EXPECT_DOUBLE_EQ(capture->header().tick_s, 400e-9);
    const Watch watch{.wires = {{8 * unit_bytes - 1}, {0}, {4 * unit_bytes}, {0}}};
    const Recording recording = record(*capture, watch);
    EXPECT_TRUE(recording.rows == rows_of_samples(samples, unit_bytes, watch, 400'000));
    EXPECT_EQ(recording.end_ps, 100'001 * Picoseconds{400'000});
    EXPECT_EQ(recording.error, "");
  }
}

TEST(Sigrok, ReadsAnalogBesideLogic) {
  // The demo device's square wave is five samples at -10 V, then five at 10 V.
  const auto capture = open_capture(
      made_by("sigrok-cli -d demo:logic_channels=2:analog_channels=1 -g Logic -c pattern=all-high "
              "--samples 12 -o demo.sr",
              "demo.sr"));
  EXPECT_EQ(signal_list(*capture), "D0 D1 A0:analog");
  const Picoseconds period_ps = from_seconds(capture->header().tick_s);
  const Recording recording = record(*capture, {.wires = {{1}, {2}}, .values = {2, 0}});
  EXPECT_EQ(row_list(recording, 2, period_ps), "0:10 4.5:11 9.5:10");
  EXPECT_EQ(sample_list(recording, 0, period_ps),
            "0:-10 1:-10 2:-10 3:-10 4:-10 5:10 6:10 7:10 8:10 9:10 10:-10 11:-10");
  EXPECT_EQ(sample_list(recording, 1, period_ps), "0:1");
}

/// Eleven chunks of one sample each, zipped in the order of their names: 1, 10, 11, 2...
std::string zip_of_chunks(const std::string& then) {
  scratch_file("metadata",
               "[device 1]\r\ncapturefile = logic-1\r\nsamplerate = 1 kHz\r\nunitsize = 1\r\n"
               "probe1 = a\r\nprobe4 = d[3]\r\nprobe9 = lost\r\n");
  for (int i = 1; i <= 11; ++i)
    scratch_file(fmt::format("logic-1-{}", i), i == 10 ? "\x09" : "\x02");
  return read_file(made_by("rm -f a.sr; " + then, "a.sr"));
}

TEST(Sigrok, CountsChunksUpwardInAnyKindOfZip) {
  for (const char* command :
       {"zip -q a.sr metadata logic-*", "zip -q -fz a.sr metadata logic-*",
        "zip -q - logic-* metadata | cat > a.sr", "zip -q - metadata logic-* | xz > a.sr"}) {
    const auto capture = open_bytes(zip_of_chunks(command));
    EXPECT_EQ(signal_list(*capture), "a d[3:3]") << command;
    EXPECT_EQ(row_list(record(*capture, logic_wires(*capture)), 2, kMillisecond),
              "0:00 9:11 10:00");
  }
}

TEST(Sigrok, NamesAMissingOrAlteredChunk) {
  EXPECT_THAT(table_of(zip_of_chunks("zip -q a.sr metadata logic-* -x logic-1-5")),
              HasSubstr("'logic-1-5' is missing"));
  std::string bytes = zip_of_chunks("zip -qX0 a.sr metadata logic-*");
  bytes[bytes.find("logic-1-7") + 9] ^= 1;
  EXPECT_THAT(table_of(bytes), HasSubstr("'logic-1-7' is damaged: its checksum is wrong"));
  EXPECT_THAT(table_of(zip_of_chunks("zip -q a.sr logic-*")),
              HasSubstr("a ZIP archive; unpack it"));
}

TEST(Sigrok, RefusesMetadataBeyondTheLimits) {
  const auto outcome = [](const std::string& metadata) {
    scratch_file("metadata", metadata);
    return table_of(read_file(made_by("zip -q a.sr metadata", "a.sr")));
  };
  EXPECT_THAT(outcome(std::string(2 << 20, '\n')), HasSubstr("larger than the limit of 1048576"));
  EXPECT_THAT(outcome("unitsize=1\nprobe5000=a\n"), HasSubstr("beyond the limit of 1024 channels"));
  EXPECT_THAT(outcome("unitsize=1e9\nprobe1=a\n"), HasSubstr("not a whole number up to 128"));
  EXPECT_THAT(outcome("samplerate=fast\n"), HasSubstr("'fast' is no sample rate"));
}

TEST(Sigrok, ACutOffFileGivesWhatPrecedesTheCut) {
  const std::string samples = random_samples(2'000'000, 1);
  scratch_file("raw.bin", samples);
  const std::string bytes =
      read_file(made_by("sigrok-cli -I binary:samplerate=1000000 -i raw.bin -o a.sr", "a.sr"));
  const Watch watch{.wires = {{0}, {5}}};
  const std::vector<Row> all = rows_of_samples(samples, 1, watch, kMicrosecond);
  const Recording half = record(*open_bytes(bytes.substr(0, bytes.size() / 2)), watch);
  EXPECT_THAT(half.error, HasSubstr("cut off"));
  ASSERT_GT(half.rows.size(), all.size() * 4 / 10);
  EXPECT_TRUE(std::equal(half.rows.begin(), half.rows.end(), all.begin()));

  const Recording nearly = record(*open_bytes(bytes.substr(0, bytes.size() - 10)), watch);
  EXPECT_THAT(nearly.error, HasSubstr("cut off"));
  EXPECT_TRUE(nearly.rows == all);
}

TEST(Dsview, ReadsAStreamOfBitsForEachChannel) {
  scratch_file("header",
               "[version]\nversion = 3\n[header]\ndevice mode = 0\ntotal samples = 72\n"
               "samplerate = 1 kHz\nprobe0 = clk\nprobe2 = en\n");
  const std::string path = made_by(R"(mkdir L-0 L-2
      printf '\x01\0\0\0\0\0\0\x80' > L-0/0; printf '\x03' > L-0/1
      printf '\xf0\xff\xff\xff\xff\xff\xff\xff' > L-2/0; printf '\0' > L-2/1
      zip -qr a.dsl header L-0 L-2
      sed -i 's/mode = 0/mode = 1/' header; zip -q scope.dsl header)",
                                   "a.dsl");
  const auto capture = open_capture(path);
  EXPECT_EQ(signal_list(*capture), "clk en");
  const Recording recording = record(*capture, logic_wires(*capture));
  EXPECT_EQ(row_list(recording, 2, kMillisecond), "0:10 1:00 4:01 63:11 64:10 66:00");
  EXPECT_EQ(recording.end_ps, 72 * kMillisecond);
  EXPECT_THAT(table_of(read_file(scratch_path("scope.dsl"))), HasSubstr("Export this as CSV"));
}

}  // namespace
}  // namespace vpanel
