#include "wormhash/cli/filters/filter_set.h"

#include <algorithm>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/cli/filters/clock.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/input/byte_source.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {

absl::Status FilterSet::Add(const std::string& path, bool mapped, bool counts, bool has_parts,
                            const KeyFlags& flags) {
  WORMHASH_RETURN_IF_ERROR(IsAlsoOutput(path) ? Refuse(path + ": the filter is also the output")
                                              : absl::OkStatus());
  std::optional<MappedFilter> mapping;
  std::optional<AnyFilterView> view;
  if (mapped) {
    WORMHASH_ASSIGN_OR_RETURN(mapping, MappedFilter::Open(path));
    view = mapping->view();
  } else {
    WORMHASH_ASSIGN_OR_RETURN(const AnyFilter filter, ReadFilter(path, flags.ParquetColumn()));
    view = AnyFilterView(filter);
  }
  if (counts)
    WORMHASH_RETURN_IF_ERROR(CheckFileHas(NameOfInput(path), view->kind(), Trait::kCounts));
  const absl::StatusOr<KeyForm> form = flags.FormFor(view->type());
  WORMHASH_RETURN_IF_ERROR(base::About(NameOfInput(path), form.status()));
  // Filters with the same key form and hasher share one set of hashes, unless the keys are floats.
  // To answer for a zero or a NaN, a Parquet filter needs the float itself and not only its hash.
  const bool needs_keys = form->type == KeyForm::kFloat || form->type == KeyForm::kDouble;
  // Nor do they share for keys of several parts, which each filter that records none must refuse.
  const auto leader = std::find_if(members_.begin(), members_.end(), [&](const Member& other) {
    return !needs_keys && !has_parts && other.parser.form() == *form &&
           other.view.hasher() == view->hasher();
  });
  if (leader != members_.end()) leader->is_followed = true;
  members_.push_back({NameOfInput(path), std::move(mapping), *view, BatchParser(*view, *form),
                      SpellingWatch(*view), static_cast<size_t>(leader - members_.begin()),
                      counts});
  return absl::OkStatus();
}

bool FilterSet::all_trim() const {
  return std::all_of(members_.begin(), members_.end(),
                     [](const Member& member) { return member.parser.form().trim; });
}

absl::Status FilterSet::Ask(KeyBatch& batch) {
  const bool grows = batch.records().size() > room_;
  room_ = std::max(room_, batch.records().size());
  counts_.clear();
  for (Member& member : members_) {
    WORMHASH_RETURN_IF_ERROR(FollowClock(member.name, member.view));
    if (grows) member.answers = std::make_unique<bool[]>(room_);
    WORMHASH_RETURN_IF_ERROR(member.counts ? CountOne(member, batch) : AskOne(member, batch));
    WORMHASH_RETURN_IF_ERROR(member.mapping ? member.mapping->CheckUnchanged() : absl::OkStatus());
    batch.SpreadAnswers(member.answers.get(), /*without_key=*/false);
  }
  return absl::OkStatus();
}

absl::Status FilterSet::CountOne(Member& member, KeyBatch& batch) {
  WORMHASH_ASSIGN_OR_RETURN(const ParsedKeys parsed, member.parser.Parse(batch));
  const KeyColumn& keys = parsed.keys;
  WarnOfSpelling(member.name, member.spelling, keys);
  std::vector<uint64_t> counts(batch.records().size());
  WORMHASH_RETURN_IF_ERROR(member.view.CountColumn(keys, {counts.data(), keys.rows()}));
  for (size_t key = 0; key < keys.rows(); ++key) member.answers[key] = counts[key] != 0;
  batch.SpreadAnswers(counts.data(), /*without_key=*/uint64_t{0});
  counts_.resize(counts.size());
  for (size_t record = 0; record < counts.size(); ++record) counts_[record] += counts[record];
  return absl::OkStatus();
}

absl::Status FilterSet::AskOne(Member& member, KeyBatch& batch) {
  const absl::Span<bool> answers(member.answers.get(), batch.size());
  if (&members_[member.leader] == &member) {
    WORMHASH_ASSIGN_OR_RETURN(const ParsedKeys parsed, member.parser.Parse(batch));
    const KeyColumn& keys = parsed.keys;
    for (Member& other : members_) {
      if (other.leader == member.leader) WarnOfSpelling(other.name, other.spelling, keys);
    }
    if (!member.is_followed)
      return member.view.MayContainColumn(keys, Answers::Bools(answers)).status();
    member.validity = parsed.validity;
    member.hashes.resize(keys.rows());
    WORMHASH_RETURN_IF_ERROR(member.view.hasher().HashColumn(keys, absl::MakeSpan(member.hashes)));
  }
  const Member& leader = members_[member.leader];
  return member.view
      .MayContainColumn(KeyColumn::OfHashes(leader.hashes).WithValidity(leader.validity),
                        Answers::Bools(answers))
      .status();
}

}  // namespace wormhash::cli
