// Finds keys among the fields of a line.

#include <algorithm>
#include <deque>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/cli/input/line_reader.h"
#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {
namespace {

bool IsBlank(char c) { return c == ' ' || c == '\t'; }

class FieldReader final : public LineReader {
 public:
  explicit FieldReader(FieldQuery query) : query_(std::move(query)) {
    for (const uint64_t number : query_.key.numbers) needed_ = std::max(needed_, number);
    needed_ = std::max(
        {needed_, query_.key.all_from.value_or(0), query_.time.empty() ? 0 : query_.time.back()});
    const bool starts_at_two = query_.key.all_from
                                   ? query_.key.numbers.empty() && query_.key.all_from == 2U
                                   : query_.key.numbers == std::vector<uint64_t>{2};
    watches_hosts_ = query_.delimiter.empty() && starts_at_two && query_.suggests_each_field;
  }

  void StartText(std::string_view /*text*/) override { joined_times_.clear(); }

  absl::Status Read(std::string_view record, uint64_t line, KeyBatch& batch) override {
    std::string_view text = record;
    if (const size_t comment = query_.comment.empty() ? text.npos : text.find(query_.comment);
        comment != text.npos) {
      // The blanks that set a comment apart are no part of the key, but a tab may be a delimiter.
      text = text.substr(0, comment);
      if (std::all_of(text.begin(), text.end(), IsBlank)) return absl::OkStatus();
      while (IsBlank(text.back()) &&
             (needed_ == 0 || query_.delimiter != text.substr(text.size() - 1)))
        text.remove_suffix(1);
    }
    fields_.clear();
    const uint64_t most = query_.key.all_from ? UINT64_MAX : needed_ + uint64_t{watches_hosts_};
    query_.delimiter.empty() ? SplitAtBlanks(text, most) : SplitAtDelimiter(text, most);
    if (fields_.empty() && needed_ != 0) return absl::OkStatus();
    if (fields_.size() < needed_)
      return batch.AddBad(record, line,
                          WhyNoField(text, needed_, fields_.size(), query_.delimiter));
    if (watches_hosts_ && fields_.size() > 2) DoubtAliases(line, batch);

    parts_.clear();
    if (query_.key.empty()) parts_.push_back(text);
    for (const uint64_t number : query_.key.numbers) parts_.push_back(fields_[number - 1]);
    for (size_t i = query_.key.all_from.value_or(SIZE_MAX) - 1; i < fields_.size(); ++i)
      parts_.push_back(fields_[i]);
    if (!query_.each_is_a_key) {
      AddKey(record, parts_, line, batch);
      return absl::OkStatus();
    }
    for (const std::string_view& part : parts_) AddKey(record, {&part, 1}, line, batch);
    batch.repeated_records += parts_.size() - 1;
    return absl::OkStatus();
  }

 private:
  void AddKey(std::string_view record, absl::Span<const std::string_view> parts, uint64_t line,
              KeyBatch& batch) {
    if (batch.AddCells(record, parts, line) && !query_.time.empty()) batch.times.push_back(Time());
  }

  // Returns the fields of the line's time, with one space between them. They are copied only if the
  // line has something else between them.
  std::string_view Time() {
    const std::string_view* const first = &fields_[query_.time.front() - 1];
    const std::string_view* const last = &fields_[query_.time.back() - 1];
    const auto is_far_from = [](std::string_view field, std::string_view next) {
      return field.data() + field.size() + 1 != next.data() || *(next.data() - 1) != ' ';
    };
    if (std::adjacent_find(first, last + 1, is_far_from) > last) {
      const char* const start = first->data();
      return {start, static_cast<size_t>(last->data() + last->size() - start)};
    }
    std::string& joined = joined_times_.emplace_back(*first);
    for (const std::string_view* field = first + 1; field <= last; ++field)
      joined.append(" ").append(*field);
    return joined;
  }

