#include <iostream>
#include <memory>
#include <string>

#include "leveldb/db.h"
#include "wormhash/leveldb.h"

int main() {
  // The policy is declared before the database, because it must outlive the database.
  const std::unique_ptr<const leveldb::FilterPolicy> policy(wormhash::NewLevelDbFilterPolicy(10));
  leveldb::Options options;
  options.create_if_missing = true;
  options.filter_policy = policy.get();
  leveldb::DB* opened = nullptr;
  if (!leveldb::DB::Open(options, "fruit.db", &opened).ok()) return 1;
  const std::unique_ptr<leveldb::DB> db(opened);

  std::string colour;
  if (!db->Put({}, "apple", "red").ok()) return 1;
  db->CompactRange(nullptr, nullptr);
  if (!db->Get({}, "apple", &colour).ok()) return 1;
  std::cout << "the apple is " << colour << '\n';
}
