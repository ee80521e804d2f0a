"""Converts users' keys and arguments to the few forms that the C++ extension reads."""
import array as arrays
import datetime
import decimal
import math
import mmap
import numbers
import operator
import sys
import uuid
import weakref
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

Part = tuple[Any, ...]

# An array that must be copied is copied this many bytes at a time.
_PIECE_BYTES = 1 << 21

# Buffer types, as (package, class). Iterating over one yields single bytes, so it is rejected.
_BUFFERS = [("mmap", "mmap"), ("pyarrow", "Buffer"), ("pyarrow", "ResizableBuffer")]

# An object of these types can free its buffer while a NumPy array still points into it.
_LENDERS = (mmap.mmap, bytearray, memoryview, arrays.array)

# The units of datetime64 that the library lacks, and the unit that each is converted to. An array
# with the unit "generic" holds only NaTs.
_TIME_UNITS = {"Y": "D", "M": "D", "W": "D", "h": "s", "m": "s", "generic": "s"}
_NAT = -2**63


def count(number: Any, name: str) -> int:
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    if not hasattr(number, "__index__"):
        raise TypeError(f"{name} must be a whole number, not {number!r}")
    if not 0 <= number < 2**64:
        raise ValueError(f"{name} must be from 0 to 2**64 - 1, not {number}")
    return operator.index(number)


class Inserts(int):
    """An expiry window measured in inserts, as made by the command's --window-lines flag."""

    def __repr__(self) -> str:
        return f"{int(self)} inserts"


