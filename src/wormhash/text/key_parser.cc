#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/floats.h"
#include "wormhash/base/status.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/key_form.h"
#include "wormhash/system/memory.h"
#include "wormhash/text/value_text.h"

namespace wormhash {
namespace {

constexpr size_t kUuidBytes = 16;

absl::string_view View(std::string_view text) { return {text.data(), text.size()}; }

// The type in which a parsed Number is stored. Integers are widened to 64 bits, so that an unsigned
// 32-bit value does not turn negative.
template <typename Number>
using Kept = std::conditional_t<std::is_integral_v<Number>, int64_t, Number>;

// Returns the NaN that `text` spells, such as "-nan" or "nan(0x1f)". A Parquet filter hashes a
// NaN's bits, and C libraries disagree about them. These are the bits that glibc gives.
template <typename Float>
Float NanIn(absl::string_view text) {
  using Bits = std::conditional_t<sizeof(Float) == 4, uint32_t, uint64_t>;
  constexpr Bits kSign = Bits{1} << (8 * sizeof(Float) - 1);
  constexpr Bits kPayloadMask = (Bits{1} << (std::numeric_limits<Float>::digits - 2)) - 1;
  Bits bits = absl::StrContains(text, "-") ? ~kPayloadMask : ~kPayloadMask ^ kSign;
  if (const size_t open = text.find('('); open != text.npos) {
    char tag[128] = {};
    text.copy(tag, std::min(text.find(')') - open - 1, sizeof(tag) - 1), open + 1);
    char* end = nullptr;
    const auto payload = static_cast<Bits>(std::strtoull(tag, &end, /*base=*/0));
    if (*end == '\0') bits |= payload & kPayloadMask;
  }
  return internal::BitCast<Float>(bits);
}

template <typename Number>
bool ParseNumber(absl::string_view text, Kept<Number>& kept) {
  if constexpr (std::is_floating_point_v<Number>) {
    if constexpr (std::is_same_v<Number, float>) {
      if (!absl::SimpleAtof(text, &kept)) return false;
    } else {
      if (!absl::SimpleAtod(text, &kept)) return false;
    }
    if (__builtin_isnan(kept)) kept = NanIn<Number>(text);
    return true;
  } else {
    Number number = 0;
    std::make_unsigned_t<Number> large = 0;
    const bool is_signed = absl::SimpleAtoi(text, &number);
    if (!is_signed && !absl::SimpleAtoi(text, &large)) return false;
    kept = is_signed ? number : static_cast<int64_t>(large);
    return true;
  }
}

// Represents the number digits * 10^exponent. Trailing zeros are moved from `digits` to `exponent`.
struct DecimalText {
  bool is_negative = false;
  uint64_t digits = 0;  // Saturates at about 2^53, the limit of a double's exact integers.
  int64_t exponent = 0;
  bool hides_digits = false;  // Whether the exponent implies unwritten digits, as in 1.2E+5.
};

// From 2^53 up, a double cannot represent every integer.
constexpr uint64_t kExactFloats = uint64_t{1} << 53;

// Returns min(number * 10^exponent, kExactFloats).
uint64_t ScaledUp(uint64_t number, int64_t exponent) {
  for (; exponent > 0 && number != 0 && number < kExactFloats; --exponent) number *= 10;
  return std::min(number, kExactFloats);
}

// Parses a number that has a decimal point or an exponent, without converting it to floating point.
// Returns nullopt for any other text.
std::optional<DecimalText> ReadDecimalText(std::string_view text) {
  if (text.find_first_of(".eE") == text.npos) return std::nullopt;
  DecimalText number;
  number.is_negative = text[0] == '-';
  if (text[0] == '-' || text[0] == '+') text.remove_prefix(1);
  int32_t written_exponent = 0;
  if (const size_t e = text.find_first_of("eE"); e != text.npos) {
    const std::string_view exponent = text.substr(e + 1);
    if (exponent.find_first_not_of("+-0123456789") != text.npos ||
        !absl::SimpleAtoi(View(exponent), &written_exponent))
      return std::nullopt;
    text = text.substr(0, e);
  }
  const size_t point = text.find('.');
  if (text.empty() || text == ".") return std::nullopt;
  int64_t zeros = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (i == point) continue;
    if (text[i] < '0' || text[i] > '9') return std::nullopt;
    ++zeros;
    if (text[i] == '0') continue;
    number.digits =
        ScaledUp(number.digits, std::exchange(zeros, 0)) + static_cast<uint64_t>(text[i] - '0');
  }
  const auto decimals = static_cast<int64_t>(point == text.npos ? 0 : text.size() - point - 1);
  number.exponent = number.digits == 0 ? 0 : written_exponent - decimals + zeros;
  number.hides_digits = written_exponent > decimals;
  return number;
}

enum class Whole { kYes, kNo, kRoundedFloat, kRoundedCell, kMayBeThousands };

// Parses an integer that was written as a float: 1.0 by pandas, 1e+05 by R, or 1.00E+05 by a
// spreadsheet. Refuses text that has probably been rounded, since it would give the wrong key.
[[gnu::noinline]] Whole ParseWholeFloat(std::string_view text, bool has_32_bits, int64_t& kept) {
  const std::optional<DecimalText> number = ReadDecimalText(text);
  if (!number || number->exponent < 0) return Whole::kNo;
  const uint64_t size = ScaledUp(number->digits, number->exponent);
  // Text such as "12.000" is ambiguous, because in much of Europe it means twelve thousand.
  if (size != 0 && size < 1000 && absl::EndsWith(View(text), ".000")) return Whole::kMayBeThousands;
  kept = number->is_negative ? -static_cast<int64_t>(size) : static_cast<int64_t>(size);
  if (has_32_bits) return kept >= INT32_MIN && kept <= UINT32_MAX ? Whole::kYes : Whole::kNo;
  if (size == kExactFloats) return Whole::kRoundedFloat;
  // Detect rounding by a spreadsheet, which writes numbers of 12 digits or more like 1.23457E+11.
  // Programs that keep all the digits write "e+" or a bare "E" instead of "E+". A number with only
  // one or two significant digits is assumed to be exact.
  const bool is_shortened = number->hides_digits && size >= 100'000'000'000 &&
                            number->digits >= 100 && absl::StrContains(View(text), "E+");
  return is_shortened ? Whole::kRoundedCell : Whole::kYes;
}

std::string WhyNoNumber(Whole whole, KeyForm::Type type) {
  const char* const cause =
      whole == Whole::kRoundedFloat
          ? " (a float from 2^53 up may have been rounded; write it from an integer type)"
      : whole == Whole::kRoundedCell
          ? " (a spreadsheet has probably rounded it; export the column with all its digits)"
      : whole == Whole::kMayBeThousands
          ? " (its point may set thousands apart; write the number without it)"
          : "";
  return absl::StrCat("not a number of type ", KeyForm{type}.ToString(), cause);
}

// Returns true if parsing `text` overflowed to infinity or underflowed to zero. A literal "inf" or
// "0e5" does not count, and is recognized by having no nonzero digit before its exponent.
template <typename Number>
bool LeftTheRange(std::string_view text, Number number) {
  if constexpr (std::is_floating_point_v<Number>) {
    if (base::IsInfinite(number) || internal::KeyWord(number) == 0)
      return text.find_first_of("123456789") < text.find_first_of("eEpP");
  }
  return false;
}

constexpr uint8_t kNoDigit = 16;
constexpr auto kDigitValues = [] {
  std::array<uint8_t, 256> values{};
  for (size_t c = 0; c < values.size(); ++c) {
    const size_t lower = c | 0x20;
    values[c] = static_cast<uint8_t>(c >= '0' && c <= '9'           ? c - '0'
                                     : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10
                                                                    : kNoDigit);
  }
  return values;
}();

// Unhex(), ParseHex() and ParseUuid() decode text into bytes at `out`. Each returns the end of its
// output, or null if the text is malformed.
char* Unhex(std::string_view digits, char* out) {
  unsigned seen = 0;
  for (size_t i = 0; i + 1 < digits.size(); i += 2) {
    const unsigned high = kDigitValues[static_cast<uint8_t>(digits[i])];
    const unsigned low = kDigitValues[static_cast<uint8_t>(digits[i + 1])];
    seen |= high | low;
    *out++ = static_cast<char>(high << 4 | low);
  }
  return seen < kNoDigit && digits.size() % 2 == 0 ? out : nullptr;
}

char* ParseHex(std::string_view text, char* out) {
  if (text.size() > 2 && text[0] == '0' && (text[1] | 0x20) == 'x') text.remove_prefix(2);
  return Unhex(text, out);
}

char* ParseUuid(std::string_view text, char* out) {
  if (absl::StartsWithIgnoreCase(View(text), "urn:uuid:")) text.remove_prefix(9);
  if (text.size() > 2 && text.front() == '{' && text.back() == '}')
    text = text.substr(1, text.size() - 2);
  if (text.size() == 2 * kUuidBytes) return Unhex(text, out);
  if (text.size() != 2 * kUuidBytes + 4) return nullptr;
  for (const size_t digits : {8U, 4U, 4U, 4U}) {
    if (text[digits] != '-' || (out = Unhex(text.substr(0, digits), out)) == nullptr)
      return nullptr;
    text.remove_prefix(digits + 1);
  }
  return Unhex(text, out);
}

char* FoldCase(std::string_view text, char* out) {
  return std::transform(text.begin(), text.end(), out, [](char c) {
    return static_cast<char>(c >= 'A' && c <= 'Z' ? c | 0x20 : c);
  });
}

std::optional<internal::Date> DateIn(std::string_view text) {
  const std::optional<int32_t> days = internal::ReadDate(text);
  if (!days) return std::nullopt;
  return internal::Date{*days};
}

std::optional<internal::Instant> InstantIn(std::string_view text) {
  const std::optional<internal::UnixTime> time = internal::ReadTimestamp(text);
  if (!time) return std::nullopt;
  return internal::Instant{static_cast<uint64_t>(time->seconds) * internal::kNanosecondsInASecond +
                           time->nanoseconds};
}

}  // namespace

