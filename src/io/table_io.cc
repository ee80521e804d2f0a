#include "wormhash/internal/table_io.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/status.h"
#include "src/io/file.h"
#include "src/io/header.h"

namespace wormhash::internal {
namespace {

struct OpenFile {
  File file;  // Stands after the header.
  uint64_t size;
  Header header;
};

absl::StatusOr<OpenFile> Open(const std::string& path, Expected expected) {
  WORMHASH_ASSIGN_OR_RETURN(File file, OpenRegular(path));
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t size, file.Size());
  std::string start(std::min<uint64_t>(size, kHeaderBytes), '\0');
  WORMHASH_RETURN_IF_ERROR(ReadExactly(file, start.data(), start.size()));
  WORMHASH_ASSIGN_OR_RETURN(const Header header, DecodeHeader(start, size, expected));
  return OpenFile{std::move(file), size, header};
}

absl::StatusOr<Table> Load(const std::string& path, Expected expected) {
  WORMHASH_ASSIGN_OR_RETURN(const OpenFile open, Open(path, expected));
  WORMHASH_ASSIGN_OR_RETURN(Table table, Table::Create(open.header.spec));
  WORMHASH_RETURN_IF_ERROR(
      ReadExactly(open.file, table.geometry().words, open.size - kHeaderBytes));
  WORMHASH_RETURN_IF_ERROR((StoredTable{table, open.header.checksum}.Verify()));
  return table;
}

StoredTable Over(const char* bytes, const Header& header, std::shared_ptr<const void> owner) {
  return {
      Table(header.spec, reinterpret_cast<const uint64_t*>(bytes + kHeaderBytes), std::move(owner)),
      header.checksum};
}

absl::StatusOr<StoredTable> Map(const std::string& path, Expected expected) {
  WORMHASH_ASSIGN_OR_RETURN(const OpenFile open, Open(path, expected));
  WORMHASH_ASSIGN_OR_RETURN(const auto mapping, MapFile(open.file, open.size));
  return Over(mapping.get(), open.header, mapping);
}

template <typename T>
absl::StatusOr<T> AboutPath(const std::string& path, absl::StatusOr<T> result) {
  WORMHASH_RETURN_IF_ERROR(base::About(path, result.status()));
  return result;
}

}  // namespace

absl::Status StoredTable::Verify() const {
  if (Checksum(BytesOfWords(table)) == checksum) return absl::OkStatus();
  return absl::DataLossError("the filter's bits are damaged: their checksum does not match");
}

absl::Status SaveTable(const Table& table, const std::string& path) {
  WORMHASH_ASSIGN_OR_RETURN(const std::string header, EncodeHeader(table));
  return base::About(path, ReplaceFile(path, {header, BytesOfWords(table)}));
}

absl::StatusOr<std::string> TableToBytes(const Table& table) {
  WORMHASH_ASSIGN_OR_RETURN(std::string bytes, EncodeHeader(table));
  bytes += BytesOfWords(table);
  return bytes;
}

absl::StatusOr<Table> LoadTable(const std::string& path, Expected expected) {
  return AboutPath(path, Load(path, expected));
}

absl::StatusOr<StoredTable> MapTable(const std::string& path, Expected expected) {
  return AboutPath(path, Map(path, expected));
}

absl::StatusOr<Table> TableFromBytes(std::string_view bytes, Expected expected) {
  WORMHASH_ASSIGN_OR_RETURN(const Header header, DecodeHeader(bytes, bytes.size(), expected));
  WORMHASH_ASSIGN_OR_RETURN(Table table, Table::Create(header.spec));
  std::memcpy(table.geometry().words, bytes.data() + kHeaderBytes, bytes.size() - kHeaderBytes);
  WORMHASH_RETURN_IF_ERROR((StoredTable{table, header.checksum}.Verify()));
  return table;
}

absl::StatusOr<StoredTable> ViewTable(std::string_view bytes, Expected expected) {
  WORMHASH_ASSIGN_OR_RETURN(const Header header, DecodeHeader(bytes, bytes.size(), expected));
  if (reinterpret_cast<uintptr_t>(bytes.data()) % alignof(uint64_t) != 0) {
    return absl::InvalidArgumentError(
        "a view needs bytes that are aligned to 8; the filter's own FromBytes() copies from any "
        "address");
  }
  return Over(bytes.data(), header, nullptr);
}

}  // namespace wormhash::internal
