// Runs one operation on one filter again and again, with a failure at each allocation in turn.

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

// A Setting is what every trial of one kind starts from. Its keys are 64-bit integers.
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
  std::vector<uint64_t> earlier;  // The filter has these, and must never lose one.
  std::vector<uint64_t> spare;    // The filter has these too, to be erased or to expire.
  std::vector<uint64_t> later;    // The filter lacks these. Some come several times.
  std::vector<std::string> later_texts;
  std::optional<AnyFilter> filter;
  std::optional<AnyFilter> other;  // This has the earlier and the later keys.
  std::optional<AnyFilter> alien;  // This has other options.
  std::string bytes;               // These are the filter's.
  std::string damaged_bytes;
  std::string parquet_bytes;  // These are empty for the other kinds.
  std::string directory;      // This is empty between trials.
  std::string path;
  std::string missing_path;
};

// A Scene is what one trial works on. Its fields have their memory before the trial starts.
struct Scene {
  Scene(const Setting& from, bool uses_c);
  Scene(const Scene&) = delete;
  Scene& operator=(const Scene&) = delete;
  ~Scene();

  // These record a result, which must be the same in every trial that succeeds.
  absl::Status Keep(absl::StatusOr<AnyFilter> result);
  absl::Status Keep(absl::StatusOr<AnyFilterView> result);
  absl::Status Keep(absl::StatusOr<std::string> result);
  template <typename Number>
  absl::Status Keep(const absl::StatusOr<Number>& result) {
    if (result.ok()) total += static_cast<double>(*result);
    return result.status();
  }

  // Each of these returns room for an answer about each later key. They start as no and 0, and the
  // operation must leave none so if it fails.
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

  // These are for the C interface. The scene frees them.
  wormhash_filter* c_filter = nullptr;
  wormhash_filter* c_other = nullptr;  // This is a view.
  wormhash_filter* c_made = nullptr;
  void* c_bytes = nullptr;
  size_t c_size = 0;
  char* error = nullptr;
};

struct Operation {
  enum Flags {
    kPlain = 0,
    kUsesFile = 1,  // The setting's path holds its filter when the operation starts.
    kUsesC = 2,     // The operation works on `c_filter`.
    kRemovesAll = 4,
    // The operation is slow, and repeats a few allocations hundreds of times. Between its first
    // and its last allocations, only a sample fail.
    kIsSampled = 8
  };

  const char* name;
  absl::Status (*run)(Scene& scene);
  int flags = kPlain;
};

// Fails each allocation of the operation in turn: first that one alone, and then with all the later
// ones. Each trial must end just as one with enough memory does, or else give ResourceExhausted,
// keep every earlier key and count, and work when it is run again. No trial may leak memory,
// descriptors or files. Returns the number of trials that gave ResourceExhausted for want of
// memory.
uint64_t Sweep(const Setting& setting, const Operation& operation);

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_ALLOCATION_SWEEP_H_
