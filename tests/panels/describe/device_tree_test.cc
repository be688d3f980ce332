#include "panels/describe/device_tree.h"

#include <random>

#include "panels/describe/description.h"
#include "panels/describe/dts_expression.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace vpanel {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

const std::string kSxgaTiming = R"(
  clock-frequency = <108000000>; hactive = <1280>; vactive = <1024>;
  hfront-porch = <48>; hsync-len = <112>; hback-porch = <248>;
  vfront-porch = <1>; vsync-len = <3>; vback-porch = <38>;
)";
const std::string kTimingNode = "panel-timing {" + kSxgaTiming + "};\n";
const Mode kSxga{108e6, 1, {1280, 48, 112, 248, Sync::positive}, {1024, 1, 3, 38, Sync::positive}};

std::vector<Description> trees_in(const std::string& bytes) {
  Input input = Input::from_bytes("board.dts", bytes);
  EXPECT_TRUE(is_description(input));
  return read_descriptions(std::move(input));
}

std::string tree_error(const std::string& bytes) {
  return error_of([&] { read_descriptions(Input::from_bytes("board.dts", bytes)); });
}

std::string through_dtc(const std::string& source, const std::string& format = "dtb") {
  scratch_file("in.dts", source);
  const Outcome dtc = run_shell(
      "cpp -nostdinc -undef -x assembler-with-cpp in.dts | dtc -q -@ -O dtb | dtc -q -I dtb -O " +
      format + " -o out");
  EXPECT_EQ(dtc.status, 0) << dtc;
  return read_file(scratch_path("out"));
}

/// The one description in a whole tree: from source, from dtc's blob, and from that decompiled.
std::vector<Description> in_every_form(const std::string& source) {
  std::vector<Description> forms;
  for (const std::string& bytes : {source, through_dtc(source), through_dtc(source, "dts")}) {
    const std::vector<Description> found = trees_in(bytes);
    EXPECT_EQ(found.size(), 1);
    forms.push_back(found.front());
  }
  return forms;
}

std::string with_ports(const std::string& first, const std::string& second) {
  return "/dts-v1/; / { panel { compatible = \"acme,px19\", \"panel-lvds\"; width-mm = <376>;\n"
         "data-mapping = \"jeida-24\"; data-mirror;" +
         kTimingNode + "ports { port@1 {" + second + "}; port@0 {" + first + "}; }; }; };";
}

TEST(DeviceTree, ReadsADualLinkPanel) {
  for (const Description& panel :
       in_every_form(with_ports("dual-lvds-odd-pixels;", "dual-lvds-even-pixels;"))) {
    EXPECT_EQ(panel.pixels, kSxga);
    EXPECT_EQ(panel.name, "px19");
    EXPECT_EQ(panel.width_mm, 376);
    EXPECT_EQ(panel.mappings.at(0).mapping, Mapping::jeida_24);
    EXPECT_EQ(panel.links.value().count, 2);
    EXPECT_TRUE(panel.mirrored_bits);
    EXPECT_EQ(panel.links.value().order, PixelOrder::odd_even);
  }
}

TEST(DeviceTree, NoticesPortsInAnyOtherOrder) {
  const std::string odd = "dual-lvds-odd-pixels;";
  const std::string even = "dual-lvds-even-pixels;";
  for (const std::string& source : {with_ports(even, odd), with_ports(odd, odd),
                                    with_ports(odd, ""), with_ports(odd + even, even)}) {
    EXPECT_EQ(trees_in(source).at(0).links.value().order, PixelOrder::misordered) << source;
  }
}

