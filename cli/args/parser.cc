// Parses the command line. This is the only file that uses the CLI11 library.

#include <sstream>
#include <utility>

#include "CLI/CLI.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/cli/args/manual.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/support/named.h"
#include "wormhash/version.h"

namespace wormhash::cli {
namespace {

// Rejects a flag's value. CLI11 reports errors by exceptions, which RunProgram() catches.
[[noreturn]] void RefuseValue(const char* name, const std::string& why) {
  throw CLI::ValidationError(name, why);
}

template <typename T>
T ValueOf(const char* name, const absl::StatusOr<T>& parsed) {
  if (!parsed.ok()) RefuseValue(name, std::string(parsed.status().message()));
  return *parsed;
}

// CLI11 treats some arguments specially: "[a,b]" is a list, "{}" is an empty list, "++" and "%%"
// are separators, and a command's name may start that command. To have values taken literally,
// Marked() puts this byte before every argument that is not a flag or the command to run.
constexpr char kAsTyped = '\1';

std::string Unmarked(const std::string& text) {
  return !text.empty() && text[0] == kAsTyped ? text.substr(1) : text;
}

// Returns the arguments with the kAsTyped prefixes added, in reverse order as CLI11 expects.
std::vector<std::string> Marked(const CLI::App& app, int argc, char** argv) {
  std::vector<std::string> arguments;
  const CLI::App* command = &app;
  bool only_operands = false;
  for (int i = 1; i < argc; ++i) {
    const std::string argument = argv[i];
    const auto named =
        command->get_subcommands([&](const CLI::App* sub) { return sub->get_name() == argument; });
    if (!named.empty()) command = named[0];
    const bool is_flag = !only_operands && argument.size() > 1 && argument[0] == '-';
    only_operands = only_operands || argument == "--";
    arguments.push_back(is_flag || !named.empty() ? argument : kAsTyped + argument);
  }
  return {arguments.rbegin(), arguments.rend()};
}

template <typename Set>
CLI::Option* AddOption(CLI::App& app, const char* name, const std::string& help, const Set& set) {
  return app.add_option_function<std::string>(
      name, [set](const std::string& text) { set(Unmarked(text)); }, help);
}

uint64_t CountInRange(const char* name, const std::string& text, uint64_t least, uint64_t most) {
  const uint64_t count = ValueOf(name, ParseCount(text));
  if (count < least || count > most) {
    RefuseValue(name, absl::StrCat("must be ", least,
                                   most == kAnyCount ? " or more" : absl::StrCat(" to ", most),
                                   ", not ", text));
  }
  return count;
}

// Declares a flag that appends parse(item) to `target` for each item of a list.
template <typename Number, typename Parse>
CLI::Option* AddNumbers(CLI::App& app, const char* name, const std::string& help,
                        std::vector<Number>& target, Parse parse) {
  const auto set = [name, parse, &target](const std::string& text) {
    for (const absl::string_view item : absl::StrSplit(text, ',')) {
      // An item such as the 000 of 1,000 shows that the comma was meant to group digits.
      if (item.size() == 3 && item[0] == '0' &&
          absl::ascii_isdigit(static_cast<unsigned char>(item[1])) && item.size() < text.size())
        RefuseValue(
            name, "commas separate the values of a list; write 1000000 or 1_000_000, not " + text);
      target.push_back(parse(std::string(item)));
    }
  };
  return AddOption(app, name, help, set)->trigger_on_parse();
}

using Declared = std::vector<std::pair<const CLI::App*, std::shared_ptr<Command>>>;

// NOLINTNEXTLINE(misc-no-recursion): commands nest two deep.
void Declare(const CommandInfo& info, CLI::App& app, Declared& declared) {
  app.footer(info.details);
  declared.emplace_back(&app, info.command);
  if (info.command != nullptr) {
    Flags flags(app);
    info.command->Declare(flags);
  }
  app.require_subcommand(0, 1);
  for (const auto make : info.subcommands) {
    const CommandInfo sub = make();
    Declare(sub, *app.add_subcommand(sub.name, sub.summary), declared);
  }
}

Exit Finish(const absl::StatusOr<Exit>& result) {
  if (result.ok()) return *result;
  // Cancelled means that the reader of standard output closed the pipe, which is not an error.
  if (absl::IsCancelled(result.status())) return Exit::kDone;
  Complain(std::string(result.status().message()));
  return absl::IsAborted(result.status()) ? Exit::kInterrupted : Exit::kError;
}

// NOLINTNEXTLINE(misc-no-recursion): commands nest two deep.
CommandHelp HelpOf(const CLI::App& app) {
  CommandHelp help{app.get_name(), app.get_description(), app.get_footer(), {}, {}};
  for (const CLI::Option* option : app.get_options()) {
    if (option->get_group().empty()) continue;
    FlagHelp& flag = help.flags.emplace_back();
    for (const std::string& name : option->get_snames()) flag.names.push_back("-" + name);
    for (const std::string& name : option->get_lnames()) flag.names.push_back("--" + name);
    flag.value = flag.names.empty()               ? option->get_name()
                 : option->get_expected_min() > 0 ? option->get_type_name()
                                                  : "";
    flag.is_required = option->get_required();
    flag.repeats = option->get_expected_max() > 1;
    flag.description = option->get_description();
    flag.default_value = option->get_default_str();
    // Flags::Choice() ends the description with ": a, b, c". Parses the choices out of that list.
    if (flag.value == "NAME")
      flag.choices =
          absl::StrSplit(flag.description.substr(flag.description.rfind(": ") + 2), ", ");
  }
  for (const CLI::App* sub : app.get_subcommands(nullptr)) help.commands.push_back(HelpOf(*sub));
  return help;
}

absl::Status NoCommand(const CLI::App& group) {
  std::vector<std::string> names;
  for (const CLI::App* sub : group.get_subcommands(nullptr)) names.push_back(sub->get_name());
  if (const auto extra = group.remaining(); !extra.empty())
    return support::UnknownName("command", Unmarked(extra[0]), names);
  return absl::InvalidArgumentError(
      absl::StrCat("give a command: ", absl::StrJoin(names, ", "), "; --help says more"));
}

}  // namespace

void Flags::Required(const char* name, const std::string& help, std::string& target) {
  AddOption(app_, name, help, [&target](const std::string& text) { target = text; })->required();
}

void Flags::Text(const char* name, const std::string& help, std::string& target) {
  AddOption(app_, name, help, [&target](const std::string& text) {
    target = text;
  })->default_str(target);
}

void Flags::Text(const char* name, const std::string& help, std::optional<std::string>& target) {
  AddOption(app_, name, help, [&target](const std::string& text) { target = text; });
}

void Flags::Repeated(const char* name, const std::string& help, std::vector<std::string>& target) {
  AddOption(app_, name, help, [&target](const std::string& text) {
    target.push_back(text);
  })->trigger_on_parse();
}

void Flags::Bytes(const char* name, const std::string& help, std::optional<uint64_t>& target) {
  AddOption(app_, name, help, [name, &target](const std::string& text) {
    target = ValueOf(name, ParseBytes(text));
  })->type_name("BYTES");
}

void Flags::Duration(const char* name, const std::string& help,
                     std::optional<uint64_t>& milliseconds) {
  AddOption(app_, name, help, [name, &milliseconds](const std::string& text) {
    milliseconds = ValueOf(name, ParseDuration(text));
  })->type_name("TIME");
}

void Flags::Choice(const char* name, const std::string& help,
                   const std::vector<std::string>& choices, std::string& target,
                   bool (*is_also_valid)(const std::string&)) {
  const auto set = [name, choices, is_also_valid, &target](const std::string& text) {
    if (std::find(choices.begin(), choices.end(), text) == choices.end() &&
        (is_also_valid == nullptr || !is_also_valid(text)))
      RefuseValue(name, std::string(support::UnknownName("value", text, choices).message()));
    target = text;
  };
  AddOption(app_, name, help + ": " + absl::StrJoin(choices, ", "), set)
      ->type_name("NAME")
      ->default_str(target);
}

void Flags::List(const char* name, const std::string& help, std::vector<std::string>& target) {
  const auto set = [&target](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) target.push_back(Unmarked(text));
  };
  CLI::Option* option = app_.add_option_function<std::vector<std::string>>(name, set, help);
  if (name[0] == '-') option->delimiter(',')->allow_extra_args(false)->type_name("A,B");
}

