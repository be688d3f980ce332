#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>
#include <functional>
#include <map>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "emulator/module/rules/description_rules.h"
#include "emulator/module/rules/verdict.h"
#include "panels/catalog.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

// Sound boards of every dialect are broken at random. The writer and the limits are this file's
// own.

namespace vpanel {
namespace {

enum class Dialect { sn65dsi84, imx8mp, oldi, imx6, rockchip, bus_format, allwinner, fex };
constexpr int kDialects = 8;

/// In pixels, from the datasheets of a single-link and of a dual-link panel.
struct Sheet {
  const char* name;
  int links, width, height;
  std::array<int, 2> clock_mhz, h_total, v_total, sound_mhz;
  int least_enable_ms, least_disable_ms, least_off_ms;
};
constexpr std::array kSabotagedSheets{
    Sheet{"M185B1-L01", 1, 1366, 768, {50, 95}, {1446, 1936}, {778, 888}, {70, 80}, 450, 90, 500},
    Sheet{"M190CGE-L23",
          2,
          1440,
          900,
          {68, 116},
          {1504, 1640},
          {905, 942},
          {80, 100},
          200,
          100,
          1000},
};

struct Board {
  Dialect dialect{};
  int links = 1, width = 0, height = 0, clock_mhz = 0, h_total = 0, v_total = 0;
  bool jeida = false, six_bits = false;
  std::array<std::string, 2> marks{"odd", "even"};
  std::array<int, 4> delays_ms{};  // Prepare, enable, disable, unprepare.
  bool mirrored = false, interlaced = false, de_low = false, disabled = false;
  bool lacks_size = false, unknown_mapping = false;

