#include "wormhash/cli/input/key_reader.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/byte_source.h"
#include "wormhash/cli/input/decomposed.h"
#include "wormhash/cli/input/delimiter_watch.h"
#include "wormhash/cli/input/signatures.h"
#include "wormhash/cli/input/text_source.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

absl::StatusOr<std::string> DelimiterOf(const std::string& flag) {
  if (flag == "\\t" || flag == "tab") return "\t";
  std::string_view rest = flag;
  const bool is_one = flag.size() == 1 || (!flag.empty() && TakeCharacter(rest) && rest.empty());
  if (is_one && flag != "\n" && flag != "\r") return flag;
  return absl::InvalidArgumentError(
      "--delimiter is one character that does not end a line, or \\t");
}

absl::StatusOr<std::unique_ptr<Splitter>> SplitterFor(const KeyInput& input) {
  WORMHASH_ASSIGN_OR_RETURN(const std::string delimiter,
                            DelimiterOf(input.delimiter.value_or("\t")));
  if (input.delimiter && !input.field && !input.column)
    return absl::InvalidArgumentError("--delimiter needs --field or --column");
  if (input.no_quotes && !input.column && !input.field)
    return absl::InvalidArgumentError("--no-quotes needs --column");
  const Dialect dialect{!input.no_quotes, input.lf_only, input.skip};
  if (!input.column) return SplitLines(input.nul_separated, input.field, delimiter, dialect);
  if (input.field || input.nul_separated)
    return absl::InvalidArgumentError("--column cannot go with --field or -z");
  if (delimiter.size() > 1 || delimiter == "\"")
    return absl::InvalidArgumentError("the --delimiter of a table is one byte, and not a quote");
  return SplitTable(*input.column, input.delimiter ? std::optional(delimiter[0]) : std::nullopt,
                    dialect);
}

// Removes up to `left` lines from the start of `text`, and subtracts their number from `left`.
void SkipLines(const KeyInput& input, bool ended, uint64_t& left, std::string& text) {
  const std::string ends = input.nul_separated ? std::string(1, '\0')
                           : input.lf_only     ? "\n"
                                               : "\r\n";
  size_t at = 0;
  for (; left > 0; --left) {
    const size_t end = text.find_first_of(ends, at);
    // A CR at the end may be the first half of a CRLF.
    if (end == std::string::npos || (text[end] == '\r' && end + 1 == text.size() && !ended)) {
      at = std::min(end, text.size());
      break;
    }
    at = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
  }
  text.erase(0, at);
}

// Warns at the first key with a decomposed letter, and returns whether there was one.
bool MentionDecomposed(const KeyBatch& batch) {
  const auto key = std::find_if(batch.keys.begin(), batch.keys.end(), HasDecomposedLetter);
  if (key == batch.keys.end()) return false;
  Warn(absl::StrCat(batch.input, ": line ",
                    batch.line_numbers[static_cast<size_t>(key - batch.keys.begin())],
                    " writes a letter and its accent apart (NFD), which is another key than the "
                    "composed letter; convert the text to NFC, as `uconv -x nfc` does"));
  return true;
}

// Returns the error for the overlong record `rest`, with a hint at the cause if it has NUL bytes.
absl::Status RecordTooLong(const Splitter& splitter, std::string_view rest) {
  absl::Status status = splitter.TooLong();
  if (rest.find('\0') == std::string_view::npos) return status;
  return {status.code(), absl::StrCat(status.message(), "; it ",
                                      rest.find(kLongNulRun) != std::string_view::npos
                                          ? kAboutNulRuns
                                          : "has NUL bytes, so if they end keys, give -z")};
}

// Records which warnings have been printed. Each is printed only once across all the inputs.
struct Mentioned {
  bool nfd = false;
  bool delimiter = false;
};

