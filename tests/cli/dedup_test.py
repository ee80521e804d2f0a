import fcntl
import os
import select
import signal
import socket
import subprocess
import time
import unittest

from format_test import xxhash
from harness import PROGRAM, CommandTest, faking, lines

KEYS = lines(range(100000))
NEW = ("dedup", "f", "--capacity", "2e5")


class Dedup(CommandTest):
    def test_each_line_is_printed_once_across_runs(self):
        self.assertEqual(self.out(*NEW, "--ignore-case", stdin=b"a\nb\nA\n"), b"a\nb\n")
        self.assertEqual(self.out("dedup", "f", stdin=b"B\nc\nc\n"), b"c\n")
        self.assertEqual(self.out(*NEW, stdin=KEYS * 2), KEYS)
        self.assertLess(self.json("info", "f")["current_fp"], 1e-6)

    def test_without_a_capacity_the_filter_grows(self):
        self.assertEqual(self.out("dedup", "f", stdin=b"7\n"), b"7\n")
        self.assertEqual(self.out("dedup", "f", stdin=KEYS * 2), KEYS.replace(b"\n7\n", b"\n"))
        self.assertEqual(self.read("f"),
                         self.out("build", "-", "--kind", "growing", "--fp", "1e-6", stdin=KEYS))
        self.warned("passed its ceiling", "dedup", "g", "--ceiling", "9", stdin=KEYS)
        self.refused("give --capacity", "dedup", "h", "--kind", "blocked")

    def test_records_are_told_apart_by_their_key_and_kept_if_they_have_none(self):
        self.assertEqual(self.out(*NEW, "--column", "k", stdin=b"k,v\na,1\n,2\na,3\n,4\n"),
                         b"k,v\na,1\n,2\n,4\n")

    def test_it_warns_as_soon_as_the_capacity_is_passed(self):
        dedup = self.start("dedup", "f", "--capacity", "100")
        dedup.stdin.write(lines(range(200)))
        self.assertIn(b"passed its capacity", dedup.stderr.readline())

    def test_every_run_judges_the_real_rate_by_its_own_fp(self):
        self.out("build", "f", stdin=KEYS)
        for stdin in [b"", b"new\n"]:
            self.warned("at --fp 1e-06, so it drops 0.0", "dedup", "f", stdin=stdin)
        self.out("dedup", "f", "--fp", "0.02", stdin=b"newer\n")
        for _ in range(2):
            self.out("dedup", "g", "--capacity", "1e5", stdin=KEYS)
        self.warned("passed its capacity", "dedup", "g", stdin=lines(range(100000, 170000)))

    def test_an_interrupt_remembers_what_was_printed(self):
        for number in [signal.SIGINT, signal.SIGTERM]:
            dedup = self.start(*NEW, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
            dedup.stdin.write(b"%d\nunfinished" % number)
            self.assertEqual(dedup.stdout.readline(), b"%d\n" % number)
            dedup.send_signal(number)
            self.assertEqual(dedup.wait(), 130)
        self.assertEqual(self.out(*NEW, stdin=b"2\n15\nunfinished\n"), b"unfinished\n")

    def wait_until_saved(self, key):
        for _ in range(3000):
            absent = ("query", "f", "-v")
            if (self.dir / "f").exists() and self.out(*absent, stdin=key + b"?\n") == b"?\n":
                return
            time.sleep(0.02)
        self.fail("the line was never saved")

    def test_save_every_keeps_what_the_reader_took_and_no_more(self):
        for flags in [[], ["--window", "1d"]]:
            (self.dir / "f").unlink(missing_ok=True)
            dedup = self.start("dedup", "f", "--save-every", "0.05s", *flags)
            dedup.stdin.write(b"taken\n")
            self.assertEqual(dedup.stdout.readline(), b"taken\n")
            self.wait_until_saved(b"taken\n")
            self.out("add", "f", stdin=b"another writer's\n")
            dedup.stdin.write(b"taken too\n")
            self.assertEqual(dedup.stdout.readline(), b"taken too\n")
            self.wait_until_saved(b"taken too\n")
            time.sleep(0.1)
            dedup.stdin.write(b"unread\n")
            select.select([dedup.stdout], [], [])
            time.sleep(0.3)
            dedup.kill()
            dedup.wait()
            self.assertEqual(
                self.out("dedup", "f", stdin=b"taken\ntaken too\nanother writer's\nunread\n"),
                b"unread\n")

    def test_a_save_that_fails_while_the_input_is_idle_ends_the_run(self):
        dedup = self.start("dedup", "f", "--save-every", "0.5s")
        dedup.stdin.write(b"a\nunfinished")
        self.assertEqual(dedup.stdout.readline(), b"a\n")
        self.wait_until_saved(b"a\n")
        self.out("build", "f", stdin=b"another kind\n")
        dedup.stdin.write(b"\nb")
        self.assertEqual(dedup.stdout.read(), b"unfinished\n")
        self.assertEqual(dedup.wait(), 2)
        self.assertIn(b"was rebuilt meanwhile", dedup.stderr.read())

    def test_no_line_is_lost_however_a_run_ends(self):
        self.write("keys", KEYS)
        for end in ["close", "interrupt", "stall", "kill"]:
            (self.dir / "f").unlink(missing_ok=True)
            dedup = self.start(*NEW, "keys")
            got = dedup.stdout.readline()
            if end == "close":
                dedup.stdout.close()
            else:
                dedup.send_signal(signal.SIGKILL if end == "kill" else signal.SIGTERM)
                if end == "stall":
                    dedup.wait()
                got += dedup.stdout.read()
            dedup.wait()
            whole = got.split(b"\n")[:-1] + self.out(*NEW, "keys").split()
            self.assertEqual(set(whole), set(KEYS.split()), end)

    def test_lines_that_a_closed_pipe_or_a_full_disk_kept_are_not_remembered(self):
        with open("/dev/full", "wb") as full:
            dedup = self.start(*NEW, stdout=full)
        self.assertIn(b"No space", dedup.communicate(b"a\n")[1])
        dedup = self.start(*NEW)
        dedup.stdin.write(b"a\nb\n")
        dedup.stdout.read(2)
        dedup.stdout.close()
        dedup.stdin.close()
        self.assertEqual(dedup.wait(), 0)
        self.assertEqual(self.out(*NEW, stdin=b"b\n"), b"b\n")

    def test_lines_that_sit_unread_in_a_pipe_or_a_socket_are_not_remembered(self):
        for ours, theirs in [os.pipe(), [end.detach() for end in socket.socketpair()]]:
            dedup = self.start(*NEW, stdout=theirs)
            dedup.stdin.write(b"a\nb\n")
            dedup.stdin.close()
            select.select([ours], [], [])
            self.assertRaises(subprocess.TimeoutExpired, dedup.wait, 0.2)
            dedup.terminate()
            os.close(ours)
            os.close(theirs)
            self.assertEqual(dedup.wait(), 130)
            self.assertFalse((self.dir / "f").exists())

    def test_a_parent_may_wait_before_it_reads(self):
        self.write("keys", b"a\n")
        dedup = self.start(*NEW, "keys")
        self.assertEqual(dedup.wait(), 0)
        self.assertFalse((self.dir / "f").exists())
        self.assertEqual(dedup.stdout.read(), b"a\n")
        self.assertEqual(self.out(*NEW, "keys"), b"")

    def test_the_first_process_of_a_container_waits_for_a_slow_reader_and_saves(self):
        container = ["unshare", "-Urpf"]
        if subprocess.run([*container, "true"], capture_output=True).returncode != 0:
            self.skipTest("this user may not make a namespace")
        self.write("keys", b"a\n")
        runs = {name: subprocess.Popen([*container, *command], cwd=self.dir, stdout=subprocess.PIPE)
                for name, command in [("f", [PROGRAM, "dedup", "f", "keys"]),
                                      ("g", ["sh", "-c", '"$0" dedup g keys; exit', PROGRAM])]}
        for run in runs.values():
            select.select([run.stdout], [], [])
        time.sleep(4)
        for name, run in runs.items():
            self.assertEqual((run.communicate()[0], run.returncode), (b"a\n", 0))
            self.assertEqual(self.out("dedup", name, "keys"), b"")

    def test_lines_that_sit_unread_at_the_far_end_of_a_local_connection_are_not_remembered(self):
        for is_read in [False, True]:
            with socket.create_server(("127.0.0.1", 0)) as server:
                with socket.create_connection(server.getsockname()) as theirs:
                    dedup = self.start(*NEW, stdout=theirs)
                with server.accept()[0] as ours:
                    dedup.stdin.write(b"a\n")
                    dedup.stdin.close()
                    select.select([ours], [], [])
                    self.assertRaises(subprocess.TimeoutExpired, dedup.wait, 0.5)
                    if is_read:
                        self.assertEqual(ours.makefile("rb").read(), b"a\n")
            self.assertEqual((dedup.wait(), (self.dir / "f").exists()), (0, is_read))

    def test_where_a_pipe_cannot_be_seen_into_a_reader_that_has_gone_took_nothing(self):
        blind = faking(FAKE_BSD_PIPES="1")
        dedup = self.start(*NEW, env=blind)
        dedup.stdin.write(b"a\n")
        select.select([dedup.stdout], [], [])
        dedup.stdout.close()
        dedup.stdin.close()
        self.assertEqual(dedup.wait(), 0)
        self.assertEqual([self.out(*NEW, stdin=b"a\n", env=blind) for _ in "12"], [b"a\n", b""])

    def test_a_save_that_times_out_is_an_error(self):
        dedup = self.start("dedup", "f", "--save-every", "0.01s", env=faking(FAKE_SLOW_DISK="1"))
        dedup.stdin.write(b"a\n")
        self.assertEqual(dedup.stdout.read(), b"a\n")
        self.assertEqual(dedup.wait(), 2)
        self.assertIn(b"timed out", dedup.stderr.read())

    def test_writers_take_turns_where_a_lock_bars_reading(self):
        smb = faking(FAKE_SMB="1")
        for key, command in enumerate(["dedup f", "dedup f", "add f"]):
            self.out(*command.split(), stdin=lines([key]), env=smb)
        self.out("merge", "f", "f", env=smb)
        with open(next(self.dir.glob(".*.lock"))) as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            dedup = self.start("dedup", "f", env=smb)
            dedup.stdin.write(lines(range(4)))
            dedup.stdin.close()
            self.assertEqual(dedup.stdout.readline(), b"3\n")
            self.assertRaises(subprocess.TimeoutExpired, dedup.wait, 0.3)
        self.assertEqual(dedup.wait(), 0)
        self.assertEqual(self.out("query", "f", "-c", stdin=lines(range(5))), b"4\n")

    def test_a_flag_that_the_file_does_not_agree_with_is_told(self):
        made_with = {"f": "--capacity 1000 --hash xxh3 --seed 3 --kind blocked",
                     "g": "--ceiling 1e6 --kind growing --capacity 9 --hash xxh64 --seed 0",
                     "p": "--capacity 1000 --kind parquet --hash xxh64 --type int32"}
        for name, flags in 2 * list(made_with.items()):
            self.out("dedup", name, *flags.split())
        for name, flag in [("f", "--hash xxh64"), ("f", "--seed 0"), ("f", "--kind growing"),
                           ("f", "--capacity 2000"), ("f", "--ceiling 1000"), ("g", "--hash mx3"),
                           ("g", "--ceiling 1000"), ("g", "--capacity 1000")]:
            self.warned(f"{flag} is ignored", "dedup", name, *flag.split())

    def test_one_shard_of_keys_by_the_filters_own_hash_is_told(self):
        shard = lines(key for key in range(70000) if xxhash(1, b"%d" % key, 0) < 2**64 // 7)
        self.warned("crowded.*another seed", "dedup", "f", "--capacity", "3e4", stdin=shard)
        for flags in [["--capacity", "3e4"], []]:
            self.warned("crowded.*another seed", "build", "g", *flags, stdin=shard)
        self.out("dedup", "h", "--capacity", "3e4", "--seed", "1", stdin=shard)

    def test_runs_that_make_the_file_at_once_keep_each_others_keys(self):
        for trial in range(10):
            runs = [self.start("dedup", f"f{trial}", stdout=subprocess.DEVNULL) for _ in range(3)]
            for key, run in enumerate(runs):
                run.stdin.write(lines([key]))
            for run in runs:
                run.stdin.close()
            self.assertEqual([run.wait() for run in runs], [0, 0, 0])
            self.assertEqual(self.out("dedup", f"f{trial}", stdin=lines(range(4))), b"3\n")
        self.assertEqual(len(list(self.dir.iterdir())), 10)

    def test_an_interrupt_ends_a_wait_for_a_fifo_or_for_the_lock(self):
        os.mkfifo(self.dir / "fifo")
        self.write("keys", b"a\n")
        dedup = self.start(*NEW, "keys", "fifo")
        dedup.stdout.readline()
        self.assertRaises(subprocess.TimeoutExpired, dedup.wait, 0.2)
        dedup.terminate()
        self.assertEqual(dedup.wait(), 130)
        with open(self.dir / "f") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            dedup = self.start(*NEW)
            dedup.stdin.write(b"a\nb\n")
            dedup.stdin.close()
            self.assertEqual(dedup.stdout.readline(), b"b\n")
            dedup.terminate()
            self.assertEqual(dedup.wait(60), 130)

    def test_another_writers_keys_are_kept(self):
        self.out(*NEW)
        dedup = self.start(*NEW)
        dedup.stdin.write(b"a\n")
        dedup.stdout.readline()
        self.out("add", "f", stdin=b"b\n")
        dedup.communicate()
        self.assertEqual(self.out(*NEW, stdin=b"a\nb\nc\n"), b"c\n")

    def test_what_could_not_be_remembered_is_not_printed(self):
        self.out("build", "r", "--kind", "ribbon")
        self.refused("a ribbon filter cannot", "dedup", "r")
        done = self.call("dedup", "no/f", "--capacity", "9", stdin=b"a\n", status=2)
        self.assertEqual(done.stdout, b"")


if __name__ == "__main__":
    unittest.main()
