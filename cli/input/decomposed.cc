#include "wormhash/cli/input/decomposed.h"

#include <algorithm>
#include <iterator>
#include <optional>

#include "wormhash/cli/input/encoding.h"

namespace wormhash::cli {
namespace {

struct Mark {
  uint32_t point;
  std::u32string_view bases;
};

// For each combining mark (accent), the letters that Unicode can merge with it into one character.
// After any other letter, the mark is normal even in composed (NFC) text, so it gets no warning.
constexpr Mark kMarks[] = {
    {0x300, U"AEINOUWYaeinouwyΑΕΗΙΟΥΩαεηιουωЕИеи"},
    {0x301, U"ACEGIKLMNOPRSUWYZacegiklmnoprsuwyzÆØæøΑΕΗΙΟΥΩαεηιουωГКгк"},
    {0x302, U"ACEGHIJOSUWYZaceghijosuwyz"},
    {0x303, U"AEINOUVYaeinouvy"},
    {0x304, U"AEGIOUYaegiouyÆæΑΙΥαιυИУиу"},
    {0x306, U"AEGIOUaegiouΑΙΥαιυАЕЖИУаежиу"},
    {0x307, U"ABCDEFGHIMNOPRSTWXYZabcdefghmnoprstwxyz"},
    {0x308, U"AEHIOUWXYaehiotuwxyΙΥιυІАЕЖЗИОУЧЫЭаежзиоучыэіӘәӨө"},
    {0x309, U"AEIOUYaeiouy"},
    {0x30a, U"AUauwy"},
    {0x30b, U"OUouУу"},
    {0x30c, U"ACDEGHIKLNORSTUZacdeghijklnorstuzƷʒ"},
    {0x30f, U"AEIORUaeioruѴѵ"},
    {0x311, U"AEIORUaeioru"},
    {0x313, U"ΑΕΗΙΟΩαεηιορυω"},
    {0x314, U"ΑΕΗΙΟΡΥΩαεηιορυω"},
    {0x31b, U"OUou"},
    {0x323, U"ABDEHIKLMNORSTUVWYZabdehiklmnorstuvwyz"},
    {0x324, U"Uu"},
    {0x325, U"Aa"},
    {0x326, U"STst"},
    {0x327, U"CDEGHKLNRSTcdeghklnrst"},
    {0x328, U"AEIOUaeiou"},
    {0x32d, U"DELNTUdelntu"},
    {0x32e, U"Hh"},
    {0x330, U"EIUeiu"},
    {0x331, U"BDKLNRTZbdhklnrtz"},
    {0x342, U"αηιυω"},
    {0x345, U"ΑΗΩαηω"},
};

bool Composes(uint32_t base, uint32_t mark) {
  if (mark >= 0x3099) return base >= 0x3046 && base <= 0x30fd;  // A kana and its voicing mark.
  if (mark >= 0x1161) return base >= 0x1100 && base <= 0x1112;  // A Hangul consonant and vowel.
  return std::any_of(std::begin(kMarks), std::end(kMarks), [&](const Mark& known) {
    return known.point == mark && known.bases.find(static_cast<char32_t>(base)) != known.bases.npos;
  });
}

}  // namespace

bool HasDecomposedLetter(std::string_view text) {
  for (uint32_t before = 0; !text.empty();) {
    const std::optional<uint32_t> point = TakeCharacter(text);
    if (!point) return false;
    if (MayEndDecomposedLetter(*point) && Composes(before, *point)) return true;
    before = *point;
  }
  return false;
}

}  // namespace wormhash::cli
