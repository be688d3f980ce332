#include <fmt/core.h>

#include "tests/emulator/app/user.h"
#include "tests/support/bench.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

std::vector<Image> write_three_pictures() {
  std::vector<Image> pictures;
  // As text, 10 would come first.
  for (const int number : {8, 9, 10}) {
    pictures.push_back(random_image(256, 96, number));
    scratch_file(fmt::format("p{}.png", number), encode_png(pictures.back()));
  }
  return pictures;
}

TEST(Sources, LosslessPicturesArriveExactlyHoweverTheyAreStored) {
  const std::vector<Image> pictures = write_three_pictures();
  output_of(R"(mkdir bmp ppm; encode() { ffmpeg -v error -nostdin -start_number 8 -i p%d.png "$@"; }
      for n in 8 9 10; do convert p$n.png bmp3:bmp/shot$n.bmp; convert p$n.png ppm/$n.ppm; done
      encode -c:v ffv1 -pix_fmt bgr0 a.mkv; encode -c:v rawvideo a.nut; encode -f rawvideo -pix_fmt bgr24 a.raw; mkfifo fifo)");
  int run = 0;
  for (const char* command :
       {"vpanel replay bmp", "vpanel replay 'ppm/*.ppm'", "vpanel replay p%d.png",
        "vpanel replay a.mkv", "vpanel replay a.raw --size 256x96 --pixel-format bgr24",
        "cat p8.png p9.png p10.png | vpanel replay -",
        "ffmpeg -v error -nostdin -i a.mkv -c:v rawvideo -f nut - | vpanel replay -",
        "cat a.nut >fifo & vpanel replay fifo"}) {
    SCOPED_TRACE(command);
    output_of(fmt::format("{} $SMALL --view data --out {} --report report.json", command, ++run));
    EXPECT_EQ(reported("[.frames.count, .not_observed[1]]"), R"([3,"timing"])");
    for (int i = 0; i < 3; ++i)
      EXPECT_TRUE(picture_at(fmt::format("{}/frame_{:06}.png", run, i)) == pictures[i]) << i;
  }
}

TEST(Sources, YcbcrAndJpegComeClose) {
  output_of(
      "ffmpeg -v error -f lavfi -i color=0x4080C0:s=256x96,format=rgb24 -frames 1 flat.png; "
      "convert flat.png -quality 95 flat.jpg\n"
      "ffmpeg -v error -i flat.png -pix_fmt yuv420p flat.y4m");
  for (const std::string file : {"flat.jpg", "flat.y4m"}) {
    output_of("vpanel replay " + file +
              " $SMALL --frames 4 --expect flat.png --expect-tolerance 3 --report report.json");
    EXPECT_EQ(reported(".frames.count"), "4");
  }
}

TEST(Sources, AnotherSizeIsAFindingUnlessItIsScaled) {
  output_of(
      "convert -size 128x64 xc:'#204060' small.bmp; convert -size 256x96 xc:'#204060' "
      "png24:full.png");
  EXPECT_EQ(shell("vpanel replay small.bmp $SMALL --report report.json").status, 1);
  EXPECT_THAT(reported(".findings[].rule"),
              testing::AllOf(HasSubstr("timing.h_active"), HasSubstr("timing.v_active")));
  output_of("vpanel replay small.bmp $SMALL --scale --expect full.png --expect-tolerance 1");
}

TEST(Sources, FaultsCanBeDoneToPictures) {
  write_three_pictures();
  EXPECT_EQ(
      shell("vpanel replay p8.png $SMALL --frames 3 --fault clock --report report.json").status, 1);
  EXPECT_THAT(reported(".findings[].rule"), HasSubstr("timing.clock"));
  EXPECT_THAT(shell("vpanel replay p8.png --fault early-backlight").err,
              HasSubstr("vpanel generate"));
}

TEST(Sources, ASocketTakesARecordingAndLeavesNoFile) {
  EXPECT_EQ(output_of(R"(vpanel generate $SMALL --frames 5 --out a.lvds
      vpanel replay unix:s.sock $SMALL --crc got.crc >&2 &
      until vpanel replay a.lvds $SMALL --record unix:s.sock --crc sent.crc >&2; do sleep 0.02; done
      wait $!; cmp got.crc sent.crc; wc -l <got.crc; test ! -e s.sock)"),
            "5");
  EXPECT_THAT(shell("echo precious >file; vpanel replay unix:file; cat file").out,
              HasSubstr("precious"));
}

TEST(Sources, BadMediaIsNamedAndOpensNothingElse) {
  write_three_pictures();
  for (const auto& [script, cause] :
       {std::pair("convert p8.png bmp3:a.bmp; head -c 20 a.bmp >cut.bmp; vpanel replay cut.bmp",
                  "cut.bmp: "),
        std::pair("head -c 100000 /dev/zero >a.rgb; vpanel replay a.rgb", "--size"),
        std::pair("vpanel replay a.rgb --size 256x96", "picture 1"),
        std::pair("printf 'ffconcat version 1.0\\nfile p8.png\\n' >list.ts; vpanel replay list.ts",
                  "list.ts: cannot open"),
        std::pair("vpanel replay v4l2:missing", "v4l2:missing: cannot open")}) {
    const Outcome outcome = shell(script);
    EXPECT_EQ(outcome.status, 2) << script;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace vpanel
