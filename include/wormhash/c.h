// wormhash for C99, and for any language that can call C. docs/c.md introduces it.
//
//   wormhash_filter* filter;
//   char* error = NULL;
//   if (wormhash_create(NULL, 1000000, 0.01, &filter, &error) != WORMHASH_OK) puts(error);
//
// Every call that can fail returns a status and takes `error` last. On failure it
// stores a message there, for wormhash_free(), and sets any handle that it was to
// give to NULL. `error` may be NULL. Otherwise *error must be NULL or an earlier
// message, which is then freed. A NULL where there must be none is an error too.
//
// Any number of threads may pass a filter as `const`, while none changes it. No handle refers to
// another, so they may be destroyed in any order, and only wormhash_view_bytes() keeps a pointer.

#ifndef WORMHASH_C_H_
#define WORMHASH_C_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "wormhash/version.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct wormhash_options wormhash_options;
typedef struct wormhash_filter wormhash_filter;
typedef struct wormhash_builder wormhash_builder;

// These are the numbers of gRPC's codes, and the system may cause others of those.
typedef int wormhash_status;
enum {
  WORMHASH_OK = 0,
  WORMHASH_INVALID_ARGUMENT = 3,
  WORMHASH_NOT_FOUND = 5,
  WORMHASH_PERMISSION_DENIED = 7,
  WORMHASH_RESOURCE_EXHAUSTED = 8,   // No memory, no disk, or a full cuckoo filter.
  WORMHASH_FAILED_PRECONDITION = 9,  // This kind of filter, or a view, cannot do that.
  WORMHASH_UNIMPLEMENTED = 12,       // A file from a newer release.
  WORMHASH_INTERNAL = 13,            // A file was replaced, but may not be durable.
  WORMHASH_DATA_LOSS = 15
};

// These are version.h's LinkedVersion() and KernelsInUse(). The strings are never freed.
const char* wormhash_version(void);
const char* wormhash_kernels(void);

// Frees a message or bytes that the library gave. This and the destroy functions take NULL too.
void wormhash_free(void* memory);

// Options. Wherever they are taken, NULL means a blocked filter under xxh64.

// The names are those of the command's --kind and --hash; NULL means the default. The kind
// "parquet" also takes the hashes "parquet-" and string, int32, int64, float or double.
wormhash_status wormhash_options_create(const char* kind, const char* hash, uint64_t seed,
                                        wormhash_options** options, char** error);
void wormhash_options_destroy(wormhash_options* options);
// Says how text becomes a key, as the command's --type, --trim and --ignore-case do. A NULL `type`
// is the hash's own. The filter records this form, and the calls for text apply it.
wormhash_status wormhash_options_set_key_form(wormhash_options* options, const char* type,
                                              bool trim, bool ignore_case, char** error);
// Sets how long an expiring filter remembers a key. That kind needs a window, and no other takes
// one. wormhash/window.h explains the units.
enum { WORMHASH_TICKS = 0, WORMHASH_UNIX_MILLISECONDS = 1, WORMHASH_INSERTS = 2 };
wormhash_status wormhash_options_set_window(wormhash_options* options, uint64_t length, int unit,
                                            char** error);
// Sets the keys up to which a filter that grows keeps its rate. The other kinds ignore it.
void wormhash_options_set_ceiling(wormhash_options* options, uint64_t keys);
// Sets the number of threads that build a ribbon or a Bloom filter.
void wormhash_options_set_threads(wormhash_options* options, int threads);

// Columns: keys as Arrow lays them out, with no copy.

enum {
  WORMHASH_STRINGS32 = 1,  // `values` is rows + 1 offsets of 32 bits into `text`.
  WORMHASH_STRINGS64,      // The same with offsets of 64 bits.
  WORMHASH_FIXED_WIDTH,    // Each row is `size` bytes.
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
  WORMHASH_HASHES  // From wormhash_hash_column().
};

