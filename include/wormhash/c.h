// The wormhash interface for C99, and for any language that can call C. docs/c.md introduces it.
//
//   wormhash_filter* filter;
//   char* error = NULL;
//   if (wormhash_create(NULL, 1000000, 0.01, &filter, &error) != WORMHASH_OK) puts(error);
//
// Every function that can fail returns a status, and has `error` as its last parameter. On failure
// it stores a message in *error, which the caller frees with wormhash_free(), and sets any output
// handle to NULL. `error` may be NULL. If it is not, *error must be NULL or hold an earlier
// message, which the next failure frees and replaces. Passing NULL for a required pointer is
// reported as an error.
//
// Any number of threads may call the functions that take a const filter, as long as no thread is
// changing that filter. Handles do not refer to each other, so they may be destroyed in any order.
// Only wormhash_view_bytes() keeps a pointer to the caller's memory after it returns.

#ifndef WORMHASH_C_H_
#define WORMHASH_C_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wormhash/internal/export.h"
#include "wormhash/version.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct wormhash_options wormhash_options;
typedef struct wormhash_filter wormhash_filter;
typedef struct wormhash_builder wormhash_builder;

// The status codes have the same numbers as gRPC's. An operating system error may produce a gRPC
// code that is not listed here.
typedef int wormhash_status;
enum {
  WORMHASH_OK = 0,
  WORMHASH_INVALID_ARGUMENT = 3,
  WORMHASH_NOT_FOUND = 5,
  WORMHASH_PERMISSION_DENIED = 7,
  WORMHASH_RESOURCE_EXHAUSTED = 8,   // Out of memory or disk space, or a cuckoo filter is full.
  WORMHASH_FAILED_PRECONDITION = 9,  // The filter's kind, or a view, does not support the call.
  WORMHASH_UNIMPLEMENTED = 12,       // The file was written by a newer release.
  WORMHASH_INTERNAL = 13,            // A file was replaced, but may not be durable.
  WORMHASH_DATA_LOSS = 15
};

// These two return the library's version and the instruction set that batches use, like
// LinkedVersion() and KernelsInUse() in version.h. The strings are static, so do not free them.
WORMHASH_EXPORT const char* wormhash_version(void);
WORMHASH_EXPORT const char* wormhash_kernels(void);

// Frees an error message, or the bytes from wormhash_to_bytes(). This function and the destroy
// functions do nothing if passed NULL.
WORMHASH_EXPORT void wormhash_free(void* memory);

// Options. Passing NULL for `options` selects a blocked Bloom filter with the xxh64 hash.

// Creates `*options`. `kind` and `hash` take the same names as the wormhash command's --kind and
// --hash flags, and NULL selects the default. For the kind "parquet", `hash` may also be "parquet-"
// followed by string, int32, int64, float or double.
WORMHASH_EXPORT wormhash_status wormhash_options_create(const char* kind, const char* hash,
                                                        uint64_t seed, wormhash_options** options,
                                                        char** error);
WORMHASH_EXPORT void wormhash_options_destroy(wormhash_options* options);
// Sets how text is converted to a key, like the wormhash command's --type, --trim and --ignore-case
// flags. A NULL `type` selects the default type for the hash, and a list such as "string,date" is
// for keys of several parts. The filter records these settings as
// its key form, and the _text functions apply them.
WORMHASH_EXPORT wormhash_status wormhash_options_set_key_form(wormhash_options* options,
                                                              const char* type, bool trim,
                                                              bool ignore_case, char** error);
// Sets the window, which is how long an expiring filter remembers a key, to `length` in the given
// `unit`. The kind "expiring" requires a window, and the other kinds reject one. wormhash/window.h
// explains the units.
enum {
  WORMHASH_TICKS = 0,
  WORMHASH_UNIX_MILLISECONDS = 1,
  WORMHASH_INSERTS = 2,
  WORMHASH_EVENT_MILLISECONDS = 3
};
WORMHASH_EXPORT wormhash_status wormhash_options_set_window(wormhash_options* options,
                                                            uint64_t length, int unit,
                                                            char** error);
