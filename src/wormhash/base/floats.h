// Keeps the library's floating-point results the same in a program that uses -ffast-math.

#ifndef WORMHASH_BASE_FLOATS_H_
#define WORMHASH_BASE_FLOATS_H_

#include <cstdint>

// The project's CMake and Bazel builds add -fno-fast-math after the user's flags. Without it, the
// compiler would remove the checks that refuse a NaN rate or an infinite key.
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "wormhash's own sources must be compiled with -fno-fast-math, after any -ffast-math"
#endif

namespace wormhash::base {

// The library calls this function instead of std::isinf(). An unoptimised program has one shared
// copy of std::isinf(), which always returns false if the linker took it from a -ffast-math file.
inline bool IsInfinite(double number) { return __builtin_isinf(number) != 0; }

// A program that is linked with -ffast-math tells the processor to treat subnormal numbers as zero.
// An object of this class undoes that on the current thread, for as long as the object lives.
class KeepSubnormals {
 public:
  KeepSubnormals() : flushing_(Mode() & kFlushing) {
    if (flushing_ != 0) SetMode(Mode() & ~flushing_);
  }
  ~KeepSubnormals() {
    if (flushing_ != 0) SetMode(Mode() | flushing_);
  }
  KeepSubnormals(const KeepSubnormals&) = delete;
  KeepSubnormals& operator=(const KeepSubnormals&) = delete;

  // Mode() and SetMode() read and write the processor's floating-point control register. kFlushing
  // holds the bits that -ffast-math sets in it.
#if defined(__x86_64__)
  using Register = uint32_t;
  static constexpr Register kFlushing = 0x8040;
  static Register Mode() {
    Register mode;
    asm volatile("stmxcsr %0" : "=m"(mode));
    return mode;
  }
  static void SetMode(Register mode) { asm volatile("ldmxcsr %0" : : "m"(mode) : "memory"); }
#elif defined(__aarch64__)
  using Register = uint64_t;
  static constexpr Register kFlushing = 1 << 24;
  static Register Mode() {
    Register mode;
    asm volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
  }
  static void SetMode(Register mode) { asm volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#else
  using Register = uint32_t;
  static constexpr Register kFlushing = 0;
  static Register Mode() { return 0; }
  static void SetMode(Register /*mode*/) {}
#endif

 private:
  Register flushing_;
};

}  // namespace wormhash::base

#endif  // WORMHASH_BASE_FLOATS_H_
