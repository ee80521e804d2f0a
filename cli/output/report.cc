#include "wormhash/cli/output/report.h"

#include <algorithm>
#include <type_traits>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "nlohmann/json.hpp"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

using Json = nlohmann::ordered_json;

Json ToJson(const Value& value) {
  return std::visit(
      [](const auto& held) -> Json {
        using Held = std::decay_t<decltype(held)>;
        if constexpr (std::is_same_v<Held, std::monostate>) {
          return nullptr;
        } else if constexpr (std::is_same_v<Held, Rate>) {
          return held.value;
        } else {
          return held;
        }
      },
      value);
}

Json ToJson(const Record& record) {
  Json object = Json::object();
  for (const Field& field : record) object[field.name] = ToJson(field.value);
  return object;
}

std::string AsJson(const Report& report) {
  Json object = ToJson(report.fields);
  if (!report.rows_name.empty()) {
    Json& rows = object[report.rows_name] = Json::array();
    for (const Record& row : report.rows) rows.push_back(ToJson(row));
  }
  return object.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string CsvCell(const Value& value) {
  const Json json = ToJson(value);
  std::string text = json.is_string() ? json.get<std::string>() : json.is_null() ? "" : json.dump();
  if (text.find_first_of(",\"\n") == std::string::npos) return text;
  return '"' + absl::StrReplaceAll(text, {{"\"", "\"\""}}) + '"';
}

std::string AsCsv(const Report& report) {
  const std::vector<Record> rows =
      report.rows.empty() ? std::vector<Record>{report.fields} : report.rows;
  std::string text =
      absl::StrJoin(rows[0], ",",
                    [](std::string* out, const Field& field) { *out += field.name; }) +
      "\n";
  for (const Record& row : rows) {
    text +=
        absl::StrJoin(row, ",",
                      [](std::string* out, const Field& field) { *out += CsvCell(field.value); }) +
        "\n";
  }
  return text;
}

std::string TableCell(const Value& value) {
  if (const auto* rate = std::get_if<Rate>(&value)) return absl::StrFormat("%.3e", rate->value);
  if (const auto* real = std::get_if<double>(&value)) return absl::StrFormat("%.3f", *real);
  const Json json = ToJson(value);
  return json.is_string() ? json.get<std::string>() : json.is_null() ? "-" : json.dump();
}

struct Cell {
  std::string text;
  bool left;
};

std::string Align(const std::vector<std::vector<Cell>>& lines) {
  std::vector<size_t> widths;
  for (const auto& line : lines) {
    widths.resize(line.size());
    for (size_t i = 0; i < line.size(); ++i) widths[i] = std::max(widths[i], line[i].text.size());
  }
  std::string text;
  for (const auto& line : lines) {
    for (size_t i = 0; i < line.size(); ++i) {
      const std::string padding(widths[i] - line[i].text.size(), ' ');
      text += (line[i].left ? line[i].text + padding : padding + line[i].text) + "  ";
    }
    absl::StripTrailingAsciiWhitespace(&text);
    text += '\n';
  }
  return text;
}

std::string AsTable(const Report& report) {
  std::vector<std::vector<Cell>> fields;
  for (const Field& field : report.fields) {
    if (field.in_table) fields.push_back({{field.name, true}, {TableCell(field.value), true}});
  }
  std::vector<std::vector<Cell>> rows(report.rows.empty() ? 0 : report.rows.size() + 1);
  for (size_t r = 0; r < report.rows.size(); ++r) {
    for (const Field& field : report.rows[r]) {
      if (!field.in_table) continue;
      const bool left = std::holds_alternative<std::string>(field.value);
      if (r == 0) rows[0].push_back({field.name, left});
      rows[r + 1].push_back({TableCell(field.value), left});
    }
  }
  std::string text;
  for (const std::string& part : {Align(fields), Align(rows), report.footer}) {
    if (!part.empty()) text += (text.empty() ? "" : "\n") + part;
  }
  return text;
}

}  // namespace

void DeclareFormat(Flags& flags, std::string& format) {
  format = "table";
  flags.Choice("--format", "How to print", {"table", "csv", "json"}, format);
}

absl::Status Print(const Report& report, const std::string& format) {
  return WriteOut(format == "json"  ? AsJson(report)
                  : format == "csv" ? AsCsv(report)
                                    : AsTable(report));
}

std::string Hex(uint64_t word) { return absl::StrFormat("0x%016x", word); }

}  // namespace wormhash::cli