def window(length: Any, clock: str | None) -> tuple[int, int]:
    """Converts the arguments `window` and `clock` to a length and a C++ Window::Unit value."""
    ticks, system, inserts, events = range(4)
    if clock not in (None, "system", "events"):
        raise ValueError(f'clock must be "system" or "events", not {clock!r}')
    if isinstance(length, np.timedelta64):
        if np.datetime_data(length.dtype)[0] == "generic":
            raise ValueError(f"window needs a unit, which {length!r} lacks")
        length = datetime.timedelta(seconds=float(length / np.timedelta64(1, "s")))
    if isinstance(length, datetime.timedelta):
        if length < datetime.timedelta(0):
            raise ValueError(f"window must not be negative, as {length!r} is")
        unit = datetime.timedelta(milliseconds=1)
        milliseconds = min(-(-length // unit), datetime.timedelta.max // unit)
        return milliseconds, events if clock == "events" else system
    if clock is not None:
        raise ValueError(f'clock="{clock}" needs a window that is a timedelta, not {length!r}')
    if not isinstance(length, numbers.Real):
        raise TypeError(f"window must be a datetime.timedelta or a whole number, not {length!r}")
    return count(length, "window"), inserts if isinstance(length, Inserts) else ticks


def ticks(time: Any) -> int:
    """Converts a clock reading to an integer, rounding down so that no key expires early."""
    is_fraction = isinstance(time, (float, np.floating)) and math.isfinite(time)
    return count(math.floor(time) if is_fraction else time, "time")


def rows_of(column: Any, name: str) -> int:
    """Returns the length of `column` if that costs nothing to learn, and otherwise 0.

    Raises TypeError if `column`, which is the argument called `name`, is a single value.
    """
    if isinstance(column, (str, bytes, numbers.Number, datetime.date, np.generic)):
        raise TypeError(f"{name} needs a value for each key, and not one {type(column).__name__}")
    package = type(column).__module__.partition(".")[0]
    is_held = package in ("builtins", "numpy", "pandas", "polars", "pyarrow")
    return operator.length_hint(column) if is_held else 0


def counts(column: Any) -> Any:
    """Converts the argument `counts` to a new array of uint64."""
    rows_of(column, "counts")
    if isinstance(column, Mapping):
        raise TypeError("counts cannot be a mapping; pass its values()")
    if isinstance(column, (set, frozenset)):
        raise TypeError("counts cannot be a set, which has no order")
    if hasattr(type(column), "fetchall"):  # NumPy cannot convert a query of DuckDB.
        column = column.fetchall()
    elif str(getattr(column, "dtype", "")).endswith("Int128"):  # Nor these of Polars.
        column = column.to_list()
    if not hasattr(column, "__array__") and not isinstance(column, Iterable):
        raise TypeError(f"counts must be an array or a list, not a {type(column).__name__}")
    values = np.asanyarray(column if hasattr(column, "__array__") else list(column))
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1 or values.dtype.kind not in "iubfO":
        raise TypeError("counts must be one column of whole numbers")
    if values.dtype.kind == "O" or np.ma.is_masked(values):
        return np.array([_count_in_row(*pair) for pair in enumerate(values.tolist())], np.uint64)
    is_good = values >= 0
    if values.dtype.kind == "f":
        is_good &= (values == np.trunc(values)) & (values < 2.0**64)
    if not is_good.all():
        row = int(np.argmin(is_good))
        _count_in_row(row, values[row].item())
    return np.array(values, np.uint64)


def _count_in_row(row: int, number: Any) -> int:
    # A database gives the sum of an integer column as a decimal.
    if isinstance(number, decimal.Decimal) and number.is_finite() and number == int(number):
        number = int(number)
    try:
        return count(number, f"the count in row {row}")
    except TypeError as error:
        raise ValueError(error) from None


def plain_key(key: Any) -> bytes | int | float | decimal.Decimal | tuple[str, Any] | None:
    """Converts a key of a less common type to a common one, or to None if it is missing.

    A key that has no such form becomes a pair: ("uuid", bytes), ("parts", tuple), or a unit of time
    such as "[ms]" and a count of it since 1970.
    """
    if isinstance(key, (bytearray, memoryview)):
        return bytes(key)
    if isinstance(key, uuid.UUID):
        if not isinstance(raw := key.bytes, bytes):
            raise TypeError("a UUID's `bytes` must be bytes")
        return "uuid", raw
    pandas = sys.modules.get("pandas")
    if key is np.ma.masked or (pandas and (key is pandas.NA or key is pandas.NaT)):
        return None
    if isinstance(key, (datetime.date, np.datetime64)):
        return _plain_time(key)
    if isinstance(key, decimal.Decimal):
        return decimal.Decimal(key)
    if isinstance(key, np.void):
        names = key.dtype.names
        return key.tobytes() if names is None else ("parts", tuple(key[name] for name in names))
    if isinstance(key, np.bool_):
        return int(key)
    if isinstance(key, (np.float16, np.float32)):
        return float(key)
    if hasattr(key, "__index__") and not isinstance(key, (np.ndarray, np.timedelta64)):
        return operator.index(key)
    raise TypeError("a key is a str, bytes, int, float, UUID, date, datetime or Decimal, or a "
                    f"tuple of them, not {type(key).__name__}")


def _plain_time(key: Any) -> tuple[str, int] | None:
    if hasattr(key, "to_datetime64"):  # A pandas Timestamp can have nanoseconds.
        key = key.to_datetime64()
    elif isinstance(key, datetime.datetime):
        zone = None if key.utcoffset() is None else datetime.timezone.utc
        since = datetime.datetime.__sub__(key, datetime.datetime(1970, 1, 1, tzinfo=zone))
        return "[us]", since // datetime.timedelta(microseconds=1)
    elif isinstance(key, datetime.date):
        return "[D]", key.toordinal() - datetime.date(1970, 1, 1).toordinal()
    if np.isnat(key):
        return None
    unit, counts = _counts_of_time(np.array(key))
    return unit, int(counts)


def _counts_of_time(times: Any) -> tuple[str, Any]:
    """Converts an array of datetime64 to a unit that the library has, and the counts of that unit.

    A unit of a day or longer gives dates. The count of a NaT means nothing.
    """
    own = np.datetime_data(times.dtype)[0]
    unit = _TIME_UNITS.get(own, own)
    if unit not in ("D", "s", "ms", "us", "ns"):
        raise TypeError(f"a key of {times.dtype} is finer than a nanosecond; cast it to "
                        "datetime64[ns]")
    cast = times.astype(f"M8[{unit}]", copy=False)
    counts = cast.view(np.int64).astype(np.int32) if unit == "D" else cast.view(np.int64)
    # NumPy wraps around silently if a count overflows, so this converts the counts back.
    if unit == "D" or cast is not times:
        lost = counts.astype(np.int64).view(cast.dtype).astype(times.dtype) != times
        if (lost & ~np.isnat(times)).any():
            raise ValueError(f"a key of {times.dtype} is too far from 1970")
    return f"[{unit}]", counts


class Columns(list[Any]):
    """The columns of a table, each of which gives one part of every key."""


def parts_of(keys: Any) -> Iterator[Part]:
    """Splits a collection of keys into the parts that ReadKeys() in python/src/sources.cc reads.

    Each part is a tuple: the name of a format, such as "array", and then that format's data.
    """
    sort, package = type(keys).__name__, type(keys).__module__.partition(".")[0]
    if isinstance(keys, (str, bytes, bytearray, memoryview)) or (package, sort) in _BUFFERS:
        raise TypeError(f"a {sort} is one key, not many; put it in a list")
    pandas = sys.modules.get("pandas")
    if isinstance(keys, Columns):
        return iter([("columns", list(keys), len(keys[0]) if keys else 0)])
    if isinstance(keys, np.ndarray):
        return _parts_of_array(keys)
    if pandas and isinstance(keys, (pandas.Series, pandas.DataFrame, pandas.Index,
                                    pandas.api.extensions.ExtensionArray)):
        return _parts_of_pandas(keys)
    if package in ("dask", "dask_expr") and hasattr(keys, "ndim"):
        return _parts_of_dask(keys)
    if hasattr(keys, "__arrow_c_array__") or hasattr(keys, "__arrow_c_stream__") or (
            package == "pyarrow" and hasattr(keys, "chunks")):
        return _parts_of_arrow(keys)
    # Any other table is rejected, because iterating over one may yield its column names.
    if hasattr(type(keys), "columns") or getattr(keys, "ndim", 1) != 1:
        advice = ("collect() it first" if hasattr(keys, "collect") else
                  "give one of its columns, as an array of NumPy or Arrow or as a list")
        raise TypeError(f"a {sort} is not a column of keys; {advice}")
    return iter([("objects", keys)])


def declared_dtype(keys: Any) -> Any:
    """Returns the dtype of a series, a list of those of a frame's columns, or None for a bag."""
    if hasattr(keys, "columns") and keys.ndim == 2:
        return list(keys.dtypes)
    return getattr(keys, "dtype", None)


def as_declared(partition: Any, dtype: Any) -> Any:
    """Returns the keys of a Dask `partition` as `dtype`, the declared_dtype() of its collection.

    pandas reads an integer column as floats if any value is missing, so partitions can differ in
    type. That matters because 1.0 and 1 are different keys.
    """
    if dtype is None:
        return partition
    if isinstance(dtype, list):
        return Columns(as_declared(partition.iloc[:, i].array, own) for i, own in enumerate(dtype))
    declared = getattr(dtype, "kind", "O")
    found = getattr(getattr(partition, "dtype", None), "kind", "O")
    if declared + found not in ("if", "uf", "fi", "fu"):
        return partition
    if isinstance(partition, np.ndarray):
        values = partition.astype(np.float64)
    else:
        values = partition.to_numpy(dtype=np.float64, na_value=np.nan)
    gaps = np.isnan(values)
    values = np.where(gaps, 0, values)
    if declared == "f":
        return np.ma.array(values, mask=gaps)
    if (np.abs(values) >= 2**53).any():
        raise ValueError(f"a partition of {dtype} keys was read as floats, which has rounded those "
                         'from 2**53 up; read it with dtype_backend="pyarrow"')
    if (values == np.trunc(values)).all():
        return np.ma.array(values.astype(np.int64), mask=gaps)
    return [None if gap else int(value) if value.is_integer() else value
            for value, gap in zip(values.tolist(), gaps)]


def _parts_of_dask(keys: Any) -> Iterator[Part]:
    if not hasattr(keys, "index"):
        raise TypeError(f"a Dask {type(keys).__name__} is not a column of keys; give a series to "
                        "wormhash.dask.from_keys() or wormhash.dask.semi_join()")
    for partition in keys.to_delayed():
        yield from parts_of(as_declared(partition.compute(), declared_dtype(keys)))


def _parts_of_arrow(keys: Any) -> Iterator[Part]:
    polars = sys.modules.get("polars")
    if polars and isinstance(keys, polars.DataFrame):
        yield from parts_of(Columns(keys.get_columns()))
    elif polars and isinstance(keys, polars.Series) and keys.dtype == polars.Object:
        # Polars would export an Object column to Arrow as the objects' addresses, not their values.
        yield ("objects", keys.to_list())
    elif type(keys).__module__.startswith("polars.") and isinstance(keys, Iterator):
        # `keys` is an iterator of frames from Polars' collect_batches(). Reads each frame
        # separately, because the iterator's Arrow stream would not reveal an Object column.
        for frame in keys:
            yield from _parts_of_arrow(frame)
    elif hasattr(keys, "__arrow_c_array__"):
        yield ("arrow array", *keys.__arrow_c_array__())
    elif hasattr(keys, "__arrow_c_stream__"):
        yield ("arrow stream", keys.__arrow_c_stream__())
    elif hasattr(keys, "chunks"):  # Before PyArrow 16, a ChunkedArray has no __arrow_c_stream__.
        for chunk in keys.chunks:
            yield from _parts_of_arrow(chunk)
    else:
        raise TypeError(f"this {type(keys).__name__} has no Arrow PyCapsule interface; PyArrow "
                        "has one from its release 14")


def _parts_of_pandas(keys: Any) -> Iterator[Part]:
    """Yields the parts of a pandas column or frame, as parts_of() does.

    pandas needs PyArrow to export to Arrow, so only a column that PyArrow already stores is read as
    Arrow. Other columns are read through NumPy.
    """
    if keys.ndim == 2 or isinstance(keys, sys.modules["pandas"].MultiIndex):
        columns = ([keys.iloc[:, i] for i in range(keys.shape[1])] if keys.ndim == 2
                   else map(keys.get_level_values, range(keys.nlevels)))
        yield from parts_of(Columns(column.array for column in columns))
        return
    values = getattr(keys, "array", keys)
    # The `base` of a dtype with a time zone is a datetime64, which gives the times in UTC.
    dtype = getattr(values.dtype, "base" if hasattr(values.dtype, "tz") else "numpy_dtype",
                    values.dtype)
    dtype = dtype if isinstance(dtype, np.dtype) else np.dtype(object)
    if getattr(values.dtype, "storage", None) == "pyarrow":
        yield from _parts_of_arrow(values.__arrow_array__())
    elif hasattr(values, "categories") and (values.categories.dtype == np.float64
                                            or values.categories.dtype.kind == "M"):
        yield from _parts_of_pandas(values.categories.array.take(values.codes, allow_fill=True))
    elif hasattr(values, "categories"):
        if len(values.categories) > len(values):  # A slice keeps its whole column's categories.
            values = values.remove_unused_categories()
        # The code of a missing value is -1, which indexes the None.
        categories = np.fromiter([*values.categories.tolist(), None], object)
        for piece in _pieces(values.codes):
            yield ("objects", categories[piece].tolist())
    else:
        filler = {"na_value": 0} if dtype.kind in "iubf" else {}
        array = values.to_numpy(dtype=dtype, **filler)
        nulls = np.asarray(values.isna())
        has_gaps = bool(nulls.any())
        # pandas turns integers into floats if some are missing, so this column may really hold
        # integers. A nullable "Float64" column is not suspect, as nullable integers stay integers.
        had_nans = has_gaps and dtype.kind == "f" and "Float" not in str(values.dtype)
        yield from _parts_of_array(np.ma.array(array, mask=nulls) if has_gaps else array, had_nans)


def _pieces(array: Any) -> Iterator[Any]:
    rows = _PIECE_BYTES // max(array.itemsize, 8) + 1
    return (array[first:first + rows] for first in range(0, len(array), rows))


def _pin(array: Any) -> object:
    """Returns an object that, while it lives, stops the memory of `array` being moved or freed.

    If an array owns the memory, returns a weak reference, which blocks resize(refcheck=False) as an
    ordinary reference does not. If a buffer such as an mmap owns the memory, returns a memoryview,
    which stops the buffer from being closed or resized.
    """
    while (base := array.base) is not None:
        if not isinstance(base, np.ndarray):
            return memoryview(base) if isinstance(base, _LENDERS) else None
        array = base
    return weakref.ref(array)


def _parts_of_array(array: Any, had_nans: bool = False) -> Iterator[Part]:
    dtype, kind = array.dtype, array.dtype.kind
    if array.ndim != 1:
        raise ValueError(f"an array of keys has one dimension, not {array.ndim}; for keys of "
                         "several parts, give a structured array, as np.rec.fromarrays() makes")
    if dtype.names is not None:
        pin = _pin(array)
        yield from parts_of(Columns(array[name] for name in dtype.names))
        return
    if kind in "OT":
        pin = _pin(array)
        for piece in _pieces(array):
            if hasattr(dtype, "na_object"):
                yield ("objects", [key if isinstance(key, str) else None for key in piece.tolist()])
            else:
                yield ("objects", piece.tolist())
        return
    # Raw bytes have dtype.kind "V", but so do types such as bfloat16, so this tests dtype.type.
    is_raw = dtype.type is np.void and dtype.names is None
    if not (kind in "iubSUM" or is_raw or (kind == "f" and dtype.char in "efd")):
        raise TypeError(f"an array of {dtype} has no meaning as keys; "
                        "cast it to integers, floats, datetime64, strings or bytes")
    pin = _pin(array)  # Keeps the memory in place until this generator ends.  # noqa: F841
    wanted = dtype.newbyteorder("=")
    if kind == "b" or wanted == np.float16:
        wanted = np.dtype(np.uint8 if kind == "b" else np.float32)
    is_ready = dtype == wanted and array.flags.c_contiguous and array.flags.aligned
    for piece in [array] if is_ready and kind != "M" else _pieces(array):
        name, values = wanted.kind, np.require(np.asarray(piece), wanted, ["C", "A"])
        nulls = np.ma.getmask(piece)
        if kind == "M":
            if values.view(np.int64).min() == _NAT:  # This is several times faster than isnat().
                nulls = nulls | np.isnat(values)
            name, values = _counts_of_time(values)
        validity = None if np.ndim(nulls) == 0 else np.packbits(~nulls, bitorder="little")
        yield ("array", name, values.itemsize, len(values), values.view(np.uint8), validity,
               had_nans)
