#include "wormhash/blocked_bloom_filter.h"
#include "wormhash/tests/bloom/expect_bits.h"

namespace wormhash {
namespace {

using testing::ExpectBits;

TEST(Blocked, KeysSetExactlyTheSpecifiedBits) {
  ExpectBits<BlockedBloomFilter>(512, Xxh64(0), "hello", 0x26c7827d889f6da3,
                                 {77, 208, 37, 168, 509, 365});
  ExpectBits<BlockedBloomFilter>(512, Xxh64(0), "", 0xef46db3751d8e999,
                                 {477, 316, 129, 91, 241, 206});
  ExpectBits<BlockedBloomFilter>(512, Xxh64(7), "hello", 0xd329315f8bc34e2e,
                                 {421, 253, 486, 414, 489, 339});
  ExpectBits<BlockedBloomFilter>(512, Xxh64(0), -1, 0x85d136adb773c6c9,
                                 {267, 57, 55, 125, 440, 273});
  ExpectBits<BlockedBloomFilter>(512, Mixed<Moremur>(0), 0, 0xe7299dcd09e414d0,
                                 {461, 215, 367, 42, 196, 286});
  ExpectBits<BlockedBloomFilter>(512, Mixed<Moremur>(7), 42, 0x5000319cc0e38c73,
                                 {159, 352, 43, 135, 214, 48});
  ExpectBits<BlockedBloomFilter>(512512, Xxh64(0), "hello", 0x26c7827d889f6da3,
                                 {77635, 77616, 77377, 77337, 77559, 77648, 77444});
  ExpectBits<BlockedBloomFilter>(512512, Xxh64(0), "", 0xef46db3751d8e999,
                                 {479031, 478980, 478745, 478814, 479174, 478836, 478720});
  ExpectBits<BlockedBloomFilter>(512512, Xxh64(7), "hello", 0xd329315f8bc34e2e,
                                 {422743, 422639, 422715, 422841, 422505, 422768, 422408});
  ExpectBits<BlockedBloomFilter>(512512, Xxh64(0), -1, 0x85d136adb773c6c9,
                                 {267901, 268220, 267889, 268057, 268270, 267962, 268007});
  ExpectBits<BlockedBloomFilter>(512512, Mixed<Moremur>(0), 0, 0xe7299dcd09e414d0,
                                 {462786, 462628, 462377, 462350, 462357, 462664, 462728});
  ExpectBits<BlockedBloomFilter>(512512, Mixed<Moremur>(7), 42, 0x5000319cc0e38c73,
                                 {160160, 160101, 160128, 159883, 159943, 160002, 160137});
  ExpectBits<BlockedBloomFilter>(
      8589935104, Xxh64(0), "hello", 0x26c7827d889f6da3,
      {1301218631, 1301218806, 1301218773, 1301218812, 1301218634, 1301218802, 1301218604,
       1301218579, 1301218423, 1301218472, 1301218726, 1301218771});
  ExpectBits<BlockedBloomFilter>(
      8589935104, Xxh64(0), "", 0xef46db3751d8e999,
      {8028797005, 8028796949, 8028797224, 8028796934, 8028797351, 8028797275, 8028797194,
       8028797168, 8028796959, 8028796963, 8028797407, 8028797104});
  ExpectBits<BlockedBloomFilter>(
      8589935104, Xxh64(7), "hello", 0xd329315f8bc34e2e,
      {7085384805, 7085384814, 7085384803, 7085384705, 7085384896, 7085384852, 7085385062,
       7085385179, 7085385086, 7085384871, 7085384745, 7085385024});
  ExpectBits<BlockedBloomFilter>(
      8589935104, Xxh64(0), -1, 0x85d136adb773c6c9,
      {4490161766, 4490162106, 4490162036, 4490161997, 4490161856, 4490161787, 4490161776,
       4490161825, 4490161865, 4490162059, 4490162016, 4490162098});
  ExpectBits<BlockedBloomFilter>(
      8589935104, Mixed<Moremur>(0), 0, 0xe7299dcd09e414d0,
      {7756528999, 7756528996, 7756529114, 7756528881, 7756528976, 7756528645, 7756529145,
       7756528729, 7756528875, 7756528662, 7756529138, 7756528895});
  ExpectBits<BlockedBloomFilter>(
      8589935104, Mixed<Moremur>(7), 42, 0x5000319cc0e38c73,
      {2684380120, 2684379946, 2684379769, 2684380105, 2684380142, 2684379860, 2684379739,
       2684379790, 2684379815, 2684380025, 2684379674, 2684380044});
}

}  // namespace
}  // namespace wormhash
