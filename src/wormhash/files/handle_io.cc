// The members of Handle that save and load a filter, in the format of docs/file-format.md.

#include <utility>

#include "wormhash/base/fill.h"
#include "wormhash/base/status.h"
#include "wormhash/files/header.h"
#include "wormhash/hashing/checksum.h"
#include "wormhash/internal/handle.h"
#include "wormhash/store/factory.h"
#include "wormhash/system/mapping.h"
#include "wormhash/system/memory.h"
#include "wormhash/system/system.h"

namespace wormhash::internal {

absl::Status Extend(std::string& bytes, size_t length, const ByteSource& source) {
  const size_t held = bytes.size();
  bytes.resize(length);
  WORMHASH_ASSIGN_OR_RETURN(const size_t got,
                            base::FillFrom(source, absl::MakeSpan(bytes).subspan(held)));
  bytes.resize(held + got);
  return absl::OkStatus();
}

absl::StatusOr<Handle> ReadPayload(const Header& header, const ByteSource& source) {
  WORMHASH_ASSIGN_OR_RETURN(Payload payload, AllocatePayload(header.words));
  WORMHASH_ASSIGN_OR_RETURN(
      const size_t got,
      base::FillFrom(source, {reinterpret_cast<char*>(payload.words), 8 * payload.size}));
  std::string beyond;
  WORMHASH_RETURN_IF_ERROR(Extend(beyond, got < 8 * payload.size ? 0 : 1, source));
  WORMHASH_RETURN_IF_ERROR(header.CheckLength(header.bytes() + got + beyond.size()));
  WORMHASH_RETURN_IF_ERROR(CheckPayload(payload, header.checksum));
  return HandleOf(header.spec.factory->Load(header.spec, std::move(payload)));
}

namespace {

absl::StatusOr<Handle> ViewOver(const char* bytes, const Header& header,
                                const std::shared_ptr<const void>& owner,
                                const Mapping* mapping = nullptr) {
  auto* words = reinterpret_cast<uint64_t*>(const_cast<char*>(bytes + header.bytes()));
  const Payload payload{words, header.words, owner, header.checksum, mapping};
  WORMHASH_ASSIGN_OR_RETURN(const auto store, header.spec.factory->Open(header.spec, payload));
  return Handle(store).Share();
}

// Opens the file at `path`, checks its header and its length, and returns use(file, header). When
// `use` is called, the file's read position is just after the header.
template <typename Use>
absl::StatusOr<Handle> WithFile(const std::string& path, const Expected& expected, Use use) {
  const auto attempt = [&]() -> absl::StatusOr<Handle> {
    WORMHASH_ASSIGN_OR_RETURN(const os::InputFile file, os::InputFile::Open(path));
    const auto read = [&](absl::Span<char> into) { return file.Read(into); };
    WORMHASH_ASSIGN_OR_RETURN(const Header header, ReadHeader("", read, expected));
    WORMHASH_RETURN_IF_ERROR(header.CheckLength(file.size()));
    return use(file, header);
  };
  absl::StatusOr<Handle> handle = OrNoMemory(attempt);
  WORMHASH_RETURN_IF_ERROR(base::About(path, handle.status()));
  return handle;
}

}  // namespace

absl::StatusOr<Handle> Handle::Load(const std::string& path, const Expected& expected) {
  return WithFile(path, expected, [](const os::InputFile& file, const Header& header) {
    return ReadPayload(header, [&](absl::Span<char> into) { return file.Read(into); });
  });
}

absl::StatusOr<Handle> Handle::Map(const std::string& path, const Expected& expected) {
  return WithFile(path, expected,
                  [](const os::InputFile& file, const Header& header) -> absl::StatusOr<Handle> {
                    WORMHASH_ASSIGN_OR_RETURN(const auto mapping, Mapping::Of(file));
                    return ViewOver(mapping->data(), header, mapping, mapping.get());
                  });
}

absl::StatusOr<Handle> Handle::FromBytes(std::string_view bytes,
                                         const Expected& expected) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const Header header, DecodeHeader(bytes, expected));
  WORMHASH_RETURN_IF_ERROR(header.CheckLength(bytes.size()));
  bytes.remove_prefix(header.bytes());
  return ReadPayload(header, [&](absl::Span<char> into) {
    const size_t copied = bytes.copy(into.data(), into.size());
    bytes.remove_prefix(copied);
    return copied;
  });
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> Handle::View(std::string_view bytes, const Expected& expected) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const Header header, DecodeHeader(bytes, expected));
  WORMHASH_RETURN_IF_ERROR(header.CheckLength(bytes.size()));
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the header gives the length.
  return ViewOver(bytes.data(), header, nullptr);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> Handle::ViewOwning(std::string&& bytes,
                                          const Expected& expected) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(View(bytes, expected).status());
  WORMHASH_ASSIGN_OR_RETURN(const Header header, DecodeHeader(bytes, expected));
  const auto owned = std::make_shared<const std::string>(std::move(bytes));
  return ViewOver(owned->data(), header, owned);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> Handle::ViewOwning(const std::string& bytes,
                                          const Expected& expected) WORMHASH_TRY {
  return ViewOwning(std::string(bytes), expected);
}
WORMHASH_CATCH_NO_MEMORY

uint64_t Handle::file_size() const {
  return Header{spec(), is_null() ? 0 : spec_->factory->sizing().WordCount(shape()), 0}
      .file_bytes();
}

absl::Status Handle::Write(const ByteSink& sink) const WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(store_->CheckNotNull());
  if (spec_->hasher.id == HasherId::kCustom) {
    return absl::FailedPreconditionError(
        "a filter with a custom hasher cannot be saved, since its hashes may differ in another "
        "process; use Xxh64, Xxh3 or a built-in mixer");
  }
  WORMHASH_RETURN_IF_ERROR(Verify());  // A new checksum would hide any existing corruption.
  Header header{spec(), 0, 0};
  header.spec.shape = shape();
  header.words = spec_->factory->sizing().WordCount(header.spec.shape);
  uint64_t bytes = 0;
  WORMHASH_ASSIGN_OR_RETURN(header.checksum, ChecksumOfPieces([&](const ByteSink& summed) {
                              return store_->WritePayload([&](std::string_view piece) {
                                bytes += piece.size();
                                return summed(piece);
                              });
                            }));
  if (bytes != 8 * header.words)
    return absl::DataLossError("the filter is damaged: its contents do not match its size");
  WORMHASH_RETURN_IF_ERROR(sink(EncodeHeader(header)));
  return store_->WritePayload(sink);
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::Save(const std::string& path) const WORMHASH_TRY {
  return base::About(path,
                     os::ReplaceFile(path, [&](const ByteSink& sink) { return Write(sink); }));
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<std::string> Handle::ToBytes() const WORMHASH_TRY {
  std::string bytes;
  WORMHASH_RETURN_IF_ERROR(Write([&](std::string_view piece) {
    bytes += piece;
    return absl::OkStatus();
  }));
  return bytes;
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
