// Runs the cases in tests/cases.tsv through the C++ and C interfaces. tests/python/cases_test.py
// runs them through Python and the command.

#include <algorithm>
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

constexpr uint64_t kHour = 3'600'000;

struct Case {
  Case(const std::string& option_text, const std::string& key_text)
      : options(absl::StrSplit(option_text, absl::ByAnyChar(" ="))),
        parts(std::max<uint64_t>(Number("parts"), 1)) {
    for (const absl::string_view key : absl::StrSplit(key_text, '|')) {
      const std::vector<std::string> cells = absl::StrSplit(
          key, absl::MaxSplits(',', static_cast<int>(parts.size()) - (is_timed() ? 0 : 1)));
      for (size_t i = 0; i < parts.size(); ++i) parts[i].push_back(cells.at(i));
      if (is_timed()) times.push_back(std::stoull(cells.back()));
    }
  }

  bool is_timed() const { return Text("hours") != nullptr; }
  const char* Text(const char* name) const {
    return options.count(name) == 0 ? nullptr : options.at(name).c_str();
  }
  uint64_t Number(const char* name) const {
    return Text(name) == nullptr ? 0 : std::stoull(Text(name));
  }

  std::map<std::string, std::string> options;
  std::vector<std::vector<std::string>> parts;  // A column of text for each part of the keys.
  std::vector<uint64_t> times;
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
  if (given.is_timed()) {
    options.window = {given.Number("hours") * kHour, Window::kEventMilliseconds};
    options.kind = "expiring";
  }
  WORMHASH_ASSIGN_OR_RETURN(const FilterType type, options.Type());
  std::vector<KeyColumn> parts;
  parts.reserve(given.parts.size());
  for (const auto& part : given.parts) parts.push_back(KeyColumn::Of(part));
  const KeyColumn texts = KeyColumn::OfParts(parts);
  absl::StatusOr<AnyFilter> filter;
  if (given.Text("capacity") != nullptr || HasTrait(type.kind, Trait::kGrows)) {
    WORMHASH_ASSIGN_OR_RETURN(filter,
                              AnyFilter::ForCapacity(given.Number("capacity"), kRate, type));
    WORMHASH_RETURN_IF_ERROR(given.is_timed() ? filter->InsertColumn(texts, given.times)
                                              : filter->InsertTextColumn(texts));
  } else {
    FilterBuilder<AnyFilter> builder(type);
    KeyParser parser(builder.KeyFormFor(texts), type.hasher);
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, parser.ParseColumn(texts));
    WORMHASH_RETURN_IF_ERROR(builder.AddColumn(keys));
    WORMHASH_ASSIGN_OR_RETURN(filter, std::move(builder).Build(kRate));
  }
  if (!given.is_timed()) {
    std::vector<uint32_t> rows(texts.rows());
    const auto found =
        filter->MayContainTextColumn(texts, Answers::Selection(absl::MakeSpan(rows)));
    EXPECT_EQ(found.value_or(0), texts.rows());
  }
  return filter->ToBytes();
}

// Gives one row of `given` to the filter or the builder, whichever is not null.
wormhash_status AddRow(const Case& given, size_t row, wormhash_filter* filter,
                       wormhash_builder* builder, char** error) {
  const std::string& key = given.parts[0][row];
  if (given.parts.size() == 1 && !given.is_timed()) {
    return filter != nullptr ? wormhash_insert_text(filter, key.data(), key.size(), error)
                             : wormhash_builder_add_text(builder, key.data(), key.size(), error);
  }
  std::vector<wormhash_column> parts(given.parts.size());
  for (size_t i = 0; i < parts.size(); ++i) {
    parts[i].type = WORMHASH_FIXED_WIDTH;
    parts[i].rows = 1;
    parts[i].values = given.parts[i][row].data();
    parts[i].size = given.parts[i][row].size();
  }
  wormhash_column texts{};
  texts.type = WORMHASH_PARTS;
  texts.rows = 1;
  texts.values = parts.data();
  texts.size = parts.size();
  if (given.is_timed()) return wormhash_insert_column_at(filter, &texts, &given.times[row], error);
  return filter != nullptr ? wormhash_insert_text_column(filter, &texts, error)
                           : wormhash_builder_add_text_column(builder, &texts, error);
}

absl::StatusOr<std::string> ThroughC(const Case& given) {
  wormhash_options* options = nullptr;
  wormhash_builder* builder = nullptr;
  wormhash_filter* filter = nullptr;
  char* error = nullptr;
  void* bytes = nullptr;
  size_t size = 0;
  const bool is_sized =
      given.Text("capacity") != nullptr || given.is_timed() ||
      (wormhash_kind_has(given.Text("kind"), "grows") && given.Text("ceiling") != nullptr);
  bool failed =
      wormhash_options_create(given.is_timed() ? "expiring" : given.Text("kind"),
                              given.Text("hash"), given.Number("seed"), &options, &error) ||
      wormhash_options_set_key_form(options, given.Text("type"), given.Number("trim") != 0,
                                    given.Number("ignore_case") != 0, &error);
  if (given.Text("ceiling") != nullptr)
    wormhash_options_set_ceiling(options, given.Number("ceiling"));
  failed = failed ||
           (given.is_timed() && wormhash_options_set_window(options, given.Number("hours") * kHour,
                                                            WORMHASH_EVENT_MILLISECONDS, &error)) ||
           (is_sized ? wormhash_create(options, given.Number("capacity"), kRate, &filter, &error)
                     : wormhash_builder_create(options, &builder, &error));
  for (size_t row = 0; row < given.parts[0].size(); ++row)
    failed = failed || AddRow(given, row, filter, builder, &error);
  failed = failed || (!is_sized && wormhash_builder_build(builder, kRate, &filter, &error)) ||
           wormhash_to_bytes(filter, &bytes, &size, &error);
  if (given.parts.size() == 1 && !given.is_timed()) {
    for (const std::string& key : given.parts[0])
      EXPECT_TRUE(wormhash_may_contain_text(filter, key.data(), key.size()));
  }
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
    const Case given(cells[0], cells[1]);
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
