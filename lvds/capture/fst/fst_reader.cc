#include "lvds/capture/fst/fst_reader.h"

#include <algorithm>
#include <array>
#include <exception>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "lvds/capture/byte_lanes.h"
#include "lvds/capture/fst/fst_file.h"
#include "lvds/capture/fst/fst_track.h"
#include "lvds/signal/block_builder.h"

namespace vpanel {
namespace {

/// Where the changes of one net lie in the file; empty if it has none.
struct FstChain {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

/// Reads a section's index: for each net, the distance of its chain from the one before, or that it
/// has none, or that it shares the chain of an earlier net.
std::vector<FstChain> read_fst_index(ByteReader index, bool is_signed, std::size_t net_count,
                                     std::uint64_t base) {
  const std::uint64_t end = index.part().offset;
  std::vector<FstChain> chains;
  std::vector<std::pair<std::size_t, std::uint64_t>> aliases;
  std::uint64_t last_alias = 0;
  std::optional<std::size_t> last_own;
  while (!index.at_end()) {
    const bool is_odd = (index.peek(1).front() & 1) != 0;
    const std::int64_t value = is_odd && is_signed ? index.signed_varint() >> 1
                                                   : static_cast<std::int64_t>(index.varint() >> 1);
    const std::uint64_t count = !is_odd && value > 0 ? value : 1;
    if (count > net_count - chains.size()) index.fail("is damaged");
    if (is_odd && value > 0) {
      if (static_cast<std::uint64_t>(value) >= end - base) index.fail("is damaged");
      base += value;
      if (last_own) chains[*last_own].end = base;
      last_own = chains.size();
      chains.push_back({base, end});
      continue;
    }
    if (value <= 0) {
      if (!is_signed) last_alias = index.varint();
      if (value < 0) last_alias = -value;
      if (last_alias - 1 >= chains.size()) index.fail("is damaged");
      aliases.emplace_back(chains.size(), last_alias - 1);
    }
    chains.resize(chains.size() + count);
  }
  for (const auto& [net, original] : aliases) chains[net] = chains[original];
  chains.resize(net_count);
  return chains;
}

/// Goes through each section's table of times a batch at a time. Every net that drives wires first
/// marks its changes in the batch, and one pass then makes the rows.
class FstCapture final : public BuiltCapture {
 public:
  explicit FstCapture(Input input) : file_(std::move(input)) {
    header_ = file_.header();
    for (int power = file_.tick_exponent(); power > -12; --power) ps_per_tick_ *= 10;
    for (int power = file_.tick_exponent(); power < -12; ++power) ticks_per_ps_ *= 10;
    max_ticks_ = ticks_per_ps_ > 1 ? kNoFstChange / 2 : kMaxTime / ps_per_tick_;
  }

  void narrow(std::uint64_t wires, std::span<const int> channels) override {
    std::erase_if(wire_tracks_,
                  [&](const FstTrack& track) { return (track.wires() & wires) == 0; });
    std::erase_if(number_tracks_, [&](const FstTrack& track) {
      return std::ranges::none_of(
          channels, [&](int channel) { return channel_signals_[channel] == signal_of(track); });
    });
  }

 private:
  static constexpr std::size_t kBatchTimes = 1024;

  void prepare(const Watch& watch) override {
    for (const int signal : watch.values) {
      channel_signals_.push_back(original_signal(header_, signal));
    }
    for (std::size_t i = 0; i < file_.nets().size(); ++i) {
      const FstNet& net = file_.nets()[i];
      if (!builder_.wants(net.signal)) continue;
      FstTrack track(i, net.value_bytes);
      for (std::size_t wire = 0; wire < watch.wires.size() && !is_real(track); ++wire) {
        if (original_signal(header_, watch.wires[wire].signal) != net.signal) continue;
        track.add_wire(watch.wires[wire].bit, std::uint64_t{1} << wire);
      }
      if (track.wires() != 0) wire_tracks_.push_back(std::move(track));
      if (std::ranges::contains(channel_signals_, net.signal)) {
        number_tracks_.emplace_back(i, net.value_bytes);
      }
    }
  }

