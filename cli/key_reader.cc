#include "cli/key_reader.h"

#include <algorithm>
#include <optional>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/byte_source.h"
#include "cli/encoding.h"
#include "cli/output.h"

namespace wormhash::cli {
namespace {

constexpr char kRawBytes[] = "bytes";
constexpr size_t kNotFound = std::string_view::npos;

// ASCII without NUL needs no further look. The loop vectorises.
bool IsPlain(std::string_view text) {
  uint8_t all = 0;
  for (const char c : text) all |= static_cast<uint8_t>(c | (c - 1));
  return all < 0x80;
}

// Reads one input.
class Reader {
 public:
  Reader(const KeyInput& input, std::string name, bool& warned)
      : input_(input),
        name_(std::move(name)),
        warned_(warned),
        is_text_(!input.nul_separated && input.encoding != kRawBytes) {}

  absl::Status Open(const std::string& path) {
    WORMHASH_ASSIGN_OR_RETURN(source_, ByteSource::Open(path));
    if (!is_text_) return absl::OkStatus();
    while (!ended_ && CouldBeSignature(undecoded_)) {
      WORMHASH_ASSIGN_OR_RETURN(const bool more, source_->AppendTo(undecoded_));
      ended_ = !more;
    }
    // A file's own mark outranks the flag, which may be meant for other inputs.
    WORMHASH_ASSIGN_OR_RETURN(encoding_, DetectEncoding(undecoded_));
    if (encoding_.empty()) {
      encoding_ = input_.encoding;
    } else if (encoding_ == "UTF-8") {
      encoding_.clear();
    }
    if (encoding_.empty()) {
      text_.swap(undecoded_);
    } else {
      WORMHASH_ASSIGN_OR_RETURN(decoder_, Decoder::Open(encoding_));
    }
    has_unseen_bytes_ = true;
    return absl::OkStatus();
  }

  // Replaces the batch with the keys that the next read completes, perhaps none.
  absl::Status Next(KeyBatch& batch) {
    batch.keys.clear();
    batch.line_numbers.clear();
    text_.erase(0, std::exchange(consumed_, 0));
    const size_t seen = has_unseen_bytes_ ? 0 : text_.size();
    if (!std::exchange(has_unseen_bytes_, false)) {
      WORMHASH_ASSIGN_OR_RETURN(const bool more, source_->AppendTo(decoder_ ? undecoded_ : text_));
      ended_ = !more;
    }
    const bool decoded =
        !decoder_ || (decoder_->Decode(undecoded_, text_) && !(ended_ && !undecoded_.empty()));

    const std::string_view ends = input_.nul_separated ? std::string_view("\0", 1) : "\n\r";
    if (const size_t last = std::string_view(text_).substr(seen).find_last_of(ends);
        last != kNotFound)
      consumed_ = seen + last + 1;
    if (ended_ && decoded) consumed_ = text_.size();
    WORMHASH_RETURN_IF_ERROR(Split(std::string_view(text_).substr(0, consumed_), batch));
    if (!decoded)
      return absl::InvalidArgumentError(
          absl::StrCat("line ", line_, " is not valid ", encoding_, "; check --encoding"));
    return text_.size() - consumed_ > kMaxKeyBytes + kUtf8Mark.size() ? TooLong()
                                                                      : absl::OkStatus();
  }

  bool ended() const { return ended_; }

 private:
  absl::Status TooLong() const {
    return absl::InvalidArgumentError(
        absl::StrCat(input_.nul_separated ? "key " : "line ", line_, " is longer than 16 MiB"));
  }

  absl::Status Split(std::string_view text, KeyBatch& batch) {
    const bool needs_a_look = is_text_ && !IsPlain(text);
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
      if (needs_a_look) Inspect(key);
      if (key.size() > kMaxKeyBytes) return TooLong();
      if (!key.empty() || input_.nul_separated) {
        batch.keys.emplace_back(key.data(), key.size());
        batch.line_numbers.push_back(line_);
      }
      ++line_;
    }
    return absl::OkStatus();
  }

  void Inspect(std::string_view& key) {
    // On any line, since `cat` leaves marks in the middle.
    while (key.substr(0, kUtf8Mark.size()) == kUtf8Mark) key.remove_prefix(kUtf8Mark.size());
    if (warned_) return;
    if (key.find('\0') != kNotFound) {
      Warn(absl::StrCat(name_, ": line ", line_,
                        " has a NUL byte; if this is UTF-16, give --encoding utf-16le or utf-16be; "
                        "for NUL-separated keys, give -z"));
      warned_ = true;
    } else if (!IsUtf8(key)) {
      Warn(absl::StrCat(name_, ": line ", line_,
                        " is not valid UTF-8, so its bytes are the key; give --encoding (such as "
                        "cp1252, or bytes) to say what it is"));
      warned_ = true;
    }
  }

  const KeyInput& input_;
  const std::string name_;
  bool& warned_;
  const bool is_text_;
  std::optional<ByteSource> source_;
  std::string encoding_;
  std::optional<Decoder> decoder_;
  std::string undecoded_;
  std::string text_;
  size_t consumed_ = 0;  // The part of text_ that the last batch points into.
  uint64_t line_ = 1;
  bool has_unseen_bytes_ = false;
  bool after_cr_ = false;
  bool ended_ = false;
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

bool KeyInput::reads_standard_input() const {
  return paths.empty() || absl::c_linear_search(paths, "-");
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
  for (const std::string& path :
       input.paths.empty() ? std::vector<std::string>{"-"} : input.paths) {
    const std::string name = NameOfInput(path);
    Reader reader(input, name, warned);
    WORMHASH_RETURN_IF_ERROR(base::About(name, reader.Open(path)));
    do {
      const absl::Status status = reader.Next(batch);
      WORMHASH_RETURN_IF_ERROR(use(name, batch));
      WORMHASH_RETURN_IF_ERROR(base::About(name, status));
    } while (!reader.ended());
  }
  return absl::OkStatus();
}

}  // namespace wormhash::cli
