// The counting filter is a set of codes (key fingerprints, see codes/code_set.h), each with a
// two-bit tag. The tags 0, 1 and 2 stand for the counts 1, 2 and 3. The tag kLarge means that the
// count is 4 or more. These "large" counts are stored separately: in a hash table in memory, and in
// a sorted list in a file.

#ifndef WORMHASH_KINDS_COUNTING_COUNTS_H_
#define WORMHASH_KINDS_COUNTING_COUNTS_H_

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "wormhash/codes/code_store.h"
#include "wormhash/codes/tags.h"
#include "wormhash/kinds/counting/large_counts.h"

namespace wormhash::internal::counting {

inline constexpr int kTagBits = 2;
inline constexpr codes::Tag kLarge = 3;
// A serialized filter ends with one word that holds the number of large counts.
inline constexpr uint64_t kTrailerWords = 1;

// The read-only operations of a counting filter, shared by StoredCounts and MutableCounts.
class CountStore : public codes::CodeStore {
 public:
  using CodeStore::CodeStore;

  // Calls visit(code, count) for each code, with its tag bits set to 0. Stops at the first error.
  absl::Status ForEachCount(absl::FunctionRef<absl::Status(uint64_t, uint64_t)> visit) const;

  bool Contains(uint64_t hash) const override;
  void Query(const HashStream& hashes, bool* answers, Sharing sharing) const override;
  absl::Status Count(const HashStream& hashes, uint64_t* counts) const override;
  bool Equals(const Store& other) const override;
  absl::StatusOr<bool> Includes(const Store& other) const override;

 protected:
  // Returns the count that `tag` stands for, or 0 if `tag` is kAbsent. `tag` must not be kLarge.
  static uint64_t SmallCountOf(codes::Tag tag) { return (tag + 1U) % (codes::kAbsent + 1U); }
  uint64_t CountOf(uint64_t code, codes::Tag tag) const {
    return tag == kLarge ? LargeCountOf(code) : SmallCountOf(tag);
  }

  // These functions look up the counts of codes tagged kLarge. LookUpLargeCounts() takes up to
  // kMostAtOnce codes, so that their cache misses overlap, and overwrites each code with its count.
  virtual uint64_t LargeCountOf(uint64_t code) const = 0;
  virtual void LookUpLargeCounts(absl::Span<uint64_t> codes) const = 0;
};

// A read-only counting filter that reads its serialized bytes in place.
class StoredCounts final : public CountStore {
 public:
  static absl::StatusOr<std::shared_ptr<StoredCounts>> Open(const Spec& spec, Payload payload);
  StoredCounts(const Spec& spec, Payload payload, const codes::Stored& stored, uint64_t large);

  const codes::CodeSet& codes() const override { return codes_; }

  // Accessors for the sorted list of large counts. The codes in the list have no tag bits, and
  // "repeats" is a count minus one.
  uint64_t large_size() const { return large_size_; }
  uint64_t LargeCode(uint64_t index) const { return LoadWord(large_codes_ + index); }
  uint32_t LargeRepeats(uint64_t index) const;

 private:
  uint64_t LargeCountOf(uint64_t code) const override;
  void LookUpLargeCounts(absl::Span<uint64_t> codes) const override;

  // The steps of the interpolation search in the list of large counts (see stored_counts.cc). The
  // list must not be empty, and the codes passed in have no tag bits.
  uint64_t FirstGuess(uint64_t code) const;
  uint64_t BetterGuess(uint64_t code, uint64_t guess) const;
  uint64_t FirstNeighbour(uint64_t guess) const;
  void Bisect(codes::Codes codes, uint64_t span, uint64_t* indexes) const;
  uint64_t CountAt(uint64_t index, uint64_t code) const;
  void PrefetchCode(uint64_t index) const;
  void PrefetchRepeats(uint64_t index) const;

  codes::CodeSet codes_;
  uint64_t large_size_;
  const uint64_t* large_codes_;
};

class MutableCounts final : public CountStore {
 public:
  MutableCounts(const Spec& spec, uint64_t ceiling)
      : CountStore(spec, {}, ceiling), set_(spec.shape.fingerprint_bits, kTagBits) {}

  // Copies `stored` into this empty store. Rejects data that WritePayload() could not have written.
  absl::Status Load(const StoredCounts& stored);

  const codes::CodeSet& codes() const override { return set_.codes(); }
  Shape shape() const override;
  absl::Status WritePayload(const ByteSink& sink) const override;
  MadeStore Clone(Sharing sharing) const override;

  absl::Status CheckArguments(const KeyArray& keys) const override;
  absl::Status InsertHash(uint64_t hash) override;
  absl::Status Insert(const HashStream& hashes, Sharing sharing) override;
  absl::StatusOr<bool> Erase(uint64_t hash) override;
  absl::StatusOr<size_t> EraseEach(const HashStream& hashes) override;
  absl::Status Clear() override;
  // Adds the counts of `other`. If `other` has longer codes, they are cut to this store's length.
  absl::Status Unite(const Store& other, const UnionTimes& times) override;

 private:
  uint64_t LargeCountOf(uint64_t code) const override {
    return large_.At(code).repeats + uint64_t{1};
  }
  void LookUpLargeCounts(absl::Span<uint64_t> codes) const override;

  absl::Status AddOneToEach(codes::Codes codes);
  absl::StatusOr<size_t> TakeOneFromEach(codes::Codes codes);
  // Adds `more` to the count of `code`, whose current tag is `tag`.
  absl::Status Add(uint64_t code, codes::Tag tag, uint64_t more);
  // Call this after erasing up to `erased` codes.
  void FreeMemoryOfErased(size_t erased);

  // These do the work of Insert() and EraseEach() if each key comes with a count.
  absl::Status AddWeighted(const HashStream& hashes);
  absl::StatusOr<size_t> TakeWeighted(const HashStream& hashes);
  template <typename Use>
  absl::Status ForEachWeighted(const HashStream& hashes, Use use) const;

  // The count that a code has when it first gets the tag kLarge.
  static constexpr uint64_t kLeastLargeCount = kLarge + 1;

  codes::MutableSet set_;
  LargeCounts large_;
  uint64_t largest_count_ = kLeastLargeCount;  // No count is larger. Erases do not lower it.
};

}  // namespace wormhash::internal::counting

#endif  // WORMHASH_KINDS_COUNTING_COUNTS_H_
