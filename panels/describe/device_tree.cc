#include "panels/describe/device_tree.h"

#include <fmt/core.h>
#include <libfdt.h>

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "base/text.h"
#include "panels/text_file.h"

namespace vpanel {

std::vector<std::uint32_t> TreeProperty::cells() const {
  std::vector<std::uint32_t> values(bytes.size() % 4 == 0 ? bytes.size() / 4 : 0);
  for (std::size_t i = 0; i < values.size() * 4; ++i) {
    values[i / 4] = values[i / 4] << 8 | static_cast<std::uint8_t>(bytes[i]);
  }
  return values;
}

std::vector<std::string> TreeProperty::strings() const {
  std::vector<std::string> values = split(bytes, '\0');
  std::erase(values, "");
  return values;
}

const TreeProperty* TreeNode::find(std::string_view property) const {
  const auto found = properties.find(property);
  return found == properties.end() ? nullptr : &found->second;
}

const TreeProperty* TreeNode::known(std::string_view property) const {
  const TreeProperty* found = find(property);
  if (!found || found->unknown.empty()) return found;
  throw Error(found->place,
              fmt::format("{}: the value of {} is not known here; write it as a number, give its "
                          "macros with -I or -D, or give the compiled .dtb",
                          property, quote(found->unknown)));
}

std::optional<std::uint32_t> TreeNode::number(std::string_view property) const {
  const TreeProperty* found = known(property);
  if (!found) return std::nullopt;
  if (found->bytes.size() != 4) {
    throw Error(found->place, fmt::format("{} must be one number, such as <1>", property));
  }
  return found->cells()[0];
}

bool TreeNode::is_compatible(std::string_view part) const {
  const TreeProperty* compatible = find("compatible");
  return compatible && compatible->bytes.contains(part);
}

const TreeNode* TreeNode::disabled_by() const {
  const TreeProperty* status = find("status");
  if (status && status->unknown.empty() && status->first_string() != "okay" &&
      status->first_string() != "ok") {
    return this;
  }
  return parent ? parent->disabled_by() : nullptr;
}

bool TreeNode::is_partial() const {
  return name.starts_with('&') || (parent && parent->is_partial());
}

std::string TreeNode::path() const {
  if (!parent) return "/";
  return (parent->parent ? parent->path() : "") + "/" + printable_name(name);
}

std::vector<const TreeNode*> TreeNode::subtree() const {
  std::vector<const TreeNode*> nodes;
  for (std::vector<const TreeNode*> pending{this}; !pending.empty();) {
    nodes.push_back(pending.back());
    pending.pop_back();
    pending.insert(pending.end(), nodes.back()->children.rbegin(), nodes.back()->children.rend());
  }
  return nodes;
}

TreeNode& DeviceTree::child(TreeNode& parent, const std::string& name, const std::string& place) {
  if (parent.depth() >= kMaxTreeDepth) {
    throw Error(place, fmt::format("nodes nest more than {} deep", kMaxTreeDepth));
  }
  if (nodes_.size() > kMaxTreeNodes) {
    throw Error(place, fmt::format("the tree has more than {} nodes", kMaxTreeNodes));
  }
  TreeNode*& node = children_[{&parent, name}];
  if (!node) {
    node = &nodes_.emplace_back(TreeNode{.name = name, .place = place, .parent = &parent});
    parent.children.push_back(node);
  }
  return *node;
}

void DeviceTree::remove(TreeNode& node) {
  if (!node.parent) return;
  std::erase(node.parent->children, &node);
  children_.erase({node.parent, node.name});
}

TreeNode& DeviceTree::amend(const std::string& reference, const std::string& place) {
  if (const auto found = labels_.find(reference); found != labels_.end()) return *found->second;
  const bool is_path = reference.starts_with('/');
  TreeNode* node = &root();
  for (const std::string& name : split(is_path ? reference : "&" + reference, '/')) {
    if (!name.empty()) node = &child(*node, name, place);
  }
  set_label(reference, *node);
  return *node;
}

void DeviceTree::merge(TreeNode& from, TreeNode& into) {
  for (auto& [name, property] : from.properties) into.properties[name] = std::move(property);
  from.properties.clear();
  if (from.unexpanded) into.unexpanded = from.unexpanded;
  moved_[&from] = &into;
  for (TreeNode* node : from.children) {
    TreeNode& twin = child(into, node->name, node->place);
    twin.offset = node->offset;
    merge(*node, twin);
  }
}

void DeviceTree::apply_fragments() {
  const std::vector<TreeNode*> top = root().children;
  // Each label that the overlay uses and does not define lists its uses as "PATH:PROPERTY:OFFSET".
  if (const auto fixups = children_.find({&root(), "__fixups__"}); fixups != children_.end()) {
    for (const auto& [label, uses] : fixups->second->properties) {
      for (const std::string& use : uses.strings()) {
        const std::vector<std::string> parts = split(use, ':');
        TreeNode* user = parts.size() == 3 && parts[2] == "0" ? at_path(parts[0]) : nullptr;
        if (user && user->find(parts[1])) user->properties[parts[1]].reference = label;
      }
    }
  }
  for (TreeNode* node : top) {
    const auto content = children_.find({node, "__overlay__"});
    const TreeProperty* path = node->find("target-path");
    const TreeProperty* label = node->find("target");
    const std::string target = path ? path->first_string() : label ? label->reference : "";
    if (content != children_.end() && !target.empty()) {
      TreeNode& overlay = *content->second;
      remove(*node);
      TreeNode* amended = &amend(target, overlay.place);
      if (moved_.contains(amended)) amended = moved_.at(amended);
      // A fragment that names a node of its own would be merged into itself.
      if (!std::ranges::contains(node->subtree(), amended)) merge(overlay, *amended);
    } else if (node->name.starts_with("__")) {
      remove(*node);
    }
  }
  for (auto& [label, node] : labels_) {
    if (const auto moved = moved_.find(node); moved != moved_.end()) node = moved->second;
  }
}

void DeviceTree::finish() {
  apply_fragments();
  for (const TreeNode& node : nodes_) {
    for (const char* name : {"phandle", "linux,phandle"}) {
      if (const TreeProperty* phandle = node.find(name)) phandles_[phandle->bytes] = &node;
    }
  }
}

const TreeNode* DeviceTree::target_of(const TreeProperty* property) const {
  if (!property) return nullptr;
  if (property->reference.empty()) {
    const auto found = phandles_.find(property->bytes);
    return found == phandles_.end() ? nullptr : found->second;
  }
  if (const auto found = labels_.find(property->reference); found != labels_.end()) {
    return found->second;
  }
  return at_path(property->reference);
}

TreeNode* DeviceTree::at_path(const std::string& path) const {
  const TreeNode* parent = &root();
  TreeNode* node = nullptr;
  for (const std::string& name : split(path, '/')) {
    if (name.empty()) continue;
    const auto found = children_.find({parent, name});
    if (found == children_.end()) return nullptr;
    parent = node = found->second;
  }
  return path.starts_with('/') ? node : nullptr;
}

bool is_tree_blob(std::string_view head) { return head.starts_with("\xD0\x0D\xFE\xED"); }

DeviceTree read_tree_blob(std::string_view bytes, const std::string& file) {
  // libfdt wants eight-byte alignment, and reads a whole header before it looks at the size.
  std::vector<std::uint64_t> aligned(bytes.size() / 8 + 1 + sizeof(fdt_header));
  std::memcpy(aligned.data(), bytes.data(), bytes.size());
  const void* blob = aligned.data();
  const auto checked = [&](int result) {
    if (result >= 0 || result == -FDT_ERR_NOTFOUND) return result;
    throw Error(file, fmt::format("the device tree blob is damaged ({})", fdt_strerror(result)));
  };
  if (bytes.size() < sizeof(fdt_header) || bytes.size() < fdt_totalsize(blob)) {
    throw Error(file, fmt::format("the device tree blob is cut off after {} bytes", bytes.size()));
  }
  checked(fdt_check_header(blob));

  DeviceTree tree;
  std::vector<TreeNode*> ancestors;
  int depth = -1;
  for (int offset = checked(fdt_next_node(blob, -1, &depth)); offset >= 0 && depth >= 0;
       offset = checked(fdt_next_node(blob, offset, &depth))) {
    int size = 0;
    const char* name = fdt_get_name(blob, offset, &size);
    if (!name) checked(-FDT_ERR_BADSTRUCTURE);
    ancestors.resize(depth);
    TreeNode& node = depth == 0 ? tree.root() : tree.child(*ancestors.back(), name, file);
    node.place = file + ": " + node.path();
    ancestors.push_back(&node);
    for (int at = checked(fdt_first_property_offset(blob, offset)); at >= 0;
         at = checked(fdt_next_property_offset(blob, at))) {
      const auto* value = static_cast<const char*>(fdt_getprop_by_offset(blob, at, &name, &size));
      if (!value || size < 0) checked(-FDT_ERR_BADSTRUCTURE);
      node.properties[name] = {.bytes = std::string(value, size), .place = node.place};
    }
  }
  tree.finish();
  return tree;
}

}  // namespace vpanel
