#include "cli/input/byte_source.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <memory>

#include "base/file.h"
#include "base/status.h"

namespace wormhash::cli {

std::string NameOfInput(const std::string& path) { return path == "-" ? "standard input" : path; }

absl::StatusOr<ByteSource> OpenInput(const std::string& path) {
  const auto file = std::make_shared<base::File>(
      path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file->fd() < 0) return base::SystemError("cannot open");
  // A terminal would wait for more after it has reported its end.
  return [file, ended = false](absl::Span<char> into) mutable {
    absl::StatusOr<size_t> got = ended ? 0 : base::ReadSome(file->fd(), into);
    ended = got.ok() && *got == 0;
    return got;
  };
}

bool IsAlsoOutput(const std::string& path) {
  struct stat input {};
  struct stat output {};
  return (path == "-" ? fstat(STDIN_FILENO, &input) : stat(path.c_str(), &input)) == 0 &&
         fstat(STDOUT_FILENO, &output) == 0 && S_ISREG(output.st_mode) &&
         base::IsSameFile(input, output);
}

absl::StatusOr<bool> AppendFrom(const ByteSource& source, std::string& bytes) {
  char buffer[1 << 16];
  WORMHASH_ASSIGN_OR_RETURN(const size_t got, source(absl::MakeSpan(buffer)));
  bytes.append(buffer, got);
  return got > 0;
}

}  // namespace wormhash::cli
