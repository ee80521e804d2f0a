import csv
import io
import unittest

from harness import CommandTest

# Long enough for reads to end inside quotes and line endings.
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
