// A LineReader finds the key in one line, and the line's time. There is one for fields and one for
// JSON. The simplest cases need none, because the splitter in lines.cc has faster code for them.

#ifndef WORMHASH_CLI_INPUT_LINE_READER_H_
#define WORMHASH_CLI_INPUT_LINE_READER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/cli/input/key_batch.h"

namespace wormhash::cli {

class LineReader {
 public:
  virtual ~LineReader() = default;

  // Says that the next lines lie within `text`. The keys of earlier lines are then no longer
  // needed.
  virtual void StartText(std::string_view /*text*/) {}

  // Adds the line `record` to `batch`, unless it is blank or only a comment.
  virtual absl::Status Read(std::string_view record, uint64_t line, KeyBatch& batch) = 0;
};

// The fields that make a key, numbered from 1. If there are none, the key is the whole line.
struct FieldList {
  // Parses the values of --field, such as "2", "1,3" and "1-3,5-".
  static absl::StatusOr<FieldList> Parse(const std::vector<std::string>& lists);

  bool empty() const { return numbers.empty() && !all_from; }

  std::vector<uint64_t> numbers;
  std::optional<uint64_t> all_from;  // The key goes on with this field and all that follow it.
};

struct FieldQuery {
  FieldList key;
  bool each_is_a_key = false;  // Whether each field of `key` is a key by itself.
  std::vector<uint64_t> time;  // The numbers of the time's fields, which are adjacent, if any.
  std::string delimiter;       // If it is empty, fields lie between runs of spaces and tabs.
  std::string comment;         // If it is not empty, it starts a comment.
  bool suggests_each_field = false;  // Whether a warning may advise --each-field.
};
std::unique_ptr<LineReader> ReadFields(FieldQuery query);

// Says why a line with only `fields` fields is bad, if it should have the field `wanted`.
std::string WhyNoField(std::string_view record, uint64_t wanted, uint64_t fields,
                       const std::string& delimiter);

// Each name is that of a member, or is a path such as "a.b" to a member within one.
struct JsonQuery {
  std::vector<std::string> key;
  std::optional<std::string> time;
  std::string comment;  // If it is not empty, a line that starts with it is a comment.
};
absl::StatusOr<std::unique_ptr<LineReader>> ReadJson(JsonQuery query);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_LINE_READER_H_
