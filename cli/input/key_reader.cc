#include "wormhash/cli/input/key_reader.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/byte_source.h"
#include "wormhash/cli/input/decomposed.h"
#include "wormhash/cli/input/delimiter_watch.h"
#include "wormhash/cli/input/line_counts.h"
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

// Fails if the flags that say where the key is contradict each other.
absl::Status CheckFlags(const KeyInput& input) {
  const bool is_table = !input.columns.empty() || input.all_columns;
  const bool is_json = !input.json.empty();
  const bool has_fields = !input.fields.empty() || (input.time && !is_table && !is_json);
  const std::pair<bool, const char*> faults[] = {
      {input.all_columns && !input.columns.empty(), "give --column or --all-columns, not both"},
      {is_json && (is_table || !input.fields.empty()),
       "--json cannot go with --field, --column or --all-columns"},
      {is_table && (!input.fields.empty() || input.nul_separated),
       "--column cannot go with --field or -z"},
      {input.delimiter && !has_fields && !is_table, "--delimiter needs --field or --column"},
      {input.no_quotes && !has_fields && !is_table, "--no-quotes needs --column"},
      {input.blanks && !has_fields, "--blanks needs --field"},
      {input.each_field && input.fields.empty(), "--each-field needs --field"},
      {input.blanks && input.delimiter, "give --blanks or --delimiter, not both"},
      {input.comment && (input.comment->empty() || input.comment->find_first_of(" \t\r\n\"") == 0 ||
                         input.comment->find_first_of("\r\n") != std::string::npos ||
                         input.comment == input.delimiter),
       "--comment is a mark such as '#' or '//', which is no delimiter and starts with no blank or "
       "quote"},
      {!input.is_for_filters && input.columns.size() > 1, "this program takes only one --column"}};
  for (const auto& [is_made, message] : faults) {
    if (is_made) return absl::InvalidArgumentError(message);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Splitter>> SplitterForFields(const KeyInput& input,
                                                            const std::string& delimiter,
                                                            const Dialect& dialect) {
  FieldQuery query;
  if (!input.blanks) query.delimiter = delimiter;
  query.comment = dialect.comment;
  WORMHASH_ASSIGN_OR_RETURN(query.key, FieldList::Parse(input.fields));
  query.each_is_a_key = input.each_field;
  query.suggests_each_field = input.takes_each_field && !input.each_field;
  if (input.time) {
    const FieldList list = FieldList::Parse({*input.time}).value_or(FieldList());
    query.time = list.numbers;
    const auto leaps = [](uint64_t a, uint64_t b) { return b != a + 1; };
    if (query.time.empty() || list.all_from ||
        std::adjacent_find(query.time.begin(), query.time.end(), leaps) != query.time.end()) {
      return absl::InvalidArgumentError(
          "--time is the number of a field, from 1 on, or a range such as 4-5; for the name of a "
          "column or member, give --column or --json too");
    }
  }
  const bool has_one_part = query.key.numbers.size() <= 1 && !query.key.all_from;
  if (!has_one_part && !input.is_for_filters)
    return absl::InvalidArgumentError("this program takes only one --field");
  if (!has_one_part || input.time || input.blanks || input.comment)
    return SplitLines(input.nul_separated, ReadFields(std::move(query)), dialect);
  return SplitLines(input.nul_separated,
                    query.key.empty() ? std::nullopt : std::optional(query.key.numbers[0]),
                    delimiter, dialect);
}

absl::StatusOr<std::unique_ptr<Splitter>> SplitterFor(const KeyInput& input) {
  WORMHASH_ASSIGN_OR_RETURN(const std::string delimiter,
                            DelimiterOf(input.delimiter.value_or("\t")));
  WORMHASH_RETURN_IF_ERROR(CheckFlags(input));
  const Dialect dialect{!input.no_quotes, input.lf_only, input.skip, input.comment.value_or("")};
  if (!input.json.empty()) {
    WORMHASH_ASSIGN_OR_RETURN(auto reader,
                              input.read_json({input.json, input.time, dialect.comment}));
    return SplitLines(input.nul_separated, std::move(reader), dialect);
  }
  if (input.columns.empty() && !input.all_columns)
    return SplitterForFields(input, delimiter, dialect);
  if (delimiter.size() > 1 || delimiter == "\"")
    return absl::InvalidArgumentError("the --delimiter of a table is one byte, and not a quote");
  return SplitTable({input.columns, input.time},
                    input.delimiter ? std::optional(delimiter[0]) : std::nullopt, dialect);
}

BadLines BadLinesOf(const KeyInput& input) {
  if (!input.is_for_filters) return BadLines::kAlwaysError;
  return input.bad_lines == "skip"   ? BadLines::kSkip
         : input.bad_lines == "keep" ? BadLines::kKeep
                                     : BadLines::kError;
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
  const auto key = std::find_if(batch.cells.begin(), batch.cells.end(), HasDecomposedLetter);
  if (key == batch.cells.end()) return false;
  Warn(absl::StrCat(batch.input, ": line ",
                    batch.LineOfCell(static_cast<size_t>(key - batch.cells.begin())),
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

// What is kept from one input to the next. Each warning is printed only once across all the inputs.
struct Mentioned {
  bool nfd = false;
  bool delimiter = false;
  LineCounts counts;
};

// Reads one input. Prefixes each error with the input's name, except for errors from `use`.
absl::Status ReadOne(const KeyInput& input, const std::string& path, TextSource& source,
                     Splitter& splitter, KeyBatch& batch, Mentioned& mentioned,
                     const std::function<absl::Status(KeyBatch&)>& use) {
  const Splitter::Inspect inspect = [&](std::string_view& record, uint64_t line) {
    source.Inspect(record, line);
  };
  std::optional<DelimiterWatch> delimiter;
  if (FieldList::Parse(input.fields)->numbers == std::vector<uint64_t>{1} && !input.blanks &&
      !input.EndsInOpenRange() && !mentioned.delimiter && !Forced())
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
    const bool is_too_long = used.ok() && text.size() - *used > kMaxRecordBytes + kUtf8Mark.size();
    // A line that is too long cannot be printed, so only `--bad-lines skip` goes past it.
    const bool drops_line = is_too_long && batch.bad_lines == BadLines::kSkip;
    if (drops_line) {
      WORMHASH_RETURN_IF_ERROR(batch.AddBad({}, splitter.line(), kIsTooLong));
      splitter.DropLine();
      to_skip = 1;
    }
    WORMHASH_RETURN_IF_ERROR(use(batch));
    mentioned.counts.Add(batch);
    status = used.ok() ? source.AtLine(status, splitter.line()) : used.status();
    // NUL bytes before a table's header corrupt its first column name. Blames them for the error.
    if (!used.ok() && text.compare(0, kLongNulRun.size(), kLongNulRun) == 0)
      status = {status.code(), absl::StrCat("line ", splitter.line(), " ", kAboutNulRuns)};
    if (status.ok() && is_too_long && !drops_line)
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
  flags.Repeated(
      "--field",
      "The key is this field of each line, as cut counts; 1,3 or 2- is a key of several parts",
      fields);
  flags.Repeated("--column",
                 "The input is CSV or TSV with a header, and the key is this column; repeat it for "
                 "several parts",
                 columns);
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

absl::Status ReadKeys(const KeyInput& input, const std::function<absl::Status(KeyBatch&)>& use) {
  if (!input.encoding.empty() && input.encoding != kRawBytes) {
    if (input.nul_separated)
      return absl::InvalidArgumentError(
          "-z takes keys exactly as they are, so it cannot go with --encoding");
    WORMHASH_RETURN_IF_ERROR(Decoder::Open(input.encoding).status());
  }
  bool warned = false;
  Mentioned mentioned;
  const auto read = [&](const std::string& path) {
    WORMHASH_ASSIGN_OR_RETURN(const auto splitter, SplitterFor(input));
    KeyBatch batch;
    batch.input = NameOfInput(path);
    batch.bad_lines = BadLinesOf(input);
    batch.blank_is_no_key = input.blank_is_no_key;
    batch.keys_are_whole_rows = input.all_columns || (input.EndsInOpenRange() && !input.each_field);
    absl::StatusOr<TextSource> source =
        TextSource::Open(path, input.nul_separated ? kRawBytes : input.encoding, warned);
    WORMHASH_RETURN_IF_ERROR(base::About(batch.input, source.status()));
    return ReadOne(input, path, *source, *splitter, batch, mentioned, use);
  };
  WORMHASH_RETURN_IF_ERROR(SplitterFor(input).status());
  absl::Status status;
  for (const std::string& path : input.Paths()) {
    if (status.ok()) status = read(path);
  }
  mentioned.counts.Report(input.stats && status.ok());
  return status;
}

}  // namespace wormhash::cli
