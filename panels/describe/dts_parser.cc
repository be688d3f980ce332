#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/error.h"
#include "panels/describe/device_tree.h"
#include "panels/describe/dts_expression.h"
#include "panels/describe/dts_source.h"
#include "panels/text_file.h"

// dtc wants a whole tree with every label and macro defined. People have a node from a board file,
// so this parser takes nodes and properties at the top level too, and remembers what it could not
// resolve. That becomes an error only in a property that matters.

namespace vpanel {
namespace {

bool is_name_char(char c) {
  return is_identifier_char(c) || std::string_view(",.+*#?@-").contains(c);
}

bool is_macro_name(std::string_view name) {
  return std::ranges::all_of(name, [](char c) { return is_identifier_char(c) && c < 'a'; });
}

/// The bytes of a string literal's content.
std::string unescaped(std::string_view text) {
  constexpr std::string_view kLetters = "abtnvfr";
  std::string bytes;
  const char* end = text.data() + text.size();
  for (const char* at = text.data(); at < end;) {
    int byte = static_cast<unsigned char>(*at++);
    if (byte == '\\' && at < end) {
      if (*at == 'x') {
        at = std::from_chars(at + 1, std::min(at + 3, end), byte, 16).ptr;
      } else if (*at >= '0' && *at <= '7') {
        at = std::from_chars(at, std::min(at + 3, end), byte, 8).ptr;
      } else {
        const std::size_t letter = kLetters.find(*at);
        byte = letter == std::string_view::npos ? *at : '\a' + static_cast<int>(letter);
        ++at;
      }
    }
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

/// The length of the brackets that `text` starts with, or 0 if they do not close.
std::size_t bracketed_length(std::string_view text) {
  if (!text.starts_with('(')) return 0;
  int depth = 0;
  for (std::size_t i = 0; i < text.size();) {
    depth += (text[i] == '(') - (text[i] == ')');
    i += text[i] == '"' || text[i] == '\'' ? quoted_length(text.substr(i)) : 1;
    if (depth == 0) return i;
  }
  return 0;
}

class SourceParser {
 public:
  explicit SourceParser(TreeSource source) : source_(std::move(source)) {}

  DeviceTree parse() && {
    tree_.root().place = printable_name(source_.files.front());
    tree_.missing_includes = source_.missing;
    skip_space();
    while (!rest_.empty()) statement(tree_.root(), 0);
    tree_.finish();
    return std::move(tree_);
  }

 private:
  [[nodiscard]] std::string here() const {
    return source_.place_of(source_.text.size() - std::max<std::size_t>(rest_.size(), 1));
  }

  [[noreturn]] void expected(std::string_view what) const {
    throw Error(here(),
                fmt::format("expected {}, but {}", what,
                            rest_.empty() ? "the file ends"
                                          : "found " + quote(rest_.substr(0, rest_.find('\n')))));
  }

  void skip_space() {
    while (!rest_.empty() && is_space(rest_.front())) rest_.remove_prefix(1);
  }

  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    skip_space();
    return taken;
  }

  std::string_view take_while(bool (*wanted)(char)) {
    return take(std::ranges::find_if_not(rest_, wanted) - rest_.begin());
  }

  std::string_view take_through(char last) {
    const std::size_t end = rest_.find(last);
    if (end == std::string_view::npos) expected(fmt::format("a closing '{}'", last));
    return take(end + 1).substr(0, end);
  }

  std::string_view take_brackets() {
    const std::size_t size = bracketed_length(rest_);
    if (size == 0 && rest_.starts_with('(')) expected("a closing ')'");
    return take(size);
  }

  bool accept(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    take(token.size());
    return true;
  }

  /// What follows an `&`.
  std::string reference() {
    return std::string(accept("{") ? trim(take_through('}')) : take_while(is_identifier_char));
  }

  void statement(TreeNode& node, int depth) {
    // An ellipsis marks what an example leaves out.
    for (const char* noise : {";", "/dts-v1/", "/plugin/", "/omit-if-no-ref/", "..."}) {
      if (accept(noise)) return;
    }
    const std::string place = here();
    if (accept("/memreserve/")) {
      take_through(';');
    } else if (accept("/delete-property/")) {
      node.properties.erase(std::string(take_while(is_name_char)));
    } else if (accept("/delete-node/")) {
      tree_.remove(accept("&") ? tree_.amend(reference(), place)
                               : tree_.child(node, std::string(take_while(is_name_char)), place));
    } else {
      definition(node, depth);
    }
  }

  void definition(TreeNode& node, int depth) {
    const std::string place = here();
    std::vector<std::string> labels;
    std::string name(take_while(is_name_char));
    for (; accept(":"); name = take_while(is_name_char)) labels.push_back(name);

    if (name.empty() || rest_.starts_with('{')) {
      TreeNode& child = name.empty() ? amended_node(place) : tree_.child(node, name, place);
      for (const std::string& label : labels) tree_.set_label(label, child);
      if (child.offset == 0) child.offset = source_.text.size() - rest_.size();
      if (!accept(";")) body(child, depth + 1);
    } else if (rest_.starts_with('(')) {
      take_brackets();
      node.unexpanded = {.place = place, .unknown = name};
    } else {
      TreeProperty property{.place = place};
      if (accept("=")) {
        do {
          skip_labels();
          value(property);
          skip_labels();
        } while (accept(","));
      }
      if (!accept(";")) expected("';' after " + quote(name));
      // No binding has a flag in capitals, so that is a macro too.
      if (property.bytes.empty() && is_macro_name(name)) {
        node.unexpanded = {.place = place, .unknown = name};
      }
      node.properties[name] = std::move(property);
    }
  }

  TreeNode& amended_node(const std::string& place) {
    if (accept("/")) return tree_.root();
    if (!accept("&")) expected("a node or a property");
    return tree_.amend(reference(), place);
  }

  void body(TreeNode& node, int depth) {
    if (depth > kMaxTreeDepth) expected(fmt::format("at most {} levels of nodes", kMaxTreeDepth));
    if (!accept("{")) expected("'{'");
    while (!accept("}")) {
      if (rest_.empty()) expected("'}' to close " + quote(node.name.empty() ? "/" : node.name));
      statement(node, depth);
    }
  }

  void value(TreeProperty& property) {
    if (rest_.starts_with('"')) {
      const std::size_t size = string_length(rest_);
      if (size == std::string_view::npos) expected("a string with a closing quote");
      property.bytes += unescaped(take(size).substr(1, size - 2)) + '\0';
    } else if (accept("/bits/")) {
      const std::uint64_t bits = evaluate_expression(take_while(is_identifier_char)).value_or(0);
      if (bits != 8 && bits != 16 && bits != 32 && bits != 64) expected("8, 16, 32 or 64 bits");
      cells(property, static_cast<int>(bits));
    } else if (rest_.starts_with('<')) {
      cells(property, 32);
    } else if (accept("[")) {
      byte_string(property, take_through(']'));
    } else if (accept("&")) {
      set_once(property.reference, reference());
    } else {
      const std::string_view name =
          accept("/incbin/") ? "/incbin/" : take_while(is_identifier_char);
      if (name.empty() || is_digit(name.front())) expected("a value, such as <1> or \"text\"");
      take_brackets();
      set_once(property.unknown, name);
    }
  }

  /// Labels may stand around a value too, for the sake of assembler output.
  void skip_labels() {
    while (true) {
      const std::size_t size = std::ranges::find_if_not(rest_, is_identifier_char) - rest_.begin();
      if (size == 0 || !rest_.substr(size).starts_with(':')) return;
      take(size + 1);
    }
  }

  static void byte_string(TreeProperty& property, std::string_view text) {
    for (text = trim(text); text.size() >= 2; text = trim(text.substr(2))) {
      const auto byte = evaluate_expression("0x" + std::string(text.substr(0, 2)));
      if (!byte) return set_once(property.unknown, text);
      property.bytes += static_cast<char>(*byte);
    }
  }

  void cells(TreeProperty& property, int bits) {
    if (!accept("<")) expected("'<'");
    while (!accept(">")) {
      std::uint64_t cell = 0;
      if (accept("&")) {
        set_once(property.reference, reference());
      } else if (rest_.starts_with('\'')) {
        cell = static_cast<std::uint8_t>(unescaped(take(quoted_length(rest_)).substr(1))[0]);
      } else {
        const std::string_view text =
            rest_.starts_with('(') ? take_brackets() : take_while(is_identifier_char);
        if (text.empty()) expected("a whole number or '>'");
        if (accept(":")) continue;
        const auto number = evaluate_expression(text);
        // A negative number is all ones above the cell; anything else there would be lost.
        const bool fits = number && (bits == 64 || *number >> bits == 0 || ~*number >> bits == 0);
        if (!fits) set_once(property.unknown, text);
        cell = number.value_or(0);
      }
      for (int shift = bits - 8; shift >= 0; shift -= 8) {
        property.bytes += static_cast<char>(cell >> shift);
      }
    }
  }

  static void set_once(std::string& target, std::string_view text) {
    if (target.empty()) target = text;
  }

  TreeSource source_;
  std::string_view rest_ = source_.text;
  DeviceTree tree_;
};

}  // namespace

DeviceTree read_tree_source(std::string_view text, const std::string& file,
                            const PreprocessorOptions& options) {
  DeviceTree tree = SourceParser(gather_source(text, file, options)).parse();
  tree.has_conditions = text.contains("#if");
  return tree;
}

}  // namespace vpanel