TEST(DeviceTree, TakesTheNativeModeOfTheEnabledImxChannel) {
  const std::string source = R"(/dts-v1/;
    / { ldb: ldb { status = "disabled";
          lvds-channel@1 { status = "disabled"; display-timings { t { hactive = <1>; }; }; }; };
        lcd { display-timings { t { hactive = <2>; }; }; }; };
    &ldb { status = "okay"; fsl,dual-channel;
      lvds-channel@0 { fsl,data-mapping = "spwg"; fsl,data-width = <24>;
        display-timings { native-mode = <&sxga>; xga { hactive = <1024>; };
          sxga: timing1 {)" + kSxgaTiming +
                             "}; }; }; };";
  for (const Description& panel : in_every_form(source)) {
    EXPECT_EQ(panel.pixels, kSxga);
    EXPECT_EQ(panel.mappings.at(0).mapping, Mapping::vesa_24);
    EXPECT_EQ(panel.mappings.at(0).binding, Binding::imx_ldb);
    EXPECT_EQ(panel.links.value().count, 2);
  }
}

TEST(DeviceTree, FollowsTheGraphToTheTransmitter) {
  const std::string source = R"(/dts-v1/; / {
    ldb { lvds-channel@0 { fsl,data-mapping = "spwg"; fsl,data-width = <18>;
                           port@4 { out: endpoint { }; }; }; };
    panel { data-mapping = "vesa-24"; port { endpoint { remote-endpoint = <&out>; }; };)" +
                             kTimingNode + "}; };";
  for (const Description& panel : in_every_form(source)) {
    EXPECT_EQ(panel.mappings.at(0).mapping, Mapping::vesa_24);
    EXPECT_EQ(panel.mappings.at(1).mapping, Mapping::jeida_18);
    EXPECT_EQ(panel.links.value().count, 1);
    EXPECT_TRUE(panel.links.value().certain);
  }
}

TEST(DeviceTree, AgreesWithCppAndDtcOnMacrosOverridesAndOddSyntax) {
  scratch_file("panel.dtsi",
               "/ { panel: panel { data-mirror; spare { hactive = <1>; };" + kTimingNode + "}; };");
  const std::string source = R"(/dts-v1/;
/memreserve/ 0x1000 0x100;
#include "panel.dtsi"
#define MHZ(x) ((x) * 1000000)
#define PORCH 0x20 // hactive = <3>;
#define BLANK (PORCH + \
               2 * 8)
#define JOIN(a, b) a ## b
&panel {
  #address-cells = <1>;
  /delete-property/ data-mirror;
  odd = start: /bits/ 8 <1 'a' '\''>, [00ff 12], "a \"; // b", &panel end:;
  /delete-node/ spare;
};
&{/panel/panel-timing} {
  /* vactive = <5>;
     */ hback-porch = <JOIN(24, 8)>;
#if defined(ABSENT) || PORCH < 8
  hfront-porch = <1>;
#elif !defined ABSENT
#  ifdef PORCH
  hfront-porch = <010 BLANK (1 << 6 | 1)>;
#  endif
#else
  hfront-porch = <2>;
#endif
  clock-frequency = <MHZ(100) MHZ(100 + 8) (PORCH > 1 ? 135000000U : 0)>;
};)";
  const std::string blob = through_dtc(source);
  for (const Description& panel :
       {read_descriptions(Input::open(scratch_path("in.dts"))).at(0), trees_in(blob).at(0)}) {
    EXPECT_EQ(panel.pixels, kSxga);
    EXPECT_EQ(panel.ranges.h_front_porch.min, 8);
    EXPECT_EQ(panel.ranges.h_front_porch.max, 65);
    EXPECT_EQ(panel.ranges.clock_mhz.max, 135);
    EXPECT_FALSE(panel.mirrored_bits);
  }
}

TEST(DeviceTree, ReadsAnOverlay) {
  for (const Description& panel :
       in_every_form("/dts-v1/; /plugin/; &lvds { panel { bus-format = <0x1012>;"
                     "port { endpoint { remote-endpoint = <&elsewhere>; }; };" +
                     kTimingNode + "}; };")) {
    EXPECT_EQ(panel.pixels, kSxga);
    EXPECT_EQ(panel.mappings.at(0).mapping, Mapping::jeida_24);
    EXPECT_FALSE(panel.links.value().certain);
    EXPECT_EQ(panel.display, "/&lvds/panel");
  }
}

TEST(DeviceTree, ReadsFragmentsThatDtcWouldRefuse) {
  const std::string node = R"(#include <dt-bindings/gpio/gpio.h>
    #include "absent.dtsi"
    panel: panel@0 {
      enable-gpios = <&gpio1 7 GPIO_ACTIVE_HIGH>, <PIN(2, 3) (A | B)>;
      bus-format = <MEDIA_BUS_FMT_RGB666_1X7X3_SPWG>;
      PINS(a,
           b)
      ...
  )" + kTimingNode + "};";
  for (const std::string& fragment : {node, kTimingNode, kSxgaTiming, "&t {" + kSxgaTiming + "}"}) {
    EXPECT_EQ(trees_in(fragment).at(0).pixels, kSxga) << fragment;
  }
  EXPECT_EQ(trees_in(node).at(0).mappings.at(0).mapping, Mapping::jeida_18);
  EXPECT_FALSE(trees_in(node).at(0).links);
}