// Sets the ceiling of a growing, counting or expiring filter to `keys`. The filter keeps its
// false-positive rate for up to that many distinct keys. The other kinds ignore this option.
WORMHASH_EXPORT void wormhash_options_set_ceiling(wormhash_options* options, uint64_t keys);
// Sets the number of threads that build a ribbon or a Bloom filter.
WORMHASH_EXPORT void wormhash_options_set_threads(wormhash_options* options, int threads);

// Columns. A column points to keys in Apache Arrow's memory layout, so they need not be copied.

enum {
  WORMHASH_STRINGS32 = 1,  // Strings. `values` holds rows + 1 32-bit offsets into `text`.
  WORMHASH_STRINGS64,      // Like WORMHASH_STRINGS32, but with 64-bit offsets.
  WORMHASH_FIXED_WIDTH,    // `values` holds `size` bytes for each row.
  WORMHASH_INT8,
  WORMHASH_UINT8,
  WORMHASH_INT16,
  WORMHASH_UINT16,
  WORMHASH_INT32,
  WORMHASH_UINT32,
  WORMHASH_INT64,
  WORMHASH_UINT64,
  WORMHASH_FLOAT,
  WORMHASH_DOUBLE,
  WORMHASH_HASHES,  // `values` holds 64-bit hashes from wormhash_hash_column().
  WORMHASH_DATE32,  // Dates, as 32-bit days since 1970.
  WORMHASH_DATE64,  // Dates, as 64-bit milliseconds since 1970.
  // Timestamps, as 64-bit counts of these units since the start of 1970 in UTC.
  WORMHASH_TIMESTAMP_NANOSECONDS,
  WORMHASH_TIMESTAMP_MICROSECONDS,
  WORMHASH_TIMESTAMP_MILLISECONDS,
  WORMHASH_TIMESTAMP_SECONDS,
  // Decimals, as signed integers of this many bits. `size` is their scale, cast from an int.
  WORMHASH_DECIMAL32,
  WORMHASH_DECIMAL64,
  WORMHASH_DECIMAL128,
  WORMHASH_DECIMAL256,
  WORMHASH_INT128,
  WORMHASH_UINT128,
  // Keys of several parts. `values` points to `size` columns, each of which has `rows` rows and no
  // selection, and is of another type. A row is null if any of its parts is null. A column of one
  // part is that part, so only one of the two may have a bitmap.
  WORMHASH_PARTS
};

// Set the fields that you do not use to 0. Inserts skip a row that is null or is not selected, and
// queries report it as absent.
typedef struct wormhash_column {  // NOLINT(readability-identifier-naming)
  int type;
  size_t rows;
  const void* values;
  const char* text;
  size_t size;              // The size in bytes of `text`, or what the type above says.
  const uint8_t* validity;  // Optional bitmap. Row i is null if bit validity_offset + i is 0.
  size_t validity_offset;
  const uint32_t* selection;  // Optional array of `selected` row numbers: the only rows used.
  size_t selected;
} wormhash_column;

// Creating a filter.

// Creates the smallest `*filter` that can hold `capacity` distinct keys with a false-positive rate
// of at most `fp_rate`. For a growing, counting or expiring filter, pass 0 as `capacity`. A ribbon
// filter can only be created by a builder.
WORMHASH_EXPORT wormhash_status wormhash_create(const wormhash_options* options, uint64_t capacity,
                                                double fp_rate, wormhash_filter** filter,
                                                char** error);
// These two create `*filter` from a saved filter, in the file at `path` or in the `size` bytes at
// `bytes`. They copy and verify all of the data.
WORMHASH_EXPORT wormhash_status wormhash_load(const char* path, wormhash_filter** filter,
                                              char** error);
WORMHASH_EXPORT wormhash_status wormhash_from_bytes(const void* bytes, size_t size,
                                                    wormhash_filter** filter, char** error);
// These two create a read-only `*view` of a saved filter, in constant time. The file at `path` must
// not be overwritten in place, and `bytes` must outlive the view. They do not check the data
// against its checksum; call wormhash_verify() for that.
WORMHASH_EXPORT wormhash_status wormhash_map(const char* path, wormhash_filter** view,
                                             char** error);
