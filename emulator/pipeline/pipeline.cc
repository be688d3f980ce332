#include "emulator/pipeline/pipeline.h"

#include <fmt/core.h>

#include <utility>

#include "base/error.h"
#include "base/interrupt.h"
#include "emulator/module/rules/environment_rules.h"
#include "emulator/scaler/machine.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

SignalUse describe(const Stretch& stretch) {
  const std::string from = stretch.has_start() ? format_time(stretch.from_ps) : "the start";
  const std::string to = stretch.has_end() ? format_time(stretch.to_ps) : "the end";
  const char* rest = !stretch.has_end() ? "before" : stretch.has_start() ? "outside" : "after";
  return {"stretch", fmt::format("from {} to {}", from, to),
          fmt::format("what lies {} it was left out", rest)};
}

}  // namespace

Pipeline::Pipeline(Panel panel, PipelineOptions options)
    : options_(std::move(options)),
      injector_(stretch_, options_.mapping.value_or(panel.interface.mapping.value),
                options_.faults) {
  replace_panel(std::move(panel));
}

void Pipeline::replace_panel(Panel panel) {
  collector_.reset();
  module_ = std::unique_ptr<Emulator>(new Emulator(std::move(panel), options_.mapping));
  if (options_.frame_limit) module_->set_frame_limit(*options_.frame_limit);
  if (options_.collects_evidence) module_->add_listener(collector_.emplace(*module_));
  error_.clear();
  is_finished_ = false;
  recording_.lead_to(*module_);
  order_.restate(*module_);
}

void Pipeline::connect(std::unique_ptr<Source> source, const Witness* witness) {
  source_ = std::move(source);
  witness_ = witness;
}

void Pipeline::insert(StreamFilter& filter) {
  stretch_.lead_to(filter);
  filter.lead_to(order_);
}

void Pipeline::start_recording(const std::string& path) {
  StreamSink& writer = recording_.start(path);
  order_.restate(writer);
  for (const SignalUse& use : module_->settled_findings().signals()) writer.on_remark(use);
}

bool Pipeline::pump() {
  if (stretch_.is_over() || module_->has_passed_frame_limit()) return false;
  try {
    if (interrupted()) throw Error("interrupted");
    return source_->pump(injector_);
  } catch (const Error& error) {
    const bool is_meant = source_->is_live() && interrupted();
    if (!is_meant && !stretch_.has_ended()) error_ = error.what();
    return false;
  }
}

void Pipeline::run(const std::function<bool()>& is_done) {
  try {
    while (!is_done() && pump()) recording_.check();
  } catch (const Error& error) {
    error_ = error.what();
  }
  const Connector& pins = module_->connector();
  const bool has_signal = module_->measurements().link || pins.supply || pins.video || pins.lit();
  if (!error_.empty() && !has_signal) throw Error(error_);
  finish();
  recording_.check();
}

void Pipeline::finish() {
  if (std::exchange(is_finished_, true)) return;
  if (source_) source_->flush(injector_);
  stretch_.finish();
  if (!stretch_.has_begun() && error_.empty()) {
    const bool has_time = stretch_.now_ps() > -kMaxTime;
    error_ = fmt::format(
        "{}: nothing lies after --from {}{}", options_.input, format_time(options_.stretch.from_ps),
        has_time ? "; the last event is at " + format_time(stretch_.now_ps()) : "");
  }
  module_->finish();

  // Through the recording, so that its replay finds the same.
  if (options_.stretch.has_start() || options_.stretch.has_end())
    stretch_.on_remark(describe(options_.stretch));
  if (board_ != nullptr) {
    for (const Remark& remark : board_->closing_findings().remarks()) stretch_.on_remark(remark);
  }
  if (const auto missing = missing_video(module_->settled_findings())) stretch_.on_remark(*missing);
  recording_.stop();
}

std::optional<Finding> Pipeline::missing_video(const Findings& findings) const {
  if ((!options_.needs_video && board_ == nullptr) || module_->measurements().frame_count > 0 ||
      findings.find("link.no_frame"_rule) != nullptr)
    return std::nullopt;
  if (board_ != nullptr && !board_->chip().first_video_ps()) return board_->silence();
  return Finding{.rule = "link.no_frame"_rule,
                 .message = "No complete frame reached the panel during the run.",
                 .fix = "Check that the host starts its video, and let time pass after it has."};
}

Findings Pipeline::findings_so_far() const {
  Findings all = module_->findings();
  if (board_ != nullptr && !is_finished_) {
    for (const Remark& remark : board_->closing_findings().remarks()) all.take(remark);
  }
  if (board_ != nullptr) board_->explain(all);
  if (witness_ != nullptr) witness_->add_findings(all);
  return all;
}

Findings Pipeline::findings() const {
  Findings all = findings_so_far();
  if (const auto missing = missing_video(all)) all.add(*missing);
  return all;
}

Report Pipeline::report(bool with_drawings) const {
  Report report{.panel = panel(),
                .input = options_.input,
                .measurements = module_->measurements(),
                .findings = findings(),
                .input_error = error_,
                .stretch = options_.stretch,
                .evidence = std::make_shared<Evidence>(
                    collector_ && with_drawings ? collector_->evidence() : Evidence{})};
  if (witness_ != nullptr) witness_->describe(report);
  check_environment(options_.optics, report.panel, report.findings);
  return report;
}

}  // namespace vpanel
