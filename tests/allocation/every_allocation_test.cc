// Checks that whichever allocation fails, a call returns a status and the filter loses no key that
// it held. Every operation runs on every kind of filter. Where a kind does not support an
// operation, the test covers the allocations of the error message.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/base/status.h"
#include "wormhash/c.h"
#include "wormhash/simulate.h"
#include "wormhash/system/memory.h"
#include "wormhash/tests/allocation/failing_allocator.h"
#include "wormhash/tests/allocation/sweep.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash::testing {
namespace {

constexpr double kRate = Setting::kRate;
constexpr int kUsesFile = Operation::kUsesFile;
constexpr int kUsesC = Operation::kUsesC;

// Defines an Operation. Its body can use the trial's Scene as `s`, and the Setting as `given`.
#define OPERATION(name, flags, ...)                          \
  Operation {                                                \
    name,                                                    \
        [](Scene& s) -> absl::Status {                       \
          [[maybe_unused]] const Setting& given = s.setting; \
          __VA_ARGS__;                                       \
        },                                                   \
        flags                                                \
  }
// These macros define an Operation whose body returns one expression.
#define CALL(...) OPERATION(#__VA_ARGS__, Operation::kPlain, return __VA_ARGS__)
#define SLOW_CALL(...) OPERATION(#__VA_ARGS__, Operation::kIsSampled, return __VA_ARGS__)
#define FILE_CALL(...) OPERATION(#__VA_ARGS__, kUsesFile, return __VA_ARGS__)
#define C_CALL(...) OPERATION(#__VA_ARGS__, kUsesC | kUsesFile, return FromC(__VA_ARGS__))

// Converts a C status code to a status with no message, which needs no allocation.
absl::Status FromC(wormhash_status code) { return {static_cast<absl::StatusCode>(code), ""}; }

template <typename Key, typename Use>
absl::Status ForEach(const std::vector<Key>& keys, Use use) {
  for (const Key& key : keys) WORMHASH_RETURN_IF_ERROR(use(key));
  return absl::OkStatus();
}

absl::Status Build(Scene& s, int threads) {
  FilterBuilder<AnyFilter> builder(s.setting.type);
  for (const uint64_t key : s.setting.earlier) builder.Add(key);
  builder.AddBatch(s.setting.spare);
  // The error can be ignored here, because after a failed AddColumn(), Build() must fail too.
  builder.AddColumn(s.setting.later_column()).IgnoreError();
  BuildOptions options;
  options.threads = threads;
  return s.Keep(std::move(builder).Build(0.01, options));
}

absl::Status InsertThroughWriter(Scene& s) {
  const ParallelInserter inserter(s.filter);
  WORMHASH_ASSIGN_OR_RETURN(auto writer, inserter.NewWriter());
  return writer.InsertBatch(s.setting.later);
}

absl::Status InsertDistinct(Scene& s) {
  DistinctKeys distinct(s.filter.hasher());
  WORMHASH_RETURN_IF_ERROR(distinct.AddColumn(s.setting.later_column()));
  return s.filter.InsertHashBatch(distinct.hashes());
}

absl::Status InsertAsStream(Scene& s) {
  return Insertion(s.filter).InsertColumn(s.setting.later_column());
}

absl::Status RemoveSpare(Scene& s) {
  Removal removal(s.setting.type);
  WORMHASH_RETURN_IF_ERROR(removal.AddColumn(KeyColumn::Of(s.setting.spare)));
  WORMHASH_RETURN_IF_ERROR(removal.CheckSafeFor(s.filter));
  return s.Keep(removal.EraseFrom(s.filter));
}

// Advances the clock until the `spare` keys expire, so that ResetClock() has to remove them.
absl::Status AdvanceAndReset(Scene& s) {
  WORMHASH_RETURN_IF_ERROR(s.filter.AdvanceTo(1500));
  return s.filter.ResetClock(7);
}

// Shrinks the filter while a writer is open. The writer must still insert its keys, even if it
// cannot allocate buffers for the filter's new size.
absl::Status ShrinkUnderWriter(Scene& s) {
  WORMHASH_ASSIGN_OR_RETURN(auto writer, ParallelInserter(s.filter).NewWriter());
  WORMHASH_RETURN_IF_ERROR(s.filter.ShrinkToFit(0.01));
  return writer.InsertBatch(s.setting.later);
}

// Advances the clock until the `spare` keys expire, so that the inserts have to remove them.
absl::Status AdvanceAndInsert(Scene& s) {
  WORMHASH_RETURN_IF_ERROR(s.filter.AdvanceTo(1500));
  return s.filter.InsertBatch(s.setting.later);
}

// Inserts up to 1100 hashes that are chosen to overfill one page (bucket) of the filter. Then
// checks that no inserted hash is lost.
absl::Status InsertCrowded(Scene& s) {
  uint64_t done = 0;
  absl::Status status;
  while (done < 1100 && (status = s.filter.InsertHash(HashOfCode(done << 12))).ok()) ++done;
  for (uint64_t i = 0; i < done; ++i) {
    if (!s.filter.MayContainHash(HashOfCode(i << 12))) return absl::DataLossError("");
  }
  s.total = static_cast<double>(s.filter.bit_count());
  return status.ok() ? s.Keep(s.filter.ToBytes()) : status;
}

// Copies the filter. If allocation fails, the copy must be a filter with no bits, which reports
// every key as present.
absl::Status Copy(Scene& s) {
  const AnyFilter copy = s.filter;
  if (CountPassing(copy, s.setting.earlier) != s.setting.earlier.size())
    return absl::DataLossError("");
  return copy.probe_count() == 0 ? internal::NoMemory()
                                 : s.Keep(absl::StatusOr<AnyFilterView>(copy));
}

absl::Status ViewOfTemporary(Scene& s) {
  WORMHASH_ASSIGN_OR_RETURN(std::string bytes, s.filter.ToBytes());
  return s.Keep(AnyFilterView::FromBytes(std::move(bytes)));
}

absl::Status Read(Scene& s, std::string_view bytes) {
  const auto read = [&](absl::Span<char> into) {
    const size_t count = bytes.copy(into.data(), into.size());
    bytes.remove_prefix(count);
    return count;
  };
  return s.Keep(AnyFilter::Read(read));
}

// Calls the methods that cannot return a status, and records their results in the scene.
absl::Status Describe(Scene& s) {
  const Setting& given = s.setting;
  s.total = s.filter.EstimatedKeyCount() + 1e6 * s.filter.CurrentFpRate();
  s.total += static_cast<double>(s.filter.bit_count());
  s.bools[0] = s.filter == *given.filter;
  s.bools[1] = s.filter == *given.other;
  s.bools[2] = s.filter == *given.alien;
  s.bools[3] = s.filter.MayContain("a key that Parquet's hasher of integers cannot take");
  s.bools[4] = s.filter.MayContainText("text that is not a number");
  s.bools[5] = DetectStoredForm("neither of the forms") == StoredForm::kNeither;
  s.bools[6] = DetectStoredForm(given.parquet_bytes) == StoredForm::kParquet;
  return absl::OkStatus();
}

absl::Status CheckPromise(Scene& s, std::optional<double> fp_rate) {
  PromiseWatch watch(s.filter, fp_rate);
  watch.Count(1);
  const std::optional<Overfill> overfill = watch.Check();
  s.total = overfill ? static_cast<double>(overfill->limit) : -1;
  return watch.Count(0) ? internal::NoMemory() : absl::OkStatus();
}

absl::Status UseMovedFrom(Scene& s) {
  AnyFilter empty = std::move(s.filter);
  std::swap(empty, s.filter);
  empty.Clear().IgnoreError();
  empty.InsertHash(1).IgnoreError();
  empty.InsertBatch(s.setting.later).IgnoreError();
  empty.InsertHashIfNew(1).IgnoreError();
  empty.EraseHash(1).IgnoreError();
  empty.SetKeyForm({}).IgnoreError();
  return empty.ToBytes().status();
}

wormhash_column ColumnOf(const std::vector<uint64_t>& keys, int type = WORMHASH_UINT64) {
  return {type, keys.size(), keys.data(), nullptr, 0, nullptr, 0, nullptr, 0};
}

// Returns the address of a temporary column, which is valid until the end of the full expression.
const wormhash_column* At(const wormhash_column& column) { return &column; }

// Creates C options that match the scene's Setting, and returns use(options).
template <typename Use>
wormhash_status WithOptions(Scene& s, Use use) {
  wormhash_options* options = nullptr;
  wormhash_status code =
      wormhash_options_create(s.setting.options.kind.c_str(), nullptr, 0, &options, &s.error);
  if (code == 0) code = wormhash_options_set_key_form(options, "int64", false, false, &s.error);
  if (code == 0 && s.setting.options.window)
    code = wormhash_options_set_window(options, 1000, WORMHASH_TICKS, &s.error);
  if (code == 0) code = use(options);
  wormhash_options_destroy(options);
  return code;
}

wormhash_status BuildInC(Scene& s) {
  return WithOptions(s, [&](const wormhash_options* options) {
    wormhash_builder* builder = nullptr;
    wormhash_status code = wormhash_builder_create(options, &builder, &s.error);
    if (code == 0) code = wormhash_builder_add_text(builder, "42", 2, &s.error);
    if (code == 0)
      code = wormhash_builder_add_column(builder, At(ColumnOf(s.setting.later)), &s.error);
    if (code == 0) code = wormhash_builder_build(builder, 0.01, &s.c_made, &s.error);
    wormhash_builder_destroy(builder);
    return code;
  });
}

const std::vector<Operation>& Changes() {
  static const auto* const kOperations = new std::vector<Operation>{
      CALL(s.filter.InsertBatch(given.later)),
      CALL(s.Keep(s.filter.InsertColumnIfNew(given.later_column(), Answers::Bools(s.Bools())))),
      CALL(s.Keep(s.filter.EraseBatch(given.spare))),
      CALL(s.filter.UnionWith(*given.other)),
      CALL(s.filter.IntersectWith(*given.other)),
      CALL(AdvanceAndInsert(s)),
      CALL(AdvanceAndReset(s))};
  return *kOperations;
}

class EveryAllocation : public ::testing::TestWithParam<FilterKind> {
 protected:
  void SweepAll(const std::vector<Operation>& operations) const {
    const Setting setting(GetParam(), /*earlier_keys=*/150, /*later_keys=*/200);
    uint64_t refusals = 0;
    for (const Operation& operation : operations) refusals += Sweep(setting, operation);
    EXPECT_GT(refusals, 0U);
  }
};

INSTANTIATE_TEST_SUITE_P(EveryKind, EveryAllocation, ::testing::ValuesIn(FilterKinds()),
                         [](const auto& kind) { return KindName(kind.param); });

TEST_P(EveryAllocation, OfMakingAFilterMayFail) {
  SweepAll({CALL(s.Keep(AnyFilter::ForCapacity(1000, 0.01, given.type))),
            CALL(s.Keep(AnyFilter::ForCapacity(1000, /*fp_rate=*/2, given.type))),
            CALL(s.Keep(AnyFilter::ForRate(0.01, given.type))),
            CALL(s.Keep(AnyFilter::ForMemory(1000, 4000, given.type))),
            CALL(s.Keep(AnyFilter::WithShape({1}, given.type))),
            CALL(AnyFilter::OverWords({}, {4096, 8}, given.type).status()),
            CALL(Build(s, /*threads=*/1)),
            CALL(s.Keep(s.filter.Clone())),
            CALL(Copy(s)),
            CALL(s.Keep(AnyFilterView(s.filter).Clone())),
            CALL(AnyFilterView(s.filter).As<BloomFilter<Xxh3>>().status()),
            CALL(ShapeForCapacity(given.type.kind, 1000, 0.01).status()),
            CALL(ShapeForMemory(given.type.kind, 1000, 4000).status()),
            CALL(s.Keep(WordCount(given.type.kind, {}))),
            CALL(s.Keep(ExpectedFpRate(given.type.kind, {5120, 8}, 500))),
            CALL(s.Keep(ExpectedFpRateWithHash(given.type.kind, {5120, 8}, 500))),
            CALL(given.options.Type().status()),
            CALL(given.options.CheckAllUsed()),
            CALL(given.options.CheckFormFor({FilterKind::kBlocked, Xxh3(), {KeyForm::kHex}})),
            CALL(given.options.CheckWindowFor({FilterKind::kExpiring}))});
}

TEST_P(EveryAllocation, OfAChangeMayFail) {
  SweepAll(Changes());
  SweepAll(
      {CALL(ForEach(given.later, [&](uint64_t key) { return s.filter.Insert(key); })),
       CALL(ForEach(given.later, [&](uint64_t key) { return s.Keep(s.filter.InsertIfNew(key)); })),
       CALL(ForEach(given.spare, [&](uint64_t key) { return s.Keep(s.filter.Erase(key)); })),
       CALL(s.filter.InsertText(given.later_texts[0])), CALL(s.filter.InsertText("no number")),
       CALL(s.filter.InsertTextColumn(KeyColumn::Of(given.later_texts))),
       CALL(s.filter.InsertColumn(KeyColumn::OfStrings("ab", std::array{0, 9}))),
       CALL(s.Keep(s.filter.EraseText(given.later_texts[0]))), CALL(InsertDistinct(s)),
       CALL(InsertAsStream(s)), CALL(InsertThroughWriter(s)), CALL(ShrinkUnderWriter(s)),
       CALL(RemoveSpare(s)), CALL(InsertOnThreads(s.filter, given.later_column(), 2)),
       CALL(s.filter.UnionWith(*given.alien)), CALL(s.filter.ShrinkToFit(0.01)),
       CALL(s.filter.SetKeyForm({KeyForm::kHex})), CALL(UseMovedFrom(s)),
       OPERATION("Clear", Operation::kRemovesAll, return s.filter.Clear())});
}

// Parses two of the setting's later keys as pairs of a number and a date, and hashes them.
absl::Status ParseParts(Scene& s) {
  std::array<std::string_view, 2> days = {"2026-03-01", "20260302"};
  const KeyColumn parts[] = {KeyColumn::Of(s.setting.later_texts).Slice(0, 2), KeyColumn::Of(days)};
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, KeyForm::Named("decimal,date"));
  KeyParser parser(form);
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, parser.ParseColumn(KeyColumn::OfParts(parts)));
  return AnyHasher().HashColumn(keys, absl::MakeSpan(s.counts));
}

