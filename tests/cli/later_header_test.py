"""Tests CSV files joined by `cat`, with a second header, and rows that only resemble a header."""
import unittest

from harness import CommandTest

# Two versions of the first file. The long one has more rows than the header detector samples.
FIRST_FILES = ["sku,qty\nA1,2\n", "sku,qty\n" + "".join(f"A{i},{i}\n" for i in range(20000))]


class LaterHeader(CommandTest):
    def build(self, text, column="sku", *flags):
        return self.out("build", "-", "--column", column, *flags, stdin=text.encode())

    def told(self, cause, text, column="sku", *flags):
        self.warned(cause, "build", "f", "--column", column, *flags, stdin=text.encode())

    def test_a_header_in_another_order_is_told_however_it_is_written(self):
        for first in FIRST_FILES:
            cause = f"line {first.count(chr(10)) + 1} looks like a header .* another order"
            for header in ["qty,sku", "QTY,Sku", '"qty","sku"', "\ufeffqty,sku", "qty, sku ",
                           '\ufeff"qty","sku"', "price,sku", ",sku"]:
                for ending in ["\n", "\r\n"]:
                    self.told(cause, first + f"{header}{ending}4,B7{ending}" * 2)
            self.told(cause, first + "qty,sku\n4,B7\n", "sku", "--skip", "0")
            self.told(cause, first + "\ufeffqty,sku\n4,B7\n", "qty")

    def test_every_command_tells(self):
        text = b"sku,qty\nA1,2\nqty,sku\n4,B7\n"
        self.out("build", "f", "--kind", "counting", stdin=b"A1")
        for command in [("add", "f"), ("query", "f"), ("remove", "f"), ("dedup", "g")]:
            self.warned("another order", *command, "--column", "sku", stdin=text)

    def test_a_header_with_other_columns_is_told(self):
        for text, column in [("id,sku,qty\n1,A1,2\nsku,qty\nB7,4\n", "sku"),
                             ("sku,qty,bin\nA1,2,x\nqty,sku,colour\n4,B7,red\n", "sku"),
                             ("a,sku,b\nx,y,z\nsku,c\nv,w\n", "sku"),
                             ("email,name\na@x,Ada\nphone,email\n555,b@x\n", "email"),
                             ("name,age\nann,3\nsize,name\n4,bob\n", "name"),
                             ("land,2019\nChad,1\n2020,land\n2,Peru\n", "land"),
                             ("Clé,n\nx,y\nn,CLÉ\nv,w\n", "clé")]:
            self.told("line 3 looks like a header", text, column)
        for first in FIRST_FILES:
            self.refused("looks like a header", "build", "f", "--column", "sku",
                         stdin=(first + "line1,sku,qty\n1,B7,4\n").encode())

    def test_a_header_with_another_delimiter_is_told(self):
        for first in FIRST_FILES:
            for delimiter in ";\t|":
                self.told("another delimiter", first + "sku;qty\nB7;4\n".replace(";", delimiter))
        self.told("line 102 .*another delimiter", "sku\n" + "A1\n" * 100 + "qty,sku\n4,B7\n")

    def test_the_same_header_is_dropped_however_it_is_quoted(self):
        for first in FIRST_FILES:
            clean = self.build(first + "B7,4\n")
            for header in ['"sku","qty"', '\ufeff"sku",qty', "sku, qty"]:
                self.assertEqual(self.build(f"{first}{header}\r\nB7,4\r\n"), clean)

    def test_the_same_header_in_another_case_stays_a_row_and_hides_no_later_header(self):
        text = "sku,qty\nA1,2\nSKU,Qty\nB7,4\n"
        self.assertEqual(self.warned("'SKU' is a key", "dedup", "f", "--column", "sku",
                                     stdin=text.encode()), text.encode())
        done = self.call("build", "g", "--column", "sku", stdin=(text + "qty,sku\n").encode())
        self.assertIn(b"another order", done.stderr)

    def test_a_byte_order_mark_in_the_middle_is_no_part_of_a_key(self):
        self.assertEqual(self.build('sku,qty\nA1,2\n\ufeffB7,4\n\ufeff"C,8",5\n\ufeff'),
                         self.build('sku,qty\nA1,2\nB7,4\n"C,8",5\n'))

    def test_rows_that_hold_a_name_get_no_warning_and_keep_their_keys(self):
        for header, usual, rows in [
            ("sku,note", "A1,new", ["B2,sku", "C3,old"]),
            ("sku,note", "A1,room 5", ["B2,sku", "C3,room 6"]),
            ("sku,qty", "A1,2", ["sku,3", "sku,sku", "qty,4"]),
            ("id,field,value", "1,name,x", ["2,id,value", "3,value,id"]),
            ("id,field,value", "A1,name,x", ["B2,id,value", "C3,value,id"]),
            ("word,next", "a,cat", ["the,word", "next,day"]),
            ("word,next,count", "a,cat,3", ["next,word,12", "b,dog,1"]),
            ("id,v", "7,a", ["none,id", "8,b"]),
            ("name,value", "width,3", ["sort,name", "depth,5"]),
            ("name", "Ada", ["name", "Name", "Bob"]),
        ]:
            for count in [1, 100]:
                body = [usual] * count + rows
                keys = "\n".join(row.split(",")[0] for row in body)
                self.assertEqual(self.build("\n".join([header] + body), header.split(",")[0]),
                                 self.out("build", "-", stdin=keys.encode()))
        self.build("name,value\nwidth,3\nsort,name\nmode,fast\n", "name")
        self.build("company\n" + "Acme\n" * 100 + "Company, The\nBolt, Inc\n", "company")


if __name__ == "__main__":
    unittest.main()
