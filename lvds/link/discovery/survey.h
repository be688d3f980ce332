#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lvds/signal/capture.h"

namespace vpanel {

/// What changes no more often than this has only been reset.
inline constexpr std::size_t kChangesOfStartUp = 3;

/// When a wire or a bus changed, and to what. Unknown bits read as 0.
struct Trace {
  std::uint64_t first_value = 0;
  std::vector<Picoseconds> times_ps;
  std::vector<std::uint64_t> values;  ///< One for each time.

  [[nodiscard]] std::uint64_t value_before(std::size_t change) const {
    return change == 0 ? first_value : values[change - 1];
  }
};

/// The recent past of every net of a capture, in bounded memory: the evidence for discovery.
///
/// Busy nets keep some dozen lines, and slow ones such as DE keep whole frames. Of a design with
/// thousands of nets, those of the outer scopes are taken.
class SignalSurvey {
 public:
  /// The `wanted` signals are certain to be taken, and those that are `taken` are left out.
  SignalSurvey(const CaptureHeader& header, std::span<const int> wanted,
               std::span<const int> taken);

  /// It has no values if every net fits into the wires of a Row.
  [[nodiscard]] const Watch& watch() const { return watch_; }

  void add(std::span<const Row> rows, std::span<const Sample> samples);

  /// The changes that are held.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_full() const;

  /// Forgets the older changes of the busy nets.
  void make_room();

  [[nodiscard]] const CaptureHeader& header() const { return header_; }

  /// A scope or an analyser has few probes, where a simulator dumps all that there is.
  [[nodiscard]] bool is_from_instrument() const;

  /// Every name of every net that was taken, in the file's order, but for negative legs of pairs.
  [[nodiscard]] const std::vector<int>& signals() const { return signals_; }

  /// The other leg of the pair, if its name shows it.
  [[nodiscard]] std::optional<Wire> negative_leg(Wire wire) const;

  /// The outermost name of each net that has been active, the outer ones first.
  [[nodiscard]] std::vector<int> active_nets() const;
  [[nodiscard]] std::size_t nets_left_out() const { return nets_left_out_; }

  /// The same wire under the outermost name of its net, by which wires can be compared.
  [[nodiscard]] Wire outermost(Wire wire) const;

  /// Whether the file declares them as one net, or they are active and have always been equal.
  [[nodiscard]] bool are_one_net(Wire wire, Wire other) const;

  [[nodiscard]] std::string name(Wire wire) const;
  [[nodiscard]] std::vector<std::string> names(std::span<const Wire> wires) const;
  [[nodiscard]] int width(int signal) const { return header_.signals[signal].width; }
  [[nodiscard]] int depth(int signal) const;
  [[nodiscard]] bool share_scope(int signal, int other) const;

  /// The bits of a signal, the least significant first.
  [[nodiscard]] std::vector<Wire> bits(int signal) const;

  /// These last until the next `add` or `make_room`.
  [[nodiscard]] const Trace& trace(int signal) const { return nets_[net_of_[signal]].trace; }
  [[nodiscard]] const Trace& trace(Wire wire) const;

  /// Whether it has done no more than a reset does.
  [[nodiscard]] bool is_silent(Wire wire) const;

 private:
  struct Net {
    int signal = 0;  // Its outermost name.
    int position = 0;
    std::uint64_t mask = 0;  // In a Row; 0 for a net that is watched as a value.
    bool has_started = false;
    std::uint64_t change_count = 0;
    Picoseconds kept_from_ps = -kMaxTime;
    Trace trace;
  };

  [[nodiscard]] Picoseconds kept_from_ps(int signal) const {
    return nets_[net_of_[signal]].kept_from_ps;
  }

  [[nodiscard]] std::vector<int> ranked_nets(std::span<const int> wanted,
                                             std::span<const int> taken) const;
  void take_net(int signal);
  void set_negative_legs_aside();
  void record(Net& net, Picoseconds time_ps, std::uint64_t value);

  const CaptureHeader& header_;
  Watch watch_;
  std::vector<Net> nets_;
  std::vector<int> net_of_;  // By signal; -1 if it was not taken.
  std::vector<int> net_of_position_;
  std::vector<int> net_of_channel_;
  std::vector<int> signals_;
  std::map<int, int> negative_legs_;  // By the positive one.
  std::size_t nets_left_out_ = 0;

  std::uint64_t last_high_ = 0;
  bool has_rows_ = false;
  std::size_t size_ = 0;
  mutable std::map<std::pair<int, int>, Trace> bit_traces_;  // By net and bit.
};

}  // namespace vpanel
