// Builds a filter of any kind when the number of keys is not known in advance. The builder collects
// a hash of each key, and then sizes the filter for the number of distinct keys.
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

// The type of FilterBuilder's constructor argument: the filter's hasher, or for AnyFilter a
// FilterType.
template <typename Filter>
struct BuilderArgument {
  using Type = Access::HasherOf<Filter>;
};
template <>
struct BuilderArgument<AnyFilter> {
  using Type = FilterType;
};

}  // namespace internal

// A builder uses at most 12 bytes for each distinct key, however often the keys repeat, plus a
// buffer of up to 20 MB. It keeps no reference to any key. Keys with the same 64-bit hash count as
// one key, except in two kinds of filter. A counting filter counts every duplicate. For a cuckoo
// filter, the builder finds duplicates as DistinctKeys does, and takes up to 22 bytes a key.
//
// Add() and AddBatch() return no status. If they run out of memory, or an AnyFilter's hasher does
// not accept a key, Build() returns the error.
template <typename Filter>
class FilterBuilder {
  using HasherOrType = typename internal::BuilderArgument<Filter>::Type;
  static constexpr bool kIsAny = std::is_same_v<Filter, AnyFilter>;

 public:
  // `how` is the hasher for the new filter, or its FilterType if `Filter` is AnyFilter.
  FilterBuilder() : FilterBuilder(HasherOrType()) {}
  explicit FilterBuilder(HasherOrType how) : how_(std::move(how)), builder_(Spec()) {}

  template <typename Key>
  void Add(const Key& key) {
    if constexpr (kIsAny || internal::kHasherId<HasherOrType> != internal::HasherId::kCustom) {
      if (builder_.needs_keys() || (internal::kIsRichKey<Key> && builder_.is_empty())) {
        return builder_.Require(internal::WithOneKey(
            key, [&](const internal::KeyArray& one) { return builder_.Add(one); }));
      }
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

  // Adds all of `keys`, which may be any contiguous range.
  template <typename Keys>
  void AddBatch(const Keys& keys) {
    builder_.Require(internal::ForEachPiece(
        hasher(), keys, [&](const internal::KeyArray& piece) { return builder_.Add(piece); }));
  }
  void AddHashBatch(absl::Span<const uint64_t> hashes) {
    builder_.Require(builder_.Add(internal::ArrayOfHashes(hashes)));
  }

  // Adds the rows of `keys`. If `keys` is invalid, adds nothing, and the builder remains usable.
  absl::Status AddColumn(const KeyColumn& keys) {
    return builder_.Add(internal::Access::ArrayOf(keys));
  }

  // Like AnyFilter::KeyFormFor(), for the filter that will be built.
  KeyForm KeyFormFor(const KeyColumn& values) const {
    return builder_.KeyFormFor(internal::Access::ArrayOf(values));
  }

  // Returns the smallest filter that holds the added keys with a false-positive rate of at most
  // `fp_rate`. A filter that grows keeps that rate only up to its ceiling(), so the ceiling is
  // raised to the number of keys if necessary.
  absl::StatusOr<Filter> Build(double fp_rate, const BuildOptions& options = {}) && {
    return Finish({0, fp_rate}, options);
  }

  // Returns a filter of the added keys, with the lowest false-positive rate that is possible in
  // `bytes` bytes of data.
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
