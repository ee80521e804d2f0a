#include "wormhash/key_form.h"

#include <algorithm>
#include <iterator>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "wormhash/base/status.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

constexpr const char* kTypeNames[] = {"string", "int32", "int64", "float",     "double",
                                      "hex",    "uuid",  "date",  "timestamp", "decimal"};
constexpr absl::string_view kAnyNumberOfParts = ",...";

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

// Returns how many of the form's parts have types of their own.
size_t ListedParts(const KeyForm& form) {
  return std::clamp<size_t>(form.parts(), 1, KeyForm::kMostTypes);
}

KeyForm::Type TypeOfPart(const KeyForm& form, size_t index) {
  index = std::min(index, ListedParts(form) - 1);
  if (index-- == 0) return form.type;
  return static_cast<KeyForm::Type>(form.internal_parts.later[index / 2] >> 4 * (index % 2) & 0xf);
}

// Returns a form of `count` parts, without flags. Part i has the type type_of(i).
template <typename TypeOf>
KeyForm FormOfTypes(size_t count, TypeOf type_of) {
  KeyForm form{type_of(0)};
  form.internal_parts.count = static_cast<uint32_t>(std::min<size_t>(count, UINT32_MAX));
  for (size_t i = 0; i + 1 < ListedParts(form); ++i)
    form.internal_parts.later[i / 2] |= static_cast<uint8_t>(type_of(i + 1) << 4 * (i % 2));
  return form;
}

// The other types ignore the white space around a key in any case.
bool MayBeTrimmed(KeyForm::Type type) {
  return type == KeyForm::kString || type == KeyForm::kHex || type == KeyForm::kUuid;
}

// Returns the type that a filter with the hasher `id` gives to text, unless it is told another.
KeyForm::Type OwnTypeOf(internal::HasherId id) {
  // Parquet's hashers are numbered in the order of the first five types.
  if (IsParquet(id)) {
    return static_cast<KeyForm::Type>(static_cast<int>(id) -
                                      static_cast<int>(internal::HasherId::kParquetString));
  }
  return MixerRowOf(id) >= 0 ? KeyForm::kInt64 : KeyForm::kString;
}

absl::Status CheckHasherTakesType(const AnyHasher& hasher, KeyForm::Type type) {
  if (type > KeyForm::kDecimal)
    return absl::InvalidArgumentError(absl::StrCat("unknown key type ", int{type}));
  const internal::HasherId id = internal::KeyAccess::HasherSpecOf(hasher).id;
  const KeyForm::Type own = OwnTypeOf(id);
  const KeyForm::Type stored = type == KeyForm::kDate ? KeyForm::kInt32 : type;
  if (type == KeyForm::kString ||
      (MayBeTrimmed(type) ? own == KeyForm::kString : !IsParquet(id) || stored == own))
    return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the hash ", hasher.name(), " cannot take keys of the type ", kTypeNames[type]));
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

absl::StatusOr<KeyForm> KeyForm::OfParts(absl::Span<const Type> types) WORMHASH_TRY {
  if (types.empty()) return absl::InvalidArgumentError("a key needs at least one part");
  for (size_t i = 0; i < types.size(); ++i) {
    WORMHASH_RETURN_IF_ERROR(CheckHasherTakesType(AnyHasher(), types[i]));
    if (i >= kMostTypes && types[i] != types[kMostTypes - 1]) {
      return absl::InvalidArgumentError(
          absl::StrCat("the parts of a key from number ", kMostTypes, " on must have one type"));
    }
  }
  return FormOfTypes(types.size(), [&](size_t i) { return types[i]; });
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<KeyForm> KeyForm::Named(std::string_view types) WORMHASH_TRY {
  absl::string_view names(types.data(), types.size());
  if (absl::ConsumeSuffix(&names, kAnyNumberOfParts)) {
    WORMHASH_ASSIGN_OR_RETURN(const Type only, TypeNamed({names.data(), names.size()}));
    return KeyForm{only}.WithParts(kAnyParts);
  }
  std::vector<Type> listed;
  for (absl::string_view name : absl::StrSplit(names, ',')) {
    name = absl::StripAsciiWhitespace(name);
    WORMHASH_ASSIGN_OR_RETURN(const Type next, TypeNamed({name.data(), name.size()}));
    listed.push_back(next);
  }
  return OfParts(listed);
}
WORMHASH_CATCH_NO_MEMORY

KeyForm KeyForm::Part(size_t index) const {
  const Type its_type = TypeOfPart(*this, index);
  return {its_type, trim && MayBeTrimmed(its_type), ignore_case && its_type == kString};
}

KeyForm KeyForm::WithParts(size_t count) const {
  KeyForm form = FormOfTypes(count, [&](size_t i) { return TypeOfPart(*this, i); });
  form.trim = trim;
  form.ignore_case = ignore_case;
  return form;
}

absl::StatusOr<KeyForm> KeyForm::Under(const AnyHasher& hasher) const WORMHASH_TRY {
  const internal::HasherId id = internal::KeyAccess::HasherSpecOf(hasher).id;
  if (parts() > kMostParts)
    return absl::InvalidArgumentError(absl::StrCat("a key has at most ", kMostParts, " parts"));
  if (parts() != 1 && IsParquet(id)) {
    return absl::InvalidArgumentError(
        "a Parquet filter holds one column, so it cannot take keys of several parts");
  }
  KeyForm form = FormOfTypes(parts(), [&](size_t i) {
    const Type given = TypeOfPart(*this, i);
    return given == kString ? OwnTypeOf(id) : given;
  });
  for (size_t i = 0; i < ListedParts(form); ++i) {
    WORMHASH_RETURN_IF_ERROR(CheckHasherTakesType(hasher, TypeOfPart(*this, i)));
    form.trim = form.trim || (trim && MayBeTrimmed(TypeOfPart(form, i)));
    form.ignore_case = form.ignore_case || (ignore_case && TypeOfPart(form, i) == kString);
  }
  return form;
}
WORMHASH_CATCH_NO_MEMORY

std::string KeyForm::TypesToString() const {
  std::string names;
  for (size_t i = 0; i < std::max<size_t>(parts(), 1); ++i) {
    const Type its_type = TypeOfPart(*this, i);
    absl::StrAppend(&names, i == 0 ? "" : ",",
                    its_type <= kDecimal ? kTypeNames[its_type] : "unknown");
  }
  return parts() == kAnyParts ? absl::StrCat(names, kAnyNumberOfParts) : names;
}

std::string KeyForm::ToString() const {
  return absl::StrCat(TypesToString(), trim ? ", trim" : "", ignore_case ? ", ignore-case" : "");
}

}  // namespace wormhash