// Inserts the later keys, each with the count or the time `number`, or erases the spare keys so.
absl::Status UseNumbers(Scene& s, uint64_t number, bool erases = false) {
  std::fill(s.counts.begin(), s.counts.end(), number);
  if (!erases) return s.filter.InsertColumn(s.setting.later_column(), s.counts);
  const KeyColumn spare = KeyColumn::Of(s.setting.spare).Slice(0, s.counts.size());
  return s.Keep(s.filter.EraseColumn(spare, absl::MakeSpan(s.counts).first(spare.rows())));
}

TEST_P(EveryAllocation, OfPartsCountsAndTimesMayFail) {
  SweepAll({CALL(ParseParts(s)), CALL(UseNumbers(s, 5)), CALL(UseNumbers(s, 5, /*erases=*/true)),
            CALL(UseNumbers(s, UINT64_MAX)), CALL(s.filter.Insert(std::pair(1, 2))),
            CALL(s.filter.Insert(1, kMaxCount)),
            CALL(TimeParser(Window()).Parse(KeyColumn::Of(given.later_texts)).status())});
}

TEST_P(EveryAllocation, OfAQueryMayFail) {
  SweepAll({CALL(Describe(s)), CALL(s.filter.MayContainBatch(given.later_texts, s.Bools())),
            CALL(s.filter.MayContainBatch(given.later, {})),
            CALL(s.Keep(s.filter.MayContainColumn(given.later_column(), Answers::Bools({})))),
            CALL(s.Keep(s.filter.MayContainTextColumn(KeyColumn::Of(given.later_texts),
                                                      Answers::Bools(s.Bools())))),
            CALL(s.filter.CountBatch(given.later, s.Counts())),
            CALL(s.Keep(s.filter.CountText(given.later_texts[0]))),
            CALL(s.Keep(s.filter.Includes(*given.other))), SLOW_CALL(CheckPromise(s, 1e-15))});
}

