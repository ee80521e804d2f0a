"""Tests wormhash.hash() and wormhash.indices()."""
import pickle
import random

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import wormhash
import xxhash

WORDS = ["é" * (length % 3) + "k" * length for length in range(300)]


def worm(state, size, count):
    for _ in range(count):
        index, state = divmod(state * size, 2**64)
        yield index


@pytest.mark.parametrize("name, digest", [("xxh64", xxhash.xxh64_intdigest),
                                          ("xxh3", xxhash.xxh3_64_intdigest)])
@pytest.mark.parametrize("seed", [0, 2**64 - 5])
def test_the_hashes_are_those_of_the_xxhash_package(name, digest, seed):
    expected = [digest(word.encode(), seed) for word in WORDS] + [0]
    for container in (list, iter, pa.array, pd.Series, pl.Series):
        hashes = wormhash.hash(container(WORDS + [None]), name, seed)
        assert hashes.dtype == np.uint64 and hashes.tolist() == expected
    numbers = random.Random(1).sample(range(-2**61, 2**61), 100)
    assert wormhash.hash(np.array(numbers), hash=name, seed=seed).tolist() == [
        digest(number.to_bytes(8, "little", signed=True), seed) for number in numbers]


@pytest.mark.parametrize("size", [1, 1023, 2**32 + 1, 2**64 - 1])
def test_the_indices_are_the_worms(size):
    keys = pa.chunked_array([WORDS, [None], WORDS])
    assert wormhash.indices(keys, size, 5, seed=7).tolist() == [
        list(worm(hash, size, 5)) for hash in wormhash.hash(keys, seed=7).tolist()]


def test_the_indices_are_the_bits_of_a_standard_filter():
    options = {"hash": "moremur", "seed": 3, "trim": True}
    filter = wormhash.Filter(400_000, kind="standard", **options)
    keys = np.arange(300_000)
    filter.update(keys)
    stored = filter.to_bytes()
    indices = wormhash.indices(keys, int.from_bytes(stored[16:24], "little"), stored[13], **options)
    bits = np.unpackbits(np.frombuffer(stored[64:], np.uint8), bitorder="little")
    assert np.array_equal(np.flatnonzero(bits), np.unique(indices))


def test_a_key_means_what_it_means_to_a_filter():
    assert wormhash.hash([" A"], trim=True, ignore_case=True) == wormhash.hash([b"a"])
    assert len(set(wormhash.hash([1, 1.0, "1"]).tolist())) == 3
    assert len(set(wormhash.hash([1, 1.0, "1"], type="int64").tolist())) == 1


def test_no_keys_and_no_indices_give_empty_arrays():
    assert wormhash.hash([]).shape == (0,)
    assert wormhash.indices([], 3, 4).shape == (0, 4)
    assert wormhash.indices(["a"], 3, 0).shape == (1, 0)


def test_a_slip_is_an_error_that_takes_no_key():
    keys = iter(["a"])
    with pytest.raises(ValueError, match="1024 is even; take 1023"):
        wormhash.indices(keys, 1024, 2)
    with pytest.raises(ValueError, match="unknown hash"):
        wormhash.hash(keys, "md5")
    assert list(keys) == ["a"]
    with pytest.raises(TypeError):
        wormhash.hash("one key")
    with pytest.raises(MemoryError):
        wormhash.indices(["a"] * 99, 3, 2**62)


def test_it_fits_other_peoples_code():
    names = {}
    exec("from wormhash import *", names)
    assert "hash" not in names
    assert pickle.loads(pickle.dumps(wormhash.hash)) is wormhash.hash
    column = pl.col("a").map_batches(wormhash.hash, return_dtype=pl.UInt64)
    assert pl.DataFrame({"a": ["x"]}).select(column).item() == wormhash.hash(["x"])[0]
