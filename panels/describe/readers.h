#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "panels/describe/description.h"
#include "panels/describe/device_tree.h"

// The readers behind `read_descriptions`. Text is UTF-8 with Unix line ends. All throw Error.

namespace vpanel {

std::vector<Description> descriptions_in(const DeviceTree& tree, const std::string& file);

std::vector<Description> read_edid(std::string_view bytes, const std::string& file);

struct DumpedEdid {
  std::string place;
  std::string bytes;
};

/// Every EDID that `text` holds as a hex dump, however short. Never throws.
std::vector<DumpedEdid> edids_in_hex(std::string_view text, const std::string& file);

bool has_modeline(std::string_view text);
std::vector<Description> read_modelines(std::string_view text, const std::string& file);

/// The runs of characters that are neither white space nor in `separators`.
std::vector<std::string_view> words_of(std::string_view line, std::string_view separators = "");

}  // namespace vpanel
