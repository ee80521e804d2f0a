// A KeyForm says how text is converted to a key: which type to parse it as, and whether to ignore
// white space and case. A filter can record its form, so that programs that have only text, such as
// the wormhash command and the Python package, convert it the same way every time.
//
//   bool maybe = view->MayContainText("Ada@example.org");
//
// The Text members of AnyFilter and AnyFilterView, such as MayContainText(), apply the form. All
// other calls take keys as they are. KeyParser converts text to keys for those calls.
//
// An empty filter records a form by itself if the first keys that it gets are dates, timestamps,
// decimals or 128-bit integers, or have several parts. See KeyForm::For().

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
#include "wormhash/internal/key_form_binding.h"
#include "wormhash/internal/part_types.h"
#include "wormhash/key_column.h"

namespace wormhash {

// Later releases may add members at the end.
struct KeyForm {
  // The type that the text is parsed as. The numeric values are part of the file format.
  enum Type : uint8_t {
    kString = 0,
    kInt32 = 1,  // kInt32 and kInt64 also accept unsigned numbers of the same width.
    kInt64 = 2,
    kFloat = 3,
    kDouble = 4,
    kHex = 5,        // Bytes, as pairs of hex digits in either case, with or without "0x".
    kUuid = 6,       // 16 bytes, with or without the hyphens, braces or "urn:uuid:".
    kDate = 7,       // ISO 8601, such as 2026-03-01.
    kTimestamp = 8,  // ISO 8601, with "T" or a space before the time. Without a zone, it is UTC.
    kDecimal = 9,    // An exact number whose digits fit in 128 bits, whole or not.
  };

  // The value of parts() for a form whose keys may have any number of parts, all of one type.
  static constexpr size_t kAnyParts = 0;
  // Only this many parts have types of their own. Any later part has the type of the last of them.
  static constexpr size_t kMostTypes = 128;
  static constexpr size_t kMostParts = 65535;

  // Returns "string", "int32" and the other names, in the order of the enum.
  WORMHASH_EXPORT static std::vector<std::string> TypeNames();
  WORMHASH_EXPORT static absl::StatusOr<Type> TypeNamed(std::string_view name);

  // These two return the form of keys that have one part for each of `types`. Named() takes their
  // names with commas between, as in "string,date". It takes "string,..." for any number of
  // strings.
  WORMHASH_EXPORT static absl::StatusOr<KeyForm> OfParts(absl::Span<const Type> types);
  WORMHASH_EXPORT static absl::StatusOr<KeyForm> Named(std::string_view types);

  size_t parts() const { return internal_parts.count; }
  // Returns the form of part number `index`, counting from 0.
  WORMHASH_EXPORT KeyForm Part(size_t index) const;
  // Returns this form with `count` parts, which may be kAnyParts. New parts get the last part's
  // type.
  WORMHASH_EXPORT KeyForm WithParts(size_t count) const;

  // Returns the form that an empty filter, which has this form and `hasher`, records when it is
  // given `keys`. That is this form, unless it has one part and `keys` are dates, timestamps,
  // decimals, 128-bit integers or keys of several parts. Each part then has this form's type if one
  // was chosen, and otherwise the type of its column. A Parquet filter or a custom hasher records
  // nothing new.
  WORMHASH_EXPORT KeyForm For(const KeyColumn& keys, const AnyHasher& hasher) const;

  // Returns this form normalised for `hasher`, which is how a filter records it. If `hasher` takes
  // only numbers, kString becomes the hasher's numeric type. `trim` and `ignore_case` are cleared
  // if they have no effect on any part. Fails if `hasher` does not accept keys of this type.
  WORMHASH_EXPORT absl::StatusOr<KeyForm> Under(const AnyHasher& hasher) const;

  // TypesToString() returns the text that Named() takes. ToString() adds the flags, as in "hex,
  // trim".
  WORMHASH_EXPORT std::string TypesToString() const;
  WORMHASH_EXPORT std::string ToString() const;

