import struct
import time
import unittest

from format_test import xxhash
from harness import SANITIZED, CommandTest, lines, peak_memory


class Windows(CommandTest):
    def test_a_line_comes_again_after_its_window_of_lines_even_across_runs(self):
        stream = lines(["a"] + 20 * ["b"])
        self.assertEqual(self.out("dedup", "f", "--window-lines", "8", stdin=stream),
                         lines("abbb"))
        self.assertEqual(self.out("dedup", "f", stdin=7 * b"b\n"), b"")
        self.assertEqual(self.out("dedup", "f", "--window-lines", "8", stdin=b"b\n"), b"b\n")
        info = self.json("info", "f")
        self.assertEqual((info["kind"], info["window"], info["time"]),
                         ("expiring", "8 inserts", 29))

    def test_every_command_follows_the_systems_clock(self):
        for name, window in [("brief", "0.001s"), ("long", "1.5d")]:
            self.out("build", name, "--window", window, stdin=b"built\n")
            self.out("add", name, stdin=b"added\n")
            self.out("dedup", name, "--window", window, stdin=b"printed\n")
        self.assertAlmostEqual(self.json("info", "long")["time"] / 1000, time.time(), delta=600)
        time.sleep(0.01)
        keys = b"built\nadded\nprinted\n"
        for flags in [[], ["--mmap"]]:
            self.assertEqual(self.out("query", "long", *flags, stdin=keys), keys)
            self.assertEqual(self.out("query", "brief", *flags, stdin=keys, status=1), b"")
        self.assertEqual(self.json("info", "brief")["estimated_keys"], 0)
        self.assertEqual(self.out("dedup", "long", "--window", "36h", stdin=keys), b"")
        self.assertEqual(self.out("dedup", "brief", stdin=keys), keys)

    def test_a_file_from_the_future_gets_a_warning(self):
        self.out("dedup", "f", "--window", "1h")
        data = bytearray(self.read("f"))
        struct.pack_into("<Q", data, len(data) - 24, int(1000 * (time.time() + 86400)))
        struct.pack_into("<Q", data, 48, xxhash(2, bytes(data[64:]), 0))
        struct.pack_into("<Q", data, 56, xxhash(2, bytes(data[:56]), 0))
        self.write("f", data)
        self.assertEqual(self.warned("seconds ahead", "dedup", "f", stdin=b"a\na\n"), b"a\n")

    def test_a_running_dedup_sees_the_time_pass(self):
        dedup = self.start("dedup", "f", "--window", "0.001s")
        for _ in range(2):
            dedup.stdin.write(b"a\n")
            self.assertEqual(dedup.stdout.readline(), b"a\n")
            time.sleep(0.01)

    def test_add_continues_the_count_of_lines_and_merge_warns_of_two_counts(self):
        self.out("build", "f", "--window-lines", "80", stdin=lines(range(1000)))
        self.out("add", "f", stdin=lines(range(1000, 1050)))
        self.assertEqual(self.read("f"), self.out("build", "-", "--window-lines", "80",
                                                  stdin=lines(range(1050))))
        self.out("build", "g", "--window-lines", "80", stdin=b"a\n")
        self.warned("have counted 1050 and 1 lines", "merge", "f", "f", "g")

    @unittest.skipIf(SANITIZED, "a sanitizer holds on to freed memory")
    def test_memory_stays_bounded(self):
        with open("/dev/null", "wb") as nowhere:
            dedup = self.start("dedup", "f", "--window-lines", "100k", stdout=nowhere)
        dedup.stdin.write(lines(range(500_000)))
        early = peak_memory(dedup)
        dedup.stdin.write(lines(range(500_000, 3_000_000)))
        self.assertLess(peak_memory(dedup) - early, 2e6)

    def test_a_bad_window_is_an_error(self):
        for window in ["24", "10m", "1h30min", "h", "1w"]:
            self.refused("units s, min, h and d", "dedup", "f", "--window", window)
        self.refused("above 0", "dedup", "f", "--window", "0s")
        self.refused("100 years", "dedup", "f", "--window", "1e9d")
        self.refused("--window-lines", "dedup", "f", "--window-lines", "0")
        self.refused("not both", "dedup", "f", "--window", "1h", "--window-lines", "9")
        self.refused("needs --window or --window-lines", "build", "f", "--kind", "expiring")
        self.refused("only an expiring filter", "build", "f", "--kind", "blocked", "--window", "1h")
        self.out("dedup", "f", "--window", "1h")
        self.refused("window is 1h, and the options ask for 2h", "dedup", "f", "--window", "2h")
        self.refused("ask for 9 inserts", "dedup", "f", "--window-lines", "9")
        self.out("dedup", "g")
        self.refused("g: a growing filter cannot forget", "dedup", "g", "--window", "1h")

    def test_repeats_are_the_lines_that_dedup_leaves_out(self):
        self.assertEqual(self.out("dedup", "f", "--repeats", "--column", "k",
                                  stdin=b"k,v\na,1\n,2\na,3\n,4\nb,5\n"), b"k,v\na,3\n")
        self.assertEqual(self.out("dedup", "f", "--repeats", stdin=b"b\nc\nc\n"), b"b\nc\n")


if __name__ == "__main__":
    unittest.main()
