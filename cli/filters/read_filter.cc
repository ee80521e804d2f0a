#include "wormhash/cli/filters/read_filter.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/input/byte_source.h"

namespace wormhash::cli {
namespace {

// DetectStoredForm() needs at most this many bytes from the start of a file.
constexpr size_t kBytesThatTellTheForm = 4096;

// Returns a string that changes whenever the file is written. It combines the file's size, its
// modification time and its header, which includes the checksum of the filter's data.
std::string StampOf(int fd) {
  struct stat info {};
  if (fstat(fd, &info) != 0) return "";
#if defined(__APPLE__)
  const timespec modified = info.st_mtimespec;
#else
  const timespec modified = info.st_mtim;
#endif
  return absl::StrCat(info.st_size, " ", modified.tv_sec, " ", modified.tv_nsec, ReadHeader(fd));
}

void EndOnBusError(int /*signal*/) {
  constexpr std::string_view kMessage =
      "wormhash: the filter's file was changed or became unreadable while it was mapped; replace "
      "it by a rename, as mv does, not in place\n";
  std::ignore = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  _exit(static_cast<int>(Exit::kError));
}

bool IsSpecial(const std::string& path) {
  struct stat info {};
  return path == "-" ||
         (stat(path.c_str(), &info) == 0 && !S_ISREG(info.st_mode) && !S_ISDIR(info.st_mode));
}

}  // namespace

std::string ReadHeader(int fd) {
  std::string header(kHeaderBytes, '\0');
  return pread(fd, header.data(), header.size(), 0) < 0 ? "" : header;
}

absl::StatusOr<StoredForm> FormOfFile(const std::string& path) {
  struct stat info {};
  if (path == "-" || stat(path.c_str(), &info) != 0 || !S_ISREG(info.st_mode))
    return StoredForm::kNeither;
  WORMHASH_ASSIGN_OR_RETURN(const ByteSource source, OpenInput(path));
  char start[kBytesThatTellTheForm];
  WORMHASH_ASSIGN_OR_RETURN(const size_t got, source(absl::MakeSpan(start)));
  return DetectStoredForm({start, got});
}

absl::StatusOr<AnyFilter> ReadFilter(const std::string& path,
                                     const std::optional<AnyHasher>& parquet_column) {
  if (FormOfFile(path).value_or(StoredForm::kNeither) == StoredForm::kWormhash)
    return AnyFilter::Load(path);
  const absl::StatusOr<ByteSource> source = OpenInput(path);
  WORMHASH_RETURN_IF_ERROR(base::About(NameOfInput(path), source.status()));
  // Keeps the first bytes, to detect the format for an error message. A pipe cannot be reread.
  std::string start;
  const auto read = [&](absl::Span<char> into) {
    absl::StatusOr<size_t> got = (*source)(into);
    start.append(into.data(), std::min(got.value_or(0), kBytesThatTellTheForm - start.size()));
    return got;
  };
  absl::StatusOr<AnyFilter> filter = AnyFilter::Read(read, parquet_column);
  absl::Status status = filter.status();
  if (absl::IsFailedPrecondition(status) && DetectStoredForm(start) == StoredForm::kParquet)
    status = {status.code(), absl::StrCat(status.message(),
                                          "; query, info and convert take it as --type, which is "
                                          "the column's physical type, or date")};
  WORMHASH_RETURN_IF_ERROR(base::About(NameOfInput(path), status));
  return filter;
}

absl::StatusOr<AnyFilterView> PeekFilter(const std::string& path) {
  if (path == "-")
    return absl::InvalidArgumentError("a filter that is changed in place must be a file");
  if (FormOfFile(path).value_or(StoredForm::kNeither) == StoredForm::kParquet)
    return absl::InvalidArgumentError(path + ": is in Parquet's form; convert it first");
  return AnyFilterView::Map(path);
}

absl::StatusOr<MappedFilter> MappedFilter::Open(const std::string& path) {
  if (IsSpecial(path)) {
    return absl::InvalidArgumentError(NameOfInput(path) +
                                      ": only a regular file can be mapped; leave out --mmap");
  }
  std::signal(SIGBUS, EndOnBusError);
  while (true) {
    posix::File file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string stamp = StampOf(file.fd());
    absl::StatusOr<AnyFilterView> view = AnyFilterView::Map(path);
    if (!view.ok() && FormOfFile(path).value_or(StoredForm::kNeither) == StoredForm::kParquet) {
      return absl::InvalidArgumentError(
          path +
          ": is in Parquet's form, which cannot be mapped; leave out --mmap, or convert it first");
    }
    WORMHASH_RETURN_IF_ERROR(view.status());
    // Retries if another process replaced the file between the calls of open() and Map().
    MappedFilter mapped(path, std::move(file), std::move(stamp), *std::move(view));
    if (posix::IsStillAt(path.c_str(), mapped.file_)) return mapped;
  }
}

absl::Status MappedFilter::CheckUnchanged() const {
  if (StampOf(file_.fd()) == stamp_) return absl::OkStatus();
  return absl::DataLossError(
      path_ +
      ": was changed while it was mapped; replace it by a rename, as mv does, not in place");
}

}  // namespace wormhash::cli