WORMHASH_EXPORT wormhash_status wormhash_view_bytes(const void* bytes, size_t size,
                                                    wormhash_filter** view, char** error);
WORMHASH_EXPORT wormhash_status wormhash_verify(const wormhash_filter* filter, char** error);
// Creates `*copy` from `filter`. The copy can be changed, even if `filter` is a read-only view.
WORMHASH_EXPORT wormhash_status wormhash_copy(const wormhash_filter* filter, wormhash_filter** copy,
                                              char** error);
WORMHASH_EXPORT void wormhash_destroy(wormhash_filter* filter);

// Builders. A builder collects keys, then creates a filter of any kind sized for the distinct ones.

WORMHASH_EXPORT wormhash_status wormhash_builder_create(const wormhash_options* options,
                                                        wormhash_builder** builder, char** error);
WORMHASH_EXPORT wormhash_status wormhash_builder_add(wormhash_builder* builder, const void* key,
                                                     size_t size, char** error);
WORMHASH_EXPORT wormhash_status wormhash_builder_add_batch(wormhash_builder* builder,
                                                           const char* const* keys,
                                                           const size_t* sizes, size_t count,
                                                           char** error);
WORMHASH_EXPORT wormhash_status wormhash_builder_add_column(wormhash_builder* builder,
                                                            const wormhash_column* keys,
                                                            char** error);
WORMHASH_EXPORT wormhash_status wormhash_builder_add_text(wormhash_builder* builder,
                                                          const char* text, size_t size,
                                                          char** error);
WORMHASH_EXPORT wormhash_status wormhash_builder_add_text_column(wormhash_builder* builder,
                                                                 const wormhash_column* texts,
                                                                 char** error);
// Creates `*filter` from the added keys, with a false-positive rate of at most `fp_rate`. A builder
// can build only once, and must still be destroyed afterwards.
WORMHASH_EXPORT wormhash_status wormhash_builder_build(wormhash_builder* builder, double fp_rate,
                                                       wormhash_filter** filter, char** error);
WORMHASH_EXPORT void wormhash_builder_destroy(wormhash_builder* builder);

// Text. These functions convert text to a key as the wormhash command and the Python package do,
// using the filter's settings (see wormhash_options_set_key_form()). Use them for input that a
// person typed or that comes from a text file. If the text cannot be converted, a query
// answers true, and a function that returns a status also returns an error.

WORMHASH_EXPORT wormhash_status wormhash_insert_text(wormhash_filter* filter, const char* text,
                                                     size_t size, char** error);
WORMHASH_EXPORT wormhash_status wormhash_insert_text_column(wormhash_filter* filter,
                                                            const wormhash_column* texts,
                                                            char** error);
WORMHASH_EXPORT wormhash_status wormhash_erase_text(wormhash_filter* filter, const char* text,
                                                    size_t size, bool* was_there, char** error);
WORMHASH_EXPORT bool wormhash_may_contain_text(const wormhash_filter* filter, const char* text,
                                               size_t size);
WORMHASH_EXPORT wormhash_status wormhash_count_text(const wormhash_filter* filter, const char* text,
                                                    size_t size, uint64_t* count, char** error);
WORMHASH_EXPORT wormhash_status wormhash_may_contain_text_column(const wormhash_filter* filter,
                                                                 const wormhash_column* texts,
                                                                 bool* answers, char** error);

// Changing a filter. A key is a byte string or a number, and 42, "42" and 42.0 are different keys.

WORMHASH_EXPORT wormhash_status wormhash_insert(wormhash_filter* filter, const void* key,
                                                size_t size, char** error);
WORMHASH_EXPORT wormhash_status wormhash_insert_int64(wormhash_filter* filter, int64_t key,
                                                      char** error);
WORMHASH_EXPORT wormhash_status wormhash_insert_double(wormhash_filter* filter, double key,
                                                       char** error);
// Inserts `count` keys, where keys[i] has sizes[i] bytes. In every _batch function, `sizes` may be
// NULL if the keys are NUL-terminated.
WORMHASH_EXPORT wormhash_status wormhash_insert_batch(wormhash_filter* filter,
                                                      const char* const* keys, const size_t* sizes,
                                                      size_t count, char** error);
