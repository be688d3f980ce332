#include "emulator/scaler/machine.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/overloaded.h"
#include "lvds/findings/rule.h"

namespace vpanel::rtd2660 {

Machine::Machine(Board board, std::optional<Firmware> firmware, Cable& cable, double supply_v)
    : board_(std::move(board)),
      chip_(cable, board_.crystal_hz, board_.table_1_is_jeida,
            [this](Setting cause) { on_cause(cause); }),
      xdata_(board_, supply_v, chip_, [this](Setting cause) { on_cause(cause); }),
      plugged_(board_.connectors.size()),
      key_release_ps_(board_.keys.size(), kMaxTime) {
  if (!firmware) return;
  mcu_.emplace(*std::move(firmware), board_, chip_, xdata_);
  cable.set_level(Channel::time_doubt_ratio, board_.time_doubt);
  const auto name = [&](const char* role, const std::optional<Board::Switch>& wire) {
    if (!wire) return;
    cable.remark(SignalUse{
        role, to_string(wire->pin),
        fmt::format("active {} on the board {}", wire->active_low ? "low" : "high", board_.name)});
  };
  name("vcc", board_.supply);
  name("backlight", board_.backlight);
  name("pwm", board_.pwm);
}

// What a person does to the board, such as cutting its power, is nobody's write.
void Machine::on_cause(Setting cause) {
  causes_.add(cause, now_ps(), firmware_is_running_ ? mcu_->cpu().backtrace() : mcs51::Backtrace{});
}

void Machine::advance_to(Picoseconds time_ps) {
  do {
    Picoseconds next_ps = time_ps;
    for (const Picoseconds release_ps : key_release_ps_) next_ps = std::min(next_ps, release_ps);
    firmware_is_running_ = mcu_ && has_power_;
    if (firmware_is_running_) mcu_->run_until(next_ps);
    firmware_is_running_ = false;
    chip_.set_time(next_ps);
    for (std::size_t key = 0; key < key_release_ps_.size(); ++key) {
      if (key_release_ps_[key] > next_ps) continue;
      key_release_ps_[key] = kMaxTime;
      xdata_.set_key(board_.keys[key], false);
    }
  } while (now_ps() < time_ps);
  chip_.cable();
}

void Machine::act(const Action& action) {
  std::visit(Overloaded{[&](const Plug& step) { plug(step); },
                        [&](const Press& step) {
                          xdata_.set_key(board_.keys.at(step.key), true);
                          key_release_ps_[step.key] = now_ps() + step.duration_ps;
                        },
                        [&](const SwitchPower& step) { switch_power(step.on); }},
             action);
}

// Of two connectors on one receiver, the first that has a cable is seen.
void Machine::plug(const Plug& plug) {
  plugged_.at(plug.connector) = plug.signal;
  if (const std::optional<Pin> detect = board_.connectors[plug.connector].detect)
    xdata_.set_grounded(*detect, plug.signal != nullptr);
  Inputs inputs;
  for (std::size_t index = 0; index < plugged_.size(); ++index) {
    const InputKind kind = board_.connectors[index].kind;
    std::shared_ptr<const Signal>& seen = kind == InputKind::vga ? inputs.analog : inputs.digital;
    if (seen || !plugged_[index]) continue;
    seen = plugged_[index];
    inputs.is_hdmi |= kind == InputKind::hdmi;
  }
  chip_.set_inputs(std::move(inputs));
}

void Machine::switch_power(bool on) {
  if (std::exchange(has_power_, on) == on) return;
  xdata_.reset();
  chip_.reset();
  if (on && mcu_) mcu_->reset();
}

Findings Machine::closing_findings() const {
  Findings findings;
  if (board_.supply && !board_.supply_v) {
    for (const Rule rule : {"power.voltage"_rule, "power.absolute_maximum"_rule}) {
      findings.miss({rule,
                     "The board file gives no `volts`, so the supply is whatever the panel wants.",
                     /*bars_pass=*/true});
    }
  }
  if (!mcu_) return findings;
  mcu_->conclude(findings);
  chip_.frame_sync().report(now_ps(), findings);
  return findings;
}

void Machine::explain(Findings& findings) const {
  if (mcu_) causes_.explain(findings, mcu_->firmware().symbols);
}

Finding Machine::silence() const {
  return {.rule = "link.no_frame"_rule,
          .message = fmt::format("The firmware sent no video in {}: {}.{}", format_time(now_ps()),
                                 chip_.why_no_video(), mcu_ ? " " + mcu_->describe_activity() : ""),
          .fix =
              "Run it for longer, or plug in a source. If it waits on a register, see whether "
              "that is among those that are not modelled."};
}

std::vector<std::string> Machine::unmodelled() const {
  std::vector<std::string> lines;
  if (mcu_) {
    mcu_->unmodelled_sfrs().list(
        [](std::uint16_t address) { return fmt::format("SFR 0x{:02X}", address); }, lines);
  }
  xdata_.unmodelled().list(name_of_xdata, lines);
  chip_.unmodelled().list(name_of, lines);
  return lines;
}

std::vector<std::string> Machine::describe_pins() const {
  if (!chip_.first_video_ps()) return {};
  return xdata_.pin_history().describe(*chip_.first_video_ps());
}

}  // namespace vpanel::rtd2660
