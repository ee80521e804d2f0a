// Turns the std::bad_alloc of a failed `new` into a function's own result.
//
//   bool IsKnown(std::string_view name) WORMHASH_TRY {
//     ...
//   }
//   WORMHASH_CATCH_AND_RETURN(false)
//
// In a build without exceptions the macros do nothing, and a failed `new` ends the program.

#ifndef WORMHASH_BASE_NO_MEMORY_H_
#define WORMHASH_BASE_NO_MEMORY_H_

#include <new>

// Computing `result` must need no memory.
#if defined(__cpp_exceptions)
#define WORMHASH_TRY try
#define WORMHASH_CATCH_AND_RETURN(result) \
  catch (const std::bad_alloc&) {         \
    return result;                        \
  }
#else
#define WORMHASH_TRY
#define WORMHASH_CATCH_AND_RETURN(result)
#endif

#endif  // WORMHASH_BASE_NO_MEMORY_H_
