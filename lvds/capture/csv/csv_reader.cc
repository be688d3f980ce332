#include "lvds/capture/csv/csv_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <ranges>
#include <span>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "lvds/capture/csv/csv_table.h"
#include "lvds/signal/block_builder.h"
#include "lvds/signal/over_range.h"
#include "lvds/signal/spool.h"

namespace vpanel {
namespace {

/// Text that can be started again, once.
class RereadText final : public ByteSource {
 public:
  explicit RereadText(Input text) : text_(std::move(text)), seen_(text_.name()) {
    if (text_.file_path()) second_handle_ = Input::open(*text_.file_path());
  }

  void rewind() {
    second_handle_.reset();
    replay_ = seen_.slice(0, seen_.size());
  }

  std::size_t read(std::span<char> buffer) override {
    if (second_handle_) return second_handle_->read(buffer);
    if (const std::size_t size = replay_ ? replay_->read(buffer) : 0) return size;
    if (damage_) std::rethrow_exception(damage_);
    try {
      const std::size_t size = text_.read(buffer);
      if (!replay_) seen_.append({buffer.data(), size});
      return size;
    } catch (const Error&) {
      damage_ = std::current_exception();
      throw;
    }
  }

 private:
  Input text_;
  std::optional<Input> second_handle_;
  Spool seen_;
  std::unique_ptr<ByteSource> replay_;  // Null until `rewind`.
  std::exception_ptr damage_;
};

/// Writes `text` as `digits.size()` binary digits. False if it is no such number.
bool to_binary(std::string_view text, int radix, std::span<char> digits) {
  std::ranges::fill(digits, '0');
  auto out = digits.rbegin();
  const auto put = [&](char digit) {
    if (out == digits.rend()) return digit != '1';
    *out++ = digit;
    return true;
  };
  const auto is_unknown = [](char c) { return c == 'x' || c == 'X' || c == 'z' || c == 'Z'; };
  if (std::ranges::all_of(text, is_unknown)) {
    std::ranges::fill(digits, 'x');
    return true;
  }
  if (radix == 10) {
    const bool is_negative = text.starts_with('-');
    const auto size = parse_integer<std::uint64_t>(text.substr(is_negative));
    if (!size) return false;
    // Two's complement: -n is n - 1 with every bit inverted.
    for (std::uint64_t rest = *size - is_negative; rest != 0; rest >>= 1) {
      if (!put('0' + (rest & 1))) return false;
    }
    for (char& digit : digits) digit ^= is_negative;
    return true;
  }
  for (const char c : std::views::reverse(text)) {
    const std::optional<int> value = is_unknown(c) ? 0 : parse_integer<int>({&c, 1}, radix);
    if (!value) return false;
    for (int weight = 1; weight < radix; weight *= 2) {
      if (!put(is_unknown(c) ? 'x' : (*value & weight) != 0 ? '1' : '0')) return false;
    }
  }
  return true;
}

class CsvCapture final : public BuiltCapture {
 public:
  CsvCapture(const std::string& file, Input text, CsvLayout layout)
      : text_(std::move(text)),
        layout_(std::move(layout)),
        survey_(survey_csv(file, text_, layout_)),
        table_(file, text_, layout_) {
    text_.rewind();
    header_.file = file;
    header_.format = layout_.format;
    if (survey_.assumes_seconds) header_.format += ", times taken as seconds";
    for (const CsvColumn& column : layout_.columns) header_.signals.push_back(column.signal);
    const bool has_times = layout_.timing == CsvLayout::Timing::time_cell;
    header_.has_time_base = has_times || layout_.interval_s > 0;
    if (!header_.has_time_base) layout_.interval_s = to_seconds(kNominalTickPs);
    header_.tick_s = layout_.interval_s > 0 ? layout_.interval_s : survey_.even_step_s;
    header_.sampled = header_.tick_s > 0;
  }

 private:
  void prepare(const Watch& watch) override {
    const auto bystanders = std::span(watch.values).last(watch.bystander_count);
    for (int i = 0; i < std::ssize(layout_.columns); ++i) {
      if (builder_.wants(i) && !std::ranges::contains(bystanders, i)) wanted_.push_back(i);
    }
    const std::span<const int> leading = wanted_.empty() ? bystanders : wanted_;
    time_cell_ = leading.empty() ? layout_.time_cell : layout_.columns[leading[0]].time_cell;
    std::ranges::copy_if(bystanders, std::back_inserter(bystanders_), [&](int signal) {
      return layout_.columns[signal].time_cell == time_cell_;
    });
  }

