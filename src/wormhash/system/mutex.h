// A Mutex is a std::mutex whose locking never allocates and never fails. MinGW's std::mutex
// allocates when it is first locked, and throws if there is no memory.

#ifndef WORMHASH_SYSTEM_MUTEX_H_
#define WORMHASH_SYSTEM_MUTEX_H_

#include <mutex>

namespace wormhash::internal::os {

#if defined(_WIN32)
class Mutex {
 public:
  Mutex() = default;
  Mutex(const Mutex&) = delete;
  Mutex& operator=(const Mutex&) = delete;

  // These have the names that std::lock_guard and std::unique_lock call.
  void lock();
  bool try_lock();
  void unlock();

 private:
  void* state_ = nullptr;  // This is an SRWLOCK, spelled so that <windows.h> is not needed.
};
#else
using Mutex = std::mutex;
#endif

}  // namespace wormhash::internal::os

#endif  // WORMHASH_SYSTEM_MUTEX_H_
