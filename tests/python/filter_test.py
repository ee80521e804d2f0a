"""Tests Filter's set-like interface, its errors, and saving and loading."""
import ast
import copy
import os
import pathlib
import pickle
import subprocess
import uuid

import numpy as np
import pytest
import wormhash
from wormhash import Filter

ROOT = pathlib.Path(__file__).resolve().parents[2]
KINDS = ["blocked", "standard", "parquet", "sectorized", "growing", "cuckoo", "ribbon"]
WORDS = [f"clé {i}" for i in range(3000)]


def command(*args, keys):
    return subprocess.run([os.environ["WORMHASH"], *args], check=True, stdout=subprocess.PIPE,
                          input="".join(f"{key}\n" for key in keys).encode()).stdout


@pytest.mark.parametrize("kind", KINDS[:5])
def test_it_feels_like_a_set(kind):
    a, b = Filter(1e4, 1e-6, kind=kind), Filter(capacity=10_000, fp_rate=1e-6, kind=kind)
    a.add("apple")
    a.update(["both"], iter([b"bytes"]))
    b.update({"both", "pear"})
    assert "apple" in a and b"apple" in a and "pear" not in a and None not in a
    assert (a | b).contains(["apple", "pear", "fig"]).tolist() == [True, True, False]
    assert (a & b).contains(["apple", "pear", "both"]).tolist() == [False, False, True]
    assert a != b and a == a.copy() == copy.deepcopy(a) and a != {"apple"}
    assert round(a.estimated_count) == 3 and 0 < a.current_fp_rate < 1e-6
    assert f"{kind}, " in repr(a) and "about 3 keys" in repr(a)
    same = a
    a |= b
    assert a is same and "pear" in a
    a &= b
    assert a == b
    assert a.add_if_new("new") and not a.add_if_new("new")
    assert a.update_if_new(["x", "new", "x"]).tolist() == [True, False, False]
    a.clear()
    assert a.estimated_count == 0 and "both" in b


@pytest.mark.parametrize("kind", KINDS)
def test_a_filter_with_itself_is_harmless(kind):
    f = Filter.from_keys(WORDS, kind=kind)
    before = f.to_bytes()
    f.update(f)
    f |= f
    f &= f
    assert f.to_bytes() == before and f | f == f


@pytest.mark.parametrize("kind", KINDS)
def test_the_file_is_the_commands(kind):
    built = Filter.from_keys(WORDS * 2, 0.001, kind=kind, threads=2)
    assert built.to_bytes() == command("build", "-", "--kind", kind, "--fp", ".001", keys=WORDS)
    assert built.nbytes == len(built.to_bytes())
    if kind != "ribbon":
        sized = Filter(5000, kind=kind, type="int64")
        sized.update(list(range(99)) * 20)
        assert sized.to_bytes() == command("build", "-", "--kind", kind, "--type", "int64",
                                           "--capacity", "5000", keys=range(99))


def test_the_defaults_and_the_hashes_are_the_commands():
    assert Filter(99).to_bytes() == command("build", "-", "--capacity", "99", keys=[])
    assert Filter(ceiling=99).to_bytes() == command("build", "-", "--kind", "growing",
                                                    "--ceiling", "99", keys=[])
    f = Filter.from_keys([-1, "2"], hash="mx3", seed=2**64 - 1)
    assert (f.kind, f.hash, f.seed, f.key_form) == ("blocked", "mx3", 2**64 - 1, "int64")
    assert f.to_bytes() == command("build", "-", "--hash", "mx3", "--seed", str(f.seed),
                                   keys=[-1, 2])


@pytest.mark.filterwarnings("ignore:the filter is asked for")
def test_a_key_is_what_it_is_in_cpp():
    golden = wormhash.load(ROOT / "tests/golden/v1-blocked-moremur.worm")
    assert golden.contains(range(200)).all()
    identity = uuid.UUID(int=5)
    for same in [["é", "é".encode(), bytearray("é".encode()), np.str_("é")],
                 [1, True, np.uint8(1), np.True_], [-1, 2**64 - 1], [0.0, -0.0, np.float32(0)],
                 [identity, identity.bytes, memoryview(identity.bytes)], ["", b""]]:
        for key in same:
            f = Filter()
            f.add(key)
            assert f.contains(same).all() and all(other in f for other in same)
            assert not f.contains(["1", 1.0, 2, "\0"]).any()


def test_a_recorded_form_applies(tmp_path):
    path = str(tmp_path / "f")
    command("build", path, "--trim", "--ignore-case", "--fp", "1e-9", keys=[" Ada"])
    assert "ADA\t" in wormhash.load(path) and "Bob" not in wormhash.load(path, mmap=True)
    assert wormhash.load(path).contains(np.array([b"aDa ", b"b"])).tolist() == [True, False]
    identity = uuid.UUID(int=2**100)
    for key_type, text, others in [("hex", "C0FFEE", ["0xc0ffee", b"\xc0\xff\xee"]),
                                   ("uuid", identity.hex, [identity, identity.urn]),
                                   ("double", "2", [2, 2.0, "2e0"]), ("float", ".1", [0.1]),
                                   ("int32", "7", [7, 7.0, " 07"])]:
        for kind in ["blocked", "parquet"]:
            stored = command("build", "-", "--type", key_type, "--kind", kind, keys=[text])
            for key in others:
                assert key in Filter.from_bytes(stored)
                assert Filter.from_keys([None, key], type=key_type, kind=kind).to_bytes() == stored


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_saved_mapped_and_pickled(kind, tmp_path):
    f, path = Filter.from_keys(WORDS, kind=kind), tmp_path / "é"
    f.save(path)
    mapped = wormhash.load(path, mmap=True)
    assert str(path) in pathlib.Path("/proc/self/maps").read_text()
    mapped.save(path)
    assert f == mapped == wormhash.load(path) == mapped.copy() and mapped.contains(WORDS).all()
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(mapped, protocol)) == f
    with pytest.raises(TypeError, match="read-only"):
        mapped.add("a")


