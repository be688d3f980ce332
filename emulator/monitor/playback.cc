#include "emulator/monitor/playback.h"

namespace vpanel {

BoardState state_of(const rtd2660::Machine& machine) {
  const rtd2660::Board& board = machine.board();
  BoardState state{.name = board.name, .has_power = machine.has_power()};
  for (const rtd2660::Board::Key& key : board.keys) state.keys.push_back(key.name);
  for (int i = 0; i < std::ssize(board.connectors); ++i) {
    const rtd2660::Signal* signal = machine.plugged(i);
    state.connectors.push_back(
        {board.connectors[i].name, signal != nullptr ? std::optional(signal->mode) : std::nullopt});
  }
  return state;
}

int links_of(const Showing& showing) {
  return showing.panel->is_ideal() ? showing.frame->link.links
                                   : showing.panel->interface.links.value;
}

std::optional<Word> sent_word(const Showing& showing, int x, int y) {
  const WordImage* picture = showing.period.refresh.picture.get();
  if (!showing.frame || picture == nullptr ||
      !Region{x, y, 1, 1}.fits(picture->width, picture->height)) {
    return std::nullopt;
  }
  const MeasuredTiming& timing = showing.frame->timing;
  const int links = links_of(showing);
  if (x / links >= timing.h_active || x % links >= showing.frame->link.links ||
      y >= timing.v_active)
    return std::nullopt;

  const Word* row = &picture->words[static_cast<std::size_t>(y) * picture->width];
  if ((row[x - x % links] & kDataEnable) != 0) return row[x];
  // The picture came with its mode, in place of words: the control bits follow from that.
  const auto idle_level = [](const std::optional<SyncPulse>& pulse, Word bit) {
    return pulse && pulse->polarity == Sync::negative ? bit : 0;
  };
  return (row[x] & ~kControlBits) | kDataEnable | idle_level(timing.hsync, kHSync) |
         idle_level(timing.vsync, kVSync);
}

}  // namespace vpanel
