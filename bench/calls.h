// Helpers for the suite `calls`, which times each operation on batches of several lengths, and
// beside them on single keys. A benchmark is named calls/SIZE:FILTER:OPERATION/FORM/LENGTH, so that
// all the forms of one operation take turns.

#ifndef WORMHASH_BENCH_CALLS_H_
#define WORMHASH_BENCH_CALLS_H_

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/bench/workload.h"

namespace wormhash::bench {

// `size` is the size of a Bloom filter that holds the workloads' keys at 10 bits a key.
struct CallSetting {
  const char* size;
  Lazy<Workload<uint64_t>> integers;
  Lazy<Workload<std::string_view>> uuids;
};

inline const std::vector<CallSetting>& CallSettings() {
  static const std::vector<CallSetting> kSettings = {
      {"160KB", RandomIntegers(1 << 17), Uuids(1 << 17)},
      {"10MB", RandomIntegers(1 << 23), Uuids(1 << 23)}};
  return kSettings;
}

struct Operation {
  enum Keys { kHalfPresent, kAbsent, kPresent };

  const char* name;
  Keys keys;
  bool changes_the_filter;
};

inline constexpr Operation kQuery{"query", Operation::kHalfPresent, false};
inline constexpr Operation kNulls{"nulls", Operation::kHalfPresent, false};
inline constexpr Operation kCount{"count", Operation::kHalfPresent, false};
inline constexpr Operation kInsert{"insert", Operation::kAbsent, true};
inline constexpr Operation kIfNew{"if_new", Operation::kHalfPresent, true};
inline constexpr Operation kErase{"erase", Operation::kPresent, true};

// The arguments of one call. `keys` starts at index `first` of the operation's keys. `answers` has
// room for eight bytes for each key.
template <typename Key>
struct Piece {
  absl::Span<bool> bools() const { return {reinterpret_cast<bool*>(answers), keys.size()}; }
  KeyColumn column() const { return KeyColumn::Of(keys); }

  absl::Span<const Key> keys;
  size_t first;
  const uint8_t* validity;
  uint64_t* answers;
};

struct QueryBatch {
  template <typename Filter, typename Key>
  WORMHASH_INLINE void operator()(const Filter& filter, const Piece<Key>& piece) const {
    static_cast<void>(filter.MayContainBatch(piece.keys, piece.bools()));
  }
};

struct InsertBatch {
  template <typename Filter, typename Key>
  WORMHASH_INLINE void operator()(Filter& filter, const Piece<Key>& piece) const {
    static_cast<void>(filter.InsertBatch(piece.keys));
  }
};

// Registers the benchmarks of one filter. `Door` is the class whose calls are timed. Before each
// pass that changes the filter, a new Door is made from a copy of the filled filter.
template <typename Door, typename Key>
class Calls {
 public:
  template <typename Filter>
  Calls(const CallSetting& setting, const char* filter, const Flags& flags,
        Lazy<Workload<Key>> workload, const Lazy<Filled<Filter>>& filled)
      : name_(absl::StrCat("calls/", setting.size, ":", filter, ":")),
        lengths_(flags.lengths),
        workload_(std::move(workload)),
        open_([filled](std::optional<Door>& door) { door.emplace(filled->filter); }) {}

  // Times call(door, key) on each key. The results are stored, as a batch call's are.
  template <typename Call>
  const Calls& TimeSingle(const Operation& operation, Call call) const {
    Add(operation, "single", 1, [call](Door& door, const Piece<Key> all, size_t /*length*/) {
      bool* const answers = all.bools().data();
      const Key* const keys = all.keys.data();
      for (size_t i = 0; i < all.keys.size(); ++i) {
        if constexpr (std::is_void_v<decltype(call(door, *keys))>) {
          call(door, keys[i]);
        } else {
          answers[i % Flags::kLongest] = call(door, keys[i]);
        }
        // This keeps the compiler from vectorising the loop.
        asm volatile("");
      }
    });
    return *this;
  }

  // Times the single calls that do the work of a column query with nulls, into a bitmap.
  const Calls& TimeSinglesWithNulls() const {
    Add(kNulls, "single", 1, [](const Door& door, const Piece<Key> all, size_t /*length*/) {
      auto* const bitmap = reinterpret_cast<uint8_t*>(all.answers);
      const Key* const keys = all.keys.data();
      for (size_t i = 0; i < all.keys.size(); ++i) {
        const unsigned bit = 1U << i % 8;
        const unsigned yes = unsigned{door.MayContain(keys[i])} << i % 8 & all.validity[i / 8];
        bitmap[i / 8] = static_cast<uint8_t>((bitmap[i / 8] & ~bit) | yes);
      }
    });
    return *this;
  }

  // Times call(door, piece) at each length. `form` names the call.
  template <typename Call>
  const Calls& Time(const Operation& operation, const char* form, const Call& call) const {
    for (const size_t length : lengths_) {
      Add(operation, form, length, [call](Door& door, const Piece<Key> all, size_t count) {
        for (size_t first = 0; first < all.keys.size(); first += count) {
          call(door,
               Piece<Key>{{all.keys.data() + first, count}, first, all.validity, all.answers});
          benchmark::DoNotOptimize(all.answers);
        }
      });
    }
    return *this;
  }

 private:
  // Registers run(door, all, length), where `all` has a multiple of `length` keys.
  template <typename Run>
  void Add(const Operation& operation, const char* form, size_t length, const Run& run) const {
    const std::shared_ptr<std::optional<Door>> door = operation.changes_the_filter ? copy_ : same_;
    const auto prepare = [open = open_, door, renews = operation.changes_the_filter] {
      if (renews || !*door) open(*door);
    };
    RegisterPrepared(absl::StrCat(name_, operation.name, "/", form, "/", length), prepare,
                     [run, door, length, which = operation.keys, workload = workload_] {
                       const Piece<Key> all = KeysOfAPass(*workload, which, length);
                       run(**door, all, length);
                       return all.keys.size();
                     });
  }

  // A pass takes a quarter as many keys as the filter holds, or fewer if the filter is large.
  static Piece<Key> KeysOfAPass(const Workload<Key>& workload, Operation::Keys which,
                                size_t length) {
    static std::vector<uint64_t> answers(Flags::kLongest);
    const std::vector<Key>& keys = which == Operation::kAbsent    ? workload.absent
                                   : which == Operation::kPresent ? workload.present
                                                                  : workload.half_present;
    const size_t count = std::min<size_t>(workload.key_count / 4, 1 << 17) / length * length;
    return {{keys.data(), count}, 0, workload.validity.data(), answers.data()};
  }

  std::string name_;
  std::vector<size_t> lengths_;
  Lazy<Workload<Key>> workload_;
  std::function<void(std::optional<Door>&)> open_;
  // `same_` serves the operations that only read, and `copy_` serves the others.
  std::shared_ptr<std::optional<Door>> same_ = std::make_shared<std::optional<Door>>();
  std::shared_ptr<std::optional<Door>> copy_ = std::make_shared<std::optional<Door>>();
};

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_CALLS_H_