  [[nodiscard]] bool is_mainline() const { return dialect <= Dialect::oldi; }
  [[nodiscard]] bool is_allwinner() const { return dialect >= Dialect::allwinner; }
  [[nodiscard]] bool has_delays() const {
    return dialect == Dialect::rockchip || dialect == Dialect::bus_format;
  }
};

/// By path and name. A flag has the value "".
using Properties = std::map<std::string, std::map<std::string, std::string>>;

std::string cell(int value) { return fmt::format("<{}>", value); }
std::string text(const std::string& value) { return '"' + value + '"'; }

void write_timing(const Board& b, std::map<std::string, std::string>& node) {
  node = {{"clock-frequency", cell(b.clock_mhz * 1000000)},
          {"hactive", cell(b.width)},
          {"hfront-porch", cell(b.h_total - b.width - 4)},
          {"hsync-len", cell(2)},
          {"hback-porch", cell(2)},
          {"vactive", cell(b.height)},
          {"vfront-porch", cell(b.v_total - b.height - 2)},
          {"vsync-len", cell(1)},
          {"vback-porch", cell(1)},
          {"de-active", cell(b.de_low ? 0 : 1)}};
  if (b.interlaced) node["interlaced"];
}

void write_mainline(const Board& b, Properties& tree) {
  auto& panel = tree["/panel"];
  panel = {{"compatible", text("panel-lvds")}, {"width-mm", cell(400)}, {"height-mm", cell(240)}};
  panel["data-mapping"] = text(b.unknown_mapping ? "VESA"
                               : b.six_bits      ? "jeida-18"
                               : b.jeida         ? "jeida-24"
                                                 : "vesa-24");
  if (b.lacks_size) panel.erase("height-mm");
  if (b.mirrored) panel["data-mirror"];
  write_timing(b, tree["/panel/panel-timing"]);
  const bool is_oldi = b.dialect == Dialect::oldi;
  if (!is_oldi) {
    tree["/bridge"]["compatible"] =
        text(b.dialect == Dialect::imx8mp ? "fsl,imx8mp-ldb" : "ti,sn65dsi84");
  }
  for (int link = 0; link < 2; ++link) {
    const std::string port = fmt::format("/panel/ports/port@{}", link);
    const std::string output = is_oldi ? fmt::format("/oldi@{}/port@1/endpoint", link)
                                       : fmt::format("/bridge/port@{}/endpoint", link + 1);
    tree[output];
    tree[port + "/endpoint"];
    if (link < b.links) tree[port + "/endpoint"]["remote-endpoint"] = "<&{" + output + "}>";
    if (b.links == 2 && !b.marks[link].empty())
      tree[port]["dual-lvds-" + b.marks[link] + "-pixels"];
  }
  if (is_oldi && b.links == 2) tree["/oldi@0"]["ti,companion-oldi"] = "<&{/oldi@1}>";
}

void write_vendor(const Board& b, Properties& tree) {
  auto& panel = tree["/panel"];
  panel["compatible"] = text("simple-panel");
  write_timing(b, tree["/panel/display-timings/timing0"]);
  const std::array names{"prepare", "enable", "disable", "unprepare"};
  for (int i = 0; i < 4; ++i) panel[fmt::format("{}-delay-ms", names[i])] = cell(b.delays_ms[i]);
  tree["/lvds/port/endpoint"]["remote-endpoint"] = "<&{/panel/port/endpoint}>";
  tree["/panel/port/endpoint"];
  if (b.dialect == Dialect::bus_format) {
    panel["bus-format"] = cell(b.six_bits ? 0x1010 : b.jeida ? 0x1012 : 0x1011);
    if (b.links == 2) tree["/lvds"]["dual-channel"];
    return;
  }
  panel["rockchip,data-mapping"] = text(b.unknown_mapping ? "spwg" : b.jeida ? "jeida" : "vesa");
  panel["rockchip,data-width"] = cell(b.six_bits ? 18 : 24);
  panel["rockchip,output"] = text(b.links == 2 ? "duallvds" : "lvds");
}

void write_allwinner(const Board& b, std::map<std::string, std::string>& node) {
  const bool is_old = b.dialect == Dialect::fex;
  for (const auto& [key, value] : std::map<std::string, int>{
           {"used", b.disabled ? 0 : 1},
           {"if", 3},
           {"x", b.width},
           {"y", b.height},
           {"dclk_freq", b.clock_mhz},
           {"ht", b.h_total},
           {"hbp", 4},
           {"vt", b.v_total * (is_old ? 2 : 1)},
           {"vbp", 2},
           {is_old ? "lvds_ch" : "lvds_if", b.links - 1},
           {is_old ? "lvds_bitwidth" : "lvds_colordepth", b.six_bits ? 1 : 0},
           {"lvds_mode", b.jeida ? 1 : 0}}) {
    node["lcd_" + key] = is_old ? std::to_string(value) : cell(value);
  }
}

Properties properties_of(const Board& b) {
  Properties tree;
  if (b.is_allwinner()) {
    write_allwinner(b, tree["/lcd0"]);
    return tree;
  }
  const std::string panel = b.dialect == Dialect::imx6 ? "/ldb/lvds-channel@0" : "/panel";
  if (b.dialect == Dialect::imx6) {
    tree["/ldb"]["compatible"] = text("fsl,imx6q-ldb");
    if (b.links == 2) tree["/ldb"]["fsl,dual-channel"];
    tree[panel]["fsl,data-mapping"] = text(b.unknown_mapping ? "vesa" : b.jeida ? "jeida" : "spwg");
    tree[panel]["fsl,data-width"] = cell(b.six_bits ? 18 : 24);
    write_timing(b, tree[panel + "/display-timings/timing0"]);
  } else if (b.is_mainline()) {
    write_mainline(b, tree);
  } else {
    write_vendor(b, tree);
  }
  tree[panel]["status"] = text(b.disabled ? "disabled" : "okay");
  return tree;
}

std::string node_source(const std::string& path, const std::string& body) {
  const std::size_t slash = path.rfind('/');
  const std::string node = path.substr(slash + 1) + " {\n" + body + "};\n";
  return slash == 0 ? "/ { " + node + "};\n" : node_source(path.substr(0, slash), node);
}

/// What makes `wanted` of `before`.
std::string changes(Properties before, const Properties& wanted) {
  std::string source;
  Properties all = wanted;
  all.insert(before.begin(), before.end());
  for (const auto& [path, unused] : all) {
    std::string body;
    const auto& node = wanted.contains(path) ? wanted.at(path) : decltype(unused){};
    for (const auto& [name, value] : before[path]) {
      if (!node.contains(name)) body += fmt::format("/delete-property/ {};\n", name);
    }
    for (const auto& [name, value] : node) {
      if (before[path].contains(name) && before[path][name] == value) continue;
      body += fmt::format("{}{}{};\n", name, value.empty() ? "" : " = ", value);
    }
    source += node_source(path, body);
  }
  return source;
}

/// With `late`, the file describes the sound board first and then overrides it. A sound parallel
/// display of the same size stands beside the panel, as a decoy.
std::string source_of(const Board& sound, const Board& board, bool late) {
  if (board.dialect == Dialect::fex) {
    std::string fex = "[lcd0_para]\n";
    for (const Board& one : {late ? sound : board, board}) {
      const Properties tree = properties_of(one);
      for (const auto& [key, value] : tree.at("/lcd0")) fex += fmt::format("{} = {}\n", key, value);
    }
    return fex;
  }
  Properties decoy{{"/a-panel", {{"compatible", text("panel-dpi")}}}};
  write_timing(sound, decoy["/a-panel/panel-timing"]);
  const Properties first = late ? properties_of(sound) : Properties{};
  return "/dts-v1/;\n" + changes({}, decoy) + changes({}, first) +
         changes(first, properties_of(board));
}

class Saboteur {
 public:
  struct Fault {
    std::string part;  // Two faults of one part would undo each other.
    Rule rule;
    std::function<void()> apply;
  };