void Flags::Switch(const char* name, const std::string& help, bool& target) {
  app_.add_flag(name, target, help);
}

void Flags::Fraction(const char* name, const std::string& help, std::optional<double>& target) {
  const auto set = [name, &target](const std::string& text) {
    target = ValueOf(name, ParseFraction(text));
  };
  AddOption(app_, name, help, set)
      ->type_name("P")
      ->default_str(target ? absl::StrCat(*target) : "");
}

void Flags::Counts(const char* name, const std::string& help, uint64_t least, uint64_t most,
                   std::vector<uint64_t>& target) {
  AddNumbers(app_, name, help, target, [=](const std::string& text) {
    return CountInRange(name, text, least, most);
  })->type_name("N,N");
}

void Flags::Fractions(const char* name, const std::string& help, std::vector<double>& target) {
  AddNumbers(app_, name, help, target, [name](const std::string& text) {
    return ValueOf(name, ParseFraction(text));
  })->type_name("P,P");
}

void Flags::PositiveNumbers(const char* name, const std::string& help,
                            std::vector<double>& target) {
  AddNumbers(app_, name, help, target, [name](const std::string& text) {
    return ValueOf(name, ParsePositive(text));
  })->type_name("X,X");
}

void Flags::AddCount(const char* name, const std::string& help, uint64_t least, uint64_t most,
                     const std::string& shown_default, const std::function<void(uint64_t)>& set,
                     const char* if_no_number) {
  const auto parse = [=](const std::string& text) {
    if (if_no_number != nullptr && !ParseCount(text).ok())
      RefuseValue(name, absl::StrCat("'", text, "' ", if_no_number));
    set(CountInRange(name, text, least, most));
  };
  AddOption(app_, name, help, parse)->type_name("N")->default_str(shown_default);
}

