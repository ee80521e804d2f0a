#include <stdio.h>

#include "wormhash/c.h"

int main(void) {
  wormhash_filter* filter;
  if (wormhash_create(NULL, 1000, 0.01, &filter, NULL) != WORMHASH_OK) return 1;
  wormhash_insert(filter, "apple", 5, NULL);
  const bool found = wormhash_may_contain(filter, "apple", 5);
  printf("apple is %s\n", found ? "there" : "missing");
  wormhash_destroy(filter);
  return found ? 0 : 1;
}