  // These two append the first `most` fields of `text` to `fields_`.
  void SplitAtBlanks(std::string_view text, uint64_t most) {
    const char* const end = text.data() + text.size();
    for (const char* at = text.data(); fields_.size() < most;) {
      while (at != end && IsBlank(*at)) ++at;
      if (at == end) return;
      const char* const start = at;
      while (at != end && !IsBlank(*at)) ++at;
      fields_.emplace_back(start, static_cast<size_t>(at - start));
    }
  }
  void SplitAtDelimiter(std::string_view text, uint64_t most) {
    const std::string& delimiter = query_.delimiter;
    while (fields_.size() < most) {
      const size_t end = delimiter.size() == 1 ? text.find(delimiter[0]) : text.find(delimiter);
      fields_.emplace_back(text.data(), std::min(end, text.size()));
      if (end == text.npos) return;
      text.remove_prefix(end + delimiter.size());
    }
  }

  // A line of a hosts file may give several names to one address, and each should be a key. Warns
  // once if a line that blocks names does so. A machine's names for itself are no concern.
  void DoubtAliases(uint64_t line, KeyBatch& batch) {
    const std::string_view address = fields_[0], alias = fields_[2];
    if ((address != "0.0.0.0" && address != "127.0.0.1" && address != "::") ||
        alias.find('.') == alias.npos || alias.find_first_of("#/") != alias.npos ||
        alias.find("localhost") != alias.npos)
      return;
    watches_hosts_ = false;
    batch.doubts.push_back(
        absl::StrCat("line ", line,
                     " has more names than one for its address; to make a key of each, give "
                     "--field 2- --each-field"));
  }

  const FieldQuery query_;
  uint64_t needed_ = 0;  // The number of fields that a line must have.
  bool watches_hosts_;
  std::vector<std::string_view> fields_;
  std::vector<std::string_view> parts_;
  std::deque<std::string> joined_times_;  // A deque does not move its strings as it grows.
};

absl::Status NoFieldList(const std::string& list, const char* why) {
  return absl::InvalidArgumentError(absl::StrCat("--field: '", list, "' ", why));
}

}  // namespace

absl::StatusOr<FieldList> FieldList::Parse(const std::vector<std::string>& lists) {
  FieldList fields;
  for (const std::string& list : lists) {
    for (const absl::string_view item : absl::StrSplit(list, ',')) {
      if (fields.all_from)
        return NoFieldList(list, "follows an open range such as 2-, which must come last");
      const size_t dash = ParseCount(std::string(item)).ok() ? item.npos : item.find('-');
      if (dash == 0)
        return NoFieldList(list, "cannot count from the end; for the first two fields, give 1-2");
      const bool is_open = dash != item.npos && dash + 1 == item.size();
      const absl::StatusOr<uint64_t> first = ParseCount(std::string(item.substr(0, dash)));
      const absl::StatusOr<uint64_t> last =
          dash == item.npos || is_open ? first : ParseCount(std::string(item.substr(dash + 1)));
      if (!first.ok() || !last.ok())
        return NoFieldList(list, "is not like 2, 1,3 or 2-4; for a column's name give --column");
      if (*first == 0 || *last < *first)
        return NoFieldList(list, "must be 1 or more, and a range must rise");
      if (*last - *first >= KeyForm::kMostParts - fields.numbers.size())
        return NoFieldList(list, "names too many fields; for all from the second on, give 2-");
      if (is_open) fields.all_from = *first;
      for (uint64_t i = 0; !is_open && i <= *last - *first; ++i)
        fields.numbers.push_back(*first + i);
    }
  }
  return fields;
}

std::unique_ptr<LineReader> ReadFields(FieldQuery query) {
  return std::make_unique<FieldReader>(std::move(query));
}

std::string WhyNoField(std::string_view record, uint64_t wanted, uint64_t fields,
                       const std::string& delimiter) {
  std::string lack = absl::StrCat("has no field ", wanted, ": it has ", fields);
  if (delimiter.empty()) return lack;
  const std::optional<char> likely = fields == 1 ? LikelyDelimiter(record) : std::nullopt;
  return absl::StrCat(lack, " when the --delimiter is '", absl::Utf8SafeCEscape(delimiter), "'",
                      likely ? AdviceToSplitAt(*likely) : "");
}

}  // namespace wormhash::cli
