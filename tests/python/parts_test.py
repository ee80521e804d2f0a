"""Tests that a row of any table is the same key as the tuple of its values."""
import collections
import itertools
import pickle
import sys
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import wormhash
from libraries import dd, duckdb, needs_all, pl
from wormhash import Filter, FilterWarning

pytestmark = pytest.mark.filterwarnings("error::wormhash.FilterWarning")

DAY = date(2026, 3, 1)


def rows_of(count):
    return [(None if i % 11 == 5 else f"shop {i % 97}", i, None if i % 13 == 7 else
             DAY + timedelta(i % 400)) for i in range(count)]


def table_of(rows):
    return pa.table(dict(zip(["shop", "number", "day"], map(list, zip(*rows)))))


ROWS = rows_of(300)
TABLE = table_of(ROWS)


def check(rows, *tables):
    """Checks that each of `tables` gives the same hashes, file and answers as a list of tuples."""
    filter, hashes = Filter.from_keys(rows, 1e-9), wormhash.hash(rows)
    has_key = [row is not None and None not in row for row in rows]
    for table in tables:
        assert (wormhash.hash(table) == hashes).all()
        assert Filter.from_keys(table, 1e-9).to_bytes() == filter.to_bytes()
        assert filter.contains(table).tolist() == has_key


def test_a_list_agrees_with_its_tuples_one_by_one():
    filter = Filter(fp_rate=1e-9)
    for row in ROWS:
        filter.add(row)
    assert filter == Filter.from_keys(iter(ROWS), 1e-9, kind="growing")
    assert filter.key_form == "string,int64,date"
    assert [row in filter for row in ROWS] == [None not in row for row in ROWS]
    assert ("shop 0", "0", "2026-03-01") in pickle.loads(pickle.dumps(filter))
    assert ("shop 0", 1, DAY) not in filter


def test_parts_are_neither_glued_nor_swapped():
    filter = Filter.from_keys([("ab", "c")], 1e-9)
    assert filter.contains([("ab", "c"), ("a", "bc"), ("c", "ab")]).tolist() == [True, False, False]
    assert Filter.from_keys([("a",), (1,)]) == Filter.from_keys(["a", 1])


def test_tables_of_arrow_and_pandas():
    frame = TABLE.to_pandas()
    struct = pa.StructArray.from_arrays([part.combine_chunks() for part in TABLE.columns], "abc")
    named = collections.namedtuple("Row", "shop number day")
    check(ROWS, TABLE, TABLE.to_batches()[0], struct, pa.table({"key": struct}), frame,
          frame.astype({"shop": "category", "number": "Int16"}), frame.set_axis([0, 0, 0], axis=1),
          TABLE.to_pandas(types_mapper=pd.ArrowDtype), pd.Series(ROWS),
          list(frame.itertuples(index=False)), [named(*row) for row in ROWS])
    check(ROWS[7:], TABLE[7:], struct[7:], pa.table({"key": struct})[7:], frame[7:])
    check([("a", 1), ("b", 2)], pd.MultiIndex.from_tuples([("a", 1), ("b", 2)]))
    check([("a", 1)], pd.Series([("a", 1)], index=["levels"]))


def test_structured_arrays():
    records = np.array([(1, "é", DAY, 0.5), (2, "", DAY, 2.0)], "i2,U3,M8[D],>f8")
    check(records.tolist(), records, records.view(np.recarray), list(records))
    check([None, records.tolist()[1]], np.ma.array(records, mask=[(0, 1, 0, 0), (0, 0, 0, 0)]))


def test_a_null_struct_is_a_null_key():
    keys = [None, {"a": 1, "b": "x"}, None, {"a": 2, "b": None}, {"a": 3, "b": "z"}]
    rows = [key and tuple(key.values()) for key in keys]
    check(rows, pa.array(keys), pa.table({"key": keys}), [row or float("nan") for row in rows])
    check(rows[1:], pa.array(keys)[1:], pa.table({"key": keys})[1:])
    answers = Filter().update_if_new([*rows, rows[1]], nulls=True)
    assert answers.tolist() == [True] * 5 + [False]