  explicit Saboteur(int seed) : random_(seed), sheet_(kSabotagedSheets[seed / kDialects % 2]) {
    board_ = {.dialect = static_cast<Dialect>(seed % kDialects),
              .links = sheet_.links,
              .width = sheet_.width,
              .height = sheet_.height,
              .clock_mhz = between(sheet_.sound_mhz[0], sheet_.sound_mhz[1]),
              .h_total = between(sheet_.h_total[0], sheet_.h_total[1]) / 2 * 2,
              .v_total = between(sheet_.v_total[0], sheet_.v_total[1]),
              .delays_ms = {between(0, 50), sheet_.least_enable_ms + between(0, 9),
                            sheet_.least_disable_ms + between(0, 9), sheet_.least_off_ms}};
  }

  [[nodiscard]] const Board& board() const { return board_; }
  [[nodiscard]] const char* panel() const { return sheet_.name; }

  /// Returns the rules that the board now breaks.
  std::vector<Rule> inflict(std::size_t count) {
    const std::vector<Fault> all = faults();
    std::set<std::string> parts;
    std::vector<Rule> broken;
    while (broken.size() < count) {
      const Fault& fault = all[random_() % all.size()];
      if (!parts.insert(fault.part).second) continue;
      fault.apply();
      broken.push_back(fault.rule);
    }
    return broken;
  }

 private:
  int between(int least, int most) {
    return least + static_cast<int>(random_() % (most - least + 1));
  }

  /// Often by the least step that the format can show.
  int outside(std::array<int, 2> range, int step, int most_below) {
    const int by = random_() % 2 == 0 ? step : between(1, most_below / step) * step;
    return random_() % 2 == 0 ? range[0] - by : range[1] + by;
  }

