// Uses every public name that release 1.1 added. A later change may add to this file but
// not edit it: whatever breaks it breaks a user's program too.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "wormhash/any_filter.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/any_hasher.h"
#include "wormhash/build_options.h"
#include "wormhash/bytes.h"
#include "wormhash/file_lock.h"
#include "wormhash/filter_builder.h"
#include "wormhash/filter_type.h"
#include "wormhash/growing_filter.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/ribbon_filter.h"
#include "wormhash/sectorized_bloom_filter.h"
#include "wormhash/wormhash.h"

namespace {

namespace wh = wormhash;

void Check(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "failed at line %d\n", line);
  std::exit(1);
}

const std::vector<std::string_view> kFruit = {"fig", "nut"};
const wh::KeyColumn kColumn = wh::KeyColumn::Of(kFruit);
const std::vector<uint64_t> kHashes = {wh::Xxh64()("fig"), wh::Xxh64()("nut")};
std::string path;

template <typename Filter>
void Query(const Filter& filter) {
  bool answers[2] = {};
  filter.PrefetchHash(kHashes[0]);
  Check(filter.MayContain(wh::Bytes("fig", 3)) && filter.MayContainHash(kHashes[1]));
  Check(filter.MayContainBatch(kFruit, answers).ok() &&
        filter.MayContainHashBatch(kHashes, answers).ok());
  Check(filter.MayContainColumn(kColumn, wh::Answers::Bools(answers)).value() == 2);
  Check(filter.EstimatedKeyCount() > 1 && filter.CurrentFpRate() < 0.5 &&
        filter.hasher().seed() == 0);
  Check(filter.bit_count() == filter.shape().bits);
  Check(filter.key_form() == wh::KeyForm());
}

template <typename Filter>
void Store(const Filter& filter) {
  Query(filter);
  Check(filter.Save(path).ok() && Filter::Load(path).value() == filter.Clone().value());
  Check(!(Filter::FromBytes(filter.ToBytes().value()).value() != filter));
}

template <typename Filter>
void Fill(Filter filter) {
  bool are_new[2] = {};
  static_cast<void>(filter.Insert("fig"));
  static_cast<void>(filter.InsertHash(kHashes[0]));
  Check(filter.InsertColumnIfNew(kColumn, wh::Answers::Bools(are_new)).value() == 1);
  static_cast<void>(filter.InsertIfNew("fig"));
  static_cast<void>(filter.InsertHashIfNew(kHashes[0]));
  static_cast<void>(filter.InsertBatch(kFruit));
  static_cast<void>(filter.InsertHashBatch(kHashes));
  Check(filter.InsertColumn(kColumn).ok() && filter.UnionWith(filter).ok() &&
        filter.IntersectWith(filter).ok());
  Check(filter.probe_count() == filter.shape().probes);
  Store(filter);
  static_cast<void>(filter.Clear());
  Check(!filter.MayContain("fig"));
}

template <typename Filter>
void Build() {
  wh::FilterBuilder<Filter> builder;
  wh::FilterBuilder<Filter> other;
  builder.Add("fig");
  builder.AddHash(kHashes[1]);
  other.AddBatch(kFruit);
  other.AddHashBatch(kHashes);
  Check(other.AddColumn(kColumn).ok() && other.hasher().seed() == 0);
  wh::BuildOptions options;
  options.parquet_sizes = wh::ParquetSizes::kAny;
  options.threads = 2;
  options.progress = [](double done) { return done <= 1; };
  Store(std::move(builder).Build(0.01, options).value());
  Store(std::move(other).BuildForMemory(1000).value());
}

void UseKinds() {
  using Sectorized = wh::SectorizedBloomFilter<>;
  uint64_t words[8] = {};
  Check(wh::WordCount(wh::FilterKind::kSectorized, {512, 8}).value() == 8);
  Fill(Sectorized::OverWords(words, {512, 8}).value());
  Fill(Sectorized::ForCapacity(9, 0.01).value());
  Fill(Sectorized::ForMemory(9, 1000, wh::Xxh64()).value());
  Fill(wh::BlockedBloomFilter<>::OverWords(words, {512, 7}).value());
  Check(Sectorized::WithShape(1 << 20, 8)->ShrinkToFit(0.01).ok());
  Check(wh::SplitBlockFilter<>::WithShape(1 << 20)->ShrinkToFit(0.01).ok());
  Fill(wh::GrowingFilter<>::WithCeiling(99, 0.01, wh::Xxh64()).value());
  Query(wh::FilterView<wh::GrowingFilter<>>::Map(path).value());
  Check(wh::GrowingFilter<>::ForRate(0.01)->ceiling() == wh::kDefaultCeiling);
  Store(wh::RibbonFilter<>::FromKeys(kFruit, 0.01, wh::Xxh64(), wh::BuildOptions()).value());
  Store(wh::RibbonFilter<>::FromHashes(kHashes, 0.01).value());
  Build<wh::RibbonFilter<>>();
  Build<wh::CuckooFilter<>>();
  Build<wh::AnyFilter>();
  Check(wh::KindName(wh::FilterKind::kRibbon) == "ribbon" && wh::FilterKinds().size() >= 7);
  Check(wh::KindNamed("growing").value() == wh::FilterKind::kGrowing);
}

