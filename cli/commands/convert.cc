#include <string>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/clock.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/write_filter.h"
#include "wormhash/cli/input/key_flags.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

class Convert final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("OUT", "The file to write; - for standard output", path_);
    flags.Required("FILTER", "The filter, in our format or Parquet's own", source_);
    flags.Choice("--to", "The form to write", {"wormhash", "parquet"}, form_);
    keys_.DeclareType(flags, "The column type, when reading Parquet's own form");
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path_));
    const StoredForm form = form_ == "parquet" ? StoredForm::kParquet : StoredForm::kWormhash;
    return Done(WriteFilter(path_, Dropping::kNever, form, [&] { return Read(); }).status());
  }

 private:
  absl::StatusOr<AnyFilter> Read() const {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, ReadFilter(source_, keys_.ParquetColumn()));
    WORMHASH_RETURN_IF_ERROR(CheckClock(source_, filter));
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, keys_.FormFor(filter.type()));
    if (HasTrait(filter.kind(), Trait::kHasParquetForm)) {
      WORMHASH_RETURN_IF_ERROR(filter.SetKeyForm(form));
      if (form_ == "parquet" && (form.trim || form.ignore_case))
        Warn("Parquet's form cannot record '" + form.ToString() +
             "'; its readers must treat their keys so themselves");
    }
    if (form_ == "parquet")
      WORMHASH_RETURN_IF_ERROR(CheckFileHas(source_, filter.kind(), Trait::kHasParquetForm));
    return filter;
  }

  std::string path_;
  std::string source_;
  std::string form_ = "wormhash";
  KeyFlags keys_;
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
