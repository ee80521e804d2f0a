#include "wormhash/internal/table.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/status.h"
#include "src/layouts/rules.h"
#include "src/memory.h"

namespace wormhash::internal {
namespace {

// Every layout finds every key in this block of ones, and an insert leaves it
// as it is. So the inline paths need no test for a hollow table.
Geometry HollowGeometry() {
  constexpr uint64_t kOnes = ~uint64_t{0};
  alignas(64) static uint64_t block[8] = {kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes};
  return {block, 1, 1, 1};
}

const LayoutRules& RulesOf(const Spec& spec) { return *FindRules(spec.kind); }

// How two tables differ, other than in their words. Empty if they do not.
std::string Differences(const Spec& a, const Spec& b) {
  std::vector<std::string> differences;
  const auto compare = [&](const char* what, const auto& x, const auto& y) {
    if (x != y) differences.push_back(absl::StrCat(what, " (", x, " and ", y, ")"));
  };
  compare("kind", std::string(RulesOf(a).name()), std::string(RulesOf(b).name()));
  compare("size in bits", a.shape.bits, b.shape.bits);
  compare("probes", a.shape.probes, b.shape.probes);
  compare("fingerprint bits", a.shape.fingerprint_bits, b.shape.fingerprint_bits);
  compare("hasher", HasherName(a.hasher), HasherName(b.hasher));
  compare("seed", a.seed, b.seed);
  return absl::StrJoin(differences, ", ");
}

absl::Status CheckCompatible(const Spec& a, const Spec& b) {
  const std::string differences = Differences(a, b);
  if (differences.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError("the filters differ in " + differences);
}

}  // namespace

Table::Table(FilterKind kind) : geometry_(HollowGeometry()) { spec_.kind = kind; }

Table::Table(const Spec& spec, const uint64_t* words, std::shared_ptr<const void> owner)
    : spec_(spec),
      // Only Create() and Clone() give tables that are written to.
      geometry_{const_cast<uint64_t*>(words), RulesOf(spec).Range(spec.shape), spec.shape.probes,
                spec.shape.fingerprint_bits},
      word_count_(RulesOf(spec).WordCount(spec.shape)),
      owner_(std::move(owner)) {}

Table::Table(const Table& other) = default;

Table::Table(Table&& other) noexcept
    : spec_(other.spec_),
      geometry_(std::exchange(other.geometry_, HollowGeometry())),
      word_count_(std::exchange(other.word_count_, 0)),
      owner_(std::move(other.owner_)) {
  other.spec_.shape = {};
}

Table& Table::operator=(Table other) noexcept {
  spec_ = other.spec_;
  geometry_ = other.geometry_;
  word_count_ = other.word_count_;
  owner_ = std::move(other.owner_);
  return *this;
}

Table::~Table() = default;

absl::StatusOr<Table> Table::Create(Spec spec) {
  WORMHASH_ASSIGN_OR_RETURN(spec.shape, RulesOf(spec).Round(spec.shape));
  WORMHASH_ASSIGN_OR_RETURN(const auto words, AllocateWords(RulesOf(spec).WordCount(spec.shape)));
  return Table(spec, words.get(), words);
}

absl::StatusOr<Table> Table::Clone() const {
  if (word_count_ == 0) return *this;
  WORMHASH_ASSIGN_OR_RETURN(Table copy, Create(spec_));
  std::copy_n(geometry_.words, word_count_, copy.geometry_.words);
  return copy;
}

Table Table::CloneOrHollow() const { return Clone().value_or(Table(spec_.kind)); }

absl::Status Table::Insert(const HashStream& hashes) {
  return RulesOf(spec_).Insert(geometry_, hashes);
}

absl::Status Table::Query(const HashStream& hashes, absl::Span<bool> answers) const {
  WORMHASH_RETURN_IF_ERROR(CheckRoomForAnswers(hashes.size, answers));
  RulesOf(spec_).Query(geometry_, hashes, answers.data());
  return absl::OkStatus();
}

void Table::Clear() { std::fill_n(geometry_.words, word_count_, 0); }

absl::Status Table::UnionWith(const Table& other) {
  WORMHASH_RETURN_IF_ERROR(CheckCompatible(spec_, other.spec_));
  if (word_count_ == 0) return absl::OkStatus();
  return RulesOf(spec_).Unite(geometry_, other.geometry_, word_count_);
}

absl::Status Table::IntersectWith(const Table& other) {
  WORMHASH_RETURN_IF_ERROR(CheckCompatible(spec_, other.spec_));
  for (uint64_t i = 0; i < word_count_; ++i) geometry_.words[i] &= other.geometry_.words[i];
  return absl::OkStatus();
}

bool Table::Equals(const Table& other) const {
  return Differences(spec_, other.spec_).empty() && words() == other.words();
}

double Table::EstimatedKeyCount() const {
  return word_count_ == 0 ? 0 : RulesOf(spec_).KeyCount(geometry_);
}

double Table::CurrentFpRate() const {
  return word_count_ == 0 ? 1 : RulesOf(spec_).CurrentRate(geometry_);
}

absl::Status CheckRoomForAnswers(size_t keys, absl::Span<bool> answers) {
  if (answers.size() >= keys) return absl::OkStatus();
  std::fill(answers.begin(), answers.end(), true);
  return absl::InvalidArgumentError(
      absl::StrCat("there are ", keys, " keys but room for only ", answers.size(), " answers"));
}

}  // namespace wormhash::internal
