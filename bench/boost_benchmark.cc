// Benchmarks Boost.Bloom on the integer workloads. Boost's filters get the same hash function,
// compiler flags and huge-page memory as ours.

#include <boost/bloom.hpp>
#include <map>
#include <memory>
#include <type_traits>

#include "wormhash/bench/calls.h"
#include "wormhash/bench/integer_settings.h"
#include "wormhash/system/memory.h"

namespace wormhash::bench {
namespace {

struct Hash {
  // Tells Boost not to mix the hash again.
  using is_avalanching = std::true_type;
  WORMHASH_INLINE size_t operator()(uint64_t key) const { return hasher(key); }

  IntegerHasher hasher;
};

// NOLINTBEGIN(readability-identifier-naming): the standard names an allocator's members.
template <typename T>
struct HugePages {
  using value_type = T;

  static auto& Held() {
    static auto& held = *new std::map<void*, std::shared_ptr<uint64_t>>;
    return held;
  }
  T* allocate(size_t count) {
    const auto words = internal::AllocateWords(count * sizeof(T) / 8 + 1).value();
    Held()[words.get()] = words;
    return reinterpret_cast<T*>(words.get());
  }
  void deallocate(T* memory, size_t /*count*/) { Held().erase(memory); }
  bool operator==(const HugePages& /*other*/) const { return true; }
  bool operator!=(const HugePages& /*other*/) const { return false; }
};
// NOLINTEND(readability-identifier-naming)

template <typename Subfilter, size_t Blocks = 1>
class Boost {
 public:
  explicit Boost(uint64_t bits) : filter_(bits) {}

  WORMHASH_INLINE void Insert(uint64_t key) { filter_.insert(key); }
  WORMHASH_INLINE bool MayContain(uint64_t key) const { return filter_.may_contain(key); }
  void InsertBatch(absl::Span<const uint64_t> keys) { filter_.insert(keys.begin(), keys.end()); }
  void MayContainBatch(absl::Span<const uint64_t> keys, absl::Span<bool> answers) const {
    filter_.may_contain(
        keys.begin(), keys.end(),
        [out = answers.data()](uint64_t /*key*/, bool answer) mutable { *out++ = answer; });
  }

  uint64_t bit_count() const { return filter_.capacity(); }

 private:
  boost::bloom::filter<uint64_t, Blocks, Subfilter, 0, Hash, HugePages<unsigned char>> filter_;
};

template <typename Filter>
void EnterBoost(const Setting& s, const char* name) {
  Enter(s.Name(name), s.keys, [=](uint64_t /*keys*/) { return Filter(s.shape.bits); }).Everything();
}

[[maybe_unused]] const bool kRegistered = [] {
  namespace bloom = boost::bloom;
  for (const Setting& s : IntegerSettings()) {
    if (s.bits_per_key == 10) {
      EnterBoost<Boost<bloom::fast_multiblock32<8>>>(s, "boost-fast32");
      EnterBoost<Boost<bloom::fast_multiblock64<8>>>(s, "boost-fast64");
      EnterBoost<Boost<bloom::block<uint64_t[8], 7>>>(s, "boost-block");
      EnterBoost<Boost<bloom::block<unsigned char, 1>, 7>>(s, "boost-classical");
    } else {
      // At 20 bits a key, these are the fastest Boost filters that match our false-positive rate.
      EnterBoost<Boost<bloom::fast_multiblock32<16>>>(s, "boost-fast32");
      EnterBoost<Boost<bloom::fast_multiblock64<8>>>(s, "boost-fast64");
    }
  }
  return true;
}();

[[maybe_unused]] const bool kWaits = WhenFlagsAreRead([](const Flags& flags) {
  using Fastest = Boost<boost::bloom::fast_multiblock32<8>>;
  for (const CallSetting& s : CallSettings()) {
    const auto filled = Fill(s.integers, [](uint64_t keys) { return Fastest(10 * keys); });
    const Calls<Fastest, uint64_t> calls(s, "sectorized", flags, s.integers, filled);
    calls.Time(kQuery, "boost", QueryBatch()).Time(kInsert, "boost", InsertBatch());
  }
});

}  // namespace
}  // namespace wormhash::bench
