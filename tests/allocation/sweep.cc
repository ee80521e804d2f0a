#include "wormhash/tests/allocation/sweep.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <utility>

#include "gtest/gtest.h"
#include "wormhash/base/status.h"
#include "wormhash/filter_builder.h"
#include "wormhash/kind_traits.h"
#include "wormhash/tests/allocation/failing_allocator.h"
#include "wormhash/tests/testing.h"

namespace wormhash::testing {
namespace {

namespace fs = std::filesystem;

// Returns `count` random keys. For a counting filter, adds four more copies of every tenth key.
std::vector<uint64_t> KeysFor(FilterKind kind, size_t count, uint64_t seed) {
  std::vector<uint64_t> keys = RandomWords(count, seed);
  for (size_t i = 0; HasTrait(kind, Trait::kCounts) && i < count; i += 10)
    keys.insert(keys.end(), 4, keys[i]);
  return keys;
}

// Returns a filter that holds `first` and `second`. An expiring filter gets `first` at time 0, and
// `second` at time 800.
AnyFilter FilterWith(const FilterType& type, uint64_t capacity, const std::vector<uint64_t>& first,
                     const std::vector<uint64_t>& second) {
  if (!HasTrait(type.kind, Trait::kInserts)) {
    FilterBuilder<AnyFilter> builder(type);
    builder.AddBatch(first);
    builder.AddBatch(second);
    return Must(std::move(builder).Build(Setting::kRate));
  }
  AnyFilter filter = Must(AnyFilter::ForCapacity(capacity, Setting::kRate, type));
  InsertAll(filter, first);
  filter.AdvanceTo(800).IgnoreError();
  InsertAll(filter, second);
  return filter;
}

std::string BytesOf(const AnyFilterView& view) {
  std::string bytes;
  const auto append = [&](std::string_view piece) {
    bytes += piece;
    return absl::OkStatus();
  };
  EXPECT_EQ(view.Write(append), absl::OkStatus());
  return bytes;
}

std::string BytesOf(const wormhash_filter* filter) {
  void* bytes = nullptr;
  size_t size = 0;
  EXPECT_EQ(wormhash_to_bytes(filter, &bytes, &size, nullptr), WORMHASH_OK);
  std::string copy(static_cast<char*>(bytes), size);
  wormhash_free(bytes);
  return copy;
}

// Returns the count of each key, which is 0 or 1 for a kind that cannot count.
std::vector<uint64_t> CountsIn(const AnyFilter& filter, const std::vector<uint64_t>& keys) {
  std::vector<uint64_t> counts(keys.size());
  if (filter.CountBatch(keys, absl::MakeSpan(counts)).ok()) return counts;
  const auto answers = std::make_unique<bool[]>(keys.size());
  EXPECT_EQ(filter.MayContainBatch(keys, {answers.get(), keys.size()}), absl::OkStatus());
  std::copy_n(answers.get(), keys.size(), counts.begin());
  return counts;
}

bool IsNoLower(const std::vector<uint64_t>& counts, const std::vector<uint64_t>& least) {
  return std::equal(counts.begin(), counts.end(), least.begin(), std::greater_equal<>());
}

AnyFilter FilterIn(const Scene& scene) {
  return scene.c_filter == nullptr ? scene.filter
                                   : Must(AnyFilter::FromBytes(BytesOf(scene.c_filter)));
}

// Returns the name and the contents of each file in the setting's directory.
std::vector<std::string> FilesIn(const Setting& setting) {
  std::vector<std::string> files;
  for (const fs::path& path : fs::directory_iterator(setting.directory)) {
    std::string bytes(fs::file_size(path), '\0');
    std::ifstream(path).read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    files.push_back(path.filename().string() + bytes);
  }
  return files;
}

// Returns every result that an operation has left in `scene` or on disk, as strings to compare.
std::vector<std::string> ResultsOf(const Scene& scene) {
  std::vector<std::string> results = FilesIn(scene.setting);
  results.insert(
      results.end(),
      {scene.c_filter == nullptr ? BytesOf(scene.filter) : BytesOf(scene.c_filter),
       scene.made ? BytesOf(*scene.made) : "", scene.c_made != nullptr ? BytesOf(scene.c_made) : "",
       scene.made_bytes, std::string(static_cast<char*>(scene.c_bytes), scene.c_size),
       std::to_string(scene.total),
       std::string(reinterpret_cast<char*>(scene.bools.get()), scene.counts.size()),
       std::string(reinterpret_cast<const char*>(scene.counts.data()), 8 * scene.counts.size())});
  return results;
}

// Returns the numbers of heap blocks, mapped pages and file descriptors that the process holds.
std::array<int64_t, 3> Holdings() {
  const int64_t descriptors = std::distance(fs::directory_iterator("/proc/self/fd"), {});
  return {BlocksHeld(), PagesMapped(), descriptors};
}

// Runs one operation with various allocation failures, and compares each run with a normal one.
class Trials {
 public:
  Trials(const Setting& setting, const Operation& operation)
      : setting_(setting),
        operation_(operation),
        earlier_counts_(CountsIn(*setting.filter, setting.earlier)) {
    Scene scene(setting_, Has(Operation::kUsesC));
    code_ = Run(scene, {}).code();
    EXPECT_NE(code_, absl::StatusCode::kResourceExhausted);
    results_ = ResultsOf(scene);
    later_counts_ = CountsIn(FilterIn(scene), setting_.later);
  }

