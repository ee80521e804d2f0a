// An example of skipping disk reads in a key-value store. Each sorted run on disk has a filter file
// beside it. A lookup hashes its key once, queries each run's filter, and reads only the runs that
// may have the key.

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "wormhash/wormhash.h"

namespace {

using Filter = wormhash::BlockedBloomFilter<wormhash::Xxh3>;
using View = wormhash::FilterView<Filter>;

class Store {
 public:
  explicit Store(std::filesystem::path directory) : directory_(std::move(directory)) {}

  absl::Status Flush(const std::map<std::string, std::string>& entries) {
    const std::string path = (directory_ / std::to_string(runs_.size())).string();
    absl::StatusOr<Filter> filter = Filter::ForCapacity(entries.size(), 0.01);
    if (!filter.ok()) return filter.status();
    std::ofstream file(path);
    for (const auto& [key, value] : entries) {
      file << key << ' ' << value << '\n';
      filter->Insert(key);
    }
    if (!file.flush()) return absl::DataLossError("cannot write " + path);
    if (absl::Status saved = filter->Save(path + ".worm"); !saved.ok()) return saved;

    absl::StatusOr<View> view = View::Map(path + ".worm");
    if (!view.ok()) return view.status();
    runs_.push_back({path, *std::move(view)});
    return absl::OkStatus();
  }

  std::optional<std::string> Get(const std::string& key) {
    const uint64_t hash = wormhash::Xxh3()(key);
    for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) {
      if (!run->filter.MayContainHash(hash)) {
        ++skipped_;
        continue;
      }
      ++reads_;
      std::ifstream file(run->path);
      for (std::string stored, value; file >> stored >> value && stored <= key;) {
        if (stored == key) return value;
      }
    }
    return std::nullopt;
  }

  int reads() const { return reads_; }
  int skipped() const { return skipped_; }

 private:
  struct Run {
    std::string path;
    View filter;
  };

  std::filesystem::path directory_;
  std::vector<Run> runs_;
  int reads_ = 0;
  int skipped_ = 0;
};

absl::Status Demonstrate(Store& store) {
  for (int run = 0; run < 8; ++run) {
    std::map<std::string, std::string> entries;
    for (int id = run; id < 8000; id += 8)
      entries["user" + std::to_string(id)] = std::to_string(3 * id);
    if (absl::Status flushed = store.Flush(entries); !flushed.ok()) return flushed;
  }
  for (int id = 7000; id < 9000; ++id) {
    const std::string expected = id < 8000 ? std::to_string(3 * id) : "none";
    if (store.Get("user" + std::to_string(id)).value_or("none") != expected)
      return absl::InternalError("a lookup went wrong");
  }
  std::cout << "2000 lookups read " << store.reads() << " runs and skipped " << store.skipped()
            << '\n';
  return absl::OkStatus();
}

}  // namespace

int main() {
  const auto directory =
      std::filesystem::temp_directory_path() / ("kv-store-" + std::to_string(getpid()));
  std::filesystem::create_directory(directory);
  absl::Status status;
  {
    // The store is destroyed first, because Windows cannot remove a file that is still mapped.
    Store store(directory);
    status = Demonstrate(store);
  }
  std::filesystem::remove_all(directory);
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
