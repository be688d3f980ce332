#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

namespace vpanel {

/// The processors that this process may use, or the value of VPANEL_THREADS.
int default_thread_count();

/// A pool in which the caller counts as one of the threads: it works while it waits, so a pool of
/// one starts no thread at all.
class Workers {
 public:
  explicit Workers(int thread_count = default_thread_count());

  /// Tasks that have not started are dropped.
  ~Workers();

  [[nodiscard]] int thread_count() const { return static_cast<int>(threads_.size()) + 1; }

  /// Queues `task`. Pass the result to `wait`: nothing else is sure to run it.
  [[nodiscard]] std::future<void> submit(std::function<void()> task);

  /// Runs queued tasks until `result` is ready, and throws what its task threw.
  void wait(std::future<void>& result);

 private:
  bool run_one(bool may_sleep);

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::packaged_task<void()>> tasks_;
  bool closing_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace vpanel
