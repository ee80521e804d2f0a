"""Tests that every container of the same values gives the same filter and answers, or a warning.

scripts/check/oldest-python also runs this file with the oldest supported NumPy, pandas and PyArrow,
and without Polars, DuckDB and Dask.
"""
import mmap
import random
import uuid
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from libraries import HAS_ALL, dask, dd, duckdb, needs_all, pl
from wormhash import Filter, FilterWarning

# Maps each sort of value to (a function that generates a value, the Arrow type, the `type` option
# to give the filter). With that option, the filter accepts the values in any representation.
SORTS = {
    "small": (lambda dice: dice.randrange(-999, 999), pa.int64(), "int64"),
    "large": (lambda dice: dice.randrange(-2**63, 2**63), pa.int64(), "int64"),
    "float": (lambda dice: dice.randrange(9999) / 8, pa.float64(), "double"),
    "text": (lambda dice: "".join(dice.choices("aé€😀 ", k=dice.randrange(20))), pa.string(), None),
    "digest": (lambda dice: dice.randbytes(19) + dice.choice([b"a", b"\0"]), pa.binary(), "hex"),
    "uuid": (lambda dice: uuid.UUID(int=dice.getrandbits(128)), None, "uuid"),
}


def containers(values, arrow_type, dice):
    """Yields (name, container) pairs, with `values` in each container that is tested."""
    def padded(make):
        return make(values[:3] + values + values[:2])[3:-2]

    yield "iterator", iter(values)
    yield "objects", padded(lambda some: np.array(some, object))
    yield "pandas", pd.Series(values)
    yield "pandas objects", pd.DataFrame({"k": pd.Series(values, dtype=object)})
    yield "pandas as NumPy", pd.Series(values).to_numpy()
    yield "pandas as a list", pd.Series(values).tolist()
    yield "pandas categories", padded(lambda some: pd.Categorical(pd.Series(some, dtype=object)))
    if None not in values:
        yield "NumPy", np.array(values)
    if HAS_ALL:
        yield "Polars", padded(pl.Series)
        # By default, Dask converts every Python object in a column to a string.
        with dask.config.set({"dataframe.convert-string": False}):
            yield "Dask", dd.from_pandas(pd.Series(values, dtype=object), npartitions=3)
    if arrow_type is None:
        return
    array = padded(lambda some: pa.array(some, arrow_type))
    cut = dice.randrange(len(values))
    chunks = pa.chunked_array([array[:cut], array[:0], array[cut:]])
    yield from [("Arrow", array), ("chunks", chunks), ("table", pa.table({"k": chunks})),
                ("dictionary", array.dictionary_encode()),
                ("pandas on Arrow", pd.Series(pd.arrays.ArrowExtensionArray(chunks)))]
    if arrow_type in (pa.int64(), pa.string()):
        dtype = "Int64" if arrow_type == pa.int64() else "string[pyarrow]"
        yield dtype, pd.array(values, dtype)
        yield "pd.NA", list(pd.array(values, dtype))
    if HAS_ALL:
        yield "DuckDB", duckdb.from_arrow(pa.table({"k": chunks}))


@pytest.mark.parametrize("sort", SORTS)
@pytest.mark.parametrize("seed", range(4))
def test_every_container_agrees_with_a_list_or_tells(sort, seed):
    make, arrow_type, key_type = SORTS[sort]
    dice = random.Random(seed)
    values = [None if seed % 2 and dice.random() < 0.2 else make(dice) for _ in range(300)]
    options = {"fp_rate": 1e-9, "kind": "growing", "type": key_type if seed < 2 else None}
    told = set()
    for asks in [False, True]:
        for name, container in containers(values, arrow_type, dice):
            half = Filter.from_keys(values[::2], **options)
            whole = Filter.from_keys(values, **options)
            with warnings.catch_warnings():
                warnings.simplefilter("error", FilterWarning)
                try:
                    if asks:
                        expected = [value in half for value in values]
                        assert half.contains(container).tolist() == expected, name
                        continue
                    built = Filter.from_keys(container, **options)
                    assert built.contains(values).tolist() == [v is not None for v in values], name
                    # The "pandas as ..." containers turn None into NaN. A filter of floats stores
                    # that NaN as an extra key, so it may differ from `whole`.
                    assert built == whole or (sort == "float" and "pandas as" in name), name
                except (FilterWarning, ValueError):
                    told.add(name)
    # Only the containers that alter values may cause a warning or an error: pandas turns integers
    # with nulls into floats, and NumPy drops trailing NULs from bytes.
    changes = {"pandas", "pandas as NumPy", "pandas as a list"} if seed % 2 else set()
    assert told <= (changes if sort in ("small", "large") else set()) | (
        {"NumPy"} if sort == "digest" else set())


def test_gaps_among_strings_are_nulls_wherever_they_stand():
    expected = Filter.from_keys(["a"], 1e-9)
    for values in [[np.nan, None, np.nan, "a"], ["a", np.nan], [pd.NA, "a", pd.NaT]]:
        for keys in [values + [np.ma.masked], np.array(values, object)]:
            assert Filter.from_keys(keys, 1e-9) == expected
            assert expected.contains(keys).sum() == 1
    assert np.nan in Filter.from_keys([1.5, np.nan])


def test_what_is_not_a_column_is_an_error():
    class Frame(pd.DataFrame):
        pass

    class Table:
        columns = ["k"]

        def __iter__(self):
            return iter(self.columns)

    class Opaque(pa.ExtensionType):
        def __init__(self):
            super().__init__(pa.binary(), "example.opaque")

        def __arrow_ext_serialize__(self):
            return b""

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, serialized):
            return cls()

    assert Filter.from_keys(Frame({"k": [1]})) == Filter.from_keys([1])
    opaque = pa.ExtensionArray.from_storage(Opaque(), pa.array([b"a"]))
    for cause, keys in [("not a column", Table()), ("one key", pa.py_buffer(b"ab")),
                        ("one key", mmap.mmap(-1, 9)), ("example.opaque", opaque),
                        ("example.opaque", pa.table({"k": opaque})),
                        ("example.opaque", pa.DictionaryArray.from_arrays([0], opaque))]:
        with pytest.raises(TypeError, match=cause):
            Filter().update(keys)


@needs_all
def test_the_special_types_of_polars_duckdb_and_dask():
    identity = uuid.uuid4()
    database = duckdb.connect(config={"arrow_lossless_conversion": True})
    for key, keys in [(identity, pl.DataFrame({"k": pl.Series([identity])})),
                      (identity, database.sql(f"select '{identity}'::uuid")),
                      (1, database.sql("select true")), ("{}", database.sql("select '{}'::json"))]:
        assert Filter.from_keys(keys) == Filter.from_keys([key])
    for cause, keys in [("opaque", database.sql("select 5::varint")),
                        ("not a column", pl.LazyFrame({"k": pl.Series([identity])})),
                        ("wormhash.dask", dd.from_dict({"k": [1]}, npartitions=1).values)]:
        with pytest.raises(TypeError, match=cause):
            Filter().update(keys)
    passes = pl.col("k").map_batches(Filter.from_keys([1], 1e-9).contains)
    assert pl.DataFrame({"k": [1, 2]}).select(passes)["k"].to_list() == [True, False]


def test_an_interrupt_in_the_producer_of_a_stream_stays_an_interrupt():
    def batches():
        raise KeyboardInterrupt
        yield

    with pytest.raises(KeyboardInterrupt):
        Filter().update(pa.RecordBatchReader.from_batches(pa.schema({"k": pa.int64()}), batches()))