KeyParser::KeyParser(KeyForm form, const AnyHasher& hasher)
    : form_(form),
      keeps_numbers_(!IsParquet(internal::KeyAccess::HasherSpecOf(hasher).id) &&
                     form == *KeyForm().Under(hasher)),
      is_for_parquet_(IsParquet(internal::KeyAccess::HasherSpecOf(hasher).id)) {}

absl::Status KeyParser::CheckParts(size_t count) const {
  if (count == form_.parts() || form_.parts() == KeyForm::kAnyParts) return absl::OkStatus();
  if (is_for_parquet_)
    return KeyForm().WithParts(count).Under(*AnyHasher::Named("parquet-string")).status();
  const std::string own = form_.parts() == 1
                              ? "one part"
                              : absl::StrCat(form_.parts(), " parts (", form_.TypesToString(), ")");
  return absl::FailedPreconditionError(
      absl::StrCat("the filter's keys have ", own, ", and this key has ", count));
}

absl::Status KeyParser::Refuse(absl::Span<const std::string_view> texts, size_t row,
                               const std::string& why) {
  bad_row_ = row;
  return absl::InvalidArgumentError(
      absl::StrCat(why, ": '", absl::CHexEscape(View(texts[row].substr(0, 80))), "'"));
}

template <typename Number>
absl::StatusOr<KeyColumn> KeyParser::ParseNumbers(absl::Span<const std::string_view> texts) {
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(bytes_, texts.size() * sizeof(Kept<Number>)));
  auto* numbers = reinterpret_cast<Kept<Number>*>(bytes_.data());
  const base::KeepSubnormals keep_subnormals;
  for (size_t row = 0; row < texts.size(); ++row) {
    const std::string_view text = TrimWhiteSpace(texts[row]);
    if (!ParseNumber<Number>(View(text), numbers[row])) {
      Whole whole = Whole::kNo;
      if constexpr (std::is_integral_v<Number>)
        whole = ParseWholeFloat(text, sizeof(Number) == 4, numbers[row]);
      if (whole != Whole::kYes) return Refuse(texts, row, WhyNoNumber(whole, form_.type));
    }
    if (LeftTheRange(text, numbers[row]))
      return Refuse(texts, row, "out of the range of type " + KeyForm{form_.type}.ToString());
  }
  return KeyColumn::Of(absl::MakeConstSpan(numbers, texts.size()));
}

