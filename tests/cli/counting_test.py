import collections
import random
import unittest

from harness import SANITIZED, CommandTest, lines, peak_memory

COUNTING = ("--kind", "counting", "--fp", "1e-6")
WORDS = [int(1 / (random.Random(i).random() + 1e-4)) for i in range(100000)]


class Counting(CommandTest):
    def test_counts_are_printed_as_uniq_prints_them(self):
        self.out("build", "f", *COUNTING, stdin=lines(WORDS))
        counts = collections.Counter(WORDS)
        expected = lines(f"{count:7} {word}" for word, count in counts.items())
        for flags in [[], ["--mmap"]]:
            self.assertEqual(self.out("query", "f", "--counts", *flags,
                                      stdin=lines([*counts, "absent"])), expected)
        self.assertEqual(self.out("query", "f", "--counts", "-v", stdin=b"1\nabsent\n"),
                         b"      0 absent\n")

    def test_a_table_gets_a_column_of_counts_summed_over_the_filters(self):
        self.out("build", "f", *COUNTING, "--ignore-case", stdin=b"a\nA\nb\n")
        self.out("build", "g", *COUNTING, stdin=b"b\nc\n")
        self.assertEqual(self.out("query", "f", "--also", "g", "--counts", "--column", "k",
                                  stdin=b"k;v\n;0\n;1\nA;2\n;3\nb;4\nz;5\nc;6\n"),
                         b'"count";k;v\n2;A;2\n2;b;4\n1;c;6\n')

    def test_shards_adds_and_removals_give_the_single_builds_file(self):
        whole = self.out("build", "-", *COUNTING, stdin=lines(WORDS))
        self.out("build", "a", *COUNTING, stdin=lines(WORDS[:100]))
        self.out("build", "b", *COUNTING, stdin=lines(WORDS[100:]))
        self.assertEqual(self.out("merge", "-", "a", "b"), whole)
        self.out("add", "b", stdin=lines(WORDS[:100]))
        self.assertEqual(self.read("b"), whole)
        self.out("remove", "b", stdin=lines(WORDS[100:]))
        self.assertEqual(self.read("b"), self.read("a"))
        self.warned("1 of 2 keys were not in b", "remove", "b", stdin=b"1\nabsent\n")

    @unittest.skipIf(SANITIZED, "a sanitizer holds on to freed memory")
    def test_removing_needs_memory_only_for_the_distinct_keys(self):
        self.out("build", "f", *COUNTING, stdin=b"a\n" * 4_000_003)
        remove = self.start("remove", "f")
        remove.stdin.write(b"a\n" * 500_000)
        early = peak_memory(remove)
        remove.stdin.write(b"a\n" * 3_500_000)
        self.assertLess(peak_memory(remove) - early, 2e6)
        self.assertEqual(remove.communicate(), (b"", b""))
        self.assertEqual(self.out("query", "f", "--counts", stdin=b"a\n").split(), [b"3", b"a"])

    def test_a_merge_that_takes_a_part_twice_is_told(self):
        for kind in [COUNTING, ("--kind", "cuckoo", "--capacity", "100")]:
            for name in "abc":
                self.out("build", name, *kind, stdin=lines([name, "common"]))
            self.warned("./a is given twice", "merge", "-", "a", "b", "./a")
            self.out("merge", "all", "a", "b", "--force")
            self.out("merge", "all", "all", "c")
            self.out("build", "b", *kind, stdin=b"rebuilt\n")
            for _ in range(2):
                self.warned("all is among the inputs", "merge", "all", "a", "all", "b", "c")
        self.out("build", "total", *COUNTING, stdin=b"a\na\nb\n")
        for today in [b"a\n", b"a\nb\nc\n", lines(9 * "abcd")]:
            self.out("build", "today", *COUNTING, stdin=today)
            self.out("merge", "total", "total", "today")

    def test_what_cannot_be_counted_is_an_error(self):
        self.out("build", "plain", stdin=b"a\n")
        self.refused("cannot count keys; only a counting", "query", "plain", "--counts")
        self.refused("cannot go with", "query", "plain", "--counts", "-c")
        self.refused("whether a key is new", "dedup", "f", *COUNTING)


if __name__ == "__main__":
    unittest.main()
