#include <fmt/core.h>
#include <zstd.h>

#include <cstring>
#include <limits>
#include <set>
#include <utility>

#include "base/error.h"
#include "base/unicode.h"
#include "lvds/findings/rule.h"
#include "lvds/link/receiver.h"
#include "lvds/store/recording.h"
#include "lvds/store/recording_format.h"

namespace vpanel {
namespace {

// A record that passed its checksum and still makes no sense.
struct BadRecord : std::runtime_error {
  using runtime_error::runtime_error;
};

void expect_in_record(bool holds, const char* problem) {
  if (!holds) throw BadRecord(problem);
}

class RecordFields {
 public:
  explicit RecordFields(std::string_view bytes = {}) : rest_(bytes) {}

  [[nodiscard]] std::size_t size() const { return rest_.size(); }

  std::string_view bytes(std::size_t size) {
    expect_in_record(size <= rest_.size(), "a record is too short");
    rest_.remove_prefix(size);
    return {rest_.data() - size, size};
  }

  template <class Number>
  Number number() {
    Number value;
    std::memcpy(&value, bytes(sizeof value).data(), sizeof value);
    return value;
  }

  template <class Number>
  Number between(Number least, Number most) {
    const auto value = number<Number>();
    expect_in_record(value >= least && value <= most, "a value is out of range");
    return value;
  }

  Picoseconds time_ps() { return between(-kMaxTime, kMaxTime); }
  bool flag() { return between(0, 1) == 1; }
  std::string text() {
    return printable(bytes(between<std::uint32_t>(0, recording::kMaxTextBytes)));
  }

  std::optional<double> optional_number() {
    const auto value = number<double>();
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
  }

  Axis axis() {
    return {between(1, kMaxTotal), between(0, kMaxTotal), between(0, kMaxTotal),
            between(0, kMaxTotal), static_cast<Sync>(between(0, 2))};
  }

  void append_words(std::vector<Word>& words) {
    expect_in_record(!rest_.empty() && rest_.size() % sizeof(Word) == 0, "a word is incomplete");
    const std::size_t count = words.size();
    words.resize(count + rest_.size() / sizeof(Word));
    std::memcpy(&words[count], rest_.data(), rest_.size());
  }

 private:
  std::string_view rest_;
};

class RecordingReader final : public Source {
  using Tag = recording::Tag;

 public:
  explicit RecordingReader(Input input) : input_(std::move(input)) {
    if (!context_) throw std::bad_alloc();
    std::string magic(recording::kMagic);
    read_exactly(magic.data(), magic.size());
    std::uint32_t version = 0;
    read_exactly(&version, sizeof version);
    if (magic != recording::kMagic) throw Error(input_.name(), "is no .lvds recording");
    if (version != recording::kVersion) {
      throw Error(input_.name(),
                  fmt::format("is a recording of version {}; this vpanel reads version {}", version,
                              recording::kVersion));
    }
  }

  bool pump(StreamSink& sink) override {
    try {
      if (read_record(sink)) return true;
    } catch (const Error&) {
      send_words(sink);
      throw;
    }
    send_words(sink);
    return false;
  }

  [[nodiscard]] std::optional<double> progress() const override { return input_.progress()(); }

 private:
  bool read_record(StreamSink& sink) {
    if (ended_ || (records_.size() == 0 && !read_chunk())) return false;
    try {
      const auto tag = static_cast<Tag>(records_.number<std::uint32_t>());
      if (tag != Tag::words) send_words(sink);
      send(tag, RecordFields(records_.bytes(records_.number<std::uint32_t>())), sink);
    } catch (const BadRecord& problem) {
      throw Error::at_byte(input_.name(), chunk_offset_,
                           fmt::format("the chunk is invalid: {}", problem.what()));
    }
    return true;
  }

  void read_exactly(void* target, std::size_t size) {
    if (input_.read_fully({static_cast<char*>(target), size}) == size) return;
    throw Error::at_byte(input_.name(), input_.offset(), "the recording is cut off");
  }

  bool read_chunk() {
    chunk_offset_ = input_.offset();
    const auto expect = [&](bool holds, const char* problem) {
      if (!holds) throw Error::at_byte(input_.name(), chunk_offset_, problem);
    };
    recording::ChunkHeader header{};
    read_exactly(&header, sizeof header);
    expect(header.header_crc == recording::crc_of(header), "the chunk's header is damaged");
    expect(std::max(header.stored_bytes, header.record_bytes) <= recording::kMaxChunkBytes,
           "the chunk is larger than the limit of 136 MiB");
    ended_ = header.stored_bytes == 0;
    if (ended_) return false;

    stored_.resize(header.stored_bytes);
    read_exactly(stored_.data(), stored_.size());
    expect(header.stored_crc == recording::crc_of(stored_.data(), stored_.size()),
           "the chunk is damaged: its checksum is wrong");
    unpacked_.resize(std::max<std::size_t>(unpacked_.size(), header.record_bytes));
    const std::size_t size = ZSTD_decompressDCtx(
        context_.get(), unpacked_.data(), header.record_bytes, stored_.data(), stored_.size());
    expect(size == header.record_bytes, "the chunk cannot be unpacked");
    records_ = RecordFields({unpacked_.data(), size});
    return true;
  }