def test_long_columns_that_are_cut_into_pieces_at_different_rows():
    rows = rows_of(200_000)
    table = table_of(rows)
    cuts = [0, 1, 70_001, 70_001, 180_000, len(rows)]
    numbers = pa.chunked_array([table["number"].chunk(0)[a:b] for a, b in itertools.pairwise(cuts)])
    frame = table.to_pandas()
    frame["number"] = pd.arrays.ArrowExtensionArray(numbers)
    frame["shop"] = np.array([shop.encode() if shop and i % 30_000 == 9 else shop
                              for shop, i, _ in rows], object)
    check(rows, frame, table.set_column(0, "shop", table["shop"].dictionary_encode()))
    threaded = Filter(len(rows))
    threaded.update(table, threads=2)
    assert threaded.key_form == "string,int64,date"
    assert threaded.contains(table, threads=2).sum() == sum(None not in row for row in rows)


@needs_all
def test_tables_of_polars_duckdb_and_dask():
    frame = pl.from_arrow(TABLE)
    objects = frame.with_columns(pl.Series("day", [row[2] for row in ROWS], pl.Object))
    check(ROWS, frame, frame.to_struct(), objects, duckdb.from_arrow(TABLE),
          duckdb.from_arrow(TABLE).select("(shop, number, day)"),
          dd.from_pandas(TABLE.to_pandas(types_mapper=pd.ArrowDtype), npartitions=3))
    passes = pl.struct(pl.all()).map_batches(Filter.from_keys(ROWS[:2], 1e-9).contains)
    assert frame.filter(passes).rows() == ROWS[:2]


def test_integers_that_gaps_have_made_floats_still_match():
    whole, gapped = pd.DataFrame({"a": [1, 2], "b": 7}), pd.DataFrame({"a": [1, None], "b": 7})
    assert Filter.from_keys(whole, 1e-9).contains(gapped).tolist() == [True, False]
    with pytest.warns(FilterWarning, match="records floats"):
        floats = Filter.from_keys(gapped, 1e-9)
    assert floats.contains(whole).tolist() == [True, False]
    with pytest.raises(ValueError, match="would be rounded"):
        floats.add((2**60 + 1, 7))
    assert Filter.from_keys(gapped, type="int64") == Filter.from_keys(whole[:1])
    with pytest.warns(FilterWarning, match="whole floats with gaps"):
        wormhash.hash(gapped)
    assert wormhash.hash(gapped, type="int64")[0] == wormhash.hash(whole)[0]


def test_a_nan_is_a_missing_part_unless_the_part_is_a_float():
    nan = float("nan")
    rows = [("a", nan), ("a", "01234"), ("a", "1234")]
    filter = Filter(fp_rate=1e-9, type="string,string")
    assert [filter.update_if_new([row], nulls=False)[0] for row in rows] == [False, True, True]
    assert filter == Filter.from_keys(rows, 1e-9, kind="growing") and nan not in filter

    table = {"a": ["a", "b"], "b": [nan, 1.5]}
    spelled = Filter.from_keys([("a", "nan"), ("b", "1.5")], 1e-9, type="string,double")
    assert ("a", nan) in spelled and ("b", nan) not in spelled
    for keys in [pa.table(table), [("a", nan), ("b", 1.5)]]:
        assert Filter.from_keys(keys, 1e-9) == spelled
    # A NaN is the null of a pandas column, in a frame as in a series.
    assert spelled.contains(pd.DataFrame(table)).tolist() == [False, True]


@pytest.mark.parametrize("make", [list, lambda rows: np.array(rows, "U1,f8")])
def test_a_first_part_of_only_nans_is_doubted(make):
    with pytest.warns(FilterWarning, match="records floats"):
        filter = Filter.from_keys(make([("a", float("nan"))]), 1e-9)
    assert ("a", float("nan")) in filter


def test_each_part_is_converted_by_its_own_type():
    identity = uuid.UUID(int=7)
    filter = Filter.from_keys([(identity, " Ada", Decimal("1.50"))], 1e-9, trim=True,
                              ignore_case=True)
    assert (str(identity), "ADA ", "1.5") in filter and (identity.bytes, b"ada", "15e-1") in filter
    assert ("7", "2026-03-01") in Filter.from_keys([(7.0, DAY)], 1e-9, type="int64,date")


