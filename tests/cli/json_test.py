"""JSON Lines as input, and lines that bring their own times."""
import datetime
import json
import random
import unittest

from harness import CommandTest, lines

HOUR = ["--window", "1h"]


class Json(CommandTest):
    def test_a_key_is_the_members_value_and_lines_are_unchanged(self):
        first = [r'{"id":"é/😀","n":{"id":2}}', '{"id":123456789012345678901234567890}',
                 '{"id":""}', '{"id":true}', '{"id":null}', '{"id":null,"x":NaN}']
        repeats = [r' { "n" : [1,{"id":3}], "\u0069d" : "\u00e9\/\ud83d\ude00" } ',
                   '{"id":"123456789012345678901234567890"}', '{"x":"\\ud83d","id":"" }']
        text = lines(first + repeats)
        self.assertEqual(self.out("dedup", "f", "--json", "id", stdin=text), lines(first))
        self.assertEqual(self.out("query", "f", stdin=lines(["é/😀", "2"])), lines(["é/😀"]))

    def test_values_agree_with_pythons_json(self):
        chooser = random.Random(1)
        keys = ["".join(chooser.choices('a"\\/\té😀{}', k=chooser.randrange(1, 90)))
                for _ in range(3000)]
        text = lines(json.dumps({"a": [i], "b": {"c": key}}, ensure_ascii=i % 2 == 0)
                     for i, key in enumerate(keys))
        self.assertEqual(self.out("build", "-", "--json", "b.c", "--force", stdin=text),
                         self.out("build", "-", "-z", stdin="\0".join(keys).encode()))

    def test_numbers_are_compared_by_value_only_with_a_type(self):
        text = b'{"n":1}\n{"n":1.0}\n{"n":"1e0"}\n'
        printed = self.warned("line 2 .* --type decimal", "dedup", "f", "--json", "n", stdin=text)
        self.assertEqual(printed, text)
        self.assertEqual(self.out("dedup", "g", "--json", "n", "--type", "decimal", stdin=text),
                         b'{"n":1}\n')

    def test_each_broken_line_is_bad_and_the_next_is_read(self):
        faults = {b'{"id":1': "cut short", b'{"id":1,"a":"x{"id":2}': "not valid JSON",
                  b'{"id":1}{"id":2}': "text follows", b'{"id":1,"a":tru}': "not valid JSON",
                  b'{"id":1,"a":[1,2}}': "not valid JSON", b'{"id":01}': "not valid JSON",
                  b'{"id":1,}': "not valid JSON", b'{"id":"\\q"}': "bad escape",
                  b'{"id":"a\tb"}': "control character", b"[1]": "not a JSON object",
                  b'{"Id":1}': "has no member 'id'", b'{"id":1,"id":2}': "'id' twice",
                  b'{"id":[1]}': "has an array", b"{}": "has no member",
                  b'{"id":1,"x":"a":{"id":5}}}': "not valid", b'{"id":"a":{"b":5}}}': "not valid",
                  b'{"id":1,"a":' + b"[" * 512 + b"]" * 512 + b"}": "more than 512 deep",
                  b'{"id":1,"a":' + b"[" * 2**20 + b"}": "more than 512 deep"}
        good = b'{"id":"good","a":' + b"[" * 511 + b"]" * 511 + b"}\n"
        for line, cause in faults.items():
            self.refused(cause, "build", "f", "--json", "id", stdin=good + line)
        done = self.call("dedup", "f", "--json", "id", "--bad-lines", "skip",
                         stdin=b"\n".join([*faults, good]))
        self.assertEqual(done.stdout, good)
        self.assertIn(b"%d bad lines were skipped" % len(faults), done.stderr)

    def test_json_goes_with_no_other_reader(self):
        self.refused("--json cannot go with", "build", "f", "--json", "a", "--field", "1")


