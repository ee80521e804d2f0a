#include "cli/input/splitter.h"

namespace wormhash::cli {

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