  bool feed() override {
    // A trace in which nothing changes must still show its progress.
    constexpr int kRowsPerBlock = 1 << 14;
    for (int i = 0; i < kRowsPerBlock && !builder_.full(); ++i) {
      if (!table_.next()) return false;
      const bool is_past_own_table = layout_.width == 0 && table_.cell(time_cell_).empty();
      if (!is_past_own_table) read_row();
    }
    return true;
  }

  void read_row() {
    const Picoseconds time_ps = row_time_ps();
    if (row_count_++ > 0 && time_ps < last_ps_) {
      table_.fail(
          fmt::format("the time {} is {} before that of the row above; time must not run "
                      "backwards",
                      quote(table_.cell(time_cell_)), format_time(last_ps_ - time_ps)));
    }
    last_ps_ = time_ps;
    builder_.advance_to(time_ps);
    for (const int signal : wanted_) {
      const CsvColumn& column = layout_.columns[signal];
      if (column.time_cell != time_cell_ &&
          table_.cell(column.time_cell) != table_.cell(time_cell_)) {
        table_.fail(quote(column.signal.name) + " has other times than " +
                    quote(header_.signals[wanted_[0]].name) + ". Export them at one sample rate");
      }
      if (!table_.cell(column.cell).empty()) read_value(signal, column);
    }
    std::erase_if(bystanders_, [&](int signal) { return !try_value(signal); });
  }

  // A column that nobody needs is given up at its first bad cell.
  bool try_value(int signal) {
    const CsvColumn& column = layout_.columns[signal];
    try {
      if (!table_.cell(column.cell).empty()) read_value(signal, column);
    } catch (const Error&) {
      return false;
    }
    return true;
  }

  Picoseconds row_time_ps() {
    if (layout_.timing == CsvLayout::Timing::row_count) return sample_time_ps(row_count_);
    const CsvCell cell = read_cell(time_cell_, "the time");
    if (cell.type != CsvCell::Type::number && cell.type != CsvCell::Type::instant) {
      reject(time_cell_, "the time", "is not a number");
    }
    if (layout_.timing == CsvLayout::Timing::index_cell) return sample_time_ps(cell.value());

    static const Unit* const kSeconds = find_unit("s");
    const Unit* unit = cell.unit ? cell.unit : layout_.time_unit;
    if (!unit && cell.digits == 0) unit = kSeconds;
    if (!unit) reject(time_cell_, "the time", "has no unit, unlike others in its column");
    if (unit->base != "s") reject(time_cell_, "the time", "is not in a unit of time");
    std::optional<WideTime> time = cell.picoseconds(*unit);
    // Clock times and dates count from the first row.
    if (time && row_count_ == 0 && (cell.type == CsvCell::Type::instant || *time > kMaxTime)) {
      origin_ = *time;
    }
    if (!time || *time - origin_ > kMaxTime || *time - origin_ < -kMaxTime) {
      reject(time_cell_, "the time", "is beyond the limit of " + format_time(kMaxTime));
    }
    const auto time_ps = static_cast<Picoseconds>(*time - origin_);
    return layout_.interval_s > 0 ? unrounded_ps(time_ps, cell, *unit) : time_ps;
  }

  /// Oscilloscopes print too few digits for a long record. Where the stated interval agrees with
  /// those that they do print, it is the better figure.
  Picoseconds unrounded_ps(Picoseconds printed_ps, const CsvCell& cell, const Unit& unit) {
    const double last_digit_s =
        CsvCell{.digits = 1, .exponent = cell.exponent}.value(unit.exponent);
    if (row_count_ == 0) {
      layout_.start_s = to_seconds(printed_ps);
      first_digit_s_ = cell.digits == 0 ? 0 : last_digit_s;
    }
    const Picoseconds counted_ps = sample_time_ps(row_count_);
    if (std::abs(to_seconds(counted_ps - printed_ps)) <= last_digit_s + first_digit_s_) {
      return counted_ps;
    }
    layout_.interval_s = 0;
    return printed_ps;
  }

