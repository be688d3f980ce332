#pragma once

#include <functional>

#include "lvds/findings/rule.h"
#include "tests/support/scope.h"

namespace vpanel {

// What the scope's screen holds, of the last cycle unless it is all.
enum class Record { all, up_half, down_half, rising_edge, falling_edge };

Scope aim(const Board& board, Record record, std::mt19937& random);

struct BoardFault {
  const char* name;
  Rule rule;
  Record record;  // The least that shows it.
  std::function<void(BoardCycle&)> make;
  const char* panel = "M190CGE-L23";
};

const std::vector<BoardFault>& board_faults();

BoardCycle sound_cycle(std::mt19937& random);

}  // namespace vpanel
