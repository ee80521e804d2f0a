#include "wormhash/bloom/sectors.h"

#include <algorithm>
#include <vector>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom/bloom_store.h"
#include "wormhash/rates/search.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {
namespace {

constexpr size_t kMostBlockWords = 8;

// Computes the contents that the filter `old` would have if shrunk to `blocks` blocks, and calls
// use(index, words) for each new block. Each block covers an equal range of hash values, so a new
// block is the bitwise OR of every old block whose range overlaps its own.
template <typename Use>
void Fold(const Geometry& old, uint64_t block_words, uint64_t blocks, Use use) {
  // A new block may end partway through an old block. The current new block ends after `whole`
  // complete old blocks, plus the fraction `part / blocks` of the next old block.
  uint64_t whole = 0;
  uint64_t part = 0;
  const uint64_t whole_step = old.range / blocks;
  const uint64_t part_step = old.range % blocks;
  for (uint64_t block = 0; block < blocks; ++block) {
    const uint64_t first = whole;
    part += part_step;
    whole += whole_step + (part >= blocks ? 1 : 0);
    part -= part >= blocks ? blocks : 0;
    uint64_t words[kMostBlockWords] = {};
    for (uint64_t from = first; from < whole + (part != 0 ? 1 : 0); ++from) {
      for (uint64_t i = 0; i < block_words; ++i)
        words[i] |= LoadWord(old.words + from * block_words + i);
    }
    use(block, words);
  }
}

// Returns the divisors of `number` in rising order.
std::vector<uint64_t> DivisorsOf(uint64_t number) {
  std::vector<uint64_t> divisors;
  for (uint64_t divisor = 1; divisor * divisor <= number; ++divisor) {
    if (number % divisor == 0) divisors.insert(divisors.end(), {divisor, number / divisor});
  }
  std::sort(divisors.begin(), divisors.end());
  return divisors;
}

double RateWhenFolded(const Sectors& sectors, const Geometry& old, uint64_t blocks) {
  double sum = 0;
  Fold(old, sectors.block_words, blocks, [&](uint64_t /*block*/, const uint64_t* words) {
    double passing = 1;
    for (uint64_t i = 0; i < sectors.block_words; ++i) {
      passing *= sectors.sector_bits == 64
                     ? absl::popcount(words[i]) / 64.0
                     : absl::popcount(words[i] >> 32) * absl::popcount(words[i] << 32) / 1024.0;
    }
    sum += passing;
  });
  return sum / static_cast<double>(blocks);
}

}  // namespace

double Sectors::KeyCount(const Store& store) const {
  const uint64_t blocks = store.geometry().range;
  return KeysFromSetBits(store.payload(), 64 * block_words * blocks,
                         1 / static_cast<double>(sector_bits * blocks));
}

double Sectors::CurrentRate(const Store& store) const {
  return RateWhenFolded(*this, store.geometry(), store.geometry().range);
}

MadeStore Sectors::Shrunk(const Store& store, double fp_rate,
                          const std::function<uint64_t(uint64_t)>& valid) const {
  const Geometry& old = store.geometry();
  if (const double now = CurrentRate(store); now > fp_rate) {
    return absl::FailedPreconditionError(absl::StrCat(
        "the filter's false-positive rate is already ", now, ", which is above ", fp_rate));
  }
  Spec spec = store.spec();
  const Factory& factory = *spec.factory;
  const auto keys = static_cast<uint64_t>(std::min(KeyCount(store), 0x1p62));
  const uint64_t guess =
      rates::LeastMeeting(keys / 32, old.range, [&](uint64_t blocks) {
        return factory.sizing().ExpectedRate({64 * block_words * valid(blocks), spec.shape.probes},
                                             keys) <= fp_rate;
      }).value_or(old.range);
  // Trying a size costs a pass over the whole filter, so the sizes tried are about 0.2% apart.
  const uint64_t step = 1 + guess / 512;
  const uint64_t steps = *rates::LeastMeeting(guess / step, old.range, [&](uint64_t x) {
    return valid(x * step) >= old.range || RateWhenFolded(*this, old, valid(x * step)) <= fp_rate;
  });
  uint64_t blocks = valid(steps * step);
  // The search above assumes that the false-positive rate falls as the size rises. Sizes that
  // divide the old size exactly are exceptions, and are tried here. At such a size, each old block
  // is ORed into only one new block, so the rate is lower than at nearby sizes.
  for (const uint64_t divisor : DivisorsOf(old.range)) {
    if (divisor < blocks && divisor >= guess / 2 && valid(divisor) == divisor &&
        RateWhenFolded(*this, old, divisor) <= fp_rate)
      blocks = divisor;
  }
  if (blocks >= old.range) return nullptr;
  spec.shape.bits = 64 * block_words * blocks;
  WORMHASH_ASSIGN_OR_RETURN(std::shared_ptr<Store> shrunk, factory.Create(spec));
  Fold(old, block_words, blocks, [&](uint64_t block, const uint64_t* words) {
    std::copy_n(words, block_words, shrunk->geometry().words + block * block_words);
  });
  return shrunk;
}

}  // namespace wormhash::internal
