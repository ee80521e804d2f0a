"""Tests keys that bring a count or a time."""
import collections
import pickle
import random
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import wormhash
from libraries import duckdb, needs_all, pl
from wormhash import Filter, FilterWarning

pytestmark = pytest.mark.filterwarnings("error::wormhash.FilterWarning")

START = datetime(2026, 3, 1)
HOUR = timedelta(hours=1)


def counting():
    return Filter(fp_rate=1e-9, kind="counting")


def events():
    return Filter(fp_rate=1e-8, window=8 * HOUR, clock="events")


@pytest.mark.parametrize("make", [
    list, iter, np.array, np.float32, pd.Series, pa.array, lambda counts: map(Decimal, counts),
    lambda counts: pd.array(counts, "Int16"), lambda counts: pa.table({"n": counts})])
def test_a_count_is_so_many_inserts(make):
    keys, counts = ["a", None, "b", "a", 7], [3, 9, 0, 400, 1]
    weighted, repeated = counting(), counting()
    weighted.update(keys, counts=make(counts))
    repeated.update(key for key, count in zip(keys, counts) for _ in range(count))
    assert weighted == repeated and weighted.counts(keys).tolist() == [403, 0, 0, 403, 1]
    assert weighted.subtract(keys, counts=make([3, 9, 0, 100, 5])) == 104
    assert weighted.counts(keys).tolist() == [300, 0, 0, 300, 0]


def test_a_counter_goes_in_with_its_values():
    words = collections.Counter({("a", date(2026, 3, 1)): 10**9})
    filter = counting()
    with pytest.raises(TypeError, match="counts=mapping.values"):
        filter.update(words)
    filter.update(words, counts=words.values())
    assert filter.key_form == "string,date" and filter.count(("a", "2026-03-01")) == 10**9


def test_an_overflow_in_the_last_row_of_a_long_column_changes_nothing():
    keys = np.arange(600_000).astype("M8[D]")
    keys[-1] = keys[0]
    counts = np.full(len(keys), 2**31 + 1)
    filter = counting()
    with pytest.raises(ValueError, match="row 599999: .*largest count"):
        filter.update(keys, counts=counts)
    assert filter.to_bytes() == counting().to_bytes()


def test_nulls_keep_their_rows_across_pieces():
    keys = [None if i in (3, 70_000, 70_001) else i for i in range(140_000)]
    filter = counting()
    filter.update(keys, counts=np.arange(len(keys)) + 1)
    assert filter.counts(keys).tolist() == [0 if key is None else key + 1 for key in keys]


def test_a_key_whose_hash_is_zero_is_no_null():
    options = {"hash": "moremur", "seed": 2**64 - 0x9e3779b97f4a7c15}
    assert wormhash.hash([0], **options).tolist() == [0]
    filter = Filter(kind="counting", **options)
    filter.update([0], counts=[5])
    assert filter.count(0) == 5


def test_a_replay_gives_the_answers_of_a_live_run_in_any_batches():
    dice = random.Random(1)
    keys = [(dice.randrange(40), dice.randrange(9)) for _ in range(3000)]
    times = [START + timedelta(minutes=2 * i + dice.randrange(30)) for i in range(len(keys))]
    live, renewed, expected = events(), events(), []
    for key, time in zip(keys, times):
        live.advance_to(time)
        expected.append(live.add_if_new(key))
        renewed.advance_to(time)
        renewed.add(key)
    assert 1000 < sum(expected) < 2000
    frame = pd.DataFrame(keys).assign(time=times)
    for size in [1, 7, 3000]:
        replay = events()
        batches = [frame[first:first + size] for first in range(0, len(frame), size)]
        answers = [replay.update_if_new(rows[[0, 1]], times=rows["time"]) for rows in batches]
        assert np.concatenate(answers).tolist() == expected and replay == live
    whole = events()
    whole.update(keys, times=times)
    assert whole == renewed


TIMES = [START, START + HOUR, START + 20 * HOUR]
SECONDS = [int(time.replace(tzinfo=timezone.utc).timestamp()) for time in TIMES]


def check_times(times):
    filter = events()
    assert filter.update_if_new(["a"] * 3, times=times).tolist() == [True, False, True]
    assert filter.now == 1000 * SECONDS[-1]


@pytest.mark.parametrize("times", [
    TIMES, iter(TIMES), list(map(str, TIMES)), np.array(TIMES, "M8[m]"), pa.array(TIMES), SECONDS,
    pd.Series(TIMES).dt.tz_localize("UTC").dt.tz_convert(timezone(HOUR)), pd.DatetimeIndex(TIMES),
    np.array(SECONDS) * 1000, np.array(SECONDS, float), [START, str(TIMES[1]), SECONDS[2]]])
def test_times_in_any_form(times):
    check_times(times)


@needs_all
def test_polars_and_duckdb():
    check_times(pl.Series(TIMES))
    check_times(duckdb.from_arrow(pa.table({"time": TIMES})))
    totals = pl.from_arrow(pa.table(duckdb.sql("select 'a' as word, sum(5) as total")))
    filter = counting()
    filter.update(totals["word"], counts=totals["total"])
    filter.update(["a"], counts=duckdb.sql("select sum(5)"))
    filter.update(["a"], counts=pl.Series([5], dtype=pl.Int128))
    assert filter.count("a") == 15


