// Memory for filters.

#ifndef WORMHASH_SRC_CORE_MEMORY_H_
#define WORMHASH_SRC_CORE_MEMORY_H_

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"

namespace wormhash::internal {

// Zeroed and 64-byte aligned. From 2 MiB on, backed by huge pages where the
// system grants them, which spares most probes a TLB miss.
absl::StatusOr<std::shared_ptr<uint64_t>> AllocateWords(uint64_t count);

// Gives the system the whole pages within a part of those words, whose contents
// are no longer needed.
void ReleasePages(void* start, uint64_t bytes);

// Keeps the system from making new huge pages within what AllocateWords(count) gave. Linux would
// otherwise join released pages to their neighbours, and so take their memory again within a
// minute.
void StopHugePages(uint64_t* words, uint64_t count);

// Returns ResourceExhausted. It is safe to call when the heap is exhausted.
absl::Status OutOfMemory(uint64_t bytes);

// Returns OutOfMemory() unless the heap has room for `bytes` and a few small objects. Code that
// uses `new` or a standard container calls this first.
absl::Status CheckHeap(size_t bytes = 0);

// Resizes a vector, or returns OutOfMemory() where that would throw.
template <typename T>
absl::Status ResizeVector(std::vector<T>& vector, size_t size) {
  if (size > vector.capacity()) {
    const size_t capacity = size + size / 4;
    if (absl::Status room = CheckHeap(capacity * sizeof(T)); !room.ok()) return room;
    vector.reserve(capacity);
  }
  vector.resize(size);
  return absl::OkStatus();
}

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

#endif  // WORMHASH_SRC_CORE_MEMORY_H_
