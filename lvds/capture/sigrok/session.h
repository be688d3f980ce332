#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "lvds/capture/sigrok/zip.h"
#include "lvds/signal/block_builder.h"

namespace vpanel {

/// A sigrok session: version 1 or 2, logic and analog.
std::unique_ptr<Capture> open_sigrok(std::unique_ptr<Zip> zip);

/// A DSView session in logic mode.
std::unique_ptr<Capture> open_dsview(std::unique_ptr<Zip> zip);

inline constexpr int kMaxSessionChannels = 1024;

/// What the two formats share, DSView's being a descendant of sigrok's: an archive, a member with
/// settings, and samples at one rate.
class Session : public BuiltCapture {
 protected:
  Session(std::unique_ptr<Zip> zip, const std::string& settings_member, std::string format);

  /// Empty if the key is absent.
  [[nodiscard]] std::string setting(const std::string& key) const;

  /// A whole number up to `max`, or 0 if the key is absent.
  [[nodiscard]] std::uint64_t count_setting(const std::string& key, std::uint64_t max) const;

  /// Adds a signal for each key such as "probe3", and returns their numbers.
  std::vector<int> add_signals(const std::string& key_prefix, Signal::Kind kind);

  /// Throws Error if so many samples run past the limit of time.
  void require_in_time(std::uint64_t sample_count) const;

  [[nodiscard]] Picoseconds sample_time_ps(std::int64_t index) const {
    // The product is never negative, and a call of llround costs more than a whole row.
    // NOLINTNEXTLINE(bugprone-incorrect-roundings)
    return static_cast<Picoseconds>(static_cast<double>(index) * period_ps_ + 0.5);
  }

  void advance_to_sample(std::int64_t index) { builder_.advance_to(sample_time_ps(index)); }

  /// Samples that `feed` goes through at most, so that an idle capture still shows its progress.
  static constexpr std::uint64_t kSamplesPerBlock = 1 << 22;

  std::unique_ptr<Zip> zip_;

 private:
  std::map<std::string, std::string> settings_;
  double period_ps_ = kNominalTickPs;
};

}  // namespace vpanel