WORMHASH_EXPORT wormhash_status wormhash_insert_column(wormhash_filter* filter,
                                                       const wormhash_column* keys, char** error);
// Like wormhash_insert_column(), but uses up to `threads` threads if `filter` is a Bloom filter and
// `keys` has many rows.
WORMHASH_EXPORT wormhash_status wormhash_insert_column_on_threads(wormhash_filter* filter,
                                                                  const wormhash_column* keys,
                                                                  int threads, char** error);
// These two insert keys, and set `*is_new` or are_new[i] to true if the key was certainly not in
// the filter before. The filter's kind must have the trait "inserts_if_new" (see
// wormhash_kind_has()), which cuckoo and counting filters lack.
WORMHASH_EXPORT wormhash_status wormhash_insert_if_new(wormhash_filter* filter, const void* key,
                                                       size_t size, bool* is_new, char** error);
WORMHASH_EXPORT wormhash_status wormhash_insert_column_if_new(wormhash_filter* filter,
                                                              const wormhash_column* keys,
                                                              bool* are_new, char** error);
// These two insert row i of `keys` into an expiring filter at times[i], which is in the unit of its
// window. If any time is absurd, they change nothing. wormhash/expiring_filter.h has the rules.
WORMHASH_EXPORT wormhash_status wormhash_insert_column_at(wormhash_filter* filter,
                                                          const wormhash_column* keys,
                                                          const uint64_t* times, char** error);
WORMHASH_EXPORT wormhash_status wormhash_insert_column_if_new_at(wormhash_filter* filter,
                                                                 const wormhash_column* keys,
                                                                 const uint64_t* times,
                                                                 bool* are_new, char** error);
// These two add counts[i] to the count of row i in a counting filter, or subtract it. If a count
// would pass 2^32, the insert changes nothing. The erase takes no count below 0, and sets `*found`
// to the total that it found to subtract, unless `found` is NULL.
WORMHASH_EXPORT wormhash_status wormhash_insert_column_counts(wormhash_filter* filter,
                                                              const wormhash_column* keys,
                                                              const uint64_t* counts, char** error);
WORMHASH_EXPORT wormhash_status wormhash_erase_column_counts(wormhash_filter* filter,
                                                             const wormhash_column* keys,
                                                             const uint64_t* counts,
                                                             uint64_t* found, char** error);
// Undoes one insert of `key` in a cuckoo or counting filter (the kinds with the trait "erases").
// Sets `*was_there` to whether the key was found, unless `was_there` is NULL. Erase only keys that
// you inserted.
WORMHASH_EXPORT wormhash_status wormhash_erase(wormhash_filter* filter, const void* key,
                                               size_t size, bool* was_there, char** error);
WORMHASH_EXPORT wormhash_status wormhash_erase_hash(wormhash_filter* filter, uint64_t hash,
                                                    bool* was_there, char** error);
// Erases each row of `keys` in order. Sets `*found` to the number of rows that were found, unless
// `found` is NULL.
WORMHASH_EXPORT wormhash_status wormhash_erase_column(wormhash_filter* filter,
                                                      const wormhash_column* keys, size_t* found,
                                                      char** error);
// Checks whether it is safe to erase `keys`, without changing `filter`. Erasing a false positive
// removes some other key. If many of `keys` are absent, some of the rest are probably false
// positives, and the call fails with WORMHASH_FAILED_PRECONDITION.
WORMHASH_EXPORT wormhash_status wormhash_check_erases(const wormhash_filter* filter,
                                                      const wormhash_column* keys, char** error);
// Moves the clock of an expiring filter, or of a view of one, forward to `time`. Does not move it
// if `time` is earlier than wormhash_now().
WORMHASH_EXPORT wormhash_status wormhash_advance_to(wormhash_filter* filter, uint64_t time,
                                                    char** error);
