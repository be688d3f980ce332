#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/error.h"
#include "base/output.h"
#include "base/text.h"
#include "emulator/app/commands.h"
#include "emulator/app/shared_flags.h"
#include "emulator/app/terminal.h"
#include "emulator/instruments/photometer/icc_profile.h"
#include "panels/catalog.h"
#include "panels/describe/color_fit.h"
#include "panels/describe/convert.h"
#include "panels/describe/edid.h"
#include "panels/panel_file.h"
#include "panels/panel_table.h"
#include "panels/text_file.h"

namespace vpanel {
namespace {

struct ExportFormat {
  std::string_view name;
  std::string (*write)(const Panel&);
};

std::string edid_file(const Panel& panel) {
  const EdidBlock block = edid_of(panel);
  return {block.begin(), block.end()};
}

constexpr std::array kExportFormats{
    ExportFormat{"dts", device_tree_of},
    ExportFormat{"edid", edid_file},
    ExportFormat{"icc", measure::icc_profile},
    ExportFormat{"modeline", modeline_of},
};

Flag panel_argument(std::string& target) {
  return {.name = "NAME",
          .target = &target,
          .help = "A built-in panel, by its part number or compatible, or a panel file",
          .required = true};
}

Flag panels_out_flag(std::string& target) {
  return {"--out", "FILE", &target, "Write to this file instead of standard output"};
}

Command show_panel_command() {
  struct Options {
    std::string panel;
    bool toml = false;
  };
  const auto options = std::make_shared<Options>();
  return {
      .name = "show",
      .summary = "Print a panel's figures, each with where it comes from",
      .groups = {{"Options",
                  {panel_argument(options->panel),
                   {"--toml", "", &options->toml, "Print a panel file, to start your own from"}}}},
      .examples = {"vpanel panels show M190E5-L0A",
                   "vpanel panels show M185B1-L01 --toml > mine.toml"},
      .run =
          [options] {
            const Panel panel = open_panel(options->panel);
            write_file("-", options->toml ? to_toml(panel) : panel_table(panel));
            return ExitStatus::ok;
          },
  };
}

struct ImportOptions {
  std::string file;
  std::optional<int> links;
  std::string panel;
  PreprocessorOptions source;
  std::string out = "-";
};

std::string imported_name(const std::string& path) {
  return path == "-" ? "imported" : std::filesystem::path(path).stem().string();
}

std::string described_panel_file(Input input, const ImportOptions& options) {
  if (!options.panel.empty()) {
    throw Error(input.name(), "--panel is for the colours of a .ti3 file, which this is not");
  }
  const std::string& path = options.file;
  const std::vector<Description> descriptions = read_descriptions(std::move(input), options.source);
  const Description& description = descriptions.front();
  for (const Finding& finding : description.remarks.all()) {
    log_warning(printable_name(finding.message));
  }
  Panel panel = panel_from(description, options.links);
  if (panel.name.empty()) panel.name = imported_name(path);
  const std::string toml = to_toml(panel);
  // What is written must load: an EDID can hold a gamma or a size that no panel has.
  read_panel(Input::from_bytes("the panel file made of " + path, toml));
  return fmt::format(
      "# From {}{}.\n# Add min and max from the datasheet: only a mode far from a typical value "
      "warns.\n{}",
      description.place,
      descriptions.size() > 1 ? fmt::format(", the first of {} modes", descriptions.size()) : "",
      toml);
}

std::string colored_panel_file(Input input, const ImportOptions& options) {
  if (options.links) throw Error(input.name(), "a .ti3 file has only colours; leave out --links");
  if (!options.panel.empty())
    return measured_panel_file(std::move(input), open_panel(options.panel));
  Panel panel = placeholder_panel();
  panel.name = imported_name(options.file);
  std::string text = measured_panel_file(std::move(input), panel);
  log_warning("a .ti3 file has no size or timing, so 1024 x 768 is assumed; --panel gives them");
  return text;
}

Command import_panel_command() {
  const auto options = std::make_shared<ImportOptions>();
  return {
      .name = "import",
      .summary = "Start a panel file from a device tree, an EDID, a mode or measured colours",
      .groups = {{"Options",
                  {{.name = "FILE",
                    .target = &options->file,
                    .help = "Recognised by its content; - is standard input",
                    .required = true},
                   {"--links", "N", &options->links,
                    "1 or 2; otherwise as the file says, or 2 above 100 MHz"},
                   {"--panel", "NAME", &options->panel,
                    "The panel or panel file that gets the colours of an Argyll .ti3 file"},
                   panels_out_flag(options->out)}},
                 tree_source_flags(options->source)},
      .examples = {"vpanel panels import board.dts --out mine.toml",
                   "xrandr --props | vpanel panels import - --links 2",
                   "vpanel panels import readings.ti3 --panel M190E5-L0A --out mine.toml"},
      .run =
          [options] {
            if (options->links && options->links != 1 && options->links != 2) {
              throw Error(fmt::format("--links must be 1 or 2, not {}", *options->links));
            }
            Input input = Input::open(options->file);
            const auto panel_file = is_ti3(input) ? colored_panel_file : described_panel_file;
            write_file(options->out, panel_file(std::move(input), *options));
            return ExitStatus::ok;
          },
  };
}

Command export_panel_command() {
  struct Options {
    std::string panel;
    std::string format;
    std::string out = "-";
  };
  const auto options = std::make_shared<Options>();
  Flag format{"--format", "F", &options->format, "What to write"};
  for (const ExportFormat& known : kExportFormats) format.choices.emplace_back(known.name);
  format.required = true;
  return {
      .name = "export",
      .summary = "Write a panel in a form that a host is configured with",
      .groups = {{"Options",
                  {panel_argument(options->panel), format, panels_out_flag(options->out)}}},
      .examples = {"vpanel panels export M190E5-L0A --format dts",
                   "vpanel panels export mine.toml --format edid --out mine.bin"},
      .run =
          [options] {
            const auto* chosen =
                std::ranges::find(kExportFormats, to_lower(options->format), &ExportFormat::name);
            const std::string bytes = chosen->write(open_panel(options->panel));
            if (options->out == "-" && bytes.contains('\0') && isatty(STDOUT_FILENO)) {
              throw Error("this format is binary; give --out FILE, or pipe it on");
            }
            write_file(options->out, bytes);
            return ExitStatus::ok;
          },
  };
}

bool matches(const Panel& panel, const std::string& word) {
  const std::string text =
      fmt::format("{} {} {} {}x{} {}", panel.name, panel.maker, join(panel.compatible, " "),
                  panel.geometry.width.value, panel.geometry.height.value,
                  to_string(panel.interface.mapping.value));
  return to_lower(text).find(to_lower(word)) != std::string::npos;
}

/// The full models come first, under a heading of their own.
std::string found_panels(const std::vector<std::string>& words) {
  std::string text;
  for (auto [title, panels] :
       {std::pair{"Full models, from datasheets", builtin_panels()},
        {"Size, timing, mapping and delays, from Linux", library_panels()}}) {
    for (const std::string& word : words) {
      std::erase_if(panels, [&](const Panel& panel) { return !matches(panel, word); });
    }
    if (panels.empty()) continue;
    text += fmt::format("{}{}:\n{}", text.empty() ? "" : "\n", title, panel_list(panels));
  }
  if (!text.empty()) return text;
  const std::string closest = closest_panel(words.front());
  throw Error("no built-in panel matches " + quote(join(words, " ")) +
              (closest.empty() ? "" : "; did you mean " + closest + "?"));
}

}  // namespace

Command panels_command() {
  struct Options {
    std::vector<std::string> words;
    bool all = false;
  };
  const auto options = std::make_shared<Options>();
  return {
      .name = "panels",
      .summary = "List or search the built-in panels; show, import or export one",
      .groups = {{"Options",
                  {{"WORD", "", &options->words,
                    "Search for a part number, a maker, a compatible, a size or a mapping"},
                   {"--all", "", &options->all, "List the panels that Linux knows too"}}}},
      .examples = {"vpanel panels", "vpanel panels innolux 1024x768"},
      .run =
          [options] {
            write_file("-", options->all || !options->words.empty()
                                ? found_panels(options->words)
                                : panel_list(builtin_panels()) +
                                      "\nThe LVDS panels that Linux knows are built in too: "
                                      "`vpanel panels WORD` searches, and --all lists them.\n");
            return ExitStatus::ok;
          },
      .subcommands = {show_panel_command(), import_panel_command(), export_panel_command()},
  };
}

}  // namespace vpanel
