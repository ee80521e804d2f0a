#include "cli/encoding.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <iterator>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"

namespace wormhash::cli {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes;  // '?' stands for a digit.
  const char* encoding;
  const char* decompressor;
};

constexpr Signature kSignatures[] = {
    {kUtf8Mark, "UTF-8", nullptr},
    {"\xff\xfe\0\0"sv, "UTF-32LE", nullptr},
    {"\0\0\xfe\xff"sv, "UTF-32BE", nullptr},
    {"\xff\xfe"sv, "UTF-16LE", nullptr},
    {"\xfe\xff"sv, "UTF-16BE", nullptr},
    {"\x1f\x8b"sv, nullptr, "gzip -dc"},
    {"\x1f\x9d"sv, nullptr, "gzip -dc"},
    {"\x28\xb5\x2f\xfd"sv, nullptr, "zstd -dc"},
    {"\xfd\x37zXZ\0"sv, nullptr, "xz -dc"},
    {"BZh?1AY&SY"sv, nullptr, "bzip2 -dc"},
    {"\x04\x22\x4d\x18"sv, nullptr, "lz4 -dc"},
    {"PK\x03\x04"sv, nullptr, "unzip -p"},
    {"7z\xbc\xaf\x27\x1c"sv, nullptr, "7z x -so"},
};

// Compares as far as both go.
bool Agrees(std::string_view start, const Signature& signature) {
  const size_t length = std::min(start.size(), signature.bytes.size());
  return std::equal(start.begin(), start.begin() + length, signature.bytes.begin(),
                    [](char byte, char wanted) {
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

absl::StatusOr<std::string> DetectEncoding(std::string_view start) {
  for (const Signature& signature : kSignatures) {
    if (start.size() < signature.bytes.size() || !Agrees(start, signature)) continue;
    if (signature.encoding != nullptr) return signature.encoding;
    return absl::InvalidArgumentError(absl::StrCat("is compressed; decompress it first, as in: ",
                                                   signature.decompressor, " FILE | wormhash ..."));
  }
  return "";
}

bool IsUtf8(std::string_view text) {
  constexpr uint32_t kLeastOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
  for (size_t at = 0; at < text.size();) {
    const auto lead = static_cast<uint8_t>(text[at++]);
    const auto length = static_cast<size_t>(absl::countl_one(lead));
    if (length == 0) continue;
    if (length == 1 || length > 4 || text.size() - at < length - 1) return false;
    uint32_t point = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; ++i) {
      const auto byte = static_cast<uint8_t>(text[at++]);
      if (byte >> 6 != 2) return false;
      point = point << 6 | (byte & 0x3fU);
    }
    if (point < kLeastOfLength[length] || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff))
      return false;
  }
  return true;
}

absl::StatusOr<Decoder> Decoder::Open(const std::string& encoding) {
  // Python's spelling, which iconv does not know.
  iconv_t converter = iconv_open("UTF-8", encoding == "latin-1" ? "latin1" : encoding.c_str());
  if (reinterpret_cast<intptr_t>(converter) != -1) return Decoder(converter);
  return absl::InvalidArgumentError(
      "unknown encoding '" + encoding +
      "'; use bytes, or a name from `iconv -l` such as utf-8, latin1, cp1252 or utf-16le");
}

bool Decoder::Decode(std::string& bytes, std::string& text) const {
  char* in = bytes.data();
  size_t in_left = bytes.size();
  int error = E2BIG;
  while (error == E2BIG) {
    char buffer[1 << 16];
    char* out = buffer;
    size_t out_left = sizeof(buffer);
    error = iconv(converter_.get(), &in, &in_left, &out, &out_left) == static_cast<size_t>(-1)
                ? errno
                : 0;
    text.append(buffer, out);
  }
  bytes.erase(0, bytes.size() - in_left);
  return error != EILSEQ;
}

}  // namespace wormhash::cli
