import bz2
import gzip
import lzma
import struct
import subprocess
import unittest
import zlib

from harness import CommandTest, lines

KEYS = lines(range(60000))


def through(program):
    return lambda data: subprocess.check_output([program, "-c"], input=data)


PACKERS = [gzip.compress, bz2.compress, lzma.compress, through("zstd"), through("lz4")]
SKIPPABLE = struct.pack("<II", 0x184d2a50, 3) + b"abc"


class Compressed(CommandTest):
    def test_every_format_gives_the_plain_files_filter(self):
        plain = self.out("build", "-", stdin=KEYS)
        for pack in PACKERS:
            frames = pack(KEYS[:1001]) + pack(b"") + pack(KEYS[1001:]) + b"\0" * 4
            self.write("keys", frames)
            self.assertEqual(self.out("build", "-", "keys"), plain)
            for data in [pack(KEYS.decode().encode("utf-16")), gzip.compress(frames)]:
                self.assertEqual(self.out("build", "-", stdin=data), plain)
            self.assertEqual(self.out("build", "-", "-z", stdin=pack(KEYS.replace(b"\n", b"\0"))),
                             plain)
        for pack in PACKERS[3:]:
            self.assertEqual(self.out("build", "-", stdin=SKIPPABLE + pack(KEYS) + SKIPPABLE),
                             plain)

    def test_a_cut_or_damaged_stream_changes_no_filter(self):
        self.out("build", "f", "--capacity", "1e5", stdin=b"old")
        old = self.read("f")
        for pack in PACKERS:
            good = pack(KEYS)
            half = len(good) // 2
            for bad in [good[:half], good[:-1], good + good[:3], good + b"more\n",
                        good[:half] + bytes([good[half] ^ 4]) + good[half + 1:]]:
                for command in ["build", "add", "dedup"]:
                    self.refused("standard input: ", command, "f", "--force", stdin=bad)
                    self.assertEqual(self.read("f"), old)

    def test_a_slow_stream_is_answered_as_it_comes(self):
        self.out("build", "f", stdin=b"key")
        query, packer = self.start("query", "f"), zlib.compressobj(wbits=31)
        query.stdin.write(packer.compress(b"key\n") + packer.flush(zlib.Z_SYNC_FLUSH))
        self.assertEqual(query.stdout.readline(), b"key\n")

    def test_raw_keys_that_only_start_like_gzip_stay_keys(self):
        key = b"\x1f\x8bnot gzip\0"
        self.warned("looks compressed", "build", "f", "-z", stdin=key)
        self.assertEqual(self.out("query", "f", "-z", stdin=b"\0" + key), key)


if __name__ == "__main__":
    unittest.main()
