// Reads the bytes of a file or a pipe as they arrive.

#ifndef WORMHASH_CLI_INPUT_BYTE_SOURCE_H_
#define WORMHASH_CLI_INPUT_BYTE_SOURCE_H_

#include <cstddef>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::cli {

// A function that reads into the given buffer, like read(2). It blocks only until some bytes are
// available, and returns their number, or 0 at the end of the input.
using ByteSource = std::function<absl::StatusOr<size_t>(absl::Span<char>)>;

// Whether reading fails with Aborted after a signal such as Ctrl-C. Keys are read with kStop. A
// filter is read with kGoOn, because an interrupted command may still have to save the filter.
enum class OnInterrupt { kGoOn, kStop };

// Returns whether a read has failed because of an interrupt, rather than an error in the input.
bool InputWasStopped();

// Opens the file at `path`, or standard input if `path` is "-".
absl::StatusOr<ByteSource> OpenInput(const std::string& path,
                                     OnInterrupt on_interrupt = OnInterrupt::kGoOn);
std::string NameOfInput(const std::string& path);

// Returns whether `path` is the same regular file that standard output writes to.
bool IsAlsoOutput(const std::string& path);

// Reads once from `source` and appends the result to `bytes`. Returns false at the end of input.
absl::StatusOr<bool> AppendFrom(const ByteSource& source, std::string& bytes);

// While this object exists, a read from an input opened with OnInterrupt::kStop calls `work` after
// each second without input. If `work` returns false, the read fails as if it were interrupted.
class WhileInputIsIdle {
 public:
  explicit WhileInputIsIdle(std::function<bool()> work);
  WhileInputIsIdle(const WhileInputIsIdle&) = delete;
  WhileInputIsIdle& operator=(const WhileInputIsIdle&) = delete;
  ~WhileInputIsIdle();
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_BYTE_SOURCE_H_