TEST(DeviceTree, NamesWhatItCannotUse) {
  const auto with = [](const std::string& line) { return tree_error(kSxgaTiming + line); };
  const std::vector<std::array<std::string, 2>> mistakes{
      {"hactive = <WIDTH>;", "hactive: the value of 'WIDTH' is not known"},
      {"hactive = <(1 / 0)>;", "is not known"},
      {"hactive = <0x100000500>;", "is not known"},
      {"hactive = <1 2>;", "<min typ max>"},
      {"hactive = 1280;", "expected a value"},
      {"hactive = <1280>", "expected ';' after 'hactive', but the file ends"},
      {"clock-frequency = <67.5>;", "expected a whole number"},
      {"node {", "expected '}' to close 'node'"},
      {"/* open", "a comment never ends"},
      {"#else", " without "},  // Each release of cpp quotes "#else" and "#if" in its own way.
  };
  for (const auto& [line, cause] : mistakes) {
    EXPECT_THAT(with(line), AllOf(StartsWith("board.dts:5: "), HasSubstr(cause)));
  }
  EXPECT_THAT(with("/delete-property/ vsync-len;"), HasSubstr("lacks vsync-len"));
  EXPECT_THAT(with("clock-frequency = <0>;"), HasSubstr("the clock is 0 Hz"));
  EXPECT_THAT(tree_error("/dts-v1/; / { };"), HasSubstr("has no panel-timing"));
}

TEST(DeviceTree, RefusesSourceThatGrowsWithoutEnd) {
  std::string doubling = "/dts-v1/;\n#define M0 " + std::string(1000, 'x') + "\n";
  std::string nested = "/dts-v1/;";
  for (int i = 1; i < 40; ++i) {
    const std::string last = " M" + std::to_string(i - 1);
    doubling.append("#define M").append(std::to_string(i)).append(last).append(last).append("\n");
    nested += "a { / { ";
  }
  EXPECT_THAT(tree_error(doubling + "M39"), HasSubstr("grows beyond 16 MiB"));
  EXPECT_THAT(tree_error(nested), HasSubstr("at most 64 levels"));
  std::string wide = "/dts-v1/;";
  for (std::size_t i = 0; i <= kMaxTreeNodes; ++i) wide += "n" + std::to_string(i) + " {};";
  EXPECT_THAT(tree_error(wide), HasSubstr("more than 32768 nodes"));
  const std::string loop = scratch_file("loop.dtsi", "#include \"loop.dtsi\"\n");
  EXPECT_THAT(error_of([&] { read_descriptions(Input::open(loop)); }), HasSubstr("nested depth"));
  scratch_file("loop.dtsi", "/include/ \"loop.dtsi\"\n");
  EXPECT_THAT(error_of([&] { read_descriptions(Input::open(loop)); }), HasSubstr("without end"));
  EXPECT_FALSE(evaluate_expression(std::string(100000, '(')));
}

TEST(DeviceTree, GivesAnErrorOrAModeForAnyDamage) {
  const std::string source = with_ports("dual-lvds-odd-pixels;", "dual-lvds-even-pixels;");
  const std::string blob = through_dtc(source);
  EXPECT_THAT(tree_error(blob.substr(0, 100)), HasSubstr("cut off after 100 bytes"));
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 2000; ++round) {
    std::string bytes = round % 2 == 0 ? source : blob;
    bytes[random() % bytes.size()] = bytes[random() % bytes.size()];
    if (round % 5 == 0) bytes.resize(random() % bytes.size());
    const std::string error = tree_error(bytes);
    if (error == "no error") continue;
    EXPECT_THAT(error, StartsWith("board.dts"));
    ++refused;
  }
  EXPECT_GT(refused, 500);
}

}  // namespace
}  // namespace vpanel
