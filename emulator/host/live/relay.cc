#include "emulator/host/live/relay.h"

#include <utility>

#include "lvds/stream/exhibit.h"

namespace vpanel {
namespace {

constexpr Picoseconds kRelayStepPs = 16 * kMillisecond;

// Three frames or a few megabytes of words: more would only add to the latency.
constexpr std::size_t kMaxQueueWeight = 768;
constexpr std::size_t kFrameWeight = 256;
constexpr std::size_t kWordsPerWeight = 2048;

}  // namespace

class Relay::Inbox final : public StreamSink {
 public:
  Inbox(Relay& relay, std::stop_token stop) : relay_(relay), stop_(std::move(stop)) {}

  void on_link(const LinkInfo& link) override { pass(&StreamSink::on_link, link); }

  void on_words(const WordRun& run) override {
    post({run.start_ps,
          [run, words = std::vector(run.words.begin(), run.words.end())](Splicer& out) {
            out.on_words({run.start_ps, run.period_ps, words});
          },
          1 + run.words.size() / kWordsPerWeight});
  }

  void on_frame(const FrameRun& run) override {
    pass(&StreamSink::on_frame, run, run.start_ps, kFrameWeight);
  }
  void on_level(const Level& level) override { pass(&StreamSink::on_level, level, level.time_ps); }
  void on_idle(Picoseconds time_ps) override { pass(&StreamSink::on_idle, time_ps, time_ps); }
  void on_measurement(const Measurement& one) override { pass(&StreamSink::on_measurement, one); }
  void on_remark(const Remark& remark) override { pass(&StreamSink::on_remark, remark); }
  void on_exhibit(const Exhibit& exhibit) override { pass(&StreamSink::on_exhibit, exhibit); }

 private:
  void post(Event event) { relay_.post(std::move(event), stop_); }
  void pass(auto event, const auto& content, std::optional<Picoseconds> time_ps = {},
            std::size_t weight = 1) {
    post({time_ps, [=](Splicer& out) { std::invoke(event, out, content); }, weight});
  }

  Relay& relay_;
  std::stop_token stop_;
};

Relay::Relay(Opener open, bool persists, double stall_s)
    : persists_(persists),
      stall_s_(stall_s),
      receiver_(
          [this, open = std::move(open)](const std::stop_token& stop) { receive(open, stop); }) {}

std::string Relay::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void Relay::set_status(std::string status, bool is_connected) {
  const std::lock_guard lock(mutex_);
  status_ = std::move(status);
  is_connected_ = is_connected;
}

void Relay::receive(const Opener& open, const std::stop_token& stop) {
  Inbox inbox(*this, stop);
  std::exception_ptr failure;
  do {
    try {
      const std::unique_ptr<Source> source = open(stop);
      if (!source) break;
      post({{}, [](Splicer& out) { out.cut(); }}, stop);
      while (!stop.stop_requested() && source->pump(inbox)) {
      }
      set_status("the source has ended", false);
    } catch (const std::exception& error) {
      failure = std::current_exception();
      set_status(error.what(), false);
      std::unique_lock lock(mutex_);
      changed_.wait_for(lock, stop, std::chrono::milliseconds(300), [&] { return !persists_; });
    }
  } while (persists_ && !stop.stop_requested());
  const std::lock_guard lock(mutex_);
  ended_ = true;
  failure_ = failure;
}

void Relay::post(Event event, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  if (!changed_.wait(lock, stop, [&] { return weight_ < kMaxQueueWeight; })) return;
  if (event.time_ps) {
    status_.clear();
    is_connected_ = true;
  }
  weight_ += event.weight;
  events_.push_back(std::move(event));
  changed_.notify_all();
}

bool Relay::pump(StreamSink& sink) {
  if (!splicer_) splicer_.emplace(sink);
  if (early_) {
    send_when_due(*std::exchange(early_, std::nullopt));
    return true;
  }
  std::unique_lock lock(mutex_);
  if (changed_.wait_for(lock, std::chrono::nanoseconds(kRelayStepPs / kNanosecond),
                        [&] { return !events_.empty(); })) {
    const Event event = std::move(events_.front());
    events_.pop_front();
    weight_ -= event.weight;
    changed_.notify_all();
    lock.unlock();
    send_when_due(event);
    return true;
  }
  if (ended_ && !persists_) {
    if (failure_) std::rethrow_exception(failure_);
    return false;
  }
  const bool has_stalled = is_connected_ && stall_s_ > 0 && seconds_since(last_event_) > stall_s_;
  if (has_stalled) status_ = "the source has stalled";
  if (is_connected_ && !has_stalled) return true;
  lock.unlock();
  splicer_->pause(kRelayStepPs);
  pacer_.forget();
  return true;
}

void Relay::send_when_due(const Event& event) {
  last_event_ = WallClock::now();
  if (event.time_ps) {
    // A long gap in the stream is crossed in steps, so that the glass is seen to fade.
    const Picoseconds time_ps = splicer_->place_of(*event.time_ps);
    const bool is_far = splicer_->is_joined() && time_ps - sent_ps_ > 4 * kRelayStepPs;
    sent_ps_ = is_far ? sent_ps_ + kRelayStepPs : time_ps;
    pacer_.wait_for(sent_ps_);
    if (is_far) {
      early_ = event;
      return splicer_->on_idle(sent_ps_ - splicer_->shift_ps());
    }
  }
  event.send(*splicer_);
}

}  // namespace vpanel
