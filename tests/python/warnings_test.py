"""Tests that a filter warns once for each cause, and never warns about correct input."""
import hashlib
import pickle
import uuid
import warnings

import numpy as np
import pandas as pd
import pytest
import wormhash
from wormhash import Filter, FilterWarning, traits

pytestmark = pytest.mark.filterwarnings("error")
ID = uuid.UUID(int=7)
DIGESTS = [hashlib.sha1(b"%d" % i).digest() for i in range(2000)]
GAPPED = pd.Series([2**60 + 1, None])


def holding(keys, **options):
    made = Filter(**options)
    made.update(keys)
    return made


@pytest.mark.parametrize("cause, make, action", [
    ("dtype S", lambda: Filter(type="hex"), lambda f: f.update(np.array(DIGESTS))),
    ("dtype S", Filter, lambda f: f.contains(np.array(DIGESTS))),
    ("other than 16", lambda: Filter(type="uuid"), lambda f: f.add(str(ID).encode())),
    ("hex digits", lambda: Filter(type="hex"), lambda f: f.add(ID.hex.encode())),
    ("strings but has taken only UUIDs", lambda: holding([ID]), lambda f: str(ID) in f),
    ("UUIDs but has taken only strings", lambda: holding([str(ID)]), lambda f: f.contains([ID])),
    ("floats but .* integers", lambda: Filter.from_keys([1]), lambda f: f.contains(np.ones(9))),
    ("integers but", lambda: pickle.loads(pickle.dumps(holding(["1"]))), lambda f: 1 in f),
    ("integers but", lambda: holding([1.0]) | Filter(), lambda f: f.add_if_new(1)),
    ("integers but", lambda: holding([1.0], hash="mx3"), lambda f: 1 in f),
    ("with gaps", lambda: holding([1]), lambda f: f.update(pd.Series([2, None]))),
    ("rounded", lambda: Filter(type="int64"), lambda f: f.update(GAPPED)),
    ("mixer", lambda: Filter.from_bytes(Filter(hash="mx3").to_bytes()), lambda f: f.add(1.0)),
    ("capacity of 10", lambda: Filter(1000, 1e-6), lambda f: f.update_if_new(range(100_000))),
    ("capacity", lambda: Filter(1000), lambda f: [f.add(key) for key in range(2000)]),
    ("capacity", lambda: holding(range(999), capacity=999),
     lambda f: f.update(holding(range(999, 1998), capacity=999))),
    ("0.001 .inferred", lambda: Filter.from_bytes(Filter.from_keys(range(9999), 1e-3).to_bytes()),
     lambda f: f.update(range(15000))),
    ("ceiling of 99", lambda: Filter(ceiling=99), lambda f: f.update(range(999))),
    ("saved only", lambda: holding(range(10**5), capacity=2e5, kind="sectorized"), Filter.shrink),
])
def test_it_is_told_once_for_each_filter(cause, make, action):
    for made in [make(), make()]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            action(made)
            action(made)
        assert [(w.category, w.filename) for w in caught] == [(FilterWarning, __file__)]
        assert pd.Series([str(caught[0].message)]).str.contains(cause).all()


def stored(keys, **options):
    return Filter.from_bytes(Filter.from_keys(keys, **options).to_bytes())


@pytest.mark.parametrize("ask", [
    Filter.contains, Filter.counts, Filter.update, Filter.subtract,
    lambda f, keys: [key in f for key in keys], lambda f, keys: f.copy().contains(np.array(keys))])
@pytest.mark.parametrize("held, asked, cause", [
    (["1", "2", "3"], [1, 2, 3], "as integers are in the filter as text"),
    ([1, 2, 3], ["1", "2", "3"], "as text are in the filter as integers"),
    ([1, 2, 3], [1.0, 2.0, 3.0], "as floats are in the filter as integers"),
    ([str(uuid.UUID(int=i)) for i in range(3)], [uuid.UUID(int=i) for i in range(3)], "UUIDs")])
