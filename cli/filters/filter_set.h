// The filters that one `wormhash query` command searches. Filters that parse and hash keys in the
// same way share that work, so it is done only once for each key.

#ifndef WORMHASH_CLI_FILTERS_FILTER_SET_H_
#define WORMHASH_CLI_FILTERS_FILTER_SET_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/spelling.h"
#include "wormhash/cli/input/batch_parser.h"
#include "wormhash/cli/input/key_flags.h"

namespace wormhash::cli {

class FilterSet {
 public:
  // Adds the filter at `path`. If `counts` is true, fails unless the filter is a counting filter.
  // `has_parts` says whether the keys may have several parts.
  absl::Status Add(const std::string& path, bool mapped, bool counts, bool has_parts,
                   const KeyFlags& flags);

  size_t size() const { return members_.size(); }
  bool all_trim() const;

  absl::Status Ask(KeyBatch& batch);
  // Returns one filter's answers from the last Ask(), with one answer for each record of the batch.
  const bool* answers(size_t filter) const { return members_[filter].answers.get(); }

  // Returns how often a record's key was inserted, summed over the filters added with `counts`.
  uint64_t count(size_t record) const { return counts_[record]; }

 private:
  struct Member {
    std::string name;
    std::optional<MappedFilter> mapping;
    AnyFilterView view;
    BatchParser parser;
    SpellingWatch spelling;
    size_t leader;  // The index of the member that hashes the keys for this one, possibly itself.
    bool counts;
    bool is_followed = false;
    std::vector<uint64_t> hashes = {};
    const uint8_t* validity = nullptr;  // The null rows of `hashes`.
    std::unique_ptr<bool[]> answers = nullptr;
  };

  absl::Status AskOne(Member& member, KeyBatch& batch);

  absl::Status CountOne(Member& member, KeyBatch& batch);

  std::vector<Member> members_;
  std::vector<uint64_t> counts_;
  size_t room_ = 0;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_FILTER_SET_H_
