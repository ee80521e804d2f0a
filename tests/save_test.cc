#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <string>

#include "gtest/gtest.h"
#include "tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Fails;
using testing::Invalid;
using testing::Must;

namespace fs = std::filesystem;
using Filter = BlockedBloomFilter<>;

class Save : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_NE(mkdtemp(directory_.data()), nullptr);
    path_ = directory_ + "/filter";
    old_.Insert("old");
    new_.Insert("new");
    ASSERT_EQ(old_.Save(path_), absl::OkStatus());
  }
  void TearDown() override { fs::remove_all(directory_); }

  auto FileCount() const { return std::distance(fs::directory_iterator(directory_), {}); }

  // Runs `body` in a child, and gives its wait status.
  template <typename Body>
  static int InChild(Body body, int kill_after_microseconds = -1) {
    const pid_t child = fork();
    if (child == 0) _exit(body());
    if (kill_after_microseconds >= 0) {
      usleep(static_cast<useconds_t>(kill_after_microseconds));
      kill(child, SIGKILL);
    }
    int status = 0;
    waitpid(child, &status, 0);
    return status;
  }

  std::string directory_ = ::testing::TempDir() + "save-XXXXXX";
  std::string path_;
  Filter old_ = Must(Filter::WithShape(1 << 20, 3));
  Filter new_ = Must(Filter::WithShape(1 << 21, 3));
};

TEST_F(Save, KeepsPermissionsAndSymbolicLinks) {
  ASSERT_EQ(chmod(path_.c_str(), 0640), 0);
  fs::create_symlink("filter", directory_ + "/link");
  ASSERT_EQ(new_.Save(directory_ + "/link"), absl::OkStatus());
  EXPECT_TRUE(fs::is_symlink(directory_ + "/link"));
  EXPECT_EQ(fs::status(path_).permissions(), static_cast<fs::perms>(0640));
  EXPECT_EQ(Must(Filter::Load(path_)), new_);
  EXPECT_EQ(FileCount(), 2);
}

TEST_F(Save, RunningOutOfRoomLeavesTheOldFileAndNothingElse) {
  const auto save_within_limit = [&] {
    std::signal(SIGXFSZ, SIG_IGN);
    const rlimit limit{100000, 100000};
    setrlimit(RLIMIT_FSIZE, &limit);
    return new_.Save(path_).ok() ? 1 : 0;
  };
  EXPECT_EQ(InChild(save_within_limit), 0);
  EXPECT_EQ(Must(Filter::Load(path_)), old_);
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(Save, AKillAtAnyMomentLeavesTheOldFileOrTheNew) {
  const auto save_for_ever = [&] {
    while (new_.Save(path_).ok() && old_.Save(path_).ok()) {
    }
    return 1;
  };
  for (int round = 0; round < 30; ++round) {
    const int status = InChild(save_for_ever, 300 * round);
    ASSERT_TRUE(WIFSIGNALED(status));
    const Filter loaded = Must(Filter::Load(path_));
    ASSERT_TRUE(loaded == old_ || loaded == new_);
  }
}

TEST_F(Save, AMappedViewKeepsTheOldContents) {
  const auto view = Must(FilterView<Filter>::Map(path_));
  ASSERT_EQ(new_.Save(path_), absl::OkStatus());
  EXPECT_TRUE(view.MayContain("old"));
  EXPECT_EQ(view.Verify(), absl::OkStatus());
}

TEST_F(Save, BadPathsAreNamed) {
  EXPECT_TRUE(Fails(new_.Save(directory_ + "/no/filter"), absl::StatusCode::kNotFound,
                    "/no/filter: cannot create"));
  EXPECT_TRUE(
      Fails(Filter::Load(directory_ + "/none"), absl::StatusCode::kNotFound, "/none: cannot open"));
  EXPECT_TRUE(Invalid(Filter::Load(directory_), "directory"));
  ASSERT_EQ(mkfifo((directory_ + "/fifo").c_str(), 0600), 0);
  EXPECT_TRUE(Invalid(Filter::Load(directory_ + "/fifo"), "not a regular file"));
  EXPECT_TRUE(Invalid(new_.Save(directory_ + "/fifo"), "not a regular file"));
}

}  // namespace
}  // namespace wormhash
