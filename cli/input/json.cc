// Finds keys among the members of JSON Lines. It uses simdjson's On-Demand interface, which gives a
// number's own digits, so that an id of any length stays exact.

#include <algorithm>
#include <utility>

#include "absl/numeric/bits.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "simdjson.h"
#include "wormhash/cli/input/line_reader.h"

namespace wormhash::cli {
namespace {

namespace json = simdjson::ondemand;

// The objects and arrays of a line may lie this deep within each other. The reader calls itself for
// each level, and simdjson allows 1024.
constexpr int kDeepestNesting = 512;

// A set of wanted members is a mask, with a bit for each.
using Members = uint64_t;
constexpr size_t kMostMembers = 64;

bool IsJsonNumber(std::string_view text) {
  size_t at = 0;
  const auto take = [&](char wanted) {
    return at < text.size() && text[at] == wanted && ++at != 0;
  };
  const auto take_digits = [&] {
    const size_t start = at;
    while (at < text.size() && absl::ascii_isdigit(static_cast<unsigned char>(text[at]))) ++at;
    return at != start;
  };
  take('-');
  if (!take('0') && !take_digits()) return false;
  if (take('.') && !take_digits()) return false;
  if (take('e') || take('E')) {
    if (!take('+')) take('-');
    if (!take_digits()) return false;
  }
  return at == text.size();
}

// JSON has no NaN and no infinity, but Python's json module writes them.
bool IsJsonWord(std::string_view text) {
  return text == "null" || text == "true" || text == "false" || text == "NaN" ||
         text == "Infinity" || text == "-Infinity";
}

std::string WhyNoMember(const std::string& name) {
  const char* const advice = !name.empty() && name[0] == '.'
                                 ? "; unlike jq, --json takes no dot before a name"
                             : name.find(',') != name.npos ? "; give --json once for each member"
                                                           : "";
  return absl::StrCat("has no member '", name, "'", advice);
}

class JsonReader final : public LineReader {
 public:
  explicit JsonReader(JsonQuery query)
      : names_(std::move(query.key)), parts_(names_.size()), comment_(std::move(query.comment)) {
    if (query.time) names_.push_back(*query.time);
    values_.resize(names_.size());
  }

  void StartText(std::string_view text) override {
    end_of_text_ = text.data() + text.size();
    // A value is no longer than its JSON, so the copies never outgrow this room and move.
    copies_.clear();
    copies_.reserve(text.size());
  }

  absl::Status Read(std::string_view record, uint64_t line, KeyBatch& batch) override {
    const size_t start = record[0] == '{' ? 0 : record.find_first_not_of(" \t\r\n");
    if (start == record.npos ||
        (!comment_.empty() && record.substr(start, comment_.size()) == comment_))
      return absl::OkStatus();
    if (record[start] != '{') return batch.AddBad(record, line, kNoObject);
    if (!Parse(record)) return batch.AddBad(record, line, fault_);
    for (size_t i = 0; i < names_.size(); ++i) {
      // A line without a key needs no time.
      if (i == parts_ && (nulls_ & ~(Members{1} << i)) != 0) break;
      if ((found_ >> i & 1) == 0) return batch.AddBad(record, line, WhyNoMember(names_[i]));
      if (i == parts_ && nulls_ != 0)
        return batch.AddBad(record, line, absl::StrCat("has null for its time, '", names_[i], "'"));
    }
    if (nulls_ != 0) {
      batch.AddKeyless(record);
      return absl::OkStatus();
    }
    batch.AddParts(record, {values_.data(), parts_}, line);
    if (names_.size() > parts_) batch.times.push_back(values_.back());
    if (has_fraction_ && batch.first_fraction_line == 0) batch.first_fraction_line = line;
    return absl::OkStatus();
  }

 private:
  static constexpr char kNoObject[] =
      "is not a JSON object; --json takes one object on each line, as `jq -c` writes them";