def test_a_stored_filter_tells_of_another_spelling_from_its_own_bits(ask, held, asked, cause):
    with pytest.warns(FilterWarning, match=cause) as caught:
        ask(stored(held, kind="counting"), asked)
    assert len(caught) == 1
    ask(stored(held, kind="counting"), held)


def test_a_stored_filter_is_silent_about_absent_keys_and_about_floats_that_it_finds():
    with pytest.warns(FilterWarning, match="3 of 3"):
        stored([1, 2, 3]).contains(["1", "2", "3"])
    stored(map(str, range(1000))).contains(np.arange(1000, 10**6))
    assert stored(range(99), hash="mx3").contains(np.arange(99.0)).all()


def test_one_shard_by_the_filters_own_hash_is_told():
    keys = np.arange(700_000)
    shard = keys[wormhash.indices(keys, 7, 1)[:, 0] == 3]
    for capacity in [len(shard), 4 * len(shard)]:
        with pytest.warns(FilterWarning, match="crowded.*another seed"):
            Filter(capacity, 1e-6).update_if_new(shard)
        Filter(capacity, 1e-6, seed=1).update_if_new(shard)
    with pytest.warns(FilterWarning, match="crowded.*another seed"):
        Filter.from_keys(shard)
    assert "another `seed`" in wormhash.indices.__doc__


def test_removing_many_absent_keys_is_refused_or_told():
    live, absent = np.arange(100_000), np.arange(100_000, 200_000)
    for made in [Filter.from_keys(live, kind="cuckoo"),
                 Filter.from_keys(live, kind="counting", ceiling=100_000)]:
        with pytest.raises(ValueError, match="nothing was changed.*live keys.*force=True"):
            made.subtract(absent)
        assert made.contains(live).all() and made.subtract([0, -1]) == 1
        assert made.copy().subtract(absent, force=True) > 100
        for remove in [lambda f, keys: [f.discard(key) for key in keys], Filter.subtract]:
            copy = made.copy()
            with pytest.warns(FilterWarning, match="so far.*live keys"):
                for keys in absent[:1000].reshape(-1, 10).tolist():
                    remove(copy, keys)


def test_an_option_that_has_no_effect_is_told():
    with pytest.warns(FilterWarning, match="ceiling is ignored"):
        assert Filter(9, ceiling=9) == Filter(9)


def test_honest_inputs_are_not_told():
    assert 1 not in Filter() and b"a" in holding(["a"]) and ID in holding([ID.bytes])
    assert holding(["a", 1, 2.5]).contains([1, "b", 0.5, None]).sum() == 1
    assert holding(["a"]).contains([None, np.nan]).sum() == 0
    assert holding(["a"]).add_if_new(1) and "1" not in Filter.from_bytes(holding([1]).to_bytes())
    assert holding(np.array([b"ab", b"c"])).contains(["c"]).all()
    assert holding(np.array(DIGESTS).view("V20"), type="hex").contains(DIGESTS).all()
    assert holding(pd.Series([1, None]), type="int64").contains(["1", 1, 1.0]).all()
    assert 2.0**60 in holding([2.0**60], hash="mx3")
    for kind in ["blocked", "standard", "sectorized", "parquet", "cuckoo", "growing"]:
        full = Filter(20_000, kind=kind)
        for _ in range(1 if "stores_repeats" in traits(kind) else 5):
            full.update(map(str, range(20_000)))


def test_whole_floats_are_integers_under_a_mixer_too():
    typed = holding([1, 2.0, 0.5], type="int64", hash="moremur")
    for same in [typed, Filter.from_bytes(typed.to_bytes())]:
        assert same.contains([1, 1.0, 2, 2.0, 0.5, 3.0]).tolist() == [True] * 5 + [False]
    assert 1.0 in Filter.from_bytes(holding([1.0], hash="moremur").to_bytes())


def test_discarding_a_key_keeps_another_with_its_hash():
    a, b = "these-two-keys-1", "b00731193pNdd1a7"
    for cuckoo in [holding([a, b, a], capacity=9, kind="cuckoo"),
                   Filter.from_keys([a, b, a], kind="cuckoo")]:
        assert cuckoo.discard(a) and b in cuckoo and cuckoo.discard(b) and b not in cuckoo
