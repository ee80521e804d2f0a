// A drop-in replacement for LevelDB's NewBloomFilterPolicy(). Its filters are the same size as
// LevelDB's, and give fewer false positives.
//
//   leveldb::Options options;
//   options.filter_policy = wormhash::NewLevelDbFilterPolicy(/*bits_per_key=*/10);
//
// This header needs only LevelDB, and not the compiled wormhash library. If your LevelDB was built
// without RTTI, compile the file that includes this header with -fno-rtti too. docs/leveldb.md
// explains what happens to a database that was written with another policy.

#ifndef WORMHASH_LEVELDB_H_
#define WORMHASH_LEVELDB_H_

#include <cstddef>
#include <cstdint>
#include <string>

#include "leveldb/filter_policy.h"
#include "leveldb/slice.h"
#include "wormhash/bare_filter.h"
#include "wormhash/internal/plain_xxh3.h"

namespace wormhash {
namespace internal {

class LevelDbPolicy final : public leveldb::FilterPolicy {
 public:
  explicit LevelDbPolicy(unsigned bits_per_key) : bits_per_key_(bits_per_key) {}

  // LevelDB stores this name in each table, and uses the table's filter only if the names match.
  const char* Name() const override { return "wormhash.BareFilter.xxh3"; }

  void CreateFilter(const leveldb::Slice* keys, int count, std::string* bytes) const override {
    const size_t start = bytes->size();
    const size_t size = BareFilterSize(static_cast<size_t>(count), bits_per_key_);
    bytes->resize(start + size);
    BuildBareFilter(Hashes{keys}, static_cast<size_t>(count), &(*bytes)[start], size);
  }

  bool KeyMayMatch(const leveldb::Slice& key, const leveldb::Slice& filter) const override {
    return BareFilterMayContain(filter.data(), filter.size(), Hashes{&key}[0]);
  }

 private:
  struct Hashes {
    uint64_t operator[](size_t i) const { return xxh3::Of(keys[i].data(), keys[i].size()); }
    const leveldb::Slice* keys;
  };

  unsigned bits_per_key_;
};

}  // namespace internal

// Returns a new policy whose filters use `bits_per_key` bits for each key. Each filter has at least
// 64 bits, even if `bits_per_key` is 0 or less. The caller must delete the policy, after closing
// every database that uses it.
//
// Like LevelDB's own policy, this one treats two keys as equal only if their bytes are equal. If
// your comparator ignores some differences between keys, you need a policy that ignores the same
// differences, or Get() will miss keys.
inline const leveldb::FilterPolicy* NewLevelDbFilterPolicy(int bits_per_key) {
  return new internal::LevelDbPolicy(bits_per_key < 0 ? 0 : static_cast<unsigned>(bits_per_key));
}

}  // namespace wormhash

#endif  // WORMHASH_LEVELDB_H_
