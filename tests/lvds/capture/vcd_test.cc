#include <fmt/core.h>

#include <map>

#include "lvds/capture/open.h"
#include "lvds/signal/names.h"
#include "tests/lvds/capture/listing.h"
#include "tests/support/files.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

// "time=bits" for each row, with the wires in the order named.
std::string vcd_rows(const std::string& text, const std::vector<std::string>& names) {
  const std::unique_ptr<Capture> capture = open_capture(Input::from_bytes("t.vcd", text));
  Watch watch;
  for (const std::string& name : names) {
    for (const Wire wire : find_wires(capture->header(), name)) watch.wires.push_back(wire);
  }
  capture->watch(watch);
  std::string listing;
  const std::string error = error_of([&] {
    for (Block block; capture->read(block);) {
      for (const Row& row : block.rows) {
        listing += fmt::format("{}{}=", listing.empty() ? "" : " ", row.time_ps);
        for (std::size_t i = 0; i < watch.wires.size(); ++i) {
          listing +=
              (row.unknown >> i & 1) != 0 ? 'x' : static_cast<char>('0' + (row.high >> i & 1));
        }
      }
    }
  });
  return error == "no error" ? listing : listing + " ! " + error;
}

const std::string kVcdHead =
    "$timescale\n 1ps\n$end\n$scope module tb $end\n$var wire 1 # c $end\n$var wire 3 $ d [2:0] "
    "$end\n"
    "$upscope $end\n$enddefinitions $end\n";

TEST(Vcd, ExtendsShortVectorsAndReadsNineValuedLogic) {
  EXPECT_EQ(
      vcd_rows(kVcdHead + "#0\nb1 $\n#1\nbz1 $\n#2\nbHLU $\nH#\n#3\nb0b100 $\n#4\nB-W0 $\nL#\n",
               {"c", "d"}),
      "0=x100 1=x1xx 2=1x01 3=1001 4=00xx");
}

TEST(Vcd, JoinsTheChangesOfOneTimeAndDropsThoseThatChangeNothing) {
  EXPECT_EQ(vcd_rows(kVcdHead + "$dumpvars 0# b0 $ $end #0 #5 1# #5 b111 $ #6 0# 1# #7 1# #9",
                     {"c", "d"}),
            "0=0000 5=1111");
}

TEST(Vcd, TakesTheQuirksOfEachWriter) {
  const std::map<std::string, std::string> dumps{
      {"GHDL",
       "$timescale 1 fs $end $scope module pkg $end $upscope $end $var reg 2 ! d[1:0] $end "
       "$comment e is not handled $end $enddefinitions $end #0 b00 ! #2000400 b01 !"},
      {"ModelSim",
       "$timescale 1ns $end $var wire 1 ! d [1] $end $var wire 1 \" d [0] $end $enddefinitions "
       "$end #0 0! 0\" #2 1\""},
      {"ascending",
       "$timescale 100ps $end $var wire 2 ! d [0:1] $end $enddefinitions $end #0 b0 ! #20 b10 !"},
      {"ISim",
       "$timescale\r\n1ns\r\n$end\r\n$scope task t $end\r\n$var wire 2 ! d [1:0] $end\r\n$var wire "
       "2 \" D [1:0] $end\r\n"
       "$upscope $end\r\n$enddefinitions $end\r\n#0\r\nb0 !\r\n#2\r\nb1 !\r\n"},
      {"SystemC",
       "$timescale 1 ns $end $var wire 2 aaaaa d [1:0] $end $enddefinitions $end $comment #9 1x "
       "$end "
       "$dumpvars b0 aaaaa $end #2 b1 aaaaa"},
      {"Migen", "$var wire 2 ! d $end $dumpvars b0 ! $end #0 #2.0 b1 !"},
      {"nvc",
       "$timescale 1ns $end $attrbegin misc 02 STD_LOGIC 1030 $end $scope vhdl_architecture a $end "
       "$var logic 2 ! d[1:0] $end "
       "$var string 0 \" s $end $upscope $end $enddefinitions $end #0 b00 ! sa\\040b \" #2 b01 !"},
      {"Vivado",
       "$timescale 1ns $end $var reg 2 ! top/u/d [1:0] $end $enddefinitions $end #0 b0 ! #2 b1 !"},
      {"Icarus",
       "$timescale 1ns $end $var wire 2 ! \\a.d [1:0] $end $var real 1 r v $end $enddefinitions "
       "$end #0 b0 ! rNaN r #2 b1 !"},
      {"sigrok",
       "META samplerate: 500000000\n$version libsigrok $end $timescale 1 ns $end $var wire 2 ! d "
       "$end $enddefinitions $end\n#0 b0 !\n#2 b1 !\n#4\n"}};
  for (const auto& [writer, text] : dumps)
    EXPECT_EQ(vcd_rows(text, {"d[0]", "d[1]"}), "0=00 2000=10") << writer;
}

