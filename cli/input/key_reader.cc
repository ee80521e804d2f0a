#include "cli/input/key_reader.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/input/byte_source.h"
#include "cli/input/signatures.h"
#include "cli/input/text_source.h"
#include "cli/output/output.h"

namespace wormhash::cli {
namespace {

constexpr size_t kNotFound = std::string_view::npos;

// Reads one input.
class Reader {
 public:
  Reader(const KeyInput& input, TextSource source) : input_(input), source_(std::move(source)) {}

  // Replaces the batch with the keys that the next read completes, perhaps none.
  absl::Status Next(KeyBatch& batch) {
    batch.keys.clear();
    batch.line_numbers.clear();
    text_.erase(0, std::exchange(consumed_, 0));
    const size_t seen = text_.size();
    const absl::Status read = source_.AppendTo(text_);
    const std::string_view ends = input_.nul_separated ? std::string_view("\0", 1) : "\n\r";
    if (const size_t last = std::string_view(text_).substr(seen).find_last_of(ends);
        last != kNotFound)
      consumed_ = seen + last + 1;
    if (ended() && read.ok()) consumed_ = text_.size();
    WORMHASH_RETURN_IF_ERROR(Split(std::string_view(text_).substr(0, consumed_), batch));
    WORMHASH_RETURN_IF_ERROR(source_.AtLine(read, line_));
    return text_.size() - consumed_ > kMaxKeyBytes + kUtf8Mark.size() ? TooLong()
                                                                      : absl::OkStatus();
  }

  bool ended() const { return source_.ended(); }

 private:
  absl::Status TooLong() const {
    return absl::InvalidArgumentError(
        absl::StrCat(input_.nul_separated ? "key " : "line ", line_, " is longer than 16 MiB"));
  }

  absl::Status Split(std::string_view text, KeyBatch& batch) {
    const bool needs_a_look = source_.NeedsALook(text);
    // Each search runs once over the text, however the endings are mixed.
    const auto find = [&](char end, size_t from) {
      return std::min(text.find(end, from), text.size());
    };
    const char main_end = input_.nul_separated ? '\0' : '\n';
    size_t next_main = find(main_end, 0);
    size_t next_cr = input_.nul_separated ? text.size() : find('\r', 0);
    for (size_t start = 0; start < text.size();) {
      if (next_main < start) next_main = find(main_end, start);
      if (next_cr < start) next_cr = find('\r', start);
      const size_t end = std::min(next_main, next_cr);
      std::string_view key(text.data() + start, end - start);
      const bool ends_crlf = after_cr_ && key.empty() && end == next_main;
      after_cr_ = next_cr < next_main;
      start = end + 1;
      if (ends_crlf) continue;
      if (needs_a_look) source_.Inspect(key, line_);
      if (key.size() > kMaxKeyBytes) return TooLong();
      if (!key.empty() || input_.nul_separated) {
        batch.keys.emplace_back(key.data(), key.size());
        batch.line_numbers.push_back(line_);
      }
      ++line_;
    }
    return absl::OkStatus();
  }

  const KeyInput& input_;
  TextSource source_;
  std::string text_;
  size_t consumed_ = 0;  // The part of text_ that the last batch points into.
  uint64_t line_ = 1;
  bool after_cr_ = false;
};

}  // namespace

void KeyInput::Declare(Flags& flags) {
  flags.List("INPUT", "Files of keys, one a line; - or none for standard input", paths);
  flags.Switch("-z,--null", "Keys end in NUL, and are taken exactly as they are", nul_separated);
  DeclareEncoding(flags);
}

void KeyInput::DeclareEncoding(Flags& flags) {
  flags.Text("--encoding",
             "Of text that is not UTF-8 and has no byte-order mark, such as cp1252; or bytes",
             encoding);
}

std::vector<std::string> KeyInput::Paths() const {
  return paths.empty() ? std::vector<std::string>{"-"} : paths;
}

absl::Status KeyInput::RefuseOwnOutput() const {
  for (const std::string& path : Paths()) {
    if (IsAlsoOutput(path)) return Refuse(NameOfInput(path) + ": the input is also the output");
  }
  return absl::OkStatus();
}

absl::Status ReadKeys(
    const KeyInput& input,
    const std::function<absl::Status(const std::string& name, const KeyBatch&)>& use) {
  if (!input.encoding.empty() && input.encoding != kRawBytes) {
    if (input.nul_separated)
      return absl::InvalidArgumentError(
          "-z takes keys exactly as they are, so it cannot go with --encoding");
    WORMHASH_RETURN_IF_ERROR(Decoder::Open(input.encoding).status());
  }
  bool warned = false;
  KeyBatch batch;
  for (const std::string& path : input.Paths()) {
    const std::string name = NameOfInput(path);
    absl::StatusOr<TextSource> source =
        TextSource::Open(path, input.nul_separated ? kRawBytes : input.encoding, warned);
    WORMHASH_RETURN_IF_ERROR(base::About(name, source.status()));
    Reader reader(input, *std::move(source));
    do {
      const absl::Status status = reader.Next(batch);
      WORMHASH_RETURN_IF_ERROR(use(name, batch));
      WORMHASH_RETURN_IF_ERROR(base::About(name, status));
    } while (!reader.ended());
  }
  return absl::OkStatus();
}

}  // namespace wormhash::cli
