// Builds a filter of any kind with no capacity to guess: it keeps a hash of each
// key, and sizes the filter for the distinct ones.
//
//   wormhash::FilterBuilder<wormhash::BlockedBloomFilter<>> builder;
//   builder.Add("apple");
//   builder.AddBatch(keys);
//   auto filter = std::move(builder).Build(/*fp_rate=*/0.01);

#ifndef WORMHASH_FILTER_BUILDER_H_
#define WORMHASH_FILTER_BUILDER_H_

#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/any_filter.h"
#include "wormhash/build_options.h"
#include "wormhash/filter_type.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/arguments.h"
#include "wormhash/internal/batches.h"
#include "wormhash/internal/builder.h"
#include "wormhash/key_column.h"

namespace wormhash {

namespace internal {

// A builder is made from a typed filter's hasher, or from an AnyFilter's whole type.
template <typename Filter>
struct BuilderArgument {
  using Type = Access::HasherOf<Filter>;
};
template <>
struct BuilderArgument<AnyFilter> {
  using Type = FilterType;
};

}  // namespace internal

// Takes at most 12 bytes for each distinct key, however often the keys repeat,
// and a buffer that grows to 20 MB. Keys with the same 64-bit hash count as one. It keeps no
// reference to a key. A cuckoo filter's repeats and memory are those of DistinctKeys, and a
// counting filter counts every repeat.
//
// If memory runs out, or an AnyFilter's hasher cannot take a key, Build() fails.
template <typename Filter>
class FilterBuilder {
  using HasherOrType = typename internal::BuilderArgument<Filter>::Type;
  static constexpr bool kIsAny = std::is_same_v<Filter, AnyFilter>;

 public:
  // Takes the filter's hasher. For AnyFilter, takes a FilterType.
  FilterBuilder() : FilterBuilder(HasherOrType()) {}
  explicit FilterBuilder(HasherOrType how) : how_(std::move(how)), builder_(Spec()) {}

  template <typename Key>
  void Add(const Key& key) {
    if constexpr (kIsAny || internal::kHasherId<HasherOrType> != internal::HasherId::kCustom) {
      if (builder_.needs_keys())
        return builder_.Require(builder_.Add(internal::OneKey(internal::PlainKey(key))));
    }
    if constexpr (kIsAny) {
      const absl::StatusOr<uint64_t> hash = hasher().Hash(key);
      return hash.ok() ? AddHash(*hash) : builder_.Require(hash.status());
    } else {
      AddHash(hasher()(key));
    }
  }
  void AddHash(uint64_t hash) { builder_.AddHash(hash); }
  WORMHASH_WARN_OF_NARROW_HASH(void, AddHash)

  // Adds any contiguous range of keys.
  template <typename Keys>
  void AddBatch(const Keys& keys) {
    builder_.Require(internal::ForEachPiece(
        hasher(), keys, [&](const internal::KeyArray& piece) { return builder_.Add(piece); }));
  }
  void AddHashBatch(absl::Span<const uint64_t> hashes) {
    builder_.Require(builder_.Add(internal::ArrayOfHashes(hashes)));
  }

  // A bad column adds nothing, and leaves the builder usable.
  absl::Status AddColumn(const KeyColumn& keys) {
    return builder_.Add(internal::Access::ArrayOf(keys));
  }

  // Returns the smallest filter that holds the keys at `fp_rate`. A growing filter takes their
  // number as its ceiling if they are more.
  absl::StatusOr<Filter> Build(double fp_rate, const BuildOptions& options = {}) && {
    return Finish({0, fp_rate}, options);
  }

  // Returns the most accurate filter of the keys whose words fit in `bytes`.
  absl::StatusOr<Filter> BuildForMemory(uint64_t bytes, const BuildOptions& options = {}) && {
    return Finish({0, 0, bytes}, options);
  }

  const auto& hasher() const WORMHASH_BORROWS {
    if constexpr (kIsAny) {
      return how_.hasher;
    } else {
      return how_;
    }
  }

 private:
  internal::Spec Spec() const {
    if constexpr (kIsAny) {
      return internal::SpecOfType(how_, {});
    } else {
      return internal::Access::SpecOf<internal::Access::LayoutOf<Filter>>({}, how_);
    }
  }

  absl::StatusOr<Filter> Finish(const internal::Request& request, const BuildOptions& options) {
    return internal::Access::Wrap<Filter>(builder_.Build(request, options), hasher());
  }

  HasherOrType how_;
  internal::Builder builder_;
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_BUILDER_H_