  void send(Tag tag, RecordFields fields, StreamSink& sink) {
    switch (tag) {
      case Tag::link_detail:
        return read_link_detail(fields);
      case Tag::link:
        return sink.on_link(read_link(fields));
      case Tag::words:
        return read_words(fields, sink);
      case Tag::picture:
        return read_picture(fields);
      case Tag::frame:
        return sink.on_frame(read_frame(fields));
      case Tag::level_doubt:
        return read_level_doubt(fields);
      case Tag::level:
        return send_level(fields, sink);
      case Tag::idle:
        return sink.on_idle(fields.time_ps());
      case Tag::finding:
        return sink.on_remark(read_finding(fields));
      case Tag::observed:
      case Tag::observation:
      case Tag::unobserved:
        return send_observation(tag, fields, sink);
      case Tag::signal:
        return sink.on_remark(read_signal(fields));
      case Tag::measurement:
        return sink.on_measurement(read_measurement(fields));
      case Tag::outage:
        return sink.on_remark(Outage{static_cast<Ground>(fields.between(0, 31)), fields.text(),
                                     find_rule(fields.text()), fields.time_ps(), fields.time_ps()});
      case Tag::finding_end:
        next_end_ps_ = fields.time_ps();
        return;
    }
    // Any other record is from a later release, and safe to pass over.
  }

  void read_link_detail(RecordFields& fields) {
    next_link_.wiring_known = fields.flag();
    const int mapping = fields.between(-1, static_cast<int>(Mapping::jeida_18));
    if (mapping >= 0) next_link_.declared_mapping = static_cast<Mapping>(mapping);
    next_link_.unprobed_lanes = fields.between(0, (1 << kMaxLinks * kMaxLanes) - 1);
  }

  const LinkInfo& read_link(RecordFields& fields) {
    link_ = std::exchange(next_link_, {});
    link_->links = fields.between(1, kMaxLinks);
    link_->lanes = fields.between(3, kMaxLanes);
    link_->clock_known = fields.flag();
    link_->raster_known = fields.flag();
    return *link_;
  }

  // Only video must be in order. Earlier releases wrote levels and idle times that are not.
  Picoseconds next_time_ps(RecordFields& fields) {
    const Picoseconds time_ps = fields.time_ps();
    expect_in_record(time_ps >= now_ps_, "time runs backwards");
    return now_ps_ = time_ps;
  }

  // Earlier releases cut a run into pieces, and put the levels from inside it after the last. Only
  // with the pieces joined again do those keep their times.
  void read_words(RecordFields& fields, StreamSink& sink) {
    constexpr std::size_t kPieceBytes = 1 << 20;
    const WordRun piece{next_time_ps(fields), fields.between<double>(1, kMaxClockPeriod)};
    expect_in_record(link_ && fields.size() % (link_->links * sizeof(Word)) == 0,
                     "words do not fit the link");
    if (piece.period_ps != run_.period_ps ||
        words_.size() * sizeof(Word) > recording::kMaxChunkBytes ||
        piece.start_ps != run_.time_of(words_.size() / link_->links))
      send_words(sink);
    if (words_.empty()) run_ = piece;
    const bool may_go_on = fields.size() == kPieceBytes;
    fields.append_words(words_);
    if (!may_go_on) send_words(sink);
  }

  void send_words(StreamSink& sink) {
    if (words_.empty()) return;
    sent_words_.swap(words_);
    words_.clear();
    sink.on_words({run_.start_ps, run_.period_ps, sent_words_});
  }

  void read_picture(RecordFields& fields) {
    WordImage picture{fields.between(1, kMaxWidth), fields.between(1, kMaxHeight)};
    fields.append_words(picture.words);
    expect_in_record(std::ssize(picture.words) == picture.width * picture.height,
                     "a picture has the wrong number of words");
    picture_ = std::make_shared<WordImage>(std::move(picture));
  }

