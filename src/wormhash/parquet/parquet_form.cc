// A serialized Parquet filter is a BloomFilterHeader in Thrift's compact protocol, followed by the
// bitset. The header has only one integer and three unions of empty structs, so this file parses it
// directly rather than make every user link Thrift.

#include "wormhash/parquet/parquet_form.h"

#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "wormhash/base/fill.h"
#include "wormhash/base/status.h"
#include "wormhash/internal/layouts/split_block.h"
#include "wormhash/kind_traits.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal {
namespace {

enum ThriftType {
  kStop,
  kTrue,
  kFalse,
  kByte,
  kI16,
  kI32,
  kI64,
  kDouble,
  kBinary,
  kList,
  kSet,
  kMap,
  kStruct,
  kUuid
};

// Reads Thrift's compact protocol. After malformed or truncated input, failed() stays true and
// every read returns 0, which ends every parsing loop.
class ThriftReader {
 public:
  struct Field {
    int64_t id = 0;
    int type = kStop;
  };

  explicit ThriftReader(std::string_view bytes) : rest_(bytes) {}

  bool failed() const { return failed_; }
  std::string_view rest() const { return rest_; }

  int64_t Signed() {
    const uint64_t zigzag = Varint();
    return static_cast<int64_t>((zigzag >> 1) ^ -(zigzag & 1));
  }

  // Moves `field` to the next field of a struct. Returns false at the struct's end.
  bool Next(Field& field) {
    const int byte = Byte();
    if (byte == kStop) return false;
    field.type = byte & 15;
    field.id = byte >> 4 != 0 ? field.id + (byte >> 4) : static_cast<int16_t>(Signed());
    return true;
  }

  // Skips a value of the given type. This lets the reader ignore fields that Parquet adds later.
  void Skip(int type, int depth = 0) {  // NOLINT(misc-no-recursion): depth is bounded.
    if (depth > 32 || type == kStop || type > kUuid) return Fail();
    if (type == kByte) Drop(1);
    if (type == kI16 || type == kI32 || type == kI64) Varint();
    if (type == kDouble) Drop(8);
    if (type == kUuid) Drop(16);
    if (type == kBinary) Drop(Varint());
    if (type == kStruct) {
      for (Field field; Next(field);) Skip(field.type, depth + 1);
    }
    // A boolean field has no value bytes, but a boolean in a list, set or map takes one byte.
    const auto element = [](int of) { return of == kTrue || of == kFalse ? kByte : of; };
    if (type == kList || type == kSet) {
      const int head = Byte();
      for (uint64_t left = head >> 4 == 15 ? Varint() : static_cast<uint64_t>(head >> 4);
           left > 0 && !failed_; --left) {
        Skip(element(head & 15), depth + 1);
      }
    }
    if (type == kMap) {
      uint64_t left = Varint();
      for (const int types = left == 0 ? 0 : Byte(); left > 0 && !failed_; --left) {
        Skip(element(types >> 4), depth + 1);
        Skip(element(types & 15), depth + 1);
      }
    }
  }

 private:
  void Fail() {
    failed_ = true;
    rest_ = {};
  }

  void Drop(uint64_t bytes) {
    if (bytes > rest_.size()) return Fail();
    rest_.remove_prefix(bytes);
  }

  int Byte() {
    const int byte = rest_.empty() ? 0 : static_cast<unsigned char>(rest_[0]);
    Drop(1);
    return byte;
  }

  uint64_t Varint() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const int byte = Byte();
      value |= static_cast<uint64_t>(byte & 127) << shift;
      if (byte < 128) return value;
    }
    Fail();
    return 0;
  }

  std::string_view rest_;
  bool failed_ = false;
};

// Reads a Thrift union and returns its member's field id. Returns 0 unless the union has exactly
// one member and that member is a struct.
int64_t ReadChoice(ThriftReader& reader) {
  int64_t choice = 0;
  int members = 0;
  for (ThriftReader::Field field; reader.Next(field); ++members) {
    if (field.type == kStruct) choice = field.id;
    reader.Skip(field.type);
  }
  return members == 1 ? choice : 0;
}

struct ParquetHeader {
  int64_t size = 0;
  bool is_malformed = false;
  // If the header has an unknown value for its "algorithm", "hash" or "compression" field, these
  // members hold the field's name and that value.
  const char* unknown_choice = nullptr;
  int64_t unknown_number = 0;
};