  [[nodiscard]] int signal_of(const FstTrack& track) const {
    return file_.nets()[track.net()].signal;
  }

  [[nodiscard]] bool is_real(const FstTrack& track) const {
    return header_.signals[signal_of(track)].kind == Signal::Kind::real;
  }

  bool feed() override {
    constexpr int kBatchesPerBlock = 1024;
    if (!blackouts_ && file_.blackouts()) open_blackouts(*file_.blackouts());
    for (int i = 0; i < kBatchesPerBlock && !builder_.full(); ++i) {
      if (played_ < batch_size_) {
        play_batch();
      } else if (damage_) {
        std::rethrow_exception(damage_);
      } else if (batch_start_ + batch_size_ < time_count_) {
        read_batch_times();
        mark_flips();
      } else if (!open_next_section()) {
        if (blackout_ticks_ == kNoFstChange) return false;
        move_to(std::max(ticks_, blackout_ticks_));
      }
    }
    return true;
  }

  // Damage, here or in `mark_flips`, cuts the batch short.
  void read_batch_times() {
    batch_start_ += std::exchange(batch_size_, 0);
    played_ = 0;
    try {
      read_times(std::min<std::uint64_t>(kBatchTimes, time_count_ - batch_start_));
    } catch (const Error&) {
      damage_ = std::current_exception();
    }
  }

  void mark_flips() {
    flips_.fill({});
    for (FstTrack& track : wire_tracks_) {
      try {
        track.add_flips(batch_start_, std::span(flips_).first(batch_size_));
      } catch (const Error&) {
        damage_ = std::current_exception();
        batch_size_ = track.due() - batch_start_;
      }
    }
  }

  void read_times(std::size_t count) {
    while (batch_size_ < count) {
      const std::uint64_t step = times_->varint();
      if (step > max_ticks_ - table_ticks_) times_->fail("runs past the limit of 46 days");
      table_ticks_ += step;
      if (table_ticks_ < ticks_) times_->fail("runs backwards");
      batch_ticks_[batch_size_++] = table_ticks_;
      read_short_times(count);
    }
  }

  // Takes steps of up to four bytes straight from the buffer.
  void read_short_times(std::size_t count) {
    const std::string_view bytes = times_->peek(0);
    std::size_t used = 0;
    std::size_t size = batch_size_;
    std::uint64_t ticks = table_ticks_;
    for (; size < count && used + 4 <= bytes.size(); ++size) {
      const auto four = load_unaligned<std::uint32_t>(&bytes[used]);
      // Branches, since a clock makes the lengths regular.
      const int length = (four & 0x80) == 0         ? 1
                         : (four & 0x8000) == 0     ? 2
                         : (four & 0x800000) == 0   ? 3
                         : (four & 0x80000000) == 0 ? 4
                                                    : 0;
      const std::uint32_t own = four & kLowBytes[length];
      const std::uint64_t step =
          (own & 0x7F) | (own >> 1 & 0x3F80) | (own >> 2 & 0x1FC000) | (own >> 3 & 0xFE00000);
      if (length == 0 || ticks + step > max_ticks_) break;
      batch_ticks_[size] = ticks += step;
      used += length;
    }
    times_->take(used);
    batch_size_ = size;
    table_ticks_ = ticks;
  }

  // Makes rows up to the next time at which a number changes or dumping is switched, and then takes
  // that time.
  void play_batch() {
    const std::span<const std::uint64_t> ticks(batch_ticks_.data(), batch_size_);
    std::size_t stop =
        std::ranges::lower_bound(ticks.subspan(played_), blackout_ticks_) - ticks.begin();
    for (const FstTrack& track : number_tracks_) {
      stop = std::min<std::uint64_t>(stop, track.due() - batch_start_);
    }
    builder_.add_rows(stop - played_, [&, first = played_](std::size_t i, Row& row) {
      row = {to_picoseconds(batch_ticks_[first + i]), row.high ^ flips_[first + i].high,
             row.unknown ^ flips_[first + i].unknown};
    });
    played_ = std::min(stop + 1, batch_size_);
    if (stop > 0) ticks_ = ticks[stop - 1];
    if (stop == batch_size_) return;

    move_to(ticks[stop]);
    builder_.flip_wires(flips_[stop].high, flips_[stop].unknown);
    for (FstTrack& track : number_tracks_) {
      for (; track.due() == batch_start_ + stop; track.find_next()) {
        set_number(track, track.take_value());
      }
    }
  }

