// Uses and tests every name that release 1.3 added to the C interface. A later change may add to
// this file but not edit it.

#include "wormhash/c.h"

static bool UseClocks(void) {
  wormhash_options* options = NULL;
  wormhash_filter* filter = NULL;
  const bool works =
      !wormhash_options_create("expiring", NULL, 0, &options, NULL) &&
      !wormhash_options_set_window(options, 60000, WORMHASH_UNIX_MILLISECONDS, NULL) &&
      !wormhash_create(options, 0, 0.01, &filter, NULL) && !wormhash_follow_clock(filter, NULL) &&
      wormhash_now(filter) > 7 && !wormhash_reset_clock(filter, 7, NULL) &&
      wormhash_now(filter) == 7 && !wormhash_check_clock(filter, NULL);
  wormhash_destroy(filter);
  wormhash_options_destroy(options);
  return works;
}

static bool UseGuards(void) {
  int32_t numbers[2000];
  for (int i = 0; i < 2000; ++i) numbers[i] = i;
  const wormhash_column held = {.type = WORMHASH_INT32, .rows = 1000, .values = numbers};
  const wormhash_column half_held = {.type = WORMHASH_INT32, .rows = 2000, .values = numbers};
  const wormhash_column digits = {
      .type = WORMHASH_FIXED_WIDTH, .rows = 9, .values = "123456789", .size = 1};
  wormhash_options* options = NULL;
  wormhash_filter* filter = NULL;
  const bool works =
      !wormhash_options_create("cuckoo", NULL, 0, &options, NULL) &&
      !wormhash_create(options, 1000, 0.01, &filter, NULL) &&
      !wormhash_insert_column(filter, &held, NULL) && !wormhash_check_erases(filter, &held, NULL) &&
      !wormhash_check_spelling(filter, &half_held, NULL) &&
      wormhash_check_erases(filter, &half_held, NULL) == WORMHASH_FAILED_PRECONDITION &&
      wormhash_check_spelling(filter, &digits, NULL) == WORMHASH_FAILED_PRECONDITION;
  wormhash_destroy(filter);
  wormhash_options_destroy(options);
  return works;
}

int main(void) { return UseClocks() && UseGuards() ? 0 : 1; }
