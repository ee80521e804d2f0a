// How text becomes a key. A filter can record this, so that whoever has only text,
// such as the command or the Python package, treats it alike at every later use.
//
//   bool maybe = view->MayContainText("Ada@example.org");
//
// The calls for text on AnyFilter and its view apply the form. All other calls take keys, and
// KeyParser makes those from text.

#ifndef WORMHASH_KEY_FORM_H_
#define WORMHASH_KEY_FORM_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/any_hasher.h"
#include "wormhash/key_column.h"

namespace wormhash {

struct KeyForm {
  // The type says what the text spells. The values are part of the file format.
  enum Type : uint8_t {
    kString = 0,
    kInt32 = 1,  // This and kInt64 take the unsigned numbers of their width too.
    kInt64 = 2,
    kFloat = 3,
    kDouble = 4,
    kHex = 5,   // Bytes, as pairs of digits in either case, with or without "0x".
    kUuid = 6,  // 16 bytes, with or without the hyphens, braces or "urn:uuid:".
  };

  // Returns "string", "int32" and the other names, in the order of the enum.
  static std::vector<std::string> TypeNames();
  static absl::StatusOr<Type> TypeNamed(std::string_view name);

  // Returns the form that a filter with `hasher` would record, or an error if `hasher` cannot take
  // keys of this form. Under a hasher of numbers, kString stands for that hasher's own type. A flag
  // that makes no difference to the type is cleared.
  absl::StatusOr<KeyForm> Under(const AnyHasher& hasher) const;

  // Returns a description such as "hex, trim".
  std::string ToString() const;

  friend bool operator==(const KeyForm& a, const KeyForm& b) {
    return a.type == b.type && a.trim == b.trim && a.ignore_case == b.ignore_case;
  }
  friend bool operator!=(const KeyForm& a, const KeyForm& b) { return !(a == b); }

  Type type = kString;
  bool trim = false;         // Drops what TrimWhiteSpace() drops.
  bool ignore_case = false;  // Turns A to Z into a to z, and changes no other letter.
};

// Returns the text without the white space at its ends. That is all of Unicode's white space in
// UTF-8, so no-break spaces go too.
std::string_view TrimWhiteSpace(std::string_view text);

// Turns a caller's values into the keys of a filter. The keys that a call returns refer to the
// values and to this parser, until its next call. A value that stands for no key gives
// InvalidArgument, and a sort of value that the form cannot take gives FailedPrecondition.
class KeyParser {
 public:
  explicit KeyParser(KeyForm form) : KeyParser(form, AnyHasher()) {}
  // Takes the key_form() and the hasher() of a filter.
  KeyParser(KeyForm form, const AnyHasher& hasher);

  // Returns the keys that the texts spell. An integer may be written as a float, such as "1.0" or
  // "1e+05", which is read exactly. Such text is refused if it has probably been rounded: from 2^53
  // up, or as a spreadsheet shortens a long number, such as "1.23457E+11".
  absl::StatusOr<KeyColumn> Parse(absl::Span<const std::string_view> texts) WORMHASH_BORROWS;

  // Returns the keys of a column, with its nulls and its selection. Strings are text. A number
  // becomes the form's type of number, unless the filter records no form: a program may have filled
  // such a filter with any keys, so there a number stays as it is. A NaN that would become an
  // integer is a null.
  absl::StatusOr<KeyColumn> ParseColumn(const KeyColumn& values) WORMHASH_BORROWS;

  // Works as ParseColumn(), for strings that are bytes and not text. In the forms kHex and kUuid,
  // those are the keys themselves.
  absl::StatusOr<KeyColumn> ParseBinaryColumn(const KeyColumn& values) WORMHASH_BORROWS;

  // These say whether every string, or every 64-bit integer, is its own key.
  bool keeps_strings() const { return form_ == KeyForm(); }
  bool keeps_integers() const { return keeps_numbers_ || form_.type == KeyForm::kInt64; }

  // After a failure, this returns the index of the value at fault.
  size_t bad_row() const { return bad_row_; }

  // After a column is parsed, this returns the reason that some of its keys are probably not those
  // that the caller meant, with the cure. It is empty if there is no such doubt. The text is never
  // freed.
  std::string_view doubt() const { return doubt_; }

  // A filter with a mixer cannot record whether it was meant for integers alone, so it may hold 1.0
  // as the float or as the integer 1. After a column of floats for such a filter, these are its
  // keys with each whole number as an integer, and each NaN as a null. A query must try both.
  const std::optional<KeyColumn>& as_integers() const { return as_integers_; }

 private:
  template <typename Number>
  absl::StatusOr<KeyColumn> ParseNumbers(absl::Span<const std::string_view> texts);
  absl::Status Refuse(absl::Span<const std::string_view> texts, size_t row, const std::string& why);
  absl::StatusOr<KeyColumn> ParseValues(const KeyColumn& values, bool are_binary);
  absl::StatusOr<KeyColumn> FromText(const KeyColumn& values);
  void DoubtBinary(const KeyColumn& values);
  absl::StatusOr<KeyColumn> FromNumbers(const KeyColumn& values);
  template <typename Number>
  absl::StatusOr<KeyColumn> Convert(const KeyColumn& values);

  KeyForm form_;
  bool keeps_numbers_;
  std::string_view doubt_;
  std::optional<KeyColumn> as_integers_;
  std::vector<std::string_view> texts_;
  size_t bad_row_ = 0;
  std::vector<char> bytes_;
  std::vector<uint8_t> validity_;
  std::vector<std::string_view> strings_;
};

}  // namespace wormhash

#endif  // WORMHASH_KEY_FORM_H_
