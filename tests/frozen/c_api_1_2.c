// Uses and tests every name that release 1.2 added to the C interface. A later change may add to
// this file but not edit it.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wormhash/c.h"

static void Check(bool holds, int line) {
  if (holds) return;
  fprintf(stderr, "failed at line %d\n", line);
  exit(1);
}
#define CHECK(condition) Check(condition, __LINE__)
#define OK(call) CHECK((call) == WORMHASH_OK)

static void UseText(void) {
  const wormhash_column texts = {
      .type = WORMHASH_FIXED_WIDTH, .rows = 2, .values = "AB cd ", .size = 3};
  wormhash_options* options = NULL;
  wormhash_builder* builder = NULL;
  wormhash_filter* filter = NULL;
  bool answers[2] = {false, false};
  OK(wormhash_options_create("cuckoo", NULL, 0, &options, NULL));
  OK(wormhash_options_set_key_form(options, "string", true, true, NULL));
  OK(wormhash_builder_create(options, &builder, NULL));
  OK(wormhash_builder_add_text(builder, " Fig", 4, NULL));
  OK(wormhash_builder_add_text_column(builder, &texts, NULL));
  OK(wormhash_builder_build(builder, 1e-6, &filter, NULL));
  CHECK(wormhash_may_contain_text(filter, "FIG", 3) && wormhash_may_contain(filter, "ab", 2));
  OK(wormhash_erase_text(filter, "FIG", 3, answers, NULL));
  CHECK(answers[0] && !wormhash_may_contain_text(filter, "fig", 3));
  OK(wormhash_clear(filter, NULL));
  OK(wormhash_insert_text(filter, "NUT", 3, NULL));
  OK(wormhash_insert_text_column(filter, &texts, NULL));
  OK(wormhash_may_contain_text_column(filter, &texts, answers, NULL));
  CHECK(answers[0] && answers[1] && wormhash_may_contain(filter, "nut", 3));
  OK(wormhash_clear(filter, NULL));
  OK(wormhash_insert_column_on_threads(filter, &texts, 2, NULL));
  CHECK(wormhash_may_contain(filter, "AB ", 3));
  OK(wormhash_check_promise(filter, 1e-6, NULL));
  wormhash_destroy(filter);
  wormhash_builder_destroy(builder);
  wormhash_options_destroy(options);
}

static void UseHashing(void) {
  const int64_t numbers[] = {7, 8};
  const uint8_t first_only = 1;
  const wormhash_column keys = {
      .type = WORMHASH_INT64, .rows = 2, .values = numbers, .validity = &first_only};
  uint64_t hashes[2] = {1, 1};
  uint64_t indices[4] = {1, 1, 1, 1};
  char* error = NULL;
  OK(wormhash_hashes(NULL, &keys, hashes, NULL));
  CHECK(hashes[0] != 1 && hashes[1] == 0);
  OK(wormhash_indices(NULL, &keys, UINT64_MAX, 2, indices, NULL));
  CHECK(indices[0] == hashes[0] - 1 && indices[2] == 0 && indices[3] == 0);
  CHECK(wormhash_indices(NULL, &keys, 10, 2, indices, &error) == WORMHASH_INVALID_ARGUMENT);
  CHECK(strstr(error, "take 9") != NULL);
  wormhash_free(error);
}

static void UseCounts(void) {
  const wormhash_column keys = {
      .type = WORMHASH_FIXED_WIDTH, .rows = 3, .values = "aab", .size = 1};
  wormhash_options* options = NULL;
  wormhash_filter* filter = NULL;
  uint64_t counts[3] = {0, 0, 0};
  size_t found = 0;
  OK(wormhash_options_create("counting", NULL, 0, &options, NULL));
  OK(wormhash_options_set_key_form(options, NULL, false, true, NULL));
  CHECK(wormhash_options_set_window(options, 9, WORMHASH_TICKS, NULL) == WORMHASH_INVALID_ARGUMENT);
  OK(wormhash_create(options, 0, 1e-6, &filter, NULL));
  OK(wormhash_insert_column(filter, &keys, NULL));
  OK(wormhash_count_column(filter, &keys, counts, NULL));
  CHECK(counts[0] == 2 && counts[2] == 1);
  OK(wormhash_count(filter, "A", 1, &counts[0], NULL));
  OK(wormhash_count_text(filter, "A", 1, &counts[1], NULL));
  CHECK(counts[0] == 0 && counts[1] == 2);
  OK(wormhash_erase_column(filter, &keys, &found, NULL));
  CHECK(found == 3 && !wormhash_may_contain(filter, "a", 1) && wormhash_window(filter, NULL) == 0);
  CHECK(wormhash_count(NULL, "a", 1, counts, NULL) != WORMHASH_OK && counts[0] == 1ULL << 32);
  wormhash_destroy(filter);
  wormhash_options_destroy(options);
}

static void UseAWindow(void) {
  wormhash_options* options = NULL;
  wormhash_filter* filter = NULL;
  int unit = WORMHASH_INSERTS;
  OK(wormhash_options_create("expiring", NULL, 0, &options, NULL));
  CHECK(wormhash_create(options, 0, 1e-6, &filter, NULL) == WORMHASH_INVALID_ARGUMENT);
  CHECK(wormhash_options_set_window(options, 8, 256, NULL) == WORMHASH_INVALID_ARGUMENT);
  OK(wormhash_options_set_window(options, 8, WORMHASH_UNIX_MILLISECONDS, NULL));
  OK(wormhash_create(options, 0, 1e-6, &filter, NULL));
  OK(wormhash_advance_to(filter, 100, NULL));
  OK(wormhash_insert(filter, "a", 1, NULL));
  OK(wormhash_advance_to(filter, 108, NULL));
  CHECK(wormhash_may_contain(filter, "a", 1) && wormhash_now(filter) == 108);
  OK(wormhash_advance_to(filter, 109, NULL));
  CHECK(!wormhash_may_contain(filter, "a", 1));
  CHECK(wormhash_window(filter, &unit) == 8 && unit == WORMHASH_UNIX_MILLISECONDS);
  wormhash_destroy(filter);
  wormhash_options_destroy(options);
}

int main(void) {
  UseCounts();
  UseAWindow();
  UseHashing();
  UseText();
  CHECK(wormhash_kind_has("cuckoo", "erases") && !wormhash_kind_has("ribbon", "inserts"));
  CHECK(strchr(wormhash_version(), '.') != NULL && strlen(wormhash_kernels()) > 0);
  return 0;
}
