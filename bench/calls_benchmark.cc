// Times every kind of filter by every call, on single keys and on batches of several lengths.

#include "wormhash/bench/calls.h"
#include "wormhash/bench/integer_settings.h"
#include "wormhash/c.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {
namespace {

using Hasher = IntegerHasher;

bool IsYes(bool answer) { return answer; }
template <typename Value>
bool IsYes(const absl::StatusOr<Value>& answer) {
  return answer.ok() && *answer != Value{};
}

template <typename Calls>
void TimeQueries(const Calls& calls) {
  calls.TimeSingle(kQuery, [](const auto& filter, auto key) { return filter.MayContain(key); })
      .Time(kQuery, "batch", QueryBatch())
      .Time(kQuery, "column",
            [](const auto& filter, const auto& piece) {
              filter.MayContainColumn(piece.column(), Answers::Bools(piece.bools())).IgnoreError();
            })
      .TimeSinglesWithNulls()
      .Time(kNulls, "bitmap", [](const auto& filter, const auto& piece) {
        const auto bitmap =
            Answers::Bitmap({reinterpret_cast<uint8_t*>(piece.answers), piece.keys.size()});
        filter.MayContainColumn(piece.column().WithValidity(piece.validity, piece.first), bitmap)
            .IgnoreError();
      });
}

template <typename Calls>
void TimeInserts(const Calls& calls) {
  calls.TimeSingle(kInsert, [](auto& filter, auto key) { static_cast<void>(filter.Insert(key)); })
      .Time(kInsert, "batch", InsertBatch())
      .Time(kInsert, "column", [](auto& filter, const auto& piece) {
        filter.InsertColumn(piece.column()).IgnoreError();
      });
}

template <typename Calls>
void TimeIfNew(const Calls& calls) {
  calls.TimeSingle(kIfNew, [](auto& filter, auto key) { return IsYes(filter.InsertIfNew(key)); })
      .Time(kIfNew, "column", [](auto& filter, const auto& piece) {
        filter.InsertColumnIfNew(piece.column(), Answers::Bools(piece.bools())).IgnoreError();
      });
}

template <typename Calls>
void TimeErases(const Calls& calls) {
  calls.TimeSingle(kErase, [](auto& filter, auto key) { return IsYes(filter.Erase(key)); })
      .Time(kErase, "batch",
            [](auto& filter, const auto& piece) { filter.EraseBatch(piece.keys).IgnoreError(); });
}

template <typename Calls>
void TimeCounts(const Calls& calls) {
  calls.TimeSingle(kCount, [](const auto& filter, auto key) { return filter.Count(key) != 0; })
      .Time(kCount, "batch", [](const auto& filter, const auto& piece) {
        filter.CountBatch(piece.keys, {piece.answers, piece.keys.size()}).IgnoreError();
      });
}

// Times the operations that a Bloom filter, a growing filter and an expiring filter all have.
template <typename Calls>
void TimeASet(const Calls& calls) {
  TimeQueries(calls);
  TimeInserts(calls);
  TimeIfNew(calls);
}

// A CFilter owns a filter of the C interface.
class CFilter {
 public:
  template <typename Filter>
  explicit CFilter(const Filter& filter) {
    const std::string bytes = filter.ToBytes().value();
    if (wormhash_from_bytes(bytes.data(), bytes.size(), &filter_, nullptr) != WORMHASH_OK)
      std::abort();
  }
  CFilter(const CFilter&) = delete;
  CFilter& operator=(const CFilter&) = delete;
  ~CFilter() { wormhash_destroy(filter_); }

  wormhash_filter* get() const { return filter_; }

