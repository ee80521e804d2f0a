#include "wormhash/simulator/index_filter.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"

namespace wormhash::simulation {
namespace {

using Hashes = absl::Span<const uint64_t>;

using internal::BatchScheme;
using internal::kFirstProbes;

// The indices of this many hashes fit in the first-level cache, at the usual numbers of probes.
constexpr size_t kHashesAtOnce = 128;

class IndexFilter final : public SchemeFilter {
 public:
  IndexFilter(Shape shape, BatchScheme scheme, bool takes_short_spans)
      : bits_(shape.bits),
        probes_(static_cast<size_t>(shape.probes)),
        scheme_(std::move(scheme)),
        takes_short_spans_(takes_short_spans),
        words_((bits_ + 63) / 64),
        indices_(kHashesAtOnce * probes_) {}

  void Clear() override { std::fill(words_.begin(), words_.end(), 0); }

  absl::Status Insert(Hashes hashes) override {
    const uint64_t bits = bits_;
    uint64_t* const words = words_.data();
    for (size_t done = 0; done < hashes.size(); done += kHashesAtOnce) {
      const Hashes some = hashes.subspan(done, kHashesAtOnce);
      scheme_(some, bits, probes_, indices_.data());
      const uint64_t* const end = indices_.data() + some.size() * probes_;
      for (const uint64_t* index = indices_.data(); index != end; ++index) {
        if (*index >= bits) return OutOfRange(index, some.data(), probes_);
        words[*index / 64] |= uint64_t{1} << (*index % 64);
      }
    }
    return absl::OkStatus();
  }

  absl::Status Query(Hashes hashes, bool* answers) override {
    std::fill_n(answers, hashes.size(), false);
    for (size_t done = 0; done < hashes.size(); done += kHashesAtOnce)
      WORMHASH_RETURN_IF_ERROR(QuerySome(hashes.subspan(done, kHashesAtOnce), answers + done));
    return absl::OkStatus();
  }

 private:
  // Sets answers[i] to true for each of `hashes` that finds all its bits set. The first few probes
  // of every hash are tested without a branch, and the others only for the hashes that pass those.
  absl::Status QuerySome(Hashes hashes, bool* answers) {
    const size_t first_probes = probes_ < kFirstProbes ? 0 : kFirstProbes;
    const size_t stride = takes_short_spans_ ? first_probes : probes_;
    if (stride > 0) scheme_(hashes, bits_, stride, indices_.data());
    size_t rows[kHashesAtOnce];
    size_t passed = 0;
    for (size_t row = 0; row < hashes.size(); ++row) {
      const uint64_t* const indices = indices_.data() + row * stride;
      const uint64_t* beyond = nullptr;
      const bool passes = first_probes == 0 || AreSet(indices, kFirstProbes, beyond);
      if (beyond != nullptr) return OutOfRange(beyond, hashes.data(), stride);
      rows[passed] = row;
      passed += static_cast<size_t>(passes);
    }

    uint64_t passing[kHashesAtOnce];
    if (takes_short_spans_) {
      for (size_t i = 0; i < passed; ++i) passing[i] = *(hashes.data() + rows[i]);
      hashes = {passing, passed};
      scheme_(hashes, bits_, probes_, indices_.data());
    }
    for (size_t i = 0; i < passed; ++i) {
      const uint64_t* const indices =
          indices_.data() + (takes_short_spans_ ? i : rows[i]) * probes_;
      const uint64_t* beyond = nullptr;
      bool passes = true;
      size_t probe = first_probes;
      for (; passes && probe + 4 <= probes_; probe += 4)
        passes = AreSet(indices + probe, 4, beyond);
      answers[rows[i]] = passes && AreSet(indices + probe, probes_ - probe, beyond);
      if (beyond != nullptr) return OutOfRange(beyond, hashes.data(), probes_);
    }
    return absl::OkStatus();
  }

  // Returns whether the bits at `count` indices are all set. If an index is beyond the filter, sets
  // `beyond` to its address and returns false.
  bool AreSet(const uint64_t* indices, size_t count, const uint64_t*& beyond) const {
    uint64_t all = 1;
    for (const uint64_t* index = indices; index != indices + count; ++index) {
      if (*index >= bits_) {
        beyond = index;
        return false;
      }
      all &= words_[*index / 64] >> (*index % 64);
    }
    return all != 0;
  }

  // Returns the error for `index`, which points into `indices_`. That array must hold `stride`
  // indices for each of `hashes`.
  absl::Status OutOfRange(const uint64_t* index, const uint64_t* hashes, size_t stride) const {
    const auto position = static_cast<size_t>(index - indices_.data());
    return absl::OutOfRangeError(
        absl::StrCat("the scheme set indices[", position % stride, "] for the hash ",
                     HashText(hashes[position / stride]), " to ", *index,
                     ", but an index must be below the filter's ", bits_, " bits"));
  }

  uint64_t bits_;
  size_t probes_;
  BatchScheme scheme_;
  bool takes_short_spans_;
  std::vector<uint64_t> words_;
  std::vector<uint64_t> indices_;
};

}  // namespace

std::unique_ptr<SchemeFilter> NewIndexFilter(Shape shape, BatchScheme scheme,
                                             bool takes_short_spans) {
  return std::make_unique<IndexFilter>(shape, std::move(scheme), takes_short_spans);
}

}  // namespace wormhash::simulation
