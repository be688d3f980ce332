#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdint>
#include <string>
#include <vector>

#include "lvds/findings/rule.h"
#include "tests/lvds/link/decoded.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

// Parallel buses and time bases, as Icarus dumps them.

namespace vpanel {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// `pins` are made from the signals of `u`, which is not dumped: 20 x 6 pixels of 32 x 11, in
// colours of four bits. The dump has two whole frames.
Input bus_dump(const std::string& pins, const std::string& timescale = "`timescale 1ns / 1ps") {
  scratch_file("bus.v", fmt::format(R"({}
    module raster;
      reg clk = 0, fast = 0;
      integer x = 9, y = 4;
      wire on = x < 20 && y < 6, h = x < 23 || x > 25, v = y != 8;
      wire [3:0] r = on ? x + 1 : 0, g = on ? y + 1 : 0, b = on ? 15 - x / 2 : 0;
      always #20 clk = ~clk;
      always #10 fast = ~fast;
      always @(posedge clk) begin
        x <= (x + 1) % 32;
        if (x == 31) y <= (y + 1) % 11;
      end
    endmodule
    module tb;
      raster u ();
      {}
      initial begin $dumpfile("bus.vcd"); $dumpvars(1, tb); #(40 * 32 * 29) $finish; end
    endmodule)",
                                    timescale, pins));
  const Outcome simulation = run_shell("iverilog -o bus bus.v && vvp bus");
  EXPECT_EQ(simulation.status, 0) << simulation;
  return Input::open(scratch_path("bus.vcd"));
}

std::vector<Image> bus_pictures() {
  Image picture = Image::black(20, 6);
  const auto code = [](int four) { return static_cast<std::uint8_t>(four % 16 * 17); };
  for (int y = 0; y < 6; ++y) {
    for (int x = 0; x < 20; ++x) picture.set(x, y, {code(x + 1), code(y + 1), code(15 - x / 2)});
  }
  return {picture, picture};
}

const std::string kColorPins = "wire [3:0] red = u.r, green = u.g, blue = u.b;";
const std::string kSoundBus = kColorPins + "wire clk = u.clk, de = u.on;";

TEST(ParallelBus, IsFoundInEachUsualForm) {
  for (const std::string& pins : std::vector<std::string>{
           kColorPins + "wire clk_50m = u.fast, clk_pix_locked = 1, clk = u.clk, de = u.on;",
           kColorPins + "wire clk = u.clk, blank = !u.on;",
           kColorPins + "wire clk = u.clk, de_n = !u.on;",
           kColorPins + "wire clk = u.clk, hsync = u.h, vsync = u.v;",
           kColorPins + "wire one = u.clk, two = !u.h, three = !u.v;",
           "wire [11:0] rgb = {u.r, u.g, u.b}; wire clk = u.clk, de = u.on;",
           "wire [11:0] bgr = {u.b, u.g, u.r}; wire clk = u.clk, de = u.on;",
           "wire [29:0] q = {u.r,u.r,2'b0, u.g,u.g,2'b0, u.b,u.b,2'b0}; wire k = u.clk, e = u.on;",
           "wire [31:0] pixel = {8'b0, u.r, u.r, u.g, u.g, u.b, u.b}; wire clk = u.clk, de = u.on;",
           kSoundBus + "reg [7:0] axi_r, axi_b; reg [23:0] data; always @(posedge u.clk) {axi_r, "
                       "axi_b, data} <= {$random, $random};"}) {
    const Decoded decoded(bus_dump(pins));
    EXPECT_EQ(decoded.pictures, bus_pictures()) << pins << "\n" << decoded.flags;
    EXPECT_THAT(rules_of(decoded.log.findings), IsEmpty()) << pins;
    EXPECT_FALSE(decoded.link.wiring_known);
  }
}

TEST(ParallelBus, WithoutDeItsActiveAreaIsNotJudged) {
  const Decoded decoded(bus_dump(kColorPins + "wire clk = u.clk, hs = u.h, vs = u.v;"));
  ASSERT_NE(decoded.log.findings.unobserved("timing.h_active"_rule), nullptr);
  EXPECT_TRUE(decoded.log.findings.unobserved("timing.h_active"_rule)->bars_pass);
}

