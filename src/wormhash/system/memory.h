// Memory for filters.
//
// What grows with the keys comes from AllocateWords() or a Buffer, which return a status. Small
// objects and messages come from `new`. So each function that users reach, and that can call `new`,
// has WORMHASH_TRY before its body and WORMHASH_CATCH_NO_MEMORY after it. A store must not call
// `new` while a change is half made.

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

// Returns `count` zeroed words that are aligned to 64 bytes. From 2 MiB on they are in huge pages
// where the system grants them, which spares most probes a TLB miss.
absl::StatusOr<std::shared_ptr<uint64_t>> AllocateWords(uint64_t count);

// Returns a ResourceExhausted status that was made when the program started, so it needs no memory.
const absl::Status& NoMemory();

// Returns ResourceExhausted for a failed allocation of `bytes`. Only the message for a very large
// one names the size, so a small failure never calls `new`.
absl::Status OutOfMemory(uint64_t bytes);

// Returns work(), or NoMemory() if a `new` in it fails.
template <typename Work>
auto OrNoMemory(Work work) -> decltype(work()) WORMHASH_TRY {
  return work();
}
WORMHASH_CATCH_NO_MEMORY

// Resizes a vector, or returns ResourceExhausted where that would throw.
template <typename T>
absl::Status ResizeVector(std::vector<T>& vector, size_t size) WORMHASH_TRY {
  if (size > vector.max_size() / 2) return NoMemory();
  if (size > vector.capacity()) vector.reserve(size + size / 4);
  vector.resize(size);
  return absl::OkStatus();
}
WORMHASH_CATCH_NO_MEMORY

// An array of plain values that reports a lack of memory, as std::vector cannot.
// New elements are unset.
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
