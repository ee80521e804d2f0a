"""Tests the counting and the expiring filter."""
import collections
import datetime
import pickle
import threading
import time

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import wormhash
from wormhash import Filter

KEYS = np.random.default_rng(1).zipf(1.3, 50000)


def test_counts_agree_with_a_counter_through_updates_and_removals():
    counts, model = Filter.from_keys(KEYS, 1e-6, kind="counting"), collections.Counter(KEYS)
    assert counts.subtract(KEYS[:20000]) == 20000
    model.subtract(KEYS[:20000])
    assert counts.counts(list(model)).tolist() == list(model.values())
    assert counts == Filter.from_keys(KEYS[20000:], 1e-6, kind="counting")
    assert counts.discard(1) and counts.count(1) == model[1] - 1
    assert counts.counts(pa.array([None, 1])).tolist() == [0, model[1] - 1]
    assert counts.count(None) == 0 and not counts.discard(None)


def test_a_union_adds_counts_even_with_itself():
    counts = Filter.from_keys(["a"], kind="counting")
    counts |= counts
    counts.update(counts)
    assert (counts.count("a"), (counts | counts).count("a")) == (4, 8)


def test_a_mapping_is_refused_since_its_counts_would_be_lost():
    counts = Filter(kind="counting")
    for call in [counts.update, counts.subtract]:
        with pytest.raises(TypeError, match="counts=mapping"):
            call(collections.Counter("aab"))
    with pytest.raises(TypeError, match="only a counting filter"):
        Filter().counts([])


def test_subtract_undoes_an_update_of_a_cuckoo_filter():
    cuckoo = Filter(100, 1e-6, kind="cuckoo")
    cuckoo.add("a")
    cuckoo.update(["a", "a", "b"])
    assert cuckoo.subtract(["a", "a", "b"]) == 2
    assert cuckoo.contains(["a", "b"]).tolist() == [True, False]


def test_the_callers_clock_moves_a_filter_and_its_mapping(tmp_path):
    events = Filter(fp_rate=1e-6, window=3600)
    events.advance_to(1000.9)
    events.add("a")
    events.save(tmp_path / "f")
    for each in [events, wormhash.load(tmp_path / "f", mmap=True)]:
        each.advance_to(4600.9)
        each.advance_to(0)
        assert "a" in each and (each.kind, each.window, each.now) == ("expiring", 3600, 4600)
        each.advance_to(1000 + 4050)
        assert "a" not in each and each.to_bytes() == events.to_bytes()


@pytest.mark.parametrize("day", [datetime.timedelta(1), pd.Timedelta("1D"),
                                 np.timedelta64(24, "h")])
def test_a_timedelta_follows_the_systems_clock(day, tmp_path):
    long = Filter.from_keys(["a"], window=day)
    brief = Filter.from_keys(["a"], window=datetime.timedelta(microseconds=1))
    brief.save(tmp_path / "f")
    copy = pickle.loads(pickle.dumps(long))
    time.sleep(0.01)
    assert "a" in long and copy == long and long.window == datetime.timedelta(1)
    assert "a" not in wormhash.load(tmp_path / "f", mmap=True)
    assert brief.add_if_new("a") and long.now == pytest.approx(1000 * time.time(), abs=6e5)


def test_threads_that_only_read_may_share_a_filter_whose_clock_moves():
    brief = Filter(window=datetime.timedelta(milliseconds=2))
    sizes = []

    def use():
        for _ in range(50):
            brief.update(KEYS)
            sizes.extend(len(brief.contains(KEYS)) for _ in range(3))

    threads = [threading.Thread(target=use) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    time.sleep(0.01)
    assert sizes == 450 * [len(KEYS)] and brief.estimated_count == 0


@pytest.mark.parametrize("call, error, cause", [
    (lambda: Filter(kind="expiring"), ValueError, "needs a window"),
    (lambda: Filter(window=0), ValueError, "window of 0"),
    (lambda: Filter(window=-datetime.timedelta(1)), ValueError, "negative"),
    (lambda: Filter(window=np.timedelta64(5)), ValueError, "needs a unit"),
    (lambda: Filter(window="24h"), TypeError, "timedelta"),
    (lambda: Filter(window=0.5), TypeError, "whole number"),
    (lambda: Filter(100, kind="blocked", window=9), ValueError, "only an expiring"),
    (lambda: Filter(window=9) | Filter(window=8), ValueError, "9 ticks and 8 ticks"),
    (lambda: Filter(window=9).advance_to(datetime.datetime.now()), TypeError, "whole number"),
    (lambda: Filter(window=datetime.timedelta(1)).advance_to(9), ValueError, "system's clock"),
    (lambda: Filter().advance_to(9), TypeError, "only an expiring")])
def test_a_mistake_with_a_window_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
