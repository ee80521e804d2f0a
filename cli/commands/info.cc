#include <cmath>
#include <string>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/clock.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/input/byte_source.h"
#include "wormhash/cli/input/key_flags.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {
namespace {

class Info final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The filter, in our format or Parquet's own", path_);
    keys_.DeclareType(flags, "The column type, for Parquet's own form");
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, ReadFilter(path_, keys_.ParquetColumn()));
    Report report{DescribeShape(filter.kind(), filter.shape())};
    const uint64_t saved_at = filter.now();
    WORMHASH_RETURN_IF_ERROR(FollowClock(NameOfInput(path_), filter));
    const double keys = filter.EstimatedKeyCount();
    report.fields.insert(
        report.fields.end(),
        {{"hash", filter.hasher().name()},
         {"seed", filter.hasher().seed()},
         {"estimated_keys", std::isinf(keys) ? Value() : static_cast<uint64_t>(std::round(keys))},
         {"current_fp", Rate{filter.CurrentFpRate()}},
         {"type", filter.key_form().TypesToString()},
         {"trim", filter.key_form().trim},
         {"ignore_case", filter.key_form().ignore_case}});
    if (HasTrait(filter.kind(), Trait::kGrows))
      report.fields.push_back({"ceiling", filter.type().ceiling});
    if (HasTrait(filter.kind(), Trait::kExpires)) {
      report.fields.push_back({"window", filter.type().window.ToString()});
      report.fields.push_back({"time", saved_at});
    }
    // A Parquet filter's key type is always known, because each Parquet hasher takes only one type.
    const bool has_type =
        filter.type().records_key_form() || HasTrait(filter.kind(), Trait::kHasParquetForm);
    report.fields.push_back({"type_recorded", has_type});
    if (!has_type) {
      report.footer =
          "No type is recorded, so lines are read as the type above unless --type says "
          "otherwise.\n";
    }
    if (std::isinf(keys)) report.footer += "Every bit is set, so the keys cannot be counted.\n";
    return Done(Print(report, format_));
  }

 private:
  std::string path_;
  KeyFlags keys_;
  std::string format_;
};

}  // namespace

CommandInfo InfoCommand() {
  return {"info", "Check a filter and describe it",
          "Example:\n  wormhash info seen.worm --format json", std::make_shared<Info>()};
}

}  // namespace wormhash::cli
