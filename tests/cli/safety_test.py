"""Tests that a user's mistake never silently destroys keys or gives a wrong answer."""
import fcntl
import os
import pty
import shutil
import struct
import subprocess
import unittest

from harness import PROGRAM, CommandTest, lines

KEYS = lines(range(5000))
OTHERS = lines(range(5000, 10000))


class Safety(CommandTest):
    def shards(self):
        self.out("build", "a", "--capacity", "1e4", "--force", stdin=KEYS)
        self.out("build", "b", "--capacity", "1e4", "--force", stdin=OTHERS)

    def unprivileged(self):
        """Returns subprocess options that run the command as a user who is not root."""
        if os.geteuid() != 0:
            return {}
        self.dir.chmod(0o777)
        return {"user": 65534, "group": 65534, "extra_groups": [],
                "executable": shutil.copy(PROGRAM, self.dir)}

    def test_dropping_stored_keys_is_announced_and_still_done(self):
        for command in [("merge", "a", "b"), ("convert", "a", "b")]:
            self.shards()
            self.warned("loses its keys", *command)
            self.assertEqual(self.read("a"), self.read("b"))
            self.shards()
            self.out(*command, "--force")
        self.warned("empty filter", "build", "a")
        self.assertEqual(self.json("info", "a")["estimated_keys"], 0)

    def test_replacing_that_loses_nothing_is_silent(self):
        for kind in ["blocked", "cuckoo"]:
            shape = ("--capacity", "2e4", "--kind", kind)
            self.out("build", "all" + kind, *shape)
            self.out("build", "all" + kind, *shape)
            self.out("build", "a", *shape, stdin=KEYS)
            self.out("build", "b", *shape, stdin=OTHERS)
            for parts in [["a"], ["b", "a"], ["a", "b"], ["all" + kind]]:
                self.out("merge", "all" + kind, *parts)

    def test_a_terminal_is_asked(self):
        for answer, status in [(b"n\n", 2), (b"\n", 2), (b"y\n", 0)]:
            self.shards()
            old = self.read("a")
            ours, theirs = pty.openpty()
            merge = self.start("merge", "a", "b", stderr=theirs)
            self.assertIn(b"[y/N]", os.read(ours, 999))
            os.write(ours, answer)
            self.assertEqual(merge.wait(), status)
            self.assertEqual(self.read("a") == old, status == 2)
            os.close(ours)
            os.close(theirs)

    def test_files_that_the_user_may_not_read_or_write(self):
        user = self.unprivileged()
        self.out("build", "f", "--kind", "parquet", stdin=KEYS, **user)
        self.write("notes", b"mine")
        (self.dir / "notes").chmod(0o200)
        self.refused("cannot open", "convert", "notes", "f", "--to", "parquet", **user)
        (self.dir / "f").chmod(0o444)
        self.warned("write-protected", "build", "f", stdin=OTHERS, **user)
        self.warned("write-protected", "add", "f", stdin=b"one", **user)
        self.warned("write-protected", "dedup", "f", "--fp", "0.1", stdin=b"two", **user)
        self.warned("write-protected", "merge", "f", "f", **user)
        (self.dir / "f").chmod(0o644)
        self.dir.chmod(0o333)
        self.addCleanup(self.dir.chmod, 0o700)
        self.out("add", "f", stdin=b"new", **user)

    def test_a_closed_standard_descriptor_never_becomes_a_filters(self):
        self.out("build", "a", stdin=KEYS)
        self.out("build", "b", stdin=OTHERS)
        os.link(self.dir / "a", self.dir / "backup")
        old = self.read("a")
        self.call("merge", "a", "b", preexec_fn=lambda: os.close(2))
        self.assertEqual(self.read("backup"), old)
        self.refused("cannot write", "dedup", "c", stdin=b"a\n", preexec_fn=lambda: os.close(1))
        self.refused("cannot read", "add", "a", preexec_fn=lambda: os.close(0))

    def test_convert_waits_for_the_lock(self):
        self.out("build", "f", "--kind", "parquet")
        self.out("convert", "raw", "f", "--to", "parquet")
        with open(self.dir / "raw") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            convert = self.start("convert", "raw", "f", "--to", "parquet")
            self.assertRaises(subprocess.TimeoutExpired, convert.wait, 0.5)
        self.assertEqual(convert.wait(), 0)

    def test_removing_keys_twice_is_refused(self):
        self.out("build", "f", "--kind", "cuckoo", stdin=KEYS + OTHERS)
        self.out("remove", "f", stdin=KEYS)
        old = self.read("f")
        self.refused("live keys", "remove", "f", stdin=KEYS)
        self.assertEqual(self.read("f"), old)
        self.warned("1 of 2 keys", "remove", "f", stdin=b"5000\nabsent\n")
        self.out("remove", "f", "--force", stdin=KEYS)

    def test_a_filter_is_not_taken_for_keys(self):
        self.shards()
        for flags in [(), ("-z",), ("--encoding", "latin1")]:
            self.refused("wormhash merge", "add", "a", "b", *flags)
        self.out("build", "p", "--kind", "parquet")
        self.out("convert", "raw", "p", "--to", "parquet")
        self.refused("Parquet filter", "add", "a", "raw")
        self.out("add", "a", "b", "--force")

    def test_file_names_are_taken_as_typed(self):
        for name in ["[2024]", "[a,b]", "[]", "{}", "++", "%%", "a,b", "add", "[[x]]", "-x"]:
            self.write(name, name.encode())
            self.out("build", "--fp", "1e-9", "--", name + "f", name)
            self.assertEqual(self.out("query", "--", name + "f", name), lines([name]))
        self.assertEqual(self.out("query", "++f", "++", "add"), b"++\n")

    def test_a_mapped_file_that_changes_is_an_error(self):
        for new in [lambda: b"", lambda: self.read("b")]:
            self.shards()
            query = self.start("query", "--mmap", "a")
            query.stdin.write(b"1\n")
            self.assertEqual(query.stdout.readline(), b"1\n")
            self.write("a", new())
            printed, message = query.communicate(KEYS)
            self.assertEqual((query.returncode, printed), (2, b""))
            self.assertIn(b"while it was mapped", message)

    def test_a_mapped_file_that_is_saved_over_keeps_its_answers(self):
        self.shards()
        query = self.start("query", "--mmap", "a")
        query.stdin.write(b"1\n")
        query.stdout.readline()
        self.out("build", "a", stdin=OTHERS)
        self.assertEqual(query.communicate(KEYS), (KEYS, b""))

    def test_endless_input_and_output_end_at_once(self):
        self.shards()
        with subprocess.Popen(["cat", "a", "/dev/zero"], cwd=self.dir,
                              stdout=subprocess.PIPE) as endless:
            info = self.start("info", "-", stdin=endless.stdout)
            self.assertIn(b"data follows", info.stderr.read())
        self.write("keys", KEYS)
        for target in ["keys", "a"]:
            with open(self.dir / target, "ab") as output:
                query = self.start("query", "a", "keys", stdout=output)
            self.assertIn(b"is also the output", query.stderr.read())
        self.assertEqual(self.read("keys"), KEYS)

    def test_a_pipe_that_does_not_block_is_waited_for(self):
        keys = lines(range(100000))
        self.write("keys", keys)
        self.out("build", "f", "keys")
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        query = self.start("query", "f", "keys", stdout=writer)
        os.close(writer)
        self.assertRaises(subprocess.TimeoutExpired, query.wait, 0.3)
        with open(reader, "rb") as pipe:
            self.assertEqual(pipe.read(), keys)

    def test_parquet_numbers(self):
        for column in ["float", "double"]:
            build = ("build", "f", "--kind", "parquet", "--type", column)
            self.out(*build, stdin=b"-0.0\n-nan\ninf\n")
            self.assertEqual(self.out("query", "-c", "f", stdin=b"0\nnan\ninf\n"), b"3\n")
            for number in [b"1e309", b"-1e999", b"1e-999"] + [b"1e39"] * (column == "float"):
                self.refused("line 1 is out of the range", *build, stdin=number)

    def test_messages_name_the_true_cause(self):
        self.out("build", "f", "--kind", "parquet")
        self.out("convert", "raw", "f", "--to", "parquet")
        self.refused("Parquet's form, which cannot be mapped", "query", "--mmap", "raw")
        self.refused("only a regular file can be mapped", "query", "--mmap", "-", "f")
        self.refused("for standard output, give -", "build", "/dev/stdout")
        self.write("bad", b"\x15" + struct.pack("B", 14) + self.read("raw")[2:])
        self.refused("claims 7 bytes", "info", "bad", "--type", "string")

    def test_size_includes_what_hash_collisions_add(self):
        size = self.json("size", "--keys", "1e9", "--memory", "16e9", "--kind", "standard")
        self.assertGreater(size["expected_fp"], 1e9 / 2**64)


if __name__ == "__main__":
    unittest.main()