// Leave 0 what you do not use. A row that is null or is not selected is not inserted,
// and is not present.
typedef struct wormhash_column {  // NOLINT(readability-identifier-naming)
  int type;
  size_t rows;
  const void* values;
  const char* text;
  size_t size;              // Of `text`, or of each fixed-width row.
  const uint8_t* validity;  // Row i is null if bit validity_offset + i is 0.
  size_t validity_offset;
  const uint32_t* selection;  // If set, only these `selected` rows count.
  size_t selected;
} wormhash_column;

// Making a filter.

// Makes the smallest filter that holds `capacity` distinct keys at `fp_rate`. A filter that grows
// needs none, so give 0. A ribbon filter comes from a builder.
wormhash_status wormhash_create(const wormhash_options* options, uint64_t capacity, double fp_rate,
                                wormhash_filter** filter, char** error);
// These two read and check all of a stored filter.
wormhash_status wormhash_load(const char* path, wormhash_filter** filter, char** error);
wormhash_status wormhash_from_bytes(const void* bytes, size_t size, wormhash_filter** filter,
                                    char** error);
// These two give a read-only view in constant time. The bytes must outlive it, and the
// file must not be overwritten in place. Only wormhash_verify() checks its bits.
wormhash_status wormhash_map(const char* path, wormhash_filter** view, char** error);
wormhash_status wormhash_view_bytes(const void* bytes, size_t size, wormhash_filter** view,
                                    char** error);
wormhash_status wormhash_verify(const wormhash_filter* filter, char** error);
// The copy of a view is not read-only.
wormhash_status wormhash_copy(const wormhash_filter* filter, wormhash_filter** copy, char** error);
void wormhash_destroy(wormhash_filter* filter);

// A builder makes a filter of any kind, for exactly its distinct keys.

wormhash_status wormhash_builder_create(const wormhash_options* options, wormhash_builder** builder,
                                        char** error);
wormhash_status wormhash_builder_add(wormhash_builder* builder, const void* key, size_t size,
                                     char** error);
wormhash_status wormhash_builder_add_batch(wormhash_builder* builder, const char* const* keys,
                                           const size_t* sizes, size_t count, char** error);
wormhash_status wormhash_builder_add_column(wormhash_builder* builder, const wormhash_column* keys,
                                            char** error);
wormhash_status wormhash_builder_add_text(wormhash_builder* builder, const char* text, size_t size,
                                          char** error);
wormhash_status wormhash_builder_add_text_column(wormhash_builder* builder,
                                                 const wormhash_column* texts, char** error);
// Makes the filter. A builder does this only once. The builder must still be destroyed.
wormhash_status wormhash_builder_build(wormhash_builder* builder, double fp_rate,
                                       wormhash_filter** filter, char** error);
void wormhash_builder_destroy(wormhash_builder* builder);

// Text. These calls turn it into a key in the form that the filter records, as the command and
// Python do, so they are the ones for what a person typed or a file holds. Text that spells no key
// is an error, and a query for it gets true.

wormhash_status wormhash_insert_text(wormhash_filter* filter, const char* text, size_t size,
                                     char** error);
wormhash_status wormhash_insert_text_column(wormhash_filter* filter, const wormhash_column* texts,
                                            char** error);
wormhash_status wormhash_erase_text(wormhash_filter* filter, const char* text, size_t size,
                                    bool* was_there, char** error);
bool wormhash_may_contain_text(const wormhash_filter* filter, const char* text, size_t size);
wormhash_status wormhash_count_text(const wormhash_filter* filter, const char* text, size_t size,
                                    uint64_t* count, char** error);
wormhash_status wormhash_may_contain_text_column(const wormhash_filter* filter,
                                                 const wormhash_column* texts, bool* answers,
                                                 char** error);

// Changes. A key is bytes or a number, and 42 is another key than "42" or 42.0.

wormhash_status wormhash_insert(wormhash_filter* filter, const void* key, size_t size,
                                char** error);
wormhash_status wormhash_insert_int64(wormhash_filter* filter, int64_t key, char** error);
wormhash_status wormhash_insert_double(wormhash_filter* filter, double key, char** error);
// In this and the other batches, NULL `sizes` means that each key ends in a NUL.
wormhash_status wormhash_insert_batch(wormhash_filter* filter, const char* const* keys,
                                      const size_t* sizes, size_t count, char** error);
