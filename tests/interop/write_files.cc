// Saves filters of every kind, with several hashers and sizes, into the current directory, and
// lists the shapes that the sizing chooses. scripts/check/windows compares the files from two
// systems.

#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

absl::StatusOr<AnyFilter> FilterOf(const FilterType& type, uint64_t count, double fp_rate) {
  std::vector<int64_t> keys(count);
  for (uint64_t i = 0; i < count; ++i) keys[i] = static_cast<int64_t>(i * i) - 1000;
  if (!HasTrait(type.kind, Trait::kInserts)) {
    FilterBuilder<AnyFilter> builder(type);
    builder.AddBatch(keys);
    return std::move(builder).Build(fp_rate);
  }
  absl::StatusOr<AnyFilter> filter = AnyFilter::ForCapacity(count, fp_rate, type);
  if (!filter.ok()) return filter;
  // Half of the keys take the inline path, and half take the batch kernels.
  absl::Status status = filter->InsertBatch(absl::MakeConstSpan(keys).first(count / 2));
  for (uint64_t i = count / 2; i < count; ++i) status.Update(filter->Insert(keys[i]));
  if (!status.ok()) return status;
  return filter;
}

absl::Status SaveFilters(FilterKind kind, const std::string& hash) {
  FilterOptions options;
  options.kind = KindName(kind);
  options.type = "int64";
  // Parquet allows only its own hash.
  if (kind != FilterKind::kSplitBlock) options.hash = hash;
  if (HasTrait(kind, Trait::kExpires)) options.window = Window{1000};
  const absl::StatusOr<FilterType> type = options.Type();
  if (!type.ok()) return type.status();
  absl::Status status;
  for (const auto& [count, fp_rate] : {std::pair{1U, 0.3}, {777U, 1e-5}, {60000U, 0.01}}) {
    const absl::StatusOr<AnyFilter> filter = FilterOf(*type, count, fp_rate);
    const std::string path = absl::StrCat(KindName(kind), "-", hash, "-", count);
    status.Update(filter.ok() ? filter->Save(path) : filter.status());
  }
  return status;
}

// The sizing uses logarithms and powers, which each system's C library rounds in its own way.
void ListShapes(FilterKind kind, std::ofstream& list) {
  for (uint64_t keys = 1; keys < 100'000'000'000; keys = 3 * keys + 1) {
    for (const double fp_rate : {0.5, 0.25, 0.1, 0.05, 0.01, 1.0 / 256, 1e-3, 1e-4, 1e-6, 1e-9}) {
      const Shape shape = ShapeForCapacity(kind, keys, fp_rate).value_or(Shape());
      list << KindName(kind) << ' ' << keys << ' ' << shape.bits << ' ' << shape.probes << ' '
           << shape.fingerprint_bits << '\n';
    }
  }
}

}  // namespace
}  // namespace wormhash

int main() {
  absl::Status status;
  std::ofstream shapes("shapes", std::ios::binary);
  for (const wormhash::FilterKind kind : wormhash::FilterKinds()) {
    wormhash::ListShapes(kind, shapes);
    for (const char* hash : {"xxh64", "xxh3", "moremur"})
      status.Update(wormhash::SaveFilters(kind, hash));
  }
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() && shapes.flush() ? 0 : 1;
}
