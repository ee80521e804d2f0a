// A number that comes with each row must reach the store beside that row's hash.

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/store/store.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash::internal {
namespace {

using ArgumentOfHash = std::map<uint64_t, uint64_t>;

// A RecordingStore holds no keys, and notes the argument that comes with each hash.
class RecordingStore final : public Store {
 public:
  RecordingStore() : Store(SpecOfType({FilterKind::kCounting}, {}), {}) {}

  ArgumentOfHash TakeSeen() { return std::exchange(seen_, {}); }

  bool Contains(uint64_t /*hash*/) const override { return true; }
  void Prefetch(uint64_t /*hash*/) const override {}
  double KeyCount() const override { return 0; }
  double CurrentRate() const override { return 1; }
  void Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const override {
    std::fill_n(answers, Record(hashes), true);
  }
  absl::Status Insert(const HashStream& hashes, Sharing /*sharing*/) override {
    Record(hashes);
    return absl::OkStatus();
  }
  absl::Status InsertIfNew(const HashStream& hashes, bool* are_new) override {
    std::fill_n(are_new, Record(hashes), true);
    return absl::OkStatus();
  }
  absl::StatusOr<size_t> EraseEach(const HashStream& hashes) override { return Record(hashes); }

 private:
  size_t Record(const HashStream& hashes) const {
    std::vector<uint64_t> read(hashes.size());
    hashes.Read(0, read.size(), read.data());
    const std::lock_guard lock(lock_);
    for (size_t i = 0; i < read.size(); ++i) seen_[read[i]] = hashes.Argument(i, /*otherwise=*/1);
    return read.size();
  }

  mutable std::mutex lock_;
  mutable ArgumentOfHash seen_;
};

// The key of each row is the row's number, and its argument is a random word.
class RowArguments : public ::testing::Test {
 protected:
  void MakeRows(size_t rows) {
    arguments = testing::RandomWords(rows, 1);
    keys.resize(rows);
    for (size_t row = 0; row < rows; ++row) keys[row] = row;
  }

  KeyColumn WithArguments(const KeyColumn& column) const {
    KeyArray array = Access::ArrayOf(column);
    array.arguments = arguments.data();
    return Access::ColumnOf(array);
  }

  template <typename IsActive>
  ArgumentOfHash Expected(IsActive is_active) const {
    ArgumentOfHash expected;
    for (const uint64_t row : keys) {
      if (is_active(row)) expected[Xxh64()(row)] = arguments[row];
    }
    return expected;
  }

  template <typename IsActive>
  void ExpectEveryChangeToKeepThem(const KeyColumn& column, IsActive is_active) {
    const ArgumentOfHash expected = Expected(is_active);
    ASSERT_EQ(filter.InsertColumn(column), absl::OkStatus());
    EXPECT_TRUE(store->TakeSeen() == expected);
    ASSERT_EQ(Insertion(filter).InsertColumn(column), absl::OkStatus());
    EXPECT_TRUE(store->TakeSeen() == expected);
    std::vector<uint32_t> passed(column.rows());
    testing::Must(filter.InsertColumnIfNew(column, Answers::Selection(absl::MakeSpan(passed))));
    EXPECT_TRUE(store->TakeSeen() == expected);
    testing::Must(filter.EraseColumn(column));
    EXPECT_TRUE(store->TakeSeen() == expected);
  }

  std::vector<uint64_t> keys;
  std::vector<uint64_t> arguments;
  std::shared_ptr<RecordingStore> store = std::make_shared<RecordingStore>();
  AnyFilter filter = testing::Must(Access::Stored<AnyFilter>(Handle(store)));
};

TEST_F(RowArguments, FollowTheirRowsThroughNullsSelectionsAndSlices) {
  MakeRows(10000);
  const KeyColumn column = WithArguments(KeyColumn::Of(keys));
  ExpectEveryChangeToKeepThem(column, [](uint64_t /*row*/) { return true; });
  const std::vector<uint8_t> odd(keys.size() / 8, 0xaa);
  ExpectEveryChangeToKeepThem(column.WithValidity(odd.data()).Slice(77, 9000),
                              [](uint64_t row) { return row % 2 == 1 && row >= 77 && row < 9077; });
  std::vector<uint32_t> thirds;
  for (uint32_t row = 9999; row > 0; row -= 3) thirds.push_back(row);
  ExpectEveryChangeToKeepThem(column.WithSelection(thirds),
                              [](uint64_t row) { return row % 3 == 0 && row > 0; });
}

TEST_F(RowArguments, FollowTheirRowsThroughAParser) {
  MakeRows(100);
  std::vector<std::string> texts;
  texts.reserve(keys.size());
  for (const uint64_t key : keys) texts.push_back(std::to_string(key));
  const std::vector<double> floats(keys.begin(), keys.end());
  KeyParser parser(KeyForm{KeyForm::kInt64});
  for (const KeyColumn& values : {KeyColumn::Of(texts), KeyColumn::Of(floats)}) {
    ExpectEveryChangeToKeepThem(testing::Must(parser.ParseColumn(WithArguments(values))),
                                [](uint64_t /*row*/) { return true; });
  }
}

// The library starts a second thread only for 131,072 keys or more.
TEST_F(RowArguments, FollowTheirRowsOntoThreads) {
  MakeRows(132000);
  const auto answers = std::make_unique<bool[]>(keys.size());
  testing::Must(MayContainOnThreads(filter, WithArguments(KeyColumn::Of(keys)),
                                    {answers.get(), keys.size()}, 2));
  EXPECT_TRUE(store->TakeSeen() == Expected([](uint64_t /*row*/) { return true; }));
}

TEST_F(RowArguments, AreTheStoresDefaultWhereThereAreNone) {
  MakeRows(1);
  ASSERT_EQ(filter.InsertBatch(keys), absl::OkStatus());
  EXPECT_EQ(store->TakeSeen(), (ArgumentOfHash{{Xxh64()(0), 1}}));
}

}  // namespace
}  // namespace wormhash::internal