TEST_P(EveryAllocation, OfStoringAFilterMayFail) {
  SweepAll({
    CALL(s.Keep(s.filter.ToBytes())), CALL(s.Keep(s.filter.ToParquet())),
        CALL(s.Keep(AnyFilter::FromBytes(given.bytes))),
        CALL(s.Keep(AnyFilter::FromBytes(given.damaged_bytes))),
        CALL(s.Keep(AnyFilter::FromParquet(given.parquet_bytes, given.type.hasher))),
        CALL(s.Keep(AnyFilterView::FromBytes(given.bytes))),
        CALL(s.Keep(AnyFilterView::FromBytes("too short"))), CALL(ViewOfTemporary(s)),
        OPERATION("Verify", Operation::kPlain,
                  const auto view = AnyFilterView::FromBytes(given.damaged_bytes);
                  return view.ok() ? view->Verify() : view.status()),
        CALL(Read(s, given.bytes)), CALL(Read(s, given.parquet_bytes)),
        CALL(s.filter.Save(given.path)), FILE_CALL(given.other->Save(given.path)),
        CALL(s.filter.Save(given.directory)), FILE_CALL(s.filter.SaveParquet(given.path)),
        FILE_CALL(s.Keep(AnyFilter::Load(given.path))),
        FILE_CALL(s.Keep(AnyFilterView::Map(given.path))),
        FILE_CALL(BloomFilter<Xxh3>::Load(given.path).status()),
        CALL(s.Keep(AnyFilter::Load(given.missing_path))),
        CALL(s.Keep(AnyFilterView::Map(given.directory))),
        FILE_CALL(FileLock::Acquire(given.path).status()),
        CALL(FileLock::Acquire(given.missing_path).status()),
        FILE_CALL(AnyFilter::Update(given.path,
                                    [&](AnyFilter& own) { return own.Insert(given.later[0]); }))
  });
}

