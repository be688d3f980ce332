#include <fmt/core.h>

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "emulator/module/rules/description_rules.h"
#include "panels/catalog.h"
#include "panels/describe/convert.h"
#include "panels/fields.h"
#include "panels/panel_file.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

// The library, the choice among a board's displays, what drivers refuse, and what boards print.

namespace vpanel {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

std::string hd_timing(int clock_mhz = 76) {
  return fmt::format(
      "clock-frequency = <{}000000>; hactive = <1366>; hfront-porch = <64>; hsync-len = <30>;"
      "hback-porch = <100>; vactive = <768>; vfront-porch = <10>; vsync-len = <8>;"
      "vback-porch = <20>;",
      clock_mhz);
}

std::string hd_panel(const std::string& more = "", int clock_mhz = 76) {
  return "/dts-v1/; / { panel: panel { compatible = \"panel-lvds\"; width-mm = <410>;"
         "height-mm = <230>; data-mapping = \"vesa-24\"; t: panel-timing {" +
         hd_timing(clock_mhz) + "}; };\n};\n" + more;
}

/// `panel` wired to a transmitter with this content, on one link or on two.
std::string wired_to(const std::string& transmitter, int links = 1, bool crossed = false) {
  const auto port = [&](int index, const char* mark) {
    return fmt::format("port@{} {{ {} endpoint {{ remote-endpoint = <&out{}>; }}; }};", index,
                       links == 2 ? mark : "", crossed ? 1 - index : index);
  };
  return "/ { " + transmitter +
         " ports { port@2 { out0: endpoint {}; }; port@3 { out1: endpoint {}; }; }; }; };"
         "&panel { ports {" +
         port(0, "dual-lvds-odd-pixels;") + (links == 2 ? port(1, "dual-lvds-even-pixels;") : "") +
         "}; };";
}

std::string chip(const std::string& compatible) {
  return "bridge { compatible = \"" + compatible + "\";";
}

std::string named_panel(const std::string& compatible, const std::string& more = "") {
  return "/dts-v1/; / { panel: panel { compatible = \"" + compatible + "\"; }; };" + more;
}

Findings findings_of(const std::string& text, const Panel& panel = open_panel("M185B1-L01")) {
  Findings findings;
  for (const Description& description :
       descriptions_for(panel, read_descriptions(Input::from_bytes("board", text)))) {
    check_description(panel, description, findings);
  }
  return findings;
}

/// Each finding as "severity rule: message".
std::vector<std::string> lines_of(const Findings& findings) {
  std::vector<std::string> lines;
  for (const Finding& f : findings.all()) {
    lines.push_back(fmt::format("{} {}: {}", to_string(f.severity), to_string(f.rule), f.message));
  }
  return lines;
}

auto says(const std::string& start, const std::string& part = "") {
  return AllOf(testing::StartsWith(start), HasSubstr(part));
}

Outcome check_text(const std::string& text, std::vector<std::string> flags = {}) {
  flags.insert(flags.begin(), {"check", scratch_file("board.dts", text)});
  return run_vpanel(flags);
}

TEST(Library, EveryPanelIsFoundNamesItsOriginsAndPassesItsOwnTree) {
  std::vector<Panel> panels = library_panels();
  EXPECT_EQ(panels.size(), 78);
  for (Panel& panel : panels) {
    SCOPED_TRACE(panel.name);
    EXPECT_EQ(open_panel(panel.name).name, panel.name);
    EXPECT_EQ(open_panel(panel.compatible.at(0)).name, panel.name);
    for (const Field& field : fields_of(panel)) {
      if (!field.has_value()) continue;
      EXPECT_THAT(field.origin().source, Not(IsEmpty())) << field.path();
      const bool is_size = field.table == "geometry" || field.key.ends_with("_active");
      EXPECT_NE(field.origin().assumed, is_size) << field.path();
    }
    const Findings findings = findings_of(device_tree_of(panel), panel);
    EXPECT_THAT(lines_of(findings), IsEmpty());
    EXPECT_TRUE(findings.has_judged("timing.clock"_rule) &&
                findings.has_judged("link.mapping"_rule));
  }
}

TEST(Library, HoldsTheFiguresOfLinuxForOneLink) {
  const Panel single = open_panel("g121x1 l03");
  EXPECT_EQ(typical_mode(single), (Mode{64.9e6, 1, {1024, 140, 40, 140}, {768, 15, 8, 15}}));
  EXPECT_EQ(single.timing.h_total.min, 1240);
  EXPECT_EQ(single.interface.mapping.value, Mapping::jeida_18);
  const Panel dual = open_panel("auo,g185han01");
  EXPECT_EQ(typical_mode(dual), (Mode{72e6, 2, {960, 60, 24, 44}, {1080, 10, 5, 5}}));
  EXPECT_EQ(dual.sequence.data_to_backlight_ms.min, 200);
  EXPECT_FALSE(dual.sequence.supply_to_data_ms.has_limit());
  EXPECT_THAT(error_of([] { open_panel("G121X1-L30"); }), HasSubstr("did you mean G121X1-L03?"));
}

TEST(Library, IsSearchedAndShowsATestCard) {
  EXPECT_THAT(run_vpanel({"panels"}).out, Not(HasSubstr("G121X1")));
  EXPECT_THAT(run_vpanel({"panels", "Innolux", "1024x768"}).out,
              AllOf(HasSubstr("G121X1-L03"), Not(HasSubstr("G101ICE"))));
  EXPECT_EQ(run_vpanel({"panels", "nothing"}).status, 2);
  const Outcome card = run_shell(
      "vpanel generate --panel VGG644804 --frames 2 --out card.lvds &&"
      "vpanel replay card.lvds --panel VGG644804 --strict");
  EXPECT_EQ(card.status, 0) << card;
  const Outcome own = run_shell(
      "echo 'geometry = {width=64, height=48}' > G121X1-L03; vpanel panels show G121X1-L03");
  EXPECT_THAT(own.out, testing::ContainsRegex("width +64\n"));
}

TEST(Check, TakesThePanelFromTheTree) {
  const auto on_imx = [](const std::string& compatible, const char* mapping) {
    return named_panel(compatible, wired_to(fmt::format("lvds-channel@0 {{ fsl,data-width = <24>;"
                                                        "fsl,data-mapping = \"{}\";",
                                                        mapping)));
  };
  const Outcome sound =
      check_text(on_imx("innolux,g121xce-l01", "spwg"),
                 {"--strict", "--require", "link.mapping", "--require", "link.count"});
  EXPECT_EQ(sound.status, 0) << sound;
  EXPECT_THAT(sound.out, AllOf(HasSubstr("node: /panel"), HasSubstr("against G121XCE-L01")));
  EXPECT_THAT(check_text(on_imx("innolux,g121xce-l01", "jeida")).out,
              HasSubstr("warning link.mapping"));
  EXPECT_THAT(check_text(on_imx("auo,g185han01", "spwg")).out, HasSubstr("warning link.count"));
  // The driver's own mode proves nothing about the driver's own limits.
  EXPECT_EQ(check_text(on_imx("innolux,g121xce-l01", "spwg"), {"--require", "timing.clock"}).status,
            1);
  const Outcome misspelt = check_text(on_imx("innolux,g121xce-l10", "spwg"));
  EXPECT_EQ(misspelt.status, 2);
  EXPECT_THAT(misspelt.err, HasSubstr("did you mean G121XCE-L01?"));
  EXPECT_EQ(check_text("Modeline \"m\" 65 1024 1048 1184 1344 768 771 777 806").status, 2);
}

TEST(Check, JudgesNoTreeAgainstItself) {
  const Outcome alone = check_text(hd_panel());
  EXPECT_EQ(alone.status, 0) << alone;
  EXPECT_THAT(alone.out, HasSubstr("no limits"));
  EXPECT_EQ(check_text(hd_panel(), {"--require", "link.mapping"}).status, 1);
  EXPECT_THAT(check_text(hd_panel("", 7)).out, HasSubstr("5.6 frames a second"));
  const std::string jeida = "lvds-channel@0 { fsl,data-mapping = \"jeida\"; fsl,data-width = <24>;";
  EXPECT_THAT(check_text(hd_panel(wired_to(jeida))).out, HasSubstr("error link.mapping"));
}

TEST(Check, HoldsTheDriversModeAndDelaysAgainstAnotherPanel) {
  EXPECT_THAT(lines_of(findings_of(named_panel("auo,b116xw03"))),
              ElementsAre(says("error link.mapping"), says("error power.data_to_backlight")));
  const Findings unknown = findings_of(named_panel("acme,x1", wired_to(chip("ti,sn65dsi83"))));
  EXPECT_TRUE(unknown.has_judged("link.count"_rule));
  EXPECT_FALSE(unknown.has_judged("timing.clock"_rule) || unknown.has_judged("link.mapping"_rule));
}

TEST(Check, AcceptsTheMappingsOfAStrapPin) {
  const auto with = [](const std::string& mapping) {
    const std::string tree =
        named_panel("innolux,g101ice-l01", "&panel { data-mapping = \"" + mapping + "\"; };");
    return lines_of(findings_of(tree, open_panel("G101ICE-L01")));
  };
  EXPECT_THAT(with("jeida-18"), IsEmpty());
  EXPECT_THAT(with("jeida-24"), ElementsAre(says("warning link.mapping")));
}

TEST(Check, NamesEachDisplayThatItPassesOver) {
  const std::string others = "/ { rgb { compatible = \"panel-dpi\"; panel-timing {" + hd_timing() +
                             "}; }; spare { compatible = \"panel-lvds\"; status = \"disabled\";"
                             "panel-timing {" +
                             hd_timing() + "}; }; };";
  const Findings findings = findings_of(hd_panel(others, 120));
  EXPECT_THAT(lines_of(findings), Contains(says("error timing.clock")));
  EXPECT_THAT(findings.signals(), ElementsAre(SignalUse{"node", "/panel", ""},
                                              SignalUse{"", "/rgb", "it is not an LVDS panel"},
                                              SignalUse{"", "/spare", "it is disabled"}));
  EXPECT_THAT(lines_of(findings_of(hd_panel("&panel { status = \"disabled\"; };"))),
              ElementsAre(says("warning description.driver", "it is disabled")));
  EXPECT_THAT(
      lines_of(findings_of(hd_panel(others + "/delete-node/ &panel; /delete-node/ &{/spare};"))),
      ElementsAre(says("warning description.driver", "another interface")));
  const Outcome two = check_text(hd_panel("/ { second { compatible = \"auo,b101aw03\"; }; };"),
                                 {"--panel", "M185B1-L01"});
  EXPECT_THAT(two.out, HasSubstr("/second (1024 x 600"));
}

TEST(Drivers, RefuseWhatLinuxRefuses) {
  const std::string xga_override =
      "&panel { panel-timing { clock-frequency = <65000000>; hactive = <1024>; hsync-len = <40>;"
      "hfront-porch = <20>; hback-porch = <140>; vactive = <768>; vfront-porch = <15>;"
      "vsync-len = <8>; vback-porch = <15>; }; };";
  const std::string jeida = "&panel { data-mapping = \"jeida-24\"; };";
  const std::vector<std::pair<std::string, std::string>> refusals{
      {hd_panel("&panel { /delete-property/ data-mapping; };"), "without data-mapping"},
      {hd_panel("&panel { /delete-property/ width-mm; port {}; };"), "without width-mm"},
      {hd_panel("&panel { data-mapping = \"VESA-24\"; };"), "does not know"},
      {hd_panel("&panel { fsl,data-mapping = \"jeida\"; fsl,data-width = <18>; };"), "18 bits"},
      {hd_panel("&panel { rockchip,output = \"dual\"; };"), "refuses the output"},
      {named_panel("panel-lvds"), "without panel-timing"},
      {named_panel("innolux,g121x1-l03", xga_override), "panel-simple rejects"},
      {hd_panel(wired_to(chip("ti,sn65dsi83"), 2)), "has only one"},
      {hd_panel(wired_to(chip("ti,sn65dsi83")), 20), "25 to 154 MHz"},
      {hd_panel(wired_to(chip("ti,sn65dsi84") + "port@0 { endpoint { data-lanes = <1>; }; };")),
       "1824 Mbit/s"},
      {hd_panel(wired_to(chip("fsl,imx8mp-ldb")), 81), "up to 80 MHz on one link"},
      {hd_panel(wired_to(chip("fsl,imx8mp-ldb"), 2, true)), "cannot exchange"},
      {hd_panel(wired_to(chip("ti,sn65dsi84"), 2) +
                "/delete-node/ &{/panel/ports/port@1/endpoint};"),
       "only one leads"},
      {hd_panel(wired_to("oldi@0 {", 2)), "ti,companion-oldi"},
      {hd_panel(wired_to(chip("allwinner,sun8i-a83t-tcon-lcd")) + jeida), "sends vesa-24 instead"},
      {"/ { ldb { compatible = \"fsl,imx6q-ldb\"; lvds-channel@0 { display-timings { t {" +
           hd_timing() + "}; }; }; }; };",
       "neither a panel nor a mapping"},
  };
  for (const auto& [tree, cause] : refusals) {
    EXPECT_THAT(lines_of(findings_of(tree)), Contains(says("error description.driver", cause)))
        << tree;
  }
  EXPECT_THAT(lines_of(findings_of(hd_panel(wired_to(chip("fsl,imx8mp-ldb")), 80))), IsEmpty());
  const Findings bare = findings_of(hd_timing());
  EXPECT_FALSE(bare.has_judged("description.driver"_rule) ||
               bare.has_judged("link.bit_order"_rule));
  EXPECT_THAT(error_of([] { findings_of(hd_panel("&panel { data-mapping = \"vesa-30\"; };")); }),
              HasSubstr("five lanes"));
}

TEST(Drivers, OfImx6MakeTwoLinksOnlyOfDualChannel) {
  const auto with = [](const std::string& property, const std::string& channel) {
    const std::string ldb =
        "&panel { ports { port@0 { dual-lvds-odd-pixels; endpoint { remote-endpoint = <&a>; }; };"
        "port@1 { dual-lvds-even-pixels; endpoint { remote-endpoint = <&b>; }; }; }; };"
        "/ { ldb { compatible = \"fsl,imx6q-ldb\";" +
        property + channel + " { a: a {}; b: b {}; }; }; };";
    return lines_of(findings_of(named_panel("auo,g190ean01", ldb), open_panel("G190EAN01")));
  };
  EXPECT_THAT(with("fsl,dual-channel;", "lvds-channel@0"), IsEmpty());
  EXPECT_THAT(with("", "lvds-channel@0"), Contains(says("warning link.count")));
  EXPECT_THAT(with("fsl,dual-channel;", "lvds-channel@1"),
              ElementsAre(says("warning description.driver", "ignores")));
}

TEST(Drivers, SuspectAMisspeltCompatible) {
  EXPECT_THAT(
      lines_of(findings_of(named_panel("innolux,g121x1-l30", wired_to(chip("ti,sn65dsi83"))))),
      ElementsAre(says("warning description.driver", "has none for g121x1-l30")));
  EXPECT_THAT(check_text(named_panel("panel-lvds")).out, HasSubstr("without panel-timing"));
}

TEST(Delays, CountWhatTheBacklightAndTheRegulatorAdd) {
  const auto with = [](int backlight_ms, int off_us) {
    return lines_of(findings_of(hd_panel(
        fmt::format("/ {{ bl: bl {{ post-pwm-on-delay-ms = <{}>; }}; reg: reg {{ off-on-delay-us = "
                    "<{}>; }}; }};"
                    "&panel {{ backlight = <&bl>; power-supply = <&reg>; enable-delay-ms = <400>;"
                    "unprepare-delay-ms = <100>; }};",
                    backlight_ms, off_us))));
  };
  EXPECT_THAT(with(50, 400000), IsEmpty());
  EXPECT_THAT(with(49, 399000), ElementsAre(says("error power.data_to_backlight", "449 ms"),
                                            says("error power.off_time", "499 ms")));
}

TEST(Preprocessor, FindsIncludesByFlagAndInACheckout) {
  for (const char* folder : {"linux/include/dt-bindings", "linux/arch/arm/boot/dts", "extra"}) {
    std::filesystem::create_directories(scratch_path(folder));
  }
  scratch_file("linux/include/dt-bindings/set.h", "#define SET(hz) clock-frequency = <hz>;\n");
  scratch_file("extra/clock.dtsi", "#ifdef FAST\n&t { SET(\nFAST) };\n#endif\n");
  const std::string board =
      scratch_file("linux/arch/arm/boot/dts/board.dts",
                   "#include <dt-bindings/set.h>\n" + hd_panel("#include <clock.dtsi>\n"));
  const Outcome lost = run_vpanel({"check", board, "--panel", "M185B1-L01"});
  EXPECT_EQ(lost.status, 2);
  EXPECT_THAT(lost.err, HasSubstr("board.dts:4: the include 'clock.dtsi' was not found"));
  EXPECT_EQ(run_vpanel({"check", board, "--panel", "M185B1-L01", "-I", "extra", "--strict"}).status,
            0);
  EXPECT_THAT(
      run_vpanel({"check", board, "--panel", "M185B1-L01", "-Iextra", "-DFAST=99000000"}).out,
      HasSubstr("error timing.clock"));
  EXPECT_EQ(run_vpanel({"check", board, "-I", "absent"}).status, 2);
}

TEST(Preprocessor, ReportsWhatIsMissing) {
  const Findings header = findings_of("#include <dt-bindings/gpio/gpio.h>\n" + hd_panel());
  EXPECT_THAT(lines_of(header), IsEmpty());
  EXPECT_FALSE(header.has_judged("description.integrity"_rule));
  EXPECT_THAT(header.unobserved("description.integrity"_rule)->reason, HasSubstr("gpio/gpio.h"));
  for (const auto& [tree, cause] : std::vector<std::pair<std::string, std::string>>{
           {"\n#include \"../../soc.dtsi\"\n" + hd_panel(),
            "board:2: The include '../../soc.dtsi'"},
           {"/include/ \"soc.dtsi\"\n" + hd_panel(), "board:1: The include 'soc.dtsi'"},
           {"#include <config.h>\n#ifdef A\n#endif\n" + hd_panel(), "an #if may"},
           {hd_panel("&t { SET_CLOCK(200000000) };"), "'SET_CLOCK' has no definition"},
           {hd_panel("&t { hsync-len = <40 30 20>; };"), "do not rise"}}) {
    EXPECT_THAT(lines_of(findings_of(tree)),
                ElementsAre(says("warning description.integrity", cause)));
  }
  EXPECT_THAT(error_of([] {
                read_descriptions(Input::from_bytes("board", "#include \"x.dtsi\"\n"),
                                  {.self_contained = true});
              }),
              HasSubstr("expected"));
}

TEST(Names, KeepControlCharactersOutOfReportsAndPanelFiles) {
  const std::string file = scratch_file(
      "a\n\x1b[2J.dts", hd_panel(R"(&panel { label = "x\n[timing]\x1b[2J"; data-mirror; };)"));
  const Outcome imported = run_vpanel({"panels", "import", file});
  EXPECT_EQ(read_panel(Input::from_bytes("out", imported.out)).name, R"(x\x0a[timing]\x1b[2J)");
  const Outcome checked = run_vpanel({"check", file});
  EXPECT_THAT(imported.out + checked.out + checked.err, Not(HasSubstr("\x1b")));
  EXPECT_THAT(checked.out, Not(HasSubstr("\n[timing]")));
}

TEST(Import, GivesAPanelThatCanJudge) {
  const auto imported = [](const std::string& text) {
    const Outcome outcome = run_vpanel({"panels", "import", scratch_file("in", text)});
    return open_panel(scratch_file("out.toml", outcome.out));
  };
  const Panel ranged = imported(hd_panel("&t { hback-porch = <90 100 120>; };"));
  EXPECT_THAT(lines_of(findings_of(hd_panel("&t { hback-porch = <90>; };"), ranged)), IsEmpty());
  EXPECT_THAT(lines_of(findings_of(hd_panel("&t { hback-porch = <89>; };"), ranged)),
              ElementsAre(says("error timing.h_total", "1550 to 1580")));
  const Panel typical = imported(hd_panel());
  EXPECT_THAT(lines_of(findings_of(hd_panel("", 90), typical)), IsEmpty());
  EXPECT_THAT(lines_of(findings_of(hd_panel("", 100), typical)),
              ElementsAre(says("warning timing.clock")));
  EXPECT_EQ(imported(named_panel("innolux,g121x1-l03")).timing.clock_mhz.max, 74.4);
}

const Mode kPrinted{76e6, 1, {1366, 64, 30, 100, Sync::negative}, {768, 10, 8, 20, Sync::positive}};
const std::string kEdges = "1366 1430 1460 1560 768 778 786 806";
const std::string kHdmiEdges = "1920 2008 2052 2200 1080 1084 1089 1125";

TEST(PrintedModes, AreReadAsBoardsPrintThem) {
  const std::string hdmi = "\"1920x1080\": 60 148500 " + kHdmiEdges + " 0x48 0x5\n";
  const std::string lvds = "\"1366x768\": 60 76000 " + kEdges + " 0x48 0x6\n";
  const std::vector<std::string> texts{
      "[    2.1] [drm:drm_mode_debug_printmodeline] Modeline " + lvds + "Modeline " + lvds,
      "[drm] Modeline 33:\"1366x768\" 60 76000 " + kEdges + " 0x48 0x6",
      "[drm] [CONNECTOR:40:HDMI-A-1] probed modes :\nModeline " + hdmi +
          "[drm] [CONNECTOR:42:LVDS-1] probed modes :\nModeline " + lvds,
      "crtc[31]: crtc-0\n\tmode: " + hdmi + "crtc[33]: crtc-1\n\tmode: " + lvds +
          "crtc[35]: crtc-2\n\tmode: \"\": 0 0 0 0 0 0 0 0 0 0 0x0 0x0\n"
          "connector[40]: HDMI-A-1\n\tcrtc=crtc-0\nconnector[42]: LVDS-1\n\tcrtc=crtc-1\n",
      "Connectors:\n40\t39\tconnected\tHDMI-A-1\t600x340\t1\t39\n  modes:\n  #0 1920x1080 "
      "60.00 " +
          kHdmiEdges +
          " 148500 flags: phsync; type: preferred\n42\t41\tconnected\tLVDS-1\t"
          "410x230\t1\t41\n  #0 1366x768 60.44 " +
          kEdges + " 76000 flags: nhsync; type: driver",
      ("Video Port1: ACTIVE\n    Connector: LVDS-1\n\tbus_format[1011]: RGB888_1X7X4_SPWG\n"
       "    Display mode: 1366x768p60\n\tclk[76000] real_clk[76000] type[48] flag[6]\n"
       "\tH: 1366 1430 1460 1560\n\tV: 768 778 786 806\n"),
      ("\nmode \"1366x768-60\"\n    # D: 76.000 MHz\n    geometry 1366 768 1366 768 32\n"
       "    timings 13158 100 64 20 10 30 8\n    vsync high\nendmode\n"),
      ("CONFIG_VIDEO_LCD_MODE=\"x:1366,y:768,depth:24,pclk_khz:76000,le:100,ri:64,up:20,lo:10,"
       "hs:30,vs:8,sync:2,vmode:0\"\n"),
      "videomode=video=ctfb:x:1366,y:768,pclk:13158,le:100,ri:64,up:20,lo:10,hs:30,vs:8,sync:2",
  };
  for (const std::string& text : texts) {
    SCOPED_TRACE(text);
    Input input = Input::from_bytes("log", text);
    ASSERT_TRUE(is_description(input));
    std::vector<Description> found = read_descriptions(std::move(input));
    ASSERT_EQ(found.size(), 1);
    EXPECT_NEAR(std::exchange(found[0].pixels.clock_hz, 76e6), 76e6, 1e3);
    EXPECT_EQ(found[0].pixels, kPrinted);
  }
  EXPECT_THAT(error_of([] { findings_of("geometry 1366 768 1366 768 32\ntimings 0 0 0 0 0 0 0"); }),
              HasSubstr("board:2: the mode has no pixel clock"));
}

TEST(PrintedModes, OfALogBelongToAConnectorOnlyInItsList) {
  const std::string log = "[CONNECTOR:42:LVDS-1] probed modes :\nModeline \"a\": 60 76000 " +
                          kEdges +
                          " 0x48 0x5\n[CONNECTOR:40:HDMI-A-1] disconnected\nsetting a mode\n"
                          "Modeline \"a\": 30 38000 " +
                          kEdges + " 0x40 0x5\n";
  EXPECT_THAT(lines_of(findings_of(log)), Contains(says("error timing.clock", "board:5")));
}

TEST(PrintedModes, JudgeWhatTheLvdsConnectorIsSentNow) {
  const Findings findings = findings_of(
      "Encoders:\nid\tcrtc\ttype\n39\t31\tTMDS\n41\t33\tLVDS\n\nConnectors:\n"
      "40\t39\tconnected\tHDMI-A-1\t600x340\t1\t39\n42\t41\tconnected\tLVDS-1\t410x230\t1\t41\n"
      "  modes:\n  #0 1366x768 60.44 " +
      kEdges +
      " 76000 flags: ; type: preferred\n\nCRTCs:\n"
      "31\t50\t(0,0)\t(1366x768)\n  #0 1366x768 60.44 " +
      kEdges +
      " 20000 flags: ; type: \n"
      "33\t51\t(0,0)\t(1920x1080)\n  #0 1920x1080 30.00 " +
      kHdmiEdges + " 74250 flags: ; type: \n");
  EXPECT_THAT(lines_of(findings), AllOf(Contains(says("error timing.h_active")),
                                        Not(Contains(says("error timing.clock")))));
  EXPECT_THAT(findings.signals(),
              ElementsAre(SignalUse{"mode", "LVDS-1", ""},
                          SignalUse{"", "HDMI-A-1", "it is not an LVDS connector"}));
}

}  // namespace
}  // namespace vpanel