TEST(ParallelBus, AColorOfOneBitIsNotItsOwnDe) {
  const Decoded decoded(
      bus_dump("wire red = u.on && u.x < 9, green = u.on && u.y < 3, blue = u.on "
               "&& u.x > 7, clk = u.clk, hs = u.h, vs = u.v;"));
  EXPECT_EQ(decoded.signals("de"), "");
  ASSERT_EQ(decoded.pictures.size(), 2);
  EXPECT_EQ(decoded.pictures[0].width, 20);
}

TEST(ParallelBus, AKnownModeKeepsABlackBorder) {
  const Mode mode{25e6, 1, {20, 3, 3, 6, Sync::negative}, {6, 2, 1, 2, Sync::negative}};
  const Decoded decoded(bus_dump("wire [11:0] rgb = u.x == 5 && u.y == 2 ? 12'hF00 : 0; wire clk = "
                                 "u.clk, hs = u.h, vs = u.v;"),
                        {.serializer = {.known_modes = {mode}}});
  Image picture = Image::black(20, 6);
  picture.set(5, 2, {255, 0, 0});
  EXPECT_EQ(decoded.pictures, std::vector(2, picture));
}

TEST(ParallelBus, ItsOwnBrokenSignalsAreNotReplacedBySoundOnes) {
  const std::string lcd =
      "wire [3:0] lcd_r = u.r, lcd_g = u.g, lcd_b = u.b; wire pclk = u.clk, on = u.on;";
  EXPECT_THAT(
      Decoded(bus_dump(lcd + "wire lcd_clk = u.clk, lcd_de = 0, hs = u.h, vs = u.v;")).pictures,
      IsEmpty());
  EXPECT_THAT(rules_of(Decoded(bus_dump(lcd + "wire lcd_clk = 0, lcd_de = u.on;")).log.findings),
              ElementsAre("timing.clock_lost"));
  EXPECT_THAT(
      rules_of(Decoded(bus_dump(lcd + "wire lcd_clk = u.clk, lcd_de = !u.on;")).log.findings),
      ElementsAre("link.polarity"));
  EXPECT_THAT(
      rules_of(Decoded(bus_dump("wire [11:0] rgb = {u.r, u.g, 4'bx}; wire clk = u.clk, de = u.on;"))
                   .log.findings),
      ElementsAre("link.unknown_bits"));
}

TEST(ParallelBus, DeadLanesBesideItAreWhatThePanelGets) {
  for (const char* lanes :
       {"wire lvds_clk = 0; wire [3:0] lvds_d = 0;",
        "reg k = 0; always begin #17 k = 1; #23 k = 0; end wire [3:0] q = 0;"}) {
    const Decoded decoded(bus_dump(kSoundBus + lanes));
    EXPECT_THAT(decoded.pictures, IsEmpty()) << lanes;
    EXPECT_THAT(decoded.signals(""), HasSubstr("tb.red")) << lanes;
  }
  EXPECT_EQ(Decoded(bus_dump(kSoundBus + "wire [3:0] mode = 0, lane_count = 4;")).pictures,
            bus_pictures());
}

TEST(ParallelBus, ColorsWithoutAnOrderAreOffered) {
  EXPECT_THAT(error_of([] {
                Decoded(bus_dump(
                    "wire [3:0] one = u.r, two = u.g, six = u.b; wire clk = u.clk, de = u.on;"));
              }),
              HasSubstr("--de de --rgb one,six,two --clock clk"));
}

double line_period_ps(const Decoded& decoded) {
  return static_cast<double>(decoded.log.idle_ps) / 29;
}

TEST(TimeBase, IsSuppliedWhereTheDumpHasNoneAndNeverOverridden) {
  for (const char* timescale : {"", "`timescale 1ps / 1ps", "`timescale 1ms / 1ms"}) {
    const Decoded without(bus_dump(kSoundBus, timescale));
    EXPECT_FALSE(without.link.clock_known) << timescale;
    EXPECT_EQ(without.pictures, bus_pictures()) << timescale;
    const Decoded with(bus_dump(kSoundBus, timescale), {.clock_hz = 50e6});
    EXPECT_TRUE(with.link.clock_known);
    EXPECT_NEAR(line_period_ps(with), 32 * 20'000, 1) << timescale;
  }
  const Decoded real(bus_dump(kSoundBus + "wire SCOPE_TRIGGER = 0;"), {.clock_hz = 50e6});
  EXPECT_NEAR(line_period_ps(real), 32 * 40'000, 1);
  EXPECT_THAT(real.log.findings.signals().back().note, HasSubstr("--clock-hz 50 MHz is not used"));
}

}  // namespace
}  // namespace vpanel