TEST_P(EveryAllocation, OfTheCInterfaceMayFail) {
  SweepAll(
      {C_CALL(WithOptions(s,
                          [&](const wormhash_options* options) {
                            return wormhash_create(options, 1000, 0.01, &s.c_made, &s.error);
                          })),
       C_CALL(BuildInC(s)),
       C_CALL(wormhash_copy(s.c_other, &s.c_made, &s.error)),
       C_CALL(wormhash_load(given.path.c_str(), &s.c_made, &s.error)),
       C_CALL(wormhash_load(given.missing_path.c_str(), &s.c_made, &s.error)),
       C_CALL(wormhash_map(given.path.c_str(), &s.c_made, &s.error)),
       C_CALL(wormhash_from_bytes(given.bytes.data(), given.bytes.size(), &s.c_made, &s.error)),
       C_CALL(wormhash_view_bytes(given.bytes.data(), given.bytes.size(), &s.c_made, &s.error)),
       C_CALL(wormhash_save(s.c_other, given.path.c_str(), &s.error)),
       C_CALL(wormhash_to_bytes(s.c_filter, &s.c_bytes, &s.c_size, &s.error)),
       C_CALL(wormhash_insert_column(s.c_filter, At(ColumnOf(given.later)), &s.error)),
       C_CALL(wormhash_insert_column(s.c_filter, At(ColumnOf(given.later, 99)), &s.error)),
       C_CALL(wormhash_insert_column_if_new(s.c_filter, At(ColumnOf(given.later)), s.Bools().data(),
                                            &s.error)),
       C_CALL(wormhash_insert(s.c_filter, "key", 3, &s.error)),
       C_CALL(wormhash_insert_batch(s.c_filter, std::array{"a", "b"}.data(), nullptr, 2, &s.error)),
       C_CALL(wormhash_insert_text(s.c_filter, "42", 2, &s.error)),
       C_CALL(wormhash_insert_int64(s.c_other, 42, &s.error)),
       C_CALL(wormhash_insert_int64(nullptr, 42, &s.error)),
       C_CALL(wormhash_erase_column(s.c_filter, At(ColumnOf(given.spare)), nullptr, &s.error)),
       C_CALL(wormhash_union(s.c_filter, s.c_other, &s.error)),
       C_CALL(wormhash_intersect(s.c_filter, s.c_other, &s.error)),
       C_CALL(wormhash_shrink(s.c_filter, 0.01, &s.error)),
       C_CALL(wormhash_advance_to(s.c_filter, 1500, &s.error)),
       C_CALL(wormhash_check_erases(s.c_filter, At(ColumnOf(given.later)), &s.error)),
       C_CALL(wormhash_check_spelling(s.c_filter, At(ColumnOf(given.later, 99)), &s.error)),
       C_CALL(wormhash_reset_clock(s.c_filter, 7, &s.error)),
       C_CALL(wormhash_follow_clock(nullptr, &s.error)),
       C_CALL(wormhash_may_contain_column(s.c_filter, At(ColumnOf(given.later, 99)),
                                          s.Bools().data(), &s.error)),
       C_CALL(wormhash_count_column(s.c_filter, At(ColumnOf(given.later)), s.Counts().data(),
                                    &s.error)),
       C_CALL(wormhash_indices(nullptr, At(ColumnOf(given.later)), /*size=*/8, 1, s.counts.data(),
                               &s.error)),
       OPERATION("wormhash_check_promise", kUsesC | Operation::kIsSampled,
                 return FromC(wormhash_check_promise(s.c_filter, 1e-15, &s.error)))});
}

