"""Tests that each row of a column, in any container, is the same key as that value on its own."""
import subprocess
import sys
import uuid

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import wormhash
from wormhash import Filter, FilterWarning

# The package reads a column in pieces, and this list is long enough to need several. Its strings
# vary in length, and have UTF-8 characters of every width.
TEXTS = [None if i % 7 == 3 else f"{i}{'é€😀a'[i % 4] * (i % 9)}" for i in range(70000)] + [""]
NUMBERS = [None if i % 7 == 3 else i * 37 % 120 for i in range(500)]


def check(column, values, **options):
    expected = Filter(fp_rate=1e-9, **options)
    for value in values[::2]:
        expected.add(value)
    assert expected.contains(column).tolist() == [value in expected for value in values]
    for value in values[1::2]:
        expected.add(value)
    assert Filter.from_keys(column, 1e-9, kind="growing", **options) == expected


def test_any_iterable_of_any_mix():
    mixed = [None, 1, -1, 2**63, "a", None, b"b", 0.5, None, 2**63, 3, -3, "é" * 2**20, "z"]
    check(mixed, mixed)
    check(tuple(TEXTS), TEXTS)
    check(dict.fromkeys(mixed[:9]), list(dict.fromkeys(mixed[:9])))
    assert Filter().contains([]).dtype == bool


def test_a_generator_may_reuse_its_buffer():
    def reusing(buffer):
        for buffer[0] in range(9):
            yield buffer

    assert Filter.from_keys(reusing(bytearray(1))) == Filter.from_keys(b"%c" % i for i in range(9))


@pytest.mark.parametrize("dtype", "? i1 u1 i2 >u2 i4 >i4 u4 i8 >i8 u8 f2 f4 >f8 f8".split())
def test_numpy_numbers(dtype):
    array = (np.arange(-300, 300) * 3).astype(dtype)
    unaligned = np.frombuffer(b"x" + array.tobytes(), dtype, offset=1)
    for column in [array, array[::-3], array[:0], unaligned, np.ma.array(array, mask=array > 5)]:
        check(column, column.tolist())


@pytest.mark.parametrize("dtype", ["U20", ">U20", "O", "T", "S40", "V40"])
def test_numpy_strings(dtype):
    texts = [text for text in TEXTS if text is not None] + ["a\0b"]
    array = np.array([text.encode() for text in texts] if dtype[0] in "SV" else texts, dtype)
    for column in [array, array[::-2]]:
        check(column, column.tolist())


def test_numpy_nulls_and_long_arrays():
    check(np.array(["a", np.nan], np.dtypes.StringDType(na_object=np.nan)), ["a", None])
    long = np.arange(1_200_000)
    assert np.array_equal(Filter.from_keys(long[::2], 1e-9).contains(long), long % 2 == 0)


def arrow_forms(array):
    yield array
    yield array[5:-3]
    yield pa.chunked_array([array[:9], array[:0], array[11:]])
    yield pa.table({"key": array}).slice(3)


@pytest.mark.parametrize("name", "string large_string string_view binary large_binary binary_view "
                         "int8 uint8 int16 uint16 int32 uint32 int64 uint64 float16 float32 "
                         "float64 bool_ null fixed".split())
def test_arrow(name):
    if name in ("null", "fixed"):
        fixed = pa.array([b"ab", None, b"c\0"] * 9, pa.binary(2))
        array = pa.nulls(50) if name == "null" else fixed
    else:
        values = TEXTS if "string" in name or "binary" in name else NUMBERS
        array = pa.array(values).cast(getattr(pa, name)())
    for column in arrow_forms(array):
        check(column, (column["key"] if isinstance(column, pa.Table) else column).to_pylist())
    encoded = pa.DictionaryArray.from_arrays(pa.array([9, None, 3, 0, 9, 1], pa.int8()), array[1:])
    check(encoded[1:], encoded[1:].to_pylist())


def in_runs(values, end_type):
    ends = np.cumsum(np.arange(len(values)) % 4 + 1)
    runs = pa.RunEndEncodedArray.from_arrays(pa.array(ends, end_type), values)
    return runs, [value for i, value in enumerate(values.to_pylist()) for _ in range(i % 4 + 1)]


@pytest.mark.parametrize("end_type", [pa.int16(), pa.int32(), pa.int64()], ids=str)
@pytest.mark.parametrize("values", [
    pa.array(NUMBERS)[2:], pa.array(TEXTS[:99]), pa.array(TEXTS[:99], pa.string_view()),
    pa.array(TEXTS[:99]).dictionary_encode()[1:], pa.array([True, None, False] * 9), pa.nulls(20),
    pa.array(NUMBERS).cast(pa.float16())], ids=lambda values: str(values.type))
def test_arrow_runs(values, end_type):
    runs, rows = in_runs(values, end_type)
    rows_of_forms = [rows, rows[5:-3], rows[:9] + rows[11:], rows[3:]]
    for column, expected in zip(arrow_forms(runs), rows_of_forms):
        check(column, expected)
    for first in range(12):
        check(runs[first:first + 3], rows[first:first + 3])
    check(runs[len(rows):], [])
    check(pa.DictionaryArray.from_arrays([9, None, 0, 30, 1, 2], runs[1:]),
          [rows[10], None, rows[1], rows[31], rows[2], rows[3]])
    gaps = [i % 5 == 0 for i in range(len(rows))]
    check(pa.StructArray.from_arrays([runs], ["key"], mask=pa.array(gaps))[2:],
          [None if gap else row for gap, row in zip(gaps, rows)][2:])


