// Tests saving, loading, mapping and locking on Windows. This is a program of its own, because it
// replaces `new`.

#if defined(_WIN32)

// The first header includes <windows.h>, which the next ones need.
// clang-format off
#include "wormhash/system/win32.h"
#include <process.h>
#include <sddl.h>
#include <winioctl.h>
// clang-format on

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <functional>
#include <new>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/c.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace {
// While this is not negative, it counts calls of `new` down. At 0, every call fails.
std::atomic<int64_t> news_left{-1};
}  // namespace

[[gnu::noinline]] void* operator new(size_t bytes) {
  void* const block = news_left == 0 ? nullptr : std::malloc(bytes);
  if (block == nullptr) throw std::bad_alloc();
  if (news_left > 0) --news_left;
  return block;
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, size_t /*bytes*/) noexcept { std::free(block); }

// A program calls each function of Windows through a pointer with one of these names.
extern "C" {
extern decltype(&DeviceIoControl) __imp_DeviceIoControl;
extern decltype(&FlushFileBuffers) __imp_FlushFileBuffers;
extern decltype(&GetCurrentProcessId) __imp_GetCurrentProcessId;
extern decltype(&GetFileAttributesW) __imp_GetFileAttributesW;
extern decltype(&SetFileInformationByHandle) __imp_SetFileInformationByHandle;
extern decltype(&WriteFile) __imp_WriteFile;
extern decltype(&_beginthreadex) __imp__beginthreadex;
}

namespace wormhash {
namespace {

using absl::StatusCode;
using internal::win32::File;
using internal::win32::kShareAll;
using internal::win32::Narrow;
using internal::win32::Widen;
using testing::Fails;
using testing::Invalid;
using testing::Must;

namespace fs = std::filesystem;
using Filter = BlockedBloomFilter<>;

// While a Hook exists, each call through `slot` becomes body(real function, arguments...).
template <typename Result, typename... Arguments>
class Hook {
 public:
  using Function = Result (*)(Arguments...);

  template <typename Body>
  Hook(Result (*&slot)(Arguments...), Body body) : slot_(slot) {
    DWORD protection = 0;
    VirtualProtect(&slot, sizeof(slot), PAGE_EXECUTE_READWRITE, &protection);
    call = [real = slot, body](Arguments... given) { return body(real, given...); };
    real_ = std::exchange(slot, [](Arguments... given) { return call(given...); });
  }
  Hook(const Hook&) = delete;
  Hook& operator=(const Hook&) = delete;
  ~Hook() { slot_ = real_; }

 private:
  static inline std::function<Result(Arguments...)> call;
  Function& slot_;
  Function real_;
};

BOOL FailWith(DWORD error) {
  SetLastError(error);
  return FALSE;
}

constexpr int kFileRenameInfoEx = 22;

// Returns a Hook that passes each rename to around(rename), on a file system without POSIX
// semantics.
template <typename Around>
auto AroundPlainRenames(Around around) {
  return Hook(__imp_SetFileInformationByHandle,
              [=](auto real, HANDLE file, auto kind, auto... rest) {
                if (static_cast<int>(kind) == kFileRenameInfoEx)
                  return FailWith(ERROR_INVALID_PARAMETER);
                return around([&] { return real(file, kind, rest...); });
              });
}

bool LockIsFree(const std::string& path) {
  const absl::Status status = FileLock::AcquireUnless(path, [] { return true; }).status();
  EXPECT_TRUE(status.ok() || absl::IsAborted(status)) << status;
  return status.ok();
}

class Files : public ::testing::Test {
 protected:
  // A death test's child process runs this again, and inherits its parent's directory.
  void SetUp() override {
    old_.Insert("old");
    new_.Insert("new");
    wchar_t inherited[MAX_PATH];
    const bool is_child = GetEnvironmentVariableW(kVariable, inherited, MAX_PATH) != 0;
    root_ = is_child
                ? inherited
                : fs::temp_directory_path() / ("files-" + std::to_string(GetCurrentProcessId()));
    directory_ = Narrow(root_.native());
    path_ = directory_ + "/filter";
    if (is_child) return;
    SetEnvironmentVariableW(kVariable, root_.c_str());
    fs::remove_all(root_);
    fs::create_directory(root_);
    ASSERT_EQ(old_.Save(path_), absl::OkStatus());
  }
  void TearDown() override {
    SetEnvironmentVariableW(kVariable, nullptr);
    std::error_code ignored;
    fs::remove_all(root_, ignored);
  }

