// How text becomes a key. A filter can record this, so that whoever has only text,
// such as the command or the Python package, treats it alike at every later use.
//
//   KeyParser parser(view->key_form());
//   absl::StatusOr<KeyColumn> keys = parser.Parse(lines);
//   if (keys.ok()) view->MayContainColumn(*keys, Answers::Bools(answers));
//
// A filter's own calls never apply the form: they take keys, not text.

#ifndef WORMHASH_KEY_FORM_H_
#define WORMHASH_KEY_FORM_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/any_hasher.h"
#include "wormhash/key_column.h"

namespace wormhash {

struct KeyForm {
  // What the text spells. The values are part of the file format.
  enum Type : uint8_t {
    kString = 0,
    kInt32 = 1,  // This and kInt64 take the unsigned numbers of their width too.
    kInt64 = 2,
    kFloat = 3,
    kDouble = 4,
    kHex = 5,   // Bytes, as pairs of digits in either case, with or without "0x".
    kUuid = 6,  // 16 bytes, with or without the hyphens, braces or "urn:uuid:".
  };

  // Indexed by Type: "string", "int32" and so on.
  static std::vector<std::string> TypeNames();
  static absl::StatusOr<Type> TypeNamed(std::string_view name);

  // The form as a filter with this hasher has it, or the reason that it cannot.
  // Under a hasher of numbers, kString stands for that hasher's own type. A flag
  // that makes no difference to the type is cleared.
  absl::StatusOr<KeyForm> Under(const AnyHasher& hasher) const;

  // Such as "hex, trim".
  std::string ToString() const;

  friend bool operator==(const KeyForm& a, const KeyForm& b) {
    return a.type == b.type && a.trim == b.trim && a.ignore_case == b.ignore_case;
  }
  friend bool operator!=(const KeyForm& a, const KeyForm& b) { return !(a == b); }

  Type type = kString;
  bool trim = false;         // Drops what TrimWhiteSpace() drops.
  bool ignore_case = false;  // Turns A to Z into a to z, and changes no other letter.
};

// Without the white space at its ends: Unicode's, in UTF-8, so no-break spaces too.
std::string_view TrimWhiteSpace(std::string_view text);

// Its buffers allocate as any std::vector does.
class KeyParser {
 public:
  explicit KeyParser(KeyForm form) : form_(form) {}

  // The keys that the texts spell. They refer to the texts and to this parser,
  // until its next call. A text that spells no key gives InvalidArgument.
  absl::StatusOr<KeyColumn> Parse(absl::Span<const std::string_view> texts);

  // After a failure, the index of that text.
  size_t bad_row() const { return bad_row_; }

 private:
  template <typename Number>
  absl::StatusOr<KeyColumn> ParseNumbers(absl::Span<const std::string_view> texts);
  absl::Status Refuse(absl::Span<const std::string_view> texts, size_t row, const std::string& why);

  KeyForm form_;
  size_t bad_row_ = 0;
  std::vector<char> bytes_;
  std::vector<std::string_view> strings_;
};

}  // namespace wormhash

#endif  // WORMHASH_KEY_FORM_H_