def test_every_row_of_a_long_run_counts():
    runs = pa.RunEndEncodedArray.from_arrays([70_000, 70_001, 200_000], ["a", None, "b"])
    counts = Filter.from_keys(runs[1:], kind="counting").counts(["a", "b"])
    assert counts.tolist() == [69_999, 129_999]


@pytest.mark.parametrize("ends, cause", [([2, 4, 5], "end before"), ([2, 1, 6], "do not rise")])
def test_bad_run_ends_are_an_error(ends, cause):
    shared = np.array([2, 4, 6])
    runs = pa.RunEndEncodedArray.from_arrays(pa.array(shared), [1, 2, 3])
    shared[:] = ends
    with pytest.raises(ValueError, match=cause):
        Filter().update(runs)


def test_every_16_bit_float_is_the_key_of_its_value():
    halves = np.arange(2**16, dtype=np.uint16).view(np.float16)
    for column in [pa.array(halves), pl.Series(halves)]:
        assert np.array_equal(wormhash.hash(column), wormhash.hash(halves.tolist()))
    check(pl.Series([1, None, 3], dtype=pl.Float16), [1, None, 3], type="int64")


def test_polars_objects_are_read_as_objects_or_told():
    keys = [uuid.UUID(int=i) for i in range(40)] + [None]
    frame = pl.DataFrame({"key": pl.Series(keys, dtype=pl.Object)})
    assert Filter.from_keys(frame.lazy().collect_batches(chunk_size=9)) == Filter.from_keys(keys)
    assert Filter.from_keys(pl.LazyFrame({"key": NUMBERS}).collect_batches()) == Filter.from_keys(
        NUMBERS)
    table = frame.to_arrow()
    for exported in [table, frame["key"].to_arrow(), pa.chunked_array(frame["key"]),
                     pl.from_arrow(table), duckdb.from_arrow(table)]:
        with pytest.warns(FilterWarning, match="addresses in memory"):
            Filter().update(exported)


@pytest.mark.filterwarnings("error")
def test_other_keys_of_eight_bytes_are_not_told():
    for start in [0, 2**22, 2**32, 1_700_000_000_000, 2**63]:
        for order in ["little", "big"]:
            keys = [(start + 16 * i).to_bytes(8, order) for i in range(40)]
            check(pa.array(keys, pa.binary(8)), keys)


def test_the_nulls_of_a_struct_count():
    rows = pa.StructArray.from_arrays([pa.array([1, 2, 3, 4])], ["key"],
                                      mask=pa.array([False, False, True, False]))
    check(rows[1:], [2, None, 4])


def test_a_form_applies_to_columns_with_nulls():
    check(pa.array(["x", " 0A", None, "ff"])[1:], ["0a", None, b"\xff"], type="hex", trim=True)
    check(pa.array([1, None, 3]), [1.0, None, 3.0], type="double")
    check(pd.Series([1, None, 3]), [1, None, 3], type="int64")
    check(pa.array([None], pa.int8()), [None], type="uuid")


@pytest.mark.parametrize("values", [TEXTS[:999], NUMBERS])
def test_data_frames(values):
    is_text = isinstance(values[0], str)
    for dtype in ["str", "string[python]", "string[pyarrow]"] if is_text else ["Int8", "UInt64"]:
        series = pd.Series(values, dtype=dtype)
        for column in [series, series.astype(object), series.astype("category"), series.to_frame(),
                       pd.Index(series), series.array]:
            check(column, values)
    check(pd.Series(values, dtype=dtype).astype("category")[2:5], values[2:5])
    check(pl.Series(values), values)
    check(pl.DataFrame({"key": values})[2:], values[2:])
    if is_text:
        check(pl.Series(values, dtype=pl.Categorical), values)
    table = pa.table({"key": values})
    check(duckdb.from_arrow(table).select("key"), values)


def test_arrow_buffers_are_not_copied_or_kept():
    before = pa.total_allocated_bytes()
    column = pa.chunked_array([pa.array(TEXTS)])
    held = pa.total_allocated_bytes()
    Filter().update(column)
    assert pa.total_allocated_bytes() == held
    del column
    assert pa.total_allocated_bytes() == before


def failing_stream():
    def batches():
        yield pa.record_batch({"key": [1]})
        raise ValueError("the source broke")

    return pa.RecordBatchReader.from_batches(pa.schema({"key": pa.int64()}), batches())


@pytest.mark.parametrize("error, cause, column", [
    (TypeError, "timedelta64", np.array([1], "m8[D]")),
    (TypeError, "complex", np.array([1j])),
    (ValueError, "one dimension", np.zeros((2, 2))),
    (ValueError, "surrogate", np.array(["\ud800"])),
    (TypeError, "times of day", pa.array([1], pa.time32("s"))),
    (TypeError, "nested", pa.array([[1]])),
    (ValueError, "outside its dictionary",
     pa.DictionaryArray.from_arrays(pa.array([-1], pa.int8()), ["a"], safe=False)),
    (ValueError, "the source broke", failing_stream()),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_has_no_meaning_is_an_error(error, cause, column):
    with pytest.raises(error, match=cause):
        Filter().update(column)


def test_pyarrow_is_not_needed():
    subprocess.run([sys.executable, "-c", """if True:
        import sys
        sys.modules["pyarrow"] = None
        import pandas, polars, wormhash
        f = wormhash.Filter.from_keys(polars.Series(["a", None]), 1e-9)
        assert f.contains(pandas.Series(["a", None, "b"])).tolist() == [True, False, False]
        """], check=True)
