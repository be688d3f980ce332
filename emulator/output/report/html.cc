#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "emulator/output/report/evidence.h"
#include "emulator/output/report/link_drawing.h"
#include "emulator/output/report/markup.h"
#include "emulator/output/report/page.h"
#include "emulator/output/report/sequence_drawing.h"
#include "emulator/output/report/waveform_plot.h"
#include "emulator/output/report/wording.h"
#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

std::string html_figure(const Image& image, std::string_view caption, bool is_marked = false) {
  return fmt::format(R"(<figure{0}><img alt="{1}" src="{2}"><figcaption>{1}</figcaption></figure>)",
                     is_marked ? R"( class="now")" : "", escape_markup(caption),
                     png_data_url(image));
}

std::string html_pictures(const std::string& figures) {
  return figures.empty() ? "" : "<div class=\"pictures\">" + figures + "</div>\n";
}

std::string limit_text(const Figure& limit, std::string_view unit) {
  return describe_limit(limit, unit) +
         (limit.has_limit() && limit.origin.assumed ? " (assumed)" : "");
}

class ReportPage {
 public:
  explicit ReportPage(const Report& report)
      : report_(report), evidence_(report.evidence != nullptr ? *report.evidence : no_evidence_) {}

  [[nodiscard]] std::string html() const {
    const char* verdict = report_.passes() ? "PASS" : "FAIL";
    std::string body = fmt::format(
        "<header class=\"{}\"><h1><span class=\"state\">{}</span> on {}</h1><p>{}</p><p "
        "class=\"faint\">{}</p></header>\n",
        report_.passes() ? "pass" : "fail", verdict, escape_markup(report_.panel.name),
        escape_markup(tally(report_) + "; " + coverage(report_) +
                      (report_.input_error.empty() ? "" : ": " + report_.input_error)),
        escape_markup(report_.input));
    const auto section = [&](std::string_view title, const std::string& content) {
      if (!content.empty()) body += fmt::format("<h2>{}</h2>\n{}", title, content);
    };
    // Where there are pictures, they say more at a glance than the table does.
    const bool has_pictures = evidence_.last_frame || evidence_.corrected_frame;
    section("Findings", findings());
    if (!has_pictures) section("What was judged", judged_rules());
    section("Waveforms", plot_waveforms(report_.panel, evidence_, sorted_));
    section("Power sequence", sequence());
    section("Comparison", comparison());
    section("Timing", timing());
    section("Lanes", lanes());
    section("Last frame", last_frame());
    section("Identification", identification());
    if (has_pictures) section("What was judged", judged_rules());
    section("Signals", signals());
    section("Not observed", unobserved_rules());
    return html_page(fmt::format("{}: {} on {}", verdict, report_.input, report_.panel.name), body);
  }

 private:
  [[nodiscard]] std::string_view state_of(const Finding& finding) const {
    return report_.policy.waives(finding.rule) ? "waived" : to_string(finding.severity);
  }

  // The worst that was found under a rule.
  [[nodiscard]] std::string_view state_of(Rule rule) const {
    const RuleOutcome* outcome = verdict_.outcome(rule);
    if (outcome == nullptr) return "skipped";
    if (outcome->severity) return outcome->is_waived ? "waived" : to_string(*outcome->severity);
    return outcome->result == Result::passed ? "pass" : outcome->fails_run ? "error" : "skipped";
  }

  [[nodiscard]] std::string_view result_of(Rule rule) const {
    return verdict_.findings().has_judged(rule) ? state_of(rule) : "not observed";
  }

  [[nodiscard]] std::string findings() const {
    std::string html;
    for (const Finding& finding : sorted_) {
      html += fmt::format(
          "<article class=\"{0}\"><h3><span class=\"state\">{0}</span> {1} <span "
          "class=\"faint\">{2}</span></h3>"
          "<p>{3}</p><p><b>Fix:</b> {4}</p>{5}</article>\n",
          state_of(finding), to_string(finding.rule), when(finding), escape_markup(finding.message),
          escape_markup(finding.fix), html_pictures(pictures_of(finding)));
    }
    if (!html.empty() && evidence_.picture_is_stand_in) {
      html +=
          "<p class=\"faint\">The trace has no pixels, so a test card stands for the video.</p>\n";
    }
    return html;
  }

  [[nodiscard]] std::string mismatch() const {
    const auto& [expected, received, difference] = *evidence_.mismatch;
    return html_figure(expected, "expected") + html_figure(received, "received") +
           html_figure(difference, "difference", true);
  }

  // One that a test made without letting it count in the verdict.
  [[nodiscard]] std::string comparison() const {
    const bool is_drawn = report_.findings.find("picture.expect"_rule) != nullptr;
    return evidence_.mismatch && !is_drawn ? html_pictures(mismatch()) : "";
  }

  [[nodiscard]] std::string pictures_of(const Finding& finding) const {
    if (finding.rule == "picture.expect"_rule && evidence_.mismatch) return mismatch();
    const Filmstrip* strip = evidence_.filmstrip_at(finding.time_ps);
    if (strip == nullptr) return "";
    const auto after =
        std::ranges::upper_bound(strip->pictures, strip->time_ps, {}, &Thumbnail::time_ps);
    std::string html;
    for (auto picture = strip->pictures.begin(); picture != strip->pictures.end(); ++picture) {
      html += html_figure(picture->image, format_time(picture->time_ps), picture + 1 == after);
    }
    return html;
  }

