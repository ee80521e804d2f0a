#include "wormhash/bloom_filter.h"
#include "wormhash/tests/bloom/expect_bits.h"

namespace wormhash {
namespace {

using testing::ExpectBits;

TEST(Standard, KeysSetExactlyTheSpecifiedBits) {
  ExpectBits<BloomFilter>(1023, Xxh64(0), "hello", 0x26c7827d889f6da3,
                          {154, 988, 74, 119, 721, 319, 372});
  ExpectBits<BloomFilter>(1023, Xxh64(0), "", 0xef46db3751d8e999,
                          {956, 176, 431, 116, 245, 310, 594});
  ExpectBits<BloomFilter>(1023, Xxh64(7), "hello", 0xd329315f8bc34e2e,
                          {843, 837, 637, 751, 1004, 825, 521});
  ExpectBits<BloomFilter>(1023, Xxh64(0), -1, 0x85d136adb773c6c9,
                          {534, 763, 411, 471, 702, 802, 304});
  ExpectBits<BloomFilter>(1023, Mixed<Moremur>(0), 0, 0xe7299dcd09e414d0,
                          {923, 764, 475, 736, 337, 194, 163});
  ExpectBits<BloomFilter>(1023, Mixed<Moremur>(7), 42, 0x5000319cc0e38c73,
                          {319, 706, 416, 596, 41, 336, 400});
  ExpectBits<BloomFilter>(8589934593, Xxh64(0), "hello", 0x26c7827d889f6da3,
                          {1301218555, 1879882631, 2458546707, 3037210783, 3615874859});
  ExpectBits<BloomFilter>(8589934593, Xxh64(0), "", 0xef46db3751d8e999,
                          {8028796527, 4931542227, 1834287926, 7326968219, 4229713919});
  ExpectBits<BloomFilter>(8589934593, Xxh64(7), "hello", 0xd329315f8bc34e2e,
                          {7085384383, 7874780024, 74241071, 863636711, 1653032351});
  ExpectBits<BloomFilter>(8589934593, Xxh64(0), -1, 0x85d136adb773c6c9,
                          {4490161499, 8211499136, 3342902179, 7064239816, 2195642859});
  ExpectBits<BloomFilter>(8589934593, Mixed<Moremur>(0), 0, 0xe7299dcd09e414d0,
                          {7756528538, 8420298459, 494133786, 1157903706, 1821673626});
  ExpectBits<BloomFilter>(8589934593, Mixed<Moremur>(7), 42, 0x5000319cc0e38c73,
                          {2684379961, 7038997766, 2803680977, 7158298782, 2922981993});
}

}  // namespace
}  // namespace wormhash
