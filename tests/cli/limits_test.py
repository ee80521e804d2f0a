"""Tests multi-threaded commands under resource limits that are too tight for all the threads."""
import pathlib
import re
import resource
import sys
import unittest

from harness import SANITIZED, CommandTest, lines

BATTERY = str(pathlib.Path(__file__).resolve().with_name("fake_practrand.py"))
MIB = 1 << 20
COMMANDS = [
    ("simulate", "--scheme", "worm,ribbon", "--bits", "2e3", "--queries", "1e6"),
    ("mixer", "avalanche", "--order", "1", "--log2-samples", "16", "--format", "json"),
    ("mixer", "weights", "--log2-samples", "10"),
    ("build", "-", "keys", "--capacity", "1e6"),
]


def without_times(output):
    return re.sub(rb'"(seconds|calls_per_second)": .*', b"", output)


def limits(addresses, stack=8 * MIB):
    def apply():
        hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
        resource.setrlimit(resource.RLIMIT_STACK, (stack, hard))
        resource.setrlimit(resource.RLIMIT_AS, (addresses, addresses))
    return apply


@unittest.skipIf(SANITIZED or sys.platform != "linux", "needs a limit on the address space")
class Limits(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("keys", lines(range(600000)))

    def test_the_threads_that_can_start_give_the_same_bytes(self):
        for command in COMMANDS:
            alone = without_times(self.out(*command, "--threads", "1"))
            # The second limit asks for 400 MiB of stack per thread in only 200 MiB of address
            # space, so no thread can start.
            for limit in [limits(200 * MIB), limits(200 * MIB, stack=400 * MIB)]:
                output = self.out(*command, "--threads", "64", preexec_fn=limit)
                self.assertTrue(without_times(output) == alone, command)

    def test_search_and_rrc_run_when_no_thread_can_start(self):
        limit = limits(200 * MIB, stack=400 * MIB)
        self.out("mixer", "search", "--order", "1", "--log2-samples", "12", "--seconds", "1",
                 "--threads", "64", preexec_fn=limit)
        rrc = ("mixer", "rrc", "--mixer", "xor:0", "--practrand", BATTERY, "--gamma", "1,2,3",
               "--log2-limit", "12", "--threads", "3")
        self.assertEqual(self.out(*rrc, preexec_fn=limit), self.out(*rrc))

    def test_filters_that_do_not_fit_side_by_side_get_fewer_threads(self):
        command = ("simulate", "--scheme", "worm,independent", "--bits", "1e8", "--keys", "1e4",
                   "--probes", "1", "--queries", "1e4")
        self.assertEqual(self.out(*command, "--threads", "64", preexec_fn=limits(200 * MIB)),
                         self.out(*command, "--threads", "1"))

    def test_a_worker_that_runs_out_of_memory_is_an_error(self):
        self.refused("out of memory", "simulate", "--scheme", "bare", "--bits", "1e6", "--keys",
                     "1e8", "--threads", "4", preexec_fn=limits(100 * MIB))


if __name__ == "__main__":
    unittest.main()
