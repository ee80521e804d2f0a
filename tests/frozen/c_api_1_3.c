// Uses every name that release 1.3 added to the C interface. A later change may add to this file
// but not edit it.

#include "wormhash/c.h"

int main(void) {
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
  return works ? 0 : 1;
}
