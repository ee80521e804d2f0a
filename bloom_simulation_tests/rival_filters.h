// Turns a rival's sequence of probes into the filters that the simulation runs.
//
// A "layout" is a struct with three static functions. Indices() lists a hash's bits, which is all
// that measuring a rate needs. Insert() and Contains() are the code that an engine would run for
// one key, which is what gets timed.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_FILTERS_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_FILTERS_H_

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>

#include "absl/types/span.h"
#include "wormhash/any_filter.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/bloom_simulation_tests/schemes.h"
#include "wormhash/simulator/index_filter.h"

namespace wormhash::simulation {

// This has the interface of the structs in rival_probes.h. It picks one 512-bit block, and lets
// `Probes` pick from the first `UsedBits` bits of that block.
template <typename Probes, uint64_t UsedBits>
struct InBlock {
  static InBlock Start(uint64_t hash, uint64_t bits) {
    return {BlockStart(hash, bits / 512), Probes::Start(hash, UsedBits)};
  }
  uint64_t Next(uint64_t /*bits*/) { return start + probes.Next(UsedBits); }

  uint64_t start;
  Probes probes;
};

// The layout that takes each bit from Probes::Next().
template <typename Probes>
struct BitByBit {
  static void Indices(uint64_t hash, Shape shape, absl::Span<uint64_t> indices) {
    Probes probes = Probes::Start(hash, shape.bits);
    for (uint64_t& index : indices) index = probes.Next(shape.bits);
  }

  static void Insert(uint64_t hash, Shape shape, uint64_t* words) {
    Probes probes = Probes::Start(hash, shape.bits);
    for (int i = 0; i < shape.probes; ++i) {
      const uint64_t bit = probes.Next(shape.bits);
      words[bit / 64] |= uint64_t{1} << (bit % 64);
    }
  }

  // Tests three bits per branch, because a branch on each bit would be unpredictable.
  static bool Contains(uint64_t hash, Shape shape, const uint64_t* words) {
    Probes probes = Probes::Start(hash, shape.bits);
    const auto are_set = [&](int count) {
      uint64_t all = 1;
      for (int i = 0; i < count; ++i) {
        const uint64_t bit = probes.Next(shape.bits);
        all &= words[bit / 64] >> (bit % 64);
      }
      return all != 0;
    };
    int left = shape.probes;
    for (; left > 3; left -= 3) {
      if (!are_set(3)) return false;
    }
    return are_set(left);
  }
};

// A filter that runs `Layout` for one key at a time.
template <typename Layout>
class KeyByKey final : public SchemeFilter {
 public:
  // `memory` is an empty filter of the library's, which only lends its words. A rival then gets the
  // same alignment and huge pages as the library's own filters.
  KeyByKey(Shape shape, AnyFilter memory)
      : shape_(shape),
        memory_(std::move(memory)),
        start_(const_cast<uint64_t*>(memory_.words().data())) {}

  void Clear() override { std::fill_n(start_, (shape_.bits + 63) / 64, 0); }

  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    // The compiler can keep these copies in registers, since no store can change them.
    const Shape shape = shape_;
    uint64_t* const words = start_;
    for (const uint64_t hash : hashes) Layout::Insert(hash, shape, words);
    return absl::OkStatus();
  }

  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    const Shape shape = shape_;
    const uint64_t* const words = start_;
    for (const uint64_t hash : hashes) *answers++ = Layout::Contains(hash, shape, words);
    return absl::OkStatus();
  }

 private:
  Shape shape_;
  AnyFilter memory_;
  uint64_t* start_;
};

template <typename Layout>
MadeFilter MakeRival(Shape shape, Calls calls) {
  if (calls == Calls::kKeyByKey) {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter memory,
                              AnyFilter::WithShape({shape.bits | 1, 1}, {FilterKind::kStandard}));
    return std::make_unique<KeyByKey<Layout>>(shape, std::move(memory));
  }
  const auto scheme = [probes = shape.probes](uint64_t hash, uint64_t bits,
                                              absl::Span<uint64_t> indices) {
    Layout::Indices(hash, {bits, probes}, indices);
  };
  return NewFilterOfShortSpans(shape, scheme);
}

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_FILTERS_H_
