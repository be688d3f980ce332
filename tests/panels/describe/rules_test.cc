#include <fmt/core.h>
#include <gmock/gmock.h>

#include "emulator/module/rules/description_rules.h"
#include "lvds/findings/rule.h"
#include "panels/catalog.h"
#include "panels/describe/convert.h"

namespace vpanel {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Findings judged(const std::string& text, const Panel& panel) {
  Findings findings;
  for (const Description& description :
       descriptions_for(panel, read_descriptions(Input::from_bytes("file", text)))) {
    check_description(panel, description, findings);
  }
  return findings;
}

/// Each finding as "severity rule: message fix".
std::vector<std::string> complaints(const std::string& text, const Panel& panel) {
  const Findings findings = judged(text, panel);
  std::vector<std::string> lines;
  for (const Finding& f : findings.all()) {
    lines.push_back(
        fmt::format("{} {}: {} {}", to_string(f.severity), to_string(f.rule), f.message, f.fix));
  }
  return lines;
}

/// About the panel's own node, with `changes` made to it.
std::vector<std::string> complaints_after(const char* name, const std::string& changes) {
  const Panel panel = open_panel(name);
  return complaints(device_tree_of(panel) + "&{/panel} {" + changes + "};", panel);
}

auto is_only(const std::string& start, const std::string& advice) {
  return ElementsAre(AllOf(testing::StartsWith(start + ": file:"), HasSubstr(advice)));
}

TEST(DescriptionRules, NameTheMappingToSet) {
  EXPECT_THAT(complaints_after("M190E5-L0A", "data-mapping = \"jeida-24\";"),
              is_only("error link.mapping", "Set data-mapping = \"vesa-24\"."));
  EXPECT_THAT(
      complaints_after("M190E5-L0A", "fsl,data-mapping = \"spwg\"; fsl,data-width = <18>;"),
      is_only("error link.mapping", "fsl,data-mapping = \"spwg\" and fsl,data-width = <24>"));
  EXPECT_THAT(complaints_after("M190E5-L0A", "bus-format = <0x1012>;"),
              is_only("error link.mapping", "<MEDIA_BUS_FMT_RGB888_1X7X4_SPWG>"));
  EXPECT_THAT(complaints_after("M190EN04", "data-mapping = \"jeida-24\";"),
              is_only("warning link.mapping", "is assumed to take"));
}

TEST(DescriptionRules, KnowThatTheJeidaMappingsShareThreeLanes) {
  Panel deep = open_panel("M185B1-L01");
  Panel shallow = deep;
  deep.interface.mapping.value = Mapping::jeida_24;
  shallow.interface.mapping.value = Mapping::jeida_18;
  EXPECT_THAT(complaints(device_tree_of(deep), shallow), IsEmpty());
  EXPECT_THAT(complaints(device_tree_of(shallow), deep),
              is_only("warning link.mapping", "jeida-24"));
}

TEST(DescriptionRules, JudgeTheLinks) {
  const std::string swapped =
      "/delete-node/ ports; ports { port@0 { dual-lvds-even-pixels; };"
      "port@1 { dual-lvds-odd-pixels; }; };";
  EXPECT_THAT(complaints_after("M190E5-L0A", swapped),
              is_only("error link.swapped_links", "dual-lvds-odd-pixels in port@0"));
  EXPECT_THAT(complaints_after("M185B1-L01", swapped), is_only("error link.count", "one port"));
  EXPECT_THAT(complaints_after("M190E5-L0A", "/delete-node/ ports; port { };"),
              is_only("warning link.count", "port@1 with dual-lvds-even-pixels"));
  EXPECT_THAT(complaints_after("M190E5-L0A", "data-mirror;"),
              is_only("error link.bit_order", "Remove data-mirror."));
  EXPECT_THAT(complaints_after("M190E5-L0A", "panel-timing { de-active = <0>; };"),
              is_only("warning link.polarity", "de-active = <1>"));
}

TEST(DescriptionRules, WantDualChannelOnImx) {
  const std::string channel = R"(lvds-channel@0 { display-timings { timing0 {
    clock-frequency = <88750000>; hactive = <1440>; hfront-porch = <48>; hsync-len = <32>;
    hback-porch = <80>; vactive = <900>; vfront-porch = <3>; vsync-len = <6>; vback-porch = <17>;
  }; }; };)";
  const Panel panel = open_panel("M190CGE-L23");
  EXPECT_THAT(complaints("&ldb { fsl,dual-channel;" + channel + "};", panel), IsEmpty());
  EXPECT_THAT(complaints("&ldb {" + channel + "};", panel),
              is_only("error link.count", "Add fsl,dual-channel"));
}