  Picoseconds sample_time_ps(double index) const {
    const double time_s = layout_.start_s + index * layout_.interval_s;
    if (!is_valid_time(time_s))
      table_.fail("the time is beyond the limit of " + format_time(kMaxTime));
    return from_seconds(time_s);
  }

  void read_value(int signal, const CsvColumn& column) {
    const std::string& name = column.signal.name;
    if (column.radix != 0) return read_bus(signal, column);
    const CsvCell cell = read_cell(column.cell, name);
    const bool is_known = cell.type == CsvCell::Type::number;
    if (column.signal.kind == Signal::Kind::logic) {
      const double level = cell.value();
      if (cell.type == CsvCell::Type::unknown) return builder_.set_level(signal, 'x');
      if (is_known && !cell.unit && (level == 0 || level == 1)) {
        return builder_.set_level(signal, level == 0 ? '0' : '1');
      }
      reject(column.cell, name, "is not 0 or 1, as the rest of its column is");
    }
    if (cell.type == CsvCell::Type::over_range)
      return builder_.set_number(signal, cell.digits > 0 ? kOverRange : -kOverRange);
    if (!is_known && cell.type != CsvCell::Type::unknown)
      reject(column.cell, name, "is not a number");
    builder_.set_number(signal, is_known ? analog_value(cell, column) : BlockBuilder::kUnknown);
  }

  void read_bus(int signal, const CsvColumn& column) {
    digits_.resize(column.signal.width);
    const auto convert = [&](std::size_t cell, std::span<char> digits) {
      if (to_binary(table_.cell(cell), column.radix, digits)) return;
      reject(cell, column.signal.name,
             fmt::format("is not a number of {} bits in base {}", digits.size(), column.radix));
    };
    if (column.bit_cells.empty()) convert(column.cell, digits_);
    for (std::size_t i = 0; i < column.bit_cells.size(); ++i) {
      convert(column.bit_cells[i], {&digits_[i], 1});
    }
    builder_.set_digits(signal, digits_);
  }

  double analog_value(const CsvCell& cell, const CsvColumn& column) const {
    const std::string& wanted_unit = column.signal.unit;
    int shift = 0;
    if (const Unit* unit = cell.unit ? cell.unit : column.unit) {
      const Unit* wanted = unit->symbol == wanted_unit ? unit : find_unit(wanted_unit);
      if (!wanted || wanted->base != unit->base || wanted->factor != unit->factor) {
        reject(column.cell, column.signal.name, "is in another unit than the rest of its column");
      }
      shift = unit->exponent - wanted->exponent;
    } else if (!wanted_unit.empty() && cell.digits != 0) {
      reject(column.cell, column.signal.name, "has no unit, unlike others in its column");
    }
    const double value = cell.value(shift);
    if (!std::isfinite(value)) reject(column.cell, column.signal.name, "is too large");
    return value;
  }

  CsvCell read_cell(std::size_t index, std::string_view subject) const {
    const CsvCell cell = parse_cell(table_.cell(index));
    // Semicolons come from the countries where a point stands between thousands.
    const bool points_are_usual = survey_.has_decimal_point || layout_.separator != ';';
    const bool is_decimal = cell.mark == '.'
                                ? points_are_usual && !survey_.has_decimal_comma
                                : survey_.has_decimal_comma && !survey_.has_decimal_point;
    if (cell.may_group && !is_decimal) {
      reject(index, subject,
             fmt::format("could mean {} or {}. Write all numbers with one kind of decimal mark, "
                         "and no mark between thousands",
                         cell.value(), cell.value(3)));
    }
    return cell;
  }

  [[noreturn]] void reject(std::size_t index, std::string_view subject,
                           const std::string& cause) const {
    table_.fail(fmt::format("{} for {} {}", quote(table_.cell(index)), printable(subject), cause));
  }

  RereadText text_;
  CsvLayout layout_;
  CsvSurvey survey_;
  CsvTable table_;

  std::vector<int> wanted_;
  std::vector<int> bystanders_;
  std::size_t time_cell_ = 0;
  std::uint64_t row_count_ = 0;
  Picoseconds last_ps_ = 0;
  WideTime origin_ = 0;
  double first_digit_s_ = 0;
  std::string digits_;
};

}  // namespace

std::unique_ptr<Capture> open_csv(Input text, CsvLayout layout) {
  const std::string file = text.name();
  return std::make_unique<CsvCapture>(file, std::move(text), std::move(layout));
}

}  // namespace vpanel
