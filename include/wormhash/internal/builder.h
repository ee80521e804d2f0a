// The compiled half of FilterBuilder.

#ifndef WORMHASH_INTERNAL_BUILDER_H_
#define WORMHASH_INTERNAL_BUILDER_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/build_options.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

class Collector;

class Builder {
 public:
  // The spec needs no shape, since Build() chooses one.
  explicit Builder(const Spec& spec);
  Builder(Builder&& other) noexcept;
  Builder& operator=(Builder&& other) noexcept;
  ~Builder();

  // Returns whether the builder tells apart keys that have one hash, and so must be given the keys.
  bool needs_keys() const { return needs_keys_; }

  void AddHash(uint64_t hash);
  // A bad array is refused whole, and leaves the builder usable.
  absl::Status Add(const KeyArray& keys);
  // Makes Build() fail, unless the status is OK.
  void Require(const absl::Status& status) { failure_.Update(status); }

  // The builder fills in the request's keys.
  absl::StatusOr<Handle> Build(Request request, const BuildOptions& options);

 private:
  absl::Status CheckUsable() const;

  Spec spec_;
  std::unique_ptr<Collector> hashes_;
  absl::Status failure_;
  bool needs_keys_;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_BUILDER_H_
