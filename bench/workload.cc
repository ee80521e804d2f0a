#include "wormhash/bench/workload.h"

#include <algorithm>
#include <fstream>
#include <random>

#include "wormhash/support/random.h"

namespace wormhash::bench {

Lazy<Workload<uint64_t>> RandomIntegers(uint64_t key_count) {
  return Lazy<Workload<uint64_t>>([key_count] {
    auto workload = std::make_shared<Workload<uint64_t>>();
    const auto key = [](uint64_t index) { return support::RandomWord(0, index); };
    workload->key_count = key_count;
    workload->for_all_keys = [=](const auto& use) {
      std::vector<uint64_t> piece;
      for (uint64_t first = 0; first < key_count; first += piece.size()) {
        piece.resize(std::min<uint64_t>(1 << 14, key_count - first));
        for (size_t i = 0; i < piece.size(); ++i) piece[i] = key(first + i);
        use(piece);
      }
    };
    // A large filter needs more queries, or every cache line that is queried would stay in cache.
    const size_t count = key_count > 1 << 26 ? 1 << 22 : 1 << 20;
    std::mt19937_64 random(1);
    for (size_t i = 0; i < count; ++i) {
      workload->present.push_back(key(random() % key_count));
      workload->absent.push_back(key(key_count + i));
      workload->half_present.push_back(
          (random() % 2 == 0 ? workload->present : workload->absent).back());
    }
    workload->validity.resize(count / 8);
    for (uint32_t row = 0; row < count; ++row) {
      if (random() % 2 == 0) workload->selection.push_back(row);
      if (random() % 10 == 0) continue;
      workload->validity[row / 8] |= static_cast<uint8_t>(1 << row % 8);
      ++workload->valid_rows;
    }
    workload->answers = std::make_unique<bool[]>(count);
    return workload;
  });
}

Lazy<Workload<std::string_view>> Words(const std::string& prefix) {
  return Lazy<Workload<std::string_view>>([prefix] {
    std::ifstream file("/usr/share/dict/american-english-insane");
    std::vector<std::string> words;
    for (std::string word; std::getline(file, word);) words.push_back(prefix + word);
    if (words.empty()) {
      std::cerr << "the word list is missing: install wamerican-insane\n";
      std::exit(2);
    }
    std::mt19937_64 random(1);
    std::shuffle(words.begin(), words.end(), random);

    auto workload = std::make_shared<Workload<std::string_view>>();
    const size_t count = words.size() / 2;
    // The strings of each list of keys lie side by side in `text`, as they would in a column.
    size_t bytes = 0;
    for (const std::string& word : words) bytes += word.size();
    workload->text.reserve(2 * bytes);
    const auto add = [&text = workload->text](std::vector<std::string_view>& list,
                                              const std::string& word) {
      list.emplace_back(text.data() + text.size(), word.size());
      text += word;
    };
    for (size_t i = 0; i < count; ++i) add(workload->present, words[i]);
    for (size_t i = 0; i < count; ++i) add(workload->absent, words[count + i]);
    for (size_t i = 0; i < count; ++i) add(workload->half_present, words[random() % 2 * count + i]);
    workload->key_count = count;
    workload->for_all_keys = [keys = absl::MakeConstSpan(workload->present)](const auto& use) {
      use(keys);
    };
    workload->answers = std::make_unique<bool[]>(count);
    return workload;
  });
}

}  // namespace wormhash::bench
