import os
import pathlib
import pty
import signal
import struct
import time
import unittest

from harness import CommandTest

BATTERY = str(pathlib.Path(__file__).resolve().with_name("fake_practrand.py"))
# fake_practrand.py uses the second word of its input to decide when to fail. The mixer xor:0 is the
# identity, so that word equals --gamma, and a test can choose the result with --gamma.
RRC = ("mixer", "rrc", "--mixer", "xor:0", "--practrand", BATTERY)


def battery(mode):
    return {**os.environ, "FAKE_BATTERY": mode}


def scores(report):
    return [(row["failed"], row["log2_bytes"]) for row in report["results"]]


class Mixer(CommandTest):
    def test_invert_undoes_apply(self):
        mixed = self.out("mixer", "apply", "--mixer", "nasam", "3").strip()
        self.assertEqual(mixed, b"0x4177c1924a72909e")
        back = self.out("mixer", "invert", "--mixer", "nasam", mixed)
        self.assertEqual(int(back, 16), 3)

    def test_stream_is_little_endian_and_ends_quietly(self):
        stream = self.start("mixer", "stream", "--mixer", "murmur3")
        self.assertEqual(struct.unpack("<2Q", stream.stdout.read(16)),
                         (0, 0xb456bcfc34c2cb2c))
        stream.stdout.close()
        self.assertEqual((stream.wait(), stream.stderr.read()), (0, b""))

    def test_stream_refuses_a_terminal(self):
        stream = self.start("mixer", "stream", stdout=pty.openpty()[1])
        self.assertEqual(stream.wait(), 2)
        self.assertIn(b"terminal", stream.stderr.read())

    def test_rrc_scores_the_first_failure(self):
        report = self.json(*RRC, "--gamma", "4,1,2,3", "--log2-limit", "12")
        self.assertEqual(scores(report),
                         [(True, 10), (True, 11), (True, 12), (False, 12)])

    def test_rrc_prints_a_grid(self):
        grid = self.out(*RRC, "--no-complement", "--log2-limit", "11")
        rows = [line.split() for line in grid.decode().splitlines()]
        self.assertIn(["0:", "11"] + ["10"] * 15, rows)
        self.assertIn(["48:"] + ["10"] * 14 + [">11", "11"], rows)

    def test_a_misbehaving_battery_is_never_a_pass(self):
        for mode, cause in [("crash", "signal 9"), ("status", "status 3"),
                            ("early", "without a result"),
                            ("babble", "unknown: 'error reading")]:
            self.refused(cause, *RRC, "--gamma", "3", "--log2-limit", "11",
                         env=battery(mode))
        self.refused("put its RNG_test on PATH", "mixer", "rrc",
                     "--practrand", "no such; program")

    def test_rrc_resumes_after_an_interruption(self):
        state = self.dir / "state"
        resumable = (*RRC, "--state", "state", "--threads", "1")
        run = self.start(*resumable, "--gamma", "1,2,3", env=battery("hang"))
        while not state.exists() or state.read_text().count("fail") < 2:
            self.assertIsNone(run.poll())
            time.sleep(0.02)
        run.send_signal(signal.SIGINT)
        self.assertEqual(run.wait(), 130)
        state.write_text(state.read_text() + "gamma=3 rota")
        # In "early" mode, any run of the fake PractRand is an error. This command therefore
        # succeeds only if it reuses the saved scores for gammas 1 and 2.
        self.out(*resumable, "--gamma", "1,2", env=battery("early"))
        self.assertEqual(scores(self.json(*resumable, "--gamma", "1,2,3")),
                         [(True, 11), (True, 12), (True, 13)])
        self.refused("this mixer", "mixer", "rrc", "--state", "state")


if __name__ == "__main__":
    unittest.main()
