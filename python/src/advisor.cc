#include "wormhash/python/src/advisor.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace wormhash::python {
namespace {

struct SortRow {
  Sort sort;
  const char* name;
  unsigned matches;  // A mask of the Python types whose keys can equal a key of type `sort`.
  Sort twin;         // A type that `sort` is often converted to by accident, as int to float.
};

constexpr SortRow kSortRows[] = {
    {kText, "strings", kText | kBytes, kUuids}, {kBytes, "bytes", kText | kBytes | kUuids, kNoSort},
    {kUuids, "UUIDs", kUuids | kBytes, kText},  {kIntegers, "integers", kIntegers, kFloats},
    {kFloats, "floats", kFloats, kIntegers},    {kDecimals, "decimals", kIntegers, kFloats},
};

std::string NamesOf(unsigned sorts) {
  std::string names;
  for (const SortRow& row : kSortRows) {
    if ((sorts & row.sort) != 0) absl::StrAppend(&names, names.empty() ? "" : " and ", row.name);
  }
  return names;
}

}  // namespace

void Advisor::Become(const Facts& facts) {
  facts_ = facts;
  watch.reset();
  Took(kNoSort);
}

void Advisor::Took(unsigned sort) {
  const unsigned taken = facts_.taken_sorts |= sort;
  quiet_sorts_ = taken == kNoSort ? kEverySort | kDecimals : told_sorts_;
  for (const SortRow& row : kSortRows) {
    if ((taken & row.matches) != 0) quiet_sorts_ |= row.sort;
  }
  // Warns if the filter has received both integers and floats that pandas probably made from
  // integers (kGapped). A filter loaded from a file has every type's bit set, whatever it holds.
  // Requiring kUuids to be clear excludes such a filter.
  if ((taken & (kGapped | kIntegers | kUuids)) == (kGapped | kIntegers)) {
    Tell(
        "the filter has taken integers, and whole floats from a column with gaps, which pandas "
        "makes of integers; 1 and 1.0 are two keys, unless the filter has type=\"int64\"");
  }
}

void Advisor::Asked(unsigned sort, bool only_twins) {
  for (const SortRow& row : kSortRows) {
    if ((sort & row.sort & ~quiet_sorts_) == 0 ||
        (only_twins && (facts_.taken_sorts & row.twin) == 0))
      continue;
    told_sorts_ |= row.sort;
    quiet_sorts_ |= row.sort;
    const bool is_about_uuids = ((facts_.taken_sorts | row.sort) & kUuids) != 0;
    queued_.push_back(absl::StrCat(
        "the filter is asked for ", row.name, " but has taken only ", NamesOf(facts_.taken_sorts),
        ", which are other keys; convert them, or make the filter with type=",
        is_about_uuids          ? "\"uuid\""
        : row.sort == kDecimals ? "\"decimal\""
                                : "\"int64\" or \"double\"",
        ", which takes both as one"));
  }
}

void Advisor::Tell(std::string_view cause, std::string_view message) {
  if (message.empty() || std::find(told_.begin(), told_.end(), cause) != told_.end()) return;
  told_.emplace_back(cause);
  queued_.emplace_back(message);
}

void Advisor::Warn() {
  // Issuing a warning runs Python code, which may use this filter and change `queued_`. So each
  // message is removed from the queue before it is issued.
  while (!queued_.empty()) {
    const std::string message = std::move(queued_.front());
    queued_.erase(queued_.begin());
    if (PyErr_WarnEx(WarningClass(), message.c_str(), 1) != 0) throw nb::python_error();
  }
}

PyObject* WarningClass() {
  static PyObject* const kClass = PyErr_NewExceptionWithDoc(
      "wormhash.FilterWarning",
      "A filter may miss keys that were meant to be in it, or is past its false-positive rate.",
      PyExc_UserWarning, nullptr);
  return kClass;
}

}  // namespace wormhash::python