// Reads one input. Prefixes each error with the input's name, except for errors from `use`.
absl::Status ReadOne(const KeyInput& input, const std::string& path, TextSource& source,
                     Splitter& splitter, KeyBatch& batch, Mentioned& mentioned,
                     const std::function<absl::Status(const KeyBatch&)>& use) {
  const Splitter::Inspect inspect = [&](std::string_view& record, uint64_t line) {
    source.Inspect(record, line);
  };
  std::optional<DelimiterWatch> delimiter;
  if (input.field == 1U && !mentioned.delimiter && !Forced())
    delimiter.emplace(path, *DelimiterOf(input.delimiter.value_or("\t")));
  std::string text;
  bool needs_a_look = false;
  for (uint64_t to_skip = input.skip.value_or(0); !source.ended();) {
    const size_t held = text.size();
    absl::Status status = source.AppendTo(text);
    needs_a_look = needs_a_look || source.NeedsALook(std::string_view(text).substr(held));
    if (to_skip > 0) SkipLines(input, source.ended(), to_skip, text);
    if (to_skip > 0 && !source.ended()) {
      WORMHASH_RETURN_IF_ERROR(base::About(batch.input, status));
      continue;
    }
    batch.Clear();
    const absl::StatusOr<size_t> used = splitter.Split(text, source.ended() && status.ok(),
                                                       needs_a_look ? inspect : nullptr, batch);
    for (const std::string& doubt : batch.doubts) Warn(batch.input + ": " + doubt);
    if (source.TakeSawMarks() && !mentioned.nfd) mentioned.nfd = MentionDecomposed(batch);
    WORMHASH_RETURN_IF_ERROR(use(batch));
    status = used.ok() ? source.AtLine(status, splitter.line()) : used.status();
    // NUL bytes before a table's header corrupt its first column name. Blames them for the error.
    if (!used.ok() && text.compare(0, kLongNulRun.size(), kLongNulRun) == 0)
      status = {status.code(), absl::StrCat("line ", splitter.line(), " ", kAboutNulRuns)};
    if (status.ok() && text.size() - *used > kMaxRecordBytes + kUtf8Mark.size())
      status = RecordTooLong(splitter, std::string_view(text).substr(*used));
    WORMHASH_RETURN_IF_ERROR(base::About(batch.input, status));
    if (const auto warning = delimiter ? delimiter->See(batch, source.ended()) : std::nullopt) {
      Warn(batch.input + ": " + *warning);
      mentioned.delimiter = true;
    }
    text.erase(0, *used);
    if (*used > 0) needs_a_look = source.NeedsALook(text);
  }
  return absl::OkStatus();
}

}  // namespace

void KeyInput::Declare(Flags& flags, const char* input_help) {
  flags.List("INPUT", input_help, paths);
  flags.Count("--field", "The key is this field of each line, as cut counts", 1, kAnyCount, field,
              "is not the number of one field; a key is one field, so for several use `cut -f` "
              "first, and for a column's name give --column");
  flags.Text("--column", "The input is CSV or TSV with a header, and the key is this column",
             column);
  flags.Text("--delimiter", "What sets fields apart; by default a tab, or what a table shows",
             delimiter);
  flags.Count("--skip", "Ignore so many lines at the top of each input", 0, kAnyCount, skip);
  flags.Switch("--no-quotes", "In a table, a quotation mark is an ordinary character", no_quotes);
  flags.Switch("--lf-only", "A line ends only in LF or CRLF; a lone CR is part of it", lf_only);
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

absl::Status ReadKeys(const KeyInput& input,
                      const std::function<absl::Status(const KeyBatch&)>& use) {
  if (!input.encoding.empty() && input.encoding != kRawBytes) {
    if (input.nul_separated)
      return absl::InvalidArgumentError(
          "-z takes keys exactly as they are, so it cannot go with --encoding");
    WORMHASH_RETURN_IF_ERROR(Decoder::Open(input.encoding).status());
  }
  bool warned = false;
  Mentioned mentioned;
  for (const std::string& path : input.Paths()) {
    WORMHASH_ASSIGN_OR_RETURN(const auto splitter, SplitterFor(input));
    KeyBatch batch;
    batch.input = NameOfInput(path);
    batch.blank_is_no_key = input.blank_is_no_key;
    absl::StatusOr<TextSource> source =
        TextSource::Open(path, input.nul_separated ? kRawBytes : input.encoding, warned);
    WORMHASH_RETURN_IF_ERROR(base::About(batch.input, source.status()));
    WORMHASH_RETURN_IF_ERROR(ReadOne(input, path, *source, *splitter, batch, mentioned, use));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::cli