 private:
  wormhash_filter* filter_ = nullptr;
};

void TimeIntegersInC(const Calls<CFilter, uint64_t>& calls) {
  const auto column_of = [](const Piece<uint64_t>& piece) {
    wormhash_column column{};
    column.type = WORMHASH_UINT64;
    column.rows = piece.keys.size();
    column.values = piece.keys.data();
    return column;
  };
  calls
      .TimeSingle(kQuery,
                  [](const CFilter& filter, uint64_t key) {
                    return wormhash_may_contain_int64(filter.get(), static_cast<int64_t>(key));
                  })
      .Time(kQuery, "column",
            [=](const CFilter& filter, const Piece<uint64_t>& piece) {
              const wormhash_column column = column_of(piece);
              wormhash_may_contain_column(filter.get(), &column, piece.bools().data(), nullptr);
            })
      .TimeSingle(kInsert,
                  [](const CFilter& filter, uint64_t key) {
                    wormhash_insert_int64(filter.get(), static_cast<int64_t>(key), nullptr);
                  })
      .Time(kInsert, "column", [=](const CFilter& filter, const Piece<uint64_t>& piece) {
        const wormhash_column column = column_of(piece);
        wormhash_insert_column(filter.get(), &column, nullptr);
      });
}

// The two arrays in which C's batch functions take strings.
struct CStrings {
  std::vector<const char*> starts;
  std::vector<size_t> sizes;
};

void TimeStringsInC(const Calls<CFilter, std::string_view>& calls, const CallSetting& s) {
  using Uuids = Workload<std::string_view>;
  const auto arrays_of = [&](std::vector<std::string_view> Uuids::*keys) {
    return Lazy<CStrings>([keys, workload = s.uuids] {
      auto arrays = std::make_shared<CStrings>();
      for (const std::string_view key : *workload.*keys) {
        arrays->starts.push_back(key.data());
        arrays->sizes.push_back(key.size());
      }
      return arrays;
    });
  };
  calls
      .TimeSingle(kQuery,
                  [](const CFilter& filter, std::string_view key) {
                    return wormhash_may_contain(filter.get(), key.data(), key.size());
                  })
      .Time(kQuery, "batch",
            [keys = arrays_of(&Uuids::half_present)](const CFilter& filter, const auto& piece) {
              wormhash_may_contain_batch(filter.get(), &keys->starts[piece.first],
                                         &keys->sizes[piece.first], piece.keys.size(),
                                         piece.bools().data(), nullptr);
            })
      .TimeSingle(kInsert,
                  [](const CFilter& filter, std::string_view key) {
                    wormhash_insert(filter.get(), key.data(), key.size(), nullptr);
                  })
      .Time(kInsert, "batch",
            [keys = arrays_of(&Uuids::absent)](const CFilter& filter, const auto& piece) {
              wormhash_insert_batch(filter.get(), &keys->starts[piece.first],
                                    &keys->sizes[piece.first], piece.keys.size(), nullptr);
            });
}

template <typename Filter, typename Key>
auto FillBloom(const Lazy<Workload<Key>>& workload, int probes) {
  return Fill(workload,
              [=](uint64_t keys) { return Filter::WithShape(10 * keys, probes).value(); });
}

void EnterAll(const CallSetting& s, const Flags& flags) {
  const auto calls_of = [&](const char* name, const auto& filled) {
    using Filter = std::decay_t<decltype(filled->filter)>;
    return Calls<Filter, uint64_t>(s, name, flags, s.integers, filled);
  };
  const auto fill = [&](auto make) { return Fill(s.integers, make); };

  const auto sectorized = FillBloom<SectorizedBloomFilter<Hasher>>(s.integers, 8);
  const auto blocked = FillBloom<BlockedBloomFilter<Hasher>>(s.integers, 7);
  TimeASet(calls_of("sectorized", sectorized));
  TimeASet(calls_of("blocked", blocked));
  TimeASet(calls_of("standard", FillBloom<BloomFilter<Hasher>>(s.integers, 7)));
  TimeASet(calls_of("parquet", fill([](uint64_t keys) {
                      return SplitBlockFilter<int64_t>::WithShape(10 * keys).value();
                    })));

  // The cuckoo filter has room for the keys that a pass inserts.
  const auto cuckoo = fill([](uint64_t keys) {
    return CuckooFilter<Hasher>::ForCapacity(keys + keys / 4, 0.004).value();
  });
  TimeQueries(calls_of("cuckoo", cuckoo));
  TimeInserts(calls_of("cuckoo", cuckoo));
  TimeErases(Calls<AnyFilter, uint64_t>(s, "any-cuckoo", flags, s.integers, cuckoo));

  const auto built = fill([](uint64_t /*keys*/) { return BuiltOnce<RibbonFilter<Hasher>>(0.01); });
  TimeQueries(calls_of("ribbon", Lazy<Filled<RibbonFilter<Hasher>>>([built] {
                         return std::make_shared<Filled<RibbonFilter<Hasher>>>(
                             Filled<RibbonFilter<Hasher>>{built->filter.built(), built->fp_rate});
                       })));

  TimeASet(calls_of("growing",
                    fill([](uint64_t /*keys*/) { return *GrowingFilter<Hasher>::ForRate(0.01); })));
  TimeASet(calls_of("expiring", fill([](uint64_t /*keys*/) {
                      return *ExpiringFilter<Hasher>::ForWindow(1, 0.01);
                    })));
  const auto counting = calls_of(
      "counting", fill([](uint64_t /*keys*/) { return *CountingFilter<Hasher>::ForRate(0.01); }));
  TimeQueries(counting);
  TimeInserts(counting);
  TimeErases(counting);
  TimeCounts(counting);

  using Shared = ConcurrentFilter<BlockedBloomFilter<Hasher>>;
  const Calls<Shared, uint64_t> shared(s, "concurrent", flags, s.integers, blocked);
  TimeQueries(shared);
  TimeInserts(shared);

  TimeASet(Calls<AnyFilter, uint64_t>(s, "any", flags, s.integers, sectorized));
  TimeIntegersInC({s, "c", flags, s.integers, sectorized});

  using OfStrings = SectorizedBloomFilter<>;
  const auto uuids = FillBloom<OfStrings>(s.uuids, 8);
  TimeASet(Calls<OfStrings, std::string_view>(s, "uuids", flags, s.uuids, uuids));
  TimeASet(Calls<AnyFilter, std::string_view>(s, "any-uuids", flags, s.uuids, uuids));
  TimeStringsInC({s, "c-uuids", flags, s.uuids, uuids}, s);
}

[[maybe_unused]] const bool kWaits = WhenFlagsAreRead([](const Flags& flags) {
  for (const CallSetting& setting : CallSettings()) EnterAll(setting, flags);
});

}  // namespace
}  // namespace wormhash::bench
