// Memory allocation that reports failure as a status.
//
// Memory whose size depends on the number of keys comes from AllocateWords() or a Buffer, which
// return a status. Small objects and messages come from `new`, which throws. Every entry point of
// the library that can call `new` therefore has WORMHASH_TRY before its body and
// WORMHASH_CATCH_NO_MEMORY after it. A Store must not call `new` in the middle of an update.

#ifndef WORMHASH_SYSTEM_MEMORY_H_
#define WORMHASH_SYSTEM_MEMORY_H_

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/base/no_memory.h"

#define WORMHASH_CATCH_NO_MEMORY WORMHASH_CATCH_AND_RETURN(::wormhash::internal::NoMemory())

namespace wormhash::internal {

// Returns `count` zeroed words, aligned to 64 bytes. An allocation of 2 MiB or more uses huge pages
// if the system allows, which avoids a TLB miss on most filter accesses.
absl::StatusOr<std::shared_ptr<uint64_t>> AllocateWords(uint64_t count);

// Returns the out-of-memory status. It is created at program start, so this call does not allocate.
const absl::Status& NoMemory();

// Returns ResourceExhausted for a failed allocation of `bytes`. The message includes the size only
// if it is very large, so that reporting the failure of a small allocation never calls `new`.
absl::Status OutOfMemory(uint64_t bytes);

// Returns work(), or NoMemory() if `work` throws std::bad_alloc.
template <typename Work>
auto OrNoMemory(Work work) -> decltype(work()) WORMHASH_TRY {
  return work();
}
WORMHASH_CATCH_NO_MEMORY

// Resizes `vector`. Returns ResourceExhausted instead of throwing if memory runs out.
template <typename T>
absl::Status ResizeVector(std::vector<T>& vector, size_t size) WORMHASH_TRY {
  if (size > vector.max_size() / 2) return NoMemory();
  if (size > vector.capacity()) vector.reserve(size + size / 4);
  vector.resize(size);
  return absl::OkStatus();
}
WORMHASH_CATCH_NO_MEMORY

// A growable array of trivially copyable values. Unlike std::vector, it returns a status if memory
// runs out, and leaves new elements uninitialised.
template <typename T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
    return *this;
  }
  ~Buffer() { std::free(data_); }

  absl::Status Resize(size_t size) {
    if (size > capacity_) {
      const size_t capacity = std::max(size, capacity_ + capacity_ / 4 + 4);
      // NOLINTNEXTLINE(bugprone-sizeof-expression): the values may be pointers.
      const size_t bytes = capacity * sizeof(T);
      void* data = std::realloc(data_, bytes);
      if (data == nullptr) return OutOfMemory(bytes);
      data_ = static_cast<T*>(data);
      capacity_ = capacity;
    }
    size_ = size;
    return absl::OkStatus();
  }
  void Truncate(size_t size) { size_ = size; }
  void TruncateAt(const T* end) { size_ = static_cast<size_t>(end - data_); }

  absl::Status Append(const T* values, size_t count) {
    absl::Status status = Resize(size_ + count);
    if (status.ok()) std::copy_n(values, count, end() - count);
    return status;
  }

  size_t size() const { return size_; }
  T* data() const { return data_; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](size_t i) const { return data_[i]; }

 private:
  T* data_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_SYSTEM_MEMORY_H_
