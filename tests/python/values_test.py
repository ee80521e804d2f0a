"""Tests that dates, timestamps, decimals and 128-bit integers are equal by value, in any form."""
import enum
import os
import subprocess
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import wormhash
from libraries import duckdb, needs_all, pl
from wormhash import Filter, FilterWarning

pytestmark = pytest.mark.filterwarnings("error::wormhash.FilterWarning")

DAYS = [date(2026, 3, 1), None, date(1969, 12, 31), date(2200, 1, 1)]
TIMES = [datetime(2026, 3, 1, 12), None, datetime(1969, 12, 31, 23), datetime(2200, 1, 1)]
AMOUNTS = [Decimal("1.5"), None, Decimal("-0.25"), Decimal(42)]
WIDE = [2**64, None, -2**100, 7]
INDIA = timezone(timedelta(hours=5, minutes=30))


def check(expected, *columns):
    """Checks that each of `columns` gives the same hashes, file and answers as a list."""
    filter = Filter.from_keys(expected, 1e-9)
    for column in columns:
        assert wormhash.hash(column).tolist() == wormhash.hash(expected).tolist(), column
        assert Filter.from_keys(column, 1e-9).to_bytes() == filter.to_bytes(), column
        assert filter.contains(column).tolist() == [key is not None for key in expected], column


def each(convert, keys, null=None):
    return [null if key is None else convert(key) for key in keys]


def encodings(array):
    """Returns `array` with an offset, in chunks, as a dictionary and as a pandas column."""
    padded = pa.concat_arrays([array[:1], array])[1:]
    return [padded, pa.chunked_array([array[:1], array[1:]]), array.dictionary_encode(),
            pd.Series(pd.arrays.ArrowExtensionArray(array))]


@pytest.mark.parametrize("key, expected", [
    (date(2026, 3, 1), 0x112b68f4d4420589), (date(1969, 12, 31), 0xfafbefa319f58d25),
    (datetime(2026, 3, 1, 12, 0, 0, 250000), 0x744b4f62dc2771f1),
    (datetime(9999, 12, 31, 23, 59, 59), 0x670a858d7c78a4cf),
    (Decimal("42.00"), 0xb556806fb6d14353), (42, 0xb556806fb6d14353),
    (Decimal("1.50"), 0x14df64aa1979d1cc), (Decimal("-0.001"), 0x579d584d1ad5f5d8),
    (2**64, 0xc31e61c94739a586), (-2**64, 0xd5285d7867e7ab65),
    (Decimal("1e50"), 0x4286d273e7ca9c7b), ((1, 2), 0xf8267a07762feea2),
    (("acme", 42, date(2026, 3, 1)), 0x007dc3618ed64af6)])
def test_the_vectors_of_the_file_format(key, expected):
    assert wormhash.hash([key]).tolist() == [expected]


def test_dates():
    class Day(date):
        pass

    array = np.array(DAYS, "M8[D]")
    check(DAYS, array, array.astype(">M8[D]"), array.repeat(2)[::2], list(array), pd.Series(DAYS),
          np.ma.array(np.where(np.isnat(array), array[0], array), mask=np.isnat(array)),
          pd.Series(DAYS, dtype="category"), each(lambda day: day, DAYS, null=float("nan")),
          each(lambda day: Day(day.year, day.month, day.day), DAYS, null=pd.NaT),
          *encodings(pa.array(DAYS, pa.date32())), *encodings(pa.array(DAYS, pa.date64())))
    check([date(2026, 1, 1)], np.array(["2026"], "M8[Y]"), [np.datetime64("2026-01")])


def test_timestamps_in_any_unit_and_zone():
    class Time(datetime):
        pass

    class NoOffset(tzinfo):
        def utcoffset(self, time):
            return None

    aware = each(lambda time: time.replace(tzinfo=timezone.utc).astimezone(INDIA), TIMES)
    series = pd.Series(TIMES)
    zoned = series.dt.tz_localize("UTC").dt.tz_convert(INDIA)
    check(TIMES, aware, series, zoned, list(series), list(zoned), pd.Index(zoned),
          series.astype("category"), zoned.astype("category"),
          each(lambda time: time.replace(tzinfo=NoOffset()), TIMES),
          each(lambda time: Time.combine(time.date(), time.timetz()), aware))
    for unit in ["h", "m", "30s", "s", "ms", "us", "ns"]:
        array = np.array(TIMES, "M8[s]").astype(f"M8[{unit}]")
        check(TIMES, array, list(array))
    for unit in ["s", "ms", "us", "ns"]:
        check(TIMES, *encodings(pa.array(aware, pa.timestamp(unit, "+05:30"))))
    check(TIMES, [np.datetime64(TIMES[0], "s"), None, np.datetime64(TIMES[2], "ns"), TIMES[3]])