// Reads the header, and leaves `reader` at the bitset. It builds no error message, so that
// DetectStoredForm() allocates no memory.
ParquetHeader ReadParquetHeader(ThriftReader& reader) {
  constexpr const char* kChoiceNames[] = {"algorithm", "hash", "compression"};
  int64_t size = 0;
  int64_t choices[3] = {};
  for (ThriftReader::Field field; reader.Next(field);) {
    if (field.id == 1 && field.type == kI32) {
      size = reader.Signed();
    } else if (field.id >= 2 && field.id <= 4 && field.type == kStruct) {
      choices[field.id - 2] = ReadChoice(reader);
    } else {
      reader.Skip(field.type);
    }
  }
  for (size_t i = 0; i < 3; ++i) {
    if (reader.failed() || choices[i] == 0) return {size, /*is_malformed=*/true};
    if (choices[i] != 1) return {size, /*is_malformed=*/false, kChoiceNames[i], choices[i]};
  }
  return {size};
}

absl::StatusOr<uint64_t> ReadBitsetSize(ThriftReader& reader) {
  const auto [size, is_malformed, unknown_choice, unknown_number] = ReadParquetHeader(reader);
  if (is_malformed)
    return absl::DataLossError("not a Parquet filter: its Thrift header is truncated or malformed");
  if (unknown_choice != nullptr) {
    return absl::UnimplementedError(absl::StrCat("the Parquet filter has an unknown ",
                                                 unknown_choice, ", number ", unknown_number));
  }
  if (size >= 32 && size <= INT32_MAX) return static_cast<uint64_t>(size);
  return absl::DataLossError(absl::StrCat("the Parquet filter claims ", size,
                                          " bytes, and a size is from 32 bytes to under 2 GiB"));
}

absl::Status Truncated(uint64_t claimed, uint64_t found) {
  return absl::DataLossError(absl::StrCat("truncated: the Parquet filter claims ", claimed,
                                          " bytes, and there are ", found));
}

}  // namespace

bool StartsAsParquet(std::string_view bytes) {
  ThriftReader reader(bytes.substr(0, kLongestParquetHeader));
  return !ReadParquetHeader(reader).is_malformed;
}

absl::StatusOr<Handle> Handle::FromParquet(std::string_view bytes, HasherId hasher) WORMHASH_TRY {
  ThriftReader reader(bytes);
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t size, ReadBitsetSize(reader));
  if (reader.rest().size() < size) return Truncated(size, reader.rest().size());
  const auto nothing_more = [](absl::Span<char> /*into*/) { return size_t{0}; };
  return ReadParquet(bytes, nothing_more, hasher);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> ReadParquet(std::string_view start, const ByteSource& source,
                                   HasherId hasher) {
  ThriftReader reader(start);
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t size, ReadBitsetSize(reader));
  // Create() rounds `size` down to whole 32-byte blocks. parquet-java does not round its maximum
  // size, and leaves the extra bytes unused.
  const Shape shape{8 * size, SplitBlockLayout::kProbes};
  WORMHASH_ASSIGN_OR_RETURN(
      Handle handle,
      Handle::Create({FilterKind::kSplitBlock, &SplitBlockFactory(), shape, {hasher}}));
  const absl::Span<char> bitset(reinterpret_cast<char*>(handle.geometry().words),
                                8 * handle.words().size());
  const size_t held = reader.rest().copy(bitset.data(), bitset.size());
  WORMHASH_ASSIGN_OR_RETURN(const size_t got, base::FillFrom(source, bitset.subspan(held)));
  if (held + got < bitset.size()) return Truncated(size, held + got);
  return handle;
}

absl::StatusOr<std::string> Handle::ToParquet() const WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kHasParquetForm));
  const std::string_view bitset(reinterpret_cast<const char*>(words().data()), 8 * words().size());
  if (bitset.empty() || bitset.size() > INT32_MAX) {
    return absl::FailedPreconditionError(absl::StrCat(
        "Parquet's form holds from 32 bytes to under 2 GiB, not ", bitset.size(), " bytes"));
  }
  std::string bytes = "\x15";  // Thrift's header for field 1, the bitset's size as an i32.
  uint64_t zigzag = 2 * bitset.size();
  for (; zigzag >= 128; zigzag >>= 7) bytes += static_cast<char>(zigzag | 128);
  bytes += static_cast<char>(zigzag);
  // Append the algorithm, hash and compression. Each is a union set to member 1, an empty struct.
  for (int i = 0; i < 3; ++i) bytes.append("\x1c\x1c\0\0", 4);
  bytes += '\0';
  bytes += bitset;
  return bytes;
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
