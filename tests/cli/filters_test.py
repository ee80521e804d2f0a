import fcntl
import re
import resource
import subprocess
import unittest

from harness import KINDS, SANITIZED, CommandTest, lines, peak_memory

KEYS = lines(range(5000))
OTHERS = lines(range(5000, 10000))


class Filters(CommandTest):
    def test_each_kind_finds_its_keys_in_order_and_few_others(self):
        for kind in KINDS:
            full = ["--ceiling", "5000"] if kind in ["growing", "counting"] else []
            self.out("build", kind, "--kind", kind, *full, stdin=KEYS)
            self.assertEqual(self.out("query", kind, stdin=KEYS), KEYS)
            passed = int(self.out("query", "-c", kind, stdin=OTHERS))
            self.assertLess(passed, 80)
            absent = self.out("query", "-v", "--mmap", kind, stdin=OTHERS)
            self.assertEqual(absent.count(b"\n"), 5000 - passed)
            info = self.json("info", kind)
            self.assertEqual(info["kind"], kind)
            self.assertAlmostEqual(info["estimated_keys"], 5000, delta=100)

    def test_build_sizes_for_the_distinct_keys(self):
        for kind in KINDS[:5] + ["growing"]:
            build = ("build", "-", "--kind", kind)
            exact = self.out(*build, "--capacity", "5e3", stdin=KEYS)
            self.assertEqual(self.out(*build, stdin=KEYS * 10), exact)

    def test_build_keeps_every_key_of_a_long_repetitive_input(self):
        # There are enough keys that `build` removes duplicates several times while it reads.
        keys = lines(range(1_500_000))
        self.assertEqual(self.out("build", "-", stdin=keys * 3),
                         self.out("build", "-", "--capacity", "1.5e6", stdin=keys))

    @unittest.skipIf(SANITIZED, "a sanitizer holds on to freed memory")
    def test_repeats_take_no_memory(self):
        def peak_megabytes(repeats):
            build = self.start("build", "f")
            build.stdin.write(b"a\n" * repeats)
            return peak_memory(build) / 1e6

        self.assertLess(peak_megabytes(20_000_000) - peak_megabytes(100_000), 10)

    def test_no_keys_give_a_filter_that_matches_nothing(self):
        self.out("build", "f")
        self.assertEqual(self.out("query", "f", stdin=KEYS, status=1), b"")

    def test_shards_and_adds_give_the_single_builds_bytes(self):
        for kind in KINDS[:3] + ["sectorized"]:
            shape = ("--kind", kind, "--capacity", "10_000")
            self.out("build", "whole", *shape, stdin=KEYS + OTHERS)
            self.out("build", "a", *shape, stdin=KEYS)
            self.out("build", "b", *shape, stdin=OTHERS)
            self.out("merge", "b", "a", "b")
            self.out("add", "a", stdin=OTHERS)
            self.assertEqual(self.read("a"), self.read("whole"))
            self.assertEqual(self.read("b"), self.read("whole"))

    def test_merge_says_what_differs(self):
        self.out("build", "a")
        self.out("build", "b", "--seed", "5")
        self.refused("seed (0 and 5)", "merge", "c", "a", "b")

    def test_adds_at_once_all_take_effect(self):
        for kind in ["blocked", "cuckoo"]:
            self.out("build", "f", "--capacity", "1e6", "--kind", kind, "--force")
            with open(self.dir / "f") as held:
                fcntl.flock(held, fcntl.LOCK_EX)
                adds = [self.start("add", "f") for _ in range(8)]
                for i, add in enumerate(adds):
                    add.stdin.write(lines(range(i, 5000, 8)))
                    add.stdin.close()
            self.assertEqual([add.wait() for add in adds], [0] * 8)
            self.assertEqual(self.out("query", "f", stdin=KEYS), KEYS)

    def test_overfilling_warns_with_the_rate(self):
        for kind in KINDS[:2] + ["sectorized"]:
            for rate in ["0.01", "0.0001"]:
                shape = ("--capacity", "5000", "--fp", rate, "--kind", kind)
                self.out("build", "f", *shape, stdin=KEYS)
                self.out("add", "f", stdin=KEYS)
                added = self.call("add", "f", stdin=OTHERS[:5000])
                now = self.json("info", "f")["current_fp"]
                expected = f"now {now:.3g}, not {rate}".encode()
                self.assertIn(expected, added.stderr)
                built = self.call("build", "f", *shape,
                                  stdin=KEYS + OTHERS[:5000])
                self.assertIn(expected, built.stderr)

    def test_a_sectorized_filter_is_held_to_the_rate_that_it_was_built_for(self):
        for rate in ["0.01", "0.001", "1e-06"]:
            self.out("build", "f", "--kind", "sectorized", "--fp", rate, "--capacity", "1e5",
                     "--force")
            self.out("add", "f", stdin=lines(range(100000)))
            self.warned(f"not {rate} ", "add", "f", stdin=lines(range(100000, 150000)))

    def test_a_shrink_that_gains_little_is_told(self):
        self.out("build", "f", "--kind", "sectorized", "--capacity", "2e5",
                 stdin=lines(range(100000)))
        self.warned("saved only", "shrink", "f")
        self.out("build", "f", "--kind", "sectorized", "--capacity", "1e6", stdin=KEYS)
        self.out("shrink", "f")

    def test_a_failed_save_leaves_the_old_file(self):
        self.out("build", "f", "--capacity", "1e6")
        old = self.read("f")
        self.refused(
            "cannot write", "add", "f", stdin=KEYS,
            preexec_fn=lambda: resource.setrlimit(
                resource.RLIMIT_FSIZE, (9999, 9999)))
        self.assertEqual(self.read("f"), old)

    def test_a_key_file_is_never_overwritten(self):
        (self.dir / "keys").write_bytes(KEYS)
        self.refused("is not a filter", "build", "keys")
        self.refused("not a wormhash filter", "add", "keys")
        self.refused("not a wormhash filter", "query", "keys")
        self.assertEqual(self.read("keys"), KEYS)

    def test_a_damaged_filter_is_refused(self):
        good = self.out("build", "-", stdin=KEYS)
        self.refused("truncated", "info", "-", stdin=good[:-1])
        (self.dir / "f").write_bytes(good[:-1] + bytes([good[-1] ^ 1]))
        self.refused("damaged", "query", "f", stdin=KEYS)

    def test_query_answers_at_once_and_ends_quietly(self):
        self.out("build", "f", stdin=b"B\nP\n")
        query = self.start("query", "f")
        for line in [b"B\n", b"P\r"]:
            query.stdin.write(line)
            self.assertEqual(query.stdout.readline(), line[:1] + b"\n")
        query.stdout.close()
        query.stdin.write(b"\nB\n")
        self.assertEqual(query.wait(), 0)
        self.assertEqual(query.stderr.read(), b"")

    def test_remove_undoes_one_add_whatever_the_repeats(self):
        self.out("build", "f", "--kind", "cuckoo", "--capacity", "1e4",
                 stdin=KEYS * 10)
        self.out("add", "f", stdin=OTHERS * 2)
        self.out("remove", "f", stdin=KEYS * 3)
        self.assertEqual(self.out("query", "f", stdin=OTHERS), OTHERS)
        self.assertEqual(self.json("info", "f")["estimated_keys"], 5000)
        self.call("remove", "f", stdin=b"absent\n", status=1)

    def test_a_full_cuckoo_filter_is_left_as_it_was(self):
        self.out("build", "f", "--kind", "cuckoo", stdin=KEYS)
        old = self.read("f")
        self.refused("full", "add", "f", stdin=OTHERS)
        self.assertEqual(self.read("f"), old)

    def test_the_wrong_key_type_is_refused(self):
        self.out("build", "f", "--kind", "parquet", "--type", "int32",
                 stdin=b"-1\n")
        self.assertEqual(self.out("query", "-c", "f", stdin=b"4294967295"),
                         b"1\n")
        self.refused("parquet-int32", "query", "f", "--type", "int64")
        self.refused("line 3 is not a number", "query", "f",
                     stdin=b"1\r\n\r\n4294967296\r\n")
        self.out("convert", "raw", "f", "--to", "parquet")
        self.refused("--type", "query", "raw")
        self.refused("--kind cuckoo", "remove", "f")

    def test_size_shows_every_kind_beside_the_default(self):
        size = self.json("size", "--keys", "1_000_000")
        self.assertEqual((size["bits"], size["probes"]), (9938432, 6))
        self.assertEqual([row["kind"] for row in size["kinds"]], KINDS + ["expiring"])
        large = self.json("size", "--keys", "1e9")["kinds"][2]
        self.assertIn("Arrow", large["error"])

    def test_bad_arguments_name_their_cause(self):
        for count in ["-1", "1.5", "1e20", "", "ten", "1e-3", "0x", "1 0"]:
            self.refused("whole number", "size", "--keys", count)
        for rate in ["0", "1", "nan", "100%", "0,01"]:
            self.refused("above 0 and below 1", "build", "f", "--fp", rate)
        self.refused("64-bit hash", "size", "--keys", "5e8", "--fp", "1e-12")
        self.refused("blocked, standard", "build", "f", "--kind", "xor")
        self.refused("missing: cannot open", "build", "f", "missing")
        self.refused("choose from build", "bulid")
        self.assertEqual(list(self.dir.iterdir()), [])

    def test_shrink_gives_the_memory_back(self):
        for kind in ["sectorized", "parquet"]:
            self.out("build", "f", "--kind", kind, "--capacity", "5e5", stdin=KEYS)
            self.out("shrink", "f")
            direct = self.out("build", "-", "--kind", kind, stdin=KEYS)
            self.assertAlmostEqual(len(self.read("f")) / len(direct), 1, delta=0.05)
            self.assertEqual(self.out("query", "f", stdin=KEYS), KEYS)
        self.out("build", "f", stdin=KEYS)
        self.refused("cannot shrink", "shrink", "f")

    def test_a_ribbon_filter_is_built_once(self):
        self.out("build", "f", "--kind", "ribbon", "--threads", "1", stdin=KEYS + OTHERS)
        self.assertEqual(self.out("build", "-", "--kind", "ribbon", stdin=OTHERS + KEYS * 2),
                         self.read("f"))
        self.out("build", "g", "--kind", "ribbon", stdin=KEYS)
        self.refused("build it again", "add", "f", stdin=KEYS)
        self.refused("keys of all the parts", "merge", "h", "f", "g")
        self.refused("leave out --capacity", "build", "h", "--kind", "ribbon", "--capacity", "9")

    def test_a_growing_filter_is_the_same_however_it_was_made(self):
        growing = ("--kind", "growing", "--ceiling", "1e5")
        whole = self.out("build", "-", *growing, stdin=KEYS + OTHERS)
        self.out("build", "a", *growing, stdin=b"0")
        self.out("build", "b", *growing, stdin=OTHERS)
        self.out("add", "a", stdin=KEYS)
        self.assertEqual(self.out("merge", "-", "b", "a", "b"), whole)
        self.assertEqual(self.json("info", "a")["ceiling"], 100000)
        self.warned("passed its ceiling", "add", "a", stdin=lines(range(102000)))
        self.refused("lower the ceiling to 18446744", "build", "c", *growing[:2], "--fp", "1e-12")
        self.warned("--ceiling is ignored", "build", "d", "--ceiling", "9")

    def test_sizes_and_rates_as_people_type_them(self):
        def size(*flags):
            return self.json("size", "--kind", "standard", *flags)

        for typed, plain in [("10M", "1e7"), ("2.5k", "2500"), ("1 G", "1e9"), ("0xb", "11")]:
            self.assertEqual(size("--keys", typed), size("--keys", plain))
        for typed, plain in [("8MB", "8e6"), ("8MiB", "8388608"), ("1.5 KiB", "1536"),
                             ("8mb", "8e6"), ("64B", "64")]:
            self.assertEqual(size("--keys", "9", "--memory", typed),
                             size("--keys", "9", "--memory", plain))
        self.assertEqual(size("--keys", "1M", "--fp", "0.7%"), size("--keys", "1M", "--fp", "7e-3"))
        for ambiguous in ["8M", "8Mb", "8b", "8Mi"]:
            self.refused("8MiB", "size", "--keys", "9", "--memory", ambiguous)
        for ambiguous in ["1B", "8MB", "1,000"]:
            self.refused("1M", "size", "--keys", ambiguous)

    def test_several_filters_say_which_matched(self):
        self.out("build", "a", "--fp", "1e-9", stdin=b"1\n2\n")
        self.out("build", "b", "--fp", "1e-9", "--kind", "ribbon", stdin=b"2\n3\n")
        self.out("build", "c", "--fp", "1e-9", "--hash", "mx3", stdin=b"03\n")
        ask, keys = ("query", "a", "--also", "b", "--also", "c"), lines(range(1, 5))
        self.assertEqual(self.out(*ask, stdin=keys), b"1\n2\n3\n")
        self.assertEqual(self.out(*ask, "-v", stdin=keys), b"4\n")
        self.assertEqual(self.out(*ask, "--which", stdin=keys), b"a\t1\na,b\t2\nb,c\t3\n")
        self.assertEqual(self.out(*ask, "--which", "-c", stdin=keys), b"a\t2\nb\t2\nc\t1\n")
        self.assertEqual(self.out(*ask, "--which", "--column", "n", stdin=b"n;m\n2;x\n"),
                         b'"filters";n;m\n"a,b";2;x\n')

    def test_each_command_names_its_own_default_kind(self):
        self.assertIn(b"by default blocked", self.out("build", "--help"))
        self.assertIn(b"by default growing, or sectorized", self.out("dedup", "--help"))

    def test_the_man_page_and_the_completion_follow_the_help(self):
        page = self.out("--generate-man").decode().replace("\\-", "-")
        for flag in re.findall(r"--[a-z-]+", self.out("dedup", "--help").decode()):
            self.assertIn(flag, page.split(".SS wormhash dedup")[1].split(".SS")[0])
        self.write("completion", self.out("--generate-bash"))
        for typed, offered in [("de", "dedup"), ("build f --ig", "--ignore-case"),
                               ("build --kind ri", "ribbon"), ("mixer av", "avalanche")]:
            script = (f"source completion; COMP_WORDS=(wormhash {typed});"
                      f"COMP_CWORD={len(typed.split())}; _wormhash; echo ${{COMPREPLY[*]}}")
            self.assertEqual(subprocess.check_output(["bash", "-c", script], cwd=self.dir),
                             lines([offered]))


if __name__ == "__main__":
    unittest.main()
