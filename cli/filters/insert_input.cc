#include "wormhash/cli/filters/insert_input.h"

#include <future>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/filters/clock.h"
#include "wormhash/cli/filters/spelling.h"
#include "wormhash/insertion.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parallel_inserter.h"

namespace wormhash::cli {

absl::Status InsertInput(const KeyInput& input, BatchParser parser, const std::string& name,
                         AnyFilter& filter, int threads, SpellingWatch* spelling) {
  const auto read = [&](const auto& insert) {
    return ReadColumns(input, parser, [&](const KeyBatch& /*batch*/, const ParsedKeys& parsed) {
      WORMHASH_RETURN_IF_ERROR(parser.RecordFormIn(filter));
      if (spelling != nullptr) WarnOfSpelling(name, *spelling, parsed.keys);
      return insert(parsed);
    });
  };
  if (Insertion insertion(filter); insertion.skips_repeats()) {
    return read([&](const ParsedKeys& parsed) {
      absl::Status status = insertion.InsertColumn(parsed.keys);
      if (!absl::IsResourceExhausted(status) || base::IsOutOfMemory(status)) return status;
      return absl::ResourceExhaustedError(
          absl::StrCat(status.message(), "; build it with a larger --capacity"));
    });
  }
  // An expiring filter timestamps each key when it is read, so its keys cannot be buffered for
  // other threads to insert later.
  if (HasTrait(filter.kind(), Trait::kExpires)) {
    threads = 1;
    WORMHASH_RETURN_IF_ERROR(FollowClock(name, filter));
  }
  // Keys are processed in rounds of about `round` keys. This thread reads and hashes one round
  // while the other threads insert the previous one.
  const size_t round = size_t{1} << (threads > 2 ? 19 : 16);
  const AnyHasher hasher = filter.hasher();
  std::vector<uint64_t> hashed;
  std::vector<uint64_t> inserting;
  std::future<absl::Status> inserted;
  const auto wait = [&] { return inserted.valid() ? inserted.get() : absl::OkStatus(); };
  WORMHASH_RETURN_IF_ERROR(read([&](const ParsedKeys& parsed) {
    const KeyColumn& keys = parsed.keys;
    if (keys.rows() == 0) return absl::OkStatus();
    if (parsed.times) return filter.InsertColumn(keys, *parsed.times);
    if (threads == 1) {
      WORMHASH_RETURN_IF_ERROR(FollowClock(name, filter));
      return filter.InsertColumn(keys);
    }
    const size_t held = hashed.size();
    hashed.resize(held + keys.rows());
    WORMHASH_RETURN_IF_ERROR(hasher.HashColumn(keys, absl::MakeSpan(hashed).subspan(held)));
    if (parsed.validity != nullptr) {
      size_t kept = held;
      for (size_t row = 0; row < keys.rows(); ++row) {
        if (!keys.IsNull(row)) hashed[kept++] = hashed[held + row];
      }
      hashed.resize(kept);
    }
    if (hashed.size() < round) return absl::OkStatus();
    WORMHASH_RETURN_IF_ERROR(wait());
    inserting.swap(hashed);
    hashed.clear();
    const auto insert = [&] {
      return InsertOnThreads(filter, KeyColumn::OfHashes(inserting), threads - 1);
    };
    try {
      inserted = std::async(std::launch::async, insert);
    } catch (const std::system_error&) {
      return insert();  // No thread can be started, so this one inserts the round.
    }
    return absl::OkStatus();
  }));
  WORMHASH_RETURN_IF_ERROR(wait());
  WarnOfClock(name, filter);
  return hashed.empty() ? absl::OkStatus() : filter.InsertHashBatch(hashed);
}

}  // namespace wormhash::cli