  std::vector<Fault> faults() {
    Board& b = board_;
    std::vector<Fault> all{
        {"clock", "timing.clock"_rule, [&] { b.clock_mhz = outside(sheet_.clock_mhz, 2, 30); }},
        {"line", "timing.h_total"_rule, [&] { b.h_total = outside(sheet_.h_total, 2, 40); }},
        {"frame", "timing.v_total"_rule, [&] { b.v_total = outside(sheet_.v_total, 1, 2); }},
        {"width", "timing.h_active"_rule, [&] { b.width -= between(1, 90); }},
        {"height", "timing.v_active"_rule, [&] { b.height -= between(1, 90); }},
        {"mapping", "link.mapping"_rule, [&] { b.jeida = true; }},
        {"mapping", "link.mapping"_rule, [&] { b.six_bits = true; }},
        {"links", "link.count"_rule, [&] { b.links = 3 - b.links; }},
        {"status", "description.driver"_rule, [&] { b.disabled = true; }}};
    const auto add = [&](bool applies, const char* part, Rule rule, std::function<void()> apply) {
      if (applies) all.push_back({part, rule, std::move(apply)});
    };
    const bool has_marks = b.is_mainline() && b.links == 2;
    add(has_marks, "links", "link.swapped_links"_rule, [&] { b.marks = {"even", "odd"}; });
    add(has_marks, "links", "link.swapped_links"_rule, [&] { b.marks = {"left", "right"}; });
    add(has_marks, "links", "link.swapped_links"_rule, [&] { b.marks[random_() % 2] = ""; });
    add(has_marks, "links", "link.swapped_links"_rule, [&] { b.marks = {"", ""}; });
    add(b.is_mainline(), "mirror", "link.bit_order"_rule, [&] { b.mirrored = true; });
    add(b.is_mainline(), "size", "description.driver"_rule, [&] { b.lacks_size = true; });
    add(b.dialect <= Dialect::rockchip, "mapping", "link.mapping"_rule,
        [&] { b.unknown_mapping = true; });
    add(!b.is_allwinner(), "scan", "timing.v_active"_rule, [&] { b.interlaced = true; });
    add(!b.is_allwinner(), "de", "link.polarity"_rule, [&] { b.de_low = true; });
    add(b.has_delays(), "t2", "power.supply_to_data"_rule,
        [&] { b.delays_ms[0] = between(51, 99); });
    add(b.has_delays(), "t3", "power.data_to_backlight"_rule, [&] { b.delays_ms[1] -= 10; });
    add(b.has_delays(), "t4", "power.backlight_off_to_data_off"_rule,
        [&] { b.delays_ms[2] -= 10; });
    add(b.has_delays(), "t7", "power.off_time"_rule, [&] { b.delays_ms[3] -= between(1, 400); });
    return all;
  }

  std::mt19937 random_;
  const Sheet& sheet_;
  Board board_;
};

Verdict strict_verdict(const std::string& bytes, const Panel& panel) {
  Findings findings;
  for (const Description& description :
       descriptions_for(panel, read_descriptions(Input::from_bytes("board", bytes)))) {
    check_description(panel, description, findings);
  }
  return {panel, findings, {.strict = true}};
}

TEST(TreeSabotage, NoBrokenBoardPassesAndEverySoundTwinDoes) {
  constexpr int kBoards = 1600;
  constexpr int kBlobEvery = 37;
  const std::map<std::string, Panel> panels{{"M185B1-L01", open_panel("M185B1-L01")},
                                            {"M190CGE-L23", open_panel("M190CGE-L23")}};
  int failed = 0;
  for (int seed = 0; seed < kBoards; ++seed) {
    Saboteur saboteur(seed);
    const Panel& panel = panels.at(saboteur.panel());
    const Board sound = saboteur.board();
    const std::string twin = source_of(sound, sound, false);
    ASSERT_TRUE(strict_verdict(twin, panel).passes()) << twin;

    const std::vector<Rule> broken = saboteur.inflict(1 + seed / 16 % 2);
    const std::string source = source_of(sound, saboteur.board(), seed / 32 % 2 == 1);
    std::string bytes = source;
    if (seed % kBlobEvery == 0 && sound.dialect != Dialect::fex) {
      const Outcome dtc = run({"dtc", "-q", "-O", "dtb", scratch_file("board.dts", source)});
      ASSERT_EQ(dtc.status, 0) << dtc;
      bytes = dtc.out;
    }
    const Verdict verdict = strict_verdict(bytes, panel);
    failed += verdict.passes() ? 0 : 1;
    for (const Rule rule : broken) {
      const RuleOutcome* outcome = verdict.outcome(rule);
      ASSERT_TRUE(outcome != nullptr && outcome->result != Result::passed)
          << "seed " << seed << ": " << to_string(rule) << " in\n"
          << source;
    }
  }
  EXPECT_EQ(failed, kBoards);
}

}  // namespace
}  // namespace vpanel
