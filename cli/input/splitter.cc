#include "wormhash/cli/input/splitter.h"

#include <utility>

#include "absl/strings/str_cat.h"

namespace wormhash::cli {

void Splitter::DoubtMixedEndings(KeyBatch& batch) {
  if (line_of_lone_cr_ == 0 || !has_lf_ || std::exchange(doubted_endings_, true)) return;
  batch.doubts.push_back(absl::StrCat("line ", line_of_lone_cr_,
                                      " ends in a lone CR and others in LF; if that CR is part of "
                                      "the line, give --lf-only"));
}

}  // namespace wormhash::cli
