#include "wormhash/python/src/addresses.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <optional>

namespace wormhash::python {
namespace {

// Returns whether `address` is mapped in this process, without reading the memory there. This works
// because an asynchronous msync() fails for a page that is not mapped.
bool IsMapped(uintptr_t address) {
  const auto page = static_cast<uintptr_t>(sysconf(_SC_PAGESIZE));
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the address comes from the column.
  return msync(reinterpret_cast<void*>(address / page * page), 1, MS_ASYNC) == 0;
}

}  // namespace

std::string_view DoubtOfAddresses(const KeyColumn& bytes) {
  constexpr size_t kSampleKeys = 16;
  uintptr_t sample[kSampleKeys];
  size_t count = 0;
  // Small integers are valid keys, and some systems map low addresses. So the values count as
  // addresses only if at least one of them is 2^32 or more.
  bool has_high_address = false;
  for (size_t row = 0; row < bytes.rows() && count < kSampleKeys; ++row) {
    if (bytes.IsNull(row)) continue;
    const std::optional<std::string_view> key = bytes.StringAt(row);
    if (!key || key->size() != sizeof(uintptr_t)) return {};
    uintptr_t& address = sample[count++];
    std::memcpy(&address, key->data(), sizeof(address));
    if (address % alignof(void*) != 0) return {};
    has_high_address = has_high_address || uint64_t{address} >> 32 != 0;
  }
  if (!has_high_address || !std::all_of(sample, sample + count, IsMapped)) return {};
  return "these binary keys are addresses in memory, which is how Polars exports a column of dtype "
         "Object to Arrow; pass the Polars column itself, or its to_list()";
}

}  // namespace wormhash::python
