#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/promise.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {
namespace {

class Size final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Count("--keys", "The distinct keys to hold (required)", 0, kAnyCount, keys_);
    flags.Fraction("--fp", "The false-positive rate to meet; 0.01 by default", fp_rate_);
    flags.Bytes("--memory", "Instead of a rate, a budget such as 8MB or 8MiB", memory_);
    kind_.Declare(flags, "a row for each");
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> Run() override {
    if (!keys_) return absl::InvalidArgumentError("--keys is required");
    if (fp_rate_ && memory_) return absl::InvalidArgumentError("give --fp or --memory, not both");
    WORMHASH_ASSIGN_OR_RETURN(const Record chosen, Describe(kind_.kind()));
    Report report{chosen};
    if (kind_.name.empty()) CompareKinds(report);
    return Done(Print(report, format_));
  }

 private:
  absl::StatusOr<Record> Describe(FilterKind kind) const {
    WORMHASH_ASSIGN_OR_RETURN(
        const Shape shape,
        memory_ ? ShapeForMemory(kind, *keys_, *memory_, kind_.sizes())
                : ShapeForCapacity(kind, *keys_, fp_rate_.value_or(kDefaultFpRate), kind_.sizes()));
    WORMHASH_ASSIGN_OR_RETURN(const double rate, ExpectedFpRateWithHash(kind, shape, *keys_));
    Record record = DescribeShape(kind, shape);
    record.push_back(
        {"bits_per_key",
         *keys_ == 0 ? Value() : static_cast<double>(shape.bits) / static_cast<double>(*keys_)});
    record.push_back({"expected_fp", Rate{rate}});
    return record;
  }

  // Adds a row for each kind of filter. If a kind cannot meet the requested rate or memory budget,
  // its row has nulls for the numbers, and the reason in the "error" field.
  void CompareKinds(Report& report) const {
    Record nulls;
    for (Field& field : report.fields) {
      nulls.push_back({field.name, {}});
      field.in_table = false;
    }
    report.rows_name = "kinds";
    for (const FilterKind kind : FilterKinds()) {
      const absl::StatusOr<Record> record = Describe(kind);
      Record& row = report.rows.emplace_back(record.value_or(nulls));
      row[0].value = KindName(kind);
      const std::string error(record.status().message());
      row.push_back({"error", record.ok() ? Value() : error, false});
      if (!record.ok()) absl::StrAppend(&report.footer, KindName(kind), ": ", error, "\n");
    }
  }

  std::optional<uint64_t> keys_;
  std::optional<double> fp_rate_;
  std::optional<uint64_t> memory_;
  KindFlags kind_;
  std::string format_;
};

}  // namespace

CommandInfo SizeCommand() {
  return {"size", "Size a filter for a rate or a memory budget",
          "Without --kind, shows all the kinds side by side.\n\n"
          "Examples:\n"
          "  wormhash size --keys 1e6 --fp 0.001\n"
          "  wormhash size --keys 1e6 --memory 2MB --kind blocked",
          std::make_shared<Size>()};
}

}  // namespace wormhash::cli
