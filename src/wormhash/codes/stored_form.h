// Reads and writes the serialized ("stored") form of a set of codes. As docs/file-format.md
// specifies, it consists of the pages, the overflow, the index and a footer. The bytes depend only
// on which codes are in the set, and not on the order in which they were inserted.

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

// Returns a set that reads the serialized words of `payload` in place. Opening takes constant time,
// because the pages are not validated. Instead, each later read of a page checks for damage.
//
// `code_bits` excludes the tag. The set occupies all but the last `trailer_words` of `payload`.
absl::StatusOr<Stored> OpenStored(const Payload& payload, int code_bits, int tag_bits = 0,
                                  uint64_t trailer_words = 0);

// Returns the error to report when a serialized filter is inconsistent.
absl::Status Damaged();

// Copies `stored` into the empty `set`, and returns the memory of `payload` to the OS as it goes.
// Fails on any data that WriteStored() could not have written.
absl::Status LoadStored(const CodeSet& stored, const Payload& payload, MutableSet& set);

// Selects the codes of a set for which has(code) is true. `size` is the number of selected codes.
struct Subset {
  uint64_t size;
  absl::FunctionRef<bool(uint64_t code)> has;
};

// WriteStored() serializes the codes in `subset`, and StoredWords() returns their serialized size
// in words. Both use the whole set if `subset` is null.
absl::Status WriteStored(const Stored& stored, const ByteSink& sink,
                         const Subset* subset = nullptr);
uint64_t StoredWords(const CodeSet& set, const Subset* subset = nullptr);

// Copies every code of `from` into `set`, which must be empty.
absl::Status CopyCodes(const CodeSet& from, MutableSet& set);

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_STORED_FORM_H_
