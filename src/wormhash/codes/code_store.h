// What the three kinds that grow have in common: their sizing, their factory, and the part of their
// stores that only counts codes.

#ifndef WORMHASH_CODES_CODE_STORE_H_
#define WORMHASH_CODES_CODE_STORE_H_

#include <algorithm>
#include <cstdint>

#include "absl/status/statusor.h"
#include "wormhash/codes/stored_form.h"
#include "wormhash/codes/tags.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal::codes {

// A shape is the stored size and the bits of a code without its tag. The size follows the keys, so
// sizing estimates it, at the default ceiling or else at the keys.
class CodeSizing final : public Sizing {
 public:
  // An empty filter's payload has `trailer_words` after its set of codes.
  constexpr CodeSizing(FilterKind kind, int tag_bits, uint64_t trailer_words)
      : kind_(kind), tag_bits_(tag_bits), trailer_words_(trailer_words) {}

  // Returns the fewest bits of a code that keep the rate up to the ceiling.
  absl::StatusOr<int> CodeBitsFor(uint64_t ceiling, double fp_rate) const;
  Shape EmptyShape(int code_bits) const {
    return {64 * (kFooterWords + 1 + trailer_words_), 1, code_bits};
  }

  absl::StatusOr<Shape> Round(Shape shape) const override;
  double ExpectedRate(Shape shape, uint64_t keys) const override;
  // Keys with equal hashes have equal codes, which ExpectedRate() counts already.
  double RateFromHashWidth(Shape /*shape*/, uint64_t /*keys*/) const override { return 0; }

 private:
  absl::StatusOr<Shape> ForRate(const Request& request) const override;
  absl::StatusOr<Shape> ForMemory(const Request& request) const override;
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
  // Returns an empty store. The spec has a valid shape and ceiling.
  virtual MadeStore CreateEmpty(const Spec& spec) const = 0;

 private:
  CodeSizing sizing_;
};

class CodeStore : public Store {
 public:
  // The spec leaves out the size, so that filters of any two sizes can be combined.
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

  // Calls use(codes, index of the first) for each chunk of keys, until it fails.
  template <typename Use>
  absl::Status ForEachChunk(const HashStream& hashes, Use use) const {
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

  // Calls use(index, code, tag) for each key.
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
