#include "wormhash/c/shim.h"

#include <cstdlib>
#include <cstring>

#include "absl/strings/str_cat.h"

namespace wormhash::c {
namespace {

// The error message that the caller gets if the real one cannot be allocated. wormhash_free()
// recognizes this address and does not free it.
char no_memory_message[] = "cannot allocate memory";

// Returns a null-terminated copy of `text` that std::free() releases, or null if there is no
// memory.
char* CopyOf(absl::string_view text) {
  auto* const copy = static_cast<char*>(std::calloc(text.size() + 1, 1));
  if (copy != nullptr) std::memcpy(copy, text.data(), text.size());
  return copy;
}

template <typename Value>
absl::Span<const Value> ValuesOf(const wormhash_column& column, size_t more = 0) {
  return {static_cast<const Value*>(column.values), column.rows == 0 ? 0 : column.rows + more};
}

KeyColumn AllRowsOf(const wormhash_column& column) {
  switch (column.type) {
    case WORMHASH_STRINGS32:
      return KeyColumn::OfStrings(std::string_view(column.text, column.size),
                                  ValuesOf<uint32_t>(column, 1));
    case WORMHASH_STRINGS64:
      return KeyColumn::OfStrings(std::string_view(column.text, column.size),
                                  ValuesOf<uint64_t>(column, 1));
    case WORMHASH_FIXED_WIDTH:
      return KeyColumn::OfFixedWidth(column.values, column.size, column.rows);
    case WORMHASH_INT8:
      return KeyColumn::Of(ValuesOf<int8_t>(column));
    case WORMHASH_UINT8:
      return KeyColumn::Of(ValuesOf<uint8_t>(column));
    case WORMHASH_INT16:
      return KeyColumn::Of(ValuesOf<int16_t>(column));
    case WORMHASH_UINT16:
      return KeyColumn::Of(ValuesOf<uint16_t>(column));
    case WORMHASH_INT32:
      return KeyColumn::Of(ValuesOf<int32_t>(column));
    case WORMHASH_UINT32:
      return KeyColumn::Of(ValuesOf<uint32_t>(column));
    case WORMHASH_INT64:
      return KeyColumn::Of(ValuesOf<int64_t>(column));
    case WORMHASH_UINT64:
      return KeyColumn::Of(ValuesOf<uint64_t>(column));
    case WORMHASH_FLOAT:
      return KeyColumn::Of(ValuesOf<float>(column));
    case WORMHASH_DOUBLE:
      return KeyColumn::Of(ValuesOf<double>(column));
    case WORMHASH_DATE32:
      return KeyColumn::OfDates(ValuesOf<int32_t>(column));
    case WORMHASH_DATE64:
      return KeyColumn::OfDatesInMilliseconds(ValuesOf<int64_t>(column));
    case WORMHASH_TIMESTAMP_NANOSECONDS:
    case WORMHASH_TIMESTAMP_MICROSECONDS:
    case WORMHASH_TIMESTAMP_MILLISECONDS:
    case WORMHASH_TIMESTAMP_SECONDS:
      return KeyColumn::OfTimestamps(
          ValuesOf<int64_t>(column),
          static_cast<TimeUnit>(column.type - WORMHASH_TIMESTAMP_NANOSECONDS));
    case WORMHASH_DECIMAL32:
    case WORMHASH_DECIMAL64:
    case WORMHASH_DECIMAL128:
    case WORMHASH_DECIMAL256:
      return KeyColumn::OfDecimals(column.values, size_t{4} << (column.type - WORMHASH_DECIMAL32),
                                   column.rows, static_cast<int>(column.size));
    case WORMHASH_INT128:
      return KeyColumn::Of(ValuesOf<absl::int128>(column));
    case WORMHASH_UINT128:
      return KeyColumn::Of(ValuesOf<absl::uint128>(column));
    default:
      return KeyColumn::OfHashes(ValuesOf<uint64_t>(column));
  }
}

KeyColumn WithRowsOf(const wormhash_column& column, const KeyColumn& all) {
  const KeyColumn masked =
      column.validity == nullptr ? all : all.WithValidity(column.validity, column.validity_offset);
  return column.selection == nullptr ? masked
                                     : masked.WithSelection({column.selection, column.selected});
}

absl::Span<const wormhash_column> PartsOf(const wormhash_column& column) {
  return {static_cast<const wormhash_column*>(column.values), column.size};
}

// Does the work of CheckColumn(), but does not look at any parts.
absl::Status CheckOwnFields(const wormhash_column& column) {
  WORMHASH_RETURN_IF_ERROR(Need(column.values, "the column's values",
                                column.type == WORMHASH_PARTS ? column.size : column.rows));
  WORMHASH_RETURN_IF_ERROR(Need(column.selection, "the column's selection", column.selected));
  if (column.type < WORMHASH_STRINGS32 || column.type > WORMHASH_PARTS)
    return absl::InvalidArgumentError(absl::StrCat("unknown column type ", column.type));
  if (column.type > WORMHASH_STRINGS64) return absl::OkStatus();
  return Need(column.text, "the column's text", column.size);
}

}  // namespace

wormhash_status ReportFailure(const absl::Status& status, char** error) {
  if (error != nullptr) {
    wormhash_free(*error);
    *error = status.message().empty() ? nullptr : CopyOf(status.message());
    if (*error == nullptr) *error = no_memory_message;
  }
  return static_cast<wormhash_status>(status.code());
}

absl::Status MustNotBeNull(const char* name) WORMHASH_TRY {
  return absl::InvalidArgumentError(absl::StrCat(name, " must not be NULL"));
}
WORMHASH_CATCH_AND_RETURN(NoMemory())

// The message is empty so that creating the status allocates nothing. Report() replaces an empty
// message with `no_memory_message`.
absl::Status NoMemory() { return absl::ResourceExhaustedError(""); }

absl::StatusOr<std::string_view> KeyOf(const void* key, size_t size) {
  WORMHASH_RETURN_IF_ERROR(Need(key, "a pointer to bytes", size));
  return std::string_view(static_cast<const char*>(key), size);
}

absl::Status CheckColumn(const wormhash_column* column) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(Need(column, "the column"));
  WORMHASH_RETURN_IF_ERROR(CheckOwnFields(*column));
  if (column->type != WORMHASH_PARTS) return absl::OkStatus();
  for (const wormhash_column& part : PartsOf(*column)) {
    WORMHASH_RETURN_IF_ERROR(CheckOwnFields(part));
    if (part.type == WORMHASH_PARTS || part.selection != nullptr || part.rows != column->rows) {
      return absl::InvalidArgumentError(
          "each part must have as many rows as the whole column, and no parts or selection of its "
          "own");
    }
  }
  if (column->size == 1 && column->validity != nullptr && PartsOf(*column)[0].validity != nullptr)
    return absl::InvalidArgumentError(
        "a column of one part is that part, so only one of the two may have nulls");
  return absl::OkStatus();
}
WORMHASH_CATCH_AND_RETURN(NoMemory())

KeyColumn ColumnOf(const wormhash_column& column, std::vector<KeyColumn>& parts) {
  if (column.type != WORMHASH_PARTS) return WithRowsOf(column, AllRowsOf(column));
  parts.reserve(column.size);
  for (const wormhash_column& part : PartsOf(column))
    parts.push_back(WithRowsOf(part, AllRowsOf(part)));
  return WithRowsOf(column, KeyColumn::OfParts(parts));
}

}  // namespace wormhash::c

void wormhash_free(void* memory) {
  if (memory != wormhash::c::no_memory_message) std::free(memory);
}