TEST(DescriptionRules, JudgeTimingPerLinkAndNameTheProperty) {
  const auto with = [](const char* name, const std::string& timing) {
    return complaints_after(name, "panel-timing {" + timing + "};");
  };
  const std::string porches =
      "hfront-porch = <40>; hsync-len = <100>; clock-frequency = <120000000>;";
  EXPECT_THAT(with("M190E5-L0A", porches + "hback-porch = <500>;"), IsEmpty());
  EXPECT_THAT(with("M190E5-L0A", porches + "hback-porch = <502>;"),
              is_only("error timing.h_total", "hsync-len + hback-porch"));
  EXPECT_THAT(with("M190E5-L0A", porches + "hback-porch = <499>;"),
              is_only("warning timing.h_total", "1919 pixels"));
  EXPECT_THAT(with("M190E5-L0A", "hactive = <1279>;"), is_only("error timing.h_active", "hactive"));
  EXPECT_THAT(with("M190E5-L0A", "interlaced;"), is_only("error timing.v_active", "progressive"));
  EXPECT_THAT(with("M190E5-L0A", "clock-frequency = <135000000>;"), IsEmpty());
  EXPECT_THAT(with("M190EN04", "vback-porch = <64>;"),
              is_only("error timing.sync", "is vback-porch"));
  EXPECT_THAT(with("M190EN04", "hsync-len = <0>; hback-porch = <360>;"),
              is_only("error timing.sync", "is hsync-len"));
  EXPECT_THAT(with("M190E5-L0A", "hactive = <640>; clock-frequency = <54000000>;"),
              testing::Contains(HasSubstr("double the clock and every horizontal figure")));
}

TEST(DescriptionRules, JudgeTheModesOfThePanelsSize) {
  const std::string other = "Modeline \"xga\" 65 1024 1048 1184 1344 768 771 777 806\n";
  const std::string reduced = "Modeline \"r\" 88.75 1440 1488 1520 1600 900 903 909 926\n";
  const std::string cvt = "Modeline \"cvt\" 106.5 1440 1528 1672 1904 900 903 909 934\n";
  const Panel panel = open_panel("M190CGE-L23");
  EXPECT_THAT(complaints(other + reduced, panel), IsEmpty());
  EXPECT_THAT(complaints(other + reduced + cvt, panel),
              is_only("error timing.h_total", "file:3: The horizontal total (Th) is 952 clocks"));
  EXPECT_THAT(complaints(other, panel), testing::Contains(HasSubstr("timing.h_active")));
}

TEST(DescriptionRules, DoNotPassWhatIsNotStated) {
  const Panel panel = open_panel("M190E5-L0A");
  const Findings modeline = judged(modeline_of(panel), panel);
  for (const Rule rule : all_rules()) {
    EXPECT_TRUE(group_of(rule) == "timing" || !modeline.has_judged(rule)) << to_string(rule);
  }
  const Findings tree = judged(device_tree_of(panel), panel);
  for (const Rule rule : {"link.mapping"_rule, "link.count"_rule, "link.swapped_links"_rule}) {
    EXPECT_TRUE(tree.has_judged(rule)) << to_string(rule);
  }
}

}  // namespace
}  // namespace vpanel