wormhash_status wormhash_insert_column(wormhash_filter* filter, const wormhash_column* keys,
                                       char** error);
// Works as wormhash_insert_column(). A long column goes into a Bloom filter on up to `threads`
// threads.
wormhash_status wormhash_insert_column_on_threads(wormhash_filter* filter,
                                                  const wormhash_column* keys, int threads,
                                                  char** error);
// These insert, and also say whether each key is certainly new. They need the trait
// "inserts_if_new", which a cuckoo or counting filter lacks.
wormhash_status wormhash_insert_if_new(wormhash_filter* filter, const void* key, size_t size,
                                       bool* is_new, char** error);
wormhash_status wormhash_insert_column_if_new(wormhash_filter* filter, const wormhash_column* keys,
                                              bool* are_new, char** error);
// Removes one copy of a key from a kind that has the trait "erases". Erase only what you inserted.
// `was_there` may be NULL.
wormhash_status wormhash_erase(wormhash_filter* filter, const void* key, size_t size,
                               bool* was_there, char** error);
wormhash_status wormhash_erase_hash(wormhash_filter* filter, uint64_t hash, bool* was_there,
                                    char** error);
// Erases each row in turn. `found`, which may be NULL, gets the number that were there.
wormhash_status wormhash_erase_column(wormhash_filter* filter, const wormhash_column* keys,
                                      size_t* found, char** error);
// Fails with WORMHASH_FAILED_PRECONDITION if so many of the rows are absent that erasing them all
// would probably remove another key, by a false positive. It changes nothing.
wormhash_status wormhash_check_erases(const wormhash_filter* filter, const wormhash_column* keys,
                                      char** error);
// Moves the clock of an expiring filter, or of a view of one. An earlier time changes nothing.
wormhash_status wormhash_advance_to(wormhash_filter* filter, uint64_t time, char** error);
// Lets a window in WORMHASH_UNIX_MILLISECONDS follow the system's clock, and changes no other
// filter. Call it before each use. Unlike wormhash_advance_to(), it loses no key when the date is
// set.
wormhash_status wormhash_follow_clock(wormhash_filter* filter, char** error);
// Sets a wrong clock right, forwards or back. Every key that is present counts as inserted at
// `time`. A program that follows the system's clock calls wormhash_follow_clock() again at once.
wormhash_status wormhash_reset_clock(wormhash_filter* filter, uint64_t time, char** error);
// Fails with WORMHASH_FAILED_PRECONDITION, once for each cause, if an advance, a union or an insert
// has met a time that is probably wrong. The message is a warning, and the filter still works.
wormhash_status wormhash_check_clock(wormhash_filter* filter, char** error);
wormhash_status wormhash_clear(wormhash_filter* filter, char** error);
// `other` is a filter or a view that was made with the same options.
wormhash_status wormhash_union(wormhash_filter* filter, const wormhash_filter* other, char** error);
wormhash_status wormhash_intersect(wormhash_filter* filter, const wormhash_filter* other,
                                   char** error);
// Turns a sectorized or a parquet filter into the smallest one that meets the rate.
wormhash_status wormhash_shrink(wormhash_filter* filter, double fp_rate, char** error);

// Queries. False means that the key was never inserted. What cannot be answered gets
// true, so that ignoring an error loses no key.

bool wormhash_may_contain(const wormhash_filter* filter, const void* key, size_t size);
bool wormhash_may_contain_int64(const wormhash_filter* filter, int64_t key);
bool wormhash_may_contain_double(const wormhash_filter* filter, double key);
// These two set an answer for each key or row.
wormhash_status wormhash_may_contain_batch(const wormhash_filter* filter, const char* const* keys,
                                           const size_t* sizes, size_t count, bool* answers,
                                           char** error);
wormhash_status wormhash_may_contain_column(const wormhash_filter* filter,
                                            const wormhash_column* keys, bool* answers,
                                            char** error);
