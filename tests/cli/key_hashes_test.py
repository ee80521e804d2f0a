"""Hashes written from docs/file-format.md must give that page's vectors, as the command does."""
import datetime
import fractions
import pathlib
import re
import struct
import unittest

from format_test import GOLDEN, moremur, tag_of, xxhash
from harness import CommandTest

PAGE = (pathlib.Path(__file__).parents[2] / "docs/file-format.md").read_text()
PRIME = 0xffffffffb0e442b7


def hash_of_word(word):
    return xxhash(1, (word % 2**64).to_bytes(8, "little"), 0)


def word_of_number(number):
    if number.denominator != 1 or not -2**127 <= number < 2**128:
        return number.numerator * pow(number.denominator, -1, PRIME) % PRIME + 0x3c6ef372fe94f82b
    if -2**63 <= number < 2**64:
        return int(number)
    high, low = divmod(int(number), 2**64)
    return low ^ moremur((high + hash_of_word(0) * (2 if number < 0 else 1)) % 2**64)


def hash_of_part(kind, text):
    if kind == "string":
        return xxhash(1, text.encode(), 0)
    if kind == "date":
        days = (datetime.date.fromisoformat(text) - datetime.date(1970, 1, 1)).days
        return hash_of_word(days + 0xbb67ae8584caa73b)
    if kind == "timestamp":
        since = datetime.datetime.fromisoformat(text) - datetime.datetime(1970, 1, 1)
        return hash_of_word(since // datetime.timedelta(microseconds=1) * 1000 + 0x6a09e667f3bcc908)
    return hash_of_word(word_of_number(fractions.Fraction(text)))


def hash_of_key(types, texts):
    state, *later = map(hash_of_part, types.split(","), texts.split(","))
    for part in later:
        state = moremur(((state >> 32 | state << 32) * GOLDEN + part) % 2**64)
    return state


class KeyHashes(CommandTest):
    def test_the_documented_steps_give_the_documented_vectors(self):
        vectors = re.findall(r"^\| `([\w,]+)` \| `(.+)` \| `([0-9a-f]{16})` \|$", PAGE, re.M)
        self.assertGreater(len(vectors), 10)
        for types, texts, expected in vectors:
            self.assertEqual(f"{hash_of_key(types, texts):016x}", expected, texts)
            fields = ",".join(str(i + 1) for i in range(len(types.split(","))))
            self.out("build", "f", "--kind", "growing", "--fp", "1e-9", "--type", types,
                     "--field", fields, "--delimiter", ",", "--force", stdin=texts.encode())
            data = self.read("f")
            payload = data[128 if "," in types else 64:]
            words = struct.unpack(f"<{len(payload) // 8}Q", payload)
            self.assertIsNotNone(tag_of(words, data[14], int(expected, 16)), texts)


if __name__ == "__main__":
    unittest.main()
