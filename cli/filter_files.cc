#include "cli/filter_files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>

#include "base/status.h"
#include "cli/byte_source.h"
#include "cli/key_hasher.h"
#include "cli/output.h"
#include "src/io/file.h"
#include "src/io/header.h"
#include "wormhash/internal/table_io.h"

namespace wormhash::cli {
namespace {

using base::About;
using base::File;
using internal::Table;

// The first bytes of a regular file; empty for anything else.
std::string StartOf(const std::string& path) {
  struct stat info {};
  if (path == "-" || stat(path.c_str(), &info) != 0 || !S_ISREG(info.st_mode)) return "";
  std::string start;
  if (auto source = ByteSource::Open(path); source.ok()) source->AppendTo(start).IgnoreError();
  return start;
}

absl::StatusOr<Table> ReadWhole(const std::string& path, const std::string& type) {
  WORMHASH_ASSIGN_OR_RETURN(ByteSource source, ByteSource::Open(path));
  std::string bytes;
  // Reads no further into something that is no filter, and may have no end.
  for (bool more = true;
       more && (bytes.size() < internal::kHeaderBytes || internal::StartsAsFilter(bytes) ||
                internal::StartsAsParquet(bytes));) {
    WORMHASH_ASSIGN_OR_RETURN(more, source.AppendTo(bytes));
  }
  if (!internal::StartsAsParquet(bytes)) return internal::TableFromBytes(bytes, std::nullopt);
  if (type.empty())
    return absl::InvalidArgumentError(
        "is in Parquet's form, which does not record the column's type; query, info and convert "
        "take it as --type");
  return internal::TableFromParquet(bytes, ParquetHasherOf(type));
}

// A save replaces the file, so a lock that was waited for may be on an old one.
// If there is no file yet, there is nothing to lose and nothing to lock.
absl::StatusOr<File> Lock(const std::string& path) {
  while (true) {
    // NFS grants the lock only on a file that is open for writing.
    File file(open(path.c_str(), O_RDWR | O_CLOEXEC | O_NONBLOCK));
    if (file.fd() < 0 && errno == EACCES)
      file = File(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    if (file.fd() < 0 && errno == ENOENT) return file;
    if (file.fd() < 0) return About(path, base::SystemError("cannot open"));
    if (flock(file.fd(), LOCK_EX) != 0 && errno != EINTR)
      return About(path, base::SystemError("cannot lock"));
    struct stat locked {};
    struct stat current {};
    if (flock(file.fd(), LOCK_EX | LOCK_NB) == 0 && fstat(file.fd(), &locked) == 0 &&
        stat(path.c_str(), &current) == 0 && locked.st_dev == current.st_dev &&
        locked.st_ino == current.st_ino) {
      return file;
    }
  }
}

}  // namespace

absl::StatusOr<Table> ReadFilter(const std::string& path, const std::string& type) {
  if (internal::StartsAsFilter(StartOf(path))) return internal::LoadTable(path, std::nullopt);
  absl::StatusOr<Table> table = ReadWhole(path, type);
  WORMHASH_RETURN_IF_ERROR(About(NameOfInput(path), table.status()));
  return table;
}

absl::Status CheckReplaceable(const std::string& path) {
  if (path == "-") return RefuseTerminal();
  const std::string start = StartOf(path);
  if (start.empty() || internal::StartsAsFilter(start) || internal::StartsAsParquet(start))
    return absl::OkStatus();
  return absl::FailedPreconditionError(path +
                                       ": exists and is not a filter, so it is left alone; check "
                                       "the order of the arguments, or remove it first");
}

absl::Status WriteFilter(const std::string& path,
                         const std::function<absl::StatusOr<Table>()>& make) {
  WORMHASH_ASSIGN_OR_RETURN(const File lock, path == "-" ? File() : Lock(path));
  WORMHASH_ASSIGN_OR_RETURN(const Table table, make());
  if (path != "-") return internal::SaveTable(table, path);
  WORMHASH_ASSIGN_OR_RETURN(const std::string header, internal::EncodeHeader(table));
  WORMHASH_RETURN_IF_ERROR(WriteOut(header));
  return WriteOut(internal::BytesOfWords(table));
}

absl::Status WriteParquetForm(const std::string& path, const Table& table) {
  WORMHASH_ASSIGN_OR_RETURN(const std::string bytes, internal::TableToParquet(table));
  return path == "-" ? WriteOut(bytes) : About(path, internal::ReplaceFile(path, {bytes}));
}

absl::StatusOr<internal::Spec> PeekSpec(const std::string& path) {
  if (path == "-")
    return absl::InvalidArgumentError("a filter that is changed in place must be a file");
  if (internal::StartsAsParquet(StartOf(path)))
    return absl::InvalidArgumentError(path + ": is in Parquet's form; convert it first");
  WORMHASH_ASSIGN_OR_RETURN(const internal::StoredTable stored,
                            internal::MapTable(path, std::nullopt));
  return stored.table.spec();
}

absl::Status UpdateFilter(const std::string& path, const internal::Spec& spec,
                          const std::function<absl::Status(Table&)>& change) {
  return WriteFilter(path, [&]() -> absl::StatusOr<Table> {
    WORMHASH_ASSIGN_OR_RETURN(Table table, internal::LoadTable(path, std::nullopt));
    const internal::Spec& now = table.spec();
    if (now.kind != spec.kind || now.shape != spec.shape || now.hasher != spec.hasher ||
        now.seed != spec.seed) {
      return absl::FailedPreconditionError(
          path + ": was rebuilt differently while the keys were read; run the command again");
    }
    WORMHASH_RETURN_IF_ERROR(About(path, change(table)));
    return table;
  });
}

}  // namespace wormhash::cli
