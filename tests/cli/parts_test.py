"""Keys of several parts, and dates, timestamps and decimals, in the command."""
import unittest

from harness import KINDS, CommandTest, lines

SALES = b'shop,day,total\nacme,2026-03-01,1.50\n"a,b",2026-03-02,2\n'
PAIR = ["--column", "shop", "--column", "day"]


class Parts(CommandTest):
    def test_every_reader_gives_the_same_file(self):
        readers = [
            (PAIR, SALES),
            (["--all-columns"], b'\nshop;day;;\nacme;2026-03-01;;\na,b;"2026-03-02";;\n'),
            (["--field", "3,1"], b"2026-03-01\tx\tacme\n2026-03-02\t\ta,b\textra\n"),
            (["--field", "2-"], b"1\tacme\t2026-03-01\n2\ta,b\t2026-03-02\n"),
            (["--field", "1", "--field", "2-2", "--blanks"], b" acme  2026-03-01\na,b\t2026-03-02"),
            (["--json", "shop", "--json", "at.day"],
             b'{"shop":"acme","at":{"day":"2026-03-01"}}\n{"at.day":"2026-03-02","shop":"a,b"}\n')]
        for options in [[], ["--type", "string,date"], ["--capacity", "9", "--threads", "2"],
                        *(["--kind", kind] for kind in KINDS if kind != "parquet")]:
            files = {self.out("build", "-", *options, *flags, stdin=text)
                     for flags, text in readers}
            self.assertEqual(len(files), 1, options)

    def test_a_query_needs_no_type_and_parts_do_not_run_together(self):
        self.out("build", "f", "--fp", "1e-9", "--field", "1-3", "--type", "string,string,decimal",
                 stdin=b"ab\tc\t1.50\n")
        self.assertEqual(self.json("info", "f")["type"], "string,string,decimal")
        asked = b"a\tbc\t1.50\nc\tab\t1.50\nab\tc\t15e-1\n"
        self.assertEqual(self.out("query", "f", "--field", "1-3", stdin=asked), b"ab\tc\t15e-1\n")

    def test_the_wrong_number_or_type_of_parts_is_an_error(self):
        self.out("build", "pairs", *PAIR, "--type", "string,date", "--kind", "counting",
                 stdin=SALES)
        self.out("build", "shops", "--column", "shop", stdin=SALES)
        self.out("build", "none")
        for command in ["query", "add", "remove"]:
            self.refused("have 2 parts (string,date), and this key has 1", command, "pairs",
                         "--column", "shop", "--bad-lines", "skip", stdin=SALES)
        self.refused("and this key has 3", "query", "pairs", "--all-columns", stdin=SALES)
        self.refused("line 2 is not a date", "query", "pairs", "--column", "day", "--column",
                     "shop", stdin=SALES)
        self.refused("have one part, and this key has 2", "query", "none", "--also", "shops", *PAIR,
                     stdin=SALES)
        self.refused("the options ask for 'string,timestamp'", "query", "pairs", *PAIR, "--type",
                     "string,timestamp", stdin=SALES)
        self.refused("the options ask for 'date'", "query", "shops", "--type", "date")
        self.refused("has no column 'week'", "build", "f", *PAIR, "--column", "week", stdin=SALES)
        self.refused("holds one column", "build", "f", *PAIR, "--kind", "parquet", stdin=SALES)

    def test_an_empty_filter_takes_the_parts_of_its_first_keys(self):
        self.out("build", "f", "--kind", "growing")
        self.out("build", "empty", "--kind", "growing")
        self.out("query", "f", *PAIR, stdin=SALES, status=1)
        self.out("add", "f", *PAIR, stdin=SALES)
        self.out("merge", "both", "empty", "f")
        self.assertEqual(self.out("query", "both", *PAIR, stdin=SALES), SALES)

    def test_an_empty_named_part_is_no_key_but_an_empty_cell_is_part_of_a_row(self):
        table = b"a,b\n1,\n1,\n,\n,\n"
        self.assertEqual(self.out("dedup", "f", "--column", "a", "--column", "b", stdin=table),
                         table)
        self.assertEqual(self.out("dedup", "g", "--all-columns", stdin=table), b"a,b\n1,\n,\n,\n")
        self.assertEqual(self.out("dedup", "h", "--all-columns", "--type", "int64", stdin=table),
                         table)
        self.out("build", "i", "--all-columns", "--type", "int64", "--capacity", "9", "--threads",
                 "2", stdin=table)
        self.assertEqual(self.json("info", "i")["estimated_keys"], 0)

    def test_an_open_range_has_any_number_of_parts_only_with_blanks(self):
        log = b"Mar  1 a b\nMar 10 a\nMar 11  a   b\nMar 12 a b c\nMar 13 a\n"
        self.assertEqual(self.out("dedup", "f", "--blanks", "--field", "3-", stdin=log),
                         b"Mar  1 a b\nMar 10 a\nMar 12 a b c\n")
        self.assertEqual(self.out("query", "f", "--field", "1,2", stdin=b"a\tb\nb\ta\n"), b"a\tb\n")
        ragged = b"1\ta\tb\n2\ta\n3\tc\td\n"
        self.refused("line 2 does not fit", "build", "g", "--field", "2-", stdin=ragged)
        self.call("build", "g", "--field", "2-", "--bad-lines", "skip", stdin=ragged)
        self.assertEqual(self.read("g"),
                         self.out("build", "-", "--field", "1,2", stdin=b"a\tb\nc\td\n"))

    def test_all_columns_loses_no_row_above_its_header_in_silence(self):
        for table in [b",value\n0,a\n1,b\n", b"name\nalice\nbob\nsmith;john\n",
                      b"shop, day\nacme, 1\nbolt,2\ncat, 3\n"]:
            self.assertEqual(self.out("dedup", "f", "--all-columns", "--trim", stdin=table), table)
            (self.dir / "f").unlink()
        for title in [b"Sales\n\n", b"Sales;\n"]:
            printed = self.warned("above it for titles", "dedup", "f", "--all-columns",
                                  stdin=title + b"a;b\n1,5;2,5\n")
            self.assertEqual(printed, b"a;b\n1,5;2,5\n")
            (self.dir / "f").unlink()
        self.warned("line 2 is taken .* --skip 1 if", "build", "f", "--all-columns",
                    stdin=b'Title\n"a\nb",c\nx,y\n')
        self.warned("although it has a number", "build", "f", "--all-columns", stdin=b"1,a\n2,b\n")
        self.out("build", "f", "--all-columns", "--skip", "0", stdin=b"1,a\n2,b\n")

    def test_an_integer_that_pandas_wrote_as_a_float_is_told_of(self):
        table = b"shop,day\n7.0,2026-03-01\n"
        self.warned("7.0 in part 1 .* is not 7", "build", "f", *PAIR, stdin=table)
        self.out("build", "f", *PAIR, "--type", "int64,date", stdin=table)

    def test_a_wide_row_is_a_key(self):
        table = lines(",".join(f"{letter}{i}" for i in range(300)) for letter in "hxyx")
        self.assertEqual(self.out("dedup", "f", "--all-columns", stdin=table).count(b"\n"), 3)

    def test_a_second_header_that_moves_any_wanted_column_is_told(self):
        done = self.call("build", "f", "--column", "a", "--column", "b", "--skip", "0",
                         stdin=b"a,c,b\n1,2,3\na,b,c\n4,5,6\n")
        self.assertIn(b"in another order, so the keys below it are not their 'b'", done.stderr)

    def test_a_list_of_fields_is_checked(self):
        for fields in ["0", "3-2", "2-,4", "id", "1,,2", "-", "-1", "1-99999"]:
            self.refused(f"--field: '{fields}'", "build", "f", f"--field={fields}")

    def test_parquet_takes_dates_as_days_and_refuses_timestamps(self):
        self.out("build", "f", "--kind", "parquet", "--type", "date", stdin=b"1970-01-08\n")
        self.out("convert", "own", "f", "--to", "parquet")
        self.assertEqual(self.out("query", "own", "--type", "int32", stdin=b"7\n8\n"), b"7\n")
        self.out("query", "own", "--type", "date", stdin=b"19700108\n")
        self.refused("physical type", "build", "g", "--kind", "parquet", "--type", "timestamp")


if __name__ == "__main__":
    unittest.main()
