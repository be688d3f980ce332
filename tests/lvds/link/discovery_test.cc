#include <fmt/core.h>

#include <gmock/gmock.h>

#include <cstdint>
#include <string>
#include <vector>

#include "base/text.h"
#include "lvds/findings/rule.h"
#include "tests/lvds/link/decoded.h"
#include "tests/support/files.h"
#include "tests/support/pictures.h"
#include "tests/support/process.h"

namespace vpanel {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Each wire is "name=role": c is the clock, 0 to 3 are lanes of the first link and 4 to 7 of the
// second, p is a pixel clock, f a bit clock, s is a clock that stops half-way, x is unknown, - is
// idle, and a leading ! inverts.
std::string dump_text(const std::string& wires, const std::vector<Image>& pictures, int links = 1) {
  const int width = pictures[0].width;
  const int height = pictures[0].height;
  const Mode mode{1, links, make_axis(width / links, width + 10), make_axis(height, height + 4)};
  const std::vector<Word> words = CounterHost{mode}.frames(pictures);
  std::vector<std::string> roles;
  std::string text = "$timescale 1ns $end\n";
  for (const std::string& wire : split(wires, ' ')) {
    text += fmt::format("$var wire 1 {:c} {} $end\n", 'a' + roles.size(), split(wire, '=')[0]);
    roles.push_back(split(wire, '=')[1]);
  }
  text += "$enddefinitions $end\n";
  const std::size_t bit_count = 7 * words.size() / links;
  const auto level_of = [&](char role, std::size_t bit) {
    if (role == 'c' || (role == 's' && 2 * bit < bit_count)) return "1100011"[bit % 7] == '1';
    if (role == 'p') return bit % 7 >= 5 || bit % 7 < 1;
    if (role == 'f') return bit % 2 == 0;
    const int lane = role - '0';
    return is_digit(role) &&
           (words[bit / 7 * links + lane / 4] >> (lane % 4 * 7 + 6 - bit % 7) & 1) != 0;
  };
  for (std::size_t bit = 0; bit < bit_count; ++bit) {
    text += fmt::format("#{}\n", 2 * bit);
    for (std::size_t i = 0; i < roles.size(); ++i) {
      const char role = roles[i].back();
      const bool high = level_of(role, bit) != (roles[i][0] == '!');
      text += {role == 'x' ? 'x' : high ? '1' : '0', static_cast<char>('a' + i), '\n'};
    }
  }
  return text;
}

Input named_dump(const std::string& wires, const std::vector<Image>& pictures, int links = 1) {
  return Input::from_bytes("dump.vcd", dump_text(wires, pictures, links));
}

const std::vector<Image>& two_pictures() {
  static const std::vector<Image> pictures{random_image(20, 8, 1), random_image(20, 8, 2)};
  return pictures;
}

TEST(Discovery, FindsOneLinkUnderTheUsualNames) {
  for (const char* wires :
       {"clk=c lane0=0 lane1=1 lane2=2 lane3=3",
        ("TXOUT3-=!3 TXOUT3+=3 TXOUT2-=!2 TXOUT2+=2 TXCLK-=!c TXCLK+=c TXOUT1-=!1 TXOUT1+=1 "
         "TXOUT0-=!0 TXOUT0+=0"),
        "rst_n=- TA=0 TB=1 TC=2 TD=3 TCLK=c", "D0=0 D1=1 D2=2 D3=3 D4=c",
        "D0=c D1=0 D2=1 D3=2 D4=3 D5=- D6=- D7=-", "CH1=0 CH2=1 CH3=2 CH4=c CH5=3",
        "a_clk=c a_d0=0 a_d1=1 a_d2=2 a_d3=3 b_clk=- b_d0=- b_d1=- b_d2=- b_d3=-"}) {
    EXPECT_EQ(Decoded(named_dump(wires, two_pictures())).pictures, two_pictures()) << wires;
  }
}

TEST(Discovery, TakesTheOrderOfTwoLinksFromTheirNames) {
  for (const char* wires :
       {"RXEC=c RXE0=4 RXE1=5 RXE2=6 RXE3=7 RXOC=c RXO0=0 RXO1=1 RXO2=2 RXO3=3",
        "clk=c ch1_d0=4 ch1_d1=5 ch1_d2=6 ch1_d3=7 ch0_d0=0 ch0_d1=1 ch0_d2=2 ch0_d3=3",
        "clk=c even0=4 even1=5 even2=6 even3=7 odd0=0 odd1=1 odd2=2 odd3=3",
        "clk=c rx_even0=4 rx_even1=5 rx_even2=6 rx_even3=7 rx0=0 rx1=1 rx2=2 rx3=3",
        "D0=c D1=0 D2=1 D3=2 D4=3 D5=c D6=4 D7=5 D8=6 D9=7"}) {
    EXPECT_EQ(Decoded(named_dump(wires, two_pictures(), 2)).pictures, two_pictures()) << wires;
  }
}

TEST(Discovery, ListsTheCandidatesWhereNamesDoNotTell) {
  const std::string wires =
      "clk=c north0=4 north1=5 north2=6 north3=7 south0=0 south1=1 south2=2 south3=3";
  EXPECT_THAT(error_of([&] { Decoded(named_dump(wires, two_pictures(), 2)); }),
              AllOf(HasSubstr("dump.vcd: more than one"),
                    HasSubstr("--clock clk --lanes north0,north1,north2,north3"),
                    HasSubstr("--clock clk --lanes south0,south1,south2,south3")));
  const WireChoice choice{.lanes = {"south0,south1,south2,south3", "north0, NORTH1, north2, th3"}};
  EXPECT_THAT(error_of([&] { Decoded(named_dump(wires, two_pictures(), 2), {choice}); }),
              HasSubstr("'th3' could be any of north3, south3"));
  EXPECT_EQ(Decoded(named_dump(wires, two_pictures(), 2),
                    {{.lanes = {choice.lanes[0], "north0, NORTH1, north2, rth3"}}})
                .pictures,
            two_pictures());
}

TEST(Discovery, SaysWhatIsMissing) {
  EXPECT_THAT(error_of([] { Decoded(named_dump("one=0 two=1 three=2", two_pictures())); }),
              AllOf(HasSubstr("no LVDS link was found"), HasSubstr("one, two, three")));
  EXPECT_THAT(error_of([] { Decoded(named_dump("clk=c one=2 two=- three=-", two_pictures())); }),
              AllOf(HasSubstr("clk ticks, but"), HasSubstr("--lanes")));
  EXPECT_THAT(
      error_of([] { Decoded(named_dump("clk=c d0=0", two_pictures()), {{.clocks = {"clock"}}}); }),
      HasSubstr("no signal is named 'clock'. The signals are: clk, d0"));
}

TEST(Discovery, LanesWithoutAnOrderAreSortedByThePictureOrOffered) {
  const std::string wires = "tick=c pear=2 apple=3 fig=1 plum=0";
  const std::vector photos(2, photograph(40, 12, 1));
  const Decoded decoded(named_dump(wires, photos));
  EXPECT_EQ(decoded.signals("lanes"), "plum fig pear apple");
  EXPECT_EQ(decoded.pictures, photos);
  EXPECT_THAT(
      error_of([&] { Decoded(named_dump(wires, two_pictures())); }),
      AllOf(HasSubstr("--lanes plum,fig,pear,apple"), HasSubstr("--lanes fig,plum,pear,apple")));
}

TEST(Discovery, TheOutermostLanesAreTakenEvenIfTheyAreBroken) {
  const std::string inner = " tb.u.clk=c tb.u.q0=0 tb.u.q1=1 tb.u.q2=2 tb.u.q3=3 tb.pclk=p";
  for (const char* outer :
       {"tb.lvds_clk=c tb.lvds0=- tb.lvds1=- tb.lvds2=- tb.lvds3=-",
        "tb.lvds_clk=- tb.lvds0=- tb.lvds1=- tb.lvds2=- tb.lvds3=-",
        "tb.lvds_clk=- tb.lvds0=0 tb.lvds1=1 tb.lvds2=2 tb.lvds3=3",
        "tb.lvds_clk=!c tb.lvds0=0 tb.lvds1=1 tb.lvds2=2 tb.lvds3=3",
        "tb.k=c tb.w0=0 tb.w1=1 tb.w2=- tb.w3=3", "tb.k=c tb.w0=2 tb.w1=1 tb.w2=0 tb.w3=3"}) {
    const Decoded decoded(named_dump(outer + inner, two_pictures()));
    EXPECT_THAT(decoded.signals("clock") + decoded.signals("lanes"),
                testing::Not(HasSubstr("tb.u.")))
        << outer;
    EXPECT_NE(decoded.pictures, two_pictures()) << outer;
    EXPECT_THAT(decoded.signals(""), HasSubstr("tb.pclk")) << outer;
  }
}

TEST(Discovery, TheOtherSideOfAPortIsNotPassedOver) {
  const Decoded decoded(
      named_dump("tb.clk=c tb.d0=0 tb.d1=1 tb.d2=2 tb.d3=3 tb.u.clk=c tb.u.q0=0 tb.u.q1=!1 "
                 "tb.u.q2=2 tb.u.q3=3 tb.u.pclk=p",
                 two_pictures()));
  EXPECT_EQ(decoded.signals(""), "tb.u.q1 tb.u.pclk");
}

TEST(Discovery, ABitClockOnTheClockPinIsNotReplacedByTheLinkClockInside) {
  EXPECT_THAT(error_of([] {
                Decoded(named_dump("tb.lvds_clk=f tb.lvds0=0 tb.lvds1=1 tb.lvds2=2 tb.u.clk=c",
                                   two_pictures()));
              }),
              AllOf(HasSubstr("tb.lvds_clk is named as the clock"), HasSubstr("--clock clk ")));
}

TEST(Discovery, ANegativeLegMustBeTheInverse) {
  const auto rules_with = [](const std::string& leg) {
    const std::string wires = "ck_p=c ck_n=!c d0_p=0 d0_n=!0 d1_p=1 d2_p=2 d2_n=!2 d1_n=" + leg;
    return rules_of(Decoded(named_dump(wires, two_pictures())).log.findings);
  };
  EXPECT_THAT(rules_with("!1"), IsEmpty());
  EXPECT_THAT(rules_with("-"), ElementsAre("link.stuck_lane"));
  EXPECT_THAT(rules_with("1"), ElementsAre("link.polarity"));
  EXPECT_THAT(rules_with("!2"), ElementsAre("link.polarity"));
}

TEST(Discovery, ASilentPortIsNamed) {
  const Decoded decoded(
      named_dump("clk=c a_d0=0 a_d1=1 a_d2=2 b_d0=- b_d1=- b_d2=-", two_pictures()));
  EXPECT_EQ(decoded.signals(""), "b_d0 to b_d2");
}

TEST(Discovery, ASecondLinkThatIsBrokenIsStillASecondLink) {
  const std::string first = "a_clk=c a_d0=0 a_d1=1 a_d2=2 a_d3=3 ";
  const std::string lanes = " b_d0=4 b_d1=5 b_d2=6 b_d3=7";
  const auto rules_with = [](const std::string& wires, int panel_links = 1) {
    const Decoded decoded(named_dump(wires, two_pictures(), 2), {.serializer = {panel_links}});
    EXPECT_EQ(decoded.link.links, 2) << wires;
    return rules_of(decoded.log.findings);
  };
  EXPECT_THAT(rules_with(first + "b_clk=c" + lanes), IsEmpty());
  EXPECT_THAT(rules_with(first + "b_clk=c b_d0=- b_d1=- b_d2=- b_d3=-"), IsEmpty());
  const std::vector<std::string> broken{first + "b_clk=-" + lanes,
                                        first + "b_clk=s" + lanes,
                                        "a_clk=s a_d0=0 a_d1=1 a_d2=2 a_d3=3 b_clk=c" + lanes,
                                        "a_clk=- a_d0=0 a_d1=1 a_d2=2 a_d3=3 b_clk=c" + lanes,
                                        "ck1in=- eck1in=c rx0=0 rx1=1 rx2=2 erx0=4 erx1=5 erx2=6",
                                        "clk_e=- clk_o=c d0=0 d1=1 d2=2 d3=3 d4=4 d5=5 d6=6 d7=7",
                                        "D0=c D1=0 D2=1 D3=2 D4=3 D5=- D6=4 D7=5 D8=6 D9=7"};
  for (const std::string& wires : broken)
    EXPECT_THAT(rules_with(wires), ElementsAre("timing.clock_lost")) << wires;
  EXPECT_THAT(rules_with(first + "b_clk=- b_d0=- b_d1=- b_d2=- b_d3=-", 2),
              ElementsAre("timing.clock_lost"));
}

TEST(Discovery, RefusesFiveLanesAndFourLinksByName) {
  EXPECT_THAT(
      error_of([] { Decoded(named_dump("clk=c d0=0 d1=1 d2=2 d3=3 d4=4", two_pictures(), 2)); }),
      HasSubstr("five lanes (d0 to d4)"));
  std::string wires = "clk=c";
  for (int i = 0; i < 16; ++i) wires += fmt::format(" {:c}_d{}={}", 'a' + i / 4, i % 4, i % 8);
  EXPECT_THAT(error_of([&] { Decoded(named_dump(wires, two_pictures(), 2)); }),
              HasSubstr("four links"));
}

TEST(Discovery, APauseOfDumpingIsNoFinding) {
  std::string text = dump_text("clk=c d0=0 d1=1 d2=2 d3=3", std::vector(4, two_pictures()[0]));
  const std::size_t off = text.find("#6000\n");
  text.replace(off, text.find("#12000\n") + 7 - off,
               "#6000\n$dumpoff xa xb xc xd xe $end\n#12000\n$dumpon $end\n");
  const Decoded decoded(Input::from_bytes("dump.vcd", text));
  EXPECT_GT(decoded.log.links.size(), 1);
  EXPECT_THAT(rules_of(decoded.log.findings), IsEmpty());
  EXPECT_EQ(decoded.signals("time base"), "with gaps");
}

TEST(Discovery, ASupplyBesideTheLinkIsNamedAndStaysOnThroughAPause) {
  std::string text = dump_text("clk=c d0=0 d1=1 d2=2 vcc=!-", std::vector(4, two_pictures()[0]));
  const std::size_t off = text.find("#6000\n");
  text.replace(off, text.find("#12000\n") + 7 - off,
               "#6000\n$dumpoff xa xb xc xd xe $end\n#12000\n$dumpon $end\n");
  const Decoded decoded(Input::from_bytes("dump.vcd", text), {.power = PowerChoice{}});
  EXPECT_EQ(decoded.signals("vcc"), "vcc");
  ASSERT_THAT(decoded.log.levels, testing::Not(IsEmpty()));
  for (const Level& level : decoded.log.levels) {
    if (level.channel == Channel::supply_on) {
      EXPECT_EQ(level.value, 1) << level.time_ps;
    }
  }
}

// Questa declares each bit of a bus for itself. These are too many to be read as wires.
TEST(Discovery, FindsLanesInALargeDumpOfSingleBits) {
  std::string text = dump_text("u.clk=c u.d[3]=3 u.d[2]=2 u.d[1]=1 u.d[0]=0", two_pictures());
  std::string others;
  for (int i = 0; i < 64; ++i) others += fmt::format("$var wire 1 n{0} flag_{0}_{0} $end\n", i);
  text.insert(text.find("$var"), others);
  const Decoded decoded(Input::from_bytes("dump.vcd", text));
  EXPECT_EQ(decoded.signals("lanes"), "u.d[0] u.d[1] u.d[2] u.d[3]");
  EXPECT_EQ(decoded.pictures, two_pictures());
}

TEST(Discovery, WarnsOfUnknownBitsInThePicture) {
  const Decoded decoded(named_dump("clk=c d0=x d1=1 d2=2 d3=3", two_pictures()));
  ASSERT_NE(decoded.log.findings.find("link.unknown_bits"_rule), nullptr);
  EXPECT_EQ(decoded.log.findings.find("link.unknown_bits"_rule)->count, 2 * 20 * 8);
}

TEST(Icarus, AWholeDesignsDumpGivesItsPictures) {
  for (const int links : {1, 2}) {
    const Outcome simulation =
        run_shell(fmt::format("iverilog -g2012 -Pbench.LINKS={} -o bench {} && vvp bench", links,
                              shell_word(runfile("tests/lvds/link/transmitter.v"))));
    ASSERT_EQ(simulation.status, 0) << simulation;
    std::vector<Image> expected(2, Image::black(24 * links, 12));
    for (int i = 0; i < 2 * 24 * links * 12; ++i) {
      const int x = i % (24 * links);
      const int y = i / (24 * links) % 12;
      const int frame = i / (24 * links * 12);
      expected[frame].set(
          x, y,
          {static_cast<std::uint8_t>(7 * x + frame + 1), static_cast<std::uint8_t>(11 * y + x),
           static_cast<std::uint8_t>(x ^ 5 * y)});
    }
    const Decoded decoded(Input::open(scratch_path("dump.vcd")));
    EXPECT_EQ(decoded.pictures, expected) << decoded.flags;
    EXPECT_THAT(decoded.flags, HasSubstr("rx_p[3]"));
  }
}

}  // namespace
}  // namespace vpanel