  // Runs the operation once under `fault`. Returns whether it gave ResourceExhausted.
  bool Try(Fault fault) const {
    Scene scene(setting_, Has(Operation::kUsesC));
    const absl::Status status = Run(scene, fault);
    EXPECT_EQ(NewsOnOtherThreads(), 0U);
    if (Has(Operation::kUsesC) && !status.ok()) {
      EXPECT_NE(scene.error, nullptr);
    }
    if (absl::IsResourceExhausted(status)) {
      EXPECT_TRUE(Has(Operation::kUsesC) || base::IsOutOfMemory(status)) << status;
      CheckRefusal(scene);
      return true;
    }
    EXPECT_EQ(status.code(), code_) << status;
    EXPECT_TRUE(ResultsOf(scene) == results_) << "the results differ";
    return false;
  }

 private:
  bool Has(Operation::Flags flag) const { return (operation_.flags & flag) != 0; }

  absl::Status Run(Scene& scene, Fault fault) const {
    if (Has(Operation::kUsesFile)) std::ofstream(setting_.path) << setting_.bytes;
    const Shortage shortage(fault);
    return operation_.run(scene);
  }

  void CheckRefusal(Scene& scene) const {
    const size_t rows = scene.counts.size();
    if (scene.has_bools) {
      EXPECT_EQ(std::count(scene.bools.get(), scene.bools.get() + rows, false), 0);
    }
    if (scene.has_counts) {
      EXPECT_EQ(std::count(scene.counts.begin(), scene.counts.end(), 0), 0);
    }
    std::vector<std::string> old_files;
    if (Has(Operation::kUsesFile))
      old_files.push_back(fs::path(setting_.path).filename().string() + setting_.bytes);
    EXPECT_TRUE(FilesIn(setting_) == old_files) << "the files have changed";
    CheckEarlierKeys(FilterIn(scene));

    EXPECT_EQ(operation_.run(scene).code(), code_) << "with memory again";
    // The filter is saved and loaded again, because loading validates its whole structure.
    const AnyFilter again = Must(AnyFilter::FromBytes(BytesOf(FilterIn(scene))));
    CheckEarlierKeys(again);
    EXPECT_TRUE(IsNoLower(CountsIn(again, setting_.later), later_counts_)) << "with memory again";
  }

  void CheckEarlierKeys(const AnyFilter& filter) const {
    if (Has(Operation::kRemovesAll)) return;
    EXPECT_TRUE(IsNoLower(CountsIn(filter, setting_.earlier), earlier_counts_)) << "a key is lost";
  }

