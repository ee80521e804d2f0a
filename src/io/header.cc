#include "src/io/header.h"

#include <cstring>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "src/layouts/rules.h"
#include "wormhash/internal/xxh.h"

namespace wormhash::internal {
namespace {

constexpr std::string_view kMagic = "\x89WORM\r\n\x1a";
constexpr uint16_t kVersion = 1;

// The platform is little-endian, so this is the header as it is stored.
struct RawHeader {
  char magic[8];
  uint16_t version;
  uint16_t hasher;
  uint8_t kind;
  uint8_t probes;
  uint8_t fingerprint_bits;
  uint8_t reserved_byte;
  uint64_t bits;
  uint64_t seed;
  uint64_t payload_bytes;
  uint64_t reserved_word;
  uint64_t payload_checksum;
  uint64_t header_checksum;
};
static_assert(sizeof(RawHeader) == kHeaderBytes);

uint64_t HeaderChecksum(const RawHeader& raw) {
  return Checksum({reinterpret_cast<const char*>(&raw), offsetof(RawHeader, header_checksum)});
}

absl::Status Invalid(const std::string& why) {
  return absl::DataLossError("the header is invalid: " + why);
}

absl::StatusOr<RawHeader> ReadIntact(std::string_view start) {
  if (start.substr(0, kMagic.size()) != kMagic.substr(0, start.size())) {
    return absl::DataLossError("not a wormhash filter: it does not start with the magic number");
  }
  if (start.size() < kHeaderBytes) {
    return absl::DataLossError(
        absl::StrCat("truncated: ", start.size(), " bytes are less than a filter's header"));
  }
  RawHeader raw{};
  std::memcpy(&raw, start.data(), kHeaderBytes);
  const bool intact = raw.header_checksum == HeaderChecksum(raw);
  if (raw.version > kVersion) {
    return absl::UnimplementedError(
        absl::StrCat("format version ", raw.version, " is newer than this release reads (",
                     kVersion, "); upgrade wormhash",
                     intact ? "" : ", unless the header is damaged: its checksum does not match"));
  }
  if (!intact) return absl::DataLossError("the header is damaged: its checksum does not match");
  if (raw.version == 0 || raw.reserved_byte != 0 || raw.reserved_word != 0)
    return Invalid("version 0, or a reserved field in use");
  return raw;
}

absl::StatusOr<Spec> ReadSpec(const RawHeader& raw) {
  const Spec spec{static_cast<FilterKind>(raw.kind),
                  {raw.bits, raw.probes, raw.fingerprint_bits},
                  static_cast<HasherId>(raw.hasher),
                  raw.seed};
  const LayoutRules* rules = FindRules(spec.kind);
  if (rules == nullptr || HasherName(spec.hasher).empty()) {
    return absl::UnimplementedError(absl::StrCat("filter kind ", raw.kind, " with hasher ",
                                                 raw.hasher,
                                                 " is unknown; it may be from a newer release"));
  }
  if (IsParquet(spec.hasher) != (spec.kind == FilterKind::kSplitBlock) ||
      (IsParquet(spec.hasher) && spec.seed != 0)) {
    return Invalid("this kind of filter cannot have this hasher or seed");
  }
  const absl::StatusOr<Shape> valid = rules->Round(spec.shape);
  if (!valid.ok()) return Invalid(std::string(valid.status().message()));
  if (*valid != spec.shape || raw.payload_bytes != 8 * rules->WordCount(spec.shape)) {
    return Invalid(absl::StrCat(raw.bits, " bits in ", raw.payload_bytes,
                                " bytes is not a size of this kind of filter"));
  }
  return spec;
}

std::string Describe(FilterKind kind, HasherId hasher) {
  return absl::StrCat(
      "a ", FindRules(kind)->name(), " filter with ",
      hasher == HasherId::kCustom ? "a custom hasher" : "hasher " + HasherName(hasher));
}

}  // namespace

bool StartsAsFilter(std::string_view bytes) { return bytes.substr(0, kMagic.size()) == kMagic; }

std::string_view BytesOfWords(const Table& table) {
  return {reinterpret_cast<const char*>(table.words().data()), 8 * table.words().size()};
}

uint64_t Checksum(std::string_view bytes) { return Xxh3OfBytes(bytes, 0); }

absl::StatusOr<std::string> EncodeHeader(const Table& table) {
  const Spec& spec = table.spec();
  if (table.words().empty())
    return absl::FailedPreconditionError("the filter was moved from, or is a failed copy");
  if (spec.hasher == HasherId::kCustom) {
    return absl::FailedPreconditionError(
        "a filter with a custom hasher cannot be saved, since its hashes may differ in another "
        "process; use Xxh64, Xxh3 or a built-in mixer");
  }
  RawHeader raw{};
  kMagic.copy(raw.magic, sizeof(raw.magic));
  raw.version = kVersion;
  raw.hasher = static_cast<uint16_t>(spec.hasher);
  raw.kind = static_cast<uint8_t>(spec.kind);
  raw.probes = static_cast<uint8_t>(spec.shape.probes);
  raw.fingerprint_bits = static_cast<uint8_t>(spec.shape.fingerprint_bits);
  raw.bits = spec.shape.bits;
  raw.seed = spec.seed;
  raw.payload_bytes = BytesOfWords(table).size();
  raw.payload_checksum = Checksum(BytesOfWords(table));
  raw.header_checksum = HeaderChecksum(raw);
  return std::string(reinterpret_cast<const char*>(&raw), kHeaderBytes);
}

absl::StatusOr<Header> DecodeHeader(std::string_view start, uint64_t total_bytes,
                                    Expected expected) {
  WORMHASH_ASSIGN_OR_RETURN(const RawHeader raw, ReadIntact(start));
  WORMHASH_ASSIGN_OR_RETURN(const Spec spec, ReadSpec(raw));
  if (const uint64_t claimed = kHeaderBytes + raw.payload_bytes; total_bytes != claimed) {
    return absl::DataLossError(absl::StrCat(
        total_bytes < claimed ? "truncated" : "data follows the filter",
        ": the header gives a size of ", claimed, " bytes, and there are ", total_bytes));
  }
  if (expected && (expected->kind != spec.kind || expected->hasher != spec.hasher)) {
    return absl::FailedPreconditionError(absl::StrCat("holds ", Describe(spec.kind, spec.hasher),
                                                      ", but was opened as ",
                                                      Describe(expected->kind, expected->hasher)));
  }
  return Header{spec, raw.payload_checksum};
}

}  // namespace wormhash::internal
