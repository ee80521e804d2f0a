#include "wormhash/base/status.h"

#include "gtest/gtest.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

TEST(IsOutOfMemory, SurvivesAPrefixAndIgnoresTheWords) {
  for (const absl::Status& status : {internal::NoMemory(), internal::OutOfMemory(1ULL << 40)}) {
    EXPECT_TRUE(base::IsOutOfMemory(status));
    EXPECT_TRUE(base::IsOutOfMemory(base::About("a path", status)));
  }
  // The path of the file must not decide.
  const absl::Status full_disk = absl::ErrnoToStatus(ENOSPC, "cannot write");
  EXPECT_FALSE(
      base::IsOutOfMemory(base::About("cannot allocate memory for the filter", full_disk)));
}

}  // namespace
}  // namespace wormhash
