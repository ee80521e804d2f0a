"""Tests that a filter never reads freed memory, whatever Python code does to its input meanwhile.

Running this file under Valgrind, with PYTHONMALLOC=malloc, also finds the reads that do not crash.
"""
import array
import gc
import mmap
import os
import subprocess
import sys
import uuid
import warnings
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import numpy as np
import pyarrow as pa
import pytest
import wormhash
from wormhash import Filter, _inputs

ROWS = 1000


def meanwhile(monkeypatch, action):
    """Makes `action` run just before each part of a column is read, as another thread could."""
    parts_of = _inputs.parts_of

    def interrupted(keys):
        for part in parts_of(keys):
            action()
            yield part

    monkeypatch.setattr(_inputs, "parts_of", interrupted)


def refused(error, action):
    def attempt():
        with pytest.raises(error):
            action()

    return attempt


@pytest.mark.parametrize("view", [lambda keys: keys, lambda keys: keys[1:][::2], np.ma.array])
def test_an_array_cannot_be_resized_while_it_is_read(view, monkeypatch):
    keys = np.arange(ROWS)
    expected = Filter.from_keys(view(keys).tolist())
    meanwhile(monkeypatch, refused(ValueError, lambda: keys.resize(0, refcheck=False)))
    assert Filter.from_keys(view(keys)) == expected
    keys.resize(0, refcheck=False)


@pytest.mark.parametrize("make, free", [
    (lambda: mmap.mmap(-1, 8 * ROWS), mmap.mmap.close),
    (lambda: bytearray(8 * ROWS), bytearray.clear),
    (lambda: array.array("q", range(ROWS)), lambda memory: memory.extend(range(99 * ROWS)))])
@pytest.mark.parametrize("lend", [lambda memory: memory, memoryview])
def test_the_memory_under_an_array_cannot_be_freed_while_it_is_read(make, free, lend, monkeypatch):
    memory = make()
    keys = np.ndarray(ROWS, np.int64, lend(memory))
    keys[:] = range(ROWS)
    meanwhile(monkeypatch, refused(BufferError, lambda: free(memory)))
    assert Filter.from_keys(keys[1:]) == Filter.from_keys(list(range(1, ROWS)))
    with pytest.raises(TypeError) as kept_traceback:
        monkeypatch.undo()
        Filter().update(keys.view("m8[s]"))
    del keys
    free(memory)
    assert kept_traceback


def test_an_array_over_a_closed_file_is_an_error(tmp_path):
    keys = np.memmap(tmp_path / "keys", np.int64, "w+", shape=ROWS)
    keys.base.close()
    try:
        Filter().update(keys)
    except ValueError as error:
        assert "closed" in str(error)
    else:
        # pytrace is off, because a traceback would print the array and so read the closed file.
        pytest.fail("the closed file was read", pytrace=False)


def test_a_list_may_be_emptied_by_one_of_its_keys():
    class Emptying:
        def __index__(self):
            keys.clear()
            gc.collect()
            return 7

    keys = [f"early {i}" for i in range(99)] + [Emptying()] + [f"late {i}" for i in range(99)]
    built = Filter.from_keys(keys, 1e-9)
    assert built == Filter.from_keys([f"early {i}" for i in range(99)] + [7], 1e-9)


def test_a_list_may_be_refilled_by_another_thread():
    keys, shared = [], Filter()

    def refill(turn):
        keys[:] = [f"{turn} {i}" if i // 300 % 2 else i for i in range(3000)]
        shared.update(keys)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(refill, range(30)))
    assert shared.contains(range(300)).all()


def test_a_uuid_without_bytes_is_an_error():
    with pytest.raises(TypeError, match="must be bytes"):
        Filter().add(mock.Mock(spec=uuid.UUID))


@pytest.mark.parametrize("kind, change", [
    ("growing", Filter.clear), ("blocked", Filter.clear), ("sectorized", Filter.shrink),
    ("growing", lambda f: f.update(range(10**6, 10**6 + 9999))), ("counting", Filter.copy)])
@pytest.mark.filterwarnings("ignore::wormhash.FilterWarning")
def test_a_generator_may_change_the_filter_that_takes_its_keys(kind, change):
    def keys():
        yield from map(str, range(ROWS))
        yield 0  # An int after a str ends the batch, so the strings are inserted now.
        change(changing)
        yield from range(ROWS)

    changing = Filter(1e5, kind=kind)
    changing.update(keys())
    assert changing.contains(range(ROWS)).all()