// Makes a column of read(text) for each text. `read` returns nullopt if the text is no `Value`.
template <typename Value, typename Read>
absl::StatusOr<KeyColumn> KeyParser::ParseEach(absl::Span<const std::string_view> texts, Read read,
                                               std::string (*why_not)(std::string_view)) {
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(bytes_, texts.size() * sizeof(Value)));
  auto* values = reinterpret_cast<Value*>(bytes_.data());
  for (size_t row = 0; row < texts.size(); ++row) {
    const std::string_view text = TrimWhiteSpace(texts[row]);
    const std::optional<Value> value = read(text);
    if (!value) return Refuse(texts, row, why_not(text));
    values[row] = *value;
  }
  return KeyColumn::Of(absl::MakeConstSpan(values, texts.size()));
}

absl::StatusOr<KeyColumn> KeyParser::Parse(absl::Span<const std::string_view> texts) WORMHASH_TRY {
  if (form_ == KeyForm()) return KeyColumn::Of(texts);
  if (!texts.empty()) WORMHASH_RETURN_IF_ERROR(CheckParts(1));
  if (form_.type == KeyForm::kDate)
    return ParseEach<internal::Date>(texts, DateIn, internal::WhyNoDate);
  if (form_.type == KeyForm::kTimestamp)
    return ParseEach<internal::Instant>(texts, InstantIn, internal::WhyNoTimestamp);
  if (form_.type == KeyForm::kDecimal)
    return ParseEach<Decimal>(texts, internal::ReadDecimal, internal::WhyNoDecimal);
  if (form_.type == KeyForm::kInt32) return ParseNumbers<int32_t>(texts);
  if (form_.type == KeyForm::kInt64) return ParseNumbers<int64_t>(texts);
  if (form_.type == KeyForm::kFloat) return ParseNumbers<float>(texts);
  if (form_.type == KeyForm::kDouble) return ParseNumbers<double>(texts);
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(strings_, texts.size()));
  std::copy(texts.begin(), texts.end(), strings_.begin());
  size_t room = 1;
  for (std::string_view& text : strings_) {
    if (form_.trim) text = TrimWhiteSpace(text);
    room += text.size();
  }
  if (form_.type == KeyForm::kString && !form_.ignore_case) return KeyColumn::Of(strings_);

  const auto convert = form_.type == KeyForm::kHex    ? ParseHex
                       : form_.type == KeyForm::kUuid ? ParseUuid
                                                      : FoldCase;
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(bytes_, std::max(room, bytes_.size())));
  char* out = bytes_.data();
  for (size_t row = 0; row < strings_.size(); ++row) {
    char* end = convert(strings_[row], out);
    if (end == nullptr)
      return Refuse(texts, row,
                    form_.type == KeyForm::kHex ? "not pairs of hex digits" : "not a UUID");
    strings_[row] = {out, static_cast<size_t>(end - out)};
    out = end;
  }
  return KeyColumn::Of(strings_);
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