void UseAnyFilter() {
  using wh::AnyFilter;
  const wh::FilterType type{wh::FilterKind::kSectorized, wh::Xxh64(), wh::KeyForm(),
                            wh::kDefaultCeiling};
  uint64_t words[8] = {};
  Fill(AnyFilter::ForRate(0.01).value());
  Fill(AnyFilter::ForMemory(9, 1000, type, wh::ParquetSizes::kAny).value());
  Fill(AnyFilter::OverWords(words, {512, 8}, type).value());
  Fill(AnyFilter::WithShape({512, 8}, type).value());
  Check(AnyFilter::Update(path, [](AnyFilter& filter) { return filter.ShrinkToFit(0.01); }).ok());
  Check(wh::FileLock::Acquire(path).ok());

  const wh::AnyFilterView view = wh::AnyFilterView::Map(path).value();
  std::string bytes;
  const auto append = [&](std::string_view piece) {
    bytes += piece;
    return absl::OkStatus();
  };
  Query(view);
  Check(view.Verify().ok() && view.Save(path).ok() && view.Write(append).ok());
  Check(view.kind() == view.type().kind && view.words().size() == 8 &&
        view.As<wh::SectorizedBloomFilter<>>().ok());
  Check(wh::AnyFilterView::FromBytes(bytes).value() == view && !(view != view.Clone().value()));
  Check(wh::DetectStoredForm(bytes) == wh::StoredForm::kWormhash &&
        wh::DetectStoredForm("x") == wh::StoredForm::kNeither);
  AnyFilter filter = AnyFilter::Read([&](absl::Span<char> into) {
                       const size_t count = bytes.copy(into.data(), into.size());
                       bytes.erase(0, count);
                       return count;
                     }).value();
  Check(filter.Includes(view).value() && filter.Write(append).ok() && filter.words().size() == 8);
  Check(filter.SetKeyForm({wh::KeyForm::kHex}).ok() &&
        filter.type().key_form.type == wh::KeyForm::kHex);

  filter = wh::CuckooFilter<>::ForCapacity(9, 0.01).value();
  Check(!filter.Erase("fig").value() && !filter.EraseHash(1).value() &&
        filter.kind() == wh::FilterKind::kCuckoo);
  Check(std::move(filter).As<wh::CuckooFilter<>>().ok());
  const wh::AnyHasher column = wh::AnyHasher::Named("parquet-int32").value();
  filter = AnyFilter::ForCapacity(9, 0.01, {wh::FilterKind::kSplitBlock, column}).value();
  bytes = filter.ToParquet().value();
  Check(AnyFilter::FromParquet(bytes, column).value() == filter && filter.SaveParquet(path).ok());
  Check(wh::DetectStoredForm(bytes) == wh::StoredForm::kParquet);
}

void UseColumnsAndForms() {
  const wh::AnyHasher hasher = wh::AnyHasher::Named(wh::AnyHasher::Names()[0], /*seed=*/0).value();
  uint64_t hashes[2];
  Check(hasher == wh::Xxh64() && hasher != wh::Xxh3() && hasher.takes_strings() &&
        hasher.name() == "xxh64");
  Check(hasher.HashColumn(kColumn, hashes).ok() && hashes[0] == hasher.Hash("fig").value());

  const auto filter = wh::RibbonFilter<>::FromKeys(kFruit, 0.01).value();
  const int32_t offsets[] = {0, 3, 6};
  uint8_t bitmap[] = {0x04};
  uint32_t rows[] = {1};
  for (const wh::KeyColumn& keys :
       {wh::KeyColumn::OfStrings("fignut", offsets), wh::KeyColumn::OfFixedWidth("fignut", 3, 2),
        wh::KeyColumn::OfHashes(hashes)}) {
    Check(keys.rows() == 2 &&
          filter.MayContainColumn(keys.WithSelection(rows), wh::Answers::Selection(rows)).value() ==
              1);
    Check(filter.MayContainColumn(keys.WithValidity(bitmap, 1), wh::Answers::Bitmap(bitmap, 4))
              .value() == 1);
  }

  using Form = wh::KeyForm;
  for (const Form::Type type : {Form::kString, Form::kInt32, Form::kInt64, Form::kFloat,
                                Form::kDouble, Form::kHex, Form::kUuid}) {
    const Form form = Form{type, /*trim=*/true, /*ignore_case=*/true}.Under(hasher).value();
    Check(Form::TypeNamed(Form::TypeNames()[type]).value() == type && form != Form() &&
          !form.ToString().empty());
    wh::KeyParser parser(form);
    Check(parser.Parse(kFruit).ok() == form.ignore_case && parser.bad_row() == 0);
  }
  Check(wh::TrimWhiteSpace(" a ") == "a");
}

}  // namespace

int main() {
  const char* directory = std::getenv("TEST_TMPDIR");
  path = std::string(directory != nullptr ? directory : ".") + "/frozen-1.1.worm";
  UseKinds();
  UseAnyFilter();
  UseColumnsAndForms();
  return std::remove(path.c_str());
}