def test_a_warning_handler_may_use_the_filter():
    def handle(*_):
        full.clear()
        full.update(["from the handler"])

    full = Filter(99)
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = handle
        assert len(full.update_if_new(range(9999))) == 9999
    assert "from the handler" in full and round(full.estimated_count) == 1


class Exported:
    """Wraps an Arrow stream, and returns the same capsule from every export."""

    def __init__(self, stream):
        self.capsule = stream.__arrow_c_stream__()

    def __arrow_c_stream__(self, requested_schema=None):
        return self.capsule


def test_a_stream_cannot_be_taken_from_its_capsule_while_it_is_read():
    def batches():
        yield pa.record_batch([[1]], ["key"])
        with pytest.raises(pa.ArrowInvalid, match="released"):
            pa.RecordBatchReader._import_from_c_capsule(stream.capsule)
        with pytest.raises(ValueError, match="consumed"):
            Filter().update(stream)
        yield pa.record_batch([[2]], ["key"])

    stream = Exported(pa.RecordBatchReader.from_batches(pa.schema({"key": pa.int64()}), batches()))
    assert Filter.from_keys(stream) == Filter.from_keys([1, 2])


def test_an_array_stays_in_its_capsule_and_outlives_its_producer():
    class Once:
        capsules = pa.array(map(str, range(ROWS))).__arrow_c_array__()

        def __arrow_c_array__(self, requested_schema=None):
            return self.capsules

    expected = Filter.from_keys(map(str, range(ROWS)))
    assert Filter.from_keys(Once()) == Filter.from_keys(Once()) == expected
    assert len(pa.array(Once())) == ROWS
    with pytest.raises(ValueError, match="consumed"):
        Filter().update(Once())


def test_a_filter_keeps_nothing_of_the_bytes_or_the_path_that_it_came_from(tmp_path):
    original, path = Filter.from_keys(range(ROWS)), tmp_path / "f"
    data = bytearray(original.to_bytes())
    copied = Filter.from_bytes(memoryview(data))
    data.clear()
    original.save(path)
    mapped = wormhash.load(path, mmap=True)
    Filter().save(path)
    path.unlink()
    copy_of_mapped = mapped.copy()
    assert mapped == original
    del mapped
    assert copied == original == copy_of_mapped


@pytest.mark.filterwarnings("ignore:nanobind")
def test_a_filter_is_made_exactly_once():
    made, unmade = Filter.from_keys([1]), Filter.__new__(Filter)
    for action in [lambda: made.__init__(9), lambda: 1 in unmade, lambda: unmade.add(1),
                   lambda: unmade.update([1]), lambda: made | unmade, lambda: repr(unmade),
                   lambda: made.update(unmade), unmade.to_bytes, lambda: unmade.kind]:
        with pytest.raises((TypeError, RuntimeError)):
            action()
    assert made == Filter.from_keys([1])


@pytest.mark.parametrize("has_gil", [True, False])
def test_the_import_is_refused_without_the_gil(has_gil):
    program, environment = "import sys, wormhash", dict(os.environ)
    if "t" in sys.abiflags:
        environment["PYTHON_GIL"] = str(int(has_gil))
    else:
        program = f"import sys; sys._is_gil_enabled = lambda: {has_gil}; import wormhash"
    done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert (done.returncode == 0) == has_gil
    assert (b"ImportError: wormhash needs the GIL" in done.stderr) != has_gil


@pytest.mark.parametrize("remove", [
    Filter.clear, lambda f: f.discard("a"), lambda f: f.subtract(["a"])])
def test_a_key_that_is_removed_during_an_update_is_no_repeat(remove):
    def keys():
        # An int after a str ends the batch, so "a" is inserted before remove() runs.
        yield from ["a", 0]
        remove(cuckoo)
        yield "a"

    cuckoo = Filter(99, 1e-6, kind="cuckoo")
    cuckoo.update(keys())
    assert "a" in cuckoo


def test_a_filter_that_is_made_during_its_own_making_keeps_its_keys():
    def make(*_):
        contested.__init__(9)
        contested.add("a")

    contested = Filter.__new__(Filter)
    with warnings.catch_warnings(), pytest.raises(TypeError, match="made already"):
        warnings.simplefilter("always")
        warnings.showwarning = make
        contested.__init__(9, ceiling=9)
    assert "a" in contested
