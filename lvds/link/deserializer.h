#pragma once

#include <span>
#include <vector>

#include "lvds/link/receiver.h"
#include "lvds/stream/stream.h"

namespace vpanel {

/// Turns the rows of a capture into runs of words.
class WordDecoder {
 public:
  virtual ~WordDecoder() = default;

  /// Takes the rows up to `end_ps`.
  virtual void feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) = 0;
  virtual void finish(StreamSink& sink) = 0;

  /// No run that is still to come starts before this.
  [[nodiscard]] virtual Picoseconds horizon_ps() const = 0;
};

/// The receiving end of one or two serial links. Each link is sampled on its own clock, and the
/// words of the second join those of the first that are nearest in time.
class Deserializer final : public WordDecoder {
 public:
  explicit Deserializer(const std::vector<LinkWires>& links);

  void feed(std::span<const Row> rows, Picoseconds end_ps, StreamSink& sink) override;
  void finish(StreamSink& sink) override;
  [[nodiscard]] Picoseconds horizon_ps() const override;

 private:
  struct Link {
    Receiver receiver;
    std::vector<ReceivedWord> words;
  };

  void send_words(StreamSink& sink);
  void send_run(std::span<const ReceivedWord> first, StreamSink& sink);

  std::vector<Link> links_;
  std::size_t second_used_ = 0;
  std::vector<Word> run_;
};

}  // namespace vpanel
