// Reads one input, decompresses it if needed, and converts it to UTF-8 or passes on its raw bytes.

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

// The --encoding value that turns off all decoding and validation of the text.
inline constexpr char kRawBytes[] = "bytes";

// No UTF-16 or UTF-32 text has this many NULs in a row. A log file starts with such a run if
// logrotate's copytruncate has emptied it while its writer keeps writing at the old offset.
inline constexpr std::string_view kLongNulRun("\0\0\0\0\0\0\0\0", 8);
inline constexpr char kAboutNulRuns[] =
    "has a run of NUL bytes, as logrotate's copytruncate or a crash leaves in a log; they count as "
    "part of the line, so remove them with `tr -d '\\0'`";

class TextSource {
 public:
  // Opens the input at `path`. An empty `encoding` means UTF-8, unless a byte-order mark says
  // otherwise. All inputs share the flag `warned`, so that bad text gets only one warning.
  static absl::StatusOr<TextSource> Open(const std::string& path, const std::string& encoding,
                                         bool& warned);

  // Appends the text that has arrived, which may be none, to `text`. If the input cannot be read or
  // decoded, appends the valid part and then returns an error.
  absl::Status AppendTo(std::string& text);
  bool ended() const { return ended_; }

  // A quick pre-check. If it returns false, no line of `text` needs Inspect().
  bool NeedsALook(std::string_view text) const;

  // Removes byte-order marks from the start of `line`, and warns if the line does not look like
  // text in the input's encoding.
  void Inspect(std::string_view& line, uint64_t number);

  // Returns whether a line that was inspected since the last call had a combining mark.
  bool TakeSawMarks() { return std::exchange(saw_marks_, false); }

  // If `status` is a decoding error from AppendTo(), adds the line `number` to its message.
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