  auto FileCount() const { return std::distance(fs::directory_iterator(root_), {}); }
  Filter Loaded() const { return Must(Filter::Load(path_)); }
  File OpenSharing(DWORD sharing) const {
    return {Widen(path_), GENERIC_READ, sharing, OPEN_EXISTING, 0};
  }

  static constexpr wchar_t kVariable[] = L"WORMHASH_TEST_DIRECTORY";
  fs::path root_;
  std::string directory_;
  std::string path_;
  Filter old_ = Must(Filter::WithShape(1 << 20, 3));
  Filter new_ = Must(Filter::WithShape(1 << 21, 3));
};
using FilesDeathTest = Files;

TEST_F(Files, ASaveKeepsTheAttributesOfAFileEvenIfItIsReadOnly) {
  constexpr DWORD kAttributes = FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_HIDDEN;
  const std::wstring wide = Widen(path_);
  ASSERT_TRUE(SetFileAttributesW(wide.c_str(), kAttributes));
  const DWORD before = GetFileAttributesW(wide.c_str()) & kAttributes;
  ASSERT_NE(before & FILE_ATTRIBUTE_READONLY, 0U);
  EXPECT_EQ(new_.Save(path_), absl::OkStatus());
  EXPECT_EQ(GetFileAttributesW(wide.c_str()) & kAttributes, before);
  EXPECT_EQ(Loaded(), new_);
  EXPECT_EQ(FileCount(), 1);
  SetFileAttributesW(wide.c_str(), FILE_ATTRIBUTE_NORMAL);
}

TEST_F(Files, ASaveKeepsTheOwnerAndTheAccessControlList) {
  const auto security = [&] {
    constexpr DWORD kParts = OWNER_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION;
    std::vector<char> descriptor(4096);
    DWORD size = 0;
    char* text = nullptr;
    EXPECT_TRUE(GetFileSecurityW(Widen(path_).c_str(), kParts, descriptor.data(), 4096, &size) &&
                ConvertSecurityDescriptorToStringSecurityDescriptorA(
                    descriptor.data(), SDDL_REVISION_1, kParts, &text, nullptr));
    std::string copy = text == nullptr ? "" : text;
    LocalFree(text);
    return copy;
  };
  const std::string usual = security();
  const std::string owner = usual.substr(2, usual.find("D:") - 2);
  PSECURITY_DESCRIPTOR only_owner = nullptr;
  ASSERT_TRUE(ConvertStringSecurityDescriptorToSecurityDescriptorA(
      ("D:P(A;;FA;;;" + owner + ")").c_str(), SDDL_REVISION_1, &only_owner, nullptr));
  ASSERT_TRUE(SetFileSecurityW(Widen(path_).c_str(), DACL_SECURITY_INFORMATION, only_owner));
  LocalFree(only_owner);
  const std::string restricted = security();
  ASSERT_NE(restricted, usual);
  ASSERT_EQ(new_.Save(path_), absl::OkStatus());
  EXPECT_EQ(security(), restricted);
}

TEST_F(Files, ASaveFollowsASymbolicLink) {
  constexpr DWORD kAllowUnprivileged = 2;
  const std::wstring link = root_ / "link";
  CreateSymbolicLinkW(link.c_str(), L"filter", kAllowUnprivileged);
  if (GetFileAttributesW(link.c_str()) == INVALID_FILE_ATTRIBUTES)
    GTEST_SKIP()
        << "only an administrator or a developer may make a symbolic link, and Wine cannot";
  ASSERT_EQ(new_.Save(Narrow(link)), absl::OkStatus());
  EXPECT_NE(GetFileAttributesW(link.c_str()) & FILE_ATTRIBUTE_REPARSE_POINT, 0U);
  EXPECT_EQ(Loaded(), new_);
}

// This test needs no real link. It makes an ordinary file answer as a symbolic link does.
TEST_F(Files, SavesAndLocksFollowEveryFormOfLinkEvenToAMissingFile) {
  fs::create_directory(root_ / "links");
  const std::string link = directory_ + "/links/link";
  ASSERT_EQ(old_.Save(link), absl::OkStatus());
  const std::wstring absolute = root_ / "filter";
  for (const std::wstring& target :
       {std::wstring(LR"(..\filter)"), LR"(\??\)" + absolute, absolute.substr(2)}) {
    SCOPED_TRACE(Narrow(target));
    const Hook attributes(__imp_GetFileAttributesW, [](auto real, const wchar_t* path) -> DWORD {
      return real(path) | (fs::path(path).filename() == "link" ? FILE_ATTRIBUTE_REPARSE_POINT : 0);
    });
    const Hook contents(__imp_DeviceIoControl, [&](auto /*real*/, HANDLE, DWORD code, void*, DWORD,
                                                   void* reply, auto...) {
      // The reply has a tag, two sizes, the place of the target, that of a label, and the flags.
      const auto bytes = static_cast<uint32_t>(2 * target.size());
      const uint32_t header[] = {IO_REPARSE_TAG_SYMLINK, 16 + bytes, 4 | bytes << 16, 4 << 16,
                                 target[1] == L'?' ? 0U : 1U};
      std::memcpy(reply, header, sizeof(header));
      std::memcpy(static_cast<char*>(reply) + sizeof(header), (L"ab" + target).data(), 4 + bytes);
      return BOOL{code == FSCTL_GET_REPARSE_POINT};
    });
    fs::remove(absolute);
    const FileLock lock = Must(FileLock::Acquire(link));
    EXPECT_FALSE(LockIsFree(path_));
    ASSERT_EQ(new_.Save(link), absl::OkStatus());
    EXPECT_EQ(Loaded(), new_);
  }
  EXPECT_EQ(Must(Filter::Load(link)), old_);
}

TEST_F(Files, RunningOutOfRoomLeavesTheOldFileAndNothingElse) {
  absl::Status status;
  {
    const Hook full(
        __imp_WriteFile, [](auto real, HANDLE file, auto data, DWORD size, auto... rest) {
          return size > 1000 ? FailWith(ERROR_DISK_FULL) : real(file, data, size, rest...);
        });
    status = new_.Save(path_);
  }
  EXPECT_TRUE(Fails(status, StatusCode::kResourceExhausted, "filter: cannot write: "));
  EXPECT_EQ(Loaded(), old_);
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(Files, ASaveFlushesBeforeTheRenameAndAfterIt) {
  std::vector<bool> was_replaced;
  const Hook flush(__imp_FlushFileBuffers, [&](auto real, HANDLE file) {
    EXPECT_EQ(GetFileSize(file, nullptr), Must(new_.ToBytes()).size());
    was_replaced.push_back(Loaded() == new_);
    return real(file);
  });
  EXPECT_EQ(new_.Save(path_), absl::OkStatus());
  EXPECT_EQ(was_replaced, (std::vector<bool>{false, true}));
}

TEST_F(Files, AFailedFlushSaysWhetherTheFileChanged) {
  int successes = 0;
  const Hook flush(__imp_FlushFileBuffers, [&](auto /*real*/, HANDLE /*file*/) {
    return successes-- > 0 ? TRUE : FailWith(ERROR_CRC);
  });
  EXPECT_TRUE(Fails(new_.Save(path_), StatusCode::kUnknown, "cannot write"));
  EXPECT_EQ(Loaded(), old_);
  successes = 1;
  EXPECT_TRUE(Fails(new_.Save(path_), StatusCode::kInternal, "was replaced"));
  EXPECT_EQ(Loaded(), new_);
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(Files, ASaveIsOneRenameWhereTheFileSystemHasPosixSemantics) {
  std::vector<std::pair<int, DWORD>> requests;
  const Hook rename(__imp_SetFileInformationByHandle,
                    [&](auto real, HANDLE file, auto kind, void* request, DWORD size) {
                      requests.emplace_back(kind, *static_cast<DWORD*>(request));
                      return real(file, FileRenameInfo, request, size);
                    });
  EXPECT_EQ(new_.Save(path_), absl::OkStatus());
  constexpr DWORD kReplaceWithPosixSemantics = 3;
  EXPECT_EQ(requests, (decltype(requests){{kFileRenameInfoEx, kReplaceWithPosixSemantics}}));
  EXPECT_EQ(Loaded(), new_);
}

TEST_F(Files, AMappedViewKeepsTheOldContentsAndLeavesNothingBehind) {
  {
    const auto view = Must(FilterView<Filter>::Map(path_));
    ASSERT_EQ(new_.Save(path_), absl::OkStatus());
    const auto second_view = Must(FilterView<Filter>::Map(path_));
    ASSERT_EQ(old_.Save(path_), absl::OkStatus());
    EXPECT_TRUE(view.MayContain("old") && second_view.MayContain("new"));
    EXPECT_EQ(view.Verify(), absl::OkStatus());
  }
  EXPECT_EQ(Loaded(), old_);
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(Files, AFailureOfAnyRenameSaysWhetherTheFileChanged) {
  std::vector<StatusCode> codes;
  for (const bool lasts : {false, true}) {
    for (int first = 0; first < 7; ++first) {
      SCOPED_TRACE(std::to_string(first) + (lasts ? " and all later" : " alone"));
      ASSERT_EQ(old_.Save(path_), absl::OkStatus());
      absl::Status status;
      {
        const File reader = OpenSharing(kShareAll);
        int renames = 0;
        const auto hook = AroundPlainRenames([&](auto rename) {
          const int index = renames++;
          return index == first || (lasts && index > first) ? FailWith(ERROR_CRC) : rename();
        });
        status = new_.Save(path_);
      }
      codes.push_back(status.code());
      EXPECT_EQ(Loaded(), status.ok() || absl::IsInternal(status) ? new_ : old_) << status;
      EXPECT_TRUE(lasts || FileCount() == 1);
    }
  }
  for (const StatusCode code : {StatusCode::kOk, StatusCode::kUnknown, StatusCode::kInternal})
    EXPECT_NE(std::count(codes.begin(), codes.end(), code), 0) << code;
}

// A death test's child repeats the test up to the statement that it must run, so each number of
// renames is a test of its own.
class KilledWriterDeathTest : public Files, public ::testing::WithParamInterface<int> {
 protected:
  void SaveUntilKilled() {
    const FileLock lock = Must(FileLock::Acquire(path_));
    const File reader = OpenSharing(kShareAll);
    int renames = 0;
    const auto hook = AroundPlainRenames([&](auto rename) {
      const BOOL is_done = rename();
      if (is_done && ++renames == GetParam()) TerminateProcess(GetCurrentProcess(), 9);
      return is_done;
    });
    new_.Save(path_).IgnoreError();
  }
};
INSTANTIATE_TEST_SUITE_P(Renames, KilledWriterDeathTest, ::testing::Values(1, 2, 3));

TEST_P(KilledWriterDeathTest, LeavesTheOldFileOrTheNewAndFreesItsLock) {
  EXPECT_EXIT(SaveUntilKilled(), ::testing::ExitedWithCode(9), "");
  EXPECT_EQ(Loaded(), GetParam() == 1 ? old_ : new_);
  EXPECT_EQ(AnyFilter::Update(path_, [](AnyFilter& filter) { return filter.Insert("later"); }),
            absl::OkStatus());
  EXPECT_TRUE(Loaded().MayContain("later"));
  fs::remove(root_ / "filter");
  EXPECT_TRUE(Fails(Filter::Load(path_), StatusCode::kNotFound, "cannot open"));
}

TEST_P(KilledWriterDeathTest, LeavesNothingThatStopsLaterSavesBesideReaders) {
  ASSERT_TRUE(SetFileAttributesW(Widen(path_).c_str(), FILE_ATTRIBUTE_READONLY));
  EXPECT_EXIT(SaveUntilKilled(), ::testing::ExitedWithCode(9), "");
  const auto hook = AroundPlainRenames([](auto rename) { return rename(); });
  std::vector<FilterView<Filter>> views;
  for (const Filter* filter : {&old_, &new_}) {
    views.push_back(Must(FilterView<Filter>::Map(path_)));
    EXPECT_EQ(filter->Save(path_), absl::OkStatus());
    EXPECT_EQ(Loaded(), *filter);
  }
  SetFileAttributesW(Widen(path_).c_str(), FILE_ATTRIBUTE_NORMAL);
}

TEST_F(FilesDeathTest, AWriterMayHaveTheProcessNumberOfOneWhoseOldFileIsStillMapped) {
  const auto save_as_process_7 = [&] {
    const Hook number(__imp_GetCurrentProcessId, [](auto /*real*/) { return DWORD{7}; });
    std::_Exit(new_.Save(path_).ok() ? 0 : 1);
  };
  const auto first_view = Must(FilterView<Filter>::Map(path_));
  EXPECT_EXIT(save_as_process_7(), ::testing::ExitedWithCode(0), "");
  const auto second_view = Must(FilterView<Filter>::Map(path_));
  EXPECT_EXIT(save_as_process_7(), ::testing::ExitedWithCode(0), "");
}

TEST_F(Files, ReadersAlwaysFindAWholeFileWhileWritersRace) {
  std::atomic<int> writers{2};
  const auto write = [&](const Filter* filter) {
    for (int i = 0; i < 40; ++i) EXPECT_EQ(filter->Save(path_), absl::OkStatus());
    --writers;
  };
  std::thread first(write, &old_);
  std::thread second(write, &new_);
  absl::StatusOr<FilterView<Filter>> view;
  do {
    view = FilterView<Filter>::Map(path_);
    EXPECT_EQ(view.ok() ? view->Verify() : view.status(), absl::OkStatus());
  } while (writers > 0);
  first.join();
  second.join();
  view = absl::CancelledError();
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(Files, ASaveWaitsBrieflyForAProgramThatForbidsDeletion) {
  File reader = OpenSharing(FILE_SHARE_READ);
  EXPECT_TRUE(Fails(new_.Save(path_), StatusCode::kFailedPrecondition, "cannot replace"));
  EXPECT_EQ(Loaded(), old_);
  EXPECT_EQ(FileCount(), 1);
  int renames = 0;
  const auto hook = AroundPlainRenames([&](auto rename) {
    if (++renames == 10) reader = File();
    return rename();
  });
  EXPECT_EQ(new_.Save(path_), absl::OkStatus());
  EXPECT_EQ(Loaded(), new_);
}

TEST_F(Files, ASaveSaysThatANameIsTooLong) {
  EXPECT_TRUE(Invalid(old_.Save(directory_ + "/" + std::string(256, 'n')), "too long"));
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(Files, ANameTooLongForThreeStepsIsReplacedOnceItsReaderHasGone) {
  path_ = directory_ + "/" + std::string(250, 'n');
  ASSERT_EQ(old_.Save(path_), absl::OkStatus());
  const auto hook = AroundPlainRenames([](auto rename) { return rename(); });
  {
    const auto view = Must(FilterView<Filter>::Map(path_));
    EXPECT_TRUE(Fails(new_.Save(path_), StatusCode::kPermissionDenied, "cannot replace"));
    EXPECT_EQ(Loaded(), old_);
  }
  EXPECT_EQ(new_.Save(path_), absl::OkStatus());
  EXPECT_EQ(Loaded(), new_);
}

TEST_F(Files, PathsAreInUtf8) {
  const std::string path = directory_ + "/\xc3\xa9\xe6\x97\xa5\xf0\x9f\x90\x9b";
  const FileLock lock = Must(FileLock::Acquire(path));
  ASSERT_EQ(new_.Save(path), absl::OkStatus());
  EXPECT_TRUE(fs::exists(root_ / L"\u00e9\u65e5\U0001f41b"));
  EXPECT_EQ(Must(Filter::Load(path)), new_);
  wormhash_filter* view = nullptr;
  ASSERT_EQ(wormhash_map(path.c_str(), &view, nullptr), WORMHASH_OK);
  EXPECT_TRUE(wormhash_may_contain(view, "new", 3));
  wormhash_destroy(view);
}

TEST_F(Files, EverySpellingOfAPathNamesOneFileAndOneLock) {
  const fs::path start = fs::current_path();
  fs::current_path(root_);
  const FileLock lock = Must(FileLock::Acquire(path_));
  for (const std::string& spelling :
       {std::string("filter"), std::string("FILTER"), std::string(R"(.\none/../filter)"),
        directory_.substr(0, 2) + "filter", directory_.substr(2) + "//filter",
        directory_ + R"(\filter)", R"(\\?\)" + directory_ + R"(\filter)"}) {
    SCOPED_TRACE(spelling);
    new_.Insert(spelling);
    EXPECT_EQ(new_.Save(spelling), absl::OkStatus());
    EXPECT_EQ(Loaded(), new_);
    EXPECT_FALSE(LockIsFree(spelling));
  }
  fs::current_path(start);
}

TEST_F(Files, AnAbbreviatedNameStandsForTheFullOne) {
  const std::string path = directory_ + "/a long name.worm";
  ASSERT_EQ(old_.Save(path), absl::OkStatus());
  wchar_t abbreviated[MAX_PATH] = {};
  GetShortPathNameW(Widen(path).c_str(), abbreviated, MAX_PATH);
  if (fs::path(abbreviated).filename().native().find(L'~') == std::wstring::npos)
    GTEST_SKIP() << "this volume gives files no abbreviated names";
  const FileLock lock = Must(FileLock::Acquire(path));
  EXPECT_FALSE(LockIsFree(Narrow(abbreviated)));
  ASSERT_EQ(new_.Save(Narrow(abbreviated)), absl::OkStatus());
  EXPECT_EQ(Must(Filter::Load(path)), new_);
}

TEST_F(Files, APathMayBeLongerThanMaxPath) {
  std::vector<std::wstring> directories = {LR"(\\?\)" + root_.native()};
  for (int depth = 0; depth < 4; ++depth) {
    directories.push_back(directories.back() + L'\\' + std::wstring(200, L'd'));
    ASSERT_TRUE(CreateDirectoryW(directories.back().c_str(), nullptr));
  }
  const std::wstring verbatim = directories.back() + L'\\' + std::wstring(255, L'f');
  const std::string path = Narrow(verbatim.substr(4));
  ASSERT_EQ(old_.Save(path), absl::OkStatus());
  EXPECT_EQ(AnyFilter::Update(path, [](AnyFilter& filter) { return filter.Insert("later"); }),
            absl::OkStatus());
  EXPECT_TRUE(Must(AnyFilterView::Map(path)).MayContain("later"));
  EXPECT_TRUE(DeleteFileW(verbatim.c_str()));
  for (; directories.size() > 1; directories.pop_back())
    EXPECT_TRUE(RemoveDirectoryW(directories.back().c_str()));
}

TEST_F(Files, BadPathsAreNamed) {
  EXPECT_TRUE(Fails(new_.Save(directory_ + "/no/filter"), StatusCode::kNotFound,
                    "/no/filter: cannot create"));
  EXPECT_TRUE(
      Fails(Filter::Load(directory_ + "/none"), StatusCode::kNotFound, "none: cannot open"));
  EXPECT_TRUE(Fails(Filter::Load(""), StatusCode::kNotFound, "cannot open"));
  EXPECT_TRUE(Fails(new_.Save(""), StatusCode::kNotFound, "cannot write"));
  EXPECT_TRUE(Invalid(Filter::Load(directory_), "directory"));
  EXPECT_TRUE(Invalid(new_.Save(directory_), "not a regular file"));
  EXPECT_TRUE(Invalid(Filter::Load("NUL"), "not a regular file"));
  EXPECT_TRUE(Invalid(new_.Save("NUL"), "not a regular file"));
  EXPECT_TRUE(Invalid(new_.Save(directory_ + "/what?"), "cannot write"));
  for (const auto& [path, fault] : {std::pair{path_ + "\xe9", "not valid UTF-8"},
                                    {path_ + "\xed\xa0\x80", "not valid UTF-8"},
                                    {path_ + '\0' + "x", "null character"}}) {
    EXPECT_TRUE(Invalid(new_.Save(path), fault));
    EXPECT_TRUE(Invalid(Filter::Load(path), fault));
    EXPECT_TRUE(Invalid(FileLock::Acquire(path), fault));
  }
  EXPECT_EQ(Loaded(), old_);
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(Files, ALockOutlastsASaveAndStopsOnlyOtherWriters) {
  for (const std::string& path : {path_, directory_ + "/missing"}) {
    std::optional<FileLock> lock = Must(FileLock::Acquire(path));
    EXPECT_FALSE(LockIsFree(path));
    EXPECT_TRUE(LockIsFree(path + "2"));
    ASSERT_EQ(new_.Save(path), absl::OkStatus());
    EXPECT_FALSE(LockIsFree(path));
    EXPECT_EQ(Must(Filter::Load(path)), new_);
    lock.reset();
    EXPECT_TRUE(LockIsFree(path));
  }
  EXPECT_EQ(FileCount(), 2);
}

TEST_F(Files, OneThreadAtATimeHoldsALock) {
  std::atomic<int> holders{0};
  const auto take_turns = [&] {
    for (int i = 0; i < 200; ++i) {
      const FileLock lock = Must(FileLock::Acquire(path_));
      EXPECT_EQ(++holders, 1);
      std::this_thread::yield();
      --holders;
    }
  };
  std::thread threads[] = {std::thread(take_turns), std::thread(take_turns),
                           std::thread(take_turns)};
  for (std::thread& thread : threads) thread.join();
  EXPECT_TRUE(LockIsFree(path_));
  EXPECT_EQ(FileCount(), 1);
}

TEST_F(FilesDeathTest, ALockStopsAnotherProcess) {
  // The parent gets the lock, and the child then exits with 0 only if it cannot.
  const auto lock = FileLock::AcquireUnless(path_, [] { return true; });
  EXPECT_EXIT(std::_Exit(absl::IsAborted(lock.status()) ? 0 : 1), ::testing::ExitedWithCode(0), "");
}

TEST_F(Files, ALackOfMemoryGivesAStatusAndLeavesTheOldFile) {
  const auto change = [](AnyFilter& filter) { return filter.Insert("later"); };
  absl::Status status;
  int64_t allowed = 0;
  do {
    news_left = allowed++;
    {
      const absl::StatusOr<AnyFilterView> view = AnyFilterView::Map(path_);
      status = view.ok() ? AnyFilter::Update(path_, change) : view.status();
    }
    news_left = -1;
    ASSERT_TRUE(status.ok() || absl::IsResourceExhausted(status)) << status;
    ASSERT_EQ(Loaded() == old_, !status.ok());
    ASSERT_EQ(FileCount(), 1);
  } while (!status.ok());
  EXPECT_GT(allowed, 20);
}

TEST_F(Files, AFileMayBeLargerThanFourGibibytes) {
  constexpr uint64_t kBytes = uint64_t{17} << 28;
  MEMORYSTATUSEX memory{};
  memory.dwLength = sizeof(memory);
  ULARGE_INTEGER disk{};
  GlobalMemoryStatusEx(&memory);
  GetDiskFreeSpaceExW(root_.c_str(), &disk, nullptr, nullptr);
  if (memory.ullAvailPhys < 2 * kBytes || disk.QuadPart < 2 * kBytes)
    GTEST_SKIP() << "this test needs 9 GiB each of free memory and of disk";
  const std::vector<uint64_t> keys = testing::RandomWords(300, 1);
  {
    Filter large = Must(Filter::WithShape(8 * kBytes, 3));
    large.InsertBatch(keys);
    ASSERT_EQ(large.Save(path_), absl::OkStatus());
  }
  EXPECT_EQ(testing::CountPassing(Must(FilterView<Filter>::Map(path_)), keys), keys.size());
  EXPECT_EQ(testing::CountPassing(Loaded(), keys), keys.size());
}

TEST(Threads, WorkWhoseThreadCannotStartIsStillDone) {
  int starts = 0;
  const Hook start(__imp__beginthreadex, [&](auto real, auto... arguments) -> uintptr_t {
    return ++starts % 2 == 0 ? 0 : real(arguments...);
  });
  const std::vector<uint64_t> keys = testing::RandomWords(600000, 1);
  Filter filter = Must(Filter::ForCapacity(keys.size(), 0.01));
  EXPECT_EQ(InsertOnThreads(filter, KeyColumn::Of(keys), 4), absl::OkStatus());
  EXPECT_GE(starts, 2);
  EXPECT_EQ(testing::CountPassing(filter, keys), keys.size());
}

TEST(SystemError, IsOneLineAndIsNeverTakenForAStopOrAReplacement) {
  for (DWORD error = 1; error < 2000; ++error) {
    const absl::Status status = internal::win32::ErrorOf(error, "cannot read");
    EXPECT_FALSE(status.ok() || absl::IsAborted(status) || absl::IsCancelled(status) ||
                 absl::IsInternal(status) || status.message().find('\n') != std::string::npos)
        << status;
  }
}

}  // namespace
}  // namespace wormhash

#endif  // defined(_WIN32)
