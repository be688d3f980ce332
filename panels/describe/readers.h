#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "panels/describe/description.h"
#include "panels/describe/device_tree.h"

// The readers behind `read_descriptions`. Text is UTF-8 with Unix line ends. All throw Error, but
// for those that only recognise a format.

namespace vpanel {

std::vector<Description> descriptions_in(const DeviceTree& tree, const std::string& file);

bool is_fex(std::string_view text);

/// Allwinner's script file, as the tree that its later kernels have: a node for each section.
DeviceTree read_fex(std::string_view text, const std::string& file);

std::vector<Description> read_edid(std::string_view bytes, const std::string& file);

struct DumpedEdid {
  std::string place;
  std::string bytes;
};

/// Every distinct EDID that `text` holds as a hex dump, however short. Never throws.
std::vector<DumpedEdid> edids_in_hex(std::string_view text, const std::string& file);

bool has_modeline(std::string_view text);
std::vector<Description> read_modelines(std::string_view text, const std::string& file);

/// The kernel's log, `modetest`, and the `state` and `summary` files of debugfs.
bool has_drm_mode(std::string_view text);
std::vector<Description> read_drm_modes(std::string_view text, const std::string& file);

/// `fbset` and U-Boot's mode strings.
bool has_framebuffer_mode(std::string_view text);
std::vector<Description> read_framebuffer_modes(std::string_view text, const std::string& file);

// What the readers share.

/// The runs of characters that are neither white space nor in `separators`.
std::vector<std::string_view> words_of(std::string_view line, std::string_view separators = "");

/// Throws Error unless `word` is a whole number that a mode can hold.
int mode_count(std::string_view word);

/// From the four words that X and DRM print: active size, sync start, sync end and total.
Axis axis_from_edges(std::span<const std::string_view> words, std::string_view direction);

/// Fails a rule at a place in the file. The place is put before the message.
void add_at(Findings& findings, const std::string& place, Finding finding);

/// A warning of `description.integrity`.
void warn_of_flaw(Findings& findings, const std::string& place, std::string message,
                  std::string fix);

}  // namespace vpanel
