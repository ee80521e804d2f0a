// Base classes for the growing, counting and expiring filters, which all keep their keys as a set
// of codes (key fingerprints, see code_set.h).

#ifndef WORMHASH_CODES_CODE_STORE_H_
#define WORMHASH_CODES_CODE_STORE_H_

#include <algorithm>
#include <cstdint>

#include "absl/status/statusor.h"
#include "wormhash/codes/stored_form.h"
#include "wormhash/codes/tags.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal::codes {

// Sizes the growing, counting and expiring filters. Shape::bits estimates the serialized size, and
// Shape::fingerprint_bits is the length of a code without its tag. ForRate() chooses a length that
// meets the rate with kDefaultCeiling keys, or with the requested number of keys if that is larger.
class CodeSizing final : public Sizing {
 public:
  // `trailer_words` is the number of words after the codes in a serialized empty filter.
  constexpr CodeSizing(FilterKind kind, int tag_bits, uint64_t trailer_words)
      : kind_(kind), tag_bits_(tag_bits), trailer_words_(trailer_words) {}

  // Returns the shortest code length, in bits, that meets `fp_rate` with up to `ceiling` keys.
  absl::StatusOr<int> CodeBitsFor(uint64_t ceiling, double fp_rate) const;
  Shape EmptyShape(int code_bits) const {
    return {64 * (kFooterWords + 1 + trailer_words_), 1, code_bits};
  }

  absl::StatusOr<Shape> Round(Shape shape) const override;
  double ExpectedRate(Shape shape, uint64_t keys) const override;
  // Returns 0, because ExpectedRate() already includes the false positives from equal hashes.
  double RateFromHashWidth(Shape /*shape*/, uint64_t /*keys*/) const override { return 0; }

 private:
  absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const override;
  absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes) const override;
  Shape Estimate(uint64_t keys, int code_bits, uint64_t padding) const;

  FilterKind kind_;
  int tag_bits_;
  uint64_t trailer_words_;
};

class CodeFactory : public Factory {
 public:
  constexpr explicit CodeFactory(const CodeSizing& sizing) : sizing_(sizing) {}

  const Sizing& sizing() const override { return sizing_; }
  MadeStore Create(const Spec& spec) const override;
  MadeStore Over(const Spec& spec, absl::Span<uint64_t> words) const override;
  absl::StatusOr<Spec> SpecFor(Spec spec, const Request& request) const override;

 protected:
  ~CodeFactory() = default;
  // Returns an empty store. The shape and the ceiling in `spec` have already been validated.
  virtual MadeStore CreateEmpty(const Spec& spec) const = 0;

 private:
  CodeSizing sizing_;
};

class CodeStore : public Store {
 public:
  // Records a size of 0 in `spec_`, so that filters that differ only in size count as compatible.
  CodeStore(const Spec& spec, Payload payload, uint64_t ceiling) : Store(spec, std::move(payload)) {
    spec_.shape.bits = 0;
    spec_.ceiling = ceiling;
  }

  virtual const CodeSet& codes() const = 0;

  void Prefetch(uint64_t hash) const override {
    __builtin_prefetch(codes().Locate(codes().CodeOf(hash)).entry);
  }
  double KeyCount() const override { return static_cast<double>(codes().size); }
  double CurrentRate() const override;
  Shape shape() const override { return ShapeOfWords(payload_.size); }

 protected:
  Shape ShapeOfWords(uint64_t words) const { return {64 * words, 1, spec_.shape.fingerprint_bits}; }

  // Converts `hashes` to codes a chunk at a time, and calls use(codes, first) for each chunk.
  // `first` is the index in `hashes` of the chunk's first key. Stops at the first error.
  template <typename Use>
  WORMHASH_INLINE absl::Status ForEachChunk(const HashStream& hashes, Use use) const {
    // A set of fewer codes than this stays in cache, where a few keys gain nothing from the
    // prefetching of a longer chunk.
    constexpr uint64_t kCachedCodes = 1 << 18;
    const CodeSet& set = codes();
    if (hashes.size() >= kWordStep || (hashes.size() > 1 && set.size >= kCachedCodes))
      return ForEachLongChunk(hashes, use);
    uint64_t room[kWordStep];
    const HashArray few = hashes.View(0, hashes.size(), room);
    for (size_t i = 0; i < hashes.size(); ++i) {
      const uint64_t code = set.CodeOf(few[i]);
      if (absl::Status status = use(Codes(&code, 1), i); !status.ok()) return status;
    }
    return absl::OkStatus();
  }

  template <typename Use>
  __attribute__((noinline)) absl::Status ForEachLongChunk(const HashStream& hashes, Use use) const {
    const CodeSet set = codes();
    uint64_t chunk[kMostAtOnce];
    for (size_t first = 0; first < hashes.size(); first += kMostAtOnce) {
      const size_t count = std::min(kMostAtOnce, hashes.size() - first);
      hashes.Read(first, count, chunk);
      for (size_t i = 0; i < count; ++i) chunk[i] = set.CodeOf(chunk[i]);
      if (absl::Status status = use(Codes(chunk, count), first); !status.ok()) return status;
    }
    return absl::OkStatus();
  }

  // Calls use(index, code, tag) for each of `hashes`. The tag is kAbsent if the set lacks the code.
  template <typename Use>
  void ForEachTag(const HashStream& hashes, Use use) const {
    ForEachChunk(hashes, [&](Codes some, size_t first) {
      Tag tags[kMostAtOnce];
      FindTags(codes(), some, tags);
      for (size_t i = 0; i < some.size(); ++i) use(first + i, some[i], tags[i]);
      return absl::OkStatus();
    }).IgnoreError();
  }
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_CODE_STORE_H_
