#include "wormhash/cli/input/unpack.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/signatures.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

class Unpacker {
 public:
  Unpacker(std::string start, ByteSource packed, std::string name)
      : buffer_(std::move(start)),
        in_(buffer_),
        packed_(std::move(packed)),
        name_(std::move(name)) {}

  absl::StatusOr<size_t> Read(absl::Span<char> into) {
    absl::Span<char> out = into;
    while (out.size() == into.size()) {
      if (codec_ == nullptr) {
        WORMHASH_RETURN_IF_ERROR(StartFrame());
        if (codec_ == nullptr) break;
      }
      const size_t before = in_.size();
      WORMHASH_ASSIGN_OR_RETURN(const bool frame_ended, codec_->Step(in_, out));
      if (frame_ended) codec_ = nullptr;
      if (frame_ended || in_.size() != before || out.size() != into.size()) continue;
      WORMHASH_ASSIGN_OR_RETURN(const bool more, ReadMore());
      if (!more) return absl::DataLossError("the compressed data is cut short");
    }
    return into.size() - out.size();
  }

 private:
  absl::StatusOr<bool> ReadMore() {
    buffer_.erase(0, buffer_.size() - in_.size());
    absl::StatusOr<bool> more = AppendFrom(packed_, buffer_);
    in_ = buffer_;
    return more;
  }

  // Skips any zero padding, and sets `codec_` for the next frame if the input has one.
  absl::Status StartFrame() {
    uint64_t zeros = 0;
    for (bool more = true; more;) {
      const size_t padding = std::min(in_.size(), in_.find_first_not_of('\0'));
      in_.remove_prefix(padding);
      zeros += padding;
      if (!CouldBeSignature(in_)) break;
      WORMHASH_ASSIGN_OR_RETURN(more, ReadMore());
    }
    // gzip allows zero padding only at the end of the file. xz also allows it between streams.
    const bool is_padding = padding_ != 0 && zeros % padding_ == 0 && (padding_ > 1 || in_.empty());
    if (zeros != 0 && !is_padding && !std::exchange(warned_, true)) {
      Warn(absl::StrCat(name_, ": the compressed data has ", zeros,
                        " zero bytes where a frame should be, as after a crash, so keys may be "
                        "missing; get the file again"));
    }
    if (in_.empty()) return absl::OkStatus();
    const Signature* signature = FindSignature(in_);
    if (signature == nullptr || signature->codec == nullptr)
      return absl::DataLossError("the compressed data is cut short, or followed by something else");
    codec_ = signature->codec();
    padding_ = signature->padding;
    return absl::OkStatus();
  }

  std::string buffer_;
  std::string_view in_;  // The part of `buffer_` that has not been consumed yet.
  ByteSource packed_;
  std::string name_;
  std::unique_ptr<Codec> codec_;
  size_t padding_ = 0;  // Signature::padding of the last frame.
  bool warned_ = false;
};

}  // namespace

ByteSource Unpack(std::string start, ByteSource packed, std::string name) {
  return
      [unpacker = std::make_shared<Unpacker>(std::move(start), std::move(packed), std::move(name))](
          absl::Span<char> into) { return unpacker->Read(into); };
}

}  // namespace wormhash::cli
