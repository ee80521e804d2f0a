// Tests our filter policy in a real LevelDB. This program uses only wormhash's headers.

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "leveldb/db.h"
#include "wormhash/leveldb.h"

namespace wormhash {
namespace {

using Policy = std::unique_ptr<const leveldb::FilterPolicy>;
using Model = std::map<std::string, std::string>;

// Wraps a filter policy, and counts the lookups that it passes and that it rejects.
class Counted final : public leveldb::FilterPolicy {
 public:
  explicit Counted(const leveldb::FilterPolicy* policy) : policy_(policy) {}

  const char* Name() const override { return policy_->Name(); }
  void CreateFilter(const leveldb::Slice* keys, int count, std::string* bytes) const override {
    policy_->CreateFilter(keys, count, bytes);
  }
  bool KeyMayMatch(const leveldb::Slice& key, const leveldb::Slice& filter) const override {
    const bool passes = policy_->KeyMayMatch(key, filter);
    ++(passes ? passed : rejected);
    return passes;
  }

  mutable int passed = 0;
  mutable int rejected = 0;

 private:
  Policy policy_;
};

class LevelDb : public ::testing::Test {
 protected:
  static constexpr uint64_t kKeys = 4000;

  LevelDb() : path_(::testing::TempDir() + "wormhash-leveldb-XXXXXX") {
    EXPECT_NE(mkdtemp(path_.data()), nullptr);
  }
  ~LevelDb() override {
    db_.reset();
    std::filesystem::remove_all(path_);
  }

  // The keys are of many lengths, and include the empty one and some with a NUL.
  static std::string KeyOf(uint64_t number) {
    return number == 0 ? ""
                       : std::to_string(number) + std::string(number % 7 * (number % 50), '\0');
  }

  void Open(const leveldb::FilterPolicy& policy) {
    db_.reset();
    leveldb::Options options;
    options.create_if_missing = true;
    options.filter_policy = &policy;
    options.write_buffer_size = 64 << 10;
    leveldb::DB* db = nullptr;
    ASSERT_TRUE(leveldb::DB::Open(options, path_, &db).ok());
    db_.reset(db);
  }

  void Change(int times) {
    for (int i = 0; i < times; ++i) {
      // Key 1 is written so often that the versions kept for snapshots fill whole blocks.
      const std::string key = KeyOf(i % 10 == 0 ? 1 : random_() % kKeys);
      if (random_() % 4 == 0) {
        model_.erase(key);
        ASSERT_TRUE(db_->Delete({}, key).ok());
      } else {
        model_[key] = std::to_string(random_()) + std::string(random_() % 8 == 0 ? 1500 : 20, 'v');
        ASSERT_TRUE(db_->Put({}, key, model_[key]).ok());
      }
    }
  }

  void Expect(const Model& model, const leveldb::Snapshot* snapshot = nullptr) {
    leveldb::ReadOptions options;
    options.snapshot = snapshot;
    for (uint64_t number = 0; number < kKeys; ++number) {
      std::string value;
      const leveldb::Status status = db_->Get(options, KeyOf(number), &value);
      const auto found = model.find(KeyOf(number));
      ASSERT_TRUE(found == model.end() ? status.IsNotFound() : value == found->second) << number;
    }
  }

  Counted ours_{NewLevelDbFilterPolicy(10)};
  Counted theirs_{leveldb::NewBloomFilterPolicy(10)};
  std::string path_;
  std::unique_ptr<leveldb::DB> db_;
  Model model_;
  std::mt19937_64 random_{1};
};

TEST_F(LevelDb, PutsDeletesCompactionsSnapshotsAndReopeningLoseNoKey) {
  for (int round = 0; round < 3; ++round) {
    Open(ours_);
    Expect(model_);
    std::vector<std::pair<Model, const leveldb::Snapshot*>> snapshots;
    for (int i = 0; i < 3; ++i) {
      Change(1500);
      snapshots.emplace_back(model_, db_->GetSnapshot());
    }
    if (round != 1) db_->CompactRange(nullptr, nullptr);
    for (const auto& [model, snapshot] : snapshots) {
      Expect(model, snapshot);
      db_->ReleaseSnapshot(snapshot);
    }
  }
  EXPECT_GT(ours_.rejected, 1000);
}

TEST_F(LevelDb, EachPolicyOpensTheOthersDatabase) {
  Counted* policies[] = {&theirs_, &ours_, &theirs_};
  for (Counted* policy : policies) {
    Open(*policy);
    // The database's filters were written by the other policy, so LevelDB must not consult them.
    policy->passed = policy->rejected = 0;
    Expect(model_);
    EXPECT_EQ(policy->passed + policy->rejected, 0);
    Change(3000);
    db_->CompactRange(nullptr, nullptr);
    Expect(model_);
    EXPECT_GT(policy->rejected, 0);
  }
}

TEST(LevelDbPolicy, AppendsAsManyBytesAsLevelDbsOwn) {
  const std::vector<leveldb::Slice> keys(99, "key");
  for (const int bits_per_key : {0, 1, 10, 21}) {
    for (int count = 0; count < 99; ++count) {
      std::string ours = "kept";
      std::string theirs = ours;
      Policy(NewLevelDbFilterPolicy(bits_per_key))->CreateFilter(keys.data(), count, &ours);
      Policy(leveldb::NewBloomFilterPolicy(bits_per_key))
          ->CreateFilter(keys.data(), count, &theirs);
      ASSERT_EQ(ours.size(), theirs.size());
      ASSERT_EQ(ours.substr(0, 4), "kept");
    }
  }
}

TEST(LevelDbPolicy, KeepsItsNameAndWritesTheGoldenBytes) {
  std::vector<std::string> keys(200);
  for (size_t key = 0; key < keys.size(); ++key) keys[key] = std::to_string(key);
  const std::vector<leveldb::Slice> slices(keys.begin(), keys.end());
  const Policy policy(NewLevelDbFilterPolicy(10));
  std::string bytes;
  policy->CreateFilter(slices.data(), 200, &bytes);
  std::ifstream file("tests/golden/bare-200.bin", std::ios::binary);
  EXPECT_EQ(bytes, std::string(std::istreambuf_iterator<char>(file), {}));
  EXPECT_STREQ(policy->Name(), "wormhash.BareFilter.xxh3");
}

}  // namespace
}  // namespace wormhash
