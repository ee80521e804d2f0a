import unittest
import uuid

from harness import CommandTest, lines

ID = uuid.UUID("00112233-4455-6677-8899-aabbccddeeff")


class KeyForms(CommandTest):
    def bits(self, data, *flags):
        return self.out("build", "-", "--fp", "1e-9", *flags, stdin=data)[64:]

    def test_a_field_is_counted_as_cut_counts_it(self):
        for delimiter in [":", " ", "§"]:
            text = "\ufeffa||x|1\r\nb||y\nc|||z\n".replace("|", delimiter).encode()
            field = ("--delimiter", delimiter, "--field")
            self.assertEqual(self.bits(text, *field, "1"), self.bits(b"a\nb\nc"))
            self.assertEqual(self.bits(text, *field, "3"), self.bits(b"x\ny"))
            self.refused("line 2 has no field 4", "build", "f", *field, "4", stdin=text)

    def test_query_prints_whole_lines_and_an_empty_field_is_absent(self):
        self.out("build", "f", "--hash", "mx3", "--fp", "1e-9", stdin=b"7")
        text = b"a\t\nb\t7\tc\nc\t\nd\t8\n"
        self.assertEqual(self.out("query", "f", "--field", "2", stdin=text), b"b\t7\tc\n")
        self.assertEqual(self.out("query", "f", "--field", "2", "-v", stdin=text),
                         b"a\t\nc\t\nd\t8\n")

    def test_hex_and_uuid_are_the_bytes_that_they_spell(self):
        raw = self.bits(ID.bytes, "--encoding", "bytes")
        for text in [ID.hex, ID.hex.upper(), "0x" + ID.hex]:
            self.assertEqual(self.bits(text.encode(), "--type", "hex"), raw)
        for text in [str(ID), str(ID).upper(), ID.hex, f"{{{ID}}}", ID.urn]:
            self.assertEqual(self.bits(text.encode(), "--type", "uuid"), raw)
        for kind, bad in [("hex", "abc"), ("hex", "0g"), ("uuid", ID.hex[2:]),
                          ("uuid", str(ID).replace("-", "_"))]:
            self.refused("line 2 is not", "build", "f", "--type", kind, stdin=lines([ID.hex, bad]))
        self.refused("--trim", "build", "f", "--type", "hex", stdin=b"ab \n")

    def test_a_recorded_form_is_applied_unasked(self):
        self.out("build", "f", "--trim", "--ignore-case", "--kind", "cuckoo", "--capacity", "99",
                 stdin=" Ada\u00a0\n \nÉ".encode())
        self.out("add", "f", stdin=b"\tBOB\n")
        self.assertEqual(self.out("query", "f", stdin="ADA\n bob\né\n".encode()), b"ADA\n bob\n")
        self.out("remove", "f", stdin=b"aDa ")
        info = self.json("info", "f")
        self.assertEqual([info[name] for name in ["type", "trim", "ignore_case", "estimated_keys"]],
                         ["string", True, True, 2])
        self.out("build", "n", "--type", "double", stdin=b"1.50")
        self.assertEqual(self.out("query", "n", stdin=b"15e-1"), b"15e-1\n")

    def test_what_contradicts_the_form_is_an_error(self):
        self.out("build", "hex", "--type", "hex", stdin=b"ab")
        self.out("build", "plain", stdin=b"ab")
        self.refused("form of keys (hex and string)", "merge", "both", "hex", "plain")
        for name, *flags in [("hex", "--type", "string"), ("hex", "--type", "int64"),
                             ("plain", "--ignore-case"), ("plain", "--trim")]:
            for command in ["query", "add", "dedup"]:
                self.refused("have the form", command, name, *flags)
        self.assertEqual(self.out("query", "hex", "--type", "hex", "--trim", stdin=b" AB"),
                         b" AB\n")
        self.assertEqual(self.out("query", "plain", "--type", "hex", stdin=b"6162"), b"6162\n")
        self.refused("cannot take --type hex", "build", "f", "--hash", "mx3", "--type", "hex")

    def test_adding_in_a_type_that_the_file_does_not_record_is_told(self):
        for command in ["add", "dedup"]:
            self.out("build", "f", "--kind", "growing", "--fp", "1e-6", stdin=b"key")
            self.warned("does not record --type hex", command, "f", "--type", "hex", stdin=b"ab")
            self.assertEqual(self.out("query", "f", "--type", "hex", stdin=b"AB"), b"AB\n")
            self.out(command, "f", "--type", "string", stdin=b"ab")

    def test_only_a_file_that_needs_it_has_the_new_version(self):
        for version, *flags in [(1, "--type", "string"), (1, "--hash", "mx3", "--type", "int64"),
                                (1, "--kind", "parquet", "--type", "int32", "--trim"),
                                (2, "--trim"), (2, "--kind", "parquet", "--type", "uuid")]:
            self.assertEqual(self.out("build", "-", *flags)[8], version)

    def test_a_build_mentions_trim_once(self):
        self.warned("line 2 .* --trim", "build", "f", stdin=b"a\nb \n c\n")


if __name__ == "__main__":
    unittest.main()