// Keeps the clock of `filter` in step with the system clock. Call it before each use of the filter.
// It changes only a filter whose window is in WORMHASH_UNIX_MILLISECONDS. Unlike
// wormhash_advance_to(), it does not expire keys because of a jump in the system date.
WORMHASH_EXPORT wormhash_status wormhash_follow_clock(wormhash_filter* filter, char** error);
// Corrects the clock of `filter` by setting it to `time`, which may be earlier or later than
// wormhash_now(). Every key that is present is treated as if it had been inserted at `time`. A
// program that uses wormhash_follow_clock() should call that function right after the reset.
WORMHASH_EXPORT wormhash_status wormhash_reset_clock(wormhash_filter* filter, uint64_t time,
                                                     char** error);
// Fails with WORMHASH_FAILED_PRECONDITION if `filter` has a pending warning about a time that is
// probably wrong. The filter still works. Clock changes, unions and inserts can cause warnings.
// Each call reports and removes one, and the filter keeps at most one for each cause.
WORMHASH_EXPORT wormhash_status wormhash_check_clock(wormhash_filter* filter, char** error);
WORMHASH_EXPORT wormhash_status wormhash_clear(wormhash_filter* filter, char** error);
// These two replace `filter` with its union or intersection with `other`, which must be a filter or
// view that was created with the same options.
WORMHASH_EXPORT wormhash_status wormhash_union(wormhash_filter* filter,
                                               const wormhash_filter* other, char** error);
WORMHASH_EXPORT wormhash_status wormhash_intersect(wormhash_filter* filter,
                                                   const wormhash_filter* other, char** error);
// Shrinks a "sectorized" or "parquet" filter to the smallest size whose false-positive rate is at
// most `fp_rate`.
WORMHASH_EXPORT wormhash_status wormhash_shrink(wormhash_filter* filter, double fp_rate,
                                                char** error);

// Queries. An answer of false means that the key is certainly not in the filter. On an error the
// answer is true, so ignoring the error causes no false negative.

WORMHASH_EXPORT bool wormhash_may_contain(const wormhash_filter* filter, const void* key,
                                          size_t size);
WORMHASH_EXPORT bool wormhash_may_contain_int64(const wormhash_filter* filter, int64_t key);
WORMHASH_EXPORT bool wormhash_may_contain_double(const wormhash_filter* filter, double key);
// These two set answers[i] to whether key i or row i of `keys` may be in the filter.
WORMHASH_EXPORT wormhash_status wormhash_may_contain_batch(const wormhash_filter* filter,
                                                           const char* const* keys,
                                                           const size_t* sizes, size_t count,
                                                           bool* answers, char** error);
WORMHASH_EXPORT wormhash_status wormhash_may_contain_column(const wormhash_filter* filter,
                                                            const wormhash_column* keys,
                                                            bool* answers, char** error);
// Writes the answer for row i of `keys` to bit bit_offset + i of `bitmap`.
WORMHASH_EXPORT wormhash_status wormhash_may_contain_bitmap(const wormhash_filter* filter,
                                                            const wormhash_column* keys,
                                                            uint8_t* bitmap, size_t bit_offset,
                                                            char** error);
// Finds the rows of `keys` that may be in the filter, writes their row numbers to `rows`, and sets
// `*count` to how many there are. `rows` must have room for every selected row, and may be
// `keys->selection` itself. On failure `*count` is 0, so check the status.
WORMHASH_EXPORT wormhash_status wormhash_select(const wormhash_filter* filter,
                                                const wormhash_column* keys, uint32_t* rows,
                                                size_t* count, char** error);
// These two read a counting filter. They set `*count` to the count of `key`, or counts[i] to the
// count of row i. On failure they set every count to the maximum, which is 2^32.
WORMHASH_EXPORT wormhash_status wormhash_count(const wormhash_filter* filter, const void* key,
                                               size_t size, uint64_t* count, char** error);
WORMHASH_EXPORT wormhash_status wormhash_count_column(const wormhash_filter* filter,
                                                      const wormhash_column* keys, uint64_t* counts,
                                                      char** error);
// Sets hashes[i] to the filter's hash of row i of `keys`. The hashes can be passed, as a
// WORMHASH_HASHES column, to any filter with the same hash function and seed.
WORMHASH_EXPORT wormhash_status wormhash_hash_column(const wormhash_filter* filter,
                                                     const wormhash_column* keys, uint64_t* hashes,
                                                     char** error);