// Sets bit bit_offset + i of `bitmap` for row i.
wormhash_status wormhash_may_contain_bitmap(const wormhash_filter* filter,
                                            const wormhash_column* keys, uint8_t* bitmap,
                                            size_t bit_offset, char** error);
// Lists the rows that pass, and counts them. `rows` has room for all that are selected,
// and may be the column's own selection. A failure lists none, so check the status.
wormhash_status wormhash_select(const wormhash_filter* filter, const wormhash_column* keys,
                                uint32_t* rows, size_t* count, char** error);
// These two give a counting filter's count of a key, or of each row. A failure gives the largest
// count, which is 2^32.
wormhash_status wormhash_count(const wormhash_filter* filter, const void* key, size_t size,
                               uint64_t* count, char** error);
wormhash_status wormhash_count_column(const wormhash_filter* filter, const wormhash_column* keys,
                                      uint64_t* counts, char** error);
// Writes a hash for each row. Those hashes serve every filter with the same hash and seed.
wormhash_status wormhash_hash_column(const wormhash_filter* filter, const wormhash_column* keys,
                                     uint64_t* hashes, char** error);

// Hashing without a filter. These take the hash and the seed of the options, and the keys exactly
// as they are. A row that is null or is not selected gets zeros. The results must not overlap the
// keys.

// Writes a hash for each row: the one that a filter with these options uses.
wormhash_status wormhash_hashes(const wormhash_options* options, const wormhash_column* keys,
                                uint64_t* hashes, char** error);
// Writes `count` worm indices below `size` for each row, one row after another. `size` must be odd.
wormhash_status wormhash_indices(const wormhash_options* options, const wormhash_column* keys,
                                 uint64_t size, size_t count, uint64_t* indices, char** error);

// Facts. The names live as long as the filter.

const char* wormhash_kind(const wormhash_filter* filter);
const char* wormhash_hash_name(const wormhash_filter* filter);
// Returns how text was turned into the keys, such as "string" or "hex, trim". The calls for text
// apply it.
const char* wormhash_key_form(const wormhash_filter* filter);
uint64_t wormhash_seed(const wormhash_filter* filter);
// These return an expiring filter's time and the length of its window, and 0 for the other kinds.
// `unit` may be NULL.
uint64_t wormhash_now(const wormhash_filter* filter);
uint64_t wormhash_window(const wormhash_filter* filter, int* unit);
uint64_t wormhash_bit_count(const wormhash_filter* filter);
double wormhash_estimated_key_count(const wormhash_filter* filter);
double wormhash_current_fp_rate(const wormhash_filter* filter);
bool wormhash_equal(const wormhash_filter* a, const wormhash_filter* b);
// Fails with WORMHASH_FAILED_PRECONDITION if the filter holds clearly more keys than `fp_rate` or
// its ceiling allows. With a rate of 0, infers the rate from the filter's shape.
wormhash_status wormhash_check_promise(const wormhash_filter* filter, double fp_rate, char** error);
// Fails with WORMHASH_FAILED_PRECONDITION if a sample of the rows shows that the filter holds them
// in another spelling, such as integers for their digits. wormhash/spelling.h has the rule.
wormhash_status wormhash_check_spelling(const wormhash_filter* filter, const wormhash_column* keys,
                                        char** error);
// Returns whether the kind has a trait of wormhash/kind_traits.h, spelled as in "inserts_if_new".
bool wormhash_kind_has(const char* kind, const char* trait);

// Storing.

// Saves atomically and durably: whatever happens, `path` holds the old file or the new one.
wormhash_status wormhash_save(const wormhash_filter* filter, const char* path, char** error);
// Gives the bytes that wormhash_save() writes. Pass them to wormhash_free() afterwards.
wormhash_status wormhash_to_bytes(const wormhash_filter* filter, void** bytes, size_t* size,
                                  char** error);

#ifdef __cplusplus
}  // extern "C"
#endif

#endif  // WORMHASH_C_H_
