// Helpers that list and look up the elements of an array of structs by their `name` member.

#ifndef WORMHASH_SUPPORT_NAMED_H_
#define WORMHASH_SUPPORT_NAMED_H_

#include <iterator>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace wormhash::support {

template <typename Rows>
std::vector<std::string> NamesOf(const Rows& rows) {
  std::vector<std::string> names;
  names.reserve(std::size(rows));
  for (const auto& row : rows) names.emplace_back(row.name);
  return names;
}

inline absl::Status UnknownName(const std::string& what, const std::string& name,
                                const std::vector<std::string>& known) {
  return absl::InvalidArgumentError(
      absl::StrCat("unknown ", what, " '", name, "'; choose from ", absl::StrJoin(known, ", ")));
}

template <typename Rows>
auto FindNamed(const Rows& rows, const std::string& name, const char* what)
    -> absl::StatusOr<decltype(std::data(rows))> {
  for (const auto& row : rows) {
    if (name == row.name) return &row;
  }
  return UnknownName(what, name, NamesOf(rows));
}

}  // namespace wormhash::support

#endif  // WORMHASH_SUPPORT_NAMED_H_
