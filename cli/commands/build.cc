#include <optional>
#include <string>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/insert_input.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/promise.h"
#include "wormhash/cli/filters/write_filter.h"
#include "wormhash/cli/input/key_flags.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/filter_builder.h"

namespace wormhash::cli {
namespace {

class Build final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The file to write; - for standard output", path_);
    input_.DeclareForFilters(flags);
    input_.DeclareTime(flags);
    input_.DeclareEachField(flags);
    input_.mentions_trim = true;
    flags.Fraction("--fp", "The false-positive rate to promise", fp_rate_);
    flags.Count("--capacity", "The keys to make room for; by default, those of the input", 0,
                kAnyCount, capacity_);
    new_.Declare(flags, FilterOptions().kind);
    DeclareThreads(flags, threads_);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path_));
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, Fill());
    WORMHASH_ASSIGN_OR_RETURN(filter,
                              WriteFilter(path_, Dropping::kUnlessEmpty, StoredForm::kWormhash,
                                          [&] { return std::move(filter); }));
    if (FillsAnEmptyFilter(filter.kind())) {
      PromiseWatch watch(filter, fp_rate_);
      WarnIfOverfilled(path_, watch, /*rate_was_given=*/true);
    } else if (const absl::Status spread = CheckNotCrowded(filter, *fp_rate_); !spread.ok()) {
      Warn(path_ + ": " + std::string(spread.message()));
    }
    return Exit::kDone;
  }

 private:
  // Returns true if the filter can be created before its keys are read. Otherwise a FilterBuilder
  // must collect all the keys first, to find the size that the filter needs.
  bool FillsAnEmptyFilter(FilterKind kind) const {
    return capacity_ || HasTrait(kind, Trait::kGrows);
  }

  absl::StatusOr<AnyFilter> Fill() const {
    WORMHASH_ASSIGN_OR_RETURN(FilterType type, new_.Type(input_));
    if (capacity_ && !HasTrait(type.kind, Trait::kInserts)) {
      return absl::InvalidArgumentError("a " + KindName(type.kind) +
                                        " filter holds exactly its keys; leave out --capacity");
    }
    if (FillsAnEmptyFilter(type.kind)) {
      WORMHASH_ASSIGN_OR_RETURN(
          AnyFilter filter,
          AnyFilter::ForCapacity(capacity_.value_or(0), *fp_rate_, type, new_.kind.sizes()));
      WORMHASH_RETURN_IF_ERROR(
          InsertInput(input_, BatchParser(filter, filter.key_form()), path_, filter, threads_));
      return filter;
    }
    // Fails before any input is read if this kind of filter cannot reach the false-positive rate.
    WORMHASH_RETURN_IF_ERROR(ShapeForCapacity(type.kind, 0, *fp_rate_).status());
    FilterBuilder<AnyFilter> builder(type);
    BatchParser parser(type);
    WORMHASH_RETURN_IF_ERROR(
        ReadColumns(input_, parser, [&](const KeyBatch& /*batch*/, const ParsedKeys& parsed) {
          // Only the first key can change the form, so the builder that is replaced is still empty.
          if (parser.form() != type.key_form) {
            type.key_form = parser.form();
            builder = FilterBuilder<AnyFilter>(type);
          }
          return builder.AddColumn(parsed.keys);
        }));
    BuildOptions options;
    options.parquet_sizes = new_.kind.sizes();
    options.threads = threads_;
    ProgressLine progress("solving");
    options.progress = [&](double done) {
      progress.Show(done);
      return true;
    };
    return std::move(builder).Build(*fp_rate_, options);
  }

  std::string path_;
  KeyInput input_;
  std::optional<double> fp_rate_ = kDefaultFpRate;
  std::optional<uint64_t> capacity_;
  NewFilterFlags new_;
  int threads_ = 1;
};

}  // namespace

CommandInfo BuildCommand() {
  return {
      "build", "Make a filter from lines of text",
      "Case and spaces are part of a key, unless you give --ignore-case or --trim. The filter\n"
      "records those and --type, and the other commands apply them unasked.\n\n"
      "Examples:\n"
      "  wormhash build seen.worm keys.txt.gz --capacity 100M --fp 0.1%\n"
      "  wormhash build leaked.worm leaks.txt --field 1 --delimiter : --type hex --kind ribbon\n"
      "  wormhash build members.worm members.csv --column email --trim --ignore-case",
      std::make_shared<Build>()};
}

}  // namespace wormhash::cli
