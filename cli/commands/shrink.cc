#include <optional>
#include <string>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/promise.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/write_filter.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

class Shrink final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The sectorized or parquet filter to shrink", path_);
    flags.Fraction("--fp", "The false-positive rate to meet", fp_rate_);
    kind_.DeclareSizes(flags);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_RETURN_IF_ERROR(PeekFilter(path_).status());
    absl::Status paid_off;
    const auto shrink = [&](AnyFilter& filter) {
      // Apache Arrow reads a Parquet filter only if its size is a power of two. If Arrow already
      // cannot read this filter, there is no reason to restrict the new size.
      const uint64_t bits = filter.bit_count();
      const ParquetSizes sizes = (bits & (bits - 1)) == 0 ? kind_.sizes() : ParquetSizes::kAny;
      const double earlier_fp_rate = filter.CurrentFpRate();
      WORMHASH_RETURN_IF_ERROR(filter.ShrinkToFit(*fp_rate_, sizes));
      paid_off = base::About(path_, CheckShrinkPaidOff(bits, earlier_fp_rate, filter));
      return absl::OkStatus();
    };
    WORMHASH_RETURN_IF_ERROR(UpdateFilter(path_, /*removes_keys=*/false, shrink));
    if (!paid_off.ok()) Warn(std::string(paid_off.message()));
    return Exit::kDone;
  }

 private:
  std::string path_;
  std::optional<double> fp_rate_ = kDefaultFpRate;
  KindFlags kind_;
};

}  // namespace

CommandInfo ShrinkCommand() {
  return {"shrink", "Make a filter as small as its keys and a rate allow",
          "No key is lost, and the keys are not needed. The filter then has no room for more.\n\n"
          "Example:\n  wormhash shrink seen.worm --fp 0.001",
          std::make_shared<Shrink>()};
}

}  // namespace wormhash::cli
