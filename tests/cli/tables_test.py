import csv
import io
import random
import re
import subprocess
import unittest

from harness import PROGRAM, CommandTest

# The table is long enough that some reads end inside a quoted cell or a line ending.
KEYS = ["a,b", "c;d", 'e"f', "g\nh", "i\tj", "é"] + [f'"{i}",\n{i}' for i in range(12000)]
ROWS = [["id", "Clé", "note"]] + [[i, key, "x;y,z"] for i, key in enumerate(KEYS)]


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


class Tables(CommandTest):
    def build(self, text, column="Clé", codec="utf-8"):
        return self.out("build", "-", "--column", column, stdin=text.encode(codec))

    def keys(self, *keys):
        return self.out("build", "-", "-z", stdin="\0".join(keys).encode())

    def test_every_way_of_saving_gives_the_same_filter(self):
        clean = self.keys(*KEYS)
        for delimiter in ",;\t":
            text = table(ROWS, delimiter=delimiter)
            padded = table([["Clé", "", ""], ["", "", ""]] + ROWS + [["", "", ""]],
                           delimiter=delimiter, quoting=csv.QUOTE_ALL)
            for saved in [text, text.rstrip(), f"sep={delimiter}\r\n{text}", padded, text + text,
                          'Report, "Q1"; 2026\n\n' + text, text.replace("\r\n", "\r"),
                          text.replace(",\n", ",\r\n")]:
                self.assertEqual(self.build(saved), clean, saved[:40])
            for codec in ["utf-8-sig", "utf-16"]:
                self.assertEqual(self.build(text, " CLÉ", codec), clean)
        self.assertEqual(self.build("sep=|\n" + table(ROWS, delimiter="|")), clean)

    def test_one_column_is_whole_whatever_it_holds(self):
        self.assertEqual(self.build('Title\nname\n1,5\na;b\n"c,d"\nname\n', "name"),
                         self.keys("1,5", "a;b", "c,d", "name"))

    def test_query_prints_a_valid_table(self):
        self.out("build", "f", "-z", "--fp", "1e-9", stdin="\0".join(KEYS[:4]).encode())
        self.write("t", ("Title\n" + table(ROWS + [[9, "", "empty"]], delimiter=";")).encode())
        query = ("query", "f", "t", "t", "--column", "clé")
        self.assertEqual(self.out(*query).decode(),
                         table(ROWS[:5] + ROWS[1:5], delimiter=";", lineterminator="\n"))
        self.assertEqual(self.out(*query, "-c"), b"8\n")
        self.assertTrue(self.out(*query, "-v").endswith(b"9;;empty\n"))
        self.refused("other columns", *query, "-", stdin="clé,x\n".encode())

    def test_an_unusual_delimiter_is_named_only_if_the_input_named_it(self):
        self.out("build", "f", stdin=b"a")
        for text, *flags in [(b"sep=|\nk|v\na|1\n",), (b"k|v\na|1\n", "--delimiter", "|")]:
            self.assertEqual(self.out("query", "f", "--column", "k", *flags, stdin=text), text)

    def test_what_is_ambiguous_names_the_cause_and_the_columns(self):
        for cause, text in [("line 2 has the columns 'id', 'mail'", "Title\nid;mail\n1;key\n"),
                            ("more than one column", "Key,KEY\n"),
                            ("--delimiter", "key,a;key\n"),
                            ("line 4 has 1 cell", 'a,key\n"x\ny",1\n2\n'),
                            ("line 2 has 3 cells", "a,key\nSmith, J,1\n"),
                            ("line 2 has a quote that is never closed", 'a,key\n1,"x\n'),
                            ("after a closing quote", 'a,key\n1,"x"y\n'),
                            ("no header", "")]:
            self.refused(cause, "build", "f", "--column", "key", stdin=text.encode())

    def test_two_readings_are_told_and_a_flag_chooses(self):
        for text, column, cause, keys, flags, chosen in [
            ("company\nAcme\nBolt\nCompany, The\nZed", "company", "line 4 could be it",
             ["Acme", "Bolt", "Company, The", "Zed"], ["--skip", "0"], None),
            ("company\nCompany, The\nZed", "company", "line 1 could be it", ["Zed"],
             ["--skip", "0"], ["Company, The", "Zed"]),
            ("Sorted by,Email,\n,,\nEmail,Name,Id\na@x,Ada,1", "email", "--skip 2",
             ["Name", "Ada"], ["--skip", "2"], ["a@x"]),
            ('k\tv\na\t"x\nb\ty\nc\t12"\n', "k", "lines 2 to 4 .*--no-quotes", ["a"],
             ["--no-quotes"], ["a", "b", "c"]),
            ("k,v\na\rb,1\n", "k", "lone CR", ["a", "b"], ["--lf-only"], ["a\rb"]),
        ]:
            build = ("build", "-", "--column", column)
            self.assertEqual(self.warned(cause, *build, stdin=text.encode()), self.keys(*keys))
            self.assertEqual(self.out(*build, *flags, stdin=text.encode()),
                             self.keys(*chosen or keys))

    def test_a_list_of_columns_is_told(self):
        for delimiter in ",;\t":
            text = table([["id", "note"], [1, "a\nb"]], delimiter=delimiter).encode()
            self.warned("one name, not a list", "build", "f", "--column", f"id{delimiter}note",
                        stdin=text)
        for text, column, *flags in [("id,note,x\n", "id,note"), ("id,note\n", "note, ID"),
                                     ('"id","note"\n', "id,note"), ("id;note\n", "id,note"),
                                     ('id,note\n"1",a\n', "id,note"),
                                     ("id,note\n", "id,note", "--delimiter", ",")]:
            self.refused("one name, not a list", "build", "f", "--column", column, *flags,
                         stdin=text.encode())

    def test_build_tells_that_a_field_keeps_its_quotes(self):
        build, text = ("build", "-", "--field", "2"), b'"1"\t"a"\n"2"\t"b"\n'
        self.assertEqual(self.warned("--column drops them", *build, stdin=text),
                         self.keys('"a"', '"b"'))
        self.out(*build, "--no-quotes", stdin=text)
        self.out(*build, stdin=b'10.0.0.1\t"GET /"\t200\n')

    def test_a_name_may_hold_a_comma(self):
        for text, *flags in [('"id,note"\n1,a\n',), ('x,"id,note"\n0,"1,a"\n',),
                             ("id,note;x\n1,a;0\n",), ("sep=;\nid,note\n1,a\n",),
                             ('id,note\n"1,a"\n',), ("id,note\n1,a\n", "--delimiter", ";")]:
            built = self.out("build", "-", "--column", "id,note", *flags, stdin=text.encode())
            self.assertEqual(built, self.keys("1,a"), text)
        self.assertEqual(self.build("Total, EUR\n12\n", "Total, EUR"), self.keys("12"))

    def test_a_bare_quote_is_read_under_the_flag_that_the_error_names(self):
        text = b'k\tv\n"Heroes" live\t"a\n'
        self.refused("--no-quotes", "build", "f", "--column", "k", stdin=text)
        self.assertEqual(self.out("build", "-", "--column", "k", "--no-quotes", stdin=text),
                         self.keys('"Heroes" live'))

    def test_honest_tables_get_no_warning(self):
        for text in ["Orders for May 1, 2026\nid,v\n7,a", "id\n\nv,id\na,7", "v, id\nx,7\n",
                     'id,v\n7,"12 Main St\nSpringfield, IL"\n', "id,v\n7,a\n7,id\n",
                     '"Big sale\nid,v\r\r\n7,a\r\r\n', ",id\n0,7\n", "a,b\n\nid,v\n7,a"]:
            self.assertEqual(self.build(text, "id"), self.keys("7"), text)

    def test_rows_are_printed_as_they_arrive_and_empty_ones_too(self):
        dedup = self.start("dedup", "f", "--column", "k")
        dedup.stdin.write(b"k\na\n")
        self.assertEqual([dedup.stdout.readline() for _ in range(2)], [b"k\n", b"a\n"])
        self.assertEqual(self.out("dedup", "g", "--column", "k", stdin=b"k,v\n,\n\n,\n"),
                         b"k,v\n,\n,\n")

    def test_every_key_of_a_random_table_is_present_or_the_user_is_told(self):
        pieces = ["a", "b7", "é", " ", ",", ", ", ";", "\t", '"', "\n", "key", "Key", "12"]
        silent = 0
        for seed in range(400):
            dice = random.Random(seed)
            hostile = seed % 2 == 1

            def cell():
                return "".join(dice.choices(pieces if hostile else pieces[:3] + pieces[4:9],
                                            k=dice.randint(0, 4)))

            width, delimiter = dice.randint(1, 4), dice.choice(",;\t")
            header = [f"c{i}" for i in range(width)]
            column = dice.randrange(width)
            header[column] = "key"
            titles = dice.choice([[], [["Report"]], [["May 1, 2026"], []], [[cell()], []],
                                  [[cell()] + [""] * (width - 1), [""] * width]])
            rows = [[cell() for _ in header] for _ in range(dice.randint(0, 12))]
            dialect = {"delimiter": delimiter, "lineterminator": dice.choice(["\n", "\r\n"]),
                       "quoting": dice.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])}
            body = table([header] + rows, **dialect)
            keys = {row[column] for row in list(csv.reader(io.StringIO(body, newline=""),
                                                           **dialect))[1:] if row[column]}
            self.write("t", (table(titles, **dialect) + body).encode())
            built = subprocess.run([PROGRAM, "build", "-", "t", "--column", "key", "--kind",
                                    "growing"], cwd=self.dir, capture_output=True)
            if built.returncode == 0 and not re.search(b"--skip|--no-quotes", built.stderr):
                silent += 1
                self.write("f", built.stdout)
                asked = "".join(f"{key}\0" for key in keys).encode()
                found = self.call("query", "f", "-z", stdin=asked, status=int(not keys))
                self.assertEqual(found.stdout, asked, self.read("t"))
            else:
                self.assertTrue(hostile, (self.read("t"), built.stderr))
        self.assertGreater(silent, 350)

    def test_an_unclosed_quote_does_not_take_the_whole_input(self):
        for start in [b'a,key\n1,"x\n', b'a,"key\n']:
            build = self.start("build", "f", "--column", "key")
            with self.assertRaises(BrokenPipeError):
                build.stdin.write(start)
                for _ in range(2000):
                    build.stdin.write(b"2,y\n" * 16000)
            self.assertIn(b"longer than 16 MiB", build.stderr.read())


if __name__ == "__main__":
    unittest.main()
