// Reading and changing the tags of a set's codes. The counting filter keeps a small count in a tag,
// and the expiring filter a time. Every code that these calls are given has the tag 0.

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

// A rule gives each earlier tag its new one. So rule[kAbsent] says whether a missing code is added,
// and a new tag of kAbsent removes a code.
using TagRule = std::array<Tag, kAbsent + 1>;

// A rule may give kAsk for the tag of a code that is in the set. An Ask then takes the code and
// returns its new tag, which is not kAbsent. If it has no memory for the change, it returns kAsk.
inline constexpr Tag kAsk = kAbsent + 1;
using Ask = absl::FunctionRef<Tag(uint64_t code)>;

constexpr TagRule EveryTagBecomes(Tag tag) {
  TagRule rule{};
  for (Tag& each : rule) each = tag;
  return rule;
}

void FindTags(const CodeSet& set, Codes codes, Tag* tags);

// Applies the rule to each code in turn, and writes the tag that the code had to `earlier`. Returns
// the number of codes that it did, which is less than all only if memory ran out. The other codes
// then stay as they were. `ask` may be null if the rule never gives kAsk.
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
