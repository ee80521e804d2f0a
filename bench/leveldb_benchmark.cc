// Benchmarks three filter policies of equal size in a real LevelDB: LevelDB's own, ours, and double
// hashing with our hash function. The third shows how much of our speed-up is due to worm hashing.
// A policy's `fp_rate` is its number of wasted block reads for each Get() of an absent key.

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "leveldb/db.h"
#include "wormhash/bench/harness.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/internal/plain_xxh3.h"
#include "wormhash/leveldb.h"
#include "wormhash/support/random.h"

namespace wormhash::bench {
namespace {

using leveldb::Slice;

// A policy with the same hash function, size, range and number of probes as ours. The only
// difference is that it picks a key's bits by double hashing.
class DoubleHashing final : public leveldb::FilterPolicy {
 public:
  explicit DoubleHashing(int bits_per_key) : bits_per_key_(static_cast<unsigned>(bits_per_key)) {}

  const char* Name() const override { return "double"; }

  void CreateFilter(const Slice* keys, int count, std::string* bytes) const override {
    const size_t size = BareFilterSize(static_cast<size_t>(count), bits_per_key_);
    const BareShape shape = BareFilterShape(size, static_cast<size_t>(count));
    bytes->resize(bytes->size() + size);
    auto* const filter = reinterpret_cast<uint8_t*>(bytes->data() + bytes->size() - size);
    filter[size - 1] = static_cast<uint8_t>(shape.probes);
    for (int i = 0; i < count; ++i) {
      auto probes = ProbesOf(keys[i], shape.bits);
      for (int probe = 0; probe < shape.probes; ++probe) {
        const uint64_t bit = probes.Next(shape.bits);
        filter[bit / 8] |= static_cast<uint8_t>(1 << bit % 8);
      }
    }
  }

  bool KeyMayMatch(const Slice& key, const Slice& filter) const override {
    if (filter.empty()) return false;
    const uint64_t bits = BareFilterShape(filter.size(), 0).bits;
    auto probes = ProbesOf(key, bits);
    for (int left = static_cast<uint8_t>(filter[filter.size() - 1]); left > 0; --left) {
      const uint64_t bit = probes.Next(bits);
      if ((filter[bit / 8] >> bit % 8 & 1) == 0) return false;
    }
    return true;
  }

 private:
  static simulation::DoubleFastrange ProbesOf(const Slice& key, uint64_t bits) {
    return simulation::DoubleFastrange::Start(internal::xxh3::Of(key.data(), key.size()), bits);
  }

  unsigned bits_per_key_;
};

struct Load {
  // Returns a 16-digit key. `absence` is 0 for a key in the database, or 1 to 99 for an absent key.
  std::string Key(uint64_t index, uint64_t absence = 0) const {
    const uint64_t number = 100 * index + absence;
    return is_numbered ? absl::StrCat(absl::Dec(number, absl::kZeroPad16))
                       : absl::StrCat(absl::Hex(support::RandomWord(0, number), absl::kZeroPad16));
  }

  bool is_numbered;
  size_t value_bytes;
  uint64_t keys;
};

void Require(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "LevelDB failed to " << what << '\n';
  std::exit(2);
}

// A LevelDB database that is filled and fully compacted on construction. It wraps `policy` in order
// to count the lookups that pass the filter.
class Database final : private leveldb::FilterPolicy {
 public:
  Database(const Load& load, std::shared_ptr<const leveldb::FilterPolicy> policy)
      : load_(load), policy_(std::move(policy)), path_(NewPath()) {
    leveldb::Options options;
    options.create_if_missing = true;
    options.filter_policy = this;
    options.compression = leveldb::kNoCompression;
    leveldb::DB* db = nullptr;
    Require(leveldb::DB::Open(options, path_, &db).ok(), "open");
    db_.reset(db);
    const std::string value(load.value_bytes, 'v');
    for (uint64_t i = 0; i < load.keys; ++i) Require(db_->Put({}, load.Key(i), value).ok(), "put");
    db_->CompactRange(nullptr, nullptr);
  }
  ~Database() override {
    db_.reset();
    std::filesystem::remove_all(path_);
  }

  size_t Get(size_t count, bool are_present) {
    std::string value;
    for (size_t i = 0; i < count; ++i) {
      const uint64_t random = random_();
      const std::string key =
          load_.Key(random % load_.keys, are_present ? 0 : 1 + (random >> 40) % 99);
      Require(db_->Get({}, key, &value).ok() == are_present, "give the right answer");
    }
    return count;
  }

  double WastedReads() {
    constexpr size_t kGets = 2'000'000;
    if (wasted_reads_ < 0) {
      passed_ = 0;
      Get(kGets, false);
      wasted_reads_ = static_cast<double>(passed_) / kGets;
    }
    return wasted_reads_;
  }

 private:
  static std::string NewPath() {
    static const std::string kFolder = [] {
      std::string folder = std::filesystem::temp_directory_path() / "wormhash-leveldb-XXXXXX";
      Require(mkdtemp(folder.data()) != nullptr, "get a folder");
      return folder;
    }();
    static int count = 0;
    if (count == 0) std::atexit([] { std::filesystem::remove_all(kFolder); });
    return absl::StrCat(kFolder, "/", count++);
  }

  const char* Name() const override { return policy_->Name(); }
  void CreateFilter(const Slice* keys, int count, std::string* bytes) const override {
    policy_->CreateFilter(keys, count, bytes);
  }
  bool KeyMayMatch(const Slice& key, const Slice& filter) const override {
    const bool passes = policy_->KeyMayMatch(key, filter);
    passed_ += passes ? 1 : 0;
    return passes;
  }

  const Load load_;
  const std::shared_ptr<const leveldb::FilterPolicy> policy_;
  const std::string path_;
  std::unique_ptr<leveldb::DB> db_;
  std::mt19937_64 random_{1};
  mutable uint64_t passed_ = 0;
  double wasted_reads_ = -1;
};

void Enter(const Load& load, int bits_per_key, const char* name,
           const leveldb::FilterPolicy* made) {
  const std::shared_ptr<const leveldb::FilterPolicy> policy(made);
  const std::string prefix = absl::StrCat("leveldb/", load.is_numbered ? "numbered-" : "random-",
                                          load.value_bytes, "B-", bits_per_key, "bits/", name);
  const Lazy<Database> db([=] { return std::make_shared<Database>(load, policy); });
  Register(
      prefix + "/get_absent", [=] { return db->Get(20'000, false); },
      [=] {
        return benchmark::UserCounters{{"fp_rate", db->WastedReads()}};
      });
  Register(prefix + "/get_present", [=] { return db->Get(10'000, true); });
  Register(prefix + "/fill", [=] {
    const Load part{load.is_numbered, load.value_bytes, load.keys / 4};
    const Database filled(part, policy);
    return part.keys;
  });
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const bool is_numbered : {false, true}) {
    for (const Load& load : {Load{is_numbered, 100, 200'000}, Load{is_numbered, 1000, 30'000}}) {
      for (const int bits : {10, 20}) {
        Enter(load, bits, "leveldb", leveldb::NewBloomFilterPolicy(bits));
        Enter(load, bits, "worm", NewLevelDbFilterPolicy(bits));
        Enter(load, bits, "xxh3-double", new DoubleHashing(bits));
      }
    }
  }
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
