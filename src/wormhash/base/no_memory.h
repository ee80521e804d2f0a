// Macros that catch std::bad_alloc in a function, and return a value instead.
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

// Evaluating `result` must not allocate memory.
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
