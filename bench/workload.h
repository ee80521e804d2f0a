// The keys that a benchmark uses, and helpers that fill a filter with them and time its operations.

#ifndef WORMHASH_BENCH_WORKLOAD_H_
#define WORMHASH_BENCH_WORKLOAD_H_

#include <cstdint>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "wormhash/bench/harness.h"
#include "wormhash/filter_builder.h"

namespace wormhash::bench {

template <typename Key>
struct Workload {
  uint64_t key_count = 0;
  // for_all_keys(use) calls use(batch) on each batch of the `key_count` keys.
  std::function<void(const std::function<void(absl::Span<const Key>)>&)> for_all_keys;
  // The three lists of keys to query. They are in random order, and too long for the branch
  // predictor to learn the answers.
  std::vector<Key> present;
  std::vector<Key> absent;
  std::vector<Key> half_present;
  std::unique_ptr<bool[]> answers;
  // A validity bitmap and a selection vector for the column benchmarks. A random tenth of the rows
  // are null, and a random half are selected.
  std::vector<uint8_t> validity;
  std::vector<uint32_t> selection;
  size_t valid_rows = 0;
  std::string text;  // The buffer that string keys point into.
};

Lazy<Workload<uint64_t>> RandomIntegers(uint64_t key_count);

// Returns a workload whose keys are half the words of Debian's wamerican-insane word list, each
// with `prefix` in front.
Lazy<Workload<std::string_view>> Words(const std::string& prefix);

// These return a workload whose keys are random UUIDs, as text. Uuids() makes the keys a batch at a
// time. ListedUuids() keeps them all in memory, as Words() does, for a filter that is built at
// once.
inline constexpr size_t kUuidBytes = 36;
Lazy<Workload<std::string_view>> Uuids(uint64_t key_count);
Lazy<Workload<std::string_view>> ListedUuids(size_t key_count);

// A filled filter and its measured false-positive rate. `Filter` must have the same methods as the
// library's Bloom filters.
template <typename Filter>
struct Filled {
  Filter filter;
  double fp_rate;
};

// Returns the filter's size in bits, or 0 if it has no bit_count() method.
inline uint64_t BitsOf(const void* /*filter*/) { return 0; }
template <typename Filter>
auto BitsOf(const Filter* filter) -> decltype(filter->bit_count()) {
  return filter->bit_count();
}

// Adapts a filter that must be built from all its keys at once. InsertBatch() collects the keys,
// and Finish() builds the filter.
template <typename Filter>
class BuiltOnce {
 public:
  explicit BuiltOnce(double fp_rate) : fp_rate_(fp_rate) {}

  template <typename Keys>
  void InsertBatch(const Keys& keys) {
    builder_.AddBatch(keys);
  }
  void Finish() { filter_ = std::move(builder_).Build(fp_rate_).value(); }
  const Filter& built() const { return *filter_; }

  template <typename Key>
  WORMHASH_INLINE bool MayContain(const Key& key) const {
    return filter_->MayContain(key);
  }
  template <typename Keys>
  absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    return filter_->MayContainBatch(keys, answers);
  }

  absl::StatusOr<size_t> MayContainColumn(const KeyColumn& keys, Answers answers) const {
    return filter_->MayContainColumn(keys, answers);
  }
  uint64_t bit_count() const { return filter_->bit_count(); }

 private:
  double fp_rate_;
  FilterBuilder<Filter> builder_;
  std::optional<Filter> filter_;
};

template <typename Filter>
void Finish(Filter& /*filter*/) {}
template <typename Filter>
void Finish(BuiltOnce<Filter>& filter) {
  filter.Finish();
}

template <typename Key, typename Make>
auto Fill(const Lazy<Workload<Key>>& workload, const Make& make) {
  using Result = Filled<decltype(make(0))>;
  return Lazy<Result>([=] {
    auto filled = std::make_shared<Result>(Result{make(workload->key_count), 0});
    workload->for_all_keys(
        [&](absl::Span<const Key> keys) { static_cast<void>(filled->filter.InsertBatch(keys)); });
    Finish(filled->filter);
    for (const Key& key : workload->present) {
      if (filled->filter.MayContain(key)) continue;
      std::cerr << "false negative\n";
      std::abort();
    }
    for (const Key& key : workload->absent)
      filled->fp_rate += filled->filter.MayContain(key) ? 1 : 0;
    filled->fp_rate /= static_cast<double>(workload->absent.size());
    return filled;
  });
}

// Registers benchmarks for the operations of one filter on one workload.
template <typename Key, typename Filter>
class Contender {
 public:
  using Keys = std::vector<Key> Workload<Key>::*;

  Contender(std::string name, Lazy<Workload<Key>> workload, Lazy<Filled<Filter>> filled)
      : name_(std::move(name)), workload_(std::move(workload)), filled_(std::move(filled)) {}

  // Registers a benchmark that times pass(filter, workload), which must return its number of keys.
  template <typename Pass>
  const Contender& Add(const std::string& operation, Pass pass) const {
    Register(
        name_ + "/" + operation,
        [pass, filled = filled_, workload = workload_] { return pass(filled->filter, *workload); },
        [filled = filled_, workload = workload_] {
          const auto bits = static_cast<double>(BitsOf(&filled->filter));
          return benchmark::UserCounters{
              {"fp_rate", filled->fp_rate},
              {"bits_a_key", bits / static_cast<double>(workload->key_count)}};
        });
    return *this;
  }

