"""Tests wormhash.dask on a local cluster of two worker processes."""
import datetime
import os
import signal
import time
import types
import uuid

import dask.bag
import dask.dataframe as dd
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import wormhash.dask
from distributed import Client, LocalCluster
from wormhash import Filter

KEYS = [f"user {i % 30000}" for i in range(40000)]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                      local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster:
        with Client(cluster) as client:
            yield client


@pytest.mark.parametrize("options", [{}, {"capacity": 30000}, {"ignore_case": True, "seed": 7}])
def test_the_file_is_the_single_builds(client, options):
    single = Filter(fp_rate=1e-3, **options)
    single.update(KEYS)
    for keys in [dd.from_pandas(pd.Series(KEYS + [None]), npartitions=11),
                 dask.bag.from_sequence(KEYS, npartitions=5).map(str)]:
        built = wormhash.dask.from_keys(keys, 1e-3, split_every=3, **options)
        assert built.to_bytes() == single.to_bytes()


def test_a_semi_join_keeps_the_rows_that_pass(client):
    frame = pd.DataFrame({"id": pd.array([*range(99), None]), "twice": range(0, 200, 2)})
    rows = dd.from_pandas(frame, npartitions=4)
    lazy = wormhash.dask.from_keys(rows["twice"], compute=False)
    for evens in [lazy, lazy.compute()]:
        joined = wormhash.dask.semi_join(rows, evens, on="id")
        assert joined["twice"].compute().tolist() == list(range(0, 200, 4))
        odd = wormhash.dask.semi_join(rows["id"], evens, invert=True).compute()
        assert odd.tolist() == [*range(1, 99, 2), pd.NA]
        items = dask.bag.from_sequence([(i,) for i in range(5)], npartitions=2)
        assert wormhash.dask.semi_join(items, evens, on=min).compute() == [(0,), (2,), (4,)]


def test_each_worker_gets_the_filter_once(client):
    def count_arrivals():
        wormhash.arrivals, from_bytes = [], wormhash.Filter.from_bytes

        def counting(data):
            wormhash.arrivals.append(len(data))
            return from_bytes(data)

        wormhash.Filter = types.SimpleNamespace(from_bytes=counting)

    def arrivals():
        wormhash.Filter = wormhash._core.Filter
        return len(wormhash.arrivals)

    client.run(count_arrivals)
    rows = dd.from_pandas(pd.Series(KEYS), npartitions=40)
    assert len(wormhash.dask.semi_join(rows, Filter.from_keys(KEYS)).compute()) == len(KEYS)
    counts = client.run(arrivals).values()
    assert max(counts) == 1


def test_the_declared_type_holds_in_every_partition(client, tmp_path):
    def table_of(*files):
        for number, keys in enumerate(files):
            column = pa.array(keys, pa.int64())
            pq.write_table(pa.table({"k": column}), tmp_path / f"{number}.parquet")
        return dd.read_parquet(tmp_path)

    table, single = table_of([1, 2], [3, None]), Filter.from_keys([1, 2, 3], kind="growing")
    assert table.k.dtype == "int64"
    assert wormhash.dask.from_keys(table.k) == wormhash.dask.from_keys(table) == single
    assert Filter.from_keys(table.k, kind="growing") == single
    assert wormhash.dask.semi_join(table, single, on="k").compute().k.tolist() == [1, 2, 3]
    with pytest.raises(ValueError, match="rounded"):
        wormhash.dask.from_keys(table_of([1], [2**60 + 1, None], [5]).k)


def test_on_is_taken_as_merge_takes_it(client):
    rows = dd.from_pandas(pd.DataFrame({"k": [1, 2]}, index=pd.Index([2, 3], name="i")))
    for on, expected in [(["k"], [2]), ("i", [1]), (["i"], [1])]:
        joined = wormhash.dask.semi_join(rows, Filter.from_keys([2], 1e-9), on=on)
        assert joined.compute().k.tolist() == expected
    joined = wormhash.dask.semi_join(rows, Filter.from_keys([(2, 3)], 1e-9), on=["k", "i"])
    assert joined.compute().k.tolist() == [2]
    with pytest.raises(ValueError, match="no column"):
        wormhash.dask.semi_join(rows, Filter(), on=[])


