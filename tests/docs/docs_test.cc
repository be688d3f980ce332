#include <fmt/format.h>

#include <filesystem>
#include <regex>
#include <set>

#include "base/text.h"
#include "lvds/findings/rule.h"
#include "lvds/link/slots.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace vpanel {
namespace {

// Each piece of `text` that stands between `open` and `close`.
std::vector<std::string> between(const std::string& text, const std::string& open,
                                 const std::string& close) {
  std::vector<std::string> pieces;
  for (std::size_t start = text.find(open); start != std::string::npos;) {
    const std::size_t end = text.find(close, start + open.size());
    if (end == std::string::npos) break;
    pieces.push_back(text.substr(start + open.size(), end - start - open.size()));
    start = text.find(open, end + close.size());
  }
  return pieces;
}

std::set<std::string> anchors_of(const std::string& page) {
  std::set<std::string> anchors;
  for (const std::string& line : split(read_file(page), '\n')) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const char c : to_lower(trim(line.substr(line.find(' ') + 1)))) {
      if (is_letter(c) || is_digit(c) || c == '_' || c == '-' || c == ' ')
        anchor += c == ' ' ? '-' : c;
    }
    anchors.insert(anchor);
  }
  return anchors;
}

// "`timing.h_total`", or "at most 20 ms, assumed".
std::string limit_of(const QuantityInfo& quantity) {
  const auto& [key, least, most, as_printed] = quantity.limit;
  if (least) return fmt::format("at least {} {}, assumed", *least, quantity.unit);
  if (most > 0) return fmt::format("at most {} {}, assumed", *most, quantity.unit);
  if (key.empty()) return "";
  return "`" + std::regex_replace(std::string(key), std::regex(" or "), "` or `") + "`";
}

std::string row_of(Rule rule) {
  std::vector<std::string> limits;
  for (const Quantity quantity : quantities_of(rule)) limits.push_back(limit_of(info_of(quantity)));
  std::erase(limits, "");
  const RuleInfo& info = info_of(rule);
  return fmt::format("| `{}` | {} | {} | {} |\n", info.name, info.asks, join(limits, "; "),
                     info.to_observe);
}

TEST(Docs, TheTableOfRulesIsThatOfTheProgram) {
  const std::string page = read_file(runfile("docs/rules.md"));
  std::string table = "| rule | passes if | limits | to have it judged |\n|---|---|---|---|\n";
  for (const Rule rule : all_rules()) table += row_of(rule);
  EXPECT_TRUE(page.contains(table + "\n")) << "docs/rules.md needs this table:\n" << table;

  for (const std::string& cell : between(page, "\n| ", " | ")) {
    for (const std::string& name : between(cell, "`", "`")) EXPECT_TRUE(find_rule(name)) << name;
  }
}

TEST(Docs, TheSlotDiagramIsThatOfTheDecoder) {
  const std::string page = read_file(runfile("docs/identify.md"));
  for (const SlotTable& table : {kVesaSlots, kJeidaSlots}) {
    for (int lane = 0; lane < kMaxLanes; ++lane)
      EXPECT_THAT(page, testing::HasSubstr(
                            fmt::format("lane {}  {:>3}\n", lane, fmt::join(table[lane], "  "))));
  }
}

TEST(Docs, LinksBetweenThePagesLeadSomewhere) {
  namespace fs = std::filesystem;
  std::vector<fs::path> pages{runfile("README.md")};
  for (const fs::directory_entry& entry : fs::directory_iterator(runfile("docs"))) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  ASSERT_GT(pages.size(), 10U);
  for (const fs::path& page : pages) {
    for (const std::string& link : between(read_file(page), "](", ")")) {
      if (link.starts_with("../") || link.starts_with("http")) continue;
      const std::vector<std::string> parts = split(link, '#');
      const fs::path target = link.starts_with('#') ? page : page.parent_path() / parts.front();
      if (!fs::exists(target)) {
        ADD_FAILURE() << page.filename() << " links to " << link;
      } else if (parts.size() > 1) {
        EXPECT_THAT(anchors_of(target), testing::Contains(parts[1])) << page.filename();
      }
    }
  }
}

// A `sh` block is run, and a `text` block must be among what the block before it printed.
TEST(Docs, TheTutorialGoesAsItSays) {
  ASSERT_EQ(run_shell("cp -L " + runfile("examples/tutorial") + "/* . && chmod u+w *").status, 0);
  Outcome outcome;
  std::vector<int> statuses;
  for (const std::string& block : between(read_file(runfile("docs/tutorial.md")), "```", "```")) {
    const std::string body = block.substr(block.find('\n') + 1);
    if (block.starts_with("sh\n")) {
      outcome = run_shell("set -e\n" + body);
      statuses.push_back(outcome.status);
    } else if (block.starts_with("text\n")) {
      EXPECT_THAT(outcome.out, testing::HasSubstr(body)) << outcome;
    }
  }
  EXPECT_THAT(statuses, testing::ElementsAre(0, 1, 1, 0, 0)) << outcome;
}

}  // namespace
}  // namespace vpanel
