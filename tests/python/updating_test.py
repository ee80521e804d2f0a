"""Tests wormhash.updating(), which changes a filter file while holding its lock."""
import fcntl
import os
import signal
import subprocess
import sys
import threading

import pytest
import wormhash
from wormhash import Filter

WRITER = """import sys, wormhash
for key in range(20):
    with wormhash.updating("f", default=wormhash.Filter(fp_rate=1e-6)) as f:
        f.add(f"{sys.argv[1]} {key}")"""


def test_processes_and_the_command_keep_each_others_keys(tmp_path):
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, name], cwd=tmp_path)
               for name in "ab"]
    for key in range(20):
        subprocess.run([os.environ["WORMHASH"], "dedup", "f"], input=b"c %d\n" % key, cwd=tmp_path,
                       check=True, stdout=subprocess.DEVNULL)
    assert [writer.wait() for writer in writers] == [0, 0]
    keys = [f"{name} {key}" for name in "abc" for key in range(20)]
    assert wormhash.load(tmp_path / "f").contains(keys).all()
    assert os.listdir(tmp_path) == ["f"]


def test_a_block_that_fails_changes_nothing_and_releases_the_lock(tmp_path):
    path = tmp_path / "f"
    with pytest.raises(FileNotFoundError), wormhash.updating(path):
        pass
    Filter().save(path)
    for misuse in [Filter().save, lambda same: wormhash.updating(same).__enter__()]:
        with pytest.raises(RuntimeError, match="being updated"), wormhash.updating(path) as f:
            f.add("a")
            misuse(str(path))
    with wormhash.updating(os.fsencode(path)) as f:
        assert "a" not in f


def test_an_empty_file_counts_as_none_and_a_destructor_may_save_at_exit(tmp_path):
    (tmp_path / "f").touch()
    subprocess.run([sys.executable, "-c", """import wormhash
with wormhash.updating("f", wormhash.Filter()) as f:
    f.add("a")
class Keeper:
    def __del__(self, f=f):
        f.save("g")
keeper = Keeper()"""], cwd=tmp_path, check=True)
    assert "a" in wormhash.load(tmp_path / "g")


def test_a_child_that_was_forked_in_the_block_does_not_keep_the_lock(tmp_path):
    with wormhash.updating(tmp_path / "f", Filter()):
        pass
    with wormhash.updating(tmp_path / "f"):
        child = os.fork()
        if child == 0:
            signal.pause()
        held = open(tmp_path / "f")
    try:
        fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        held.close()


def test_an_interrupt_ends_the_wait_for_the_lock(tmp_path):
    Filter().save(tmp_path / "f")
    earlier = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    with open(tmp_path / "f") as held, pytest.raises(KeyboardInterrupt):
        fcntl.flock(held, fcntl.LOCK_EX)
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGUSR1]).start()
        wormhash.updating(tmp_path / "f").__enter__()
    signal.signal(signal.SIGUSR1, earlier)