  const Contender& Queries() const {
    return ForEachMix(
        "query", [](const Filter& filter, absl::Span<const Key> keys, bool* /*answers*/) {
          return OneByOne(keys, [&](const Key& key) { return filter.MayContain(key); });
        });
  }

  // Measures query latency, as in a point lookup. Each key depends on the previous query's answer.
  const Contender& ChainedQueries() const {
    return Add("query_chained", [](const Filter& filter, const Workload<Key>& keys) {
      const size_t count = keys.half_present.size() / 4;
      size_t answer = 0;
      for (size_t i = 0; i < count; ++i)
        answer = filter.MayContain(keys.half_present[2 * i + answer]);
      benchmark::DoNotOptimize(answer);
      return count;
    });
  }

  // Times column queries with each output format, and with nulls or a selection vector. Null and
  // unselected rows are not counted as keys.
  const Contender& ColumnQueries() const {
    const auto add = [&](const char* name, Rows rows, auto answers_in) {
      Add(name, [=](const Filter& filter, Workload<Key>& keys) {
        static std::vector<uint32_t> room;
        room.resize(keys.half_present.size());
        const auto [column, active] = ColumnOf(keys, keys.half_present, rows);
        filter.MayContainColumn(column, answers_in(room)).IgnoreError();
        return active;
      });
    };
    const auto bitmap = [](auto& room) {
      return Answers::Bitmap({reinterpret_cast<uint8_t*>(room.data()), room.size()});
    };
    const auto selection = [](auto& room) { return Answers::Selection(absl::MakeSpan(room)); };
    add("column_bools", Rows::kAll, [](auto& room) {
      return Answers::Bools({reinterpret_cast<bool*>(room.data()), room.size()});
    });
    add("column_bitmap", Rows::kAll, bitmap);
    add("column_bitmap_nulls", Rows::kValid, bitmap);
    add("column_selection", Rows::kAll, selection);
    add("column_selection_selected", Rows::kSelected, selection);
    return *this;
  }

  const Contender& ColumnInserts() const {
    for (const auto& [name, rows] : {std::pair{"column_insert", Rows::kAll},
                                     {"column_insert_nulls", Rows::kValid},
                                     {"column_insert_selected", Rows::kSelected}}) {
      Add(name, [rows = rows](Filter& filter, Workload<Key>& keys) {
        const auto [column, active] = ColumnOf(keys, keys.present, rows);
        filter.InsertColumn(column).IgnoreError();
        return active;
      });
    }
    return *this;
  }

  const Contender& BatchQueries() const {
    return ForEachMix("query_batch",
                      [](const Filter& filter, absl::Span<const Key> keys, bool* answers) {
                        static_cast<void>(filter.MayContainBatch(keys, {answers, keys.size()}));
                        return keys.size();
                      });
  }

  // Times inserting keys that the filter already holds. In a Bloom filter, such an insert costs as
  // much as inserting a new key, but leaves the false-positive rate unchanged.
  const Contender& Inserts() const {
    return Add("insert", [](Filter& filter, const Workload<Key>& keys) {
      return OneByOne<Key>(keys.present, [&](const Key& key) {
        filter.Insert(key);
        return 0;
      });
    });
  }

  const Contender& BatchInserts() const {
    return Add("insert_batch", [](Filter& filter, const Workload<Key>& keys) {
      filter.InsertBatch(absl::MakeConstSpan(keys.present));
      return keys.present.size();
    });
  }

  const Contender& Everything() const { return Queries().BatchQueries().Inserts().BatchInserts(); }

 private:
  enum class Rows { kAll, kValid, kSelected };

  // Returns `keys` as a column, and the number of its rows that are selected and not null.
  static std::pair<KeyColumn, size_t> ColumnOf(const Workload<Key>& workload,
                                               const std::vector<Key>& keys, Rows rows) {
    const KeyColumn all = KeyColumn::Of(keys);
    if (rows == Rows::kAll) return {all, keys.size()};
    if (rows == Rows::kValid)
      return {all.WithValidity(workload.validity.data()), workload.valid_rows};
    return {all.WithSelection(workload.selection), workload.selection.size()};
  }

  template <typename Query>
  const Contender& ForEachMix(const std::string& operation, Query query) const {
    using W = Workload<Key>;
    for (const auto& [suffix, keys] : {std::pair<const char*, Keys>{"", &W::half_present},
                                       {"_absent", &W::absent},
                                       {"_present", &W::present}}) {
      Add(operation + suffix, [query, keys = keys](const Filter& filter, W& workload) {
        return query(filter, workload.*keys, workload.answers.get());
      });
    }
    return *this;
  }

  std::string name_;
  Lazy<Workload<Key>> workload_;
  Lazy<Filled<Filter>> filled_;
};

template <typename Key, typename Make>
auto Enter(const std::string& name, const Lazy<Workload<Key>>& workload, const Make& make) {
  return Contender(name, workload, Fill(workload, make));
}

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_WORKLOAD_H_
