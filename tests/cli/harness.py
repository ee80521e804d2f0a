"""Runs the command named by WORMHASH, in a fresh directory for each test."""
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
    """The most bytes that a running process has held."""
    status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def lines(keys):
    return "".join(f"{key}\n" for key in keys).encode()


def faking(**variables):
    """An environment in which the system misbehaves, as fake_system.cc explains."""
    return {**os.environ, **variables,
            "LD_PRELOAD": os.path.join(os.path.dirname(PROGRAM), "fake_system.so")}


class FakeClocks:
    """Sets the clocks of the commands that run with `env`, even while they run."""

    def __init__(self, directory):
        self.path = directory / "clocks"
        self.env = faking(FAKE_CLOCKS=str(self.path))
        self.set()

    def set(self, date=0, suspended=0):
        """Puts the date off by so many seconds, after a suspend of so many."""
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
        """Standard output of a run that has nothing to complain of."""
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
