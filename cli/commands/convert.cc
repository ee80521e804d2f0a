#include <string>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/command.h"
#include "cli/filter_files.h"
#include "cli/key_hasher.h"
#include "cli/kinds.h"

namespace wormhash::cli {
namespace {

class Convert final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("OUT", "The file to write; - for standard output", path_);
    flags.Required("FILTER", "The filter, in our format or Parquet's own", source_);
    flags.Choice("--to", "The form to write", {"wormhash", "parquet"}, form_);
    DeclareType(flags, "The column type, when reading Parquet's own form", type_);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path_));
    WORMHASH_ASSIGN_OR_RETURN(const internal::Table table, ReadFilter(source_, type_));
    WORMHASH_RETURN_IF_ERROR(KeyHasher::For(table.spec(), type_).status());
    if (form_ == "wormhash")
      return Done(WriteFilter(path_, [&] { return internal::Table(table); }));
    if (table.spec().kind != FilterKind::kSplitBlock) {
      return absl::FailedPreconditionError(
          absl::StrCat(source_, ": a ", KindName(table.spec().kind),
                       " filter has no Parquet form; build it with --kind parquet"));
    }
    return Done(WriteParquetForm(path_, table));
  }

 private:
  std::string path_;
  std::string source_;
  std::string form_ = "wormhash";
  std::string type_;
};

}  // namespace

CommandInfo ConvertCommand() {
  return {"convert", "Convert a parquet filter to or from Parquet's own serialized form",
          "Examples:\n"
          "  wormhash convert column.bin ids.worm --to parquet\n"
          "  wormhash convert ids.worm column.bin --type int64",
          std::make_shared<Convert>()};
}

}  // namespace wormhash::cli
