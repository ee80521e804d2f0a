// Uses and tests every name of the C interface. A later change may add to this file but
// not edit it. It runs in the project's root, for the golden files.

#define _POSIX_C_SOURCE 200809L

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "wormhash/c.h"

enum { kKeys = 3000 };

static char* error;
static char text[kKeys][8];
static const char* keys[kKeys];

static void Check(bool holds, int line) {
  if (holds) return;
  fprintf(stderr, "failed at line %d; the last error was: %s\n", line, error ? error : "none");
  exit(1);
}
#define CHECK(condition) Check(condition, __LINE__)
#define OK(call) CHECK((call) == WORMHASH_OK)
#define FAILS(call, code, part) CHECK((call) == (code) && strstr(error, part) != NULL)

static wormhash_filter* Built(const char* kind, size_t count, double fp_rate) {
  wormhash_options* options;
  wormhash_builder* builder;
  wormhash_filter* filter;
  wormhash_filter* again;
  OK(wormhash_options_create(kind, NULL, 0, &options, &error));
  wormhash_options_set_threads(options, 2);
  OK(wormhash_builder_create(options, &builder, &error));
  wormhash_options_destroy(options);
  OK(wormhash_builder_add(builder, "0", 1, &error));
  OK(wormhash_builder_add_batch(builder, keys + 1, NULL, count - 1, &error));
  OK(wormhash_builder_build(builder, fp_rate, &filter, &error));
  FAILS(wormhash_builder_build(builder, fp_rate, &again, &error), WORMHASH_FAILED_PRECONDITION,
        "built");
  CHECK(again == NULL);
  wormhash_builder_destroy(builder);
  return filter;
}

static wormhash_filter* Empty(const char* kind, const char* hash, uint64_t capacity) {
  wormhash_options* options;
  wormhash_filter* filter;
  OK(wormhash_options_create(kind, hash, 0, &options, &error));
  wormhash_options_set_ceiling(options, 1000000);
  OK(wormhash_create(options, capacity, 1e-6, &filter, &error));
  wormhash_options_destroy(options);
  return filter;
}

static void EveryFormOfAFilterFindsItsKeys(const char* kind, const char* path) {
  wormhash_filter* forms[6] = {Built(kind, kKeys / 2, 0.01)};
  void* bytes;
  size_t size;
  OK(wormhash_save(forms[0], path, &error));
  OK(wormhash_load(path, &forms[1], &error));
  OK(wormhash_map(path, &forms[2], &error));
  OK(wormhash_to_bytes(forms[2], &bytes, &size, &error));
  OK(wormhash_from_bytes(bytes, size, &forms[3], &error));
  OK(wormhash_view_bytes(bytes, size, &forms[4], &error));
  OK(wormhash_copy(forms[4], &forms[5], &error));
  for (int i = 0; i < 6; ++i) {
    bool answers[kKeys];
    int passing = 0;
    OK(wormhash_may_contain_batch(forms[i], keys, NULL, kKeys, answers, &error));
    for (int key = 0; key < kKeys; ++key) {
      CHECK(answers[key] || key >= kKeys / 2);
      CHECK(answers[key] == wormhash_may_contain(forms[i], keys[key], strlen(keys[key])));
      passing += answers[key];
    }
    CHECK(passing < kKeys / 2 + 40 && wormhash_current_fp_rate(forms[i]) < 0.015);
    CHECK(wormhash_estimated_key_count(forms[i]) > 1400 && wormhash_bit_count(forms[i]) > 9000);
    CHECK(wormhash_equal(forms[i], forms[0]) && strcmp(wormhash_kind(forms[i]), kind) == 0);
    OK(wormhash_verify(forms[i], &error));
  }
  FAILS(wormhash_insert(forms[2], "a", 1, &error), WORMHASH_FAILED_PRECONDITION, "read-only");
  ((char*)bytes)[80] ^= 1;
  FAILS(wormhash_verify(forms[4], &error), WORMHASH_DATA_LOSS, "damaged");
  for (int i = 0; i < 6; ++i) wormhash_destroy(forms[i]);
  wormhash_free(bytes);
}

static void FilesAreThoseOfTheOtherLanguages(void) {
  wormhash_filter* built = Built("growing", 2000, 0.01);
  wormhash_filter* golden;
  OK(wormhash_load("tests/golden/v2-growing-2000.worm", &golden, &error));
  CHECK(wormhash_equal(built, golden));
  wormhash_destroy(golden);
  OK(wormhash_map("tests/golden/v1-blocked-moremur.worm", &golden, &error));
  CHECK(wormhash_may_contain_int64(golden, 199) && wormhash_seed(golden) == 42);
  CHECK(strcmp(wormhash_hash_name(golden), "moremur") == 0 &&
        strcmp(wormhash_key_form(golden), "int64") == 0);
  CHECK(!wormhash_equal(built, golden));
  wormhash_destroy(golden);
  wormhash_destroy(built);
}

