"""Builds one filter from a Dask collection, and filters another collection by it.

Together they are a semi-join that shuffles nothing:

    customers = wormhash.dask.from_keys(active["id"], fp_rate=1e-3)
    orders = wormhash.dask.semi_join(orders, customers, on="customer")
"""
from __future__ import annotations

import itertools
import uuid
from collections.abc import Callable, Iterable
from typing import Any

import dask
import dask.bag
from dask.delayed import Delayed

from wormhash import Filter

__all__ = ["from_keys", "semi_join"]


def from_keys(keys: Any, fp_rate: float = 0.01, *, capacity: float | None = None,
              split_every: int = 8, compute: bool = True, **options: Any) -> Any:
    """The filter of a series or a bag: the same as one machine would build with these options.

    `capacity` and the other options are those of Filter(), so by default it is a growing
    filter. Each partition makes its own, and these are united `split_every` at a time. With
    `compute=False`, gives a Delayed filter, which semi_join() takes without fetching it.
    """
    if options.get("kind") in ("ribbon", "cuckoo"):
        raise ValueError(f"the parts of a {options['kind']} filter do not unite into the single "
                         "build's; choose another kind, or use Filter.from_keys() on one machine")
    if split_every < 2:
        raise ValueError("split_every must be at least 2")
    if not hasattr(keys, "to_delayed"):
        raise TypeError(f"keys must be a Dask series or bag, not {type(keys).__name__}")
    Filter(capacity and 1, fp_rate, **options)  # A bad option fails here, not on every worker.
    options = {"capacity": capacity, "fp_rate": fp_rate, **options}
    parts = [dask.delayed(_build)(partition, options) for partition in keys.to_delayed()]
    while len(parts) > 1:
        parts = [dask.delayed(_unite)(*parts[first:first + split_every])
                 for first in range(0, len(parts), split_every)]
    return parts[0].compute() if compute else parts[0]


def semi_join(rows: Any, filter: Filter | Delayed, on: Any = None, *, invert: bool = False) -> Any:
    """The rows of a data frame, series or bag whose key may be in the filter.

    `on` names a data frame's column of keys, or is a function that gives the key of a bag's
    item. With `invert`, gives the others, whose keys are certainly absent or are null.
    """
    if not isinstance(filter, (Filter, Delayed)):
        raise TypeError(f"filter must be a Filter or a Delayed one, not {type(filter).__name__}")
    if isinstance(filter, Filter):
        # As a task of its own it goes to each worker once, and again if a worker is lost.
        # It is copied, so that a later change cannot reach a graph that is already made.
        filter = dask.delayed(filter.copy(), name=f"filter-{uuid.uuid4().hex}", traverse=False)
    if isinstance(rows, dask.bag.Bag):
        return rows.map_partitions(_select_items, filter, on, invert)
    if rows.ndim == 2 and on not in rows.columns:
        raise ValueError(f"`on` must name the column of keys, one of {list(rows.columns)}")
    if rows.ndim == 1 and on is not None:
        raise ValueError("a series is its own keys; leave out `on`")
    return rows.map_partitions(_select_rows, filter, on, invert, meta=rows._meta)


def _build(partition: Any, options: dict[str, Any]) -> Filter:
    part = Filter(**options)
    part.update(partition)
    return part


def _unite(first: Filter, *others: Filter) -> Filter:
    united = first.copy()  # A task must leave its inputs as they are, since it may run again.
    united.update(*others)
    return united


def _select_rows(rows: Any, filter: Filter, on: Any, invert: bool) -> Any:
    return rows[filter.contains(rows if on is None else rows[on]) != invert]


def _select_items(items: Iterable[Any], filter: Filter, on: Callable[[Any], Any] | None,
                  invert: bool) -> list[Any]:
    held = list(items)
    passes = filter.contains(held if on is None else map(on, held))
    return list(itertools.compress(held, passes != invert))