TEST(Vcd, GivesWhatPrecedesAFaultAndThenItsLine) {
  const std::string body = kVcdHead + "#0\n0#\n#5\n1#\n";
  EXPECT_EQ(vcd_rows(body + "#4\n0#\n", {"c"}), "0=0 5=1 ! t.vcd:13: time runs backwards at '#4'");
  EXPECT_EQ(vcd_rows(body + "1?\n", {"c"}),
            "0=0 5=1 ! t.vcd:13: no $var declares the identifier '?'");
  EXPECT_EQ(vcd_rows(body + "b12 $\n", {"c", "d[0]"}), "0=0x 5=1x ! t.vcd:13: '12' is not a value");
  EXPECT_THAT(vcd_rows(body + "#99999999999999999999\n", {"c"}), HasSubstr("is beyond the limit"));
  for (const char* stump : {"#", "#1", "b10", "1", "$comment a"}) {
    EXPECT_EQ(vcd_rows(body + stump, {"c"}), "0=0 5=1 ! t.vcd:13: the file is cut off") << stump;
  }
  EXPECT_THAT(error_of([] { vcd_rows(kVcdHead.substr(0, 50), {}); }),
              HasSubstr("t.vcd:5: the file is cut off"));
}

TEST(Vcd, PiecesMayEndAnywhere) {
  // Long enough for many pieces, with a line end inside every construct.
  std::string text = kVcdHead;
  std::string expected;
  for (int time = 0; time < 60'000; ++time) {
    text += fmt::format("#{}\n$comment\n#1\n1#\n$end\nb{:b}\n$\n{}#\n", time, time % 7, time % 2);
    expected += fmt::format("{}={}{:03b} ", time, time % 2, time % 7);
  }
  EXPECT_TRUE(vcd_rows(text + "what\n", {"c", "d[2:0]"}) ==
              expected + "! t.vcd:480009: no $var declares the identifier 'hat'");
}

TEST(Vcd, RefusesWhatIsBeyondItsLimits) {
  std::string nested;
  for (int depth = 0; depth < 300; ++depth) nested += "$scope module m $end\n";
  EXPECT_THAT(error_of([&] { vcd_rows(nested, {}); }),
              HasSubstr("t.vcd:257: scopes nest deeper than 256"));
  EXPECT_THAT(vcd_rows(kVcdHead + "b" + std::string(5 << 20, '0'), {"c"}),
              HasSubstr("longer than 4 MiB"));
  std::string many = "$date today $end\n";
  for (std::size_t count = 0; count <= kMaxSignals; ++count) many += "$var w 1 ! a $end\n";
  EXPECT_THAT(error_of([&] { vcd_rows(many, {}); }), HasSubstr("more signals than the limit"));
}

TEST(Vcd, EverySampleOpensWithItsTimeBase) {
  const std::map<std::string, double> ticks_s{
      {"amaranth", 1e-12}, {"ghdl", 1e-15},     {"isim", 1e-12},       {"libsigrok", 125e-9},
      {"migen", 0},        {"modelsim", 1e-9},  {"myhdl", 1e-9},       {"ncsim", 1e-9},
      {"nvc", 1e-15},      {"quartus", 1e-12},  {"questa", 1e-12},     {"riviera", 1e-12},
      {"vcs", 1e-9},       {"verilator", 1e-9}, {"vivado_ila", 1e-12}, {"vivado_xsim", 1e-12}};
  for (const auto& [writer, tick_s] : ticks_s) {
    const std::string path = sample_path("formats/vcd/" + writer + ".vcd");
    SKIP_WITHOUT(path);
    const std::unique_ptr<Capture> capture = open_capture(path);
    EXPECT_DOUBLE_EQ(capture->header().tick_s, tick_s) << writer;
    EXPECT_EQ(capture->header().has_time_base, tick_s > 0) << writer;

    // A bus that was dumped bit by bit counts once for each bit.
    const std::string text = read_file(path);
    std::size_t declared = 0;
    for (std::size_t at = text.find("$var"); at != std::string::npos;
         at = text.find("$var", at + 1))
      ++declared;
    std::size_t bits = 0;
    for (const Signal& signal : capture->header().signals) bits += signal.width;
    EXPECT_LE(capture->header().signals.size(), declared) << writer;
    EXPECT_GE(bits, declared) << writer;
    EXPECT_FALSE(record(*capture, logic_wires(*capture)).rows.empty()) << writer;
  }
}

}  // namespace
}  // namespace vpanel
