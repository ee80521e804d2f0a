#include <optional>
#include <string>

#include "base/status.h"
#include "cli/command.h"
#include "cli/distinct_keys.h"
#include "cli/filter_files.h"
#include "cli/kinds.h"
#include "cli/promise.h"
#include "support/any_hasher.h"

namespace wormhash::cli {
namespace {

using internal::Table;

class Build final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The file to write; - for standard output", path_);
    input_.Declare(flags);
    flags.Fraction("--fp", "The false-positive rate to promise", fp_rate_);
    flags.Count("--capacity", "The keys to make room for; by default, those of the input", 0,
                kAnyCount, capacity_);
    kind_.Declare(flags);
    flags.Choice("--hash", "The hasher; with a mixer, lines are integers", support::HasherNames(),
                 hash_);
    flags.Count("--seed", "The hasher's seed", 0, kAnyCount, seed_);
    DeclareType(flags, "The column type of a parquet filter, by default the first of", type_);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path_));
    WORMHASH_ASSIGN_OR_RETURN(const Table table, Fill());
    WORMHASH_RETURN_IF_ERROR(WriteFilter(path_, [&] { return Table(table); }));
    if (capacity_) WarnIfOverfilled(path_, table, fp_rate_);
    return Exit::kDone;
  }

 private:
  absl::StatusOr<internal::Spec> SpecFor(uint64_t keys) const {
    const bool parquet = kind_.kind() == FilterKind::kSplitBlock;
    if (parquet && (hash_ != "xxh64" || seed_ != 0))
      return absl::InvalidArgumentError("Parquet fixes the --hash as xxh64 and the --seed as 0");
    if (!parquet && !type_.empty()) {
      return absl::InvalidArgumentError(
          "only a parquet filter records a --type; for integer keys in another kind, choose a "
          "mixer: --hash moremur");
    }
    WORMHASH_ASSIGN_OR_RETURN(const Shape shape,
                              ShapeForCapacity(kind_.kind(), keys, *fp_rate_, kind_.sizes()));
    return internal::Spec{kind_.kind(), shape,
                          parquet ? ParquetHasherOf(type_) : *internal::FindHasher(hash_), seed_};
  }

  absl::StatusOr<Table> Fill() const {
    WORMHASH_ASSIGN_OR_RETURN(internal::Spec spec, SpecFor(capacity_.value_or(0)));
    WORMHASH_ASSIGN_OR_RETURN(const KeyHasher hasher, KeyHasher::For(spec, type_));
    if (capacity_) {
      WORMHASH_ASSIGN_OR_RETURN(Table table, Table::Create(spec));
      WORMHASH_RETURN_IF_ERROR(InsertInput(input_, hasher, table));
      return table;
    }
    WORMHASH_ASSIGN_OR_RETURN(const DistinctHashes distinct,
                              ReadDistinct(input_, hasher, spec.kind));
    WORMHASH_ASSIGN_OR_RETURN(spec, SpecFor(distinct.size()));
    WORMHASH_ASSIGN_OR_RETURN(Table table, Table::Create(spec));
    WORMHASH_RETURN_IF_ERROR(distinct.InsertInto(table));
    return table;
  }

  std::string path_;
  KeyInput input_;
  std::optional<double> fp_rate_ = kDefaultFpRate;
  std::optional<uint64_t> capacity_;
  KindFlags kind_;
  std::string hash_ = "xxh64";
  uint64_t seed_ = 0;
  std::string type_;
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
