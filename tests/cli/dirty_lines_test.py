"""--blanks, --comment, --bad-lines and --stats."""
import unittest

from harness import CommandTest, lines

HOSTS = b"""# A hosts file
127.0.0.1 localhost localhost.localdomain
   # 0.0.0.0 commented.example

0.0.0.0\tads.example   # why
0.0.0.0  spy.example#why
"""


class DirtyLines(CommandTest):
    def test_a_hosts_file_needs_no_preparing(self):
        flags = ["--blanks", "--field", "2", "--comment", "#"]
        self.assertEqual(self.out("build", "-", *flags, stdin=HOSTS),
                         self.out("build", "-", stdin=b"localhost\nads.example\nspy.example\n"))

    def test_each_name_on_a_line_of_a_hosts_file_can_be_a_key(self):
        hosts = b"0.0.0.0 a.example b.example\n0.0.0.0 c.example\n"
        for field in ["2", "2-"]:
            self.warned("line 1 has more names .* --each-field", "build", "f", "--blanks",
                        "--field", field, stdin=hosts)
        done = self.call("build", "-", "--blanks", "--field", "2-", "--each-field", "--stats",
                         stdin=hosts)
        self.assertEqual(done.stdout,
                         self.out("build", "-", stdin=b"a.example\nb.example\nc.example\n"))
        self.assertEqual(done.stderr, b"wormhash: 2 lines read, 0 bad\n")
        self.refused("--each-field needs --field", "build", "f", "--each-field")

    def test_each_field_counts_lines_and_can_be_undone(self):
        flags = ["--blanks", "--field", "2-", "--each-field", "--bad-lines", "skip", "--stats"]
        text = b"a 1 x y\nb 2\nc z\n"
        done = self.call("build", "f", "--kind", "counting", "--type", "int64", *flags, stdin=text)
        self.assertIn(b"3 lines read, 2 bad", done.stderr)
        self.assertEqual(self.out("query", "f", stdin=b"1\n2\n"), b"1\n2\n")
        self.call("remove", "f", *flags, stdin=text)
        self.assertEqual(self.call("query", "f", stdin=b"1\n2\n", status=1).stdout, b"")

    def test_a_log_is_not_taken_for_a_hosts_file(self):
        flags = ["--blanks", "--field", "2"]
        for command, line in [("build", b"127.0.0.1 GET /a.html\n"),
                              ("dedup", b"0.0.0.0 a.b c.d\n")]:
            self.assertEqual(self.call(command, command, *flags, stdin=line).stderr, b"")

    def test_a_comment_is_no_part_of_the_key_but_is_printed(self):
        for flags, text, printed in [
                ([], b"# top\na  # one\na\n", b"a  # one\n"),
                (["--field", "2"], b"x\t#\n\t# c\nx\ta # c\ny\ta\n", b"x\t#\nx\ta # c\n"),
                (["--column", "k"], b'# a, "b\n' * 60 + b'n,k\n1,a # x, "y\n# c\n2,"a" #\n3,"#"\n',
                 b'n,k\n1,a # x, "y\n3,"#"\n'),
                (["--json", "k"], b' # c\n{"k":"#"}\n{"k":"#"}\n', b'{"k":"#"}\n')]:
            self.assertEqual(self.out("dedup", "f", "--comment", "#", *flags, stdin=text), printed)
            (self.dir / "f").unlink()

    def test_bad_lines_are_errors_or_are_skipped_or_kept_and_always_counted(self):
        cases = [(["--field", "2"], b"", b"x\t%d\n", b"short\n"),
                 (["--field", "2", "--blanks"], b"", b"x %d\n", b"short\n"),
                 (["--type", "int64"], b"", b"%d\n", b"one\n"),
                 (["--field", "1,2", "--type", "int64"], b"", b"0\t%d\n", b"0\tone\n"),
                 (["--column", "b"], b"a,b\n", b"x,%d\n", b"1,2,3\n"),
                 (["--column", "b"], b"a,b\n", b'x,"%d"\n', b'"x"y,1\n'),
                 (["--column", "b"], b"a,b\n", b"x,%d\n", b'x,"torn\n')]
        for flags, header, good, bad in cases:
            text = header + good % 1 + bad + good % 1 + good % 2
            done = self.call("dedup", "f", *flags, stdin=text, status=2)
            self.assertRegex(done.stderr.decode(), f"line {2 + bool(header)} .*--bad-lines skip")
            done = self.call("dedup", "f", *flags, "--bad-lines", "skip", "--force", stdin=text)
            self.assertEqual((done.stdout, done.stderr), (header + good % 1 + good % 2,
                                                          b"wormhash: 1 bad line was skipped\n"))
            for invert, printed in [([], text), (["-v"], header + bad)]:
                done = self.call("query", "f", *invert, *flags, "--bad-lines", "keep", stdin=text)
                self.assertEqual(done.stdout, printed)
                self.assertIn(b"the first bad line: line %d " % (2 + bool(header)), done.stderr)
                self.assertIn(b"1 bad line was kept", done.stderr)
            (self.dir / "f").unlink()

    def test_many_bad_lines_among_keyless_ones_change_no_other_answer(self):
        cells = ["" if i % 5 == 0 else "x" if i % 3 == 0 else str(i) for i in range(50000)]
        text = lines(f"{i}\t{cell}" for i, cell in enumerate(cells))
        good = lines(filter(str.isdigit, cells))
        flags = ["--field", "2", "--bad-lines", "skip", "--type", "int64"]
        for options in [[], ["--capacity", "1e5", "--threads", "2"], ["--kind", "cuckoo"]]:
            self.call("build", "f", *flags, *options, "--force", stdin=text)
            self.assertEqual(self.read("f"),
                             self.out("build", "-", "--type", "int64", *options, stdin=good))
        done = self.call("query", "f", "--also", "f", "-v", *flags, "--stats", stdin=text)
        self.assertEqual(done.stdout, lines(f"{i}\t" for i in range(0, 50000, 5)))
        self.assertIn(b"50000 lines read, 10000 printed, 26667 dropped, 13333 bad\n", done.stderr)

    def test_a_line_that_is_too_long_can_be_skipped(self):
        for flags, header in [([], b""), (["--column", "k"], b"n,k\n1,")]:
            for length in [2**24 + 1, 2**25]:
                text = header + b"a\n" + b"x" * length + b"\r\n2,b\n"
                done = self.call("dedup", f"f{len(flags)}{length}", *flags, "--bad-lines", "skip",
                                 stdin=text)
                self.assertEqual(done.stdout, header + b"a\n2,b\n")
                self.assertIn(b"1 bad line was skipped", done.stderr)

    def test_stats_count_the_lines_of_every_input(self):
        self.write("log", b"a\n\nb\na\n")
        self.assertEqual(self.call("dedup", "f", "log", "log", "--stats").stderr,
                         b"wormhash: 6 lines read, 2 printed, 4 dropped, 0 bad\n")
        self.assertEqual(self.call("add", "f", "log", "--stats").stderr,
                         b"wormhash: 3 lines read, 0 bad\n")

    def test_flags_that_contradict_each_other_are_refused(self):
        self.refused("--blanks needs --field", "build", "f", "--blanks")
        self.refused("not both", "build", "f", "--blanks", "--field", "1", "--delimiter", ",")
        self.refused("--comment is a mark", "build", "f", "--comment", "")


if __name__ == "__main__":
    unittest.main()
