// Uses every public name that release 1.2 added. A later change may add to this file but
// not edit it: whatever breaks it breaks a user's program too.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "wormhash/bare_filter.h"
#include "wormhash/distinct_keys.h"
#include "wormhash/filter_base.h"
#include "wormhash/filter_options.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parallel_inserter.h"
#include "wormhash/promise.h"
#include "wormhash/version.h"
#include "wormhash/wormhash.h"

namespace {

namespace wh = wormhash;

void Check(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "failed at line %d\n", line);
  std::exit(1);
}

const std::vector<std::string_view> kNumbers = {" 7", "8", "8"};
const wh::KeyColumn kColumn = wh::KeyColumn::Of(kNumbers);

void UseOptionsAndText() {
  wh::FilterOptions options;
  options.kind = "cuckoo";
  options.hash = "xxh3";
  options.seed = 1;
  options.ceiling = std::nullopt;
  options.type = "int64";
  options.trim = true;
  options.ignore_case = false;
  const wh::FilterType type = options.Type().value();
  Check(options.CheckAllUsed().ok() && options.CheckFormFor(type).ok());
  Check(options.FormFor(type).value().type == wh::KeyForm::kInt64);

  wh::AnyFilter filter = wh::AnyFilter::ForCapacity(100, 1e-6, type).value();
  Check(filter.InsertText("6").ok() && filter.InsertTextColumn(kColumn).ok());
  Check(filter.EraseText("6").value() && !filter.MayContainText("6") && filter.MayContain(7));
  bool answers[3];
  Check(filter.MayContainTextColumn(kColumn, wh::Answers::Bools(answers)).value() == 3);
  const wh::AnyFilterView view = filter;
  Check(view.MayContainText("7"));
  Check(view.MayContainTextColumn(kColumn, wh::Answers::Bools(answers)).value() == 3);

  wh::KeyParser parser(filter.key_form(), filter.hasher());
  Check(parser.keeps_integers() && !parser.keeps_strings());
  Check(parser.ParseColumn(kColumn).ok() && parser.doubt().empty() && !parser.as_integers());
  Check(parser.ParseBinaryColumn(kColumn).ok());
  Check(kColumn.Slice(1, 5).StringAt(0) == "8" && !kColumn.IsNull(0));

  wh::DistinctKeys distinct(filter.hasher());
  Check(distinct.AddColumn(kColumn).ok() && distinct.hashes().size() == 2);
}

void UseTraitsAndPromises() {
  for (const wh::Trait trait :
       {wh::Trait::kSized, wh::Trait::kInserts, wh::Trait::kInsertsIfNew, wh::Trait::kUnites,
        wh::Trait::kUnitesExactly, wh::Trait::kIntersects, wh::Trait::kShrinks,
        wh::Trait::kHasParquetForm})
    Check(wh::HasTrait(wh::FilterKind::kSplitBlock, trait));
  for (const wh::Trait trait : {wh::Trait::kGrows, wh::Trait::kErases, wh::Trait::kStoresRepeats})
    Check(!wh::CheckTrait(wh::FilterKind::kSplitBlock, trait).ok());
  Check(wh::TraitNames(wh::FilterKind::kGrowing).at(0) == "grows");

  wh::AnyFilter filter = wh::AnyFilter::ForCapacity(100, 0.01).value();
  wh::PromiseWatch watch(filter, 0.01, /*room=*/100);
  for (int key = 0; key < 300; ++key) Check(filter.Insert(key).ok());
  Check(watch.Count(300));
  const wh::Overfill overfill = watch.Check().value_or(wh::Overfill());
  Check(overfill.limit >= 100 && !overfill.is_ceiling && !overfill.ToString().empty());
  Check(overfill.current_fp_rate > overfill.promised_fp_rate);
  Check(wh::CheckShrinkPaidOff(2 * filter.bit_count(), 0.01, filter).ok());
  Check(wh::ExpectedFpRateWithHash(filter.kind(), filter.shape(), 100).value() <= 0.01);
}

void UseThreads() {
  auto filter = wh::BlockedBloomFilter<>::ForCapacity(100, 1e-6).value();
  const wh::ParallelInserter inserter(filter);
  wh::ParallelInserter<wh::BlockedBloomFilter<>>::Writer writer = inserter.NewWriter().value();
  writer.InsertBatch(std::vector<int>{1});
  writer.InsertHashBatch({filter.hasher()(2)});
  Check(writer.InsertColumn(kColumn.Slice(0, 1)).ok());
  writer.Flush();
  Check(filter.MayContain(1) && filter.MayContain(2) && filter.MayContain(" 7"));
  bool answers[3];
  Check(wh::InsertOnThreads(filter, kColumn, 2).ok());
  Check(wh::MayContainOnThreads(filter, kColumn, answers, 2).value() == 3);
  Check(wh::HasTrait(wh::FilterKind::kBlocked, wh::Trait::kInsertsInParallel));
}

