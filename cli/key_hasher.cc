#include "cli/key_hasher.h"

#include <optional>
#include <type_traits>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "support/any_hasher.h"
#include "wormhash/internal/parquet_hasher.h"

namespace wormhash::cli {
namespace {

using internal::HasherId;

constexpr absl::string_view kParquetPrefix = "parquet-";

// Gives a Parquet hash, or else the word that the library's hashers take.
template <typename Number>
std::optional<uint64_t> Parse(absl::string_view text, bool parquet) {
  Number number{};
  if constexpr (std::is_same_v<Number, float>) {
    if (!absl::SimpleAtof(text, &number)) return std::nullopt;
  } else if constexpr (std::is_same_v<Number, double>) {
    if (!absl::SimpleAtod(text, &number)) return std::nullopt;
  } else if (!absl::SimpleAtoi(text, &number)) {
    std::make_unsigned_t<Number> large = 0;
    if (!absl::SimpleAtoi(text, &large)) return std::nullopt;
    return parquet ? internal::ParquetHasher<Number>()(large) : internal::KeyWord(large);
  }
  return parquet ? internal::ParquetHasher<Number>()(number) : internal::KeyWord(number);
}

}  // namespace

void DeclareType(Flags& flags, const char* help, std::string& type) {
  flags.Choice("--type", help, {"string", "int32", "int64", "float", "double"}, type);
}

HasherId ParquetHasherOf(const std::string& type) {
  return internal::FindHasher(absl::StrCat(kParquetPrefix, type))
      .value_or(HasherId::kParquetString);
}

absl::StatusOr<KeyHasher> KeyHasher::For(const internal::Spec& spec, const std::string& type) {
  KeyHasher hasher;
  hasher.id_ = spec.hasher;
  hasher.seed_ = spec.seed;
  const std::string name = internal::HasherName(spec.hasher);
  const bool parquet = internal::IsParquet(spec.hasher);
  const bool mixer = internal::MixerRowOf(spec.hasher) >= 0;
  const std::string implied = parquet ? name.substr(kParquetPrefix.size())
                              : mixer ? "int64"
                                      : "string";
  hasher.type_ = type.empty() ? implied : type;
  if (parquet ? hasher.type_ != implied : mixer && hasher.type_ == "string") {
    return absl::InvalidArgumentError(
        absl::StrCat("the filter's hash is ", name, ", which cannot take --type ", type));
  }
  return hasher;
}

KeyHasher KeyHasher::Second() const {
  KeyHasher second = *this;
  second.id_ = id_ == HasherId::kXxh3 ? HasherId::kXxh64 : HasherId::kXxh3;
  return second;
}

absl::Status KeyHasher::Hash(const std::string& name, const KeyBatch& batch,
                             std::vector<uint64_t>& hashes) const {
  hashes.resize(batch.keys.size());
  if (type_ == "string") {
    support::HashStrings(id_, seed_, batch.keys, hashes.data());
    return absl::OkStatus();
  }
  const auto parse = type_ == "int32"   ? Parse<int32_t>
                     : type_ == "int64" ? Parse<int64_t>
                     : type_ == "float" ? Parse<float>
                                        : Parse<double>;
  for (size_t i = 0; i < hashes.size(); ++i) {
    const absl::string_view key(batch.keys[i].data(), batch.keys[i].size());
    const std::optional<uint64_t> word = parse(key, internal::IsParquet(id_));
    if (!word) {
      return absl::InvalidArgumentError(absl::StrCat(name, ": line ", batch.line_numbers[i],
                                                     " is not a number of type ", type_, ": '",
                                                     absl::CHexEscape(key.substr(0, 40)), "'"));
    }
    hashes[i] = *word;
  }
  if (!internal::IsParquet(id_)) support::HashNumbers(id_, seed_, absl::MakeSpan(hashes));
  return absl::OkStatus();
}

absl::Status KeyHasher::Read(
    const KeyInput& input,
    const std::function<absl::Status(const KeyBatch&, absl::Span<const uint64_t>)>& use) const {
  std::vector<uint64_t> hashes;
  return ReadKeys(input, [&](const std::string& name, const KeyBatch& batch) {
    WORMHASH_RETURN_IF_ERROR(Hash(name, batch, hashes));
    return use(batch, hashes);
  });
}

}  // namespace wormhash::cli