@pytest.mark.parametrize("reading", [{}, {"dtype_backend": "pyarrow"}])
def test_keys_of_a_shop_and_a_day(client, tmp_path, reading):
    day = datetime.date(2026, 3, 1)
    schema = pa.schema({"shop": pa.int64(), "day": pa.date32()})
    # pandas reads the shops of the second file as floats, and the third file has no whole key.
    files = [[(1, day)], [(2, day), (None, day)], [(3, None)], []]
    for name, rows in enumerate(files):
        table = pa.Table.from_pylist([dict(zip(schema.names, row)) for row in rows], schema)
        pq.write_table(table, tmp_path / f"{name}.parquet")
    frame = dd.read_parquet(tmp_path, **reading)
    built = wormhash.dask.from_keys(frame, 1e-9)
    assert built == Filter.from_keys([(1, day), (2, day)], 1e-9, kind="growing")
    joined = wormhash.dask.semi_join(frame, Filter.from_keys([(2, day)], 1e-9), on=["shop", "day"])
    assert joined.compute().shop.tolist() == [2]


def test_warnings_reach_the_caller(client):
    ids = [uuid.UUID(int=7)]
    with pytest.warns(wormhash.FilterWarning, match="taken only UUIDs"):
        wormhash.dask.semi_join(dd.from_pandas(pd.Series(ids)), Filter.from_keys(ids))
    with pytest.warns(wormhash.FilterWarning, match="capacity"):
        wormhash.dask.from_keys(dask.bag.from_sequence(KEYS, npartitions=2), capacity=20000)


def test_bad_options_fail_before_any_work():
    keys = dask.bag.from_sequence([1])
    for cause, options in [("do not unite", {"kind": "ribbon"}), ("do not unite", {"window": 9}),
                           ("capacity", {"kind": "blocked"})]:
        with pytest.raises(ValueError, match=cause):
            wormhash.dask.from_keys(keys, **options)
    with pytest.raises(ValueError, match="'id'"):
        wormhash.dask.semi_join(dd.from_pandas(pd.DataFrame({"id": [1]})), Filter())


@pytest.mark.parametrize("is_local", [False, True])
def test_a_stored_filter_of_uuids_tells_the_caller_that_dask_has_made_them_text(client, is_local):
    ids = [uuid.UUID(int=i << 70) for i in range(100)]
    stored = Filter.from_bytes(Filter.from_keys(ids).to_bytes())
    rows = dd.from_pandas(pd.DataFrame({"id": map(str, ids)}), npartitions=4)
    with pytest.warns(wormhash.FilterWarning, match="as text .* bytes of UUIDs") as caught:
        wormhash.dask.semi_join(rows, stored, on="id").compute(
            scheduler="threads" if is_local else client)
        for _ in range(3000):  # A worker's warning can arrive after its result.
            if not any(warning.category is wormhash.FilterWarning for warning in caught):
                time.sleep(0.01)


def test_a_worker_that_is_killed_midway_loses_no_key(client, tmp_path):
    killed = tmp_path / "killed"

    def kill_once(key):
        if key == "user 17000" and not killed.exists():
            killed.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return key

    keys = dask.bag.from_sequence(KEYS, npartitions=20).map(kill_once)
    built = wormhash.dask.from_keys(keys, split_every=2)
    assert killed.exists()
    assert built.to_bytes() == Filter.from_keys(KEYS, kind="growing").to_bytes()


def test_the_counts_of_partitions_add_up_to_the_single_builds(client):
    keys = dask.bag.from_sequence(3 * KEYS, npartitions=7)
    built = wormhash.dask.from_keys(keys, kind="counting", split_every=2)
    assert built.count("user 5") == 6
    assert built.to_bytes() == Filter.from_keys(3 * KEYS, kind="counting").to_bytes()
