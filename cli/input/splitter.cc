#include "cli/input/splitter.h"

#include "wormhash/key_form.h"

namespace wormhash::cli {

void KeyBatch::Add(std::string_view record, std::string_view key, uint64_t line) {
  if (key.empty() || (blank_is_no_key && TrimWhiteSpace(key).empty())) {
    keyless.push_back(whole_records.size());
  } else {
    keys.emplace_back(key.data(), key.size());
    line_numbers.push_back(line);
  }
  whole_records.emplace_back(record.data(), record.size());
}

void KeyBatch::Clear() {
  keys.clear();
  line_numbers.clear();
  whole_records.clear();
  keyless.clear();
}

void KeyBatch::SpreadAnswers(bool* answers, bool without_key) const {
  size_t record = whole_records.size();
  for (size_t left = keyless.size(); left > 0;) {
    --record;
    const bool is_keyless = record == keyless[left - 1];
    answers[record] = is_keyless ? without_key : answers[record - left];
    left -= size_t{is_keyless};
  }
}

}  // namespace wormhash::cli
