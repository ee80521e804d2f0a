// Benchmarks the join filter of Acero, Arrow's query engine. The filter uses its own vector
// kernels, but gets its memory from our huge-page allocator.

#include <arrow/acero/bloom_filter.h>
#include <arrow/memory_pool.h>
#include <arrow/util/cpu_info.h>

#include <map>

#include "wormhash/bench/engine_settings.h"
#include "wormhash/bench/integer_settings.h"
#include "wormhash/system/memory.h"

namespace wormhash::bench {
namespace {

namespace acero = arrow::acero;
using Batch = absl::Span<const uint64_t>;

class HugePages final : public arrow::ProxyMemoryPool {
 public:
  HugePages() : ProxyMemoryPool(arrow::default_memory_pool()) {}

  arrow::Status Allocate(int64_t size, int64_t /*alignment*/, uint8_t** out) override {
    const auto words = internal::AllocateWords(static_cast<uint64_t>(size) / 8 + 1).value();
    *out = reinterpret_cast<uint8_t*>(words.get());
    held_[*out] = words;
    return arrow::Status::OK();
  }

  void Free(uint8_t* memory, int64_t /*size*/, int64_t /*alignment*/) override {
    held_.erase(memory);
  }

 private:
  std::map<uint8_t*, std::shared_ptr<uint64_t>> held_;
};

HugePages& Pool() {
  static HugePages& pool = *new HugePages;
  return pool;
}

int64_t HardwareFlags() { return arrow::internal::CpuInfo::GetInstance()->hardware_flags(); }

// Returns the number of hashes that were inserted.
size_t Build(const EngineSetting& s, size_t threads, acero::BlockedBloomFilter& filter) {
  const auto builder = acero::BloomFilterBuilder::Make(
      threads == 1 ? acero::BloomFilterBuildStrategy::SINGLE_THREADED
                   : acero::BloomFilterBuildStrategy::PARALLEL);
  const auto keys = static_cast<int64_t>(s.keys);
  const EngineSetting::Hashes& all = *s.present;
  if (!builder->Begin(threads, HardwareFlags(), &Pool(), keys, keys / 1024 + 1, &filter).ok() ||
      uint64_t{8} << filter.log_num_blocks() != s.bytes)
    std::abort();
  size_t inserted[2];
  const auto push = [&](size_t thread) {
    const auto insert = [&](Batch hashes) {
      static_cast<void>(builder->PushNextBatch(thread, std::ssize(hashes), hashes.data()));
    };
    inserted[thread] = s.InBatches(all, insert, thread, threads);
  };
  threads == 1 ? push(0) : OnTwoThreads(push);
  return inserted[0];
}

void EnterEngine(const EngineSetting& s) {
  for (const size_t threads : {1U, 2U}) {
    Register(s.Name("acero", threads == 1 ? "build" : "build_2_threads"), [=] {
      acero::BlockedBloomFilter filter;
      return Build(s, threads, filter);
    });
  }
  const Lazy<acero::BlockedBloomFilter> filter([=] {
    auto made = std::make_shared<acero::BlockedBloomFilter>();
    Build(s, 1, *made);
    return made;
  });
  Register(
      s.Name("acero", "column_bitmap"),
      [=] {
        uint8_t bitmap[EngineSetting::kBatch / 8];
        return s.InBatches(*s.absent, [&, flags = HardwareFlags()](Batch hashes) {
          filter->Find(flags, std::ssize(hashes), hashes.data(), bitmap);
        });
      },
      [=] { return s.CountersOf([&](uint64_t hash) { return filter->Find(hash); }); });
}

// Adapts Acero's filter to the integer workloads. Acero takes only hashes, so the keys first go
// through our vectorised hasher.
class HashingAcero {
 public:
  explicit HashingAcero(uint64_t keys) {
    if (!builder_->Begin(1, HardwareFlags(), &Pool(), static_cast<int64_t>(keys), 1, filter_.get())
             .ok())
      std::abort();
  }

  void InsertBatch(Batch keys) {
    InPieces(keys, [&](const uint64_t* hashes, int64_t count, size_t /*first*/) {
      static_cast<void>(builder_->PushNextBatch(0, count, hashes));
    });
  }
  bool MayContain(uint64_t key) const { return filter_->Find(IntegerHasher()(key)); }
  // Writes the answers to `room` as a bitmap, which is the only output format that Acero has.
  void MayContainBatch(Batch keys, absl::Span<bool> room) const {
    InPieces(
        keys, [&, flags = HardwareFlags()](const uint64_t* hashes, int64_t count, size_t first) {
          filter_->Find(flags, count, hashes, reinterpret_cast<uint8_t*>(room.data()) + first / 8);
        });
  }
  uint64_t bit_count() const { return uint64_t{64} << filter_->log_num_blocks(); }

 private:
  template <typename Use>
  static void InPieces(Batch keys, Use use) {
    uint64_t hashes[EngineSetting::kBatch];
    const AnyHasher hasher = IntegerHasher();
    for (size_t first = 0; first < keys.size(); first += EngineSetting::kBatch) {
      const Batch piece = keys.subspan(first, EngineSetting::kBatch);
      hasher.HashColumn(KeyColumn::Of(piece), hashes).IgnoreError();
      use(hashes, std::ssize(piece), first);
    }
  }

  std::unique_ptr<acero::BlockedBloomFilter> filter_ =
      std::make_unique<acero::BlockedBloomFilter>();
  std::unique_ptr<acero::BloomFilterBuilder> builder_ =
      acero::BloomFilterBuilder::Make(acero::BloomFilterBuildStrategy::SINGLE_THREADED);
};

[[maybe_unused]] const bool kRegistered = [] {
  for (const Setting& s : IntegerSettings()) {
    if (s.bits_per_key == 10)
      Enter(s.Name("acero"), s.keys, [](uint64_t keys) {
        return HashingAcero(keys);
      }).BatchQueries();
  }
  for (const EngineSetting& setting : EngineSettings()) EnterEngine(setting);
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
