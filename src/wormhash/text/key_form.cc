#include "wormhash/key_form.h"

#include <iterator>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

constexpr const char* kTypeNames[] = {"string", "int32", "int64", "float", "double", "hex", "uuid"};

// These are Unicode's White_Space characters beyond ASCII.
constexpr std::string_view kWideSpaces[] = {"\xc2\x85", "\u00a0", "\u1680", "\u2000", "\u2001",
                                            "\u2002",   "\u2003", "\u2004", "\u2005", "\u2006",
                                            "\u2007",   "\u2008", "\u2009", "\u200a", "\u2028",
                                            "\u2029",   "\u202f", "\u205f", "\u3000"};

// Returns the length of the white space character at one end of `text`, or 0 if there is none.
size_t SpaceAt(std::string_view text, bool at_start) {
  if (text.empty()) return 0;
  const auto byte = static_cast<uint8_t>(at_start ? text.front() : text.back());
  if (byte < 0x80) return byte == ' ' || (byte >= '\t' && byte <= '\r') ? 1 : 0;
  for (const std::string_view space : kWideSpaces) {
    if (text.size() >= space.size() &&
        text.substr(at_start ? 0 : text.size() - space.size(), space.size()) == space)
      return space.size();
  }
  return 0;
}

}  // namespace

std::string_view TrimWhiteSpace(std::string_view text) {
  while (const size_t length = SpaceAt(text, /*at_start=*/true)) text.remove_prefix(length);
  while (const size_t length = SpaceAt(text, /*at_start=*/false)) text.remove_suffix(length);
  return text;
}

std::vector<std::string> KeyForm::TypeNames() {
  return {std::begin(kTypeNames), std::end(kTypeNames)};
}

absl::StatusOr<KeyForm::Type> KeyForm::TypeNamed(std::string_view name) WORMHASH_TRY {
  for (size_t type = 0; type < std::size(kTypeNames); ++type) {
    if (name == kTypeNames[type]) return static_cast<Type>(type);
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "unknown type '", std::string(name), "'; choose from ", absl::StrJoin(TypeNames(), ", ")));
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<KeyForm> KeyForm::Under(const AnyHasher& hasher) const WORMHASH_TRY {
  using internal::HasherId;
  if (type > kUuid) return absl::InvalidArgumentError(absl::StrCat("unknown key type ", int{type}));
  const HasherId id = internal::KeyAccess::HasherSpecOf(hasher).id;
  // Parquet's hashers are numbered in the order of the first five types.
  const Type own =
      IsParquet(id)
          ? static_cast<Type>(static_cast<int>(id) - static_cast<int>(HasherId::kParquetString))
      : MixerRowOf(id) >= 0 ? kInt64
                            : kString;
  const Type chosen = type == kString ? own : type;
  const bool is_number = chosen >= kInt32 && chosen <= kDouble;
  if (is_number ? IsParquet(id) && chosen != own : own != kString) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the hash ", hasher.name(), " cannot take keys of the type ", kTypeNames[type]));
  }
  return KeyForm{chosen, trim && !is_number, ignore_case && chosen == kString};
}
WORMHASH_CATCH_NO_MEMORY

std::string KeyForm::ToString() const {
  return absl::StrCat(type <= kUuid ? kTypeNames[type] : "unknown", trim ? ", trim" : "",
                      ignore_case ? ", ignore-case" : "");
}

}  // namespace wormhash
