// Runs one operation on a filter repeatedly, making each of its allocations fail in turn.

#ifndef WORMHASH_TESTS_ALLOCATION_SWEEP_H_
#define WORMHASH_TESTS_ALLOCATION_SWEEP_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"
#include "wormhash/c.h"
#include "wormhash/filter_options.h"

namespace wormhash::testing {

// A Setting holds the keys, filters and paths from which every trial for one kind of filter starts.
// A trial is one run of an operation. The keys are 64-bit integers.
struct Setting {
  static constexpr double kRate = 1e-7;

  // `earlier` and `spare` each get `earlier_keys` distinct keys.
  Setting(FilterKind kind, size_t earlier_keys, size_t later_keys);
  Setting(const Setting&) = delete;
  Setting& operator=(const Setting&) = delete;
  ~Setting();

  KeyColumn later_column() const { return KeyColumn::Of(later); }

  FilterOptions options;
  FilterType type;
  std::vector<uint64_t> earlier;  // Keys in `filter` that it must never lose.
  std::vector<uint64_t> spare;    // Keys in `filter` that a trial may erase or let expire.
  std::vector<uint64_t> later;    // Keys that are not in `filter`. Some may be repeated.
  std::vector<std::string> later_texts;
  std::optional<AnyFilter> filter;
  std::optional<AnyFilter> other;  // A filter that holds `earlier` and `later`.
  std::optional<AnyFilter> alien;  // A filter whose options are incompatible with `filter`.
  std::string bytes;               // The serialised form of `filter`.
  std::string damaged_bytes;
  std::string parquet_bytes;  // The Parquet form of `filter`, or empty if its kind has none.
  std::string directory;      // A temporary directory, which is empty between trials.
  std::string path;
  std::string missing_path;
};

// A Scene holds the filter and the results of one trial. Its fields are allocated before the trial
// starts, so that recording a result cannot fail.
struct Scene {
  Scene(const Setting& from, bool uses_c);
  Scene(const Scene&) = delete;
  Scene& operator=(const Scene&) = delete;
  ~Scene();

  // Keep() records `result` for comparison with other trials, and returns the result's status.
  absl::Status Keep(absl::StatusOr<AnyFilter> result);
  absl::Status Keep(absl::StatusOr<AnyFilterView> result);
  absl::Status Keep(absl::StatusOr<std::string> result);
  template <typename Number>
  absl::Status Keep(const absl::StatusOr<Number>& result) {
    if (result.ok()) total += static_cast<double>(*result);
    return result.status();
  }

  // These return an output buffer with one entry for each key in `setting.later`. The entries start
  // as false or 0. An operation that fails must overwrite them all, so that no key looks absent.
  absl::Span<bool> Bools();
  absl::Span<uint64_t> Counts();

  const Setting& setting;
  AnyFilter filter;
  std::optional<AnyFilterView> made;
  std::string made_bytes;
  double total = 0;
  std::unique_ptr<bool[]> bools;
  std::vector<uint64_t> counts;
  bool has_bools = false;
  bool has_counts = false;

  // Objects for testing the C interface. The destructor frees them.
  wormhash_filter* c_filter = nullptr;
  wormhash_filter* c_other = nullptr;  // A read-only view of `setting.other`.
  wormhash_filter* c_made = nullptr;
  void* c_bytes = nullptr;
  size_t c_size = 0;
  char* error = nullptr;
};

struct Operation {
  enum Flags {
    kPlain = 0,
    kUsesFile = 1,  // The filter is written to `setting.path` before the operation starts.
    kUsesC = 2,     // The operation works on `c_filter`.
    kRemovesAll = 4,
    // The operation is slow, because it makes hundreds of similar allocations. Sweep() tests the
    // first and the last few allocations, but only a sample of those in between.
    kIsSampled = 8
  };

  const char* name;
  absl::Status (*run)(Scene& scene);
  int flags = kPlain;
};

// Makes each allocation of `operation` fail in turn: once alone, and once together with all later
// allocations. Each trial must give the same results as a run with enough memory, or else return
// ResourceExhausted. After that error, the filter must still have every `earlier` key and its
// count, and repeating the operation must succeed. No trial may leak memory, descriptors or files.
// Returns the number of trials that returned ResourceExhausted.
uint64_t Sweep(const Setting& setting, const Operation& operation);

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_ALLOCATION_SWEEP_H_
