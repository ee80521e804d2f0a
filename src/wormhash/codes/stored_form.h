// A set of codes as docs/file-format.md lays it out: the pages, the overflow, the
// index and a footer. It depends on the set alone, and not on how the set grew.

#ifndef WORMHASH_CODES_STORED_FORM_H_
#define WORMHASH_CODES_STORED_FORM_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "wormhash/codes/mutable_set.h"
#include "wormhash/store/store.h"

namespace wormhash::internal::codes {

inline constexpr uint64_t kFooterWords = 3;
static_assert(kFooterWords >= kOverreadWords);

struct Stored {
  CodeSet codes;
  uint64_t ceiling;
};

// Returns a set that reads the payload where it lies, in constant time. The pages are not checked,
// and CodeSet guards against damaged ones.
//
// `code_bits` leaves out the tag. The set takes all of the payload but its last `trailer_words`.
absl::StatusOr<Stored> OpenStored(const Payload& payload, int code_bits, int tag_bits = 0,
                                  uint64_t trailer_words = 0);

// Returns the error for a payload that WriteStored() and its callers would not write.
absl::Status Damaged();

// Fills an empty set from a stored one. It refuses anything that WriteStored() would not write, and
// gives back the payload's memory as it goes.
absl::Status LoadStored(const CodeSet& stored, const Payload& payload, MutableSet& set);

// A Subset is the codes of a set for which has(code) is true. There are `size` of them.
struct Subset {
  uint64_t size;
  absl::FunctionRef<bool(uint64_t code)> has;
};

// These two take the whole set if `subset` is null.
absl::Status WriteStored(const Stored& stored, const ByteSink& sink,
                         const Subset* subset = nullptr);
uint64_t StoredWords(const CodeSet& set, const Subset* subset = nullptr);

// Copies every code into an empty set.
absl::Status CopyCodes(const CodeSet& from, MutableSet& set);

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_STORED_FORM_H_