static void SetOperationsKeepTheirKeys(const char* kind) {
  wormhash_filter* a = Empty(kind, NULL, kKeys);
  wormhash_filter* b = Empty(kind, NULL, kKeys);
  const size_t sizes[] = {1, 0};
  bool is_new;
  OK(wormhash_insert_batch(a, keys, NULL, kKeys, &error));
  OK(wormhash_insert_batch(b, keys + 70, sizes, 2, &error));
  OK(wormhash_insert_if_new(b, "new", 3, &is_new, &error));
  CHECK(is_new);
  OK(wormhash_insert_if_new(b, "7", 1, &is_new, &error));
  CHECK(!is_new);
  OK(wormhash_union(a, b, &error));
  CHECK(wormhash_may_contain(a, NULL, 0) && wormhash_may_contain(a, "2999", 4));
  OK(wormhash_intersect(a, b, &error));
  CHECK(wormhash_equal(a, b));
  if (strcmp(kind, "sectorized") == 0) {
    OK(wormhash_shrink(a, 0.01, &error));
    CHECK(wormhash_bit_count(a) < wormhash_bit_count(b) && wormhash_may_contain(a, "new", 3));
  }
  OK(wormhash_clear(a, &error));
  CHECK(!wormhash_may_contain(a, "new", 3));
  wormhash_destroy(a);
  wormhash_destroy(b);
}

static void AColumnsRowsAreTheKeysThatTheyAreAlone(void) {
  const int32_t offsets32[] = {0, 2, 4, 6};
  const int64_t offsets64[] = {0, 2, 4, 6};
  const wormhash_column columns[] = {
      {.type = WORMHASH_STRINGS32, .values = offsets32, .text = "aabbcc", .size = 6},
      {.type = WORMHASH_STRINGS64, .values = offsets64, .text = "aabbcc", .size = 6},
      {.type = WORMHASH_FIXED_WIDTH, .values = "aabbcc", .size = 2},
      {.type = WORMHASH_INT8, .values = (const int8_t[]){-1, 2, 3}},
      {.type = WORMHASH_UINT8, .values = (const uint8_t[]){200, 2, 3}},
      {.type = WORMHASH_INT16, .values = (const int16_t[]){-1, 2, 3}},
      {.type = WORMHASH_UINT16, .values = (const uint16_t[]){200, 2, 3}},
      {.type = WORMHASH_INT32, .values = (const int32_t[]){-1, 2, 3}},
      {.type = WORMHASH_UINT32, .values = (const uint32_t[]){200, 2, 3}},
      {.type = WORMHASH_INT64, .values = (const int64_t[]){-1, 2, 3}},
      {.type = WORMHASH_UINT64, .values = (const uint64_t[]){200, 2, 3}},
      {.type = WORMHASH_FLOAT, .values = (const float[]){0.5F, 2, 3}},
      {.type = WORMHASH_DOUBLE, .values = (const double[]){0.5, 2, 3}}};
  wormhash_filter* filter = Empty("growing", "xxh3", 0);
  OK(wormhash_insert(filter, "aa", 2, &error));
  OK(wormhash_insert_int64(filter, -1, &error));
  OK(wormhash_insert_int64(filter, 200, &error));
  OK(wormhash_insert_double(filter, 0.5, &error));
  CHECK(wormhash_may_contain_double(filter, 0.5) && !wormhash_may_contain_double(filter, 200));
  for (size_t i = 0; i < sizeof(columns) / sizeof(columns[0]); ++i) {
    const uint8_t second_is_null = 0x0a;
    wormhash_column column = columns[i];
    wormhash_filter* copy;
    bool answers[3];
    uint8_t bitmap = 0x87;
    uint32_t rows[] = {2, 1};
    size_t count;
    column.rows = 3;
    OK(wormhash_may_contain_column(filter, &column, answers, &error));
    CHECK(answers[0] && !answers[1] && !answers[2]);
    OK(wormhash_copy(filter, &copy, &error));
    column.validity = &second_is_null;
    column.validity_offset = 1;
    OK(wormhash_insert_column_if_new(copy, &column, answers, &error));
    CHECK(!answers[0] && !answers[1] && answers[2]);
    column.validity = NULL;
    OK(wormhash_may_contain_bitmap(copy, &column, &bitmap, 1, &error));
    CHECK(bitmap == 0x8b);
    column.selection = rows;
    column.selected = 2;
    OK(wormhash_select(copy, &column, rows, &count, &error));
    CHECK(count == 1 && rows[0] == 2);
    wormhash_destroy(copy);
  }
  wormhash_destroy(filter);
}

