#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace vpanel {

inline constexpr int kMaxTreeDepth = 64;  ///< Also of includes, macros and brackets.
inline constexpr std::size_t kMaxTreeNodes = 32768;

struct TreeProperty {
  std::string bytes;  ///< As in a blob.
  std::string place;
  // Only source has these:
  std::string reference;  ///< The first `&label` or `&{/path}` in it, without `&` and braces.
  std::string unknown;    ///< The first macro in it that has no definition; then `bytes` is wrong.

  [[nodiscard]] std::vector<std::uint32_t> cells() const;
  [[nodiscard]] std::string first_string() const { return bytes.substr(0, bytes.find('\0')); }
};

struct TreeNode {
  std::string name;
  std::string place;
  TreeNode* parent = nullptr;
  std::vector<TreeNode*> children;
  std::map<std::string, TreeProperty, std::less<>> properties;

  [[nodiscard]] const TreeProperty* find(std::string_view property) const;
  [[nodiscard]] std::string path() const;
  [[nodiscard]] int depth() const { return parent ? parent->depth() + 1 : 0; }

  /// This node and all below it, in the order of the file.
  [[nodiscard]] std::vector<const TreeNode*> subtree() const;
};

/// A tree, or the part of one that a fragment shows. A node that source amends by a label that it
/// never defines hangs under the root, named "&label".
class DeviceTree {
 public:
  DeviceTree() { nodes_.emplace_back(); }
  DeviceTree(DeviceTree&&) = default;

  [[nodiscard]] TreeNode& root() { return nodes_.front(); }
  [[nodiscard]] const TreeNode& root() const { return nodes_.front(); }

  /// Adds the child unless it is there. Throws Error beyond the limits above.
  TreeNode& child(TreeNode& parent, const std::string& name, const std::string& place);
  void remove(TreeNode& node);

  void set_label(const std::string& label, TreeNode& node) { labels_[label] = &node; }

  /// By label or by path; adds the node if it is not there.
  TreeNode& amend(const std::string& reference, const std::string& place);

  /// Call once all nodes are in, before `target_of`.
  void index_phandles();

  /// The node that a property points to, if the tree holds it.
  [[nodiscard]] const TreeNode* target_of(const TreeProperty* property) const;

 private:
  std::deque<TreeNode> nodes_;
  std::map<std::pair<const TreeNode*, std::string>, TreeNode*> children_;
  std::map<std::string, TreeNode*> labels_;
  std::map<std::string, const TreeNode*> phandles_;
};

bool is_tree_blob(std::string_view head);

/// These throw Error. With `may_include`, files that the source names are read if they are there.
DeviceTree read_tree_blob(std::string_view bytes, const std::string& file);
DeviceTree read_tree_source(std::string_view text, const std::string& file, bool may_include);

}  // namespace vpanel
