#include "wormhash/cli/input/text_source.h"

#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/signatures.h"
#include "wormhash/cli/input/unpack.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {

absl::StatusOr<TextSource> TextSource::Open(const std::string& path, const std::string& encoding,
                                            bool& warned) {
  WORMHASH_ASSIGN_OR_RETURN(ByteSource bytes, OpenInput(path, OnInterrupt::kStop));
  TextSource source(std::move(bytes), NameOfInput(path), encoding, warned);
  WORMHASH_RETURN_IF_ERROR(source.ReadStart());
  // The input may have been compressed more than once, so up to four layers are decompressed.
  for (int depth = 0; depth < 4; ++depth) {
    WORMHASH_ASSIGN_OR_RETURN(const bool is_packed, source.IsPacked());
    if (!is_packed) break;
    source.source_ =
        Unpack(std::exchange(source.undecoded_, {}), std::move(source.source_), source.name_);
    WORMHASH_RETURN_IF_ERROR(source.ReadStart());
  }
  WORMHASH_RETURN_IF_ERROR(source.ChooseEncoding());
  return source;
}

absl::Status TextSource::ReadStart() {
  // With -z, a NUL ends a key. Stops reading there, so that the key does not wait for more input.
  const auto ends_key = [&] {
    return encoding_ == kRawBytes && undecoded_.find('\0') != std::string::npos;
  };
  for (bool more = true; more && CouldBeSignature(undecoded_) && !ends_key();) {
    WORMHASH_ASSIGN_OR_RETURN(more, AppendFrom(source_, undecoded_));
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> TextSource::IsPacked() {
  const Signature* signature = FindSignature(undecoded_);
  if (signature == nullptr || signature->codec == nullptr) return false;
  if (encoding_ != kRawBytes) return true;
  constexpr size_t kMaxTrialBytes = 1 << 20;
  // Binary keys may start with a compression signature by chance, so this tries to decompress them.
  // For a signature of only two bytes, the trial must also produce a byte of output.
  const std::unique_ptr<Codec> codec = signature->codec();
  for (size_t tried = 0; tried < kMaxTrialBytes;) {
    std::string_view in = std::string_view(undecoded_).substr(tried);
    char first[1];
    absl::Span<char> out(first);
    const absl::StatusOr<bool> ended = codec->Step(in, out);
    if (!ended.ok() || *ended || out.empty() || signature->bytes.size() > 2) return ended.ok();
    tried = undecoded_.size() - in.size();
    WORMHASH_ASSIGN_OR_RETURN(const bool more, AppendFrom(source_, undecoded_));
    if (!more) break;
  }
  return false;
}

absl::Status TextSource::ChooseEncoding() {
  const Signature* signature = FindSignature(undecoded_);
  if (signature != nullptr && signature->is_weak && !encoding_.empty()) signature = nullptr;
  if (signature != nullptr && signature->meaning == Signature::kNotKeys) {
    WORMHASH_RETURN_IF_ERROR(Refuse(absl::StrCat("is ", signature->detail)));
  }
  if (signature != nullptr && signature->meaning == Signature::kCompressed) {
    const std::string advice =
        absl::StrCat("decompress it first, as in: ", signature->detail, " FILE | wormhash ...");
    // Raw keys may look like compressed data by chance, so for raw input this is only a warning.
    if (encoding_ == kRawBytes)
      Warn(name_ + ": looks compressed, and is taken as it is; " + advice);
    WORMHASH_RETURN_IF_ERROR(encoding_ == kRawBytes ? absl::OkStatus()
                                                    : Refuse("is compressed; " + advice));
  }
  if (encoding_ == kRawBytes) return absl::OkStatus();
  if (signature != nullptr && signature->meaning == Signature::kByteOrderMark)
    ObeyMark(signature->detail, signature->bytes);
  if (encoding_.empty()) return absl::OkStatus();
  WORMHASH_ASSIGN_OR_RETURN(decoder_, Decoder::Open(encoding_));
  return absl::OkStatus();
}

// Sets the encoding to `marked`, the encoding that the file's byte-order mark indicates. The mark
// overrides --encoding, which may be meant for other inputs, unless the text cannot be in `marked`.
void TextSource::ObeyMark(const std::string& marked, std::string_view mark) {
  if (const absl::StatusOr<Decoder> named = Decoder::Open(encoding_);
      !encoding_.empty() && named.ok()) {
    std::string bytes(mark);
    std::string text;
    const bool agrees =
        named->Decode(bytes, text, /*ended=*/true) && (text.empty() || text == kUtf8Mark);
    // In UTF-16 and UTF-32 every line break has a NUL byte. Lines without NULs disprove the mark.
    const bool is_text_itself = !agrees && marked != "UTF-8" &&
                                undecoded_.find('\0') == std::string::npos &&
                                undecoded_.find_first_of("\n\r") != std::string::npos;
    if (!agrees) {
      Warn(absl::StrCat(name_, ": starts with the byte-order mark of ", marked,
                        ", but --encoding is ", encoding_, "; it is read as ",
                        is_text_itself ? encoding_ : marked));
    }
    if (is_text_itself) return;
  }
  encoding_ = marked == "UTF-8" ? "" : marked;
}

absl::Status TextSource::AppendTo(std::string& text) {
  if (std::exchange(started_, true)) {
    WORMHASH_ASSIGN_OR_RETURN(const bool more, AppendFrom(source_, decoder_ ? undecoded_ : text));
    ended_ = !more;
  }
  if (!decoder_) text += std::exchange(undecoded_, {});
  undecodable_ = decoder_ && !decoder_->Decode(undecoded_, text, ended_);
  if (!undecodable_) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("is not valid ", encoding_, "; check --encoding"));
}

absl::Status TextSource::AtLine(const absl::Status& status, uint64_t number) const {
  if (!undecodable_) return status;
  return {status.code(), absl::StrCat("line ", number, " ", status.message())};
}

bool TextSource::NeedsALook(std::string_view text) const {
  if (encoding_ == kRawBytes) return false;
  // The top bit of `c | (c - 1)` is set if `c` is NUL or not ASCII. The loop vectorises.
  uint8_t all = 0;
  for (const char c : text) all |= static_cast<uint8_t>(c | (c - 1));
  return all >= 0x80;
}

void TextSource::Inspect(std::string_view& line, uint64_t number) {
  // Every line is checked, because concatenating files leaves byte-order marks in the middle.
  while (line.substr(0, kUtf8Mark.size()) == kUtf8Mark) line.remove_prefix(kUtf8Mark.size());
  if (*warned_) return;
  const char* fault = nullptr;
  if (line.find(kLongNulRun) != std::string_view::npos) {
    fault = kAboutNulRuns;
  } else if (line.find('\0') != std::string_view::npos) {
    fault =
        "has a NUL byte; if this is UTF-16, give --encoding utf-16le or utf-16be; for "
        "NUL-separated keys, give -z";
  } else if (!IsUtf8(line, &saw_marks_)) {
    fault =
        "is not valid UTF-8, so its bytes are the key; give --encoding (such as cp1252, or "
        "bytes) to say what it is";
  } else if (absl::StartsWithIgnoreCase(encoding_, "utf-16") &&
             EndsInEightBitText(line, absl::EndsWithIgnoreCase(encoding_, "be"))) {
    fault =
        "looks like 8-bit text that was appended to UTF-16, and its keys are not read; save "
        "the file in one encoding";
  }
  if (fault == nullptr) return;
  Warn(absl::StrCat(name_, ": line ", number, " ", fault));
  *warned_ = true;
}

}  // namespace wormhash::cli
