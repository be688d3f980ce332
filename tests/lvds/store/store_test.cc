#include "lvds/capture/open.h"
#include "lvds/findings/rule.h"
#include "lvds/source/capture_source.h"
#include "lvds/store/recording.h"
#include "lvds/store/vcd_writer.h"
#include "lvds/store/words_file.h"
#include "lvds/video/pixels.h"
#include "tests/support/bench.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

constexpr Mode kMode{50e6, 2, {8, 2, 3, 4, Sync::negative}, {4, 1, 1, 2, Sync::positive}};

// Every kind of record. data/version1.lvds holds exactly this, so it must never change.
void send_one_of_each(StreamSink& sink) {
  sink.on_link({2, 4, true, true});
  sink.on_level({-5, Channel::supply_v, 4.75});
  sink.on_remark(Observation{"timing.jitter"_rule});
  const Image first = random_image(16, 4, 1);
  sink.on_words({0, 20'000, CounterHost{kMode}.frame(&first)});
  const auto second =
      std::make_shared<WordImage>(map_image(random_image(16, 4, 2), Mapping::vesa_24));
  for (int frame = 1; frame < 4; ++frame)
    sink.on_frame({frame * kMode.frame_period_ps(), kMode, second});
  sink.on_remark(Finding{"link.unknown_bits"_rule, Severity::warning, 7, 3, 1.5, std::nullopt, 2,
                         "ms", "µ", "fix"});
  sink.on_level({kSecond, Channel::backlight, 1});
  sink.on_idle(2 * kSecond);
}

void expect_one_of_each(const std::string& path) {
  StreamLog sent;
  send_one_of_each(sent);
  StreamLog read;
  read.drain(*open_recording(Input::open(path)));
  EXPECT_EQ(read.links, sent.links);
  EXPECT_EQ(read.words, sent.words);
  EXPECT_EQ(read.run_starts_ps, sent.run_starts_ps);
  EXPECT_EQ(read.idle_ps, 2 * kSecond);
  EXPECT_THAT(read.levels,
              testing::ElementsAre(testing::FieldsAre(-5, Channel::supply_v, 4.75, Doubt{}),
                                   testing::FieldsAre(kSecond, Channel::backlight, 1, Doubt{})));
  EXPECT_TRUE(read.findings.has_judged("timing.jitter"_rule));
  EXPECT_THAT(read.findings.all(), testing::ElementsAre(testing::FieldsAre(
                                       "link.unknown_bits"_rule, Severity::warning, 7, 3, 1.5,
                                       std::nullopt, 2, "ms", "µ", "fix", "", std::nullopt)));
}

std::string record_one_of_each() {
  std::string path = scratch_path("all.lvds");
  const auto writer = make_recording_writer(Output(path, Output::Mode::stream));
  send_one_of_each(*writer);
  writer->finish();
  return path;
}

TEST(Recording, KeepsEveryKindOfEvent) { expect_one_of_each(record_one_of_each()); }

TEST(Recording, KeepsTheDoubtOfALevel) {
  const auto writer =
      make_recording_writer(Output(scratch_path("doubt.lvds"), Output::Mode::stream));
  writer->on_level({0, Channel::supply_v, 5, {0.1, 20, 30}});
  writer->on_level({1, Channel::video, 1});
  writer->finish();
  StreamLog read;
  read.drain(*open_recording(Input::open(scratch_path("doubt.lvds"))));
  ASSERT_EQ(read.levels.size(), 2);
  EXPECT_EQ(read.levels[0].doubt, (Doubt{0.1, 20, 30}));
  EXPECT_EQ(read.levels[1].doubt, Doubt{});
}

TEST(Recording, Version1OpensForEver) {
  expect_one_of_each(runfile("tests/lvds/store/data/version1.lvds"));
}

// Its frames are in pieces, each followed by the levels from inside it.
TEST(Recording, Version1OpensWithItsLevelsInTheirPlaces) {
  StreamLog log;
  log.drain(*open_recording(Input::open(runfile("tests/lvds/store/data/version1_pieces.lvds.xz"))));
  const auto light = std::ranges::find_if(log.levels, [](const Level& level) {
    return level.channel == Channel::backlight && level.value == 1;
  });
  ASSERT_NE(light, log.levels.end());
  EXPECT_EQ(light->time_ps - log.run_starts_ps.front(), 250 * kMillisecond);
  EXPECT_GT(log.words.size() / log.run_starts_ps.size(), 640 * 480);  // A run for each frame.
}

TEST(Recording, KeepsMeasurementsOutagesAndTheEndsOfFindings) {
  const Measurement skew{"skew_ps"_quantity, 530, 520, 540, 7, 9, 3, false};
  const auto writer = make_recording_writer(Output(scratch_path("a.lvds"), Output::Mode::stream));
  writer->on_measurement(skew);
  writer->on_remark(Outage{Ground::second_link, "why", "timing.clock_lost"_rule, 1, 2});
  writer->on_remark(
      Finding{.rule = "link.polarity"_rule, .message = std::string(5000, 'x'), .end_ps = 4});
  writer->finish();
  struct : StreamLog {
    void on_measurement(const Measurement& one) override { measurements.push_back(one); }
    std::vector<Measurement> measurements;
  } read;
  read.drain(*open_recording(Input::open(scratch_path("a.lvds"))));
  EXPECT_THAT(read.measurements, testing::ElementsAre(skew));
  EXPECT_THAT(read.findings.outages(),
              testing::ElementsAre(
                  testing::FieldsAre(Ground::second_link, "why", "timing.clock_lost"_rule, 1, 2)));
  EXPECT_EQ(read.findings.all().at(0).end_ps, 4);
}

TEST(Recording, CanBeWrittenFromItsDescriptionWithOtherTools) {
  const Outcome made = run_shell(R"sh(
    u32() { for n; do printf "$(printf '\\x%02x' $((n & 255)) $((n >> 8 & 255)) $((n >> 16 & 255)) $((n >> 24)))"; done; }
    crc() { gzip <"$1" | tail -c8 | head -c4; }
    chunk() { { u32 $(stat -c%s "$1" "$2"); crc "$1"; } >head; cat head; crc head; cat "$1"; }
    u32 1 16 1 4 1 1  99 4 0  2 24 1000 0 0 0x40c38800 0x123 0x456 >records
    zstd -q records; : >empty
    { printf '\x89LVDS\r\n\x1a'; u32 1; chunk records.zst records; chunk empty empty; } >made.lvds)sh");
  ASSERT_EQ(made.status, 0) << made;
  StreamLog log;
  log.drain(*open_recording(Input::open(scratch_path("made.lvds"))));
  EXPECT_THAT(log.words, testing::ElementsAre(0x123, 0x456));
  EXPECT_THAT(log.run_starts_ps, testing::ElementsAre(1000));
}

TEST(Recording, AnyCutOrFlippedBitGivesATruePrefixAndAnError) {
  const std::string bytes = read_file(record_one_of_each());
  StreamLog whole;
  send_one_of_each(whole);
  std::size_t most_words = 0;
  for (std::size_t at = 0; at < 2 * bytes.size(); ++at) {
    std::string spoilt = bytes;
    if (at % 2 == 0) spoilt.resize(at / 2);
    if (at % 2 == 1) spoilt[at / 2] ^= 4;
    StreamLog log;
    const std::string error =
        error_of([&] { log.drain(*open_recording(Input::from_bytes("r.lvds", spoilt))); });
    ASSERT_THAT(error, HasSubstr(at % 2 == 0 ? "the recording is cut off" : "r.lvds: ")) << at;
    ASSERT_TRUE(std::equal(log.words.begin(), log.words.end(), whole.words.begin())) << at;
    most_words = std::max(most_words, log.words.size());
  }
  EXPECT_EQ(most_words, whole.words.size());
}

TEST(Words, AreLittleEndianInEitherLayout) {
  using namespace std::string_literals;
  const auto read = [](const std::string& bytes, WordLayout layout) {
    StreamLog log;
    log.drain(*open_words(Input::from_bytes("w.words", bytes), {layout, {.links = 2}, 1e6}));
    return log.words;
  };
  EXPECT_THAT(read("\x01\x02\x03\x04\0\0\x10\0"s, WordLayout::lanes),
              testing::ElementsAre(0x04030201, kDataEnable));
  EXPECT_THAT(read("\0\0\0\x04\0\0\0\x08"s, WordLayout::ti),
              testing::ElementsAre(kDataEnable, 1 << 21));
  EXPECT_THAT(error_of([&] { read("\0\0\0\0\0\0\0\0\0"s, WordLayout::lanes); }),
              HasSubstr("w.words: byte 9: the file is cut off"));
  EXPECT_THAT(error_of([&] { read("Some text, and no 1234 words", WordLayout::lanes); }),
              HasSubstr("holds no raw link words"));
}

TEST(VcdWriter, SigrokSamplesThePublishedCheckVectorFromIt) {
  const auto writer = make_vcd_writer(Output(scratch_path("out.vcd"), Output::Mode::whole), {});
  writer->on_link({});
  writer->on_words(
      {0, 7000,
       std::vector(2, word_from_tables({0xC5, 0x3A, 0x96}, Mapping::vesa_24) | kDataEnable)});
  writer->finish();
  const Outcome sampled =
      run_shell("sigrok-cli -I vcd:downsample=1000 -i out.vcd -O bits | tr -d ' '");
  for (const char* lane :
       {"clk:1100011", "lane0:0000101", "lane1:1011101", "lane2:1000101", "lane3:0100011"}) {
    EXPECT_THAT(sampled.out, HasSubstr(lane)) << sampled;
  }
}

TEST(VcdWriter, EveryWordComesBackThroughTheReceiver) {
  const Image image = random_image(16, 4, 5);
  const std::vector<Word> words = CounterHost{kMode}.frames({image, image});
  const auto writer = make_vcd_writer(Output(scratch_path("out.vcd"), Output::Mode::whole), {});
  writer->on_link({.links = 2});
  writer->on_words({0, 1e12 / 54e6, words});
  writer->finish();
  StreamLog log;
  log.drain(*make_capture_source(CaptureFile(scratch_path("out.vcd")), {}));
  EXPECT_EQ(log.words, words);
}

}  // namespace
}  // namespace vpanel
