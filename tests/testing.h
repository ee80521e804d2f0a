// Helpers that the tests share.

#ifndef WORMHASH_TESTS_TESTING_H_
#define WORMHASH_TESTS_TESTING_H_

#if defined(_WIN32)
#include <process.h>
#else
#include <unistd.h>
#endif

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "gtest/gtest.h"
#include "wormhash/any_filter.h"
#include "wormhash/support/random.h"

namespace wormhash::testing {

// Returns the value in `result`, or prints the error and aborts if there is none.
template <typename T>
T Must(absl::StatusOr<T> result) {
  if (!result.ok()) {
    std::cerr << result.status() << '\n';
    std::abort();
  }
  return *std::move(result);
}

inline ::testing::AssertionResult Fails(const absl::Status& status, absl::StatusCode code,
                                        const std::string& part) {
  if (status.code() == code && std::string(status.message()).find(part) != std::string::npos)
    return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure()
         << "got " << status << ", not " << code << " with '" << part << "'";
}

template <typename T>
::testing::AssertionResult Fails(const absl::StatusOr<T>& result, absl::StatusCode code,
                                 const std::string& part) {
  return Fails(result.status(), code, part);
}

template <typename Result>
::testing::AssertionResult Invalid(const Result& result, const std::string& part) {
  return Fails(result, absl::StatusCode::kInvalidArgument, part);
}

// Returns whether a test can exhaust memory by limiting the address space. That limit does not work
// properly under a sanitizer or an emulator.
constexpr bool CanLimitMemory() {
#if defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
  return false;
#endif
#endif
#if defined(__linux__) && defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
  return true;
#else
  return false;
#endif
}

// Returns a path for a temporary file, which no other process uses.
inline std::string TemporaryPath(const std::string& name) {
  return ::testing::TempDir() + name + "-" + std::to_string(getpid());
}

// Returns `count` distinct pseudo-random words, which depend only on `seed`.
inline std::vector<uint64_t> RandomWords(size_t count, uint64_t seed) {
  std::vector<uint64_t> words(count);
  for (size_t i = 0; i < count; ++i) words[i] = support::RandomWord(seed, i);
  return words;
}

// Inserts `keys`, and asserts success if the filter's InsertBatch() returns a status.
template <typename Filter, typename Keys>
void InsertAll(Filter& filter, const Keys& keys) {
  if constexpr (std::is_void_v<decltype(filter.InsertBatch(keys))>) {
    filter.InsertBatch(keys);
  } else {
    ASSERT_EQ(filter.InsertBatch(keys), absl::OkStatus());
  }
}

template <typename Filter, typename = void>
constexpr bool kIsSized = false;
template <typename Filter>
constexpr bool kIsSized<Filter, std::void_t<decltype(Filter::ForCapacity(1, 0.5))>> = true;

template <typename Filter, typename = void>
constexpr bool kTakesInserts = false;
template <typename Filter>
constexpr bool kTakesInserts<Filter, std::void_t<decltype(std::declval<Filter>().Clear())>> = true;

template <typename Filter, typename = void>
constexpr bool kHasWindow = false;
template <typename Filter>
constexpr bool kHasWindow<Filter, std::void_t<decltype(std::declval<Filter>().window())>> = true;

// Returns a `Filter` of any kind that holds `keys`, and meets `fp_rate` for up to `capacity` keys.
template <typename Filter>
Filter FilterOf(const std::vector<uint64_t>& keys, uint64_t capacity, double fp_rate) {
  if constexpr (kTakesInserts<Filter>) {
    Filter filter = Must([&] {
      if constexpr (kIsSized<Filter>) {
        return Filter::ForCapacity(capacity, fp_rate);
      } else if constexpr (kHasWindow<Filter>) {
        return Filter::WithCeiling(capacity + 1, {3600}, fp_rate);
      } else {
        return Filter::WithCeiling(capacity + 1, fp_rate);
      }
    }());
    InsertAll(filter, keys);
    return filter;
  } else {
    return Must(Filter::FromKeys(keys, fp_rate));
  }
}

template <typename... Filters>
std::vector<FilterKind> KindsIn(::testing::Types<Filters...> /*list*/) {
  return {AnyFilter(FilterOf<Filters>({}, 1, 0.01)).kind()...};
}

template <typename Filter, typename Keys>
std::vector<bool> BatchAnswers(const Filter& filter, const Keys& keys) {
  const auto answers = std::make_unique<bool[]>(std::size(keys));
  EXPECT_EQ(filter.MayContainBatch(keys, {answers.get(), std::size(keys)}), absl::OkStatus());
  std::vector<bool> copy(answers.get(), answers.get() + std::size(keys));
  return copy;
}

template <typename Filter, typename Keys>
std::vector<bool> SingleAnswers(const Filter& filter, const Keys& keys) {
  std::vector<bool> answers;
  answers.reserve(std::size(keys));
  for (const auto& key : keys) answers.push_back(filter.MayContain(key));
  return answers;
}

template <typename Filter, typename Keys>
size_t CountPassing(const Filter& filter, const Keys& keys) {
  size_t passing = 0;
  for (const auto& key : keys) passing += filter.MayContain(key) ? 1U : 0U;
  return passing;
}

// Returns the XXH64 hash of the key that `text` spells as `type`.
inline absl::StatusOr<uint64_t> HashOfText(KeyForm::Type type, std::string_view text) {
  KeyParser parser({type});
  const absl::StatusOr<KeyColumn> key = parser.Parse({&text, 1});
  if (!key.ok()) return key.status();
  uint64_t hash = 0;
  EXPECT_EQ(AnyHasher().HashColumn(*key, {&hash, 1}), absl::OkStatus());
  return hash;
}

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_TESTING_H_
