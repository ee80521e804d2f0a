// Bytes that are read as they come.

#ifndef WORMHASH_CLI_INPUT_BYTE_SOURCE_H_
#define WORMHASH_CLI_INPUT_BYTE_SOURCE_H_

#include <cstddef>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::cli {

// Waits only until there is something to store, and gives its length; 0 at the end.
using ByteSource = std::function<absl::StatusOr<size_t>(absl::Span<char>)>;

// What a read does once the command has been interrupted. Keys stop, with Aborted,
// but a filter must still be read in order to save it.
enum class OnInterrupt { kGoOn, kStop };

// Returns whether a read has failed because it was stopped, and not for a fault of the input.
bool InputWasStopped();

// A file, or standard input for "-".
absl::StatusOr<ByteSource> OpenInput(const std::string& path,
                                     OnInterrupt on_interrupt = OnInterrupt::kGoOn);
std::string NameOfInput(const std::string& path);

// Whether that is the regular file which standard output writes to.
bool IsAlsoOutput(const std::string& path);

// Reads once, to the end of `bytes`. False at the end.
absl::StatusOr<bool> AppendFrom(const ByteSource& source, std::string& bytes);

// While it lives, a read that an interrupt would stop calls work() after each second in which no
// input came. If that fails, the read ends as if it were interrupted.
class WhileInputIsIdle {
 public:
  explicit WhileInputIsIdle(std::function<bool()> work);
  WhileInputIsIdle(const WhileInputIsIdle&) = delete;
  WhileInputIsIdle& operator=(const WhileInputIsIdle&) = delete;
  ~WhileInputIsIdle();
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_BYTE_SOURCE_H_