static void ACuckooFilterErases(void) {
  wormhash_filter* filter = Empty("cuckoo", NULL, 10);
  wormhash_column column = {.type = WORMHASH_FIXED_WIDTH, .rows = 2, .values = "ab", .size = 1};
  uint64_t hashes[2];
  bool was_there;
  OK(wormhash_hash_column(filter, &column, hashes, &error));
  column = (wormhash_column){.type = WORMHASH_HASHES, .rows = 2, .values = hashes};
  OK(wormhash_insert_column(filter, &column, &error));
  OK(wormhash_erase(filter, "a", 1, &was_there, &error));
  CHECK(was_there && wormhash_may_contain(filter, "b", 1));
  OK(wormhash_erase_hash(filter, hashes[1], NULL, &error));
  CHECK(wormhash_estimated_key_count(filter) == 0);
  FAILS(wormhash_insert_batch(filter, keys, NULL, kKeys, &error), WORMHASH_RESOURCE_EXHAUSTED,
        "full");
  wormhash_destroy(filter);
}

static void EveryFailureHasAStatusAndAMessage(void) {
  const int32_t falling[] = {0, 3, 1};
  const wormhash_column bad = {
      .type = WORMHASH_STRINGS32, .rows = 2, .values = falling, .text = "abc", .size = 3};
  const wormhash_column untyped = {.rows = 1, .values = falling};
  wormhash_options* options;
  wormhash_builder* builder;
  wormhash_filter* filter;
  bool answers[2] = {false, false};
  FAILS(wormhash_options_create("bloom", NULL, 0, &options, &error), WORMHASH_INVALID_ARGUMENT,
        "choose from");
  FAILS(wormhash_create(NULL, 9, 2, &filter, &error), WORMHASH_INVALID_ARGUMENT, "rate");
  FAILS(wormhash_load("no such file", &filter, &error), WORMHASH_NOT_FOUND, "no such file");
  FAILS(wormhash_from_bytes("junk", 4, &filter, &error), WORMHASH_DATA_LOSS, "not a wormhash");
  CHECK(filter == NULL && wormhash_load(NULL, &filter, NULL) == WORMHASH_INVALID_ARGUMENT);
  FAILS(wormhash_insert(NULL, "a", 1, &error), WORMHASH_INVALID_ARGUMENT, "NULL");
  CHECK(wormhash_may_contain(NULL, "a", 1));
  OK(wormhash_create(NULL, 9, 0.01, &filter, &error));
  FAILS(wormhash_may_contain_column(filter, &bad, answers, &error), WORMHASH_INVALID_ARGUMENT,
        "offsets");
  CHECK(answers[0] && answers[1]);
  FAILS(wormhash_insert_column(filter, &untyped, &error), WORMHASH_INVALID_ARGUMENT, "type");
  FAILS(wormhash_erase(filter, "a", 1, NULL, &error), WORMHASH_FAILED_PRECONDITION, "cuckoo");
  OK(wormhash_builder_create(NULL, &builder, &error));
  FAILS(wormhash_builder_add_column(builder, &bad, &error), WORMHASH_INVALID_ARGUMENT, "offsets");
  CHECK(WORMHASH_PERMISSION_DENIED == 7 && WORMHASH_UNIMPLEMENTED == 12 && WORMHASH_INTERNAL == 13);
  wormhash_builder_destroy(builder);
  wormhash_destroy(filter);
}

int main(void) {
  const char* kinds[] = {"blocked", "standard", "parquet", "sectorized",
                         "growing", "cuckoo",   "ribbon"};
  char path[] = "/tmp/wormhash-c-XXXXXX";
  CHECK(close(mkstemp(path)) == 0);
  for (int i = 0; i < kKeys; ++i) {
    snprintf(text[i], sizeof(text[i]), "%d", i);
    keys[i] = text[i];
  }
  for (int i = 0; i < 7; ++i) EveryFormOfAFilterFindsItsKeys(kinds[i], path);
  for (int i = 0; i < 5; ++i) SetOperationsKeepTheirKeys(kinds[i]);
  FilesAreThoseOfTheOtherLanguages();
  AColumnsRowsAreTheKeysThatTheyAreAlone();
  ACuckooFilterErases();
  EveryFailureHasAStatusAndAMessage();
  wormhash_free(error);
  return remove(path);
}