// Above 128 KB, a growing, counting or expiring filter allocates differently: it takes its pages
// from large slabs, and enlarges its index of pages. This test makes those allocations fail.
TEST(EveryAllocationOfALargeFilter, ThatGrowsMayFail) {
  for (const FilterKind kind : FilterKinds()) {
    if (!HasTrait(kind, Trait::kGrows)) continue;
    const Setting setting(kind, /*earlier_keys=*/13000, /*later_keys=*/9000);
    uint64_t refusals = 0;
    for (const Operation& operation : Changes()) refusals += Sweep(setting, operation);
    EXPECT_GT(refusals, 0U);
  }
}

TEST(EveryAllocationOfALargeFilter, ThatIsCrowdedMayFail) {
  for (const FilterKind kind : FilterKinds()) {
    if (!HasTrait(kind, Trait::kGrows)) continue;
    EXPECT_GT(Sweep(Setting(kind, 50, 1), SLOW_CALL(InsertCrowded(s))), 0U);
  }
}

// The library starts a second thread only for 131,072 keys or more.
TEST(EveryAllocationOfALargeFilter, OnThreadsMayFail) {
  const Setting bloom(FilterKind::kSectorized, /*earlier_keys=*/100, /*later_keys=*/132000);
  // If allocation fails, these two calls still succeed, by working on the caller's thread.
  EXPECT_EQ(Sweep(bloom, CALL(InsertOnThreads(s.filter, given.later_column(), 2))), 0U);
  EXPECT_GT(AllocationsAskedFor(), 0U);
  EXPECT_EQ(
      Sweep(bloom, CALL(s.Keep(MayContainOnThreads(s.filter, given.later_column(), s.Bools(), 2)))),
      0U);
  EXPECT_GT(AllocationsAskedFor(), 0U);
  EXPECT_GT(Sweep(bloom, SLOW_CALL(Build(s, /*threads=*/2))), 0U);
}