  [[nodiscard]] std::string sequence() const {
    std::string html;
    for (const PowerCycle& cycle : evidence_.cycles) {
      const bool has_power = !cycle.steps.empty() && (cycle.steps.back().connector.supply ||
                                                      cycle.steps.back().connector.lit());
      const std::string drawing = has_power ? draw_sequence(report_.panel, cycle) : "";
      if (drawing.empty()) continue;
      html += html_card(fmt::format("Cycle {}, not to scale", cycle.number), drawing);
    }
    if (html.empty()) return "";
    std::string rows;
    for (const Quantity quantity : all_quantities()) {
      if (!info_of(quantity).is_interval()) continue;
      const Extremes range =
          evidence_.intervals.contains(quantity) ? evidence_.intervals.at(quantity) : Extremes{};
      const Figure& limit = limits_[quantity];
      const std::string measured =
          range.count == 0 ? "" : describe_limit({.min = range.lowest, .max = range.highest}, "ms");
      rows += html_row(
          state_of(rule_of(quantity)),
          {limit.symbol, info_of(quantity).subject, measured, std::to_string(range.count),
           limit_text(limit, "ms"), limit.has_limit() ? result_of(rule_of(quantity)) : ""});
    }
    return html + html_table({"symbol", "interval", "measured", "times", "limit", "result"}, rows);
  }

  [[nodiscard]] std::string timing() const {
    const MeasuredTiming& measured = report_.measurements.timing;
    const TimingLimits& limits = report_.panel.timing;
    if (!measured.h_active) return "";
    std::string rows;
    const auto row = [&](Rule rule, const char* name, std::optional<double> value,
                         const Figure& limit, const char* unit) {
      rows += html_row(state_of(rule),
                       {limit.symbol, name, value ? format_number(*value) + " " + unit : "",
                        limit_text(limit, unit), limit.has_limit() ? result_of(rule) : ""});
    };
    row("timing.clock"_rule, "Link clock",
        measured.clock_hz ? std::optional(*measured.clock_hz / 1e6) : std::nullopt,
        limits.clock_mhz, "MHz");
    row("timing.h_active"_rule, "Horizontal active", measured.h_active, limits.h_active, "clocks");
    row("timing.h_total"_rule, "Horizontal total", measured.h_total, limits.h_total, "clocks");
    row("timing.v_active"_rule, "Vertical active", measured.v_active, limits.v_active, "lines");
    row("timing.v_total"_rule, "Vertical total", measured.v_total, limits.v_total, "lines");
    row("timing.frame_rate"_rule, "Frame rate", measured.frame_rate_hz, limits.frame_rate_hz, "Hz");
    const std::string link =
        report_.measurements.link ? "<p>" + describe_link(report_.measurements) + "</p>\n" : "";
    return link + html_table({"symbol", "quantity", "measured", "limit", "result"}, rows);
  }

  [[nodiscard]] std::string lanes() const {
    if (!evidence_.link) return "";
    return draw_link(*evidence_.link, report_.panel.interface, report_.measurements.mapping);
  }

  [[nodiscard]] std::string last_frame() const {
    if (!evidence_.last_frame || evidence_.corrected_frame) return "";
    const Measurements& measured = report_.measurements;
    return html_pictures(html_figure(
        *evidence_.last_frame,
        fmt::format("the data of the last of {}, {} x {}", counted(measured.frame_count, "frame"),
                    measured.width, measured.height)));
  }

  [[nodiscard]] std::string identification() const {
    if (!evidence_.corrected_frame) return "";
    std::string html = html_figure(*evidence_.corrected_frame, "what the host means");
    if (evidence_.last_frame) html += html_figure(*evidence_.last_frame, "what the panel gets");
    html = html_pictures(html);
    for (const auto& [label, note] : report_.notes)
      html += fmt::format("<p>{} {}</p>\n", escape_markup(label), escape_markup(note));
    return html;
  }

  [[nodiscard]] std::string signals() const {
    std::string rows;
    for (const auto& [role, names] : describe_signals(report_.findings)) {
      rows += html_row("", {role, names});
    }
    return rows.empty() ? "" : html_table({"role", "signal"}, rows);
  }

  [[nodiscard]] std::string judged_rules() const {
    std::string rows;
    for (const RuleOutcome& outcome : verdict_.outcomes()) {
      if (outcome.result != Result::not_observed) rows += rule_row(outcome, describe(outcome.seen));
    }
    return rows.empty() ? ""
                        : html_table({"rule", "what it asks", "what was seen", "result"}, rows);
  }

  [[nodiscard]] std::string unobserved_rules() const {
    std::string rows;
    for (const RuleOutcome& outcome : verdict_.outcomes()) {
      if (outcome.result == Result::not_observed) rows += rule_row(outcome, outcome.reason);
    }
    return rows.empty() ? "" : html_table({"rule", "what it asks", "why not", "result"}, rows);
  }

  [[nodiscard]] std::string rule_row(const RuleOutcome& outcome, const std::string& remark) const {
    const RuleInfo& info = info_of(outcome.rule);
    return html_row(state_of(outcome.rule),
                    {info.name, info.asks, remark, result_of(outcome.rule)});
  }

  const Report& report_;
  const Limits limits_{report_.panel};
  const Evidence no_evidence_{};
  const Evidence& evidence_;
  const Verdict verdict_ = report_.verdict();
  const std::vector<Finding> sorted_ = by_importance(verdict_.findings());
};

}  // namespace

std::string to_html(const Report& report) { return ReportPage(report).html(); }

}  // namespace vpanel
