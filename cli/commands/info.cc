#include <cmath>
#include <string>

#include "base/status.h"
#include "cli/command.h"
#include "cli/filter_files.h"
#include "cli/key_hasher.h"
#include "cli/kinds.h"
#include "cli/report.h"

namespace wormhash::cli {
namespace {

class Info final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The filter, in our format or Parquet's own", path_);
    DeclareType(flags, "The column type, for Parquet's own form", type_);
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_ASSIGN_OR_RETURN(const internal::Table table, ReadFilter(path_, type_));
    const internal::Spec& spec = table.spec();
    const double keys = table.EstimatedKeyCount();
    Report report{DescribeShape(spec.kind, spec.shape)};
    report.fields.insert(
        report.fields.end(),
        {{"hash", internal::HasherName(spec.hasher)},
         {"seed", spec.seed},
         {"estimated_keys", std::isinf(keys) ? Value() : static_cast<uint64_t>(std::round(keys))},
         {"current_fp", Rate{table.CurrentFpRate()}}});
    if (std::isinf(keys)) report.footer = "Every bit is set, so the keys cannot be counted.\n";
    return Done(Print(report, format_));
  }

 private:
  std::string path_;
  std::string type_;
  std::string format_;
};

}  // namespace

CommandInfo InfoCommand() {
  return {"info", "Check a filter and describe it",
          "Example:\n  wormhash info seen.worm --format json", std::make_shared<Info>()};
}

}  // namespace wormhash::cli