  const Setting& setting_;
  const Operation& operation_;
  const std::vector<uint64_t> earlier_counts_;
  absl::StatusCode code_;
  std::vector<std::string> results_;
  std::vector<uint64_t> later_counts_;
};

}  // namespace

Setting::Setting(FilterKind kind, size_t earlier_keys, size_t later_keys)
    : earlier(KeysFor(kind, earlier_keys, 1)),
      spare(KeysFor(kind, earlier_keys, 2)),
      later(KeysFor(kind, later_keys, 3)),
      directory(::testing::TempDir() + "wormhash-allocation-" + std::to_string(getpid())),
      path(directory + "/filter.worm"),
      missing_path(directory + "/missing.worm") {
  options.kind = KindName(kind);
  options.type = "int64";
  if (HasTrait(kind, Trait::kExpires)) options.window = Window{1000};
  type = Must(options.Type());
  for (const uint64_t key : later) later_texts.push_back(std::to_string(key));
  // The capacity is generous, because a failed operation is repeated, and a cuckoo filter then
  // stores some keys twice.
  const uint64_t capacity = 3 * earlier.size() + 2 * later.size();
  filter = FilterWith(type, capacity, spare, earlier);
  other = FilterWith(type, capacity, later, earlier);
  alien = Must(AnyFilter::ForCapacity(10, 0.1, {FilterKind::kStandard, Xxh3(7)}));
  bytes = damaged_bytes = BytesOf(*filter);
  damaged_bytes.back() ^= 1;
  parquet_bytes = filter->ToParquet().value_or("");
  fs::create_directory(directory);
  // Abseil allocates a permanent table of messages on the first system error. This call causes such
  // an error before the trials start, so that no trial counts the table as a leak.
  AnyFilter::Load(missing_path).IgnoreError();
}

Setting::~Setting() { fs::remove_all(directory); }

Scene::Scene(const Setting& from, bool uses_c)
    : setting(from),
      filter(*from.filter),
      bools(std::make_unique<bool[]>(from.later.size())),
      counts(from.later.size()) {
  if (!uses_c) return;
  EXPECT_EQ(wormhash_from_bytes(from.bytes.data(), from.bytes.size(), &c_filter, nullptr), 0);
  made_bytes = BytesOf(*from.other);
  EXPECT_EQ(wormhash_view_bytes(made_bytes.data(), made_bytes.size(), &c_other, nullptr), 0);
}

Scene::~Scene() {
  for (wormhash_filter* each : {c_filter, c_other, c_made}) wormhash_destroy(each);
  wormhash_free(c_bytes);
  wormhash_free(error);
  unlink(setting.path.c_str());
}

absl::Status Scene::Keep(absl::StatusOr<AnyFilter> result) {
  if (result.ok()) made.emplace(*result);
  return result.status();
}

absl::Status Scene::Keep(absl::StatusOr<AnyFilterView> result) {
  if (result.ok()) made = *result;
  return result.status();
}

absl::Status Scene::Keep(absl::StatusOr<std::string> result) {
  if (result.ok()) made_bytes.swap(*result);
  return result.status();
}

absl::Span<bool> Scene::Bools() {
  has_bools = true;
  return {bools.get(), counts.size()};
}

absl::Span<uint64_t> Scene::Counts() {
  has_counts = true;
  return absl::MakeSpan(counts);
}

uint64_t Sweep(const Setting& setting, const Operation& operation) {
  if (::testing::Test::HasFailure()) return 0;
  SCOPED_TRACE(setting.options.kind + ": " + operation.name);
  const Trials trials(setting, operation);
  const uint64_t usual = AllocationsAskedFor();
  if (usual == 0) return 0;
  uint64_t refusals = 0;
  for (const bool lasts : {false, true}) {
    for (uint64_t first = 0; !::testing::Test::HasFailure(); ++first) {
      if ((operation.flags & Operation::kIsSampled) != 0 && first > 6 && first + 30 < usual)
        first = std::min(first + usual / 4, usual - 30);
      SCOPED_TRACE("allocation " + std::to_string(first) + (lasts ? " and all later" : " alone"));
      const std::array<int64_t, 3> before = Holdings();
      refusals += trials.Try({first, lasts}) ? 1U : 0U;
      if (!::testing::Test::HasFailure()) {
        EXPECT_EQ(Holdings(), before) << "the blocks, pages or descriptors leak";
      }
      if (AllocationsAskedFor() <= first) break;
    }
  }
  return refusals;
}

}  // namespace wormhash::testing
