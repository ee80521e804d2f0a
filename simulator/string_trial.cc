#include "wormhash/simulator/string_trial.h"

#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/support/random.h"

namespace wormhash::simulation {
namespace {

class StringTrial final : public Trial {
 public:
  StringTrial(const internal::FilterMaker& make, const StringPattern& pattern, uint64_t keys)
      : make_(make), pattern_(pattern), keys_(keys) {}

  absl::StatusOr<Counts> Run(uint64_t seed, uint64_t queries,
                             const support::Control& /*control*/) override {
    // The user's hash may have no seed, so the filters differ only in where their keys start. The
    // queried keys follow the inserted ones, and so resemble them as closely as the pattern allows.
    uint64_t counter = support::RandomWord(seed, 0) >> 17;
    const uint64_t place = support::RandomWord(seed, 1);
    const auto write_next = [&](std::string& key) {
      key.clear();
      pattern_.write(counter++, place, key);
    };
    for (std::string& key : keys_) write_next(key);
    const absl::StatusOr<internal::FilterQuery> may_contain = make_(keys_);
    if (!may_contain.ok()) {
      return base::About(absl::StrCat("cannot make a filter of the pattern ", pattern_.name),
                         may_contain.status());
    }

    // Each key is queried from a copy, which exposes a filter that hashes a key's address.
    std::string key;
    for (size_t i = 0; i < keys_.size(); ++i) {
      key = keys_[i];
      if ((*may_contain)(key)) continue;
      return absl::DataLossError(absl::StrCat("a false negative: the filter does not find keys[", i,
                                              "] of the pattern ", pattern_.name, ", which is \"",
                                              absl::CHexEscape(key), "\""));
    }
    Counts counts;
    for (uint64_t i = 0; i < queries; ++i) {
      write_next(key);
      counts.false_positives += (*may_contain)(key) ? 1U : 0U;
    }
    return counts;
  }

 private:
  const internal::FilterMaker& make_;
  const StringPattern& pattern_;
  std::vector<std::string> keys_;
};

}  // namespace

std::unique_ptr<Trial> NewStringTrial(const internal::FilterMaker& make,
                                      const StringPattern& pattern, uint64_t keys) {
  return std::make_unique<StringTrial>(make, pattern, keys);
}

}  // namespace wormhash::simulation