// Hashing without a filter. These functions use the hash function and seed in `options`, and do not
// apply its key form. A row that is null or is not selected gets zeros. The output must not overlap
// the keys.

// Sets hashes[i] to the hash that a filter with these `options` would use for row i of `keys`.
WORMHASH_EXPORT wormhash_status wormhash_hashes(const wormhash_options* options,
                                                const wormhash_column* keys, uint64_t* hashes,
                                                char** error);
// Derives `count` indices in [0, size) from the hash of each row of `keys`, by worm hashing (see
// wormhash/worm.h). Row i's indices start at `indices[i * count]`. `size` must be odd.
WORMHASH_EXPORT wormhash_status wormhash_indices(const wormhash_options* options,
                                                 const wormhash_column* keys, uint64_t size,
                                                 size_t count, uint64_t* indices, char** error);

// Properties. A returned string is valid until `filter` is destroyed.

WORMHASH_EXPORT const char* wormhash_kind(const wormhash_filter* filter);
WORMHASH_EXPORT const char* wormhash_hash_name(const wormhash_filter* filter);
// Returns the filter's key form, such as "string", "hex, trim" or "string,date". It says how the
// _text functions convert text to keys. An empty filter takes the form of its first keys, if they
// are dates, timestamps, decimals or 128-bit integers, or have several parts.
WORMHASH_EXPORT const char* wormhash_key_form(const wormhash_filter* filter);
WORMHASH_EXPORT uint64_t wormhash_seed(const wormhash_filter* filter);
// wormhash_now() returns the time on an expiring filter's clock. wormhash_window() returns the
// length of its window, and sets `*unit` unless `unit` is NULL. Both return 0 for the other kinds.
WORMHASH_EXPORT uint64_t wormhash_now(const wormhash_filter* filter);
WORMHASH_EXPORT uint64_t wormhash_window(const wormhash_filter* filter, int* unit);
WORMHASH_EXPORT uint64_t wormhash_bit_count(const wormhash_filter* filter);
WORMHASH_EXPORT double wormhash_estimated_key_count(const wormhash_filter* filter);
WORMHASH_EXPORT double wormhash_current_fp_rate(const wormhash_filter* filter);
WORMHASH_EXPORT bool wormhash_equal(const wormhash_filter* a, const wormhash_filter* b);
// Fails with WORMHASH_FAILED_PRECONDITION if `filter` clearly holds too many keys for the
// false-positive rate `fp_rate`, or has grown past its ceiling (see
// wormhash_options_set_ceiling()). If `fp_rate` is 0, the rate is inferred from the filter's size
// and parameters.
WORMHASH_EXPORT wormhash_status wormhash_check_promise(const wormhash_filter* filter,
                                                       double fp_rate, char** error);
// Fails with WORMHASH_FAILED_PRECONDITION if a sample of `keys` shows that `filter` holds them in
// another representation, such as the integer 1 for the text "1". See wormhash/spelling.h.
WORMHASH_EXPORT wormhash_status wormhash_check_spelling(const wormhash_filter* filter,
                                                        const wormhash_column* keys, char** error);
// Returns whether the filter kind named `kind` has the capability `trait`. The traits are those of
// wormhash/kind_traits.h, written in snake case, such as "inserts_if_new".
WORMHASH_EXPORT bool wormhash_kind_has(const char* kind, const char* trait);

// Saving.

// Writes `filter` to `path`, atomically and durably: even after a crash, wormhash_load() returns
// either the old filter or the new one. To learn whether a filter was ever saved, call that
// function and test for WORMHASH_NOT_FOUND, because on Windows a crash can leave the file under a
// hidden name.
WORMHASH_EXPORT wormhash_status wormhash_save(const wormhash_filter* filter, const char* path,
                                              char** error);
// Sets `*bytes` and `*size` to a new buffer that holds what wormhash_save() would write. Free the
// buffer with wormhash_free().
WORMHASH_EXPORT wormhash_status wormhash_to_bytes(const wormhash_filter* filter, void** bytes,
                                                  size_t* size, char** error);

#ifdef __cplusplus
}  // extern "C"
#endif

#endif  // WORMHASH_C_H_
