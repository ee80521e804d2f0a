import csv
import json
import os
import pty
import signal
import unittest

from harness import CommandTest, lines


class Simulate(CommandTest):
    def test_headline_clears_the_worm_and_catches_double_hashing(self):
        rows = self.json("simulate", "headline", "--queries", "1e7")["results"]
        for row in rows:
            if row["scheme"] == "double-fastrange":
                self.assertEqual(row["verdict"], "worse", row)
            elif row["expected"] > 5e-5:
                self.assertEqual(row["verdict"], "matches", row)
            else:
                self.assertIn(row["verdict"], ["matches", "undecided"], row)

    def test_status_is_one_when_a_shipped_filter_is_judged_worse(self):
        # At a confidence this low, a correct filter is often judged worse purely by chance.
        statuses = set()
        for seed in range(20):
            run = self.start("simulate", "--scheme=worm", "--queries=1e5",
                             "--confidence=0.01", f"--seed={seed}",
                             "--format=csv")
            (row,) = csv.DictReader(run.stdout.read().decode().splitlines())
            self.assertEqual(run.wait(), int(row["verdict"] == "worse"))
            statuses.add(run.wait())
        self.assertEqual(statuses, {0, 1})

    def test_precision_is_reached_or_the_cap_is_stated(self):
        run = ("simulate", "--scheme", "worm", "--precision", "0.02")
        (row,) = self.json(*run)["results"]
        self.assertLess(row["high"] - row["low"], 0.04 * row["measured"])
        self.assertIn(b"reached --max-queries",
                      self.out(*run, "--max-queries", "1e5"))

    def test_a_scheme_says_what_size_it_used(self):
        rows = self.json("simulate", "--bits", "1000", "--queries", "100",
                         "--scheme", "worm,double-modulo,double-mask")
        self.assertEqual([row["bits"] for row in rows["results"]],
                         [999, 997, 1024])

    def rows(self, *flags):
        return self.json("simulate", "--queries", "1e4", *flags)["results"]

    def test_keys_alone_get_the_filter_that_the_library_would_build(self):
        (row,) = self.rows("--scheme", "blocked-worm", "--keys", "1e4")
        size = self.json("size", "--keys", "1e4", "--kind", "blocked", "--fp", "1%")
        self.assertEqual((row["bits"], row["probes"]), (size["bits"], size["probes"]))
        self.assertEqual((row["target"], row["note"]), (0.01, ""))

    def test_keys_that_fit_the_default_size_keep_it(self):
        for flags, bits in [(("--keys", "150"), 1023), (("--keys", "30", "--probes", "20"), 1023),
                            (("--keys", "200"), 1921), (("--keys", "693", "--probes", "9"), 8999),
                            (("--keys", "300", "--scheme", "worm"), 1023),
                            (("--keys", "700", "--probes", "1", "--scheme", "worm"), 1023),
                            (("--keys", "1e4", "--scheme", "ribbon"), 67968)]:
            self.assertEqual(self.rows(*flags)[0]["bits"], bits, flags)
        self.assertEqual(self.rows("--keys", "50")[0]["note"], "not sized for its keys")

    def test_a_rate_gets_the_smallest_filter_or_the_most_keys(self):
        schemes = ("--scheme", "worm,independent,blocked-remix,parquet,cuckoo,growing,bare")
        for flags in ("--keys", "500"), ("--bits", "8192"), ("--keys", "50", "--probes", "3"):
            for row in self.rows("--fp", "0.5%", *schemes, *flags):
                self.assertLessEqual(row["expected"], 0.005, row)
                if row["scheme"] == "independent":
                    less = (row["bits"], row["keys"] + 1) if "--bits" in flags else (
                        row["bits"] - 1, row["keys"])
                    (past,) = self.rows("--scheme=independent", f"--probes={row['probes']}",
                                        "--bits=%d" % less[0], "--keys=%d" % less[1])
                    self.assertGreater(past["expected"], 0.005)

    def test_bits_per_key_sizes_each_row_and_picks_the_probes(self):
        rows = self.rows("--scheme", "independent", "--keys", "1000", "--bits-per-key", "4,9.6,20")
        self.assertEqual([(row["bits"], row["probes"]) for row in rows],
                         [(4000, 3), (9600, 7), (20000, 14)])
        (row,) = self.rows("--scheme", "independent", "--bits", "800", "--bits-per-key", "8")
        self.assertEqual(row["keys"], 100)

    def test_a_short_file_keeps_half_its_keys_for_the_queries(self):
        self.write("keys", lines(range(500)))
        (row,) = self.rows("--scheme", "worm", "--key-file", "keys", "--fp", "1%")
        self.assertEqual(row["keys"], 250)

    def test_a_ribbon_filter_with_bits_to_spare_takes_its_widest_slots(self):
        (row,) = self.rows("--scheme", "ribbon", "--keys", "1000", "--bits-per-key", "50")
        self.assertEqual((row["false_negatives"], row["note"]), (0, "resized from 50000 bits"))

    def test_lists_give_every_combination(self):
        report = self.json("simulate", "--scheme", "remix", "--queries", "99", "--keys", "5,6",
                           "--bits", "63", "--bits", "1e2", "--probes", "2,3")
        self.assertEqual(report["sweep"], "keys,bits,probes")
        self.assertEqual([(row["keys"], row["bits"], row["probes"]) for row in report["results"]],
                         [(n, m, k) for n in (5, 6) for m in (63, 100) for k in (2, 3)])

    def test_a_row_says_that_it_is_saturated_or_resized(self):
        rows = self.rows("--scheme", "remix,parquet,ribbon", "--bits", "1000", "--keys", "2000",
                         "--probes", "8")
        self.assertEqual([row["note"].partition(" from")[0] for row in rows],
                         ["saturated", "saturated; resized", "resized"])
        self.assertEqual(rows[0]["verdict"], "undecided")
        self.assertIn("cannot take --probes 8", rows[2]["note"])
        self.assertRegex(self.out("simulate", "--scheme=worm", "--bits=1000", "--queries=99"),
                         rb"worm +999 .* resized from 1000 bits\n")

    def test_sizes_that_conflict_or_cannot_be_met_are_refused(self):
        self.refused("not both", "simulate", "--fp", "1%", "--bits-per-key", "8")
        self.refused("nothing for", "simulate", "--fp", "1%", "--bits", "99", "--keys", "9")
        self.refused("commas separate", "simulate", "--keys", "1,000,000")
        self.refused("above 0", "simulate", "--bits-per-key", "8,0")
        self.refused("not a whole number", "simulate", "--keys", "8,")
        self.refused("even with one key", "simulate", "--bits", "8", "--fp", "1e-9")
        self.refused("no size", "simulate", "--keys", "1e15", "--scheme", "remix")
        self.refused("chooses its own", "simulate", "headline", "--fp", "1%")

    def test_a_mixers_steps_give_the_counts_of_that_mixer(self):
        steps = {row["mixer"]: row["steps"] for row in self.json("mixer", "list")["mixers"]}
        self.assertIn(",", steps["nasam"])
        self.write("keys", lines(range(500)))
        for keys in ("--pattern", "strided"), ("--key-file", "keys"):
            named, spelt = (self.rows("--scheme", "worm", *keys, "--hash", f"{nasam},xxh3,{other}")
                            for nasam, other in [("nasam", "mx3"), (steps["nasam"], steps["mx3"])])
            self.assertEqual([row["false_positives"] for row in named],
                             [row["false_positives"] for row in spelt])
            self.assertEqual(spelt[0]["hash"], steps["nasam"])

    def test_a_weak_mixer_is_judged_worse_and_is_no_fault_of_the_library(self):
        (row,) = self.rows("--scheme", "blocked-worm", "--keys", "1000", "--pattern", "sequential",
                           "--hash", "mul:101")
        self.assertEqual(row["verdict"], "worse")
        rows = self.rows("--scheme", "worm", "--hash", "xs:33", "--hash", "xs:23,51")
        self.assertEqual(len({(row["hash"], row["pattern"]) for row in rows}), 10)
        self.refused("put spaces between", "simulate", "--hash", "xs:33,mul:101")
        self.refused("step 2 of the mixer", "simulate", "--hash", "xs:33 mul:2")

    def test_repeated_lines_of_a_file_are_not_queried(self):
        (row,) = self.json("simulate", "--scheme", "worm", "--key-file", "-",
                           "--queries", "1e6",
                           stdin=lines(range(500)) * 3)["results"]
        self.assertEqual(row["verdict"], "matches")

    def test_a_terminal_shows_progress_and_ctrl_c_prints_the_counts(self):
        screen, terminal = pty.openpty()
        run = self.start("simulate", "--scheme=worm", "--queries=1e13",
                         "--format=json", stderr=terminal)
        shown = b""
        while shown.count(b"%") < 2:
            shown += os.read(screen, 100)
        run.send_signal(signal.SIGINT)
        report = json.load(run.stdout)
        self.assertEqual(run.wait(), 130)
        self.assertTrue(report["interrupted"])
        self.assertGreater(report["results"][0]["queries"], 0)

    def test_bad_arguments_list_what_is_valid(self):
        self.refused("worm, worm32", "simulate", "--scheme", "triple")
        self.refused("headline, small-filters", "simulate", "big")
        self.refused("xxh64, xxh3", "simulate", "--hash", "md5")
        self.refused("xxh64, xxh3", "simulate", "--hash", "")
        self.refused("1 or more", "simulate", "--bits", "0")
        self.refused("more memory", "simulate", "--bits", "1e18")
        self.refused("too few", "simulate", "--key-file", "-", stdin=b"a\n")

    def test_the_strong_rivals_match_where_double_hashing_does_not(self):
        rows = self.json("simulate", "--bits", "256", "--probes", "12", "--queries", "4e6",
                         "--scheme", "remix,worm-add,worm-rotate,blocked-remix,double-fastrange")
        verdicts = [row["verdict"] for row in rows["results"]]
        self.assertEqual(verdicts[:3] + verdicts[4:], ["matches"] * 3 + ["worse"])
        self.assertEqual([row["false_negatives"] for row in rows["results"]], [0] * 5)

    def test_lines_under_a_mixer_are_said_to_be_hashed_first(self):
        self.write("keys", "\n".join(map(str, range(500))).encode())
        report = self.out("simulate", "--key-file", "keys", "--hash", "moremur", "--queries", "99")
        self.assertIn(b"first hashed with XXH64", report)

    def test_only_the_times_of_speed_differ_between_runs(self):
        run = ("simulate", "--scheme", "worm,double-mask,ribbon", "--queries", "1e4")
        self.assertEqual(self.out(*run), self.out(*run, "--threads", "3"))
        timed = self.json(*run, "--speed")["results"]
        for row in timed:
            self.assertGreaterEqual(row.pop("insert_ns"), 0)
            self.assertGreater(row.pop("query_ns"), 0)
        self.assertEqual(timed, self.json(*run)["results"])
        self.refused("one block", "simulate", "large-filters", "--speed")

    def test_a_worm_keeps_hashes_distinct_once_its_ranges_hold_them(self):
        rows = self.json("simulate", "entropy", "--queries", "4e5")["results"]
        promised = [row for row in rows if row["expected"] == 0]
        self.assertEqual([row["collisions"] for row in promised], [0] * 6)
        # These controls show that the experiment can find collisions. 65535^4 is below 2^64.
        self.assertAlmostEqual(rows[0]["collisions"], 4e5 * (1 - (65535 / 65536) ** 4), delta=2)
        for row in rows:
            if row["scheme"] == "independent32":
                self.assertGreater(row["collisions"], 0, row)
        self.refused("at most", "simulate", "entropy", "--queries", "1e9")
        self.refused("neither", "simulate", "entropy", "--speed")
        self.refused("worm32-add", "simulate", "entropy", "--scheme", "worm,remix")

    def test_a_worms_row_has_the_length_of_its_cycle(self):
        rows = self.json("simulate", "--scheme", "worm,worm32,remix", "--bits", str(2**27 + 1),
                         "--keys", "1", "--queries", "2")["results"]
        self.assertEqual([row["cycle"] for row in rows], [2**37, 32, None])

    def test_single_blocks_of_huge_filters_match_the_exact_rate(self):
        rows = self.json("simulate", "large-filters", "--scheme", "sectorized",
                         "--queries", "409600")["results"]
        self.assertGreater(max(row["bits"] for row in rows), 8 << 40)
        self.assertEqual({row["verdict"] for row in rows if row["probes"] < 16}, {"matches"})


if __name__ == "__main__":
    unittest.main()
