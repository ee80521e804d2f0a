import bz2
import gzip
import lzma
import re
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
            frames = pack(KEYS[:1001]) + pack(b"") + pack(KEYS[1001:])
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

    def test_zeros_are_told_wherever_the_formats_own_tool_objects(self):
        plain = self.out("build", "-", stdin=KEYS)
        for pack, tool in zip(PACKERS, ["gzip", "bzip2", "xz", "zstd", "lz4"]):
            for tail in [b"\0" * 4096, b"\0" * 7, b"\0" * 8 + pack(b"")]:
                self.write("keys", pack(KEYS) + tail)
                tested = subprocess.run([tool, "-t", "keys"], cwd=self.dir, capture_output=True)
                objects = tested.returncode != 0 or re.search(rb"garbage|undecod", tested.stderr)
                built = self.call("build", "-", "keys")
                self.assertEqual((built.stdout, b"zero bytes" in built.stderr),
                                 (plain, bool(objects)), (tool, len(tail), tested.stderr))

    def test_raw_keys_are_unpacked_even_if_the_header_comes_alone(self):
        packed = gzip.compress(b"a\0b\0")
        for cut in [4, 10, 11]:
            build = self.start("build", "-", "-z")
            build.stdin.write(packed[:cut])
            self.assertRaises(subprocess.TimeoutExpired, build.wait, 0.1)
            self.assertEqual(build.communicate(packed[cut:]),
                             (self.out("build", "-", stdin=b"a\nb\n"), b""))

    def test_zlib_and_lzma_are_refused_with_any_settings(self):
        for keys in [KEYS, b"a\nb\n"]:
            streams = [packer.compress(keys) + packer.flush() for level in [0, 2, 5, 9]
                       for packer in [zlib.compressobj(level), zlib.compressobj(level, wbits=12)]]
            streams += [lzma.compress(keys, lzma.FORMAT_ALONE,
                                      filters=[{"id": lzma.FILTER_LZMA1, **settings}])
                        for settings in [{"lc": 0}, {"pb": 0, "dict_size": 3 << 20},
                                         {"dict_size": 4096}]]
            for stream in streams:
                self.refused("is compressed", "build", "f", stdin=stream)
        for text in ["x^2 + y^2\n" * 99, "x^é and others\n", "HK office\nParis\n"]:
            self.out("build", "f", stdin=text.encode())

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
