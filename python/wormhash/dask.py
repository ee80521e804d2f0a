"""Builds one filter from a Dask collection, and filters another collection by it.

Together, from_keys() and semi_join() perform a semi-join without a shuffle:

    customers = wormhash.dask.from_keys(active["id"], fp_rate=1e-3)
    orders = wormhash.dask.semi_join(orders, customers, on="customer")
"""
from __future__ import annotations

import contextlib
import itertools
import sys
import uuid
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import dask
import dask.bag
from dask.delayed import Delayed

from wormhash import Filter, FilterWarning, traits
from wormhash._inputs import Columns, as_declared, declared_dtype

__all__ = ["from_keys", "semi_join"]


def _check_unites_exactly(kind: Any) -> None:
    if "unites_exactly" not in traits(kind):
        raise ValueError(f"parts of the kind {kind} do not unite into the single build's filter; "
                         "choose another kind, or use Filter.from_keys() on one machine")


def from_keys(keys: Any, fp_rate: float = 0.01, *, capacity: float | None = None,
              split_every: int = 8, compute: bool = True, **options: Any) -> Any:
    """Builds a filter of `keys`, a Dask series, frame or bag, equal to a single-machine build.

    `fp_rate`, `capacity` and `options` are passed to Filter(), so the default is a growing filter.
    Each partition builds its own filter, and those are merged `split_every` at a time. With
    `compute=False`, returns a Delayed filter, which semi_join() can use without fetching it to the
    client.
    """
    # The caller's `kind` is checked before Filter() sees it, because for a ribbon filter the error
    # from Filter() would not say that the kind cannot be built in parts.
    if options.get("kind"):
        _check_unites_exactly(options["kind"])
    # Builds a tiny trial filter, so that a bad option fails here and not on every worker.
    _check_unites_exactly(Filter(capacity and 1, fp_rate, **options).kind)
    if split_every < 2:
        raise ValueError("split_every must be at least 2")
    if not hasattr(keys, "to_delayed"):
        raise TypeError(f"keys must be a Dask series, frame or bag, not {type(keys).__name__}")
    options = {"capacity": capacity, "fp_rate": fp_rate, **options}
    dtype = declared_dtype(keys)
    parts = [dask.delayed(_build)(partition, dtype, options) for partition in keys.to_delayed()]
    while len(parts) > 1:
        parts = [dask.delayed(_unite)(*parts[first:first + split_every])
                 for first in range(0, len(parts), split_every)]
    if not compute:
        return parts[0]
    built = parts[0].compute().copy()
    built._check_promise()  # A warning on a worker does not reach the caller.
    return built


def semi_join(rows: Any, filter: Filter | Delayed, on: Any = None, *, invert: bool = False) -> Any:
    """Returns the rows of a Dask data frame, series or bag whose key may be in `filter`.

    For a data frame, `on` is the name of the key column or of the index, or a list of such names
    for keys of several parts. For a bag, `on` is a function that returns an item's key. With
    `invert=True`, returns the other rows instead: those whose key is certainly absent or is null.
    """
    if not isinstance(filter, (Filter, Delayed)):
        raise TypeError(f"filter must be a Filter or a Delayed one, not {type(filter).__name__}")
    if isinstance(rows, dask.bag.Bag):
        return rows.map_partitions(_select_items, _shared(filter), on, invert)
    names = on if isinstance(on, list) else [on]
    if not names:
        raise ValueError("`on` names no column")
    samples = Columns(_keys_of(rows._meta_nonempty, name) for name in names)
    dtypes = [sample.dtype for sample in samples]
    if isinstance(filter, Filter) and all(own != object and own != "category" for own in dtypes):
        # Query a sample now, so that a warning about the key type appears here and not on a worker.
        # Dask makes up the sample's values, so errors from invalid keys are ignored.
        with contextlib.suppress(ValueError, TypeError):
            filter.contains(samples)
    return rows.map_partitions(_select_rows, _shared(filter), names, dtypes, invert,
                               meta=rows._meta)


def _shared(filter: Filter | Delayed) -> Any:
    """Wraps `filter` in its own Dask task, so that it is sent to each worker only once.

    Dask can send the task again if a worker is lost. The filter is copied, so that later changes to
    it do not affect the task graph.
    """
    if isinstance(filter, Delayed):
        return filter
    return dask.delayed(filter.copy(), name=f"filter-{uuid.uuid4().hex}", traverse=False)


def _keys_of(rows: Any, on: Any) -> Any:
    if rows.ndim == 2 and on in rows.columns:
        return rows[on].array
    if rows.ndim == 1 and on in (None, rows.name):
        return rows.array
    if on is not None and on in rows.index.names:
        return rows.index.get_level_values(rows.index.names.index(on)).array
    if rows.ndim == 1:
        raise ValueError("a series is its own keys; leave out `on`")
    raise ValueError(f"`on` must name the column of keys, one of {list(rows.columns)}, or be a "
                     "list of them")


def _build(partition: Any, dtype: Any, options: dict[str, Any]) -> Filter:
    part = Filter(**options)
    part.update(as_declared(partition, dtype))
    return part


def _unite(first: Filter, *others: Filter) -> Filter:
    united = first.copy()  # A task must leave its inputs as they are, since it may run again.
    united.update(*others)
    return united


def _contains(filter: Filter, keys: Any) -> Any:
    """Returns filter.contains(keys). On a cluster, also forwards its warnings to the client."""
    passes, messages = filter._contains_quietly(keys)
    distributed = sys.modules.get("distributed")
    for message in messages:
        (distributed or warnings).warn(message, FilterWarning)
    return passes


def _select_rows(rows: Any, filter: Filter, names: list[Any], dtypes: list[Any],
                 invert: bool) -> Any:
    keys = Columns(as_declared(_keys_of(rows, name), own) for name, own in zip(names, dtypes))
    return rows[_contains(filter, keys) != invert]


def _select_items(items: Iterable[Any], filter: Filter, on: Callable[[Any], Any] | None,
                  invert: bool) -> list[Any]:
    held = list(items)
    passes = _contains(filter, held if on is None else map(on, held))
    return list(itertools.compress(held, passes != invert))
