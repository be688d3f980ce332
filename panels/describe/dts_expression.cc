#include "panels/describe/dts_expression.h"

#include <algorithm>
#include <array>

#include "base/text.h"
#include "panels/describe/device_tree.h"

namespace vpanel {
namespace {

using Integer = std::uint64_t;

struct Operator {
  std::string_view symbol;
  int precedence;
  Integer (*apply)(Integer, Integer);
};

// A symbol comes before any that it starts with.
constexpr std::array<Operator, 18> kOperators{{
    {"||", 1, [](Integer a, Integer b) -> Integer { return a || b; }},
    {"&&", 2, [](Integer a, Integer b) -> Integer { return a && b; }},
    {"|", 3, [](Integer a, Integer b) { return a | b; }},
    {"^", 4, [](Integer a, Integer b) { return a ^ b; }},
    {"&", 5, [](Integer a, Integer b) { return a & b; }},
    {"==", 6, [](Integer a, Integer b) -> Integer { return a == b; }},
    {"!=", 6, [](Integer a, Integer b) -> Integer { return a != b; }},
    {"<<", 8, [](Integer a, Integer b) { return b < 64 ? a << b : 0; }},
    {">>", 8, [](Integer a, Integer b) { return b < 64 ? a >> b : 0; }},
    {"<=", 7, [](Integer a, Integer b) -> Integer { return a <= b; }},
    {">=", 7, [](Integer a, Integer b) -> Integer { return a >= b; }},
    {"<", 7, [](Integer a, Integer b) -> Integer { return a < b; }},
    {">", 7, [](Integer a, Integer b) -> Integer { return a > b; }},
    {"+", 9, [](Integer a, Integer b) { return a + b; }},
    {"-", 9, [](Integer a, Integer b) { return a - b; }},
    {"*", 10, [](Integer a, Integer b) { return a * b; }},
    {"/", 10, [](Integer a, Integer b) { return a / b; }},
    {"%", 10, [](Integer a, Integer b) { return a % b; }},
}};

class Expression {
 public:
  explicit Expression(std::string_view text) : rest_(text) {}

  std::optional<Integer> evaluate() {
    const Integer value = conditional(0);
    if (failed_ || !trim(rest_).empty()) return std::nullopt;
    return value;
  }

 private:
  Integer fail() {
    failed_ = true;
    rest_ = {};
    return 0;
  }

  bool take(char symbol) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(symbol)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  Integer conditional(int depth) {
    const Integer condition = binary(1, depth);
    if (!take('?')) return condition;
    const Integer if_true = conditional(depth + 1);
    if (!take(':')) return fail();
    const Integer if_false = conditional(depth + 1);
    return condition ? if_true : if_false;
  }

  Integer binary(int least_precedence, int depth) {
    Integer left = unary(depth);
    while (true) {
      rest_ = trim(rest_);
      const auto* op = std::ranges::find_if(
          kOperators, [&](const Operator& o) { return rest_.starts_with(o.symbol); });
      if (op == kOperators.end() || op->precedence < least_precedence) return left;
      rest_.remove_prefix(op->symbol.size());
      const Integer right = binary(op->precedence + 1, depth);
      if (right == 0 && (op->symbol == "/" || op->symbol == "%")) return fail();
      left = op->apply(left, right);
    }
  }

  Integer unary(int depth) {
    if (depth > kMaxTreeDepth) return fail();
    if (take('-')) return -unary(depth + 1);
    if (take('~')) return ~unary(depth + 1);
    if (take('!')) return !unary(depth + 1);
    if (!take('(')) return literal();
    const Integer value = conditional(depth + 1);
    return take(')') ? value : fail();
  }

  Integer literal() {
    std::string_view word =
        rest_.substr(0, std::ranges::find_if_not(rest_, is_identifier_char) - rest_.begin());
    rest_.remove_prefix(word.size());
    if (word.empty() || !is_digit(word.front())) return fail();
    word = word.substr(0, word.find_last_not_of("uUlL") + 1);
    const bool is_hex = word.starts_with("0x") || word.starts_with("0X");
    const int radix = is_hex ? 16 : word.starts_with('0') ? 8 : 10;
    const auto value = parse_integer<Integer>(word.substr(is_hex ? 2 : 0), radix);
    return value ? *value : fail();
  }

  std::string_view rest_;
  bool failed_ = false;
};

}  // namespace

std::optional<std::uint64_t> evaluate_expression(std::string_view text) {
  return Expression(text).evaluate();
}

}  // namespace vpanel
