// KeyInput's flags for the commands that use filters. They are apart from its other flags, so that
// the programs without them need not link simdjson.

#include "wormhash/cli/input/key_reader.h"

namespace wormhash::cli {

void KeyInput::DeclareForFilters(Flags& flags) {
  Declare(flags);
  is_for_filters = true;
  read_json = ReadJson;
  flags.Switch("--all-columns",
               "The input is CSV or TSV with a header, and the key is the whole row", all_columns);
  flags.Repeated("--json",
                 "Each line is a JSON object, and the key is this member, or a.b for one within "
                 "another; repeat it for several parts",
                 json);
  flags.Switch("--blanks", "Fields lie between runs of spaces and tabs, as in awk", blanks);
  flags.Text("--comment", "Ignore each line from this mark on, such as '#'", comment);
  flags.Choice("--bad-lines", "What to do with a line whose key cannot be read; keep prints it",
               {"error", "skip", "keep"}, bad_lines);
  flags.Switch("--stats", "At the end, count the lines on standard error", stats);
}

void KeyInput::DeclareTime(Flags& flags) {
  flags.Text("--time", "With a window, the column, member or fields that hold each line's own time",
             time);
}

void KeyInput::DeclareEachField(Flags& flags) {
  takes_each_field = true;
  flags.Switch("--each-field", "Each of the fields is a key by itself, as a hosts file's names are",
               each_field);
}

}  // namespace wormhash::cli