TEST(EveryAllocationOfALargeFilter, ThatIsARibbonMayFail) {
  const Setting ribbon(FilterKind::kRibbon, /*earlier_keys=*/100, /*later_keys=*/60000);
  EXPECT_GT(Sweep(ribbon, SLOW_CALL(Build(s, /*threads=*/2))), 0U);
}

TEST(WithoutMemory, InsertsThatReturnNoStatusLoseNoKey) {
  const std::vector<int32_t> keys = {1, 2, 3};
  const std::vector<double> wide_keys = {1.5, 2.5};
  auto integers = Must(SplitBlockFilter<int32_t>::ForCapacity(100, kRate));
  auto floats = Must(SplitBlockFilter<float>::ForCapacity(100, kRate));
  auto writer = Must(ParallelInserter(floats).NewWriter());
  bool is_ok = false;
  {
    const Shortage shortage({0, /*lasts=*/true});
    integers.InsertBatch(keys);
    // InsertColumn() checks that each double fits a float, and must do so without allocating.
    // Worker threads run the same check on their share of a column.
    is_ok = writer.InsertColumn(KeyColumn::Of(wide_keys)).ok();
    writer.Flush();
  }
  EXPECT_TRUE(is_ok && floats.MayContain(1.5F) && floats.MayContain(2.5F));
  EXPECT_EQ(CountPassing(integers, keys), keys.size());
  EXPECT_EQ(AllocationsAskedFor(), 0U);
}