  void set_number(const FstTrack& track, std::string_view value) {
    if (is_real(track)) return builder_.set_number(signal_of(track), file_.real_from(value));
    double number = 0;
    for (const char stored : value) {
      const char digit = plain_fst_digit(stored);
      number = digit == '0' || digit == '1' ? 2 * number + (digit - '0') : BlockBuilder::kUnknown;
    }
    builder_.set_number(signal_of(track), number);
  }

  void move_to(std::uint64_t ticks) {
    while (blackout_ticks_ <= ticks) {
      advance_to(std::max(ticks_, blackout_ticks_));
      builder_.set_gap(blackout_starts_);
      find_next_blackout();
    }
    advance_to(ticks);
  }

  // A count, and then for each switch whether it is to on, and the ticks since the one before.
  void open_blackouts(const FstFile::Section& section) {
    blackouts_ = file_.stored(section.begin, section.end, "the list of pauses");
    blackouts_->varint();
    blackout_ticks_ = 0;
    find_next_blackout();
  }

  void find_next_blackout() {
    const std::uint64_t last_ticks = std::exchange(blackout_ticks_, kNoFstChange);
    if (blackouts_->at_end()) return;
    blackout_starts_ = blackouts_->byte() == 0;
    const std::uint64_t step = blackouts_->varint();
    if (step > max_ticks_ - last_ticks) blackouts_->fail("runs past the limit of 46 days");
    blackout_ticks_ = last_ticks + step;
  }

  void advance_to(std::uint64_t ticks) {
    ticks_ = ticks;
    builder_.advance_to(to_picoseconds(ticks));
  }

  [[nodiscard]] Picoseconds to_picoseconds(std::uint64_t ticks) const {
    if (ticks_per_ps_ == 1) return static_cast<Picoseconds>(ticks * ps_per_tick_);
    return static_cast<Picoseconds>((ticks + ticks_per_ps_ / 2) / ticks_per_ps_);
  }

  bool open_next_section() {
    const std::optional<FstFile::Section> section = file_.section_at(next_section_);
    if (!section) return false;
    next_section_ = section->end;
    if (section->type == FstFile::kChanges || section->type == FstFile::kChangesWithAliases ||
        section->type == FstFile::kChangesWithSignedIndex) {
      open_changes(*section);
    }
    return true;
  }

  // Front to back: times, the values at the start, the chains, their index and its size, the table
  // of times and its sizes.
  void open_changes(const FstFile::Section& section) {
    ByteReader front = file_.stored(section.begin, section.end, "the section of changes");
    const std::uint64_t start_ticks = front.big_endian_u64();
    front.skip(16);
    const std::uint64_t values_size = front.varint();
    const std::uint64_t values_packed_size = front.varint();
    const std::uint64_t value_count = front.varint();
    const std::uint64_t values_at = section.begin + front.position();
    front.skip(values_packed_size);
    front.varint();
    const std::uint64_t chains_at = section.begin + front.position();
    const int pack_letter = front.byte();

    std::uint64_t back = section.end;
    const auto take_back = [&](std::uint64_t size, const char* name) {
      if (size >= back - chains_at) front.fail("is damaged");
      back -= size;
      return file_.stored(back, back + size, name);
    };
    ByteReader sizes = take_back(24, "the table of times");
    const std::uint64_t times_size = sizes.big_endian_u64();
    const std::uint64_t times_packed_size = sizes.big_endian_u64();
    time_count_ = sizes.big_endian_u64();
    batch_start_ = batch_size_ = played_ = table_ticks_ = 0;
    times_ = unpack_fields(take_back(times_packed_size, "the table of times"),
                           zlib_unless_equal(times_size, times_packed_size), times_size);
    const std::uint64_t index_size = take_back(8, "the index").big_endian_u64();
    const std::vector<FstChain> chains = read_fst_index(
        take_back(index_size, "the index"), section.type == FstFile::kChangesWithSignedIndex,
        file_.nets().size(), chains_at);
    for (std::vector<FstTrack>* tracks : {&wire_tracks_, &number_tracks_}) {
      for (FstTrack& track : *tracks) {
        track.open(open_chain(signal_of(track), chains[track.net()], pack_letter), time_count_);
      }
    }

    if (std::exchange(has_start_values_, true)) return;
    if (start_ticks > max_ticks_) front.fail("starts past the limit of 46 days");
    move_to(start_ticks);
    read_batch_times();
    ByteReader values = file_.stored(values_at, values_at + values_packed_size, "the first values");
    set_start_values(unpack_fields(std::move(values),
                                   zlib_unless_equal(values_size, values_packed_size), values_size),
                     value_count);
    mark_flips();
  }

