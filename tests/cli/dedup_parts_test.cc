// Unit tests for two parts of the `dedup` command: DedupLoop and Saver.

#include <unistd.h>

#include <cstdio>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/cli/dedup/loop.h"
#include "wormhash/cli/dedup/saver.h"
#include "wormhash/file_lock.h"
#include "wormhash/tests/testing.h"

namespace wormhash::cli {
namespace {

using State = DedupLoop::State;
using testing::Must;

// A fake of the loop's environment. It records the loop's calls in `log`, and returns the results
// that the test has put in its fields.
class ScriptedWorld final : public DedupLoop::World {
 public:
  SystemTime Now() override { return time; }
  absl::StatusOr<Delivery> Print(std::string_view text) override {
    log += text;
    return printing;
  }
  absl::StatusOr<Delivery> WaitForReader(
      std::optional<std::chrono::milliseconds> patience) override {
    log += patience ? "[pause]" : "[wait]";
    return waiting;
  }
  absl::StatusOr<Saving> Save(AnyFilter& filter, bool is_last) override {
    log += (is_last ? "[last save of " : "[save of ") +
           std::to_string(static_cast<int>(filter.EstimatedKeyCount())) + "]";
    return saving;
  }
  void Warn(const std::string& /*message*/) override { log += "[warning]"; }

  void Pass(uint64_t milliseconds) {
    time.unix_milliseconds += milliseconds;
    time.steady_milliseconds += milliseconds;
  }

  SystemTime time{1'700'000'000'000, 0};
  absl::StatusOr<Delivery> printing = Delivery::kDone;
  absl::StatusOr<Delivery> waiting = Delivery::kDone;
  absl::StatusOr<Saving> saving = Saving::kSaved;
  std::string log;
};

AnyFilter HourFilter() {
  FilterType type{FilterKind::kExpiring};
  type.window = {3'600'000, Window::kUnixMilliseconds};
  return Must(AnyFilter::ForRate(1e-6, type));
}

class LoopOfDedup : public ::testing::Test {
 protected:
  void Give(const std::vector<std::string_view>& lines) {
    KeyBatch batch;
    batch.cells = lines;
    loop_.Take(batch, {KeyColumn::Of(lines)});
  }

  ScriptedWorld world_;
  DedupLoop loop_{HourFilter(), {"f", false, 1e-6, false, false, 1000}, world_};
};

TEST_F(LoopOfDedup, SavesOnlyWhatIsNewWhenItIsDueAndHasBeenTaken) {
  Give({"a", "b", "a"});
  world_.Pass(999);
  loop_.Idle();
  world_.Pass(1);
  loop_.Idle();
  world_.Pass(5000);
  Give({"b"});
  Give({"c"});
  Give({"d"});
  loop_.Finish();
  EXPECT_EQ(world_.log, "a\nb\n[pause][save of 2]c\n[pause][save of 3]d\n[wait][last save of 4]");
}

TEST_F(LoopOfDedup, PutsASaveOffForASlowReader) {
  world_.Pass(1000);
  world_.waiting = Delivery::kReaderIsSlow;
  Give({"a"});
  world_.waiting = Delivery::kDone;
  loop_.Idle();
  loop_.Finish();
  EXPECT_EQ(world_.log, "a\n[pause][wait][last save of 1]");
}

TEST_F(LoopOfDedup, SavesAfterAStepOfTheDateThoughNoLineIsNew) {
  world_.time.unix_milliseconds += 86'400'000;
  loop_.Finish();
  EXPECT_EQ(world_.log, "[warning][wait][last save of 0]");
}

TEST(DedupLoop, EndsOnAnyFailureWhateverItsCodeAndThenSavesNothing) {
  const auto run = [](const auto& spoil) {
    ScriptedWorld world;
    DedupLoop loop(HourFilter(), {"f", true, 1e-6, false, false, 1000}, world);
    KeyBatch empty;
    spoil(world);
    world.Pass(1000);
    loop.Take(empty, {KeyColumn::OfHashes({})});
    world = {};
    loop.Take(empty, {KeyColumn::OfHashes({})});
    loop.Finish();
    EXPECT_EQ(world.log, "");
    return loop.state();
  };
  for (const absl::Status& error :
       {absl::DeadlineExceededError(""), absl::CancelledError(), absl::AbortedError("")}) {
    EXPECT_EQ(run([&](ScriptedWorld& world) { world.printing = error; }), State::kFailed);
    EXPECT_EQ(run([&](ScriptedWorld& world) { world.waiting = error; }), State::kFailed);
    EXPECT_EQ(run([&](ScriptedWorld& world) { world.saving = error; }), State::kFailed);
  }
  EXPECT_EQ(run([](auto& world) { world.printing = Delivery::kReaderHasGone; }),
            State::kReaderHasGone);
  EXPECT_EQ(run([](auto& world) { world.waiting = Delivery::kStuck; }), State::kOutputIsStuck);
  EXPECT_EQ(run([](auto& world) { world.saving = Saving::kGaveUp; }), State::kLockIsStuck);
}

class SaverOfDedup : public ::testing::Test {
 protected:
  ~SaverOfDedup() override { std::remove(path_.c_str()); }

  const std::string path_ = ::testing::TempDir() + "/dedup-saver-" + std::to_string(getpid());
  Saver saver_{path_, [] { return true; }};
  AnyFilter filter_ = Must(AnyFilter::ForRate(1e-6));
};

TEST_F(SaverOfDedup, UnitesOnlyAnotherWritersFile) {
  EXPECT_FALSE(Must(saver_.Load()));
  for (int key = 0; key < 3; ++key) {
    ASSERT_EQ(filter_.Insert(key), absl::OkStatus());
    EXPECT_EQ(Must(saver_.Save(filter_, /*is_last=*/false)), Saving::kSaved);
  }
  ASSERT_TRUE(AnyFilter::Update(path_, [](AnyFilter& other) { return other.Insert(7); }).ok());
  EXPECT_EQ(Must(saver_.Save(filter_, /*is_last=*/false)), Saving::kSavedWithOthersKeys);
  EXPECT_EQ(Must(saver_.Save(filter_, /*is_last=*/true)), Saving::kSaved);

  Saver next(path_, [] { return true; });
  AnyFilter loaded = Must(next.Load()).value();
  EXPECT_EQ(loaded.EstimatedKeyCount(), 4);
  EXPECT_EQ(Must(next.Save(loaded, /*is_last=*/true)), Saving::kSaved);
}

TEST_F(SaverOfDedup, GivesUpOnALockThatAnotherWriterHolds) {
  const FileLock held = Must(FileLock::Acquire(path_));
  EXPECT_EQ(Must(saver_.Save(filter_, /*is_last=*/true)), Saving::kGaveUp);
  EXPECT_NE(access(path_.c_str(), F_OK), 0);
}

}  // namespace
}  // namespace wormhash::cli