TEST(WithoutMemory, InsertsThatFailDoNotMoveAWindowOfInsertsHoweverOftenTheyAreTried) {
  const std::vector<uint64_t> keys = RandomWords(3000, 1);
  for (const uint64_t window : {8U, 800U, 100000U}) {
    for (const size_t earlier : {0U, 99U, 700U}) {
      auto filter = Must(ExpiringFilter<>::ForWindow({window, Window::kInserts}, kRate));
      InsertAll(filter, absl::MakeConstSpan(keys).first(earlier));
      auto untroubled = filter;
      const auto batch = absl::MakeConstSpan(keys).subspan(earlier, std::min<size_t>(window, 2000));
      InsertAll(untroubled, batch);
      const auto insert_without_memory = [&] {
        const Shortage shortage({0, /*lasts=*/true});
        return filter.InsertBatch(batch).ok();
      };
      if (insert_without_memory()) {
        EXPECT_TRUE(window == 8 && earlier != 0);
        continue;
      }
      const auto after_first_try = filter;
      for (int retry = 0; retry < 200; ++retry) ASSERT_FALSE(insert_without_memory());
      EXPECT_EQ(filter.now(), after_first_try.now());
      EXPECT_TRUE(after_first_try.EstimatedKeyCount() == filter.EstimatedKeyCount());
      InsertAll(filter, batch);
      EXPECT_EQ(filter.now(), untroubled.now());
      EXPECT_EQ(CountPassing(filter, batch), batch.size());
    }
  }
}

TEST(WithoutMemory, AWatchForSpellingsSaysNothing) {
  AnyFilter filter = Must(AnyFilter::ForRate(kRate));
  InsertAll(filter, std::vector<int>{1, 2, 3});
  const std::vector<std::string_view> digits = {"1", "2", "3"};
  const Shortage shortage({0, /*lasts=*/true});
  SpellingWatch watch(filter);
  EXPECT_TRUE(watch.Count(KeyColumn::Of(digits)) && !watch.Check(KeyColumn::Of(digits)));
}

