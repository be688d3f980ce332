#pragma once

#include <span>
#include <vector>

#include "lvds/diagnose/diagnosis.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// The start of a stream's traffic, kept in memory so that it can be read in many ways. The
/// traffic itself goes on.
class Excerpt final : public StreamFilter {
 public:
  void on_link(const LinkInfo& link) override;
  void on_words(const WordRun& run) override;
  void on_frame(const FrameRun& run) override;
  void on_measurement(const Measurement& one) override { measurements_.push_back(one); }
  void on_remark(const Remark& remark) override { findings_.take(remark); }

  [[nodiscard]] bool is_full() const { return words_.size() >= kSearchedWords; }
  [[nodiscard]] const LinkInfo& link() const { return link_; }
  [[nodiscard]] std::span<const Word> words() const { return words_; }
  [[nodiscard]] Picoseconds start_ps() const { return runs_.empty() ? 0 : runs_.front().start_ps; }

  /// Those that came with the stream.
  [[nodiscard]] const Findings& findings() const { return findings_; }

  /// Sends the link, the words, the measurements and the remarks.
  void play(StreamSink& sink) const;

 private:
  void keep(const WordRun& run);

  struct Run {
    Picoseconds start_ps;
    double period_ps;
    std::size_t words;
  };

  LinkInfo link_;
  std::vector<Word> words_;
  std::vector<Run> runs_;
  bool has_traffic_ = false;
  std::vector<Measurement> measurements_;
  Findings findings_;
};

}  // namespace vpanel
