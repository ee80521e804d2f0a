// A KeyForm says how text is converted to a key: which type to parse it as, and whether to ignore
// white space and case. A filter can record its form, so that programs that have only text, such as
// the wormhash command and the Python package, convert it the same way every time.
//
//   bool maybe = view->MayContainText("Ada@example.org");
//
// The Text members of AnyFilter and AnyFilterView, such as MayContainText(), apply the form. All
// other calls take keys as they are. KeyParser converts text to keys for those calls.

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
#include "wormhash/internal/export.h"
#include "wormhash/key_column.h"

namespace wormhash {

struct KeyForm {
  // The type that the text is parsed as. The numeric values are part of the file format.
  enum Type : uint8_t {
    kString = 0,
    kInt32 = 1,  // kInt32 and kInt64 also accept unsigned numbers of the same width.
    kInt64 = 2,
    kFloat = 3,
    kDouble = 4,
    kHex = 5,   // Bytes, as pairs of hex digits in either case, with or without "0x".
    kUuid = 6,  // 16 bytes, with or without the hyphens, braces or "urn:uuid:".
  };

  // Returns "string", "int32" and the other names, in the order of the enum.
  WORMHASH_EXPORT static std::vector<std::string> TypeNames();
  WORMHASH_EXPORT static absl::StatusOr<Type> TypeNamed(std::string_view name);

  // Returns this form normalised for `hasher`, which is how a filter records it. If `hasher` takes
  // only numbers, kString becomes the hasher's numeric type. `trim` and `ignore_case` are cleared
  // if they have no effect on the type. Fails if `hasher` does not accept keys of this type.
  WORMHASH_EXPORT absl::StatusOr<KeyForm> Under(const AnyHasher& hasher) const;

  // Returns a description such as "hex, trim".
  WORMHASH_EXPORT std::string ToString() const;

  friend bool operator==(const KeyForm& a, const KeyForm& b) {
    return a.type == b.type && a.trim == b.trim && a.ignore_case == b.ignore_case;
  }
  friend bool operator!=(const KeyForm& a, const KeyForm& b) { return !(a == b); }

  Type type = kString;
  bool trim = false;         // Applies TrimWhiteSpace() to the text first.
  bool ignore_case = false;  // Turns A to Z into a to z, and changes no other letter.
};

// Returns `text` without leading and trailing white space. `text` is read as UTF-8, and every
// Unicode white space character counts, including the no-break space.
WORMHASH_EXPORT std::string_view TrimWhiteSpace(std::string_view text);

// Converts text or numbers to a filter's keys, according to a KeyForm. A returned column may point
// into the input and into this parser, so it is valid only until the parser's next call. The calls
// return InvalidArgument for a value that is not a valid key, and FailedPrecondition for a type of
// value that the form does not accept, such as a number where it expects a UUID.
class KeyParser {
 public:
  explicit KeyParser(KeyForm form) : KeyParser(form, AnyHasher()) {}
  // `form` and `hasher` are the key_form() and hasher() of the filter that will get the keys.
  WORMHASH_EXPORT KeyParser(KeyForm form, const AnyHasher& hasher);

  // Parses each of `texts` as a key. An integer may be written in floating-point notation, such as
  // "1.0" or "1e+05", and is then read exactly. That notation is rejected if the number has
  // probably been rounded: if it is 2^53 or more, or if it looks like a spreadsheet's abbreviation
  // of a long number, such as "1.23457E+11".
  WORMHASH_EXPORT absl::StatusOr<KeyColumn> Parse(absl::Span<const std::string_view> texts)
      WORMHASH_BORROWS;

  // Converts `values` to keys, keeping its nulls and its selection. Strings are parsed as text.
  // Numbers are converted to the form's numeric type, and a NaN becomes a null if that type is an
  // integer. A filter that records no KeyForm may hold keys of any type, so for such a filter
  // numbers are not converted.
  WORMHASH_EXPORT absl::StatusOr<KeyColumn> ParseColumn(const KeyColumn& values) WORMHASH_BORROWS;

  // Like ParseColumn(), but for strings that hold binary data. If the form's type is kHex or kUuid,
  // the strings are used as keys without parsing.
  WORMHASH_EXPORT absl::StatusOr<KeyColumn> ParseBinaryColumn(const KeyColumn& values)
      WORMHASH_BORROWS;

  // These return true if the parser leaves every string, or every 64-bit integer, unchanged.
  bool keeps_strings() const { return form_ == KeyForm(); }
  bool keeps_integers() const { return keeps_numbers_ || form_.type == KeyForm::kInt64; }

  // After a failed call, returns the index of the value that caused the failure.
  size_t bad_row() const { return bad_row_; }

  // Returns a warning, with advice, if some keys of the last parsed column are probably not what
  // the caller meant. Otherwise returns an empty string. The string is never freed.
  std::string_view doubt() const { return doubt_; }

  // Returns the last parsed column with whole floats as integers and NaNs as nulls. It is set only
  // for a column of floats and a Mixed<> hasher. A filter with that hasher cannot record that it
  // holds only integers, so it may hold either 1.0 or 1, and a query must try both columns.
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
