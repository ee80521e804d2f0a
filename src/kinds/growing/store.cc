#include <algorithm>
#include <cmath>
#include <utility>

#include "base/status.h"
#include "src/kinds/growing/growing.h"
#include "src/kinds/growing/stored_form.h"
#include "wormhash/growing_filter.h"

namespace wormhash::internal {
namespace {

using growing::CodeSet;

// CodeStore has what a view and a filter have in common.
class CodeStore : public Store {
 public:
  // The spec leaves out the size, so that filters of any two sizes can be combined.
  CodeStore(const Spec& spec, Payload payload, uint64_t ceiling) : Store(spec, std::move(payload)) {
    spec_.shape.bits = 0;
    spec_.ceiling = ceiling;
  }

  virtual const CodeSet& codes() const = 0;
  static const CodeSet& CodesOf(const Store& other) {
    return static_cast<const CodeStore&>(other).codes();
  }

  bool Contains(uint64_t hash) const override {
    return growing::Contains(codes(), codes().CodeOf(hash));
  }
  void Prefetch(uint64_t hash) const override {
    __builtin_prefetch(codes().Locate(codes().CodeOf(hash)).entry);
  }
  void Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const override {
    growing::Query(codes(), hashes, answers);
  }
  double KeyCount() const override { return static_cast<double>(codes().size); }
  double CurrentRate() const override {
    return std::min(1.0, std::ldexp(KeyCount(), -codes().code_bits));
  }

  bool Equals(const Store& other) const override {
    return codes().size == CodesOf(other).size && *Includes(other);
  }
  absl::StatusOr<bool> Includes(const Store& other) const override {
    const auto has = [&](uint64_t code) { return growing::Contains(codes(), code); };
    const auto check = [&](absl::Span<const uint64_t> some) {
      return std::all_of(some.begin(), some.end(), has) ? absl::OkStatus() : absl::CancelledError();
    };
    return CodesOf(other).ForEach(check).ok();
  }
};

class StoredCodes final : public CodeStore {
 public:
  StoredCodes(const Spec& spec, Payload payload, const growing::Stored& stored)
      : CodeStore(spec, std::move(payload), stored.ceiling), codes_(stored.codes) {}

  const CodeSet& codes() const override { return codes_; }
  Shape shape() const override { return {64 * payload_.size, 1, codes_.code_bits}; }

 private:
  CodeSet codes_;
};

class LiveCodes final : public CodeStore {
 public:
  LiveCodes(const Spec& spec, uint64_t ceiling)
      : CodeStore(spec, {}, ceiling), set_(spec.shape.fingerprint_bits) {}

  growing::LiveSet& set() { return set_; }
  const CodeSet& codes() const override { return set_.codes(); }

  Shape shape() const override {
    return {64 * growing::StoredWords(codes()).value_or(1), 1, codes().code_bits};
  }
  absl::Status WritePayload(const ByteSink& sink) const override {
    return growing::WriteStored({codes(), spec_.ceiling}, sink);
  }
  MadeStore Clone(Sharing /*sharing*/) const override {
    auto copy = std::make_shared<LiveCodes>(spec_, spec_.ceiling);
    WORMHASH_RETURN_IF_ERROR(growing::CopyCodes(codes(), copy->set_));
    return copy;
  }

  absl::Status InsertHash(uint64_t hash) override { return InsertHashIfNew(hash).status(); }
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) override {
    return growing::Insert(set_, codes().CodeOf(hash));
  }
  absl::Status Insert(const HashStream& hashes, Sharing /*sharing*/) override {
    return growing::Insert(set_, hashes, nullptr);
  }
  absl::Status InsertIfNew(const HashStream& hashes, bool* are_new) override {
    return growing::Insert(set_, hashes, are_new);
  }
  absl::Status Clear() override {
    set_.Clear();
    return absl::OkStatus();
  }

  absl::Status Unite(const Store& other) override {
    if (&other == this) return absl::OkStatus();
    WORMHASH_RETURN_IF_ERROR(set_.Reserve(CodesOf(other).size));
    return CodesOf(other).ForEach([&](absl::Span<const uint64_t> some) {
      for (const uint64_t code : some)
        WORMHASH_RETURN_IF_ERROR(growing::Insert(set_, code).status());
      return absl::OkStatus();
    });
  }
  absl::Status Intersect(const Store& other) override {
    if (&other == this) return absl::OkStatus();
    return set_.KeepOnly([&](uint64_t code) { return growing::Contains(CodesOf(other), code); });
  }

 private:
  growing::LiveSet set_;
};

class Growing final : public Factory {
 public:
  const Sizing& sizing() const override { return GrowingSizing(); }

  MadeStore Open(const Spec& spec, Payload payload) const override {
    WORMHASH_ASSIGN_OR_RETURN(const growing::Stored stored,
                              growing::OpenStored(payload, spec.shape.fingerprint_bits));
    return std::make_shared<StoredCodes>(spec, std::move(payload), stored);
  }

  MadeStore Load(const Spec& spec, Payload payload) const override {
    WORMHASH_ASSIGN_OR_RETURN(const growing::Stored stored,
                              growing::OpenStored(payload, spec.shape.fingerprint_bits));
    auto store = std::make_shared<LiveCodes>(spec, stored.ceiling);
    WORMHASH_RETURN_IF_ERROR(growing::LoadStored(stored.codes, payload, store->set()));
    return store;
  }

  MadeStore Create(const Spec& spec) const override {
    if (spec.ceiling == 0) return growing::CodeBitsFor(0, 0.5).status();
    return std::make_shared<LiveCodes>(spec, spec.ceiling);
  }

  MadeStore Over(const Spec& /*spec*/, absl::Span<uint64_t> /*words*/) const override {
    return absl::FailedPreconditionError(
        "a growing filter cannot live in the caller's memory; view its bytes there instead");
  }

  absl::StatusOr<Spec> SpecFor(Spec spec, const Request& request) const override {
    if (request.bytes) {
      spec.ceiling = std::max<uint64_t>(request.keys, 1);
      return Factory::SpecFor(spec, request);
    }
    spec.ceiling = std::max(spec.ceiling, request.keys);
    WORMHASH_ASSIGN_OR_RETURN(const int code_bits,
                              growing::CodeBitsFor(spec.ceiling, request.fp_rate));
    spec.shape = growing::EmptyShape(code_bits);
    return spec;
  }

  absl::Status MakeRoom(Store& store, uint64_t keys) const override {
    return static_cast<LiveCodes&>(store).set().StartAt(keys);
  }
};

}  // namespace

const Factory& GrowingFactory() {
  static constexpr Growing kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
