#include "wormhash/simulator/string_keys.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/support/random.h"

namespace wormhash::simulation {
namespace {

void AppendLittleEndian(uint64_t word, std::string& key) {
  key.append(reinterpret_cast<const char*>(&word), sizeof(word));
}

void RotateWords(uint64_t place, std::string& key) {
  std::rotate(key.data(), key.data() + 8 * (place % (key.size() / 8)), key.data() + key.size());
}

void RandomText(uint64_t counter, uint64_t /*place*/, std::string& key) {
  absl::StrAppend(&key, absl::Hex(support::RandomWord(0, counter), absl::kZeroPad16));
}

void Digits(uint64_t counter, uint64_t /*place*/, std::string& key) {
  absl::StrAppend(&key, counter);
}

void Prefixed(uint64_t counter, uint64_t /*place*/, std::string& key) {
  absl::StrAppend(
      &key, "warehouse/region=north/tenant=wholesale/table=orders/partition=all/row=", counter);
}

void Suffixed(uint64_t counter, uint64_t /*place*/, std::string& key) {
  absl::StrAppend(&key, counter,
                  "/row/partition=all/table=orders/tenant=wholesale/region=north/warehouse");
}

// Every key has the same 17 words of 8 bytes, which have more than 2^48 orders. The counter's
// digits in a mixed radix pick the order, as in a Fisher-Yates shuffle.
void Permuted(uint64_t counter, uint64_t place, std::string& key) {
  const char* words[] = {"almonds ", "bananas ", "carrots ", "damsons ", "endives ", "fennels ",
                         "gherkin ", "haricot ", "iceberg ", "juniper ", "kumquat ", "lettuce ",
                         "mustard ", "nutmegs ", "oranges ", "parsnip ", "quinces "};
  for (uint64_t left = std::size(words); left > 0; counter /= left, --left) {
    std::swap(words[counter % left], words[left - 1]);
    key.append(words[left - 1], 8);
  }
  RotateWords(place, key);
}

// The counter's digits are somewhere among 256 bytes. The lowest digit comes first.
void Embedded(uint64_t counter, uint64_t place, std::string& key) {
  key.assign(256, '.');
  for (; counter > 0; counter /= 10)
    key[place++ % key.size()] = static_cast<char>('0' + counter % 10);
}

void LittleEndian(uint64_t counter, uint64_t /*place*/, std::string& key) {
  AppendLittleEndian(counter, key);
}

// Keys of fewer than 4 bytes are too few to fill many different filters.
void Short(uint64_t counter, uint64_t place, std::string& key) {
  AppendLittleEndian(counter, key);
  key.resize(4 + place % 4);
}

void BigEndian(uint64_t counter, uint64_t /*place*/, std::string& key) {
  AppendLittleEndian(__builtin_bswap64(counter), key);
}

void HighBits(uint64_t counter, uint64_t /*place*/, std::string& key) {
  AppendLittleEndian(counter << 16, key);
}

// Each of the key's eight words has one bit set, which six bits of the counter pick.
void Sparse(uint64_t counter, uint64_t place, std::string& key) {
  for (int i = 0; i < 8; ++i, counter /= 64) AppendLittleEndian(uint64_t{1} << (counter % 64), key);
  RotateWords(place, key);
}

void Repeated(uint64_t counter, uint64_t /*place*/, std::string& key) {
  for (int i = 0; i < 4; ++i) AppendLittleEndian(support::RandomWord(0, counter), key);
}

// Each run of 16 keys differs only in the number of zero bytes at the end.
void Padded(uint64_t counter, uint64_t /*place*/, std::string& key) {
  absl::StrAppend(&key, counter / 16);
  key.append(counter % 16, '\0');
}

constexpr StringPattern kStringPatterns[] = {
    {"random", RandomText},
    {"decimal", Digits},
    {"prefixed", Prefixed},
    {"suffixed", Suffixed},
    {"permuted", Permuted},
    {"embedded", Embedded},
    {"little-endian", LittleEndian},
    {"big-endian", BigEndian},
    {"high-bits", HighBits},
    {"short", Short},
    {"sparse", Sparse},
    {"repeated", Repeated},
    {"padded", Padded},
};

}  // namespace

absl::Span<const StringPattern> StringPatterns() { return kStringPatterns; }

}  // namespace wormhash::simulation