Exit RunProgram(const CommandInfo& program, int argc, char** argv) {
  const std::string version = absl::StrCat(program.name, " ", LinkedVersion());
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", absl::StrCat(version, "\nkernels: ", KernelsInUse()));
  Declared declared;
  Declare(program, app, declared);
  // Only the build uses these two flags, so --help does not list them.
  if (argc == 2 && argv[1] == std::string("--generate-man"))
    return Finish(Done(WriteOut(ManPage(HelpOf(app), version))));
  if (argc == 2 && argv[1] == std::string("--generate-bash"))
    return Finish(Done(WriteOut(BashCompletion(HelpOf(app)))));
  absl::Status parsed;
  try {
    app.parse(Marked(app, argc, argv));
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    return Finish(Done(WriteOut(text.str())));
  } catch (const CLI::ParseError& error) {
    parsed = absl::InvalidArgumentError(
        absl::StrReplaceAll(error.what(),
                            {{std::string(1, kAsTyped), ""},
                             {"At Most 1 required but received", "takes one value, not"}}) +
        " (see --help)");
  }
  const auto chosen = std::find_if(declared.rbegin(), declared.rend(),
                                   [](const auto& entry) { return entry.first->parsed(); });
  if (chosen == declared.rend()) return Finish(NoCommand(app));
  if (chosen->second == nullptr) return Finish(NoCommand(*chosen->first));
  return Finish(parsed.ok() ? chosen->second->Run() : parsed);
}

}  // namespace wormhash::cli
