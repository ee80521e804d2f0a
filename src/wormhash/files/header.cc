#include "wormhash/files/header.h"

#include <cstring>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/checksum.h"
#include "wormhash/store/factory.h"
#include "wormhash/traits/kind_table.h"

namespace wormhash::internal {
namespace {

constexpr std::string_view kMagic = "\x89WORM\r\n\x1a";
constexpr uint16_t kVersion = 3;
// The first version that can describe keys of several parts.
constexpr uint16_t kVersionOfParts = 3;

// The header exactly as it is stored in a file. Only little-endian platforms are supported, so no
// bytes need swapping.
struct RawHeader {
  char magic[8];
  uint16_t version;
  uint16_t hasher;
  uint8_t kind;
  uint8_t probes;
  uint8_t fingerprint_bits;
  uint8_t key_form;
  uint64_t bits;
  uint64_t seed;
  uint64_t payload_bytes;
  uint32_t parts;  // 0 before kVersionOfParts, as is the next field.
  uint32_t parts_checksum;
  uint64_t payload_checksum;
  uint64_t header_checksum;
};
static_assert(sizeof(RawHeader) == kHeaderBytes);

uint64_t HeaderChecksum(const RawHeader& raw) {
  return Checksum({reinterpret_cast<const char*>(&raw), offsetof(RawHeader, header_checksum)});
}

constexpr uint8_t kTrims = 0x10;
constexpr uint8_t kIgnoresCase = 0x20;

// Returns the header's `key_form` byte, which is 0 if the KeyForm is the default for the hasher.
uint8_t EncodeForm(const Spec& spec) {
  const KeyForm form = FormOf(spec);
  if (form == FormOf({spec.kind, spec.factory, spec.shape, spec.hasher})) return 0;
  return static_cast<uint8_t>(form.type | (form.trim ? kTrims : 0) |
                              (form.ignore_case ? kIgnoresCase : 0));
}

KeyForm DecodeForm(uint8_t byte) {
  return {static_cast<KeyForm::Type>(byte % kTrims), (byte & kTrims) != 0,
          (byte & kIgnoresCase) != 0};
}

uint32_t ChecksumOfTypes(const PartTypes& parts) {
  return static_cast<uint32_t>(
      Checksum({reinterpret_cast<const char*>(parts.later.data()), parts.later.size()}));
}

// Returns the oldest format version that can describe `spec`. Files are written with that version,
// so that older releases can read as many of them as possible.
uint16_t VersionFor(const Spec& spec) {
  if (spec.key_form.parts() != 1) return kVersionOfParts;
  return EncodeForm(spec) != 0 ? 2 : FindRow(spec.kind)->format_version;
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
  if (raw.version == 0 || (raw.version == 1 && raw.key_form != 0) ||
      (raw.version < kVersionOfParts && (raw.parts != 0 || raw.parts_checksum != 0)))
    return Invalid("version 0, or a reserved field in use");
  return raw;
}

// `later` is the bytes that follow `raw`.
absl::StatusOr<PartTypes> ReadPartTypes(const RawHeader& raw, std::string_view later) {
  PartTypes parts;
  if (raw.version < kVersionOfParts) return parts;
  static_assert(sizeof(parts.later) == kHeaderBytes);
  if (later.size() < kHeaderBytes)
    return absl::DataLossError("truncated: the types of the keys' parts are missing");
  parts.count = raw.parts;
  std::memcpy(parts.later.data(), later.data(), kHeaderBytes);
  if (ChecksumOfTypes(parts) == raw.parts_checksum) return parts;
  return absl::DataLossError("the header is damaged: the checksum of its types does not match");
}

absl::StatusOr<Spec> ReadSpec(const RawHeader& raw, const PartTypes& parts,
                              const Expected& expected) {
  const auto kind = static_cast<FilterKind>(raw.kind);
  const auto hasher = static_cast<HasherId>(raw.hasher);
  if (FindRow(kind) == nullptr || HasherName(hasher).empty()) {
    return absl::UnimplementedError(absl::StrCat("filter kind ", raw.kind, " with hasher ",
                                                 raw.hasher,
                                                 " is unknown; it may be from a newer release"));
  }
  Spec spec{kind,
            expected.find_factory(kind),
            {raw.bits, raw.probes, raw.fingerprint_bits},
            MakeHasherSpec(hasher, raw.seed)};
  if (!CheckType(spec).ok()) return Invalid("this kind of filter cannot have this hasher or seed");
  spec.key_form = DecodeForm(raw.key_form);
  spec.key_form.internal_parts = parts;
  if (!CheckType(spec).ok() || EncodeForm(spec) != raw.key_form ||
      !(FormOf(spec).internal_parts == parts)) {
    return absl::UnimplementedError(absl::StrCat("the form of keys ", raw.key_form,
                                                 " is unknown; it may be from a newer release"));
  }
  if (raw.version != VersionFor(spec)) return Invalid("its version is not that of its contents");
  WORMHASH_RETURN_IF_ERROR(Handle(spec).CheckIs(expected));
  const Sizing& sizing = spec.factory->sizing();
  const absl::StatusOr<Shape> valid = sizing.Round(spec.shape);
  if (!valid.ok()) return Invalid(std::string(valid.status().message()));
  if (*valid != spec.shape || raw.payload_bytes != 8 * sizing.WordCount(spec.shape)) {
    return Invalid(absl::StrCat(raw.bits, " bits in ", raw.payload_bytes,
                                " bytes is not a size of this kind of filter"));
  }
  return spec;
}

}  // namespace

bool StartsAsFilter(std::string_view bytes) { return bytes.substr(0, kMagic.size()) == kMagic; }

absl::Status Header::CheckLength(uint64_t length) const {
  if (length == file_bytes()) return absl::OkStatus();
  const std::string claim = absl::StrCat("the header gives a size of ", file_bytes(), " bytes");
  return absl::DataLossError(length < file_bytes()
                                 ? absl::StrCat("truncated: ", claim, ", and there are ", length)
                                 : "data follows the filter: " + claim);
}

std::string EncodeHeader(const Header& header) {
  const Spec& spec = header.spec;
  RawHeader raw{};
  kMagic.copy(raw.magic, sizeof(raw.magic));
  raw.version = VersionFor(spec);
  raw.hasher = static_cast<uint16_t>(spec.hasher.id);
  raw.kind = static_cast<uint8_t>(spec.kind);
  raw.probes = static_cast<uint8_t>(spec.shape.probes);
  raw.fingerprint_bits = static_cast<uint8_t>(spec.shape.fingerprint_bits);
  raw.key_form = EncodeForm(spec);
  raw.bits = spec.shape.bits;
  raw.seed = spec.hasher.seed;
  raw.payload_bytes = 8 * header.words;
  raw.payload_checksum = header.checksum;
  const PartTypes& parts = spec.key_form.internal_parts;
  if (parts.count != 1) {
    raw.parts = parts.count;
    raw.parts_checksum = ChecksumOfTypes(parts);
  }
  raw.header_checksum = HeaderChecksum(raw);
  std::string bytes(reinterpret_cast<const char*>(&raw), kHeaderBytes);
  if (parts.count != 1) bytes.append(parts.later.begin(), parts.later.end());
  return bytes;
}

absl::StatusOr<Header> ReadHeader(std::string start, const ByteSource& source,
                                  const Expected& expected) {
  if (start.size() < kHeaderBytes) WORMHASH_RETURN_IF_ERROR(Extend(start, kHeaderBytes, source));
  WORMHASH_ASSIGN_OR_RETURN(const RawHeader raw, ReadIntact(start));
  if (raw.version >= kVersionOfParts)
    WORMHASH_RETURN_IF_ERROR(Extend(start, 2 * kHeaderBytes, source));
  return DecodeHeader(start, expected);
}

absl::StatusOr<Header> DecodeHeader(std::string_view start, const Expected& expected) {
  WORMHASH_ASSIGN_OR_RETURN(const RawHeader raw, ReadIntact(start));
  WORMHASH_ASSIGN_OR_RETURN(const PartTypes parts, ReadPartTypes(raw, start.substr(kHeaderBytes)));
  WORMHASH_ASSIGN_OR_RETURN(const Spec spec, ReadSpec(raw, parts, expected));
  return Header{spec, raw.payload_bytes / 8, raw.payload_checksum};
}

}  // namespace wormhash::internal