void UseBareFiltersAndIndices() {
  const uint64_t hashes[] = {wh::Xxh64()("8")};
  char bytes[wh::BareFilterSize(1, /*bits_per_key=*/10)];
  wh::BuildBareFilter(hashes, 1, bytes, sizeof(bytes));
  Check(wh::BareFilterMayContain(bytes, sizeof(bytes), hashes[0]));
  const wh::BareShape shape = wh::BareFilterShape(sizeof(bytes), 1);
  Check(shape.bits == 63 && shape.probes > 7);

  uint64_t indices[6];
  Check(wh::AnyHasher().IndexColumn(kColumn, 999, 2, indices).ok());
  wh::Worm worm(hashes[0]);
  for (const int i : {4, 5}) Check(indices[i] == worm.Next(wh::OddRange::AtMost(999)));
  Check(!wh::AnyHasher().IndexColumn(kColumn, 999, 3, indices).ok());
}

void UseCounts() {
  const std::vector<int> keys = {1, 1, 2};
  const wh::KeyColumn column = wh::KeyColumn::Of(keys);
  auto filter = wh::CountingFilter<>::WithCeiling(99, 1e-6, wh::Xxh64()).value();
  uint64_t counts[3];
  Check(filter.InsertBatch(keys).ok() && filter.UnionWith(filter).ok() && filter.ceiling() == 99);
  Check(filter.Count(1) == 4 && filter.CountHash(filter.hasher()(2)) == 2);
  Check(filter.CountBatch(keys, counts).ok() && filter.CountColumn(column, counts).ok());
  const std::string bytes = filter.ToBytes().value();
  Check(wh::FilterView<wh::CountingFilter<>>::FromBytes(bytes)->Count(1) == 4);
  Check(filter.EraseBatch(keys).value() == 3 && filter.EraseColumn(column).value() == 3);
  Check(!filter.Erase(1).value() && !filter.EraseHash(0).value());

  wh::AnyFilter any = wh::CountingFilter<>::ForRate(1e-6).value();
  Check(any.kind() == wh::FilterKind::kCounting && wh::HasTrait(any.kind(), wh::Trait::kCounts));
  Check(any.InsertText("a").ok() && any.CountText("a").value() == 1 && any.Count("a").value() == 1);
  Check(wh::AnyFilterView(any).CountText("a").value() == 1 && wh::kMaxCount == uint64_t{1} << 32);
}

void UseWindows() {
  auto filter = wh::ExpiringFilter<>::ForWindow(8, 1e-6).value();
  filter.AdvanceTo(5);
  Check(filter.InsertIfNew("a").value() && filter.now() == 5);
  Check(filter.window() == wh::Window{8, wh::Window::kTicks} && filter.window().Check().ok());
  const std::string bytes = filter.ToBytes().value();
  auto view = wh::FilterView<wh::ExpiringFilter<>>::FromBytes(bytes).value();
  view.AdvanceTo(14);
  Check(!view.MayContain("a") && view.now() == 14);
  const wh::Window lines{9, wh::Window::kInserts};
  Check(wh::ExpiringFilter<>::WithCeiling(99, lines, 0.01)->window() != filter.window());
  Check(wh::ExpiringFilter<>::ForWindow(lines, 0.01)->window().ToString() == "9 inserts");

  wh::FilterOptions options;
  options.kind = wh::KindName(wh::FilterKind::kExpiring);
  options.window = {1000, wh::Window::kUnixMilliseconds};
  wh::AnyFilter any = wh::AnyFilter::ForRate(0.01, options.Type().value()).value();
  Check(options.CheckWindowFor(any.type()).ok() && any.type().window.length == 1000);
  Check(any.AdvanceTo(wh::Window::TimeAt(std::chrono::system_clock::now())).ok() && any.now() > 0);
  Check(wh::HasTrait(any.kind(), wh::Trait::kExpires));
}

}  // namespace

int main() {
  UseCounts();
  UseWindows();
  UseBareFiltersAndIndices();
  UseThreads();
  UseOptionsAndText();
  UseTraitsAndPromises();
  const std::string release =
      std::to_string(WORMHASH_VERSION_MAJOR) + "." + std::to_string(WORMHASH_VERSION_MINOR) + ".";
  Check(std::string(wh::LinkedVersion()).rfind(release, 0) == 0 && *wh::KernelsInUse() != 0);
  Check(wh::FileLock::AcquireUnless("/nonexistent/filter", [] { return true; }).ok());
}
