#include "wormhash/kind_traits.h"

#include <initializer_list>
#include <iterator>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "wormhash/system/memory.h"
#include "wormhash/traits/kind_table.h"

namespace wormhash {
namespace {

struct TraitRow {
  const char* name;
  const char* lack;  // The error text that follows "a KIND filter" if it lacks the trait.
  const char* cure;  // Advice to append. If null, the error lists the kinds with the trait.
};

// The rows are in the same order as the values of enum Trait.
constexpr TraitRow kTraitRows[] = {
    {"sized", "cannot be made for a capacity", nullptr},
    {"grows", "cannot be made from a rate alone", "give a capacity, or build it from its keys"},
    {"inserts", "cannot take more keys, or be cleared",
     "build it again from all its keys, or choose another kind"},
    {"inserts_if_new", "cannot tell whether a key is new as it inserts it", nullptr},
    {"erases", "cannot remove keys", nullptr},
    {"stores_repeats", "cannot store a key twice", nullptr},
    {"unites", "cannot be merged", "build one from the keys of all the parts"},
    {"unites_exactly", "cannot be built in parts, since they do not unite into the single build's",
     nullptr},
    {"intersects", "cannot be intersected", "build one from the common keys"},
    {"shrinks", "cannot shrink", nullptr},
    {"has_parquet_form", "has no Parquet form", "make one of the kind 'parquet'"},
    {"inserts_in_parallel", "cannot take keys from several threads at once", nullptr},
    {"counts", "cannot count keys", nullptr},
    {"expires", "cannot forget keys after a window", nullptr},
};

// Returns the bit mask `set`, with the bit for each of `traits` also set.
constexpr uint32_t TraitSet(std::initializer_list<Trait> traits, uint32_t set = 0) {
  for (const Trait trait : traits) set |= 1U << static_cast<int>(trait);
  return set;
}

constexpr uint32_t kSetTraits = TraitSet({Trait::kInserts, Trait::kInsertsIfNew, Trait::kUnites,
                                          Trait::kUnitesExactly, Trait::kIntersects});
constexpr uint32_t kBloomTraits = TraitSet({Trait::kSized, Trait::kInsertsInParallel}, kSetTraits);
constexpr uint32_t kTaggedTraits = TraitSet({Trait::kGrows, Trait::kInserts, Trait::kUnites});

constexpr internal::KindRow kRows[] = {
    {FilterKind::kBlocked, "blocked", 1, kBloomTraits},
    {FilterKind::kStandard, "standard", 1, kBloomTraits},
    {FilterKind::kSplitBlock, "parquet", 1,
     TraitSet({Trait::kShrinks, Trait::kHasParquetForm}, kBloomTraits)},
    {FilterKind::kCuckoo, "cuckoo", 1,
     TraitSet(
         {Trait::kSized, Trait::kInserts, Trait::kErases, Trait::kStoresRepeats, Trait::kUnites})},
    {FilterKind::kSectorized, "sectorized", 2, TraitSet({Trait::kShrinks}, kBloomTraits)},
    {FilterKind::kRibbon, "ribbon", 2, 0},
    {FilterKind::kGrowing, "growing", 2, TraitSet({Trait::kGrows}, kSetTraits)},
    {FilterKind::kCounting, "counting", 2,
     TraitSet({Trait::kCounts, Trait::kErases, Trait::kUnitesExactly}, kTaggedTraits)},
    {FilterKind::kExpiring, "expiring", 2,
     TraitSet({Trait::kExpires, Trait::kInsertsIfNew}, kTaggedTraits)},
};

std::string WithArticle(const std::string& words) {
  return (words.find_first_of("aeiou") == 0 ? "an " : "a ") + words;
}

}  // namespace

const internal::KindRow* internal::FindRow(FilterKind kind) {
  for (const KindRow& row : kRows) {
    if (row.kind == kind) return &row;
  }
  return nullptr;
}

std::vector<FilterKind> FilterKinds() {
  std::vector<FilterKind> kinds;
  kinds.reserve(std::size(kRows));
  for (const internal::KindRow& row : kRows) kinds.push_back(row.kind);
  return kinds;
}

std::string KindName(FilterKind kind) {
  const internal::KindRow* row = internal::FindRow(kind);
  return row == nullptr ? "" : row->name;
}

std::string internal::AFilterOf(FilterKind kind) { return WithArticle(KindName(kind)) + " filter"; }

absl::StatusOr<FilterKind> KindNamed(std::string_view name) WORMHASH_TRY {
  for (const internal::KindRow& row : kRows) {
    if (row.name == name) return row.kind;
  }
  std::string names;
  for (const internal::KindRow& row : kRows)
    absl::StrAppend(&names, names.empty() ? "" : ", ", row.name);
  return absl::InvalidArgumentError(
      absl::StrCat("unknown kind '", std::string(name), "'; choose from ", names));
}
WORMHASH_CATCH_NO_MEMORY

bool HasTrait(FilterKind kind, Trait trait) {
  const internal::KindRow* row = internal::FindRow(kind);
  return row != nullptr && (row->traits & TraitSet({trait})) != 0;
}

std::vector<FilterKind> KindsWith(Trait trait) {
  std::vector<FilterKind> kinds;
  for (const internal::KindRow& row : kRows) {
    if (HasTrait(row.kind, trait)) kinds.push_back(row.kind);
  }
  return kinds;
}

absl::Status CheckTrait(FilterKind kind, Trait trait) WORMHASH_TRY {
  if (HasTrait(kind, trait)) return absl::OkStatus();
  std::vector<std::string> able;
  for (const FilterKind other : KindsWith(trait)) able.push_back(KindName(other));
  const TraitRow& row = kTraitRows[static_cast<size_t>(trait)];
  const std::string cure = "only " + WithArticle(absl::StrJoin(able, " or ")) + " filter can";
  return absl::FailedPreconditionError(absl::StrCat(internal::AFilterOf(kind), " ", row.lack, "; ",
                                                    row.cure != nullptr ? row.cure : cure));
}
WORMHASH_CATCH_NO_MEMORY

std::vector<std::string> TraitNames(FilterKind kind) {
  std::vector<std::string> names;
  for (size_t trait = 0; trait < std::size(kTraitRows); ++trait) {
    if (HasTrait(kind, static_cast<Trait>(trait))) names.emplace_back(kTraitRows[trait].name);
  }
  return names;
}

}  // namespace wormhash
