"""Times the Python package against rbloom, abloom and fastbloom-rs, each with its fastest call."""
import argparse
import datetime
import functools
import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import abloom
import fastbloom_rs
import numpy as np
import polars
import pyarrow as pa
import rbloom
import wormhash
import xxhash

# A Call is an operation to time. Its arguments are a filter and the keys.
Call = Callable[[Any, Any], object]


def add_each(filter_: Any, keys: list[Any], method: str = "add") -> None:
    add = getattr(filter_, method)
    for key in keys:
        add(key)


def ask_each(filter_: Any, keys: list[Any]) -> None:
    for key in keys:
        key in filter_


def call_each(method: str) -> Call:
    return lambda filter_, keys: add_each(filter_, keys, method)


def ask_list(filter_: Any, keys: list[Any]) -> object:
    return list(map(filter_.__contains__, keys))


def ask_list_by_operator(filter_: Any, keys: list[Any]) -> object:
    return [key in filter_ for key in keys]


def as_list(column: Any) -> Any:
    """Converts a column to a list in the fastest way. The other packages cannot read columns."""
    return (column if isinstance(column, np.ndarray) else column.to_numpy(False)).tolist()


def through_a_list(call: Call) -> Call:
    return lambda filter_, column: call(filter_, as_list(column))


def contenders(count: int, rate: float, sort: str) -> dict[str, tuple[Any, dict[str, list[Call]]]]:
    """Maps each contender to a pair: a factory of empty filters, and the calls to time."""
    like_a_set: dict[str, list[Call]] = {
        "add": [add_each], "in": [ask_each], "update list": [lambda f, keys: f.update(keys)],
        "contains list": [ask_list, ask_list_by_operator]}
    fastbloom: dict[str, list[Call]] = {
        "add": [call_each(f"add_{sort}")], "in": [call_each(f"contains_{sort}")],
        "update list": [lambda f, keys: getattr(f, f"add_{sort}_batch")(keys)],
        "contains list": [lambda f, keys: getattr(f, f"contains_{sort}_batch")(keys, False)]}
    for peer in (like_a_set, fastbloom):
        for verb in ("update", "contains"):
            peer[f"{verb} column"] = [through_a_list(call) for call in peer[f"{verb} list"]]
    ours = {**like_a_set, "update column": like_a_set["update list"]}
    ours["contains list"] = ours["contains column"] = [wormhash.Filter.contains]
    return {
        "wormhash": (lambda: wormhash.Filter(count, rate), ours),
        "sectorized, xxh3": (
            lambda: wormhash.Filter(count, rate, kind="sectorized", hash="xxh3"), ours),
        "rbloom": (lambda: rbloom.Bloom(count, rate), like_a_set),
        "abloom": (lambda: abloom.BloomFilter(count, rate), like_a_set),
        "abloom, savable": (lambda: abloom.BloomFilter(count, rate, serializable=True), like_a_set),
        "fastbloom-rs": (lambda: fastbloom_rs.BloomFilter(count, rate), fastbloom)}


def compare(title: str, column: Any, rate: float, repetitions: int, fresh: bool) -> None:
    """Times inserting the first two thirds of `column`, and querying the last two thirds."""
    third = len(column) // 3
    parts = {"insert": column[:2 * third], "ask": column[third:]}
    lists = {name: as_list(part) for name, part in parts.items()}
    everyone = contenders(2 * third, rate, type(lists["ask"][0]).__name__)
    times = defaultdict(list)
    for _ in range(repetitions):
        for name, (make, operations) in everyone.items():
            full = make()
            operations["update list"][0](full, lists["insert"])
            for operation, calls in operations.items():
                part = "insert" if operation.startswith(("add", "update")) else "ask"
                for way, call in enumerate(calls):
                    keys = (parts[part] if "column" in operation
                            else as_list(parts[part]) if fresh else lists[part])
                    filter_ = make() if part == "insert" else full
                    start = time.perf_counter()
                    call(filter_, keys)
                    seconds = time.perf_counter() - start
                    times[name, operation, way].append(1e9 * seconds / len(keys))
    names = [f"{verb} {held}" for held in ("list", "column") for verb in ("update", "contains")]
    print(f"\n{title:24}" + "".join(f"{name:>16}" for name in ["add", "in", *names]))
    for name, (_, operations) in everyone.items():
        best = [min(statistics.median(times[name, operation, way])
                    for way in range(len(operations[operation])))
                for operation in ["add", "in", *names]]
        print(f"  {name:22}" + "".join(f"{ns:16.1f}" for ns in best), flush=True)