def test_a_nanosecond_makes_another_key():
    fine = pd.Timestamp("2026-03-01 12:00:00.000000001")
    check([fine], pd.Series([fine]), pa.array([fine.value], pa.timestamp("ns")))
    assert TIMES[0] not in Filter.from_keys([fine], 1e-9)


def test_decimals_at_any_scale():
    class Money(Decimal):
        def __str__(self):
            return "$"

    padded = each(lambda amount: Decimal(f"{amount:.60f}"), AMOUNTS, null=Decimal("NaN"))
    check(AMOUNTS, padded, each(Money, AMOUNTS), pd.Series(AMOUNTS), [*AMOUNTS[:3], 42])
    for type in [pa.decimal128(9, 2), pa.decimal128(38, 30), pa.decimal256(76, 38)]:
        check(AMOUNTS, *encodings(pa.array(AMOUNTS, type)))
    if hasattr(pa, "decimal32"):
        check(AMOUNTS, pa.array(AMOUNTS, pa.decimal32(5, 2)), pa.array(AMOUNTS, pa.decimal64(9, 3)))
    assert Decimal("7.00") in Filter.from_keys([7, "a"], 1e-9)


def test_integers_of_128_bits():
    large = enum.IntEnum("Large", {"FIRST": 2**64})
    check(WIDE, [large.FIRST, *WIDE[1:]], each(Decimal, WIDE), pd.Series(WIDE, dtype=object),
          pa.array(each(Decimal, WIDE), pa.decimal128(38)))
    for keys in [[-5, None, 7, 2**100], [2**63, Decimal("1.5"), -1]]:
        check(each(Decimal, keys), keys)
    extremes = [2**128 - 1, 2**127, -2**127, 2**64 - 1, -2**63 - 1, 2**63 - 1]
    assert len(set(wormhash.hash(extremes).tolist())) == len(extremes)


@needs_all
def test_polars_and_duckdb():
    times = pl.Series(TIMES)
    check(DAYS, pl.Series(DAYS))
    check(TIMES, times, times.dt.cast_time_unit("ms").dt.convert_time_zone("Asia/Tokyo"))
    check(AMOUNTS, pl.Series(AMOUNTS, dtype=pl.Decimal(20, 5)))
    check(WIDE, pl.Series(WIDE, dtype=pl.Int128))
    check([2**128 - 1], pl.Series([2**128 - 1], dtype=pl.UInt128))
    lossless = duckdb.connect(config={"arrow_lossless_conversion": True})
    for database in [duckdb.connect(), lossless]:
        for key, value in [(DAYS[0], "date '2026-03-01'"), (AMOUNTS[0], "1.500"),
                           (TIMES[0], "timestamptz '2026-03-01 14:00:00+02'"),
                           (TIMES[0], "timestamp_s '2026-03-01 12:00:00'"),
                           (-2**100, f"({-2**100})::hugeint"), (2**100, f"{2**100}::uhugeint")]:
            check([key], database.sql(f"select {value}"))
    check([2**128 - 1], lossless.sql(f"select {2**128 - 1}::uhugeint"))


@pytest.mark.parametrize("keys, form, text", [
    (DAYS, "date", "2026-03-01"), (TIMES, "timestamp", "2026-03-01T13:00+01:00"),
    (AMOUNTS, "decimal", "1.50"), (WIDE, "decimal", "18446744073709551616")])
