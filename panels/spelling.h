#pragma once

#include <span>
#include <string>
#include <string_view>

namespace vpanel {

/// The candidate that `word` most likely stands for, in any letter case, or "" if none is close.
std::string closest_word(std::string_view word, std::span<const std::string> candidates);

}  // namespace vpanel