def test_a_buffer_that_a_generator_reuses_is_read_in_time():
    def rows():
        buffer = bytearray(1)
        for buffer[0] in range(9):
            yield buffer, 1

    assert Filter.from_keys(rows()) == Filter.from_keys([(bytes([i]), 1) for i in range(9)])


def test_every_operation_takes_tuples():
    counts = Filter(kind="counting", fp_rate=1e-9)
    counts.update([("a", 1)] * 3)
    assert counts.discard(("a", 1)) and counts.subtract([("a", 1)]) == 1
    assert counts.count(("a", 1)) == 1 and counts.counts([("a", 1), ("a", 2)]).tolist() == [1, 0]
    recent = Filter(window=timedelta(hours=1))
    assert recent.update_if_new(iter([("a", 1), ("a", 1)])).tolist() == [True, False]
    assert not recent.add_if_new(("a", 1))


def on_a_stack_of(size, function, *arguments):
    earlier = threading.stack_size(size)
    try:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(function, *arguments).result()
    finally:
        threading.stack_size(earlier)


def test_the_widest_row_fits_a_threads_stack():
    made = on_a_stack_of(4 << 20, Filter.from_keys, pd.DataFrame([["a"] * 1024]))
    assert ("a",) * 1024 in made


@pytest.mark.skipif(sys.platform != "linux", reason="the stack is measured only on Linux")
@pytest.mark.parametrize("kind", ["sectorized", "counting"])
@pytest.mark.parametrize("make", [pd.DataFrame, pa.table, lambda row: [tuple(row)]])
def test_a_row_of_any_width_either_fits_a_small_stack_or_is_an_error(kind, make):
    refused = 0
    for width in [*range(2, 200, 6), 1024]:
        made = Filter(1000, kind=kind)
        try:
            on_a_stack_of(256 << 10, made.update, make({str(i): [str(i)] for i in range(width)}))
            assert tuple(str(i) for i in range(width)) in made
        except ValueError as error:
            assert f"{width} parts or columns needs a larger stack" in str(error)
            assert made.to_bytes() == Filter(1000, kind=kind).to_bytes()
            refused += 1
    assert 0 < refused < 32


def pairs():
    return Filter.from_keys([("a", 1)], kind="growing")


@pytest.mark.parametrize("error, cause, action", [
    (TypeError, r"2 parts \(string,int64\), and this key has 1", lambda: "a" in pairs()),
    (TypeError, "this key has 1", lambda: pairs().add(1)),
    (TypeError, "this key has 3", lambda: pairs().contains(TABLE)),
    (TypeError, "this key has 3", lambda: Filter().update([(1, 2), (1, 2, 3)])),
    (TypeError, "one part, and this key has 2", lambda: (1, 2) in Filter.from_keys([1])),
    (TypeError, "a number cannot be one, in part 1", lambda: (1, "a") in pairs()),
    (ValueError, "'b', in part 2", lambda: ("a", "b") in pairs()),
    (TypeError, "parts of its own", lambda: Filter().add((1, (2, 3)))),
    (TypeError, "parts of its own", lambda: Filter().update(pd.DataFrame({0: [(1, 2)], 1: 3}))),
    (TypeError, "parts of its own",
     lambda: Filter().update(pa.table({"a": [{"b": 1, "c": 2}], "d": [3]}))),
    (TypeError, "not list", lambda: Filter().add([1, 2])),
    (ValueError, "this has 0", lambda: Filter().add(())),
    (ValueError, "this has 0", lambda: Filter().update(pd.DataFrame())),
    (ValueError, "this has 1025", lambda: Filter().add((1,) * 1025)),
    (ValueError, "Parquet filter holds one column",
     lambda: Filter.from_keys(TABLE, kind="parquet"))])
def test_errors_name_the_cause(error, cause, action):
    with pytest.raises(error, match=cause):
        action()


@pytest.mark.parametrize("bad", [(1, object()), (1, "\ud800"), (1, 2**200)])
def test_the_rows_before_a_bad_one_are_kept(bad):
    filter = Filter(fp_rate=1e-9)
    with pytest.raises((TypeError, ValueError)):
        filter.update(iter([(1, "a"), (2, "b"), bad]))
    assert filter == Filter.from_keys([(1, "a"), (2, "b")], 1e-9, kind="growing")
