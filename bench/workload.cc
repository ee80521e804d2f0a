#include "wormhash/bench/workload.h"

#include <algorithm>
#include <fstream>
#include <random>

#include "wormhash/support/random.h"

namespace wormhash::bench {
namespace {

// Sets the members of `workload` that have an entry for each query.
template <typename Key>
void AddRowsAndAnswers(Workload<Key>& workload, std::mt19937_64& random) {
  const size_t count = workload.half_present.size();
  workload.validity.resize((count + 7) / 8);
  for (uint32_t row = 0; row < count; ++row) {
    if (random() % 2 == 0) workload.selection.push_back(row);
    if (random() % 10 == 0) continue;
    workload.validity[row / 8] |= static_cast<uint8_t>(1 << row % 8);
    ++workload.valid_rows;
  }
  workload.answers = std::make_unique<bool[]>(count);
}

// Appends UUID number `index` to `text`, and returns it. `text` must have reserved room for it.
std::string_view AppendUuid(uint64_t index, std::string& text) {
  for (size_t digit = 0; digit < 32; ++digit) {
    if (digit >= 8 && digit <= 20 && digit % 4 == 0) text += '-';
    text += "0123456789abcdef"[support::RandomWord(digit / 16, index) >> digit % 16 * 4 & 15];
  }
  return {text.data() + text.size() - kUuidBytes, kUuidBytes};
}

}  // namespace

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
    AddRowsAndAnswers(*workload, random);
    return workload;
  });
}

namespace {

// Returns a workload whose keys are a random half of `words`. It gives them all in one batch.
std::shared_ptr<Workload<std::string_view>> HalfOf(std::vector<std::string> words) {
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
  AddRowsAndAnswers(*workload, random);
  return workload;
}

}  // namespace

Lazy<Workload<std::string_view>> ListedUuids(size_t key_count) {
  return Lazy<Workload<std::string_view>>([key_count] {
    std::vector<std::string> uuids(2 * key_count);
    for (size_t i = 0; i < uuids.size(); ++i) AppendUuid(i, uuids[i]);
    return HalfOf(std::move(uuids));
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
    return HalfOf(std::move(words));
  });
}

Lazy<Workload<std::string_view>> Uuids(uint64_t key_count) {
  return Lazy<Workload<std::string_view>>([key_count] {
    auto workload = std::make_shared<Workload<std::string_view>>();
    workload->key_count = key_count;
    workload->for_all_keys = [=](const auto& use) {
      for (uint64_t first = 0, count = 0; first < key_count; first += count) {
        count = std::min<uint64_t>(1 << 14, key_count - first);
        std::string text;
        text.reserve(count * kUuidBytes);
        std::vector<std::string_view> piece;
        piece.reserve(count);
        for (size_t i = 0; i < count; ++i) piece.push_back(AppendUuid(first + i, text));
        use(piece);
      }
    };
    constexpr size_t kCount = 1 << 18;
    std::string& text = workload->text;
    text.reserve(3 * kCount * kUuidBytes);
    std::mt19937_64 random(1);
    for (size_t i = 0; i < kCount; ++i)
      workload->present.push_back(AppendUuid(random() % key_count, text));
    for (size_t i = 0; i < kCount; ++i) workload->absent.push_back(AppendUuid(key_count + i, text));
    for (size_t i = 0; i < kCount; ++i) {
      const uint64_t index = random() % 2 == 0 ? random() % key_count : key_count + i;
      workload->half_present.push_back(AppendUuid(index, text));
    }
    AddRowsAndAnswers(*workload, random);
    return workload;
  });
}

}  // namespace wormhash::bench
