// Replaces input/codecs.cc and input/unpack.cc in a program that links no compression library. A
// compressed input is passed through its format's own program, such as gzip.

#include <cstdio>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/codecs.h"
#include "wormhash/cli/input/signatures.h"
#include "wormhash/cli/input/unpack.h"
#include "wormhash/system/posix.h"

namespace wormhash::cli {
namespace {

// Outside unpack.cc, a codec is only asked whether some bytes are really in its format. This codec
// always says yes, so that compressed data is never read as keys. The format's program reports data
// that is not in the format. A possible zlib stream is refused, as the whole command refuses a real
// one.
class Trusting final : public Codec {
 public:
  absl::StatusOr<bool> Step(std::string_view& /*in*/, absl::Span<char>& /*out*/) override {
    return true;
  }
};

class ProgramUnpacker {
 public:
  // `start` must begin with the signature of a compressed format.
  ProgramUnpacker(std::string start, ByteSource packed)
      : command_(FindSignature(start)->detail),
        buffer_(std::move(start)),
        packed_(std::move(packed)) {}

  // After an error, every later call returns that error, so it cannot pass for the end of the file.
  absl::StatusOr<size_t> Read(absl::Span<char> into) {
    WORMHASH_RETURN_IF_ERROR(error_);
    absl::StatusOr<size_t> got = ReadOutput(into);
    error_ = got.status();
    return got;
  }

 private:
  using Stream = std::unique_ptr<FILE, int (*)(FILE*)>;

  absl::StatusOr<size_t> ReadOutput(absl::Span<char> into) {
    if (copy_ == nullptr) WORMHASH_RETURN_IF_ERROR(Start());
    if (output_ == nullptr) return 0;
    WORMHASH_ASSIGN_OR_RETURN(const size_t got, posix::ReadSome(fileno(output_.get()), into));
    if (got == 0 && pclose(output_.release()) != 0) {
      return absl::DataLossError(
          absl::StrCat("`", command_, "` failed; it is not installed, or the data is damaged"));
    }
    return got;
  }

  // Copies the input to a temporary file, and starts the program on that file. Writing to the
  // program through a pipe while reading its output would need a second thread.
  absl::Status Start() {
    copy_.reset(std::tmpfile());
    if (copy_ == nullptr) return posix::SystemError("cannot create a temporary file");
    const int fd = fileno(copy_.get());
    for (bool more = true; more;) {
      WORMHASH_RETURN_IF_ERROR(posix::WriteAll(fd, std::exchange(buffer_, {})));
      WORMHASH_ASSIGN_OR_RETURN(more, AppendFrom(packed_, buffer_));
    }
    if (lseek(fd, 0, SEEK_SET) != 0) return posix::SystemError("cannot read a temporary file");
    // The command comes from the table of signatures, and holds no text from the user.
    // NOLINTNEXTLINE(bugprone-command-processor)
    output_.reset(popen(absl::StrCat(command_, " </dev/fd/", fd).c_str(), "r"));
    return output_ == nullptr ? posix::SystemError("cannot start a program") : absl::OkStatus();
  }

  const char* command_;
  std::string buffer_;
  ByteSource packed_;
  absl::Status error_;
  Stream copy_{nullptr, fclose};
  Stream output_{nullptr, pclose};
};

}  // namespace

std::unique_ptr<Codec> NewGzip() { return std::make_unique<Trusting>(); }
std::unique_ptr<Codec> NewZstd() { return std::make_unique<Trusting>(); }
std::unique_ptr<Codec> NewXz() { return std::make_unique<Trusting>(); }
std::unique_ptr<Codec> NewBzip2() { return std::make_unique<Trusting>(); }
std::unique_ptr<Codec> NewLz4() { return std::make_unique<Trusting>(); }
std::unique_ptr<Codec> NewZlib() { return std::make_unique<Trusting>(); }

// NOLINTNEXTLINE(performance-unnecessary-value-param): unpack.h declares the parameters.
ByteSource Unpack(std::string start, ByteSource packed, std::string /*name*/) {
  return [unpacker = std::make_shared<ProgramUnpacker>(std::move(start), std::move(packed))](
             absl::Span<char> into) { return unpacker->Read(into); };
}

}  // namespace wormhash::cli
