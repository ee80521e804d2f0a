#include "wormhash/filter_options.h"

#include "gtest/gtest.h"

namespace wormhash {
namespace {

TEST(FilterOptions, AWindowImpliesTheExpiringKindButDoesNotSetIt) {
  FilterOptions options;
  EXPECT_EQ(KindName(options.ImpliedKind()), options.kind);
  EXPECT_EQ(options.ImpliedKind(FilterKind::kGrowing), FilterKind::kGrowing);
  options.window = Window{10, Window::kInserts};
  EXPECT_EQ(options.ImpliedKind(FilterKind::kGrowing), FilterKind::kExpiring);
  EXPECT_TRUE(absl::IsInvalidArgument(options.Type().status()));
}

TEST(FilterOptions, MessagesUseTheProgramsWordsForItsOptions) {
  FilterOptions options;
  options.hash = "mx3";
  options.type = "hex";
  EXPECT_EQ(options.Type().status().message(), "the hash mx3 cannot take keys of the type hex");
  options.words_for_type = "-t";
  EXPECT_EQ(options.Type().status().message(), "the hash mx3 cannot take -t hex");
  options.type = "string";
  EXPECT_EQ(options.Type().status().message(), "the hash mx3 cannot take -t string");

  options = {};
  options.ceiling = 5;
  options.words_for_ceiling = "-c";
  EXPECT_EQ(options.CheckAllUsed().message().substr(0, 13), "-c is ignored");
  options.kind = "expiring";
  options.words_for_window = "-w";
  EXPECT_EQ(options.Type().status().message(), "an expiring filter needs -w");
}

}  // namespace
}  // namespace wormhash
