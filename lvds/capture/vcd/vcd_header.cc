#include "lvds/capture/vcd/vcd_header.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "lvds/signal/block_builder.h"
#include "lvds/signal/names.h"

namespace vpanel {
namespace {

constexpr std::size_t kMaxVcdScopeDepth = 256;
constexpr std::size_t kMaxVcdNameBytes = 4096;
constexpr std::size_t kMaxVcdHeaderNameBytes = 256 << 20;
constexpr int kMaxVcdWidth = 1 << 22;

class VcdTokens {
 public:
  explicit VcdTokens(Input& text) : text_(text) {}

  // Empty at the end of the input.
  std::string next() {
    std::string token;
    while (used_ < buffer_.size() || refill()) {
      const char c = buffer_[used_];
      if (is_space(c) && !token.empty()) break;
      if (!is_space(c)) token += c;
      if (token.size() > kMaxVcdTokenBytes) throw error("a word is longer than the limit of 4 MiB");
      line_ += c == '\n' ? 1 : 0;
      ++used_;
    }
    return token;
  }

  // The first few tokens up to the next $end; the rest, as of a long comment, are dropped.
  std::vector<std::string> arguments(const std::string& keyword) {
    constexpr std::size_t kMaxKept = 16;
    std::vector<std::string> tokens;
    for (std::string token = next(); token != "$end"; token = next()) {
      if (token.empty()) throw error("the file is cut off inside " + quote(keyword));
      if (tokens.size() < kMaxKept) tokens.push_back(std::move(token));
    }
    return tokens;
  }

  [[nodiscard]] Error error(const std::string& cause) const {
    return Error::at_line(text_.name(), line_, cause);
  }
  [[nodiscard]] std::string rest() const { return buffer_.substr(used_); }
  [[nodiscard]] std::uint64_t line() const { return line_; }

 private:
  bool refill() {
    buffer_.resize(1 << 16);
    buffer_.resize(text_.read(buffer_));
    used_ = 0;
    return !buffer_.empty();
  }

  Input& text_;
  std::string buffer_;
  std::size_t used_ = 0;
  std::uint64_t line_ = 1;
};

// "10ns" or "2.5GHz" in the base unit, given that unit's symbol.
std::optional<double> parse_vcd_quantity(std::string_view text, std::string_view unit) {
  constexpr std::string_view kPrefixes = "fpnum_kMG";
  if (!to_lower(text).ends_with(unit)) return std::nullopt;
  text.remove_suffix(unit.size());
  if (text.empty()) return std::nullopt;
  const char prefix = unit == "s" ? to_lower(text).back() : text.back();
  const std::size_t step = kPrefixes.find(prefix);
  if (step == std::string_view::npos) return parse_number(text);
  const auto number = parse_number(text.substr(0, text.size() - 1));
  if (!number) return std::nullopt;
  return *number * std::pow(1000.0, static_cast<int>(step) - 5);
}

// Moves a trailing "[7:0]" or "[3]" from the name into the signal's range, if it fits the width.
void take_vcd_range(Signal& signal) {
  signal.left_index = signal.width - 1;
  signal.indexed = signal.width > 1;
  const std::optional<Slice> slice = parse_slice(signal.name);
  if (!slice || slice->width() != signal.width) return;
  signal.name = std::string(slice->bus);
  signal.left_index = slice->first;
  signal.right_index = slice->last;
  signal.indexed = true;
}

class VcdDeclarations {
 public:
  explicit VcdDeclarations(Input& text) : tokens_(text) {
    header_.capture = {.file = text.name(), .format = "VCD", .has_time_base = false};
  }

  VcdHeader read() && {
    std::string token = tokens_.next();
    while (!token.empty() && !token.starts_with('$')) token = tokens_.next();  // A tool's banner.
    // Some writers go on to the changes without $enddefinitions.
    for (; !token.starts_with('#') && token != "$dumpvars"; token = tokens_.next()) {
      if (token.empty()) throw tokens_.error("the file is cut off before $enddefinitions");
      if (!token.starts_with('$')) throw tokens_.error(quote(token) + " is no VCD declaration");
      if (token == "$end") continue;
      declare(token, tokens_.arguments(token));
      if (token == "$enddefinitions") break;
    }
    header_.body_start = (token == "$enddefinitions" ? "" : token) + tokens_.rest();
    header_.body_line = tokens_.line();
    if (!header_.capture.has_time_base) header_.timescale = {};
    if (header_.capture.sampled) header_.capture.tick_s = sample_period_s_;
    mark_aliases();
    return std::move(header_);
  }

