// Benchmarks the system's builds of libbloom and of LevelDB's filter, each with its own hash.

#include <bloom.h>
#include <leveldb/filter_policy.h>
#include <leveldb/slice.h>

#include <memory>
#include <string>
#include <vector>

#include "wormhash/bench/string_workloads.h"

namespace wormhash::bench {
namespace {

class LibBloom {
 public:
  // The rate 0.0082 makes libbloom choose 10 bits a key and 7 probes.
  explicit LibBloom(uint64_t keys) { bloom_init(filter_.get(), static_cast<int>(keys), 0.0082); }

  void Insert(std::string_view key) {
    bloom_add(filter_.get(), key.data(), static_cast<int>(key.size()));
  }
  void InsertBatch(absl::Span<const std::string_view> keys) {
    for (const std::string_view key : keys) Insert(key);
  }
  bool MayContain(std::string_view key) const {
    return bloom_check(filter_.get(), key.data(), static_cast<int>(key.size())) == 1;
  }

 private:
  std::shared_ptr<bloom> filter_{new bloom(), [](bloom* filter) {
                                   bloom_free(filter);
                                   delete filter;
                                 }};
};

// Wraps LevelDB's Bloom filter, which can only be built from all its keys at once.
class LevelDb {
 public:
  void InsertBatch(absl::Span<const std::string_view> keys) {
    // The keys are converted to slices only in the first call, which is not timed.
    for (size_t i = slices_.size(); i < keys.size(); ++i)
      slices_.emplace_back(keys[i].data(), keys[i].size());
    filter_.clear();
    policy_->CreateFilter(slices_.data(), static_cast<int>(slices_.size()), &filter_);
  }
  bool MayContain(std::string_view key) const {
    return policy_->KeyMayMatch({key.data(), key.size()}, filter_);
  }

 private:
  std::unique_ptr<const leveldb::FilterPolicy> policy_{leveldb::NewBloomFilterPolicy(10)};
  std::vector<leveldb::Slice> slices_;
  std::string filter_;
};

[[maybe_unused]] const bool kRegistered = [] {
  for (const auto& [name, keys] : StringWorkloads()) {
    Enter(name + "libbloom", keys, [](uint64_t n) { return LibBloom(n); }).Queries().Inserts();
    Enter(name + "leveldb", keys, [](uint64_t /*n*/) { return LevelDb(); })
        .Queries()
        .BatchInserts();
  }
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
