#include <grp.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/system/posix.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

#if defined(__linux__)
namespace {
// If set, this hook is called on each fsync() in the program. Returning false makes fsync() fail.
std::function<bool(int fd)> on_fsync;
}  // namespace

extern "C" int fsync(int fd) {  // NOLINT(readability-inconsistent-declaration-parameter-name)
  if (!on_fsync || on_fsync(fd)) return static_cast<int>(syscall(SYS_fsync, fd));
  errno = EIO;
  return -1;
}
#endif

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

  // Runs `body` in a child process, and returns the child's wait status.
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

  // Returns whether this process can switch to another user. In a sandbox, even root may not.
  static bool HasStrangers() {
    return geteuid() == 0 && InChild([] { return BecomeStranger() ? 0 : 1; }) == 0;
  }
  static bool BecomeStranger() {
    return setgroups(0, nullptr) == 0 && setgid(kStranger) == 0 && setuid(kStranger) == 0;
  }

  // Returns whether the new filter can be saved by an unrelated user who shares none of our groups.
  // If this process cannot switch users, it saves as the current user.
  bool SavesAsStranger() const {
    const bool switches = HasStrangers();
    return InChild([&] {
             return (!switches || BecomeStranger()) && new_.Save(path_).ok() ? 0 : 1;
           }) == 0;
  }

  static constexpr uid_t kStranger = 65534;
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

#if defined(__linux__)
TEST_F(Save, SyncsTheBytesBeforeTheRenameAndTheDirectoryAfterIt) {
  std::vector<std::string> syncs;
  on_fsync = [&](int fd) {
    struct stat info {};
    fstat(fd, &info);
    syncs.push_back((S_ISDIR(info.st_mode) ? "directory" : std::to_string(info.st_size)) +
                    (Must(Filter::Load(path_)) == new_ ? " after" : " before"));
    return true;
  };
  EXPECT_EQ(new_.Save(path_), absl::OkStatus());
  on_fsync = nullptr;
  EXPECT_EQ(syncs,
            (std::vector<std::string>{std::to_string(Must(new_.ToBytes()).size()) + " before",
                                      "directory after"}));
}

TEST_F(Save, AFailedSyncSaysWhetherTheFileChanged) {
  on_fsync = [](int /*fd*/) { return false; };
  EXPECT_FALSE(absl::IsInternal(new_.Save(path_)));
  EXPECT_EQ(Must(Filter::Load(path_)), old_);
  on_fsync = [calls = 0](int /*fd*/) mutable { return ++calls == 1; };
  EXPECT_TRUE(Fails(new_.Save(path_), absl::StatusCode::kInternal, "was replaced"));
  on_fsync = nullptr;
  EXPECT_EQ(Must(Filter::Load(path_)), new_);
}
#endif

TEST_F(Save, WorksInADirectoryThatCannotBeListed) {
  ASSERT_EQ(chmod(directory_.c_str(), 0333), 0);
  EXPECT_TRUE(SavesAsStranger());
  ASSERT_EQ(chmod(directory_.c_str(), 0700), 0);
  EXPECT_EQ(Must(Filter::Load(path_)), new_);
}

TEST_F(Save, GivesNobodyAccessWhereTheGroupCannotBeKept) {
  if (!HasStrangers())
    GTEST_SKIP() << "only root can make a file of a group that its owner is not in";
  ASSERT_EQ(chmod(directory_.c_str(), 0777), 0);
  for (const auto& [before, after] : {std::pair{0640U, 0600U}, {0604U, 0600U}, {0664U, 0644U}}) {
    ASSERT_EQ(chown(path_.c_str(), kStranger, 1), 0);
    ASSERT_EQ(chmod(path_.c_str(), before), 0);
    ASSERT_TRUE(SavesAsStranger());
    EXPECT_EQ(fs::status(path_).permissions(), static_cast<fs::perms>(after));
  }
}

TEST(SystemError, IsNeverTakenForAStopThatWasAskedFor) {
  for (int number = 1; number < 140; ++number) {
    errno = number;
    const absl::Status status = posix::SystemError("cannot read");
    EXPECT_FALSE(status.ok() || absl::IsAborted(status) || absl::IsCancelled(status)) << status;
  }
}

}  // namespace
}  // namespace wormhash
