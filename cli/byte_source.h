// An input file or standard input, read as it comes.

#ifndef WORMHASH_CLI_BYTE_SOURCE_H_
#define WORMHASH_CLI_BYTE_SOURCE_H_

#include <string>

#include "absl/status/statusor.h"
#include "base/file.h"

namespace wormhash::cli {

// "standard input" for "-".
std::string NameOfInput(const std::string& path);

class ByteSource {
 public:
  static absl::StatusOr<ByteSource> Open(const std::string& path);

  // Waits only until there is something to append. False at the end.
  absl::StatusOr<bool> AppendTo(std::string& bytes);

 private:
  explicit ByteSource(base::File file) : file_(std::move(file)) {}

  base::File file_;
  bool ended_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_BYTE_SOURCE_H_
