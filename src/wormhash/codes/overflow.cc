#include "wormhash/codes/overflow.h"

#include <algorithm>
#include <utility>

#include "wormhash/base/status.h"

namespace wormhash::internal::codes {
namespace {

constexpr size_t kMostInNode = 128;

// Returns how many of the sorted `codes` are at most `code`. The binary search is branchless,
// because its comparisons are unpredictable.
size_t CountUpTo(const Buffer<uint64_t>& codes, uint64_t code) {
  if (codes.size() == 0) return 0;
  size_t at = 0;
  for (size_t left = codes.size(); left > 1; left -= left / 2)
    at += codes[at + left / 2] <= code ? left / 2 : 0;
  return at + (codes[at] <= code ? 1 : 0);
}

// Moves the last of the `size` values to `index`, and shifts the values from `index` on up by one.
template <typename T>
void MoveLastTo(T* values, size_t size, size_t index) {
  T last = std::move(values[size - 1]);
  std::move_backward(values + index, values + size - 1, values + size);
  values[index] = std::move(last);
}

}  // namespace

size_t Overflow::Node::ChildFor(uint64_t code) const {
  return std::max<size_t>(CountUpTo(codes, code), 1) - 1;
}

// Splits the full child at `index` in two. Both halves are newly allocated, so that neither keeps
// more memory than it needs.
absl::Status Overflow::Node::SplitChild(size_t index, uint64_t tag_mask) {
  constexpr size_t kHalf = kMostInNode / 2;
  const size_t in_half = children[index].children.size() / 2;
  Node halves[2];
  for (size_t i = 0; i < 2; ++i) {
    WORMHASH_RETURN_IF_ERROR(halves[i].codes.Append(&children[index].codes[i * kHalf], kHalf));
    WORMHASH_RETURN_IF_ERROR(ResizeVector(halves[i].children, in_half));
  }
  const uint64_t least = halves[1].codes[0] & ~tag_mask;
  WORMHASH_RETURN_IF_ERROR(codes.Append(&least, 1));
  if (absl::Status status = ResizeVector(children, codes.size()); !status.ok()) {
    codes.Truncate(children.size());
    return status;
  }
  for (size_t i = 0; i < 2 * in_half; ++i)
    halves[i / in_half].children[i % in_half] = std::move(children[index].children[i]);
  children[index] = std::move(halves[0]);
  children.back() = std::move(halves[1]);
  MoveLastTo(codes.data(), codes.size(), index + 1);
  MoveLastTo(children.data(), children.size(), index + 1);
  return absl::OkStatus();
}

// Merges the children at `index` and `index + 1`. Returns false, and changes nothing, if together
// they would fill more than half a node or if allocation fails.
bool Overflow::Node::MergeChildren(size_t index) {
  Node& low = children[index];
  Node& high = children[index + 1];
  const size_t in_low = low.codes.size();
  if (in_low + high.codes.size() > kMostInNode / 2 ||
      !low.codes.Append(high.codes.data(), high.codes.size()).ok())
    return false;
  if (!ResizeVector(low.children, low.children.size() + high.children.size()).ok()) {
    low.codes.Truncate(in_low);
    return false;
  }
  std::move_backward(high.children.begin(), high.children.end(), low.children.end());
  std::copy(codes.begin() + index + 2, codes.end(), codes.begin() + index + 1);
  codes.Truncate(codes.size() - 1);
  children.erase(children.begin() + static_cast<ptrdiff_t>(index) + 1);
  return true;
}

// NOLINTNEXTLINE(misc-no-recursion): the tree is only a few levels deep.
void Overflow::Node::RemoveIf(uint64_t first, uint64_t last, Goes goes) {
  if (children.empty()) {
    uint64_t* const from = codes.begin() + (first == 0 ? 0 : CountUpTo(codes, first - 1));
    uint64_t* const to = codes.begin() + CountUpTo(codes, last);
    uint64_t* const kept = std::remove_if(from, to, goes);
    if (kept == to) return;
    return codes.TruncateAt(std::copy(to, codes.end(), kept));
  }
  const size_t lowest = ChildFor(first);
  // Visit the children from last to first, so that a merge never shifts a child not yet visited.
  for (size_t i = ChildFor(last) + 1; i-- > lowest;) {
    children[i].RemoveIf(first, last, goes);
    if (i + 1 < children.size()) MergeChildren(i);
  }
  if (lowest > 0) MergeChildren(lowest - 1);
}

// NOLINTNEXTLINE(misc-no-recursion): the tree is only a few levels deep.
absl::Status Overflow::Node::ForEach(Visit visit) const {
  if (children.empty()) return visit(codes);
  for (const Node& child : children) WORMHASH_RETURN_IF_ERROR(child.ForEach(visit));
  return absl::OkStatus();
}

uint64_t* Overflow::Find(uint64_t code) const {
  code |= tag_mask_;
  const Node* node = &root_;
  while (!node->children.empty()) node = &node->children[node->ChildFor(code)];
  const size_t count = CountUpTo(node->codes, code);
  return count != 0 && (node->codes[count - 1] | tag_mask_) == code ? &node->codes[count - 1]
                                                                    : nullptr;
}

// Full nodes are split on the way down. A parent therefore always has room for another child, and
// the tree is valid at every point where an allocation can fail.
absl::Status Overflow::Add(uint64_t code) {
  if (root_.codes.size() == kMostInNode) {
    Node parent;
    const uint64_t least = 0;
    WORMHASH_RETURN_IF_ERROR(parent.codes.Append(&least, 1));
    WORMHASH_RETURN_IF_ERROR(ResizeVector(parent.children, 1));
    parent.children[0] = std::move(root_);
    root_ = std::move(parent);
  }
  Node* node = &root_;
  while (!node->children.empty()) {
    size_t index = node->ChildFor(code);
    if (node->children[index].codes.size() == kMostInNode) {
      WORMHASH_RETURN_IF_ERROR(node->SplitChild(index, tag_mask_));
      index = node->ChildFor(code);
    }
    node = &node->children[index];
  }
  const size_t index = CountUpTo(node->codes, code);
  WORMHASH_RETURN_IF_ERROR(node->codes.Append(&code, 1));
  MoveLastTo(node->codes.data(), node->codes.size(), index);
  return absl::OkStatus();
}

void Overflow::RemoveIf(uint64_t first, uint64_t last, Goes goes) {
  root_.RemoveIf(first, last, goes);
  while (root_.children.size() == 1) {
    Node only = std::move(root_.children[0]);
    root_ = std::move(only);
  }
}

}  // namespace wormhash::internal::codes
