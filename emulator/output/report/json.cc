#include <nlohmann/json.hpp>

#include <algorithm>

#include "base/unicode.h"
#include "emulator/output/report/report.h"
#include "emulator/output/report/wording.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

using Json = nlohmann::ordered_json;

// Counts read as 961, not as 961.0.
Json json_number(double value) {
  if (value == std::floor(value) && std::abs(value) < 1e15) return static_cast<std::int64_t>(value);
  return value;
}

template <class Number>
void set_if_known(Json& object, const char* key, const std::optional<Number>& value,
                  double scale = 0) {
  if (value) object[key] = json_number(scale > 0 ? std::round(*value * scale) / scale : *value);
}

Json sync_json(const SyncPulse& pulse) {
  return {{"polarity", pulse.polarity == Sync::positive ? "positive" : "negative"},
          {"front_porch", pulse.front_porch},
          {"width", pulse.width},
          {"back_porch", pulse.back_porch}};
}

Json timing_json(const MeasuredTiming& timing) {
  Json json = Json::object();
  set_if_known(json, "clock_hz", timing.clock_hz, 1);
  set_if_known(json, "h_active", timing.h_active);
  set_if_known(json, "h_total", timing.h_total);
  set_if_known(json, "v_active", timing.v_active);
  set_if_known(json, "v_total", timing.v_total);
  set_if_known(json, "frame_rate_hz", timing.frame_rate_hz, 1e3);
  if (timing.hsync) json["h_sync"] = sync_json(*timing.hsync);
  if (timing.vsync) json["v_sync"] = sync_json(*timing.vsync);
  return json;
}

Json finding_json(const Finding& finding, const Policy& policy) {
  Json json{{"rule", to_string(finding.rule)},
            {"severity", to_string(finding.severity)},
            {"time_s", to_seconds(finding.time_ps)},
            {"count", finding.count}};
  if (finding.end_ps > finding.time_ps) json["end_s"] = to_seconds(*finding.end_ps);
  set_if_known(json, "measured", finding.measured);
  set_if_known(json, "min", finding.min);
  set_if_known(json, "max", finding.max);
  if (!finding.unit.empty()) json["unit"] = finding.unit;
  json["message"] = to_valid_utf8(finding.message);
  json["fix"] = to_valid_utf8(finding.fix);
  if (policy.waives(finding.rule)) json["waived"] = true;
  return json;
}

Json outcome_json(const RuleOutcome& outcome) {
  Json json{{"rule", to_string(outcome.rule)}, {"result", to_string(outcome.result)}};
  if (outcome.severity) json["severity"] = to_string(*outcome.severity);
  set_if_known(json, "measured", outcome.seen.measured);
  set_if_known(json, "min", outcome.seen.min);
  set_if_known(json, "max", outcome.seen.max);
  for (const auto& [key, text] :
       {std::pair("unit", outcome.seen.unit), std::pair("basis", outcome.seen.basis),
        std::pair("reason", outcome.reason)}) {
    if (!text.empty()) json[key] = to_valid_utf8(text);
  }
  if (outcome.is_waived) json["waived"] = true;
  if (outcome.is_required) json["required"] = true;
  return json;
}

// A role has a name, or a list of names if there are several.
void add_signals(Json& report, const Findings& findings) {
  Json signals = Json::object();
  Json notes = Json::object();
  Json passed_over = Json::array();
  for (const SignalUse& use : findings.signals()) {
    const std::string name = to_valid_utf8(use.name);
    if (!use.note.empty()) notes[name] = to_valid_utf8(use.note);
    (use.role.empty() ? passed_over : signals[to_valid_utf8(use.role)]).push_back(name);
  }
  for (Json& names : signals) {
    if (names.size() == 1) names = Json(names.front());
  }
  report["signals"] = signals;
  report["signals_passed_over"] = passed_over;
  report["signal_notes"] = notes;
}

void add_sections(Json& json, const Report& report) {
  if (report.stretch.has_start()) json["stretch"]["from_s"] = to_seconds(report.stretch.from_ps);
  if (report.stretch.has_end()) json["stretch"]["to_s"] = to_seconds(report.stretch.to_ps);
  if (const auto& one = report.firmware) {
    json["firmware"] = {{"board", one->board},       {"instructions", one->instructions},
                        {"activity", one->activity}, {"why_no_video", one->why_no_video},
                        {"pins", one->pins},         {"unmodelled", one->unmodelled}};
  }
  if (const auto& one = report.identify) {
    Json evidence;
    for (const auto& [rule, sentence] : one->evidence) evidence[rule] = sentence;
    json["identify"] = {{"confidence", one->confidence},
                        {"flags", one->flags},
                        {"accepted_by", one->accepted_by},
                        {"evidence", evidence},
                        {"undetermined", one->undetermined}};
    if (std::ranges::contains(one->undetermined, "link.mapping")) json["link"]["mapping"] = nullptr;
  }
  if (const auto& one = report.monitor) {
    json["monitor"] = {{"presented", one->presented},
                       {"skipped", one->skipped},
                       {"presented_hz", one->presented_hz},
                       {"latency_ms", one->latency_ms},
                       {"renderer", one->renderer}};
  }
}

}  // namespace

std::string to_json(const Report& report) {
  const Measurements& measured = report.measurements;
  Json json{{"format", 1},
            {"verdict", report.passes() ? "pass" : "fail"},
            {"panel", to_valid_utf8(report.panel.name)},
            {"input", to_valid_utf8(report.input)}};
  if (!report.input_error.empty()) json["input_error"] = to_valid_utf8(report.input_error);
  json["link"] = Json::object();
  if (measured.link) {
    json["link"] = {{"links", measured.link->links},
                    {"lanes", measured.link->lanes},
                    {"mapping", to_string(measured.mapping)}};
  }
  for (const auto& [key, value] : link_quality_of(measured))
    json["link_quality"][std::string(key)] = json_number(value);
  json["timing"] = timing_json(measured.timing);
  json["frames"] = {{"count", measured.frame_count},
                    {"width", measured.width},
                    {"height", measured.height},
                    {"lines", measured.line_count}};
  json["findings"] = Json::array();
  const Verdict verdict = report.verdict();
  for (const Finding& finding : verdict.findings().all()) {
    json["findings"].push_back(finding_json(finding, report.policy));
  }
  json["not_observed"] = verdict.not_observed();
  add_signals(json, report.findings);
  json["rules"] = Json::array();
  for (const RuleOutcome& outcome : verdict.outcomes())
    json["rules"].push_back(outcome_json(outcome));
  add_sections(json, report);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace vpanel
