#include "emulator/monitor/live_board.h"

#include <utility>
#include <variant>

#include "base/error.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

rtd2660::FirmwareRun without_expectations(rtd2660::FirmwareRun run) {
  for (const rtd2660::Step& step : run.scenario) {
    if (std::holds_alternative<rtd2660::Expect>(step.what))
      throw Error(step.place, "only `vpanel run` judges a step such as `" + step.text + "`");
  }
  return run;
}

}  // namespace

LiveBoard::LiveBoard(rtd2660::FirmwareRun run, const Panel& panel, const SourceOptions& options)
    : mapping_(options.stream.mapping.value_or(panel.interface.mapping.value)),
      faults_(options.faults),
      source_(without_expectations(std::move(run)), panel) {
  for (const Fault fault : faults_) {
    if (FaultInjector::injects(fault)) continue;
    throw Error("the fault " + std::string(info_of(fault).name) +
                " is one of the host, and here the firmware decides what that does");
  }
}

bool LiveBoard::pump(StreamSink& sink) {
  if (!injector_) injector_.emplace(sink, mapping_, Faults{});
  injector_->set_faults(faults_);
  source_.pump(*injector_);
  machine_ = source_.machine();
  pacer_.wait_for(machine_->now_ps());
  return true;
}

std::string LiveBoard::status() const {
  if (machine_ == nullptr) return "";
  if (!machine_->has_power()) return "The board has no power.";
  const std::string why = machine_->chip().why_no_video();
  return why.empty() ? "" : "The scaler sends no video: " + why + ".";
}

BoardState LiveBoard::state() const {
  const rtd2660::Board& board = source_.board();
  BoardState state{.name = board.name, .has_power = machine_ == nullptr || machine_->has_power()};
  for (const rtd2660::Board::Key& key : board.keys) state.keys.push_back(key.name);
  for (int i = 0; i < std::ssize(board.connectors); ++i) {
    const rtd2660::Signal* signal = machine_ != nullptr ? machine_->plugged(i) : nullptr;
    state.connectors.push_back(
        {board.connectors[i].name, signal != nullptr ? std::optional(signal->mode) : std::nullopt});
  }
  return state;
}

void LiveBoard::conclude(Findings& findings, bool has_sent_frame) const {
  if (machine_ == nullptr) return;
  if (!has_sent_frame && findings.find("link.no_frame"_rule) == nullptr)
    findings.add(machine_->silence());
  machine_->conclude(findings);
}

}  // namespace vpanel