// If bit_count() cannot allocate memory, it counts the filter's keys 512 pages at a time. This
// filter has more than 512 pages, so the count takes several passes.
TEST(WithoutMemory, AFilterThatGrowsKnowsItsSize) {
  auto filter = Must(ExpiringFilter<>::ForWindow(1000, kRate));
  InsertAll(filter, RandomWords(1000, 1));
  filter.AdvanceTo(800);
  InsertAll(filter, RandomWords(300000, 2));
  filter.AdvanceTo(1500);
  const auto bits_without_memory = [&] {
    const Shortage shortage({0, /*lasts=*/true});
    return filter.bit_count();
  };
  EXPECT_EQ(bits_without_memory(), filter.bit_count());
  for (uint64_t i = 0; i < 1100; ++i)
    ASSERT_EQ(filter.InsertHash(HashOfCode(i << 12)), absl::OkStatus());
  EXPECT_EQ(bits_without_memory(), filter.bit_count());
  EXPECT_GT(AllocationsAskedFor(), 0U);
}

TEST(WithoutMemory, EveryErrorIsAStatus) {
  using Hasher = Rehashed<std::function<size_t(int)>>;
  const auto filter_with = [](size_t (*hash)(int)) {
    return Must(BloomFilter<Hasher>::ForCapacity(10, 0.1, Hasher(0, hash)));
  };
  auto one = filter_with([](int /*key*/) { return size_t{1}; });
  const auto another = filter_with([](int /*key*/) { return size_t{2}; });
  auto cuckoo = Must(CuckooFilter<>::ForCapacity(10, 0.01));
  const std::vector<uint64_t> too_many = RandomWords(1000, 1);
  const KeyColumn column = KeyColumn::Of(too_many);
  const auto errors = [&] {
    return std::array{one.UnionWith(another),
                      cuckoo.InsertBatch(too_many),
                      cuckoo.Insert(too_many.back()),
                      KindNamed("none").status(),
                      CheckTrait(FilterKind::kRibbon, Trait::kInserts),
                      AnyHasher::Named("none").status(),
                      AnyHasher().HashColumn(column, {}),
                      KeyForm::TypeNamed("none").status(),
                      KeyForm{KeyForm::Type{99}}.Under({}).status(),
                      KeyParser({KeyForm::kHex}).ParseColumn(column).status(),
                      FilterBuilder<AnyFilter>({FilterKind{}}).AddColumn(column),
                      Window{0}.Check()};
  };
  const auto statuses = [&] {
    const Shortage shortage({0, /*lasts=*/true});
    return errors();
  }();
  for (const absl::Status& status : statuses)
    EXPECT_TRUE(Fails(status, absl::StatusCode::kResourceExhausted, "cannot allocate memory"));
}

TEST(WithoutMemory, ASimulationGivesItsResultOrAStatus) {
  SimulationOptions options;
  options.queries = 2;
  options.threads = 1;
  const auto scheme = [&] {
    const auto first_bit = [](uint64_t, uint64_t, absl::Span<uint64_t> indices) { indices[0] = 0; };
    return SimulateScheme({63, 1}, 2, first_bit, options);
  };
  SimulationOptions with_pattern = options;
  with_pattern.patterns = {"prefixed"};
  const auto filter = [&] {
    const auto make = [](const auto& keys) { return [keys](const std::string&) { return true; }; };
    return SimulateFilter(make, 2, 0.1, with_pattern);
  };
  const auto fail_each_allocation = [](const auto& simulate) {
    for (uint64_t allowed = 0;; ++allowed) {
      const auto result = [&] {
        const Shortage shortage({allowed, /*lasts=*/true});
        return simulate();
      }();
      if (result.ok()) return allowed > 0 && result->false_positives == 2;
      if (!base::IsOutOfMemory(result.status())) return false;
    }
  };
  EXPECT_TRUE(fail_each_allocation(scheme));
  EXPECT_TRUE(fail_each_allocation(filter));
}

}  // namespace
}  // namespace wormhash::testing