 private:
  void declare(const std::string& keyword, const std::vector<std::string>& arguments) {
    if (keyword == "$var") {
      declare_variable(arguments);
    } else if (keyword == "$scope") {
      if (scope_starts_.size() == kMaxVcdScopeDepth) {
        throw tokens_.error(fmt::format("scopes nest deeper than {}", kMaxVcdScopeDepth));
      }
      scope_starts_.push_back(scope_.size());
      if (arguments.size() > 1) scope_ = qualified(arguments[1]) + ".";
    } else if (keyword == "$upscope" && !scope_starts_.empty()) {
      scope_.resize(scope_starts_.back());
      scope_starts_.pop_back();
    } else if (keyword == "$timescale") {
      set_timescale(join(arguments, ""));
    } else if (keyword == "$comment" && arguments.size() == 7 && arguments[0] == "Acquisition") {
      // sigrok: "Acquisition with 8/8 channels at 2 GHz".
      const double rate_hz = parse_vcd_quantity(arguments[5] + arguments[6], "hz").value_or(0);
      header_.capture.sampled = rate_hz > 0;
      sample_period_s_ = rate_hz > 0 ? 1 / rate_hz : 0;
    }
  }

  void set_timescale(const std::string& text) {
    const double tick_s = parse_vcd_quantity(text, "s").value_or(0);
    if (tick_s < 0.999e-15 || tick_s > 100) {
      throw tokens_.error(quote(text) + " is no timescale from 1 fs to 100 s");
    }
    const std::int64_t tick_fs = std::llround(tick_s * 1e15);
    const std::int64_t common = std::gcd(tick_fs, 1000);
    header_.timescale = {tick_fs / common, 1000 / common};
    set_dump_tick(header_.capture, static_cast<double>(tick_fs) / 1e15);
  }

  std::string qualified(std::string_view name) {
    if (name.starts_with('\\')) name.remove_prefix(1);
    name_bytes_ += scope_.size() + name.size();
    if (scope_.size() + name.size() > kMaxVcdNameBytes || name_bytes_ > kMaxVcdHeaderNameBytes) {
      throw tokens_.error("the names are beyond the limit of 4096 bytes each or 256 MiB in all");
    }
    return scope_ + to_valid_utf8(name);
  }

  void declare_variable(const std::vector<std::string>& arguments) {
    const double width = arguments.size() < 4 ? -1 : parse_number(arguments[1]).value_or(-1);
    if (width < 0 || width > kMaxVcdWidth || width != std::floor(width) ||
        arguments[2].size() > kMaxVcdNameBytes) {
      throw tokens_.error(
          "$var needs a type, a whole width of at most 4194304, an identifier and a name");
    }
    if (++variable_count_ > kMaxSignals) {
      throw tokens_.error(fmt::format("there are more signals than the limit of {}", kMaxSignals));
    }
    std::string name = arguments[3];
    for (const std::string& part : std::span(arguments).subspan(4)) {
      name += part.starts_with('[') || name.ends_with(':') ? part : " " + part;
    }
    Signal signal{.name = qualified(name)};
    const std::string& type = arguments[0];
    if (type.contains("real")) {
      signal.kind = Signal::Kind::real;
    } else if (type == "string" || width == 0) {
      signal.kind = Signal::Kind::text;
    } else {
      signal.width = static_cast<int>(width);
      take_vcd_range(signal);
    }
    if (extends_last_bus(signal, arguments[2])) return;
    header_.capture.signals.push_back(std::move(signal));
    header_.identifiers.push_back({arguments[2]});
  }

  // ModelSim and Questa declare `d [2]`, `d [1]`, `d [0]` for one bus.
  bool extends_last_bus(const Signal& bit, const std::string& identifier) {
    if (!bit.indexed || bit.width != 1 || header_.identifiers.empty()) return false;
    Signal& bus = header_.capture.signals.back();
    std::vector<std::string>& identifiers = header_.identifiers.back();
    const std::int64_t step = std::int64_t{bit.left_index} - bus.right_index;
    const bool same_direction = bus.width == 1 || (step < 0) == (bus.left_index > bus.right_index);
    if (bus.name != bit.name || !bus.indexed || std::ssize(identifiers) != bus.width ||
        std::abs(step) != 1 || !same_direction) {
      return false;
    }
    ++bus.width;
    bus.right_index = bit.left_index;
    identifiers.push_back(identifier);
    return true;
  }

  void mark_aliases() {
    std::unordered_map<std::string, int> first_use;
    for (int i = 0; i < std::ssize(header_.identifiers); ++i) {
      std::ranges::reverse(header_.identifiers[i]);  // Declared from the most significant bit.
      const auto [entry, is_new] = first_use.emplace(join(header_.identifiers[i], " "), i);
      std::vector<Signal>& signals = header_.capture.signals;
      if (!is_new && signals[entry->second].width == signals[i].width) {
        signals[i].alias_of = entry->second;
      }
    }
  }

  VcdTokens tokens_;
  VcdHeader header_;
  std::string scope_;
  std::vector<std::size_t> scope_starts_;
  std::size_t variable_count_ = 0;
  std::size_t name_bytes_ = 0;
  double sample_period_s_ = 0;
};

}  // namespace

VcdHeader read_vcd_header(Input& text) { return VcdDeclarations(text).read(); }

}  // namespace vpanel
