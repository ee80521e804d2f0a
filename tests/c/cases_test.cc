// Runs the cases in tests/cases.tsv through the C++ and C interfaces. tests/python/cases_test.py
// runs them through Python and the command.

#include <fstream>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_split.h"
#include "gtest/gtest.h"
#include "wormhash/base/status.h"
#include "wormhash/c.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

constexpr double kRate = 0.001;

struct Case {
  const char* Text(const char* name) const {
    return options.count(name) == 0 ? nullptr : options.at(name).c_str();
  }
  uint64_t Number(const char* name) const {
    return Text(name) == nullptr ? 0 : std::stoull(Text(name));
  }

  std::map<std::string, std::string> options;
  std::vector<std::string> keys;
};

absl::StatusOr<std::string> ThroughCpp(const Case& given) {
  FilterOptions options;
  if (given.Text("kind") != nullptr) options.kind = given.Text("kind");
  if (given.Text("hash") != nullptr) options.hash = given.Text("hash");
  if (given.Text("type") != nullptr) options.type = given.Text("type");
  if (given.Text("ceiling") != nullptr) options.ceiling = given.Number("ceiling");
  options.seed = given.Number("seed");
  options.trim = given.Number("trim") != 0;
  options.ignore_case = given.Number("ignore_case") != 0;
  WORMHASH_ASSIGN_OR_RETURN(const FilterType type, options.Type());
  absl::StatusOr<AnyFilter> filter;
  if (given.Text("capacity") != nullptr || HasTrait(type.kind, Trait::kGrows)) {
    filter = AnyFilter::ForCapacity(given.Number("capacity"), kRate, type);
    WORMHASH_RETURN_IF_ERROR(filter.ok() ? filter->InsertTextColumn(KeyColumn::Of(given.keys))
                                         : filter.status());
  } else {
    FilterBuilder<AnyFilter> builder(type);
    KeyParser parser(type.key_form, type.hasher);
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, parser.ParseColumn(KeyColumn::Of(given.keys)));
    WORMHASH_RETURN_IF_ERROR(builder.AddColumn(keys));
    WORMHASH_ASSIGN_OR_RETURN(filter, std::move(builder).Build(kRate));
  }
  for (const std::string& key : given.keys) EXPECT_TRUE(filter->MayContainText(key));
  return filter->ToBytes();
}

absl::StatusOr<std::string> ThroughC(const Case& given) {
  wormhash_options* options = nullptr;
  wormhash_builder* builder = nullptr;
  wormhash_filter* filter = nullptr;
  char* error = nullptr;
  void* bytes = nullptr;
  size_t size = 0;
  const bool is_sized =
      given.Text("capacity") != nullptr ||
      (wormhash_kind_has(given.Text("kind"), "grows") && given.Text("ceiling") != nullptr);
  bool failed =
      wormhash_options_create(given.Text("kind"), given.Text("hash"), given.Number("seed"),
                              &options, &error) ||
      wormhash_options_set_key_form(options, given.Text("type"), given.Number("trim") != 0,
                                    given.Number("ignore_case") != 0, &error);
  if (given.Text("ceiling") != nullptr)
    wormhash_options_set_ceiling(options, given.Number("ceiling"));
  failed = failed ||
           (is_sized ? wormhash_create(options, given.Number("capacity"), kRate, &filter, &error)
                     : wormhash_builder_create(options, &builder, &error));
  for (const std::string& key : given.keys) {
    failed =
        failed || (is_sized ? wormhash_insert_text(filter, key.data(), key.size(), &error)
                            : wormhash_builder_add_text(builder, key.data(), key.size(), &error));
  }
  failed = failed || (!is_sized && wormhash_builder_build(builder, kRate, &filter, &error)) ||
           wormhash_to_bytes(filter, &bytes, &size, &error);
  for (const std::string& key : given.keys)
    EXPECT_TRUE(wormhash_may_contain_text(filter, key.data(), key.size()));
  absl::StatusOr<std::string> result = absl::UnknownError(failed ? error : "");
  if (!failed) result = std::string(static_cast<char*>(bytes), size);
  wormhash_free(bytes);
  wormhash_free(error);
  wormhash_destroy(filter);
  wormhash_builder_destroy(builder);
  wormhash_options_destroy(options);
  return result;
}

TEST(Cases, GiveTheSameFileOrErrorInCppAndC) {
  std::ifstream table("tests/cases.tsv");
  int cases = 0;
  for (std::string line; std::getline(table, line);) {
    if (line[0] == '#') continue;
    ++cases;
    const std::vector<std::string> cells = absl::StrSplit(line, '\t');
    const Case given{absl::StrSplit(cells[0], absl::ByAnyChar(" =")),
                     absl::StrSplit(cells[1], '|')};
    const std::pair<std::string, std::string> expected = absl::StrSplit(cells[2], ": ");
    for (const absl::StatusOr<std::string>& file : {ThroughCpp(given), ThroughC(given)}) {
      const std::string got =
          file.ok() ? absl::BytesToHexString(file->substr(56, 8)) : file.status().ToString();
      EXPECT_TRUE(file.ok() == (expected.first == "file") &&
                  got.find(expected.second) != std::string::npos)
          << line << " gave " << got;
    }
  }
  EXPECT_GT(cases, 40);
}

}  // namespace
}  // namespace wormhash
