#include "lvds/link/deserializer.h"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "lvds/findings/rule.h"

namespace vpanel {
namespace {

// Short enough to follow spread spectrum coarsely and to keep levels in step with the words.
constexpr std::size_t kMaxRunClocks = 2048;

// How many of `words` follow each other at one rate.
std::size_t count_consecutive(std::span<const ReceivedWord> words, Picoseconds usual_period_ps) {
  const std::size_t limit = std::min(words.size(), kMaxRunClocks);
  if (limit < 2) return limit;
  const Picoseconds period_ps = words[1].start_ps - words[0].start_ps;
  const auto is_steady = [&](Picoseconds step_ps) {
    return std::abs(step_ps - period_ps) <= period_ps / 3;
  };
  const bool confirmed =
      is_steady(limit > 2 ? words[2].start_ps - words[1].start_ps : usual_period_ps);
  if (!confirmed) return 1;
  std::size_t count = 2;
  while (count < limit && is_steady(words[count].start_ps - words[count - 1].start_ps)) ++count;
  return count;
}

// Two clocks that start or stop together may still be this far apart.
constexpr std::uint64_t kSettlingClocks = 4;

Finding silent_clock(std::string_view link, const Spell& spell) {
  return {.rule = "timing.clock_lost"_rule,
          .time_ps = spell.start_ps,
          .message = fmt::format("The clock of the {} link is silent while the other link sends "
                                 "lines, so the panel gets only half of each line.",
                                 link),
          .fix =
              "Drive the clock pairs of both links from one PLL, and enable and reset their "
              "serialisers together.",
          .subject = fmt::format("{} link", link),
          .end_ps = spell.end_ps};
}

}  // namespace

Finding unknown_pixels(const Spell& spell) {
  return {.rule = "link.unknown_bits"_rule,
          .severity = Severity::warning,
          .time_ps = spell.start_ps,
          .count = spell.clocks,
          .message = "Active pixels have bits that are x or z. They are shown as 0.",
          .fix = "Reset the registers that feed the serialiser, and drive every lane.",
          .end_ps = spell.end_ps};
}

Deserializer::Deserializer(const std::vector<LinkWires>& links) {
  for (const LinkWires& wires : links) links_.push_back({Receiver(wires), {}});
}

void Deserializer::feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) {
  for (Link& link : links_) link.receiver.feed(rows, end_ps, link.words);
  send_words(sink);
}

void Deserializer::finish(StreamSink& sink) {
  for (Link& link : links_) link.receiver.finish(link.words);
  send_words(sink);
}

Picoseconds Deserializer::horizon_ps() const {
  const Link& first = links_.front();
  return first.words.empty() ? first.receiver.horizon_ps() : first.words.front().start_ps;
}

void Deserializer::send_words(StreamSink& sink) {
  Link& first = links_.front();
  Link& last = links_.back();
  const Picoseconds period_ps = first.receiver.period_ps();
  auto certain = first.words.end();
  if (&last != &first) {
    certain = std::ranges::lower_bound(first.words, last.receiver.horizon_ps() - period_ps, {},
                                       &ReceivedWord::start_ps);
  }
  for (std::span<const ReceivedWord> rest(first.words.begin(), certain); !rest.empty();) {
    const std::size_t count = count_consecutive(rest, period_ps);
    send_run(rest.first(count), sink);
    rest = rest.subspan(count);
  }
  first.words.erase(first.words.begin(), certain);

  // What the second link sent while the first had no clock is never paired.
  const auto pairable =
      std::ranges::lower_bound(last.words, horizon_ps() - period_ps, {}, &ReceivedWord::start_ps);
  if (last.words.begin() + second_used_ < pairable)
    watch_first_clock({last.words.begin() + second_used_, pairable});
  last.words.erase(last.words.begin(), std::max(pairable, last.words.begin() + second_used_));
  second_used_ = 0;

  if (std::exchange(second_outage_counts_, false)) {
    const Spell silence = std::exchange(second_outage_, {});
    sink.on_remark(silent_clock("second", silence));
    // The links are compared line by line.
    const Picoseconds line_ps = kMaxTotal * period_ps;
    sink.on_remark(Outage{Ground::second_link,
                          "The second link loses its clock. Mend that, and run again.",
                          "timing.clock_lost"_rule, std::max(silence.start_ps - line_ps, -kMaxTime),
                          std::min(silence.end_ps + line_ps, kMaxTime)});
  }
  if (first_outage_.clocks > kSettlingClocks)
    sink.on_remark(silent_clock("first", std::exchange(first_outage_, {})));
}

// An outage counts once pixels follow it: at the end of video, the clocks may stop in any order.
void Deserializer::watch_second_clock(const ReceivedWord& first, bool is_paired) {
  const bool is_active = (first.word & kDataEnable) != 0;
  has_seen_line_ |= is_active;
  if (++clocks_since_start_ > kSettlingClocks && has_seen_line_ && !is_paired)
    second_outage_.extend(first.start_ps);
  second_outage_counts_ |= is_active && second_outage_.clocks > (is_paired ? 0 : kSettlingClocks);
}

void Deserializer::watch_first_clock(std::span<const ReceivedWord> unpaired) {
  for (const ReceivedWord& word : unpaired) {
    if ((word.word & kDataEnable) != 0) first_outage_.extend(word.start_ps);
  }
}

void Deserializer::send_run(std::span<const ReceivedWord> first, StreamSink& sink) {
  const Picoseconds span_ps = first.back().start_ps - first.front().start_ps;
  const double period_ps = first.size() > 1 ? static_cast<double>(span_ps) / (first.size() - 1)
                                            : links_.front().receiver.period_ps();
  const auto half_period_ps = static_cast<Picoseconds>(period_ps / 2);
  const std::span<const ReceivedWord> second = links_.back().words;

  if (static_cast<double>(first.front().start_ps - last_start_ps_) > kSettlingClocks * period_ps) {
    clocks_since_start_ = 0;
    has_seen_line_ = false;
    if (!second_outage_counts_) second_outage_ = {};
  }
  last_start_ps_ = first.back().start_ps;

  run_.resize(first.size() * links_.size());
  Word* out = run_.data();
  std::size_t next = second_used_;
  Spell unknowns;
  for (const ReceivedWord& word : first) {
    *out++ = word.word;
    Word unknown = word.unknown;
    if (links_.size() > 1) {
      while (next < second.size() && second[next].start_ps < word.start_ps - half_period_ps)
        watch_first_clock(second.subspan(next++, 1));
      const bool is_paired =
          next < second.size() && second[next].start_ps <= word.start_ps + half_period_ps;
      *out++ = is_paired ? second[next].word : 0;
      unknown |= is_paired ? second[next++].unknown : 0;
      watch_second_clock(word, is_paired);
    }
    if ((unknown & kColorBits) != 0 && (word.word & kDataEnable) != 0)
      unknowns.extend(word.start_ps);
  }
  second_used_ = next;
  sink.on_words({first.front().start_ps, period_ps, run_});
  if (unknowns.clocks > 0) sink.on_remark(unknown_pixels(unknowns));
}

}  // namespace vpanel