  friend bool operator==(const KeyForm& a, const KeyForm& b) {
    return a.type == b.type && a.trim == b.trim && a.ignore_case == b.ignore_case &&
           a.internal_parts == b.internal_parts;
  }
  friend bool operator!=(const KeyForm& a, const KeyForm& b) { return !(a == b); }
  WORMHASH_BINDS_KEY_FORM

  Type type = kString;                   // The type of the first part.
  bool trim = false;                     // Applies TrimWhiteSpace() to the text first.
  bool ignore_case = false;              // Turns A to Z into a to z, and changes no other letter.
  internal::PartTypes internal_parts{};  // Use the functions above, and not this member.
};

// Returns `text` without leading and trailing white space. `text` is read as UTF-8, and every
// Unicode white space character counts, including the no-break space.
WORMHASH_EXPORT std::string_view TrimWhiteSpace(std::string_view text);

// Converts text or numbers to a filter's keys, according to a KeyForm. A returned column may point
// into the input and into this parser, so it is valid only until the parser's next call. The calls
// return InvalidArgument for a value that is not a valid key, and FailedPrecondition for a type of
// value that the form does not accept, such as a number where it expects a UUID, or for the wrong
// number of parts.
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
  // integer. A filter that records no KeyForm may hold strings or numbers of any type, so for such
  // a filter numbers are not converted. Dates and timestamps need a form of their own type. Each
  // part of a key is converted by itself. A NaN makes the whole key null, unless its part's type is
  // kFloat or kDouble.
  WORMHASH_EXPORT absl::StatusOr<KeyColumn> ParseColumn(const KeyColumn& values) WORMHASH_BORROWS;

  // Like ParseColumn(), but for strings that hold binary data. If the form's type is kHex or kUuid,
  // the strings are used as keys without parsing.
  WORMHASH_EXPORT absl::StatusOr<KeyColumn> ParseBinaryColumn(const KeyColumn& values)
      WORMHASH_BORROWS;

  const KeyForm& form() const WORMHASH_BORROWS { return form_; }

  // These return true if the parser leaves every string, or every 64-bit integer, unchanged.
  bool keeps_strings() const { return form_ == KeyForm(); }
  bool keeps_integers() const {
    return keeps_numbers_ || (form_.type == KeyForm::kInt64 && form_.parts() == 1);
  }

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
  template <typename Value, typename Read>
  absl::StatusOr<KeyColumn> ParseEach(absl::Span<const std::string_view> texts, Read read,
                                      std::string (*why_not)(std::string_view));
  absl::Status CheckParts(size_t count) const;
  absl::Status RefuseType(const char* given, const char* advice = "") const;
  absl::Status Refuse(absl::Span<const std::string_view> texts, size_t row, const std::string& why);
  absl::StatusOr<KeyColumn> ParseValues(const KeyColumn& values, bool are_binary);
  absl::StatusOr<KeyColumn> FromParts(const KeyColumn& values, bool are_binary);
  absl::StatusOr<KeyColumn> FromValues(const KeyColumn& values) const;
  absl::StatusOr<KeyColumn> AllNull(const KeyColumn& values);
  absl::StatusOr<KeyColumn> FromText(const KeyColumn& values);
  void DoubtBinary(const KeyColumn& values);
  absl::StatusOr<KeyColumn> FromNumbers(const KeyColumn& values);
  template <typename Number>
  absl::StatusOr<KeyColumn> Convert(const KeyColumn& values);

  KeyForm form_;
  bool keeps_numbers_;
  bool is_for_parquet_;
  bool is_for_a_part_ = false;
  std::string_view doubt_;
  std::optional<KeyColumn> as_integers_;
  std::vector<std::string_view> texts_;
  size_t bad_row_ = 0;
  std::vector<char> bytes_;
  std::vector<uint8_t> validity_;
  std::vector<std::string_view> strings_;
  std::vector<KeyParser> part_parsers_;
  std::vector<KeyColumn> parts_;
};

}  // namespace wormhash

#endif  // WORMHASH_KEY_FORM_H_