  static Packing zlib_unless_equal(std::uint64_t size, std::uint64_t packed_size) {
    return size == packed_size ? Packing::none : Packing::zlib;
  }

  std::optional<ByteReader> open_chain(int signal, const FstChain& chain, int pack_letter) const {
    if (chain.begin == chain.end) return std::nullopt;
    ByteReader changes = file_.stored(chain.begin, chain.end,
                                      "the record of " + quote(header_.signals[signal].name));
    const std::uint64_t size = changes.varint();
    if (size == 0) return changes;
    const Packing packing = pack_letter == '4'   ? Packing::lz4
                            : pack_letter == 'F' ? Packing::fastlz
                                                 : Packing::zlib;
    return unpack_fields(std::move(changes), packing, size);
  }

  // Most writers leave these at x, and give the real ones as changes at the same time.
  void set_start_values(ByteReader values, std::uint64_t count) {
    const bool table_starts_now = batch_size_ > 0 && batch_ticks_[0] == ticks_;
    auto wires = wire_tracks_.begin();
    auto numbers = number_tracks_.begin();
    for (std::size_t net = 0; net < std::min<std::uint64_t>(count, file_.nets().size()); ++net) {
      if (wires == wire_tracks_.end() && numbers == number_tracks_.end()) return;
      const std::string_view value = values.take(file_.nets()[net].value_bytes);
      if (wires != wire_tracks_.end() && wires->net() == net) {
        const Flips flips = wires++->set_wires(value);
        builder_.flip_wires(flips.high, flips.unknown);
      }
      if (numbers != number_tracks_.end() && numbers->net() == net) {
        if (numbers->due() != 0 || !table_starts_now) set_number(*numbers, value);
        ++numbers;
      }
    }
  }

  FstFile file_;
  std::uint64_t ps_per_tick_ = 1;
  std::uint64_t ticks_per_ps_ = 1;
  std::uint64_t max_ticks_ = 0;

  // Both in the order of the nets. A net that is watched in both ways is read twice.
  std::vector<FstTrack> wire_tracks_;
  std::vector<FstTrack> number_tracks_;
  std::vector<int> channel_signals_;

  std::uint64_t next_section_ = 0;
  bool has_start_values_ = false;
  std::optional<ByteReader> times_;
  std::uint64_t time_count_ = 0;
  std::uint64_t table_ticks_ = 0;  // The last that was read. Each section's table starts from zero.
  std::uint64_t ticks_ = 0;        // The last that was played.

  std::uint64_t batch_start_ = 0;
  std::size_t batch_size_ = 0;
  std::size_t played_ = 0;
  std::array<std::uint64_t, kBatchTimes> batch_ticks_{};
  std::array<Flips, kBatchTimes> flips_;
  std::exception_ptr damage_;  // Due after the batch.

  std::optional<ByteReader> blackouts_;
  std::uint64_t blackout_ticks_ = kNoFstChange;  // Of the next switch.
  bool blackout_starts_ = false;
};

}  // namespace

std::unique_ptr<Capture> open_fst(Input input) {
  return std::make_unique<FstCapture>(std::move(input));
}

}  // namespace vpanel
