// The filters of one query. Those that parse and hash their keys alike share that work.

#ifndef WORMHASH_CLI_FILTERS_FILTER_SET_H_
#define WORMHASH_CLI_FILTERS_FILTER_SET_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/spelling.h"
#include "wormhash/cli/input/key_flags.h"

namespace wormhash::cli {

class FilterSet {
 public:
  // With `counts`, the filter must be one that counts.
  absl::Status Add(const std::string& path, bool mapped, bool counts, const KeyFlags& flags);

  size_t size() const { return members_.size(); }
  bool all_trim() const;

  absl::Status Ask(const KeyBatch& batch);
  // One for each record of that batch.
  const bool* answers(size_t filter) const { return members_[filter].answers.get(); }

  // Returns the sum of a record's counts in the filters that were added with `counts`.
  uint64_t count(size_t record) const { return counts_[record]; }

 private:
  struct Member {
    std::string name;
    std::optional<MappedFilter> mapping;
    AnyFilterView view;
    KeyForm form;
    KeyParser parser;
    SpellingWatch spelling;
    size_t leader;  // The first member that has the same hashes.
    bool counts;
    bool is_followed = false;
    std::vector<uint64_t> hashes = {};
    std::unique_ptr<bool[]> answers = nullptr;
  };

  absl::Status AskOne(Member& member, const KeyBatch& batch);

  absl::Status CountOne(Member& member, const KeyBatch& batch);

  std::vector<Member> members_;
  std::vector<uint64_t> counts_;
  size_t room_ = 0;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_FILTER_SET_H_
