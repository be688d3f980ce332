#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "panels/describe/description.h"

namespace vpanel {

inline constexpr int kMaxTreeDepth = 64;  ///< Also of includes and brackets.
inline constexpr std::size_t kMaxTreeNodes = 32768;

struct TreeProperty {
  std::string bytes;  ///< As in a blob.
  std::string place;
  // Only source has these:
  std::string reference;  ///< The first `&label` or `&{/path}` in it, without `&` and braces.
  std::string unknown;    ///< The first macro in it that has no definition; then `bytes` is wrong.

  [[nodiscard]] std::vector<std::uint32_t> cells() const;
  [[nodiscard]] std::vector<std::string> strings() const;
  [[nodiscard]] std::string first_string() const { return bytes.substr(0, bytes.find('\0')); }
};

struct TreeNode {
  std::string name;
  std::string place;
  TreeNode* parent = nullptr;
  std::vector<TreeNode*> children;
  std::map<std::string, TreeProperty, std::less<>> properties;
  // Only source has these:
  std::size_t offset = 0;  ///< Of its first mention, in the source with its includes.
  /// A macro that has no definition and stands where a property would, with its place.
  std::optional<TreeProperty> unexpanded;

  [[nodiscard]] const TreeProperty* find(std::string_view property) const;

  /// Null if absent. Throws Error if it is there but its value is not known.
  [[nodiscard]] const TreeProperty* known(std::string_view property) const;

  /// Throws Error if the property is there and is not one number.
  [[nodiscard]] std::optional<std::uint32_t> number(std::string_view property) const;

  /// Whether a `compatible` of it holds `part`.
  [[nodiscard]] bool is_compatible(std::string_view part) const;

  /// This node or the nearest above it whose `status` is not "okay"; null if it is enabled.
  [[nodiscard]] const TreeNode* disabled_by() const;

  /// Whether it lies under a label that the file never defines, and so may have more properties.
  [[nodiscard]] bool is_partial() const;

  [[nodiscard]] std::string path() const;  ///< Printable.
  [[nodiscard]] int depth() const { return parent ? parent->depth() + 1 : 0; }

  /// This node and all below it, in the order of the file.
  [[nodiscard]] std::vector<const TreeNode*> subtree() const;
};

struct MissingInclude {
  std::string name;
  std::string place;
  std::size_t offset = 0;  ///< As in `TreeNode`.

  /// A header holds only macros, while source can amend any node.
  [[nodiscard]] bool is_header() const { return name.ends_with(".h"); }
};

/// A tree, or the part of one that a fragment shows. A node that source amends by a label that it
/// never defines hangs under the root, named "&label".
class DeviceTree {
 public:
  DeviceTree() { nodes_.emplace_back(); }
  DeviceTree(DeviceTree&&) noexcept = default;

  [[nodiscard]] TreeNode& root() { return nodes_.front(); }
  [[nodiscard]] const TreeNode& root() const { return nodes_.front(); }

  /// Adds the child unless it is there. Throws Error beyond the limits above.
  TreeNode& child(TreeNode& parent, const std::string& name, const std::string& place);
  void remove(TreeNode& node);

  void set_label(const std::string& label, TreeNode& node) { labels_[label] = &node; }

  /// By label or by path; adds the node if it is not there.
  TreeNode& amend(const std::string& reference, const std::string& place);

  /// Call once all nodes are in, before `target_of`. It applies an overlay's fragments, so that the
  /// blob of an overlay gives the same tree as its source.
  void finish();

  /// The node that a property points to, if the tree holds it.
  [[nodiscard]] const TreeNode* target_of(const TreeProperty* property) const;

  std::vector<MissingInclude> missing_includes;
  bool has_conditions = false;  ///< The source has an `#if`, which a missing header may decide.

 private:
  [[nodiscard]] TreeNode* at_path(const std::string& path) const;
  void apply_fragments();
  void merge(TreeNode& from, TreeNode& into);

  std::deque<TreeNode> nodes_;
  std::map<std::pair<const TreeNode*, std::string>, TreeNode*> children_;
  std::map<std::string, TreeNode*> labels_;
  std::map<const TreeNode*, TreeNode*> moved_;  // From a fragment to where it applies.
  std::map<std::string, const TreeNode*> phandles_;
};

bool is_tree_blob(std::string_view head);

/// These throw Error.
DeviceTree read_tree_blob(std::string_view bytes, const std::string& file);
DeviceTree read_tree_source(std::string_view text, const std::string& file,
                            const PreprocessorOptions& options);

}  // namespace vpanel