  // Parse() and the functions that it calls return false after setting `fault_`.
  bool Fail(std::string fault) {
    fault_ = std::move(fault);
    return false;
  }
  bool Succeeded(simdjson::error_code error) {
    if (error == simdjson::SUCCESS) return true;
    return Fail(
        error == simdjson::UTF8_ERROR
            ? "is not valid JSON, because it is not UTF-8; give its --encoding, such as cp1252"
        : error == simdjson::UNESCAPED_CHARS
            ? "is not valid JSON: a string has a raw control character"
        : error == simdjson::STRING_ERROR
            ? "is not valid JSON: a string has a bad escape"
            : "is not valid JSON; it may be cut short, or be part of an object of several lines");
  }

  // Sets `values_`, `found_` and `nulls_` from the line.
  bool Parse(std::string_view record) {
    found_ = nulls_ = 0;
    has_fraction_ = false;
    has_escapes_ = record.find('\\') != record.npos;
    // simdjson reads past the end of its input, so the last line of a text is copied.
    is_padded_copy_ = static_cast<size_t>(end_of_text_ - record.data()) <
                      record.size() + simdjson::SIMDJSON_PADDING;
    if (is_padded_copy_) {
      padded_.assign(record).append(simdjson::SIMDJSON_PADDING, ' ');
      record = {padded_.data(), record.size()};
    }
    json::document document;
    json::object object;
    const Members all = ~Members{0} >> (kMostMembers - names_.size());
    // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the length is given too.
    if (!Succeeded(
            parser_
                .iterate(record.data(), record.size(), record.size() + simdjson::SIMDJSON_PADDING)
                .get(document)) ||
        !Succeeded(document.get_object().get(object)) || !WalkObject(object, all, 0, 1))
      return false;
    return document.current_location().error() == simdjson::OUT_OF_BOUNDS ||
           Fail("is not valid JSON: text follows its object");
  }

  bool ReadName(json::field& field, std::string_view& name) {
    if (has_escapes_) return Succeeded(field.unescaped_key().get(name));
    // The name is as it is written, and simdjson has seen that a quote ends it.
    const char* const start = field.key().raw();
    size_t length = 0;
    while (start[length] != '"') ++length;
    name = {start, length};
    return true;
  }

  // `wanted` is the members that may lie within `object`. Their names all have the same first
  // `matched` characters, which are the path to `object`.
  //
  // NOLINTNEXTLINE(misc-no-recursion): kDeepestNesting limits the depth.
  bool WalkObject(json::object& object, Members wanted, size_t matched, int depth) {
    for (auto result : object) {
      json::field field;
      std::string_view name;
      if (!Succeeded(std::move(result).get(field)) || (wanted != 0 && !ReadName(field, name)))
        return false;
      Members here = 0, within = 0;
      for (Members left = wanted; left != 0; left &= left - 1) {
        const int i = absl::countr_zero(left);
        const std::string_view rest =
            std::string_view(names_[static_cast<size_t>(i)]).substr(matched);
        const bool is_whole = rest.size() == name.size();
        if ((is_whole || (rest.size() > name.size() && rest[name.size()] == '.')) &&
            std::mismatch(name.begin(), name.end(), rest.begin()).first == name.end())
          (is_whole ? here : within) |= Members{1} << i;
      }
      if (!(here != 0 ? Take(field.value(), here)
                      : Walk(field.value(), within, matched + name.size() + 1, depth)))
        return false;
    }
    return true;
  }

  static std::string_view TokenOf(json::value& value) {
    std::string_view token = value.raw_json_token();
    while (!token.empty() && static_cast<unsigned char>(token.back()) <= ' ')
      token.remove_suffix(1);
    return token;
  }

  // Every string must be taken. When simdjson skips a string that a colon follows, it treats the
  // string as a member's name and skips the next value too, so it would accept `"a":"b":{}`.
  bool TakeString(json::value& value) { return Succeeded(value.get_raw_json_string().error()); }

