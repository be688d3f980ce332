#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <type_traits>
#include <vector>

#include "lvds/signal/spool.h"

namespace vpanel {

/// Records that are written once and then read, in order, any number of times.
template <typename Record>
class Tape {
  static_assert(std::is_trivially_copyable_v<Record>);

 public:
  explicit Tape(std::string name) : spool_(std::move(name)) {}

  /// Only before the first `rewind`.
  void push(const Record& record) {
    unwritten_.push_back(record);
    if (unwritten_.size() == kBatch) flush();
  }

  void rewind() {
    flush();
    batch_.clear();
    used_ = 0;
    offset_ = 0;
  }

  /// The next record, or null at the end. Valid until the `peek` that follows a `pop`.
  const Record* peek() {
    if (used_ == batch_.size()) {
      batch_.resize(std::min<std::uint64_t>(kBatch, (spool_.size() - offset_) / sizeof(Record)));
      used_ = 0;
      if (batch_.empty()) return nullptr;
      spool_.read(offset_, {reinterpret_cast<char*>(batch_.data()), bytes_in(batch_)});
      offset_ += bytes_in(batch_);
    }
    return &batch_[used_];
  }

  void pop() { ++used_; }

  template <typename Visit>
  void for_each(Visit visit) {
    for (rewind(); const Record* record = peek(); pop()) visit(*record);
  }

 private:
  static constexpr std::size_t kBatch = 4096;

  static std::size_t bytes_in(const std::vector<Record>& records) {
    return records.size() * sizeof(Record);
  }

  void flush() {
    spool_.append({reinterpret_cast<const char*>(unwritten_.data()), bytes_in(unwritten_)});
    unwritten_.clear();
  }

  Spool spool_;
  std::vector<Record> unwritten_;
  std::vector<Record> batch_;
  std::size_t used_ = 0;
  std::uint64_t offset_ = 0;
};

}  // namespace vpanel
