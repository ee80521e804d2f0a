// A B+ tree of the codes that did not fit because their pages were full. Only an adversary's hashes
// fill a page. An adversary can send any number of hashes, so a tree is needed to keep operations
// logarithmic. Unlike Abseil's B-trees, this tree returns an error if allocation fails.

#ifndef WORMHASH_CODES_OVERFLOW_H_
#define WORMHASH_CODES_OVERFLOW_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal::codes {

class Overflow {
 public:
  // `tag_mask` selects the low bits of a code that hold its tag. Lookups ignore those bits.
  explicit Overflow(uint64_t tag_mask) : tag_mask_(tag_mask) {}

  // Returns a pointer to `code` in the tree, ignoring tags, or null if it is absent. The caller may
  // change the tag through the pointer.
  uint64_t* Find(uint64_t code) const;

  // Adds `code`, which must not already be in the tree with any tag. If allocation fails, the tree
  // keeps all its earlier codes.
  absl::Status Add(uint64_t code);

  // Removes the codes in [first, last] for which the callback `goes` returns true. Never fails.
  using Goes = absl::FunctionRef<bool(uint64_t code)>;
  void RemoveIf(uint64_t first, uint64_t last, Goes goes);

  // Calls `visit` with the codes of each leaf, in ascending order. Stops at the first error.
  using Visit = absl::FunctionRef<absl::Status(absl::Span<const uint64_t>)>;
  absl::Status ForEach(Visit visit) const { return root_.ForEach(visit); }

  void Clear() { root_ = Node(); }

 private:
  struct Node {
    size_t ChildFor(uint64_t code) const;
    absl::Status SplitChild(size_t index, uint64_t tag_mask);
    bool MergeChildren(size_t index);
    void RemoveIf(uint64_t first, uint64_t last, Goes goes);
    absl::Status ForEach(Visit visit) const;

    // In a leaf, these are the stored codes, and there may be none. In an inner node, codes[i] is
    // the smallest code that children[i] may hold, with its tag bits set to 0.
    Buffer<uint64_t> codes;
    std::vector<Node> children;  // Empty in a leaf.
  };

  uint64_t tag_mask_;
  Node root_;
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_OVERFLOW_H_
