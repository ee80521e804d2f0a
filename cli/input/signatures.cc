#include "wormhash/cli/input/signatures.h"

#include <algorithm>
#include <cstring>
#include <iterator>

#include "absl/numeric/bits.h"
#include "wormhash/any_filter.h"
#include "wormhash/cli/input/encoding.h"

namespace wormhash::cli {
namespace {

using namespace std::string_view_literals;

// In these byte patterns, '?' matches any digit, and '_' matches any byte from 0x50 to 0x5f.
constexpr Signature kSignatures[] = {
    {kUtf8Mark, Signature::kByteOrderMark, "UTF-8"},
    {"\xff\xfe\0\0"sv, Signature::kByteOrderMark, "UTF-32LE"},
    {"\0\0\xfe\xff"sv, Signature::kByteOrderMark, "UTF-32BE"},
    {"\xff\xfe"sv, Signature::kByteOrderMark, "UTF-16LE"},
    {"\xfe\xff"sv, Signature::kByteOrderMark, "UTF-16BE"},
    {"\x1f\x8b"sv, Signature::kCompressed, "gzip -dc", false, NewGzip, 1},
    {"\x28\xb5\x2f\xfd"sv, Signature::kCompressed, "zstd -dc", false, NewZstd},
    // A zstd skippable frame, which pzstd writes at the start of a file.
    {"_\x2a\x4d\x18"sv, Signature::kCompressed, "zstd -dc", false, NewZstd},
    {"\xfd\x37zXZ\0"sv, Signature::kCompressed, "xz -dc", false, NewXz, 4},
    // The older .lzma format, with its default settings.
    {"\x5d\0\0"sv, Signature::kCompressed, "xz -dc"},
    {"BZh?1AY&SY"sv, Signature::kCompressed, "bzip2 -dc", false, NewBzip2},
    // A bzip2 stream with no data.
    {"BZh?\x17rE8P\x90"sv, Signature::kCompressed, "bzip2 -dc", false, NewBzip2},
    {"\x04\x22\x4d\x18"sv, Signature::kCompressed, "lz4 -dc", false, NewLz4},
    {"\x02\x21\x4c\x18"sv, Signature::kCompressed, "lz4 -dc"},  // The legacy lz4 format.
    {"\x78\x01"sv, Signature::kCompressed, "pigz -dzc", true},
    {"\x78\x9c"sv, Signature::kCompressed, "pigz -dzc", true},
    {"\x78\xda"sv, Signature::kCompressed, "pigz -dzc", true},
    {"\x1f\x9d"sv, Signature::kCompressed, "gzip -dc"},
    {"LZIP\x01"sv, Signature::kCompressed, "lzip -dc"},
    {"\x89LZO\0"sv, Signature::kCompressed, "lzop -dc"},
    {"\xff\x06\0\0sNaPpY"sv, Signature::kCompressed, "snzip -dc"},
    {"PK\x03\x04"sv, Signature::kCompressed, "unzip -p"},
    {"PK\x05\x06"sv, Signature::kCompressed, "unzip -p"},
    {"PK\x07\x08"sv, Signature::kCompressed, "unzip -p"},
    {"7z\xbc\xaf\x27\x1c"sv, Signature::kCompressed, "7z x -so"},
    {"Rar!\x1a\x07"sv, Signature::kCompressed, "unrar p -inul"},
    {"\x89WORM\r\n\x1a"sv, Signature::kNotKeys,
     "a filter, not keys; to unite filters, use `wormhash merge`"},
    {"PAR1\x15"sv, Signature::kNotKeys, "a Parquet file, not text; export the column first"},
    {"\xd0\xcf\x11\xe0\xa1\xb1"sv, Signature::kNotKeys,
     "an Office document, not text; save it as CSV"},
};

// These formats have no fixed prefix, and are detected only if the first read returns enough bytes.
constexpr Signature kZlib{{}, Signature::kCompressed, "pigz -dzc", true};
constexpr Signature kLzma{{}, Signature::kCompressed, "xz -dc"};
constexpr Signature kParquetFilter{
    {},
    Signature::kNotKeys,
    "a Parquet filter, not keys; `wormhash convert` it, then `wormhash merge`"};
constexpr Signature kTar{"ustar", Signature::kNotKeys,
                         "a tar archive; unpack it first, as in: tar -xOf FILE | wormhash ..."};
constexpr size_t kTarOffset = 257;

// Returns whether `start` begins a zlib stream. One text in a few hundred starts with a valid
// two-byte zlib header, such as "x^". So the data must also decompress, and not look like text.
bool IsZlib(std::string_view start) {
  if (start.size() < 8) return false;
  const auto header = static_cast<uint8_t>(start[0]) << 8 | static_cast<uint8_t>(start[1]);
  if ((header & 0x8f20) != 0x0800 || header % 31 != 0) return false;
  const auto is_control = [](char c) { return (c >= 0 && c < '\t') || (c > '\r' && c < ' '); };
  if (std::none_of(start.begin(), start.end(), is_control) && IsUtf8(start)) return false;
  char unpacked[1 << 16];
  absl::Span<char> out(unpacked);
  const absl::StatusOr<bool> ended = NewZlib()->Step(start, out);
  return ended.ok() && (*ended || out.size() + 1000 < sizeof(unpacked));
}

// Returns whether `start` looks like a .lzma header: a settings byte, the dictionary size (which xz
// rounds to 2^n or 3 * 2^n), the data size or -1, and a zero byte that starts the data.
bool IsLzma(std::string_view start) {
  if (start.size() < 14 || static_cast<uint8_t>(start[0]) >= 9 * 5 * 5 || start[13] != 0)
    return false;
  uint32_t dictionary = 0;
  uint64_t size = 0;
  std::memcpy(&dictionary, start.data() + 1, sizeof(dictionary));
  std::memcpy(&size, start.data() + 5, sizeof(size));
  return dictionary >= 4096 && dictionary >> absl::countr_zero(dictionary) <= 3 &&
         (size == UINT64_MAX || size < uint64_t{1} << 38);
}

// Returns whether `start` matches the signature's pattern, up to the length of the shorter one.
bool Agrees(std::string_view start, const Signature& signature) {
  const size_t length = std::min(start.size(), signature.bytes.size());
  return std::equal(start.begin(), start.begin() + length, signature.bytes.begin(),
                    [](char byte, char wanted) {
                      if (wanted == '_') return (byte & 0xf0) == 0x50;
                      return wanted == '?' ? byte >= '0' && byte <= '9' : byte == wanted;
                    });
}

}  // namespace

bool CouldBeSignature(std::string_view start) {
  return std::any_of(std::begin(kSignatures), std::end(kSignatures),
                     [&](const Signature& signature) {
                       return start.size() < signature.bytes.size() && Agrees(start, signature);
                     });
}

const Signature* FindSignature(std::string_view start) {
  for (const Signature& signature : kSignatures) {
    if (start.size() >= signature.bytes.size() && Agrees(start, signature)) return &signature;
  }
  if (DetectStoredForm(start) == StoredForm::kParquet) return &kParquetFilter;
  if (IsZlib(start)) return &kZlib;
  if (IsLzma(start)) return &kLzma;
  // In a tar header, the field before "ustar" is normally empty, so two NUL bytes are required too.
  const bool is_tar = start.size() > kTarOffset && start[kTarOffset - 1] == '\0' &&
                      start[kTarOffset - 2] == '\0' &&
                      start.substr(kTarOffset, kTar.bytes.size()) == kTar.bytes;
  return is_tar ? &kTar : nullptr;
}

}  // namespace wormhash::cli
