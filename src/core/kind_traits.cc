#include "wormhash/kind_traits.h"

#include <iterator>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "src/core/factory.h"

namespace wormhash {
namespace {

struct TraitRow {
  const char* name;
  const char* lack;  // Completes "a KIND filter cannot".
  const char* cure;  // Null if the cure is to choose a kind that has the trait.
};

// The rows are in the order of the enum.
constexpr TraitRow kTraitRows[] = {
    {"sized", "be made for a capacity", nullptr},
    {"grows", "be made from a rate alone", "give a capacity, or build it from its keys"},
    {"inserts", "take more keys, or be cleared",
     "build it again from all its keys, or choose another kind"},
    {"inserts_if_new", "tell whether a key is new as it inserts it", nullptr},
    {"erases", "remove keys", nullptr},
    {"stores_repeats", "store a key twice", nullptr},
    {"unites", "be merged", "build one from the keys of all the parts"},
    {"unites_exactly", "be built in parts, since they do not unite into the single build's",
     nullptr},
    {"intersects", "be intersected", "build one from the common keys"},
    {"shrinks", "shrink", nullptr},
    {"has_parquet_form", "be written in Parquet's form", nullptr},
};

}  // namespace

bool HasTrait(FilterKind kind, Trait trait) {
  const internal::KindRow* row = internal::FindRow(kind);
  return row != nullptr && (row->traits & internal::TraitSet({trait})) != 0;
}

absl::Status CheckTrait(FilterKind kind, Trait trait) {
  if (HasTrait(kind, trait)) return absl::OkStatus();
  std::vector<std::string> able;
  for (const FilterKind other : FilterKinds()) {
    if (HasTrait(other, trait)) able.push_back(KindName(other));
  }
  const TraitRow& row = kTraitRows[static_cast<size_t>(trait)];
  return absl::FailedPreconditionError(absl::StrCat(
      "a ", KindName(kind), " filter cannot ", row.lack, "; ",
      row.cure != nullptr ? row.cure : "only a " + absl::StrJoin(able, " or ") + " filter can"));
}

std::vector<std::string> TraitNames(FilterKind kind) {
  std::vector<std::string> names;
  for (size_t trait = 0; trait < std::size(kTraitRows); ++trait) {
    if (HasTrait(kind, static_cast<Trait>(trait))) names.emplace_back(kTraitRows[trait].name);
  }
  return names;
}

}  // namespace wormhash