class EventTime(CommandTest):
    def test_every_reader_gives_the_answers_of_an_exact_model(self):
        chooser = random.Random(2)
        rows, expected, stored, clock = [], [], {}, 0
        for i in range(20000):
            key, time = chooser.randrange(300), 1772323200 + 9 * i - chooser.choice([0, 0, 5000])
            rows.append((key, time))
            clock = max(clock, time)
            if key not in stored or stored[key] // 450 * 450 + 450 + 3600 <= clock:
                stored[key] = clock
                expected.append((key, time))

        def iso(time):
            return datetime.datetime.fromtimestamp(time, datetime.timezone.max).isoformat()

        readers = [(["--field", "1", "--time", "2"], [], lambda k, t: f"{k}\t{t}"),
                   (["--column", "id", "--time", "at"], ["at,id"], lambda k, t: f"{iso(t)},{k}"),
                   (["--json", "id", "--time", "at"], [], lambda k, t: f'{{"id":{k},"at":{t}000}}')]
        for name, (flags, header, line) in zip("abc", readers):
            printed = b""
            for part in [rows[:7], rows[7:15000], rows[15000:]]:
                output = self.out("dedup", name, *HOUR, *flags, "--force",
                                  stdin=lines(header + [line(*row) for row in part]))
                printed += output.removeprefix(lines(header))
            self.assertEqual(printed, lines(line(*row) for row in expected))
        self.assertEqual(len({self.read(name) for name in "abc"}), 1)

    def test_an_absurd_or_unreadable_time_is_a_bad_line(self):
        flags = [*HOUR, "--field", "1", "--time", "2"]
        times = {"9999-12-31": "line 2 has an absurd --time: the time is in the year 9999",
                 "": "line 2 has a --time that is not a timestamp",
                 "03/04/2026": "either way round", "1969-12-31": "from 1970 on"}
        for time, cause in times.items():
            text = f"a\t2026-03-01 10:00\nb\t{time}\na\t2026-03-01 10:01\n".encode()
            self.refused(cause, "dedup", "f", *flags, stdin=text)
            done = self.call("dedup", "f", *flags, "--bad-lines", "skip", stdin=text)
            self.assertEqual(done.stdout, b"a\t2026-03-01 10:00\n")
            (self.dir / "f").unlink()
        self.refused("has null for its time", "dedup", "f", *HOUR, "--json", "id", "--time", "at",
                     stdin=b'{"id":null}\n{"id":1,"at":null}\n')

    def test_build_and_add_take_times_and_a_query_asks_at_the_latest(self):
        flags = ["--field", "2", "--time", "1"]
        self.out("build", "f", *HOUR, *flags, stdin=b"2020-01-01 10:00\ta\n2020-01-01 11:00\tb\n")
        self.out("add", "f", *flags, stdin=b"2020-01-01 11:30\tc\n")
        self.assertEqual(self.out("query", "f", stdin=b"a\nb\nc\n"), b"b\nc\n")
        self.assertEqual(self.json("info", "f")["window"], "1h of event time")

    def test_a_spreadsheets_count_of_days_is_doubted(self):
        flags = [*HOUR, "--field", "1", "--time", "2"]
        self.warned("spreadsheet", "dedup", "f", *flags, stdin=b"a\t46082.375\nb\t46083\n")

    def test_a_time_may_fill_several_fields(self):
        flags = [*HOUR, "--blanks", "--field", "1"]
        for name, time, span in [("f", "2026-03-01 %s:00", "4,5"),
                                 ("g", "[01/Mar/2026:%s:00 +0100]", "4-5")]:
            lines = [f"10.0.0.7 - - {time % clock} GET\n".encode()
                     for clock in ["09:00", "09:30", "11:00"]]
            printed = self.out("dedup", name, *flags, "--time", span, stdin=b"".join(lines))
            self.assertEqual(printed, lines[0] + lines[2])
        for between, split in [("\t", []), ("  ", ["--blanks"]), (",", ["--delimiter", ","])]:
            rows = [between.join(["a", "2026-03-01", f"{clock}\n"]).encode()
                    for clock in ["09:00", "09:30", "11:00"]]
            printed = self.out("dedup", "i", *HOUR, *split, "--field", "1", "--time", "2-3",
                               stdin=rows[0] * 20000 + b"".join(rows))
            self.assertEqual(printed, rows[0] + rows[2])
            (self.dir / "i").unlink()
        self.refused("zone may be in the next field", "dedup", "h", *flags, "--time", "4",
                     stdin=lines[0])
        self.refused("a range such as", "dedup", "h", *flags, "--time", "3,5")

    def test_logs_that_come_newest_first_cause_a_warning(self):
        self.warned("oldest first", "dedup", "f", *HOUR, "--field", "1", "--time", "2",
                    stdin=b"a\t2026-03-02 09:00\na\t2026-03-01 09:00\n")

    def test_event_time_and_the_systems_clock_are_never_mixed(self):
        self.out("build", "events", *HOUR, "--time", "1")
        self.out("build", "live", *HOUR)
        for command in ["dedup", "add"]:
            self.refused("so give --time", command, "events")
            self.refused("not in event time", command, "live", "--time", "1")
        self.refused("--time needs --window", "dedup", "f", "--time", "1")
        self.refused("--time is the number of a field", "dedup", "f", *HOUR, "--time", "at")


if __name__ == "__main__":
    unittest.main()
