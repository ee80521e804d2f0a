// Builder is the part of FilterBuilder that is not a template and lives in the compiled library.

#ifndef WORMHASH_INTERNAL_BUILDER_H_
#define WORMHASH_INTERNAL_BUILDER_H_

#include <cstdint>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/build_options.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

class Collector;

class Builder {
 public:
  // `spec.shape` is ignored, because Build() chooses the shape.
  WORMHASH_EXPORT explicit Builder(const Spec& spec);
  WORMHASH_EXPORT Builder(Builder&& other) noexcept;
  WORMHASH_EXPORT Builder& operator=(Builder&& other) noexcept;
  WORMHASH_EXPORT ~Builder();

  // Returns true if the builder distinguishes different keys that have the same hash. The caller
  // should then pass the keys to Add(), and not their hashes to AddHash().
  bool needs_keys() const { return needs_keys_; }

  // Returns true until a key is added. Pass a rich key to Add() until then, because the filter
  // records the form of its first keys.
  bool is_empty() const { return is_empty_; }
  // Returns the form that the filter will record if `keys` are added next.
  WORMHASH_EXPORT KeyForm KeyFormFor(const KeyArray& keys) const;

  WORMHASH_EXPORT void AddHash(uint64_t hash);
  // If `keys` is invalid, adds nothing, and the builder remains usable.
  WORMHASH_EXPORT absl::Status Add(const KeyArray& keys);
  // If `status` is an error, makes the later call to Build() fail.
  void Require(const absl::Status& status) { failure_.Update(status); }

  // Builds the filter. `request.keys` is replaced by the number of keys that were collected.
  WORMHASH_EXPORT absl::StatusOr<Handle> Build(Request request, const BuildOptions& options);

 private:
  absl::Status CheckUsable() const;

  Spec spec_;
  std::unique_ptr<Collector> hashes_;
  absl::Status failure_;
  bool needs_keys_;
  bool is_empty_ = true;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_BUILDER_H_
