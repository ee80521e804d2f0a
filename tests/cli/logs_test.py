"""Tests log files as input: space-separated fields, endless streams, and NULs left by rotation."""
import gzip
import os
import select
import unittest

from harness import CommandTest

LINE = b'10.0.0.1 - - [01/Mar/2026:10:00:00 +0000] "GET /a,b HTTP/1.1" 200 5\n'
LOG = LINE + LINE.replace(b".1 -", b".2 -")
ADDRESS = ("--field", "1", "--delimiter", " ")


class MissingDelimiter(CommandTest):
    def test_the_warning_names_the_delimiter_that_the_lines_have(self):
        for text, cure in [(LOG, "give --delimiter ' '"), (b"a,b c\n", "give --delimiter ','"),
                           (b"ab:12\n", "give --delimiter ':'"), (b"a\n", "leave out --field")]:
            self.write("log", text)
            built = self.warned("no line has the delimiter .*" + cure,
                                "build", "-", "log", "log", "--field", "1")
            self.assertEqual(built, self.out("build", "-", "log"))
        self.warned(r"give --delimiter '\\t'", "build", "f", *ADDRESS, stdin=b"a\tb")
        self.refused("give --delimiter ' '", "build", "f", "--field", "2", stdin=LOG)

    def test_a_stream_that_pauses_is_told_before_it_ends(self):
        os.mkfifo(self.dir / "fifo")
        for name, path in [("f", "-"), ("g", "fifo")]:
            dedup = self.start("dedup", name, path, "--field", "1")
            with dedup.stdin if path == "-" else open(self.dir / path, "wb", 0) as stream:
                stream.write(LINE)
                self.assertEqual(dedup.stdout.readline(), LINE)
                self.assertTrue(select.select([dedup.stderr], [], [], 60)[0])
                self.assertIn(b"--delimiter ' '", dedup.stderr.readline())
            self.assertEqual((dedup.wait(), dedup.stderr.read()), (0, b""))

    def test_a_stream_that_never_pauses_is_told_too(self):
        dedup = self.start("dedup", "f", "--field", "1")
        for _ in range(100000):
            dedup.stdin.write(LINE * 1000)
            if select.select([dedup.stderr], [], [], 0)[0]:
                return self.assertIn(b"no line so far", dedup.stderr.readline())
        self.fail("there was no warning")

    def test_one_line_with_the_delimiter_is_enough(self):
        self.write("late", b"a b\n" * 100000 + b"c\td\n")
        self.out("build", "f", "late", "--field", "1")
        for text in [b"", b"\n", b"# A title\na\t1\n", b"\ta\n"]:
            self.out("build", "-", "--field", "1", stdin=text)
        self.out("build", "-", *ADDRESS, stdin=LOG)


class NulRuns(CommandTest):
    def test_a_run_is_told_with_its_cause_and_stays_in_its_key(self):
        for length in [8, 257, 65537]:
            data = bytes(length) + LOG
            for name, saved in [("log", data), ("log.gz", gzip.compress(data))]:
                self.write(name, saved)
                built = self.warned("line 1 has a run of NUL bytes, .*copytruncate.*tr -d",
                                    "build", "-", name)
                self.assertEqual(built, self.out("build", "-", "--encoding", "bytes", stdin=data))
        self.warned("line 3 .*copytruncate", "build", "f", *ADDRESS, stdin=LOG + bytes(99) + LOG)

    def test_an_error_that_a_run_causes_names_it(self):
        for flags in [(), ADDRESS, ("--column", "k"), ("--encoding", "bytes")]:
            self.refused("copytruncate", "build", "f", *flags, stdin=bytes(20 << 20) + b"k\na\n")
        self.refused("copytruncate", "build", "f", "--column", "k", stdin=bytes(99) + b"k\na\n")

    def test_other_nuls_have_their_own_cause_named(self):
        for codec in ["utf-16le", "utf-16be", "utf-32le", "utf-32be"]:
            self.warned("if this is UTF-16", "build", "f", stdin="a\n\nb\n".encode(codec))
        self.refused("give -z", "build", "f", stdin=b"key\0" * (5 << 20))
        self.assertEqual(self.out("dedup", "g", "-z", stdin=bytes(99) + b"a\0"), b"\0a\0")


if __name__ == "__main__":
    unittest.main()
