// One input as UTF-8, or as the bytes that it holds.

#ifndef WORMHASH_CLI_INPUT_TEXT_SOURCE_H_
#define WORMHASH_CLI_INPUT_TEXT_SOURCE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/cli/input/byte_source.h"
#include "wormhash/cli/input/encoding.h"

namespace wormhash::cli {

// The encoding under which nothing is decoded or checked.
inline constexpr char kRawBytes[] = "bytes";

// No text in UTF-16 or UTF-32 has this many NULs in a row. A log starts with such a run once
// logrotate's copytruncate has emptied it, if its writer goes on at the old offset.
inline constexpr std::string_view kLongNulRun("\0\0\0\0\0\0\0\0", 8);
inline constexpr char kAboutNulRuns[] =
    "has a run of NUL bytes, as logrotate's copytruncate or a crash leaves in a log; they count as "
    "part of the line, so remove them with `tr -d '\\0'`";

class TextSource {
 public:
  // An empty `encoding` means UTF-8, or what a byte-order mark says. `warned` is
  // shared by all the inputs, which together get one warning about their text.
  static absl::StatusOr<TextSource> Open(const std::string& path, const std::string& encoding,
                                         bool& warned);

  // Appends what has arrived, perhaps nothing. Appends the sound part, and then
  // fails, if the input cannot be read or decoded.
  absl::Status AppendTo(std::string& text);
  bool ended() const { return ended_; }

  // False means that no line of this text needs Inspect().
  bool NeedsALook(std::string_view text) const;

  // Drops byte-order marks from the start of a line, and warns if it does not look
  // like text in this encoding.
  void Inspect(std::string_view& line, uint64_t number);

  // Returns whether a line that was inspected since the last call had a combining mark.
  bool TakeSawMarks() { return std::exchange(saw_marks_, false); }

  // Says in which line the failure of AppendTo() lies, if it is one of decoding.
  absl::Status AtLine(const absl::Status& status, uint64_t number) const;

 private:
  TextSource(ByteSource source, std::string name, std::string encoding, bool& warned)
      : source_(std::move(source)),
        name_(std::move(name)),
        encoding_(std::move(encoding)),
        warned_(&warned) {}

  absl::Status ReadStart();
  absl::StatusOr<bool> IsPacked();
  absl::Status ChooseEncoding();
  void ObeyMark(const std::string& marked, std::string_view mark);

  ByteSource source_;
  std::string name_;
  std::string encoding_;
  bool* warned_;
  std::optional<Decoder> decoder_;
  std::string undecoded_;
  bool started_ = false;
  bool ended_ = false;
  bool undecodable_ = false;
  bool saw_marks_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_TEXT_SOURCE_H_
