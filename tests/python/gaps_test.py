"""Tests columns with missing values: NaN among integers, hashing, and nulls in update_if_new()."""
import os
import subprocess

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import wormhash
from wormhash import Filter, FilterWarning

pytestmark = pytest.mark.filterwarnings("error::wormhash.FilterWarning")
GAPPED = pd.Series([1, None, 2])
GAPPED_FORMS = {
    "series": GAPPED, "frame": GAPPED.to_frame(), "index": pd.Index(GAPPED),
    "float32": GAPPED.astype("float32"), "category": GAPPED.astype("category"),
    "array": GAPPED.to_numpy(), "list": GAPPED.tolist(),
}
each_gapped_form = pytest.mark.parametrize("column", GAPPED_FORMS.values(), ids=GAPPED_FORMS)


def shards(keys, **options):
    return wormhash.indices(keys, 7, 1, **options)


@each_gapped_form
@pytest.mark.parametrize("options", [
    {"type": "int64"}, {"type": "int32"}, {"type": "int32", "kind": "parquet"},
    {"type": "int64", "kind": "counting"}, {"type": "int64", "hash": "mx3"}])
def test_a_nan_among_integers_is_a_null(column, options):
    built = Filter.from_keys(column, 1e-6, **options)
    assert built == Filter.from_keys([1, 2], 1e-6, **options)
    assert built.contains(column).tolist() == [True, False, True] and np.nan not in built


def test_a_nan_is_a_null_alone_and_in_arrow():
    integers = Filter(type="int64")
    integers.add(np.nan)
    integers.update(pa.array([9.0, np.nan, None, 1.0])[1:])
    assert integers == Filter.from_keys([1], type="int64", kind="growing")


def test_a_nan_that_a_filter_with_a_mixer_has_stored_is_still_found():
    assert np.nan in Filter.from_bytes(Filter.from_keys([np.nan], hash="mx3").to_bytes())


def test_the_command_reads_the_integers_that_pandas_writes_as_floats():
    table = pd.DataFrame({"id": [1, None, -10**15], "other": 0}).to_csv()
    assert ",1.0," in table
    stored = subprocess.check_output(
        [os.environ["WORMHASH"], "build", "-", "--column", "id", "--type", "int64"],
        input=table.encode())
    assert stored == Filter.from_keys([1, -10**15], type="int64").to_bytes()


@each_gapped_form
@pytest.mark.parametrize("function", [wormhash.hash, shards])
@pytest.mark.parametrize("hash", ["xxh64", "mx3"])
def test_hashing_integers_that_gaps_have_made_floats_is_told(column, function, hash):
    with pytest.warns(FilterWarning, match='gaps.*type="int64"') as told:
        as_floats = function(column, hash=hash)
    assert len(told) == 1
    assert np.array_equal(as_floats[::2], function([1.0, 2.0], hash=hash))
    assert np.array_equal(function(column, hash=hash, type="int64"),
                          function([1, None, 2], hash=hash))
    assert np.array_equal(function(column, hash=hash, type="double")[::2], as_floats[::2])


@pytest.mark.parametrize("column", [
    pd.Series([1.0, 2.0]), pd.Series([0.0] * 2000 + [0.5, None]), pd.Series([None], dtype=float),
    pd.Series([1, None], dtype="Int64"), pd.Series([1, None], dtype="Float64"),
    pd.Series([1, None], dtype="category"), pd.Series(["a", None]), pa.array([1.0, None]),
    np.array([0.5, np.nan]), np.array([np.nan]), np.array([1, np.inf, np.nan]), [1.0, None],
    [1, np.nan], ["a", np.nan]])
def test_hashing_other_columns_with_gaps_is_not_told(column):
    assert len(wormhash.hash(column)) == len(shards(column)) == len(column)


@each_gapped_form
def test_a_filter_of_integers_is_told_of_them_too(column):
    with pytest.warns(FilterWarning, match="with gaps"):
        Filter.from_keys([1], kind="growing").update(column)


@pytest.mark.parametrize("column, options", [
    (["a", None, "a", None, "b"], {}), (pd.Series(["a", None, "a", None, "b"]), {}),
    (pa.chunked_array([[7, None], [7], [None], [8]]), {}),
    (np.array([7, np.nan, 7, np.nan, 8]), {"type": "int64"})])
def test_nulls_says_whether_a_null_is_new(column, options):
    with pytest.warns(FilterWarning, match="nulls=True") as told:
        told_filter = Filter(**options)
        assert told_filter.update_if_new(column).tolist() == [True, False, False, False, True]
        assert not told_filter.update_if_new(column).any()
    assert len(told) == 1
    for nulls in [False, True]:
        seen = Filter(**options)
        assert seen.update_if_new(column, nulls=nulls).tolist() == [True, nulls, False, nulls, True]
        assert seen == told_filter


def test_a_null_gets_its_answer_in_every_piece_of_a_long_column():
    rows = np.arange(600_000)
    is_null = rows % 1001 == 1000
    are_new = Filter().update_if_new(np.ma.array(rows * 0, mask=is_null), nulls=True)
    assert np.array_equal(are_new, is_null | (rows == 0))


@pytest.mark.parametrize("null", [None, pd.NA])
def test_one_null_is_not_new_and_is_told(null):
    with pytest.warns(FilterWarning, match="before add_if_new"):
        assert Filter().add_if_new(null) is False


def test_a_column_that_has_no_null_is_not_told():
    assert Filter().update_if_new(pa.array([None, 1, 2])[1:]).all()
    with pytest.raises(TypeError):
        Filter().update_if_new([None], nulls="keep")
