#include <zstd.h>

#include <cstring>

#include "base/error.h"
#include "lvds/findings/rule.h"
#include "lvds/store/recording.h"
#include "lvds/store/recording_format.h"

namespace vpanel {
namespace {

class RecordingWriter final : public StreamWriter {
  using Tag = recording::Tag;

 public:
  explicit RecordingWriter(Output output) : output_(std::move(output)) {
    if (!context_) throw std::bad_alloc();
    records_ = recording::kMagic;
    put(recording::kVersion);
    output_.write(records_);
    records_.clear();
  }

  void on_link(const LinkInfo& link) override {
    record(Tag::link_detail, int{link.wiring_known},
           link.declared_mapping ? static_cast<int>(*link.declared_mapping) : -1,
           link.unprobed_lanes);
    record(Tag::link, link.links, link.lanes, int{link.clock_known}, int{link.raster_known});
    links_ = link.links;
  }

  // A run stays whole wherever it fits a chunk, since levels from inside it may follow it.
  void on_words(const WordRun& run) override {
    constexpr std::size_t kMostWords = 1 << 24;
    for (std::size_t first = 0; first < run.words.size(); first += kMostWords) {
      const auto words = run.words.subspan(first, std::min(kMostWords, run.words.size() - first));
      record(Tag::words, run.time_of(first / links_), run.period_ps, words);
      flush_if_due(run.time_of(first / links_));
    }
  }

  void on_frame(const FrameRun& run) override {
    if (run.picture != picture_) {
      picture_ = run.picture;
      record(Tag::picture, picture_->width, picture_->height,
             std::span<const Word>(picture_->words));
    }
    record(Tag::frame, run.start_ps, run.mode.clock_hz, run.mode.h, run.mode.v);
    flush();
  }

  void on_level(const Level& level) override {
    if (const Doubt& doubt = level.doubt; doubt != Doubt{}) {
      record(Tag::level_doubt, doubt.value, std::min(doubt.early_ps, recording::kMaxDoubtPs),
             std::min(doubt.late_ps, recording::kMaxDoubtPs));
    }
    record(Tag::level, level.time_ps, level.value, static_cast<int>(level.channel));
    flush_if_due(level.time_ps);
  }

  void on_idle(Picoseconds time_ps) override {
    record(Tag::idle, time_ps);
    flush_if_due(time_ps);
  }

  void on_measurement(const Measurement& one) override {
    record(Tag::measurement, info_of(one.quantity).name, one.value, one.least, one.most,
           one.start_ps, one.end_ps, one.count, int{one.can_pass});
  }

  void on_remark(const Remark& remark) override {
    std::visit([this](const auto& one) { write(one); }, remark);
  }

  void finish() override {
    flush();
    write_chunk({});
    output_.commit();
  }

 private:
  static double or_nan(std::optional<double> value) { return value.value_or(std::nan("")); }

  void write(const Finding& finding) {
    if (finding.end_ps) record(Tag::finding_end, *finding.end_ps);
    record(Tag::finding, finding.time_ps, finding.count, or_nan(finding.measured),
           or_nan(finding.min), or_nan(finding.max), int{finding.severity == Severity::error},
           to_string(finding.rule), finding.subject, finding.unit, finding.message, finding.fix);
  }

  void write(const Observation& seen) {
    record(Tag::observation, to_string(seen.rule), or_nan(seen.measured), or_nan(seen.min),
           or_nan(seen.max), seen.unit, seen.basis);
  }

  void write(const Unobserved& gap) {
    record(Tag::unobserved, to_string(gap.rule), gap.reason, int{gap.bars_pass});
  }

  void write(const Outage& outage) {
    record(Tag::outage, static_cast<int>(outage.lost), outage.reason,
           outage.cause ? to_string(*outage.cause) : "", outage.start_ps, outage.end_ps);
  }

  void write(const SignalUse& use) { record(Tag::signal, use.role, use.name, use.note); }

  static constexpr std::size_t kUsualChunkBytes = 1 << 20;

  template <class... Fields>
  void record(Tag tag, const Fields&... fields) {
    put(static_cast<std::uint32_t>(tag));
    put(std::uint32_t{0});
    const std::size_t start = records_.size();
    (put(fields), ...);
    const auto size = static_cast<std::uint32_t>(records_.size() - start);
    std::memcpy(&records_[start - sizeof size], &size, sizeof size);
  }

  template <class Number>
    requires std::is_arithmetic_v<Number>
  void put(Number number) {
    records_.append(reinterpret_cast<const char*>(&number), sizeof number);
  }

  void put(std::span<const Word> words) {
    records_.append(reinterpret_cast<const char*>(words.data()), words.size_bytes());
  }

  void put(std::string_view text) {
    text = text.substr(0, recording::kMaxTextBytes);
    put(static_cast<std::uint32_t>(text.size()));
    records_ += text;
  }

  void put(const Axis& axis) {
    for (const int field : {axis.active, axis.front_porch, axis.sync_width, axis.back_porch,
                            static_cast<int>(axis.sync)}) {
      put(field);
    }
  }

  void flush_if_due(Picoseconds now_ps) {
    if (records_.size() < kUsualChunkBytes && now_ps - flushed_ps_ < 10 * kMillisecond) return;
    flushed_ps_ = now_ps;
    flush();
  }

  void flush() {
    if (records_.empty()) return;
    stored_.resize(std::max(stored_.size(), ZSTD_compressBound(records_.size())));
    const std::size_t size = ZSTD_compressCCtx(context_.get(), stored_.data(), stored_.size(),
                                               records_.data(), records_.size(), 1);
    if (ZSTD_isError(size)) throw Error(output_.name(), ZSTD_getErrorName(size));
    write_chunk({stored_.data(), size});
    records_.clear();
  }

  void write_chunk(std::string_view stored) {
    recording::ChunkHeader header{static_cast<std::uint32_t>(stored.size()),
                                  static_cast<std::uint32_t>(records_.size()),
                                  recording::crc_of(stored.data(), stored.size())};
    header.header_crc = recording::crc_of(header);
    output_.write({reinterpret_cast<const char*>(&header), sizeof header});
    output_.write(stored);
  }

  Output output_;
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  std::string records_;
  std::string stored_;
  Picoseconds flushed_ps_ = -kMaxTime;
  int links_ = 1;
  std::shared_ptr<const WordImage> picture_;
};

}  // namespace

std::unique_ptr<StreamWriter> make_recording_writer(Output output) {
  return std::make_unique<RecordingWriter>(std::move(output));
}

}  // namespace vpanel
