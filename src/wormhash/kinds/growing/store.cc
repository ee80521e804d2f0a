#include <algorithm>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/codes/code_store.h"
#include "wormhash/codes/untagged.h"
#include "wormhash/internal/export.h"

namespace wormhash::internal {
namespace {

using codes::CodeSet;

// The read-only operations of a growing filter, shared by StoredCodes (a view of serialized bytes)
// and MutableCodes.
class GrowingStore : public codes::CodeStore {
 public:
  using CodeStore::CodeStore;

  static const CodeSet& CodesOf(const Store& other) {
    return static_cast<const GrowingStore&>(other).codes();
  }

  bool Contains(uint64_t hash) const override {
    return codes::Contains(codes(), codes().CodeOf(hash));
  }
  void Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const override {
    ForEachChunk(hashes, [&](codes::Codes some, size_t first) {
      codes::Query(codes(), some, answers + first);
      return absl::OkStatus();
    }).IgnoreError();
  }

  bool Equals(const Store& other) const override {
    return codes().size == CodesOf(other).size && *Includes(other);
  }
  absl::StatusOr<bool> Includes(const Store& other) const override {
    const auto has = [&](uint64_t code) { return codes::Contains(codes(), code); };
    const auto check = [&](absl::Span<const uint64_t> some) {
      return std::all_of(some.begin(), some.end(), has) ? absl::OkStatus() : absl::CancelledError();
    };
    return CodesOf(other).ForEach(check).ok();
  }
};

class StoredCodes final : public GrowingStore {
 public:
  StoredCodes(const Spec& spec, Payload payload, const codes::Stored& stored)
      : GrowingStore(spec, std::move(payload), stored.ceiling), codes_(stored.codes) {}

  const CodeSet& codes() const override { return codes_; }

 private:
  CodeSet codes_;
};

class MutableCodes final : public GrowingStore {
 public:
  MutableCodes(const Spec& spec, uint64_t ceiling)
      : GrowingStore(spec, {}, ceiling), set_(spec.shape.fingerprint_bits) {}

  codes::MutableSet& set() { return set_; }
  const CodeSet& codes() const override { return set_.codes(); }

  Shape shape() const override { return ShapeOfWords(codes::StoredWords(codes())); }
  absl::Status WritePayload(const ByteSink& sink) const override {
    return codes::WriteStored({codes(), spec_.ceiling}, sink);
  }
  MadeStore Clone(Sharing /*sharing*/) const override {
    auto copy = std::make_shared<MutableCodes>(spec_, spec_.ceiling);
    WORMHASH_RETURN_IF_ERROR(codes::CopyCodes(codes(), copy->set_));
    return copy;
  }

  absl::Status InsertHash(uint64_t hash) override { return InsertHashIfNew(hash).status(); }
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) override {
    return codes::Insert(set_, codes().CodeOf(hash));
  }
  absl::Status Insert(const HashStream& hashes, Sharing /*sharing*/) override {
    return InsertIfNew(hashes, nullptr);
  }
  absl::Status InsertIfNew(const HashStream& hashes, bool* are_new) override {
    return ForEachChunk(hashes, [&](codes::Codes some, size_t first) {
      return codes::Insert(set_, some, are_new == nullptr ? nullptr : are_new + first);
    });
  }
  absl::Status Clear() override {
    set_.Clear();
    return absl::OkStatus();
  }

  absl::Status Unite(const Store& other, const UnionTimes& /*times*/) override {
    if (&other == this) return absl::OkStatus();
    WORMHASH_RETURN_IF_ERROR(set_.Reserve(CodesOf(other).size));
    return CodesOf(other).ForEach([&](absl::Span<const uint64_t> some) {
      for (const uint64_t code : some) WORMHASH_RETURN_IF_ERROR(codes::Insert(set_, code).status());
      return absl::OkStatus();
    });
  }
  absl::Status Intersect(const Store& other) override {
    if (&other == this) return absl::OkStatus();
    return set_.KeepOnly([&](uint64_t code) { return codes::Contains(CodesOf(other), code); });
  }

 private:
  codes::MutableSet set_;
};

class Growing final : public codes::CodeFactory {
 public:
  constexpr Growing() : CodeFactory({FilterKind::kGrowing, /*tag_bits=*/0, /*trailer_words=*/0}) {}

  MadeStore Open(const Spec& spec, Payload payload) const override {
    WORMHASH_ASSIGN_OR_RETURN(const codes::Stored stored,
                              codes::OpenStored(payload, spec.shape.fingerprint_bits));
    return std::make_shared<StoredCodes>(spec, std::move(payload), stored);
  }

  MadeStore Load(const Spec& spec, Payload payload) const override {
    WORMHASH_ASSIGN_OR_RETURN(const codes::Stored stored,
                              codes::OpenStored(payload, spec.shape.fingerprint_bits));
    auto store = std::make_shared<MutableCodes>(spec, stored.ceiling);
    WORMHASH_RETURN_IF_ERROR(codes::LoadStored(stored.codes, payload, store->set()));
    return store;
  }

  MadeStore CreateEmpty(const Spec& spec) const override {
    return std::make_shared<MutableCodes>(spec, spec.ceiling);
  }

  absl::Status Fill(const std::shared_ptr<Store>& store, Collector& hashes, uint64_t keys,
                    int threads) const override {
    WORMHASH_RETURN_IF_ERROR(static_cast<MutableCodes&>(*store).set().StartAt(keys));
    return CodeFactory::Fill(store, hashes, keys, threads);
  }
};

}  // namespace

WORMHASH_EXPORT const Factory& GrowingFactory() {
  static constexpr Growing kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
