import unicodedata
import unittest

from harness import CommandTest, lines

# The input is long enough that some reads end in the middle of a character or a line ending.
KEYS = [f"Café {i} €" for i in range(30000)]
CLEAN = "".join(key + "\n" for key in KEYS)
LIMIT = 16 << 20


class KeyFiles(CommandTest):
    def build(self, data, *flags):
        return self.out("build", "-", *flags, stdin=data)

    def test_every_way_of_saving_gives_the_same_filter(self):
        clean = self.build(CLEAN.encode())
        for ending in ["\n", "\r\n", "\r", "\n\n\r\n"]:
            text = ending.join(KEYS)
            self.assertEqual(self.build(text.encode()), clean)
            for codec in ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"]:
                marked = ("\ufeff" + text + ending).encode(codec)
                self.assertEqual(self.build(marked), clean, codec)
        self.assertEqual(self.build(("\ufeff" + CLEAN).encode() * 2), clean)
        for codec in ["cp1252", "utf-16le"]:
            named = self.build(CLEAN.encode(codec), "--encoding", codec)
            self.assertEqual(named, clean)

    def test_case_and_spaces_are_part_of_the_key(self):
        self.out("build", "f", "--fp", "1e-9", stdin=b"key\n")
        found = self.out("query", "f", stdin=b"Key\nkey \n key\nkey\n")
        self.assertEqual(found, b"key\n")

    def test_invalid_text_gets_one_warning_and_is_kept(self):
        for bad in [b"caf\xe9", b"\xc0\x80", b"\xed\xa0\x80", b"a\0b"]:
            data = b"ok\r\n\r\n" + bad + b"\n" + bad + b"\n"
            warning = self.call("build", "f", stdin=data).stderr
            self.assertEqual(warning.count(b"\n"), 1)
            self.assertIn(b"line 3", warning)
            self.assertIn(b"--encoding", warning)
            found = self.out("query", "f", "--encoding", "bytes", stdin=bad)
            self.assertEqual(found, bad + b"\n")

    def test_broken_utf16_is_refused(self):
        data = "\ufeffa\nb".encode("utf-16-le")
        for tail in [b"\0", b"\x00\xdc\n\0"]:
            self.refused("line 2 is not valid UTF-16LE", "build", "f",
                         stdin=data + tail)
        self.refused("unknown encoding", "build", "f", "--encoding", "x-no")

    def test_nul_separated_keys_stay_as_they_are(self):
        keys = b"\xef\xbb\xbfa\r\n\0\0\xff\0"
        self.out("build", "f", "-z", "--fp", "1e-9", stdin=keys)
        self.assertEqual(self.out("query", "f", "-z", stdin=b"a\0" + keys),
                         keys)

    def test_lines_up_to_16_mib_work_and_longer_are_refused(self):
        longest = b"x" * LIMIT + b"\n"
        self.out("build", "f", stdin=longest)
        self.assertEqual(self.out("query", "f", stdin=longest), longest)
        for data in [b"x" + longest, b"x" * (LIMIT + 99999)]:
            self.refused("line 3 is longer than 16 MiB", "build", "f",
                         stdin=b"a\r\n\r\n" + data)

    def test_an_encoding_that_holds_a_character_back_gives_it_up(self):
        for encoding, key in [("cp1258", "beta"), ("cp1255", "\u05d0\u05d1"), ("tcvn", "beta")]:
            data = key.encode("cp1255")
            self.assertEqual(self.build(data, "--encoding", encoding), self.build(key.encode()))

    def test_a_mark_that_clashes_with_the_named_encoding_is_reported(self):
        flags = ("build", "-", "--encoding", "latin1")
        self.assertEqual(self.warned("read as latin1", *flags, stdin=b"\xff\xfepw\npw3\n"),
                         self.build("\xff\xfepw\npw3\n".encode()))
        self.assertEqual(self.warned("read as UTF-16LE", *flags, stdin="pw\n".encode("utf-16")),
                         self.build(b"pw"))
        self.assertEqual(self.build("pw".encode("utf-16"), "--encoding", "utf-16"),
                         self.build(b"pw"))

    def test_text_appended_to_utf16_gets_a_warning(self):
        for codec in ["utf-16-le", "utf-16-be"]:
            start = "\ufeffa\nb\n".encode(codec)
            for keys in [range(1000, 2000), range(100, 200), ["apple", "pear", "fig", "plum!!"]]:
                tail = lines(keys)
                self.warned("line 3 looks like 8-bit", "build", "f",
                            stdin=start + tail + b"\n" * (len(tail) % 2))

    def test_honest_utf16_in_any_script_is_silent(self):
        words = ["ਪੰਜਾਬੀ", "ਸਤਿਸ੍ਰੀਅਕਾਲ", "ਕਮਲ", "ગુજરાતી", "上海", "《上上下下》", "早上", "晚上",
                 "ありがとうございます上", "한국어", "русский", "العربية", "ไทย", "ਕਮਲ’ਚ", "😀上"]
        for codec in ["utf-16-le", "utf-16-be"]:
            for word in words:
                text = "\n".join(words + [word])
                self.assertEqual(self.build(("\ufeff" + text).encode(codec)),
                                 self.build(text.encode()))

    def test_other_packed_formats_are_recognised(self):
        for start in [b"PK\x03\x04", b"\x02\x21\x4c\x18", b"LZIP\x01", b"\x5d\0\0",
                      b"Rar!\x1a\x07", b"x\x9c"]:
            self.refused("compressed", "build", "f", stdin=start + b"data")


class Ambiguities(CommandTest):
    def test_a_lone_cr_among_line_feeds_is_told_and_a_flag_keeps_it(self):
        text = b"first\none\rok\r\ntwo\rok"
        self.assertEqual(self.warned("line 2 .*--lf-only", "dedup", "f", stdin=text),
                         b"first\none\nok\ntwo\n")
        self.assertEqual(self.out("dedup", "g", "--lf-only", stdin=text),
                         b"first\none\rok\ntwo\rok\n")
        for honest in [b"a\r\nb\nc\r", b"a\r\r\nb\r\r\n", b"a\rb\r"]:
            self.out("build", "-", stdin=honest)

    def test_skip_drops_the_top_of_each_input(self):
        self.write("a", b"x" * 70000 + b"\r\n\r\n1\r\n")
        self.write("b", b"title\rname\r2")
        self.write("c", b"short")
        self.assertEqual(self.out("dedup", "f", "a", "b", "c", "--skip", "2"), b"1\n2\n")
        self.refused("line 3 is not a number", "build", "g", "--skip", "2", "--type", "int64",
                     stdin=b"a\nb\nc\n")

    def test_a_decomposed_letter_is_told_once_and_composed_text_never(self):
        for word in ["Zoë", "Việt", "йод", "άλφα", "が", "한글"]:
            apart = unicodedata.normalize("NFD", word)
            self.assertEqual(self.warned("line 2 .*NFC", "dedup", word + ".worm",
                                         stdin=f"{word}\n{apart}\n{apart}\n".encode()),
                             f"{word}\n{apart}\n".encode())
        pairs = "\n".join(chr(base) + chr(mark) for base in range(0x41, 0x500)
                          for mark in range(0x300, 0x346) if chr(base).isalpha())
        self.out("build", "-", stdin=unicodedata.normalize("NFC", pairs).encode())


if __name__ == "__main__":
    unittest.main()
