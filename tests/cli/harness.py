"""Helpers that run the program named by $WORMHASH, in a fresh directory for each test."""
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

PROGRAM = os.path.abspath(os.environ["WORMHASH"])
KINDS = ["blocked", "standard", "parquet", "cuckoo", "sectorized", "ribbon", "growing",
         "counting"]
SANITIZED = b"__asan_init" in pathlib.Path(PROGRAM).read_bytes()


def peak_memory(process):
    """Returns the peak resident memory of a running process, in bytes."""
    status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def lines(keys):
    return "".join(f"{key}\n" for key in keys).encode()


def faking(**variables):
    """Returns an environment that preloads fake_system.cc, with `variables` set to control it."""
    return {**os.environ, **variables,
            "LD_PRELOAD": os.path.join(os.path.dirname(PROGRAM), "fake_system.so")}


class FakeClocks:
    """Fakes the system clocks for commands that run with `self.env`, even while they run."""

    def __init__(self, directory):
        self.path = directory / "clocks"
        self.env = faking(FAKE_CLOCKS=str(self.path))
        self.set()

    def set(self, date=0, suspended=0):
        """Offsets the date by `date` seconds, and simulates a suspend of `suspended` seconds."""
        self.path.with_suffix(".new").write_text(f"{date + suspended} {suspended}")
        self.path.with_suffix(".new").replace(self.path)


class CommandTest(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.dir = pathlib.Path(directory.name)

    def call(self, *args, stdin=b"", status=0, **options):
        done = subprocess.run([PROGRAM, *args], input=stdin, cwd=self.dir,
                              capture_output=True, timeout=300, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def out(self, *args, **options):
        """Runs the command, checks that standard error is empty, and returns standard output."""
        done = self.call(*args, **options)
        self.assertEqual(done.stderr, b"")
        return done.stdout

    def json(self, *args, **options):
        return json.loads(self.out(*args, "--format", "json", **options))

    def refused(self, cause, *args, **options):
        done = self.call(*args, status=2, **options)
        self.assertIn(cause, done.stderr.decode())

    def warned(self, cause, *args, **options):
        done = self.call(*args, **options)
        self.assertRegex(done.stderr.decode(), f"^wormhash: warning: .*{cause}.*\n$")
        return done.stdout

    def write(self, name, data):
        (self.dir / name).write_bytes(data)

    def start(self, *args, **options):
        pipe = subprocess.PIPE
        process = subprocess.Popen(
            [PROGRAM, *args], cwd=self.dir, bufsize=0,
            **{"stdin": pipe, "stdout": pipe, "stderr": pipe, **options})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def read(self, name):
        return (self.dir / name).read_bytes()