def compare_hashing(strings: Any, repetitions: int) -> None:
    """Times hashing. xxhash is given ready-made bytes, except in the case "from the column"."""
    encoded = [string.encode() for string in strings.to_pylist()]
    series = polars.Series(strings)
    ways: dict[str, Callable[[], object]] = {
        "wormhash.hash": lambda: wormhash.hash(strings),
        "wormhash.hash, xxh3": lambda: wormhash.hash(strings, "xxh3"),
        "wormhash.indices, 7": lambda: wormhash.indices(strings, 1023, 7),
        "xxhash, xxh64": lambda: list(map(xxhash.xxh64_intdigest, encoded)),
        "xxhash, xxh3": lambda: list(map(xxhash.xxh3_64_intdigest, encoded)),
        "xxhash, from the column": lambda: list(map(xxhash.xxh64_intdigest,
                                                    strings.cast("binary").to_pylist())),
        "Polars' hash()": series.hash}
    report("hashing strings", ways, len(strings), repetitions)


def compare_tables(count: int, rate: float, repetitions: int) -> None:
    """Times queries of each type of key, and de-duplication with and without times."""
    numbers = np.random.default_rng(1).integers(10**12, size=count)
    days = pa.array((numbers % 40_000).astype(np.int32)).cast(pa.date32())
    pairs = pa.table({"shop": numbers, "day": days})
    columns = {
        "int64": pa.array(numbers), "two int64": pa.table({"a": numbers, "b": numbers[::-1]}),
        "int64 and date32": pairs, "the same, as tuples": list(polars.DataFrame(pairs).iter_rows()),
        "date32": days, "timestamp": pa.array(numbers).cast(pa.timestamp("us")),
        "datetime64": numbers.astype("M8[us]"),
        "decimal128(21, 2)": pa.array(numbers).cast(pa.decimal128(21, 2))}
    ways: dict[str, Callable[[], object]] = {}
    for name, column in columns.items():
        full = wormhash.Filter(count, rate)
        full.update(column[:count // 2])
        ways[name] = functools.partial(full.contains, column)
    report("contains(), by type", ways, count, repetitions)

    day = datetime.timedelta(days=1)
    month = np.datetime64("2026-03-01", "ms") + np.arange(count) * 30 * 86_400_000 // count

    def replay(rows_bring_times: bool) -> None:
        events = wormhash.Filter(fp_rate=1e-6, window=day, clock="events")
        for keys, times in zip(np.array_split(numbers, 30), np.array_split(month, 30)):
            events.advance_to(times[0])
            events.update_if_new(keys, times=times if rows_bring_times else None)

    report("update_if_new(), a day at a time",
           {"one time a batch": lambda: replay(False), "a time for each row": lambda: replay(True)},
           count, repetitions)


def report(title: str, ways: dict[str, Callable[[], object]], keys: int, repetitions: int) -> None:
    times = defaultdict(list)
    for _ in range(repetitions):
        for name, way in ways.items():
            start = time.perf_counter()
            result = way()
            times[name].append(1e9 * (time.perf_counter() - start) / keys)
            del result
    print(f"\n{title}")
    for name, taken in times.items():
        print(f"  {name:24}{statistics.median(taken):14.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keys", type=float, default=1e6)
    parser.add_argument("--fp", type=float, default=0.01)
    parser.add_argument("--repetitions", type=int, default=7)
    options = parser.parse_args()
    print(f"wormhash {wormhash.__version__}, with its {wormhash.kernels()} kernels")
    numbers = random.Random(1).sample(range(10**12), int(options.keys) * 3 // 2)
    strings = pa.array([f"user{number}" for number in numbers])
    # A str caches its Python hash, which rbloom and abloom use, so both new and already hashed
    # strings are timed.
    compare("new strings", strings, options.fp, options.repetitions, fresh=True)
    compare("strings hashed before", strings, options.fp, options.repetitions, fresh=False)
    compare("integers", np.array(numbers), options.fp, options.repetitions, fresh=False)
    compare_hashing(strings[:int(options.keys)], 3 * options.repetitions)
    compare_tables(int(options.keys), options.fp, 3 * options.repetitions)
    print("\nMedian nanoseconds a key. Columns are Arrow's strings and NumPy's integers.")


if __name__ == "__main__":
    main()