  FrameRun read_frame(RecordFields& fields) {
    expect_in_record(link_ && picture_, "a frame comes before its link or its picture");
    FrameRun run{next_time_ps(fields),
                 {fields.number<double>(), link_->links, fields.axis(), fields.axis()},
                 picture_};
    expect_in_record(run.mode.width() == picture_->width && run.mode.height() == picture_->height,
                     "a frame is not the size of its picture");
    try {
      validate(run.mode);
    } catch (const Error& problem) {
      throw BadRecord(problem.what());
    }
    return run;
  }

  void read_level_doubt(RecordFields& fields) {
    const auto span_ps = [&] { return fields.between<Picoseconds>(0, recording::kMaxDoubtPs); };
    next_doubt_ = {fields.between(0.0, kMaxLevel), span_ps(), span_ps()};
  }

  void send_level(RecordFields& fields, StreamSink& sink) {
    const Picoseconds time_ps = fields.time_ps();
    const auto value = fields.between(-kMaxLevel, kMaxLevel);
    const auto channel = fields.number<std::uint32_t>();
    const Doubt doubt = std::exchange(next_doubt_, {});
    if (channel < kChannelCount)
      sink.on_level({time_ps, static_cast<Channel>(channel), value, doubt});
  }

  static Measurement read_measurement(RecordFields& fields) {
    const std::optional<Quantity> quantity = find_quantity(fields.text());
    // To pass over a measurement could turn a failure into a pass.
    expect_in_record(quantity.has_value(),
                     "a measurement is of a quantity that this vpanel does not know");
    constexpr double kEndless = std::numeric_limits<double>::infinity();
    const double value = fields.between(-1e15, 1e15);
    return {*quantity,
            value,
            fields.between(-kEndless, value),
            fields.between(value, kEndless),
            fields.time_ps(),
            fields.time_ps(),
            fields.number<std::uint64_t>(),
            fields.flag()};
  }

  Finding read_finding(RecordFields& fields) {
    Finding finding{.time_ps = fields.time_ps(),
                    .count = fields.number<std::uint64_t>(),
                    .measured = fields.optional_number(),
                    .min = fields.optional_number(),
                    .max = fields.optional_number(),
                    .end_ps = std::exchange(next_end_ps_, std::nullopt)};
    finding.severity = fields.flag() ? Severity::error : Severity::warning;
    const std::string name = fields.text();
    const std::optional<Rule> rule = find_rule(name);
    // To pass over a finding would turn a failure into a pass.
    expect_in_record(rule.has_value(), "a finding is of a rule that this vpanel does not know");
    finding.rule = *rule;
    for (std::string* text : {&finding.subject, &finding.unit, &finding.message, &finding.fix}) {
      *text = fields.text();
    }
    count_kind(name + " " + finding.subject);
    return finding;
  }

  static void send_observation(Tag tag, RecordFields& fields, StreamSink& sink) {
    const std::optional<Rule> rule = find_rule(fields.text());
    if (!rule) return;
    if (tag == Tag::observed) {
      sink.on_remark(
          Observation{.rule = *rule, .basis = "It was met when the recording was made."});
    } else if (tag == Tag::observation) {
      sink.on_remark(Observation{*rule, fields.optional_number(), fields.optional_number(),
                                 fields.optional_number(), fields.text(), fields.text()});
    } else {
      sink.on_remark(Unobserved{*rule, fields.text(), fields.flag()});
    }
  }

  SignalUse read_signal(RecordFields& fields) {
    SignalUse use{fields.text(), fields.text(), fields.text()};
    count_kind(use.role + " " + use.name + " " + use.note);
    return use;
  }

  // Each different finding or signal costs memory for the rest of the run.
  void count_kind(std::string kind) {
    constexpr std::size_t kMaxKinds = 4096;
    kinds_.insert(std::move(kind));
    expect_in_record(kinds_.size() <= kMaxKinds, "there are more than 4096 kinds of finding");
  }

  Input input_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  std::uint64_t chunk_offset_ = 0;
  std::string stored_;
  std::string unpacked_;
  RecordFields records_;
  bool ended_ = false;

  Picoseconds now_ps_ = -kMaxTime;
  LinkInfo next_link_;  // What a detail record has said of the link record that follows it.
  Doubt next_doubt_;
  std::optional<Picoseconds> next_end_ps_;
  std::optional<LinkInfo> link_;
  WordRun run_;
  std::vector<Word> words_;  // Of that run, while more may follow.
  std::vector<Word> sent_words_;
  std::shared_ptr<const WordImage> picture_;
  std::set<std::string> kinds_;
};

}  // namespace

bool looks_like_recording(std::string_view head) {
  // A file cut inside the magic is still best reported as a cut recording.
  return head.starts_with(recording::kMagic.substr(0, 2));
}

std::unique_ptr<Source> open_recording(Input input) {
  return std::make_unique<RecordingReader>(std::move(input));
}

}  // namespace vpanel
