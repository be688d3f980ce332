#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lvds/capture/byte_lanes.h"
#include "lvds/capture/vcd/vcd_header.h"
#include "lvds/capture/vcd/vcd_split_buses.h"
#include "lvds/capture/wire_map.h"

namespace vpanel {

/// Says for each identifier of a VCD which watched wires and numbers it carries. The header must
/// outlive it.
class VcdNets {
 public:
  struct Tap {
    std::size_t bit = 0;     ///< Of the variable.
    std::uint64_t wire = 0;  ///< As a mask of a Row.
  };

  struct Net {
    std::uint64_t wires = 0;  ///< All the taps together.
    WireMap map;              ///< From the low 64 bits of a value.
    std::vector<Tap> taps;
    std::vector<int> channels;
  };

  /// All that a change to 0 or 1 needs, for an identifier of up to seven bytes, as nearly all are.
  struct alignas(32) Slot {
    /// The identifier as a number, if the net is plain: it has no channel, and no tap beyond its
    /// low 64 bits. Otherwise the same with the top bit set. 0 in a free slot.
    std::uint64_t key = 0;
    std::uint64_t other_wires = 0;  ///< The complement of `Net::wires`.
    std::uint64_t wires_of_1 = 0;
    const Net* net = nullptr;
  };

  /// A hash table of slots. It is a view, so that a loop can keep it in registers.
  class ShortIndex {
   public:
    static constexpr std::size_t kMaxBytes = 7;

    /// Null unless the identifier is short, declared and plain. Reads eight bytes.
    [[nodiscard]] const Slot* find_plain(const char* identifier, std::size_t size) const {
      if (size - 1 >= kMaxBytes) return nullptr;
      const std::uint64_t key = key_of(identifier, size);
      const Slot* slot = &slots_[home_of(key)];
      if (slot->key == key) [[likely]] {
        return slot;
      }
      slot = &slots_[search(key)];
      return slot->key == key ? slot : nullptr;
    }

   private:
    friend VcdNets;
    static constexpr std::uint64_t kNotPlain = std::uint64_t{1} << 63;

    // No identifier holds a line end, so each length gives keys of its own.
    static std::uint64_t key_of(const char* identifier, std::size_t size) {
      return (load_unaligned<std::uint64_t>(identifier) ^ '\n' * kEachByte) & kLowBytes[size];
    }

    [[nodiscard]] std::size_t home_of(std::uint64_t key) const {
      constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
      return key * kGoldenRatio >> 41 & last_;
    }

    // The slot that holds the key, or else the free one that would.
    [[nodiscard]] std::size_t search(std::uint64_t key) const {
      std::size_t index = home_of(key);
      while (slots_[index].key != 0 && (slots_[index].key & ~kNotPlain) != key) {
        index = (index + 1) & last_;
      }
      return index;
    }

    const Slot* slots_ = nullptr;
    std::size_t last_ = 0;
  };

  /// Carries only the `wires` and `channels` of `watch`.
  VcdNets(const VcdHeader& header, const Watch& watch, const VcdSplitBuses& buses,
          std::uint64_t wires, std::span<const int> channels);
  VcdNets(const VcdNets&) = delete;
  VcdNets& operator=(const VcdNets&) = delete;

  /// Null for an identifier that was not declared.
  [[nodiscard]] const Net* find(std::string_view identifier) const;

  [[nodiscard]] ShortIndex short_index() const { return short_index_; }

 private:
  static std::uint64_t key_of(std::string_view identifier);
  void add(std::string_view identifier, const Net& net);

  Net unwatched_;
  std::unordered_map<std::string_view, Net> watched_;
  std::vector<Slot> slots_;
  ShortIndex short_index_;
  std::unordered_map<std::string_view, const Net*> long_index_;
};

}  // namespace vpanel