def test_a_pickle_of_this_release_opens():
    stored = (ROOT / "tests/golden/v2-growing-200.worm").read_bytes()
    pickled = b"cwormhash\n_unpickle\n(B" + len(stored).to_bytes(4, "little") + stored + b"tR."
    assert "199" in pickle.loads(pickled)


def test_what_only_some_kinds_do():
    cuckoo = Filter(10, 1e-6, kind="cuckoo")
    cuckoo.update(["a"] * 99)
    assert cuckoo.discard("a") and "a" not in cuckoo and not cuckoo.discard("a")
    roomy = Filter(1e6, kind="sectorized")
    roomy.update(WORDS)
    roomy.shrink(0.01)
    roomy.add("after")
    assert roomy.nbytes < 5000 and roomy.contains(WORDS + ["after"]).all()


@pytest.mark.parametrize("error, cause, action", [
    (TypeError, "one key", lambda: Filter().update("apple")),
    (TypeError, "one key", lambda: Filter().contains(b"apple")),
    (TypeError, "not iterable", lambda: Filter().update(7)),
    (TypeError, "not complex", lambda: 1j in Filter()),
    (ValueError, "surrogate", lambda: "\ud800" in Filter()),
    (ValueError, "hex digits", lambda: "xyz" in Filter(type="hex")),
    (ValueError, "int64", lambda: 0.5 in Filter(type="int64")),
    (ValueError, "too large", lambda: 2**40 in Filter(9, kind="parquet", type="int32")),
    (TypeError, "a number cannot", lambda: 7 in Filter(trim=True)),
    (TypeError, "a number cannot", lambda: 7 in Filter(9, kind="parquet")),
    (ValueError, "rate", lambda: Filter(9, 1.5)),
    (ValueError, "capacity", lambda: Filter(-1)),
    (TypeError, "whole number", lambda: Filter(0.01)),
    (ValueError, "capacity", lambda: Filter(kind="blocked")),
    (ValueError, "ceiling to 18446744", lambda: Filter(fp_rate=1e-12)),
    (ValueError, "choose from", lambda: Filter(9, kind="bloom")),
    (ValueError, "from_keys", lambda: Filter(9, kind="ribbon")),
    (ValueError, "differ in", lambda: Filter(9) | Filter(9, seed=1)),
    (TypeError, "unsupported operand", lambda: Filter() | {1}),
    (TypeError, "unhashable", lambda: hash(Filter())),
    (TypeError, "build it again", lambda: Filter.from_keys([], kind="ribbon").add(1)),
    (TypeError, "cuckoo", lambda: Filter().discard(1)),
    (MemoryError, "full", lambda: Filter(9, kind="cuckoo").update(range(999))),
    (MemoryError, "cannot allocate", lambda: Filter(1e15)),
    (FileNotFoundError, "missing", lambda: wormhash.load("missing")),
    (OSError, "directory", lambda: wormhash.load(ROOT, mmap=True)),
    (OSError, "missing", lambda: Filter().save("missing/f")),
    (ValueError, "null byte", lambda: Filter().save("a\0b")),
    (ValueError, "not a wormhash filter", lambda: wormhash.load(__file__)),
    (ValueError, "truncated", lambda: Filter.from_bytes(Filter().to_bytes()[:-1])),
])
def test_errors_are_ordinary_and_name_the_cause(error, cause, action):
    with pytest.raises(error, match=cause):
        action()


def test_the_keys_before_a_failure_are_not_lost():
    def failing():
        yield from WORDS
        raise KeyError

    f = Filter()
    with pytest.raises(KeyError):
        f.update(failing())
    assert f.contains(WORDS).all()


def test_every_public_member_has_a_stub_and_a_docstring():
    stub = ast.parse((ROOT / "python/wormhash/_core.pyi").read_text())
    (members,) = [node.body for node in stub.body if getattr(node, "name", "") == "Filter"]
    public = {name for name in dir(Filter) if not name.startswith("_")}
    assert public == {node.name for node in members if getattr(node, "name", "_")[0] != "_"}
    assert all(getattr(Filter, name).__doc__.rstrip().endswith(".") for name in public)


def test_the_package_and_the_command_name_the_same_release_and_kernels():
    said = subprocess.check_output([os.environ["WORMHASH"], "--version"], text=True).split()
    assert said[-3:] == [wormhash.__version__, "kernels:", wormhash.kernels()]
