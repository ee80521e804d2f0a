// The codes that found their pages full, in a B+ tree. Only chosen hashes come here, but any number
// of them may, so every operation on one code takes logarithmic time. Unlike Abseil's trees, this
// one reports a lack of memory.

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
  // `tag_mask` has the bits of a code that are its tag.
  explicit Overflow(uint64_t tag_mask) : tag_mask_(tag_mask) {}

  // Returns where the tree has this code under any tag, or null. The caller may change the tag.
  uint64_t* Find(uint64_t code) const;

  // Takes a code that is not in the tree under any tag. A failure loses no code.
  absl::Status Add(uint64_t code);

  // Removes the codes in [first, last] for which goes(code) is true. It cannot fail.
  using Goes = absl::FunctionRef<bool(uint64_t code)>;
  void RemoveIf(uint64_t first, uint64_t last, Goes goes);

  // Calls visit() with all the codes, in order and a leaf at a time, until it fails.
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

    // A leaf has its codes here, and may have none. A branch has, for each child, the least code
    // that the child may hold, with the tag 0.
    Buffer<uint64_t> codes;
    std::vector<Node> children;  // A leaf has none.
  };

  uint64_t tag_mask_;
  Node root_;
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_OVERFLOW_H_
