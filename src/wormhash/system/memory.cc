#include "wormhash/system/memory.h"

#include <cstdlib>
#include <exception>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/system/system.h"

namespace wormhash::internal {
namespace {

// Allocates in advance, when the library is loaded, what is needed to report an out-of-memory
// error. NoMemory() creates the status. uncaught_exceptions() makes the runtime set up this
// thread's exception state. In a library loaded by dlopen(), glibc would otherwise allocate that
// state at the first throw, and abort if the allocation failed.
[[maybe_unused]] const volatile int prepared_at_start =
    NoMemory().raw_code() + std::uncaught_exceptions();

// OwnerRoom is an allocator for the control block of a std::shared_ptr. It returns memory that the
// caller has already obtained from malloc(), so constructing the shared_ptr cannot throw.
constexpr size_t kOwnerBytes = 64;
template <typename T>
struct OwnerRoom {
  explicit OwnerRoom(void* room) : block(room) {}
  template <typename Other>
  OwnerRoom(const OwnerRoom<Other>& other)  // NOLINT(google-explicit-constructor)
      : block(other.block) {}

  // NOLINTBEGIN(readability-identifier-naming): an allocator needs these names.
  using value_type = T;
  T* allocate(size_t /*one*/) {
    static_assert(sizeof(T) <= kOwnerBytes);
    return static_cast<T*>(block);
  }
  void deallocate(T* owner, size_t /*one*/) { std::free(owner); }
  // NOLINTEND(readability-identifier-naming)

  void* block;
};

}  // namespace

absl::StatusOr<std::shared_ptr<uint64_t>> AllocateWords(uint64_t count) {
  const uint64_t bytes = count * sizeof(uint64_t);
  void* const room = std::malloc(kOwnerBytes);
  void* const words = room == nullptr ? nullptr : os::AllocateZeros(bytes);
  if (words == nullptr) {
    std::free(room);
    return OutOfMemory(bytes);
  }
  return std::shared_ptr<uint64_t>(
      static_cast<uint64_t*>(words), [bytes](void* start) { os::FreeZeros(start, bytes); },
      OwnerRoom<char>(room));
}

const absl::Status& NoMemory() {
  static const auto* const kStatus =
      new absl::Status(base::OutOfMemoryError("cannot allocate memory for the filter"));
  return *kStatus;
}

absl::Status OutOfMemory(uint64_t bytes) WORMHASH_TRY {
  constexpr uint64_t kWorthNaming = 32 << 20;
  if (bytes < kWorthNaming) return NoMemory();
  return base::OutOfMemoryError(
      absl::StrCat("cannot allocate ", bytes, " bytes of memory for the filter"));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
