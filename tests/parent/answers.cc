// Prints answers from every kind of filter. scripts/check/consumers checks that they are the same
// in every parent project as in our own build.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>
#include <vector>

#include "wormhash/wormhash.h"

namespace {

namespace wh = wormhash;

// The compiler cannot see the result, so -ffast-math cannot assume that it is finite.
double Number(const char* text) { return std::strtod(text, nullptr); }

// Prints the hash of the filter's file, and how many of `queries` pass.
void Print(const absl::StatusOr<wh::AnyFilter>& filter, const wh::KeyColumn& queries) {
  if (!filter.ok()) {
    std::cout << filter.status().message() << '\n';
    return;
  }
  std::vector<uint32_t> rows(queries.rows());
  const std::string bytes = filter->ToBytes().value();
  const wh::AnyFilter loaded = wh::AnyFilter::FromBytes(bytes).value();
  std::cout
      << wh::KindName(loaded.kind()) << ' ' << wh::Xxh3()(bytes) << ' '
      << loaded.MayContainColumn(queries, wh::Answers::Selection(absl::MakeSpan(rows))).value()
      << ' ' << loaded.CurrentFpRate() << '\n';
}

// Builds a filter of each kind from the first half of `keys`, and queries all of them.
void PrintEachKind(const wh::KeyColumn& keys, double fp_rate) {
  for (const wh::FilterKind kind : wh::FilterKinds()) {
    wh::FilterType type{kind};
    if (kind == wh::FilterKind::kExpiring) type.window = {100};
    wh::FilterBuilder<wh::AnyFilter> builder(type);
    builder.AddColumn(keys.Slice(0, keys.rows() / 2)).IgnoreError();
    Print(std::move(builder).Build(fp_rate), keys);
  }
}

// Prints the hash of each key that `values` becomes as a float and as a double, or the error.
void PrintParsed(const wh::KeyColumn& values) {
  for (const wh::KeyForm::Type type : {wh::KeyForm::kFloat, wh::KeyForm::kDouble}) {
    wh::KeyParser parser({type});
    const absl::StatusOr<wh::KeyColumn> keys = parser.ParseColumn(values);
    uint64_t hash = 0;
    const absl::Status status =
        keys.ok() ? wh::AnyHasher().HashColumn(*keys, {&hash, 1}) : keys.status();
    std::cout << hash << ' ' << status.message() << '\n';
  }
}

}  // namespace

int main() {
  std::cout << wh::KernelsInUse() << '\n';
  std::vector<int64_t> integers;
  std::vector<std::string> strings;
  for (size_t i = 0; i < 5000; ++i) {
    integers.push_back(static_cast<int64_t>(i * i));
    strings.push_back(std::to_string(i) + std::string(i % 300, '.'));
  }
  PrintEachKind(wh::KeyColumn::Of(integers), 0.01);
  PrintEachKind(wh::KeyColumn::Of(strings), 1e-4);

  for (const std::string text : {"1.5", "-0", "nan", "inf", "1e39", "1e999", "1e-40", "1e-320"}) {
    const double number = Number(text.c_str());
    PrintParsed(wh::KeyColumn::Of(absl::MakeConstSpan(&text, 1)));
    PrintParsed(wh::KeyColumn::Of(absl::MakeConstSpan(&number, 1)));
    // This call puts a -ffast-math copy of std::isinf() in an unoptimised program.
    static_cast<void>(std::isinf(number));
    auto filter = wh::SectorizedBloomFilter<>::ForCapacity(100, 0.01).value();
    filter.Insert(number);
    std::cout << wh::Xxh3()(filter.ToBytes().value()) << '\n';
  }
  for (const char* const fp_rate : {"nan", "inf", "-1"}) {
    for (const wh::FilterKind kind : wh::FilterKinds())
      std::cout << wh::ShapeForCapacity(kind, 1000, Number(fp_rate)).status().code() << '\n';
  }
}
