"""Logs as they are found: with spaces between the fields, without an end, and after rotation."""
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
    def test_a_run_of_any_length_is_told_and_skipped(self):
        for flags in [(), ADDRESS]:
            clean = self.out("build", "-", *flags, stdin=LOG)
            for length in [1, 2, 3, 4, 257, 65535, 65536, 65537, 20 << 20]:
                self.write("log", bytes(length) + LOG)
                built = self.warned("line 1 starts with NUL bytes, .*copytruncate",
                                    "build", "-", "log", *flags)
                self.assertEqual(built, clean, length)

    def test_every_form_of_input_has_them_skipped(self):
        text = b"k\na\n"
        for data, flags in [(gzip.compress(bytes(1 << 20) + text), ()),
                            (bytes(9) + b"\xef\xbb\xbf" + text, ()),
                            (bytes(9) + text, ("--column", "k")),
                            (bytes(9) + text, ("--encoding", "latin1")),
                            (bytes(9) + b"title\n" + text, ("--skip", "1")),
                            (bytes(10) + "k\na\n".encode("utf-16be"), ("--encoding", "utf-16be"))]:
            (self.dir / "f").unlink(missing_ok=True)
            self.assertEqual(self.warned("line 1 .*copytruncate", "dedup", "f", *flags, stdin=data),
                             text)

    def test_runs_between_joined_logs_are_skipped_wherever_a_read_ends(self):
        for length in [1, 3, 100000]:
            for shift in range(5):
                first = b"x" * (65530 + shift) + b"\r\n"
                self.write("log", first + bytes(length) + b"b\n" + bytes(length))
                self.assertEqual(self.warned("line 2 .*copytruncate", "build", "-", "log"),
                                 self.out("build", "-", stdin=first + b"b"))

    def test_the_first_line_is_printed_as_soon_as_it_arrives(self):
        dedup = self.start("dedup", "f")
        dedup.stdin.write(b"\0a\n")
        self.assertEqual(dedup.stdout.readline(), b"a\n")

    def test_other_nuls_are_kept_and_their_own_cause_is_named(self):
        for codec in ["utf-16le", "utf-16be", "utf-32le", "utf-32be"]:
            self.warned("if this is UTF-16", "build", "f", stdin="a\n\nb\n".encode(codec))
        self.warned("line 1 has a run of NUL bytes", "build", "f", stdin=b"a" + bytes(99) + LOG)
        self.refused("run of NUL bytes", "build", "f", stdin=b"a" + bytes(20 << 20))
        self.refused("give -z", "build", "f", stdin=b"key\0" * (5 << 20))

    def test_raw_keys_keep_them(self):
        data = bytes(99) + LINE
        self.assertEqual(self.warned("copytruncate.*part of the line", "dedup", "f", "--encoding",
                                     "bytes", stdin=data), data)
        self.assertEqual(self.out("dedup", "g", "-z", stdin=bytes(99) + b"a\0"), b"\0a\0")


if __name__ == "__main__":
    unittest.main()
