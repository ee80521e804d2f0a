// Functions that read and change tags. A tag is a few extra bits stored with each code of a set:
// the counting filter keeps a small count there, and the expiring filter keeps a time. Every code
// that is passed to these functions must have its tag bits set to 0.

#ifndef WORMHASH_CODES_TAGS_H_
#define WORMHASH_CODES_TAGS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "wormhash/codes/mutable_set.h"

namespace wormhash::internal::codes {

// A tag has at most four bits. kAbsent stands for the tag of a code that is not in the set.
using Tag = uint8_t;
inline constexpr Tag kAbsent = 16;

// A table that maps a code's old tag to its new tag. rule[kAbsent] is the tag with which a missing
// code is inserted. A new tag of kAbsent removes the code, or leaves it missing.
using TagRule = std::array<Tag, kAbsent + 1>;

// If a TagRule maps an existing code's tag to kAsk, Retag() calls an Ask callback with the code.
// The callback returns the new tag (never kAbsent), or returns kAsk to report that memory ran out.
inline constexpr Tag kAsk = kAbsent + 1;
using Ask = absl::FunctionRef<Tag(uint64_t code)>;

constexpr TagRule EveryTagBecomes(Tag tag) {
  TagRule rule{};
  for (Tag& each : rule) each = tag;
  return rule;
}

void FindTags(const CodeSet& set, Codes codes, Tag* tags);

// Applies `rule` to each of `codes` in order, and writes each code's old tag to `earlier`. Returns
// the number of codes processed. If memory runs out, it stops early and leaves the remaining codes
// unchanged. `ask` may be null if `rule` never gives kAsk.
size_t Retag(MutableSet& set, Codes codes, const TagRule& rule, Tag* earlier,
             const Ask* ask = nullptr);

inline Tag FindTag(const CodeSet& set, uint64_t code) {
  Tag tag;
  FindTags(set, {&code, 1}, &tag);
  return tag;
}

inline absl::Status SetTag(MutableSet& set, uint64_t code, Tag tag) {
  Tag earlier;
  return Retag(set, {&code, 1}, EveryTagBecomes(tag), &earlier) == 1 ? absl::OkStatus()
                                                                     : MutableSet::NoMemory();
}

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_TAGS_H_
