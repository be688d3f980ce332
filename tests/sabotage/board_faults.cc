#include "tests/sabotage/board_faults.h"

namespace vpanel {

Scope aim(const Board& board, Record record, std::mt19937& random) {
  const Board::Events& last = board.events().back();
  const auto at_one_of = [&](double from_ms, double to_ms, std::vector<double> rates_hz) {
    Scope scope{from_ms, to_ms, rates_hz[random() % rates_hz.size()]};
    scope.vary(random);
    return scope;
  };
  switch (record) {
    case Record::all:
      return at_one_of(0, last.switch_off + 400, {1e3, 2e3});
    case Record::up_half:
      return at_one_of(last.switch_on - 80, last.light_on + 300, {1e3, 5e3, 10e3, 20e3});
    case Record::down_half:
      return at_one_of(last.light_off - 100, last.switch_off + 400, {1e3, 5e3, 10e3, 20e3});
    case Record::rising_edge:
      return at_one_of(last.switch_on - 3, last.switch_on + 32, {100e3, 250e3, 1e6});
    case Record::falling_edge:
      break;
  }
  return at_one_of(last.video_off - 3, last.video_off + 37, {100e3, 250e3, 1e6});
}

const std::vector<BoardFault>& board_faults() {
  using enum Record;
  using Cycle = BoardCycle;
  // clang-format off
  static const std::vector<BoardFault> kFaults{
      {"slow rise", "power.rise"_rule, up_half, [](Cycle& c) { c.rise = 25; }},
      {"fast rise", "power.rise"_rule, rising_edge, [](Cycle& c) { c.rise = 0.2; }},
      {"late video", "power.supply_to_data"_rule, up_half, [](Cycle& c) { c.supply_to_video = 60; }},
      {"early video", "power.data_without_supply"_rule, up_half, [](Cycle& c) { c.supply_to_video = -20; }},
      {"no video", "power.supply_to_data"_rule, up_half, [](Cycle& c) { c.has_video = false; }},
      {"early light", "power.data_to_backlight"_rule, up_half, [](Cycle& c) { c.video_to_light = 190; }},
      {"light first", "power.backlight_without_data"_rule, up_half, [](Cycle& c) { c.video_to_light = -15; }},
      {"no light", "backlight.dark"_rule, all, [](Cycle& c) { c.has_light = false; }},
      {"late light off", "power.backlight_off_to_data_off"_rule, down_half, [](Cycle& c) { c.light_off_to_video_off = 90; }},
      {"light last", "power.backlight_without_data"_rule, down_half, [](Cycle& c) { c.light_off_to_video_off = -15; }},
      {"late supply off", "power.data_off_to_supply_off"_rule, down_half, [](Cycle& c) { c.video_off_to_supply_off = 60; }},
      {"powered sleep", "power.supply_without_data"_rule, down_half, [](Cycle& c) { c.video_off_to_supply_off = 700; }},
      {"video last", "power.data_without_supply"_rule, down_half, [](Cycle& c) { c.video_off_to_supply_off = -20; }},
      {"slow fall", "power.fall"_rule, down_half, [](Cycle& c) { c.fall = 30; }, "M190EN04"},
      {"fast fall", "power.fall"_rule, falling_edge, [](Cycle& c) { c.fall = 0.2; }, "M190EN04"},
      {"hanging rail", "power.fall"_rule, down_half, [](Cycle& c) { c.rest_v = 0.9; }},
      {"short off time", "power.off_time"_rule, all, [](Cycle& c) { c.off_time = 900; }},
      {"no discharge", "power.off_time"_rule, all, [](Cycle& c) { c.rest_v = 1.3; }, "M185B1-L01"},
      {"low supply", "power.voltage"_rule, up_half, [](Cycle& c) { c.supply_v = 4.25; }},
      {"3.3 V supply", "power.voltage"_rule, up_half, [](Cycle& c) { c.supply_v = 3.3; }},
      {"high supply", "power.voltage"_rule, up_half, [](Cycle& c) { c.supply_v = 5.75; }},
      {"ripple", "power.ripple"_rule, up_half, [](Cycle& c) { c.ripple_v = 0.5; }},
      {"surge", "power.absolute_maximum"_rule, up_half, [](Cycle& c) { c.supply_upset = {50, 3, 6.6}; }},
      {"deep dip", "power.dip"_rule, up_half, [](Cycle& c) { c.supply_upset = {50, 4, 3.4}; }},
      {"long dip", "power.dip"_rule, up_half, [](Cycle& c) { c.supply_upset = {50, 40, 4.15}; }},
      {"forbidden dip", "power.voltage"_rule, up_half, [](Cycle& c) { c.supply_upset = {50, 5, 4}; }, "M190EN04"},
      {"brown-out, then off", "power.voltage"_rule, down_half, [](Cycle& c) { c.supply_upset = {350, 900, 3.3}; }},
      {"rail collapses", "power.data_without_supply"_rule, up_half, [](Cycle& c) { c.supply_upset = {50, 900, 0.7}; }},
      {"video drops out", "power.backlight_without_data"_rule, up_half, [](Cycle& c) { c.video_upset = {100, 17, 0}; }},
      {"light glitch", "power.backlight_without_data"_rule, down_half, [](Cycle& c) { c.light_upset = {800, 3, 1}; }},
  };
  // clang-format on
  return kFaults;
}

BoardCycle sound_cycle(std::mt19937& random) {
  return {.rise = draw(random, 1, 7),
          .supply_to_video = draw(random, 5, 28),
          .fall = draw(random, 1, 5),
          .supply_v = draw(random, 4.85, 5.2),
          .ripple_v = draw(random, 0, 0.06),
          .rest_v = random() % 4 == 0 ? 0.2 : 0};
}

}  // namespace vpanel
