#include <optional>
#include <string>

#include "base/status.h"
#include "cli/args/command.h"
#include "cli/filters/insert_input.h"
#include "cli/filters/kinds.h"
#include "cli/filters/promise.h"
#include "cli/filters/write_filter.h"
#include "cli/input/key_flags.h"
#include "cli/output/long_run.h"
#include "cli/output/output.h"
#include "wormhash/filter_builder.h"

namespace wormhash::cli {
namespace {

class Build final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The file to write; - for standard output", path_);
    input_.Declare(flags);
    flags.Fraction("--fp", "The false-positive rate to promise", fp_rate_);
    flags.Count("--capacity", "The keys to make room for; by default, those of the input", 0,
                kAnyCount, capacity_);
    kind_.Declare(flags);
    flags.Choice("--hash", "The hasher; with a mixer, lines are integers", AnyHasher::Names(),
                 hash_);
    flags.Count("--seed", "The hasher's seed", 0, kAnyCount, seed_);
    keys_.Declare(flags, "The column type of a parquet filter, by default the first of");
    DeclareThreads(flags, threads_);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path_));
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, Fill());
    WORMHASH_ASSIGN_OR_RETURN(filter,
                              WriteFilter(path_, Dropping::kUnlessEmpty, StoredForm::kWormhash,
                                          [&] { return std::move(filter); }));
    if (capacity_) WarnIfOverfilled(path_, filter, fp_rate_);
    return Exit::kDone;
  }

 private:
  absl::StatusOr<FilterType> Type() const {
    if (kind_.kind() != FilterKind::kSplitBlock) {
      if (keys_.ParquetColumn())
        return absl::InvalidArgumentError("only a parquet filter records a --type");
      return FilterType{kind_.kind(), *AnyHasher::Named(hash_, seed_)};
    }
    if (hash_ != "xxh64" || seed_ != 0)
      return absl::InvalidArgumentError("Parquet fixes the --hash as xxh64 and the --seed as 0");
    return FilterType{kind_.kind(),
                      keys_.ParquetColumn().value_or(*AnyHasher::Named("parquet-string"))};
  }

  absl::StatusOr<AnyFilter> Fill() const {
    WORMHASH_ASSIGN_OR_RETURN(const FilterType type, Type());
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, keys_.FormFor(type));
    if (capacity_ && type.kind == FilterKind::kRibbon)
      return absl::InvalidArgumentError(
          "a ribbon filter holds exactly its keys; leave out --capacity");
    if (capacity_) {
      WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter,
                                AnyFilter::ForCapacity(*capacity_, *fp_rate_, type, kind_.sizes()));
      WORMHASH_RETURN_IF_ERROR(InsertInput(input_, form, filter));
      return filter;
    }
    if (type.kind == FilterKind::kCuckoo) {
      WORMHASH_ASSIGN_OR_RETURN(const auto hashes, ReadCuckooKeys(input_, form, type.hasher));
      WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter,
                                AnyFilter::ForCapacity(hashes.size(), *fp_rate_, type));
      WORMHASH_RETURN_IF_ERROR(filter.InsertHashBatch(hashes));
      return filter;
    }
    // A rate that this kind cannot give should fail before the input is read.
    WORMHASH_RETURN_IF_ERROR(ShapeForCapacity(type.kind, 0, *fp_rate_).status());
    FilterBuilder<AnyFilter> builder(type);
    WORMHASH_RETURN_IF_ERROR(ReadColumns(
        input_, form,
        [&](const KeyBatch& /*batch*/, const KeyColumn& keys) { return builder.AddColumn(keys); }));
    BuildOptions options;
    options.parquet_sizes = kind_.sizes();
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
  KindFlags kind_;
  std::string hash_ = "xxh64";
  uint64_t seed_ = 0;
  KeyFlags keys_;
  int threads_ = 1;
};

}  // namespace

CommandInfo BuildCommand() {
  return {"build", "Make a filter from lines of text",
          "Case and spaces are part of a key. Empty lines are skipped.\n\n"
          "Examples:\n"
          "  wormhash build seen.worm keys.txt\n"
          "  zcat keys.gz | wormhash build seen.worm --capacity 1e8 --fp 0.001",
          std::make_shared<Build>()};
}

}  // namespace wormhash::cli
