"""Tests the command when the system clock is wrong. docs/time.md has the rules."""
import struct
import unittest

from format_test import xxhash
from harness import CommandTest, FakeClocks, lines

HOUR, DAY = 3600, 86400
KEYS = lines(range(1000))


class Clocks(CommandTest):
    def setUp(self):
        super().setUp()
        self.clocks = FakeClocks(self.dir)

    def build_at(self, lead, name, keys, window="1h"):
        self.clocks.set(date=lead)
        self.out("build", name, "--window", window, "--fp", "1e-6", stdin=keys, env=self.clocks.env)
        self.clocks.set()

    def test_a_merge_with_files_from_clocks_that_are_ahead_loses_no_key(self):
        parts = {"right": KEYS, "ahead": b"x\n", "further": b"y\n"}
        for order in ["right ahead further", "ahead right further", "further ahead right"]:
            for lead, name in zip([0, 2 * HOUR, 5 * HOUR], parts):
                self.build_at(lead, name, parts[name])
            done = self.call("merge", "right", *order.split())
            self.assertRegex(done.stderr.decode(), "warning: .* seconds ahead .*--reset-clock")
            self.out("merge", "right", "right", "--reset-clock")
            self.assertEqual(self.out("query", "right", stdin=KEYS + b"x\ny\n"), KEYS + b"x\ny\n")
            (self.dir / "right").unlink()

    def test_clocks_that_nearly_agree_and_old_files_are_not_told(self):
        for lead, name in [(0, "a"), (20, "b"), (-DAY, "old")]:
            self.build_at(lead, name, lines([name]))
        self.out("merge", "all", "old", "a", "b")
        self.assertEqual(self.out("query", "all", stdin=b"a\nb\nold\n"), b"a\nb\n")

    def test_whoever_opens_a_file_from_the_future_is_told(self):
        self.build_at(365 * DAY, "f", b"a\n")
        for command in ["query f", "query f --mmap", "info f", "add f", "dedup f", "merge g f",
                        "convert h f"]:
            self.warned("seconds ahead", *command.split(), stdin=b"a\n")
        self.out("build", "plain")
        self.refused("no window in real time", "merge", "plain", "plain", "--reset-clock")

    def test_a_writer_whose_clock_is_ahead_wipes_nothing_from_a_running_dedup(self):
        dedup = self.start("dedup", "f", "--window", "1h")
        dedup.stdin.write(b"a\n")
        self.assertEqual(dedup.stdout.readline(), b"a\n")
        self.build_at(2 * HOUR, "f", b"b\n")
        self.assertIn(b"seconds ahead", dedup.communicate()[1])
        self.assertEqual(self.warned("seconds ahead", "query", "f", stdin=b"a\nb\n"), b"a\nb\n")

    def prints(self, dedup, key):
        """Sends `key` and a unique end marker to `dedup`. Returns whether `key` is printed."""
        self.marks = getattr(self, "marks", 0) + 1
        dedup.stdin.write(lines([key, self.marks]))
        is_printed = dedup.stdout.readline() == lines([key])
        if is_printed:
            dedup.stdout.readline()
        return is_printed

    def test_a_step_of_the_date_is_told_and_expiry_goes_on(self):
        for steps in [[DAY, 0], [-2 * HOUR], [DAY]]:
            self.clocks.set()
            dedup = self.start("dedup", f"f{steps}", "--window", "1h", env=self.clocks.env)
            self.assertTrue(self.prints(dedup, "a"))
            for step in steps:
                self.clocks.set(date=step)
                self.assertFalse(self.prints(dedup, "a"))
                self.assertIn(b"clock stepped", dedup.stderr.readline())
            self.clocks.set(date=steps[-1], suspended=HOUR * 3 // 2)
            self.assertTrue(self.prints(dedup, "a"))
            self.assertEqual(dedup.communicate(), (b"", b""))
            again = self.call("dedup", f"f{steps}", stdin=b"a\n", env=self.clocks.env)
            self.assertEqual((again.stdout, b"ahead" in again.stderr), (b"", steps[-1] < 0))

    def test_a_step_that_add_sees_expires_none_of_the_files_keys(self):
        self.build_at(0, "f", KEYS)
        add = self.start("add", "f", env=self.clocks.env)
        add.stdin.write(b"x\n" * 150_000)
        self.clocks.set(date=2 * HOUR)
        self.assertIn(b"clock stepped", add.communicate(b"y\n")[1])
        self.assertEqual(self.out("query", "f", stdin=KEYS, env=self.clocks.env), KEYS)

    def test_a_reset_revives_no_key(self):
        self.build_at(-2 * HOUR, "f", KEYS)
        self.out("merge", "f", "f", "--reset-clock")
        self.assertEqual(self.json("info", "f")["estimated_keys"], 0)

    def test_a_suspend_is_real_time(self):
        dedup = self.start("dedup", "f", "--window", "1h", env=self.clocks.env)
        self.assertTrue(self.prints(dedup, "a"))
        self.clocks.set(suspended=DAY)
        self.assertTrue(self.prints(dedup, "a"))
        self.assertEqual(dedup.communicate(), (b"", b""))

    def test_a_window_of_ticks_cannot_follow_the_clock_and_says_so(self):
        self.out("build", "f", "--window-lines", "9", stdin=b"a\n")
        data = bytearray(self.read("f"))
        struct.pack_into("<Q", data, len(data) - 8, 0)
        struct.pack_into("<Q", data, 48, xxhash(2, bytes(data[64:]), 0))
        struct.pack_into("<Q", data, 56, xxhash(2, bytes(data[:56]), 0))
        self.write("f", data)
        self.assertEqual(self.out("query", "f", stdin=b"a\n"), b"a\n")
        for command in ["dedup", "add"]:
            self.warned("window is in ticks", command, "f", stdin=KEYS * 100)

    def test_adds_that_overlap_on_a_window_of_lines_keep_the_slower_ones_keys(self):
        self.out("build", "f", "--window-lines", "1000", "--fp", "1e-6", stdin=b"first\n")
        slower = self.start("add", "f")
        # A pipe cannot buffer 300,000 bytes, so this write returns only after the command has
        # opened the filter file and started to read its input.
        slower.stdin.write(b"\n" * 300_000)
        self.out("add", "f", stdin=lines(range(1000, 6000)))
        self.assertEqual(slower.communicate(b"slow\n"), (b"", b""))
        self.assertEqual(self.out("query", "f", stdin=b"first\nslow\n5001\n"), b"slow\n5001\n")
        self.assertEqual(self.json("info", "f")["time"], 5002)


if __name__ == "__main__":
    unittest.main()
