#include "wormhash/python/src/arrow_type.h"

#include <cstdint>
#include <cstring>
#include <optional>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {
namespace {

[[noreturn]] void RefuseType(absl::string_view what) {
  throw nb::type_error(absl::StrCat("a column of ", what,
                                    " has no meaning as keys; cast it to integers, floats, "
                                    "decimals, dates, timestamps, strings or binary")
                           .c_str());
}

constexpr NumberType kInt128{'d', 16};
constexpr NumberType kUint128{'u', 16};

// Reads the part of a decimal's format after "d:", which is "precision,scale" and then perhaps
// ",bits".
std::optional<NumberType> DecimalTypeOf(absl::string_view format) {
  const std::vector<absl::string_view> numbers = absl::StrSplit(format, ',');
  NumberType type = kInt128;
  size_t bits = 128;
  if (numbers.size() < 2 || numbers.size() > 3 || !absl::SimpleAtoi(numbers[1], &type.scale) ||
      (numbers.size() == 3 && !absl::SimpleAtoi(numbers[2], &bits)) ||
      (bits != 32 && bits != 64 && bits != 128 && bits != 256))
    return std::nullopt;
  type.width = bits / 8;
  return type;
}

std::optional<NumberType> NumberTypeOf(absl::string_view format) {
  const size_t integer = absl::string_view("cCsSiIlL").find(format);
  if (format.size() == 1 && integer != format.npos)
    return NumberType{integer % 2 == 0 ? 'i' : 'u', size_t{1} << integer / 2};
  if (format == "f" || format == "g") return NumberType{'f', format == "f" ? 4U : 8U};
  if (format == "tdD" || format == "tdm") return NumberType{'D', format == "tdD" ? 4U : 8U};
  // Arrow has no 128-bit integers, so Polars has its own formats for them.
  if (format == "_pli128" || format == "_plu128") return format == "_pli128" ? kInt128 : kUint128;
  if (absl::ConsumePrefix(&format, "d:")) return DecimalTypeOf(format);
  // A time zone follows the colon. It says only how to show the instants, so it is ignored.
  if (absl::StartsWith(format, "tsn:")) return NumberType{'M', 8, TimeUnit::kNanoseconds};
  if (absl::StartsWith(format, "tsu:")) return NumberType{'M', 8, TimeUnit::kMicroseconds};
  if (absl::StartsWith(format, "tsm:")) return NumberType{'M', 8, TimeUnit::kMilliseconds};
  if (absl::StartsWith(format, "tss:")) return NumberType{'M', 8, TimeUnit::kSeconds};
  return std::nullopt;
}

ArrowType StorageOf(absl::string_view format) {
  if (const std::optional<NumberType> number = NumberTypeOf(format))
    return ArrowType::OfNumbers(ArrowType::kNumbers, *number);
  if (format == "e") return ArrowType::OfNumbers(ArrowType::kHalves, {'f', sizeof(float)});
  if (format == "u" || format == "U") return {ArrowType::kOffsets, kText, format == "u" ? 4U : 8U};
  if (format == "z" || format == "Z") return {ArrowType::kOffsets, kBytes, format == "z" ? 4U : 8U};
  if (format == "vu" || format == "vz")
    return {ArrowType::kViews, format == "vu" ? kText : kBytes, 16};
  if (format == "b" || format == "n")
    return ArrowType::OfNumbers(format == "b" ? ArrowType::kBoolBits : ArrowType::kNulls, {'u', 1});
  if (size_t width = 0;
      absl::StartsWith(format, "w:") && absl::SimpleAtoi(format.substr(2), &width))
    return {ArrowType::kFixedWidth, kBytes, width};
  const char* const name = absl::StartsWith(format, "t")   ? "times of day or durations"
                           : absl::StartsWith(format, "+") ? "nested values"
                                                           : "this type";
  RefuseType(absl::StrCat(name, " (Arrow's format '", format, "')"));
}

// Arrow's metadata starts with a 32-bit count of (name, value) pairs. Each name and each value
// follows as a 32-bit length and then that many bytes.
absl::string_view MetadataOf(const ArrowSchema& schema, absl::string_view wanted) {
  const char* at = schema.metadata;
  const auto take_number = [&at] {
    uint32_t number;
    std::memcpy(&number, at, sizeof(number));
    at += sizeof(number);
    return number;
  };
  const auto take_text = [&] {
    const uint32_t length = take_number();
    at += length;
    return absl::string_view(at - length, length);
  };
  for (uint32_t pairs = at == nullptr ? 0 : take_number(); pairs > 0; --pairs) {
    const absl::string_view name = take_text();
    const absl::string_view value = take_text();
    if (name == wanted) return value;
  }
  return {};
}

// Returns true if `schema`, an opaque extension type, is the type of DuckDB called `name`. DuckDB
// exports its 128-bit integers so if arrow_lossless_conversion is set.
bool IsDuckDbType(const ArrowSchema& schema, absl::string_view name) {
  const absl::string_view json = MetadataOf(schema, "ARROW:extension:metadata");
  return absl::StrContains(json, "\"DuckDB\"") &&
         absl::StrContains(json, absl::StrCat("\"", name, "\""));
}

}  // namespace

absl::string_view ExtensionOf(const ArrowSchema& schema) {
  return MetadataOf(schema, "ARROW:extension:name");
}

// An Arrow extension type's stored values may differ from the values that the user sees. So only
// the extension types known to be safe are accepted.
ArrowType ArrowType::Of(const ArrowSchema& schema) {
  const absl::string_view extension = ExtensionOf(schema);
  const absl::string_view format = schema.format;
  if (extension.empty() || extension == "arrow.json") return StorageOf(format);
  if (extension == "arrow.uuid" && format == "w:16") return {kFixedWidth, kUuids, 16};
  if (extension == "arrow.bool8" && format == "c") return OfNumbers(kBoolBytes, {'u', 1});
  if (extension == "arrow.opaque" && format == "w:16") {
    if (IsDuckDbType(schema, "hugeint")) return OfNumbers(kNumbers, kInt128);
    if (IsDuckDbType(schema, "uhugeint")) return OfNumbers(kNumbers, kUint128);
  }
  RefuseType(absl::StrCat("the extension type ", extension));
}

}  // namespace wormhash::python
