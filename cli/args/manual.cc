#include "wormhash/cli/args/manual.h"

#include <functional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace wormhash::cli {
namespace {

using Visit = std::function<void(const std::string& path, const CommandHelp&)>;

// NOLINTNEXTLINE(misc-no-recursion): commands nest two deep.
void ForEachCommand(const std::string& path, const CommandHelp& command, const Visit& visit) {
  visit(path, command);
  for (const CommandHelp& sub : command.commands) ForEachCommand(path + " " + sub.name, sub, visit);
}

std::string Roff(absl::string_view text) {
  return "\\&" +
         absl::StrReplaceAll(
             text, {{"\\", "\\e"}, {"-", "\\-"}, {"'", "\\(aq"}, {"`", "\\(ga"}, {"^", "\\(ha"}});
}

// Formats `details` as roff paragraphs. Indented lines (examples and tables) keep their layout.
std::string Paragraphs(const std::string& details) {
  std::string page = ".PP\n";
  for (const absl::string_view line : absl::StrSplit(details, '\n')) {
    page += line.empty()     ? ".PP\n"
            : line[0] == ' ' ? ".nf\n" + Roff(line) + "\n.fi\n"
                             : Roff(line) + "\n";
  }
  return page;
}

std::string Section(const std::string& path, const CommandHelp& command) {
  std::string usage = path + (command.commands.empty() ? " [OPTIONS]" : " COMMAND");
  std::string flags;
  for (const FlagHelp& flag : command.flags) {
    const std::string operand = flag.value + (flag.repeats ? "..." : "");
    if (flag.names.empty()) usage += flag.is_required ? " " + operand : " [" + operand + "]";
    absl::StrAppend(
        &flags, ".TP\n\\fB", Roff(absl::StrJoin(flag.names, ", ")), flag.names.empty() ? "" : " ",
        "\\fI", Roff(flag.value), "\\fR\n",
        Roff(flag.description +
             (flag.default_value.empty() ? "" : " (default: " + flag.default_value + ")")),
        "\n");
  }
  return absl::StrCat("\\fB", Roff(usage), "\\fR\n.PP\n", Roff(command.summary), ".\n", flags,
                      Paragraphs(command.details));
}

}  // namespace

std::string ManPage(const CommandHelp& program, const std::string& version) {
  std::string page = absl::StrCat(".TH WORMHASH 1 \"\" \"", version, "\"\n.SH NAME\n", program.name,
                                  " \\- ", program.summary, "\n");
  ForEachCommand(program.name, program, [&](const std::string& path, const CommandHelp& command) {
    page += &command == &program ? ".SH SYNOPSIS\n" + Section(path, command) + ".SH COMMANDS\n"
                                 : ".SS " + path + "\n" + Section(path, command);
  });
  return page;
}

std::string BashCompletion(const CommandHelp& program) {
  std::string paths;
  std::string values;
  std::string words;
  ForEachCommand(program.name, program, [&](const std::string& path, const CommandHelp& command) {
    absl::StrAppend(&paths, paths.empty() ? "'" : " | '", path, "'");
    absl::StrAppend(&words, "    '", path, "') flags='");
    for (const FlagHelp& flag : command.flags) {
      for (const std::string& name : flag.names) words += name + " ";
      if (!flag.choices.empty())
        absl::StrAppend(&values, "    '", path, " ", flag.names.back(), "') words='",
                        absl::StrJoin(flag.choices, " "), "' ;;\n");
    }
    words += "' commands='";
    for (const CommandHelp& sub : command.commands) words += sub.name + " ";
    words += "' ;;\n";
  });
  return absl::StrReplaceAll(
      R"(# Bash completion for wormhash. Where this offers nothing, file names are completed.
# shellcheck shell=bash
_wormhash() {
  local path=wormhash current=${COMP_WORDS[COMP_CWORD]} word flags commands words
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$path $word" in @PATHS@) path+=" $word" ;; esac
  done
  case $path in
@WORDS@  esac
  words=$commands
  [[ $current != -* ]] || words=$flags
  case "$path ${COMP_WORDS[COMP_CWORD-1]}" in
@VALUES@  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _wormhash wormhash
)",
      {{"@PATHS@", paths}, {"@WORDS@", words}, {"@VALUES@", values}});
}

}  // namespace wormhash::cli
