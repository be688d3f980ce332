#include <fmt/core.h>

#include "base/error.h"
#include "base/text.h"
#include "panels/describe/readers.h"
#include "panels/describe/tree_displays.h"

// Chooses among a tree's displays, and accounts for all that the choice leaves out.

namespace vpanel {
namespace {

std::string disabled_words(const TreeDisplay& display) {
  return display.disabled_by == display.panel ? "it is disabled"
                                              : display.disabled_by->path() + " is disabled";
}

/// Lower is better. A lone display counts whatever it says, since the user asked about it.
int rank_of(const TreeDisplay& display) {
  return static_cast<int>(display.bus) * 2 + (display.disabled_by ? 1 : 0);
}

/// Why a display is not among those of the best rank.
std::string reason_to_pass_over(const TreeDisplay& display) {
  if (display.is_overridden) return "the timing of the panel that is wired to it counts instead";
  if (display.bus == DisplayBus::other) return "it is not an LVDS panel";
  if (display.disabled_by) return disabled_words(display);
  return "nothing says that it is an LVDS panel";
}

/// Without a timing, only an LVDS panel has anything to judge, and a disabled one is a mere stub
/// for an overlay unless it has a part number.
bool is_candidate(const TreeDisplay& display) {
  if (display.is_overridden) return false;
  if (display.timing || is_allwinner_lcd(*display.panel)) return true;
  return display.bus == DisplayBus::lvds &&
         (!display.disabled_by || display.panel->is_compatible(","));
}

void warn_of_choice(const TreeDisplay& display, Description& description) {
  if (display.disabled_by) {
    refuse(description, display.disabled_by->place,
           fmt::format("No LVDS panel is enabled. {} is judged, but {}, so it stays dark.",
                       description.display, disabled_words(display)),
           "Enable it, or check the tree that the boot loader makes of this one.",
           Severity::warning);
  }
  if (display.bus == DisplayBus::other) {
    refuse(description, display.panel->place,
           fmt::format("No LVDS panel is described. The timing of {} is judged, which is on "
                       "another interface.",
                       description.display),
           "If an LVDS transmitter follows it, describe that and a panel-lvds node.",
           Severity::warning);
  }
}

/// What the build would have read and vpanel could not.
void judge_gaps(const DeviceTree& tree, const TreeDisplay& display, Description& description) {
  constexpr const char* kFix = "Give its folder with -I, or check the compiled .dtb.";
  for (const MissingInclude& include : tree.missing_includes) {
    const std::string what = fmt::format("The include '{}' was not found", include.name);
    if (include.is_header() && !tree.has_conditions) {
      description.remarks.use({"", include.name, "the header was not found; -I gives its folder"});
      description.remarks.miss({"description.integrity"_rule, what + ". " + kFix, true});
    } else if (include.is_header()) {
      warn_of_flaw(description.remarks, include.place,
                   what + ", so an #if may have gone the wrong way.", kFix);
    } else if (include.offset <= display.panel->offset) {
      warn_of_flaw(description.remarks, include.place,
                   what + ", so whatever it says of the panel is not judged.", kFix);
    } else {
      throw Error(include.place,
                  fmt::format("the include '{}' was not found, and it may change the panel's "
                              "node; give its folder with -I, or give the compiled .dtb",
                              include.name));
    }
  }
  TreeNodes nodes = display.nodes();
  nodes.push_back(display.timing);
  for (const TreeNode* node : nodes) {
    if (!node || !node->unexpanded) continue;
    warn_of_flaw(description.remarks, node->unexpanded->place,
                 fmt::format("The macro {} has no definition, so whatever it sets is not judged.",
                             quote(node->unexpanded->unknown)),
                 "Give its header's folder with -I, or define it with -D.");
  }
}

Description describe(const DeviceTree& tree, const TreeDisplay& display) {
  const TreeNode& panel = *display.panel;
  Description description{.format = DescriptionFormat::device_tree,
                          .place = display.timing ? display.timing->place : panel.place,
                          .display = panel.path(),
                          .is_lvds = display.bus == DisplayBus::lvds};
  judge_gaps(tree, display, description);
  warn_of_choice(display, description);
  if (is_allwinner_lcd(panel)) {
    read_allwinner_lcd(panel, description);
  } else {
    read_bindings(tree, display, description);
    judge_drivers(display, description);
  }
  if (display.transmitter) {
    description.remarks.use(
        {"transmitter", display.transmitter_node->path(), std::string(display.transmitter->name)});
  }
  return description;
}

Error no_panel_error(const DeviceTree& tree, const std::vector<TreeDisplay>& displays,
                     const std::string& file) {
  std::string cause =
      "the device tree has no LVDS panel: it has no panel-timing or display-timings node, and "
      "names no LVDS panel that is enabled.";
  for (const TreeDisplay& display : displays) {
    cause += fmt::format(" {} is passed over, since {}.", display.panel->path(),
                         reason_to_pass_over(display));
  }
  for (const MissingInclude& include : tree.missing_includes) {
    cause += fmt::format(" The include '{}' was not found; give its folder with -I.", include.name);
  }
  cause.pop_back();
  return {file, cause};
}

}  // namespace

std::vector<Description> descriptions_in(const DeviceTree& tree, const std::string& file) {
  const std::vector<TreeDisplay> displays = displays_in(tree);
  const TreeDisplay* best = nullptr;
  for (const TreeDisplay& display : displays) {
    if (is_candidate(display) && (!best || rank_of(display) < rank_of(*best))) best = &display;
  }
  if (!best) throw no_panel_error(tree, displays, file);

  std::vector<Description> descriptions;
  std::vector<SignalUse> passed_over;
  for (const TreeDisplay& display : displays) {
    if (is_candidate(display) && rank_of(display) == rank_of(*best)) {
      descriptions.push_back(describe(tree, display));
    } else {
      passed_over.push_back({"", display.panel->path(), reason_to_pass_over(display)});
    }
  }
  for (Description& description : descriptions) {
    for (const SignalUse& use : passed_over) description.remarks.use(use);
  }
  return descriptions;
}

}  // namespace vpanel