  // Checks `value`, which is no part of the key, and looks within it for the members `wanted`.
  // NOLINTNEXTLINE(misc-no-recursion): kDeepestNesting limits the depth.
  bool Walk(json::value value, Members wanted, size_t matched, int depth) {
    const std::string_view token = TokenOf(value);
    const char first = token.empty() ? '\0' : token[0];
    if (first == '"') return TakeString(value);
    if (first != '{' && first != '[') {
      // The members of a null are null too.
      if (wanted != 0 && token == "null") return Note(wanted, /*is_null=*/true);
      return IsJsonNumber(token) || IsJsonWord(token) || Succeeded(simdjson::TAPE_ERROR);
    }
    if (depth == kDeepestNesting)
      return Fail(absl::StrCat("has JSON that nests more than ", kDeepestNesting, " deep"));
    if (first == '{') {
      json::object object;
      return Succeeded(value.get_object().get(object)) &&
             WalkObject(object, wanted, matched, depth + 1);
    }
    json::array array;
    if (!Succeeded(value.get_array().get(array))) return false;
    for (auto result : array) {
      json::value element;
      if (!Succeeded(std::move(result).get(element)) || !Walk(element, 0, 0, depth + 1))
        return false;
    }
    return true;
  }

  const std::string& FirstName(Members members) const {
    return names_[static_cast<size_t>(absl::countr_zero(members))];
  }

  // Records that the line has `members`. Programs disagree about which of two values counts.
  bool Note(Members members, bool is_null) {
    if ((found_ & members) != 0)
      return Fail(absl::StrCat("has the member '", FirstName(found_ & members), "' twice"));
    found_ |= members;
    if (is_null) nulls_ |= members;
    return true;
  }

  // Takes `value` as the value of each of `members`.
  bool Take(json::value value, Members members) {
    std::string_view text = TokenOf(value);
    if (!Note(members, text == "null" || text == "NaN")) return false;
    bool needs_copy = is_padded_copy_;
    if (text.size() >= 2 && text[0] == '"') {
      text = text.substr(1, text.size() - 2);
      if (has_escapes_) {
        if (!Succeeded(value.get_string().get(text))) return false;
        needs_copy = true;
      } else if (!TakeString(value)) {
        return false;
      }
    } else if (IsJsonNumber(text)) {
      const bool is_of_key = absl::countr_zero(members) < static_cast<int>(parts_);
      has_fraction_ =
          has_fraction_ || (is_of_key && std::any_of(text.begin(), text.end(),
                                                     [](char c) { return c == '.' || c > '9'; }));
    } else if (text == "{" || text == "[") {
      return Fail(absl::StrCat("has an ", text == "{" ? "object" : "array", " for its member '",
                               FirstName(members),
                               "', which must be a string, a number, true or false"));
    } else if (!IsJsonWord(text)) {
      return Succeeded(simdjson::TAPE_ERROR);
    }
    if (needs_copy)
      text = std::string_view(copies_.append(text)).substr(copies_.size() - text.size());
    for (; members != 0; members &= members - 1)
      values_[static_cast<size_t>(absl::countr_zero(members))] = text;
    return true;
  }

  std::vector<std::string> names_;  // The key's parts, and then the time if there is one.
  const size_t parts_;
  const std::string comment_;
  json::parser parser_;
  const char* end_of_text_ = nullptr;
  std::string copies_;  // The values that do not lie in the text as they are.

  // These are about the current line.
  std::string padded_;
  bool is_padded_copy_ = false;
  std::vector<std::string_view> values_;
  Members found_ = 0;
  Members nulls_ = 0;
  bool has_escapes_ = false;
  bool has_fraction_ = false;
  std::string fault_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<LineReader>> ReadJson(JsonQuery query) {
  if (query.key.size() >= kMostMembers)
    return absl::InvalidArgumentError(
        absl::StrCat("--json may be given at most ", kMostMembers - 1, " times"));
  return std::make_unique<JsonReader>(std::move(query));
}

}  // namespace wormhash::cli
