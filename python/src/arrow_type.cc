#include "wormhash/python/src/arrow_type.h"

#include <cstdint>
#include <cstring>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {
namespace {

[[noreturn]] void RefuseType(absl::string_view what) {
  throw nb::type_error(absl::StrCat("a column of ", what,
                                    " has no meaning as keys; cast it to "
                                    "integers, floats, strings or binary")
                           .c_str());
}

ArrowType StorageOf(absl::string_view format) {
  const size_t integer = absl::string_view("cCsSiIlL").find(format);
  size_t width = 0;
  if (format.size() == 1 && integer != format.npos)
    return {ArrowType::kNumbers, kIntegers, size_t{1} << integer / 2, integer % 2 == 0 ? 'i' : 'u'};
  if (format == "f" || format == "g")
    return {ArrowType::kNumbers, kFloats, format == "f" ? 4U : 8U, 'f'};
  if (format == "e") return {ArrowType::kHalves, kFloats, 2, 'f'};
  if (format == "u" || format == "U") return {ArrowType::kOffsets, kText, format == "u" ? 4U : 8U};
  if (format == "z" || format == "Z") return {ArrowType::kOffsets, kBytes, format == "z" ? 4U : 8U};
  if (format == "vu" || format == "vz")
    return {ArrowType::kViews, format == "vu" ? kText : kBytes, 16};
  if (format == "b" || format == "n")
    return {format == "b" ? ArrowType::kBoolBits : ArrowType::kNulls, kIntegers, 1};
  if (absl::StartsWith(format, "w:") && absl::SimpleAtoi(format.substr(2), &width))
    return {ArrowType::kFixedWidth, kBytes, width};
  const char* const name = absl::StartsWith(format, "t")    ? "dates or times"
                           : absl::StartsWith(format, "d:") ? "decimals"
                           : absl::StartsWith(format, "+")  ? "nested values"
                                                            : "this type";
  RefuseType(absl::StrCat(name, " (Arrow's format '", format, "')"));
}

}  // namespace

// Arrow's metadata starts with a 32-bit count of (name, value) pairs. Each name and each value
// follows as a 32-bit length and then that many bytes.
absl::string_view ExtensionOf(const ArrowSchema& schema) {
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
    if (name == "ARROW:extension:name") return value;
  }
  return {};
}

// An Arrow extension type's stored values may differ from the values that the user sees. So only
// the extension types known to be safe are accepted.
ArrowType ArrowType::Of(const ArrowSchema& schema) {
  const absl::string_view extension = ExtensionOf(schema);
  const absl::string_view format = schema.format;
  if (extension.empty() || extension == "arrow.json") return StorageOf(format);
  if (extension == "arrow.uuid" && format == "w:16") return {kFixedWidth, kUuids, 16};
  if (extension == "arrow.bool8" && format == "c") return {kBoolBytes, kIntegers, 1};
  RefuseType(absl::StrCat("the extension type ", extension));
}

}  // namespace wormhash::python