@pytest.mark.parametrize("options", [{}, {"capacity": 9}, {"capacity": 9, "kind": "cuckoo"}])
def test_an_empty_filter_records_the_type_of_its_first_keys(keys, form, text, options, tmp_path):
    filter = Filter(fp_rate=1e-3, **options)
    assert keys[0] not in filter and "x" not in filter and filter.key_form == "string"
    filter.update(keys)
    assert filter.key_form == form and form in repr(filter) and text in filter
    with pytest.raises(ValueError, match=f"not a {form}"):
        filter.add("x")
    filter.save(tmp_path / "f")
    asked = subprocess.run([os.environ["WORMHASH"], "query", tmp_path / "f"], input=text + "\n",
                           capture_output=True, text=True)
    assert asked.stdout == text + "\n"


@pytest.mark.parametrize("fill", [lambda f: f.add("a"), lambda f: f.update(["a"] * 999),
                                  lambda f: f.add_if_new("a"),
                                  lambda f: f.update(Filter.from_keys(["a"], kind="growing"))])
def test_a_filter_that_was_empty_refuses_a_date_once_it_has_strings(fill):
    filter = Filter()
    filter.add("b")
    filter.clear()
    assert DAYS[0] not in filter
    fill(filter)
    with pytest.raises(TypeError, match="holds strings or numbers"):
        filter.add(DAYS[0])


def test_the_command_names_the_type_of_decimals_that_came_after_other_keys(tmp_path):
    keys = [Decimal(i) / 8 for i in range(1, 200, 2)]
    filter = Filter.from_keys([0], 1e-9, kind="growing")
    filter.update(keys)
    filter.save(tmp_path / "f")
    asked = subprocess.run([os.environ["WORMHASH"], "query", tmp_path / "f"], text=True,
                           input="".join(f"{key}\n" for key in keys), capture_output=True)
    assert "--type decimal" in asked.stderr


def test_a_union_gives_an_empty_filter_the_type():
    filter = Filter()
    assert "x" not in filter
    filter |= Filter.from_keys(DAYS, kind="growing")
    assert "2026-03-01" in filter


def test_a_parquet_filter_takes_dates_as_their_days():
    filter = Filter.from_keys(DAYS, 1e-6, kind="parquet", type="int32")
    assert 20513 in filter and filter.contains(pa.array(DAYS)).tolist() == [True, False, True, True]


def test_decimals_among_floats_are_told_of():
    with pytest.warns(FilterWarning, match="asked for decimals but has taken only floats"):
        assert AMOUNTS[0] not in Filter.from_keys([1.5], 1e-9)


@pytest.mark.parametrize("error, cause, action", [
    (TypeError, "a timestamp cannot", lambda: TIMES[0] in Filter.from_keys(DAYS)),
    (TypeError, "a date cannot", lambda: DAYS[0] in Filter.from_keys(TIMES)),
    (TypeError, "a number cannot", lambda: 20513 in Filter.from_keys(DAYS)),
    (ValueError, "either way round", lambda: "03/04/2026" in Filter.from_keys(DAYS)),
    (ValueError, "not exact", lambda: 1.5 in Filter.from_keys(AMOUNTS)),
    (ValueError, "not a decimal", lambda: Filter().add(Decimal("Infinity"))),
    (ValueError, "128 bits", lambda: Filter().add(Decimal("1" * 40))),
    (ValueError, "128 bits", lambda: Filter().add(2**128)),
    (ValueError, "128 bits", lambda: Filter().add(-10**9999)),
    (ValueError, "too far", lambda: Filter().update(np.array([2**32], "M8[D]"))),
    (ValueError, "too far", lambda: Filter().add(np.datetime64(2**62, "h"))),
    (TypeError, "nanosecond", lambda: Filter().update(np.array([1], "M8[ps]"))),
    (TypeError, "timedelta", lambda: Filter().update(pd.Series([timedelta(1)]))),
    (TypeError, "durations", lambda: Filter().update(pa.array([timedelta(1)]))),
    (TypeError, "not time", lambda: Filter().add(TIMES[0].time())),
    (ValueError, "Parquet", lambda: Filter.from_keys(TIMES, kind="parquet", type="int64"))])
def test_errors_name_the_cause(error, cause, action):
    with pytest.raises(error, match=cause):
        action()


def test_the_keys_before_a_bad_one_are_kept():
    filter = Filter(fp_rate=1e-9)
    with pytest.raises(ValueError):
        filter.update(iter([AMOUNTS[0], Decimal("Infinity")]))
    assert AMOUNTS[0] in filter
