"""Tests the warning for keys that are queried as one type but were inserted as another."""
import unittest
import uuid

from harness import CommandTest, lines


class Spelling(CommandTest):
    def fill_unrecorded(self, name, key_type, keys, *flags):
        """Builds a filter of `key_type` keys that does not record the type, as a program might."""
        self.out("build", name, "--capacity", "1000", *flags)
        self.warned("does not record", "add", name, "--type", key_type, stdin=keys)

    def test_every_command_tells_and_names_the_type(self):
        uuids = lines(uuid.UUID(int=key << 100) for key in range(3))
        for key_type, keys in [("int64", lines([1, 2, 3])), ("double", lines([0.5, 2, 3])),
                               ("uuid", uuids)]:
            self.fill_unrecorded("f", key_type, keys, "--force")
            told = f"sampled keys that are absent as text .* give --type {key_type}"
            for flags in [[], ["--mmap"]]:
                self.warned(told, "query", "f", *flags, stdin=keys, status=1)
            self.assertEqual(self.out("query", "f", "--type", key_type, stdin=keys), keys)
            self.write("g", self.read("f"))
            self.warned(told, "dedup", "g", "--fp", "0.01", stdin=keys)
            self.warned(told, "add", "f", stdin=keys)

    def test_counts_and_further_filters_are_watched_too(self):
        self.fill_unrecorded("counts", "int64", lines(range(9)), "--kind", "counting")
        self.out("build", "digits", stdin=lines(range(9)))
        self.warned("counts: .* --type int64", "query", "digits", "--also", "counts",
                    stdin=b"1\n2\n")
        self.out("build", "floats", stdin=lines(map(float, range(50))))
        self.warned("build it again", "query", "floats", "--type", "int64", "-v",
                    stdin=lines(range(50)))
        self.warned("--type int64", "query", "counts", "--counts", stdin=b"1\n2\n", status=1)
        self.warned("--type string", "query", "digits", "--type", "int64", stdin=lines(range(9)),
                    status=1)
        self.out("query", "digits", stdin=lines(range(100000)))

    def test_info_says_whether_a_type_is_recorded(self):
        for flags, is_recorded in [([], False), (["--hash", "mx3"], False), (["--trim"], True),
                                   (["--type", "int64"], True), (["--kind", "parquet"], True)]:
            self.out("build", "f", *flags, "--force")
            self.assertEqual(self.json("info", "f")["type_recorded"], is_recorded)
            self.assertEqual(b"No type is recorded" in self.out("info", "f"), not is_recorded)


if __name__ == "__main__":
    unittest.main()
