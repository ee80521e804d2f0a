#include "cli/input/key_reader.h"

#include <utility>

#include "base/status.h"
#include "cli/input/byte_source.h"
#include "cli/input/signatures.h"
#include "cli/input/text_source.h"
#include "cli/output/output.h"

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
  if (!input.column) return SplitLines(input.nul_separated, input.field, delimiter);
  if (input.field || input.nul_separated)
    return absl::InvalidArgumentError("--column cannot go with --field or -z");
  if (delimiter.size() > 1 || delimiter == "\"")
    return absl::InvalidArgumentError("the --delimiter of a table is one byte, and not a quote");
  return SplitTable(*input.column, input.delimiter ? std::optional(delimiter[0]) : std::nullopt);
}

// Fails with the error of `use` as it is, and with any other under the input's name.
absl::Status ReadOne(TextSource& source, Splitter& splitter, KeyBatch& batch,
                     const std::function<absl::Status(const KeyBatch&)>& use) {
  const Splitter::Inspect inspect = [&](std::string_view& record, uint64_t line) {
    source.Inspect(record, line);
  };
  std::string text;
  bool needs_a_look = false;
  while (!source.ended()) {
    const size_t held = text.size();
    absl::Status status = source.AppendTo(text);
    needs_a_look = needs_a_look || source.NeedsALook(std::string_view(text).substr(held));
    batch.Clear();
    const absl::StatusOr<size_t> used = splitter.Split(text, source.ended() && status.ok(),
                                                       needs_a_look ? inspect : nullptr, batch);
    WORMHASH_RETURN_IF_ERROR(use(batch));
    status = used.ok() ? source.AtLine(status, splitter.line()) : used.status();
    if (status.ok() && text.size() - *used > kMaxRecordBytes + kUtf8Mark.size())
      status = splitter.TooLong();
    WORMHASH_RETURN_IF_ERROR(base::About(batch.input, status));
    text.erase(0, *used);
    if (*used > 0) needs_a_look = source.NeedsALook(text);
  }
  return absl::OkStatus();
}

}  // namespace

void KeyInput::Declare(Flags& flags) {
  flags.List("INPUT", "Files of keys, one a line, compressed or not; - or none for standard input",
             paths);
  flags.Count("--field", "The key is this field of each line, as cut counts", 1, kAnyCount, field);
  flags.Text("--column", "The input is CSV or TSV with a header, and the key is this column",
             column);
  flags.Text("--delimiter", "What sets fields apart; by default a tab, or what a table shows",
             delimiter);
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
  for (const std::string& path : input.Paths()) {
    WORMHASH_ASSIGN_OR_RETURN(const auto splitter, SplitterFor(input));
    KeyBatch batch;
    batch.input = NameOfInput(path);
    batch.blank_is_no_key = input.blank_is_no_key;
    absl::StatusOr<TextSource> source =
        TextSource::Open(path, input.nul_separated ? kRawBytes : input.encoding, warned);
    WORMHASH_RETURN_IF_ERROR(base::About(batch.input, source.status()));
    WORMHASH_RETURN_IF_ERROR(ReadOne(*source, *splitter, batch, use));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::cli