def test_the_clock_of_events_is_stored_and_is_not_moved_to_today():
    filter = events()
    filter.update(["a"], times=[START])
    for copy in [Filter.from_bytes(filter.to_bytes()), pickle.loads(pickle.dumps(filter))]:
        assert "a" in copy and (copy.window, copy.clock) == (8 * HOUR, "events")
    filter.reset_clock(START - 99 * HOUR)
    assert "a" in filter
    filter.advance_to(START.date())
    assert "a" not in filter
    assert Filter(window=HOUR).clock == "system"
    assert Filter(window=9).clock is None and Filter().clock is None


def test_a_window_in_ticks_takes_times_as_numbers():
    filter = Filter(fp_rate=1e-8, window=8)
    assert filter.update_if_new([1, 1, 1], times=[5, 9, 99.5]).tolist() == [True, False, True]
    assert filter.now == 99


def test_a_spreadsheets_count_of_days_is_doubted():
    with pytest.warns(FilterWarning, match="spreadsheet"):
        events().update([None, "a"], times=[None, 46082.375])


def test_a_clock_near_1970_takes_no_number_whose_unit_is_unclear():
    filter = events()
    filter.update(["a"], times=[datetime(1970, 1, 1, 1)])
    for time in [filter.now, filter.now + 5000.0, str(filter.now)]:
        with pytest.raises(ValueError, match="give a datetime"):
            filter.advance_to(time)
    filter.advance_to(3700)
    assert filter.now == 3_700_000 and "a" in filter
    with pytest.warns(FilterWarning, match="jumped"):
        filter.advance_to(1_772_323_200)
    filter.advance_to(datetime(9999, 1, 1))
    filter.reset_clock(1_772_323_200)
    assert filter.now == 1_772_323_200_000
    filter = events()
    filter.update(["b"], times=[START])
    filter.advance_to(filter.now)
    assert "b" in filter


def test_a_row_without_a_key_needs_no_time():
    filter = events()
    assert filter.update_if_new([None, "a"], times=[None, START], nulls=True).all()
    assert filter.update_if_new([], times=[]).tolist() == []
    with pytest.warns(FilterWarning, match="nulls=True"):
        assert not filter.update_if_new([None], times=[START]).any()


@pytest.mark.parametrize("bad", [datetime(9999, 1, 1), None, pd.NaT, "soon", datetime(1960, 1, 1)])
def test_a_bad_time_names_its_row_and_changes_nothing(bad):
    filter = events()
    filter.update(["a"], times=[START])
    before = filter.to_bytes()
    with pytest.raises(ValueError, match="row 70000: "):
        filter.update_if_new(range(70_001), times=[START] * 70_000 + [bad])
    assert filter.to_bytes() == before


def test_keys_of_another_type_that_arrive_meanwhile_are_an_error():
    filter = counting()

    def keys():
        yield from [date(2026, 3, 1)] * 2**16
        filter.add("a")

    with pytest.raises(TypeError, match="another type"):
        filter.update(keys(), counts=[1] * 2**16)
    assert "a" in filter


@pytest.mark.parametrize("error, cause, action", [
    (ValueError, "2 keys but 1 counts", lambda: counting().update([1, 2], counts=[1])),
    (ValueError, "1 keys but 2 counts", lambda: counting().subtract([1], counts=[1, 1])),
    (ValueError, "2 keys but 1 times", lambda: events().update_if_new([1, 2], times=[START])),
    (ValueError, "row 1 .* not -1", lambda: counting().update([1, 2], counts=[1, -1])),
    (ValueError, "row 1 .* not 1.5", lambda: counting().update([1, 2], counts=[1, 1.5])),
    (ValueError, "row 1 .* not None", lambda: counting().update([1, 2], counts=[1, None])),
    (ValueError, "row 0 .* not nan", lambda: counting().update([1], counts=pa.array([None], "i8"))),
    (ValueError, "row 0 .* not None", lambda: counting().update([1], counts=np.ma.masked_all(1))),
    (ValueError, "row 0 .* 2\\*\\*64", lambda: counting().update([1], counts=[2**64])),
    (TypeError, "whole numbers", lambda: counting().update([1], counts=["1"])),
    (TypeError, "values", lambda: counting().update([1], counts={1: 2})),
    (TypeError, "for each key", lambda: counting().update([1], counts=1)),
    (TypeError, "for each key", lambda: events().update([1], times=START)),
    (TypeError, "one column", lambda: counting().update([1], [2], counts=[1])),
    (TypeError, "both", lambda: counting().update([1], counts=[1], times=[1])),
    (TypeError, "count", lambda: events().update([1], counts=[1])),
    (TypeError, "count", lambda: Filter(9, kind="cuckoo").subtract([1], counts=[1])),
    (TypeError, "expir", lambda: counting().update([1], times=[1])),
    (TypeError, "ticks", lambda: Filter(window=9).update([1], times=[START])),
    (ValueError, 'clock="events"', lambda: Filter(window=HOUR).update([1], times=[START])),
    (ValueError, "missing", lambda: events().advance_to(pd.NaT)),
    (ValueError, "timedelta, not 9", lambda: Filter(window=9, clock="events")),
    (ValueError, "timedelta, not None", lambda: Filter(clock="events")),
    (ValueError, "not 'event'", lambda: Filter(window=HOUR, clock="event"))])
def test_errors_name_the_cause(error, cause, action):
    with pytest.raises(error, match=cause):
        action()
