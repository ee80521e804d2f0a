"""A semi-join in PySpark that shuffles nothing. scripts/check/spark runs it in local mode.

Each partition of the keys builds a growing filter, and a tree of merges unites the filters. The
result is broadcast, and drops most rows of the large table within their own partitions.
"""
import operator
from collections.abc import Iterable, Iterator

import pyarrow as pa
import wormhash
from pyspark.sql import DataFrame, SparkSession


def filter_of(keys: DataFrame, fp_rate: float) -> wormhash.Filter:
    """Returns a growing filter of the values in `keys`, which must have one column."""
    def build(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        part = wormhash.Filter(fp_rate=fp_rate)
        for batch in batches:
            part.update(batch)
        yield pa.record_batch({"part": [part.to_bytes()]})

    parts = keys.mapInArrow(build, "part binary").rdd
    # The aggregation starts from an empty filter, which is the result if there are no partitions.
    filters = parts.map(lambda row: wormhash.Filter.from_bytes(row.part))
    united: wormhash.Filter = filters.treeAggregate(
        wormhash.Filter(fp_rate=fp_rate), operator.or_, operator.or_)
    return united


def semi_join(rows: DataFrame, keys: wormhash.Filter, on: str) -> DataFrame:
    shared = rows.sparkSession.sparkContext.broadcast(keys)

    def select(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            yield batch.filter(shared.value.contains(batch[on]))

    return rows.mapInArrow(select, rows.schema)


def main() -> None:
    spark = SparkSession.builder.appName("wormhash semi-join").getOrCreate()
    customers = spark.range(0, 1_000_000, 50, numPartitions=8)
    orders = spark.range(3_000_000).selectExpr("id AS number", "id % 1000000 AS customer")

    active = filter_of(customers, fp_rate=1e-3)
    candidates = semi_join(orders, active, on="customer")

    # The filter lets false positives through, so an exact join follows, on far fewer rows.
    def matches(rows: DataFrame) -> int:
        return int(rows.join(customers, rows.customer == customers.id, "left_semi").count())

    found = matches(candidates)
    print(f"{candidates.count()} of {orders.count()} orders passed, and {found} match")
    single = wormhash.Filter.from_keys(range(0, 1_000_000, 50), 1e-3, kind="growing")
    if found != matches(orders) or active != single:
        raise SystemExit("the filter lost rows, or is not the one that a single machine builds")
    if filter_of(customers.limit(0), fp_rate=1e-3) != wormhash.Filter(fp_rate=1e-3):
        raise SystemExit("the filter of an empty table is not empty")
    spark.stop()


if __name__ == "__main__":
    main()
