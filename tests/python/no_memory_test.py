"""Tests that when the heap is exhausted, a call raises MemoryError and the filter loses no key."""

import platform
import subprocess
import sys

import pytest

KINDS = ["blocked", "standard", "parquet", "cuckoo", "sectorized", "ribbon", "growing", "counting",
         "expiring"]

# Before each call, this script allocates all but a few bytes of the heap. It frees them afterwards.
SCRIPT = """
import concurrent.futures, ctypes, resource, sys, warnings
import wormhash

warnings.simplefilter("ignore")
kind, path = sys.argv[1:]
libc = ctypes.CDLL(None)
libc.malloc.restype = ctypes.c_void_p
libc.malloc.argtypes = [ctypes.c_size_t]
libc.free.argtypes = [ctypes.c_void_p]
sizes = [1 << bits for bits in range(20, 10, -1)] + list(range(1032, 0, -16))
taken = (ctypes.c_void_p * 200000)()
# Every other object is dropped, which leaves room for Python's own small objects.
room = [bytes(size) for size in range(0, 480, 8) for _ in range(200)][::2]


def is_refused(call, spare):
    kept = libc.malloc(spare)
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (0, limits[1]))
    count = 0
    for size in sizes:
        while block := libc.malloc(size):
            taken[count] = block
            count += 1
    libc.free(kept)
    try:
        call()
        return False
    except MemoryError:
        return True
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
        for i in range(count):
            libc.free(taken[i])


options = {"kind": kind, **({"window": 1000} if kind == "expiring" else {})}
early = [str(i) for i in range(1000)]
late = [str(-i) for i in range(1, 3000)]
f = wormhash.Filter.from_keys(early, **options)
f.save(path)
data = f.to_bytes()
calls = {
    "from_keys": lambda: wormhash.Filter.from_keys(late, **options),
    "copy": f.copy,
    "to_bytes": f.to_bytes,
    "from_bytes": lambda: wormhash.Filter.from_bytes(data),
    "save": lambda: f.save(path),
    "load": lambda: wormhash.load(path),
    "map": lambda: wormhash.load(path, mmap=True),
}
if kind in ("growing", "counting", "expiring"):
    calls["update"] = lambda: f.update(late)
for name, call in calls.items():
    refusals = [is_refused(call, spare) for spare in (1, 300, 5000, 40000)]
    assert refusals[0], name
    assert all(key in f for key in early), name
assert all(key in wormhash.load(path, mmap=True) for key in early[:10])

with concurrent.futures.ThreadPoolExecutor(1) as thread:
    thread.submit(calls["from_bytes"]).result()
    assert thread.submit(is_refused, calls["from_bytes"], 1).result()
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc's malloc")
@pytest.mark.parametrize("kind", KINDS)
def test_no_memory_is_a_memory_error(kind, tmp_path):
    done = subprocess.run([sys.executable, "-c", SCRIPT, kind, tmp_path / "filter.worm"],
                          capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
