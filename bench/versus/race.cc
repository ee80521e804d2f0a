#include "wormhash/bench/versus/race.h"

#include <algorithm>
#include <chrono>
#include <memory>
#include <random>
#include <string_view>

#include "wormhash/base/status.h"
#include "wormhash/bench/baselines.h"
#include "wormhash/bench/loops.h"
#include "wormhash/support/random.h"

namespace wormhash::bench {
namespace {

constexpr size_t kRounds = 21;
// A pass has this many keys, which is too many for the branch predictor to learn the answers.
constexpr size_t kPass = 1 << 18;

// The random integers that are inserted are the first of one sequence, and the absent ones start at
// this index of it. The sequence has no repeats.
constexpr uint64_t kFirstAbsent = uint64_t{1} << 63;
uint64_t Integer(uint64_t index) { return support::RandomWord(1, index); }

// Calls use(batch) on the `count` integers from index `first` on, a batch at a time.
template <typename Use>
void ForIntegers(uint64_t first, uint64_t count, const std::function<void(double)>& progress,
                 const Use& use) {
  std::vector<uint64_t> batch;
  for (uint64_t done = 0; done < count; done += batch.size()) {
    progress(static_cast<double>(done) / static_cast<double>(count));
    batch.resize(std::min<uint64_t>(kPass, count - done));
    for (size_t i = 0; i < batch.size(); ++i) batch[i] = Integer(first + done + i);
    use(batch);
  }
}

// The keys of the timed passes, in random order.
template <typename Key>
struct Passes {
  std::vector<Key> present;
  std::vector<Key> half_present;
};

Passes<uint64_t> IntegerPasses(uint64_t key_count) {
  Passes<uint64_t> passes;
  std::mt19937_64 random(1);
  for (size_t i = 0; i < kPass; ++i) {
    passes.present.push_back(Integer(random() % key_count));
    passes.half_present.push_back(
        Integer(random() % 2 == 0 ? random() % key_count : kFirstAbsent + i));
  }
  return passes;
}

// The passes point into `text`, where the strings lie side by side, as they would in a column. An
// absent key is a real key with one bit changed, so it takes as long to hash.
Passes<std::string_view> StringPasses(const std::vector<std::string>& keys, std::string& text) {
  // If the keys are very long, a pass has fewer of them.
  constexpr size_t kMostText = 128 << 20;
  std::mt19937_64 random(1);
  std::vector<size_t> starts = {0};
  while (starts.size() <= 2 * kPass && text.size() < kMostText) {
    for (const bool may_be_absent : {false, true}) {
      const std::string& key = keys[random() % keys.size()];
      text += key;
      if (may_be_absent && random() % 2 == 0 && !key.empty()) text.back() ^= '\x80';
      starts.push_back(text.size());
    }
  }
  Passes<std::string_view> passes;
  for (size_t i = 0; i + 1 < starts.size(); ++i) {
    (i % 2 == 0 ? passes.present : passes.half_present)
        .emplace_back(text.data() + starts[i], starts[i + 1] - starts[i]);
  }
  return passes;
}

// Returns the value that `share` of the `values` are below.
double Quantile(std::vector<double> values, double share) {
  std::sort(values.begin(), values.end());
  return values[static_cast<size_t>(share * static_cast<double>(values.size() - 1))];
}

// A Pass makes one kind of call for many keys, and returns their number.
using Pass = std::function<size_t()>;

// Times each of the `passes` that is not empty against the first. They take turns, so that a change
// in the machine's speed affects them all.
std::vector<std::optional<Timing>> TimeInTurns(const std::vector<Pass>& passes,
                                               const std::function<void(double)>& progress) {
  using Clock = std::chrono::steady_clock;
  std::vector<std::vector<double>> times(passes.size());
  for (size_t round = 0; round < kRounds; ++round) {
    progress(static_cast<double>(round) / kRounds);
    for (size_t i = 0; i < passes.size(); ++i) {
      if (!passes[i]) continue;
      WarmUp(passes[i]);
      const Clock::time_point start = Clock::now();
      const size_t keys = passes[i]();
      const std::chrono::duration<double, std::nano> time = Clock::now() - start;
      times[i].push_back(time.count() / static_cast<double>(keys));
    }
  }
  std::vector<std::optional<Timing>> timings(passes.size());
  for (size_t i = 0; i < passes.size(); ++i) {
    if (!passes[i]) continue;
    std::vector<double> ratios(kRounds);
    for (size_t round = 0; round < kRounds; ++round)
      ratios[round] = times[0][round] / times[i][round];
    timings[i] = {Quantile(times[i], 0.5), Quantile(ratios, 0.5),
                  (Quantile(ratios, 0.75) - Quantile(ratios, 0.25)) / 2};
  }
  return timings;
}

template <typename Key>
absl::StatusOr<std::vector<Result>> RunWith(const Race& race, const Passes<Key>& keys) {
  WORMHASH_ASSIGN_OR_RETURN(auto worm,
                            BloomFilter<>::WithShape(race.shape.bits, race.shape.probes));
  using Doubled = Baseline<FastrangeLayout, Xxh64>;
  WORMHASH_ASSIGN_OR_RETURN(
      Doubled doubled, Doubled::Create(Rival::kFastrange, worm.bit_count(), race.shape.probes));
  // The textbook loop has a filter of its own, so that no scheme warms the cache for another.
  using Textbook = Baseline<TextbookLayout, Xxh64>;
  WORMHASH_ASSIGN_OR_RETURN(
      Textbook textbook, Textbook::Create(Rival::kFastrange, worm.bit_count(), race.shape.probes));
  std::vector<Result> results = {
      {"double hashing", {}, 0}, {"worm", {}, 0}, {"double hashing, textbook", {}, {}}};

  // The work has these steps: filling, counting the false positives, and timing each call.
  const auto step = [&race](size_t index) {
    return [&race, index](double done) {
      race.progress((static_cast<double>(index) + done) / (2 + kCalls.size()));
    };
  };
  const auto insert = [&](const auto& batch) {
    doubled.InsertBatch(batch);
    worm.InsertBatch(batch);
    textbook.InsertBatch(batch);
  };
  if (race.keys.empty()) {
    ForIntegers(0, race.key_count, step(0), insert);
  } else {
    insert(race.keys);
  }

  const auto answers = std::make_unique<bool[]>(kPass);
  const auto passing = [&answers](const auto& filter, const auto& batch) {
    static_cast<void>(filter.MayContainBatch(batch, {answers.get(), batch.size()}));
    return static_cast<uint64_t>(std::count(answers.get(), answers.get() + batch.size(), true));
  };
  if (passing(doubled, keys.present) + passing(worm, keys.present) != 2 * keys.present.size())
    return absl::InternalError("a filter did not find a key that was inserted");
  uint64_t false_positives[2] = {};
  ForIntegers(kFirstAbsent, race.absent_keys, step(1), [&](const std::vector<uint64_t>& batch) {
    false_positives[0] += passing(doubled, batch);
    false_positives[1] += passing(worm, batch);
  });
  for (size_t i = 0; i < 2; ++i) results[i].false_positives = false_positives[i];

  // Inserting a key that is present costs as much as inserting a new one, and changes no bit.
  const auto inserts = [&keys](auto& filter) -> Pass {
    return [&] {
      return OneByOne<Key>(keys.present, [&filter](const Key& key) {
        filter.Insert(key);
        return 0;
      });
    };
  };
  const auto queries = [&keys](const auto& filter) -> Pass {
    return [&] {
      return OneByOne<Key>(keys.half_present,
                           [&filter](const Key& key) { return filter.MayContain(key); });
    };
  };
  const auto batch_queries = [&keys, &answers](const auto& filter) -> Pass {
    return [&] {
      const size_t count = keys.half_present.size();
      static_cast<void>(filter.MayContainBatch(keys.half_present, {answers.get(), count}));
      return count;
    };
  };
  const std::vector<Pass> passes[kCalls.size()] = {
      {inserts(doubled), inserts(worm), nullptr},
      {queries(doubled), queries(worm), queries(textbook)},
      {batch_queries(doubled), batch_queries(worm), nullptr}};
  for (size_t call = 0; call < kCalls.size(); ++call) {
    const std::vector<std::optional<Timing>> timings = TimeInTurns(passes[call], step(2 + call));
    for (size_t i = 0; i < results.size(); ++i) results[i].timings[call] = timings[i];
  }
  return results;
}

}  // namespace

absl::StatusOr<std::vector<Result>> Run(const Race& race) {
  if (race.keys.empty()) return RunWith(race, IntegerPasses(race.key_count));
  std::string text;
  return RunWith(race, StringPasses(race.keys, text));
}

}  // namespace wormhash::bench
