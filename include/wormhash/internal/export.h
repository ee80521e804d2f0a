// Marks the declarations that a shared build of the library exports. This header is also valid C.
//
// A shared build defines WORMHASH_BUILDING_SHARED for the library's own sources, and
// WORMHASH_SHARED for the programs that link it. A static build defines neither, so its symbols
// have whatever visibility the user's flags give them.

#ifndef WORMHASH_INTERNAL_EXPORT_H_
#define WORMHASH_INTERNAL_EXPORT_H_

// WORMHASH_EXPORT marks a function or a class. If the file that defines a function does not include
// its declaration, the definition needs the mark too. A Windows program does not use dllimport
// here, because the address of an imported function cannot be a template argument.
#if !defined(WORMHASH_BUILDING_SHARED)
#define WORMHASH_EXPORT
#elif defined(_WIN32)
#define WORMHASH_EXPORT __declspec(dllexport)
#else
#define WORMHASH_EXPORT __attribute__((visibility("default")))
#endif

// WORMHASH_EXPORT_DATA marks a variable, which a Windows program does have to import.
#if defined(_WIN32) && defined(WORMHASH_SHARED) && !defined(WORMHASH_BUILDING_SHARED)
#define WORMHASH_EXPORT_DATA __declspec(dllimport)
#else
#define WORMHASH_EXPORT_DATA WORMHASH_EXPORT
#endif

#endif  // WORMHASH_INTERNAL_EXPORT_H_
