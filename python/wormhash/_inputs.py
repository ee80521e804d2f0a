"""Sorts what users pass into the few forms that the compiled code reads."""
import operator
import uuid
from collections.abc import Iterator
from typing import Any

import numpy as np

Part = tuple[Any, ...]

# An array that must be copied is copied this many bytes at a time.
_PIECE_BYTES = 1 << 21


def count(number: Any, name: str) -> int:
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    if not hasattr(number, "__index__"):
        raise TypeError(f"{name} must be a whole number, not {number!r}")
    if not 0 <= number < 2**64:
        raise ValueError(f"{name} must be from 0 to 2**64 - 1, not {number}")
    return operator.index(number)


def plain_key(key: Any) -> bytes | int | float:
    """The key that an object of a less usual type stands for."""
    if isinstance(key, (bytearray, memoryview)):
        return bytes(key)
    if isinstance(key, uuid.UUID):
        return key.bytes
    if isinstance(key, np.void) and key.dtype.names is None:
        return key.tobytes()
    if isinstance(key, np.bool_):
        return int(key)
    if isinstance(key, (np.float16, np.float32)):
        return float(key)
    if hasattr(key, "__index__") and not isinstance(key, (np.ndarray, np.timedelta64)):
        return operator.index(key)
    raise TypeError(f"a key is a str, bytes, int, float or UUID, not {type(key).__name__}")


def parts_of(keys: Any) -> Iterator[Part]:
    """Tuples of a tag and then the arguments of its reader in sources.cc."""
    if isinstance(keys, (str, bytes, bytearray, memoryview)):
        raise TypeError(f"a {type(keys).__name__} is one key, not many; put it in a list")
    if isinstance(keys, np.ndarray):
        yield from _parts_of_array(keys)
    elif type(keys).__module__.startswith("pandas") and hasattr(keys, "to_numpy"):
        yield from _parts_of_pandas(keys)
    else:
        yield _arrow_part(keys) or ("objects", keys)


def _arrow_part(keys: Any) -> Part | None:
    if hasattr(keys, "__arrow_c_array__"):
        return ("arrow array", *keys.__arrow_c_array__())
    if hasattr(keys, "__arrow_c_stream__"):
        return ("arrow stream", keys.__arrow_c_stream__())
    return None


def _parts_of_pandas(keys: Any) -> Iterator[Part]:
    """pandas exports to Arrow only through PyArrow, so its other columns are read as NumPy's."""
    if keys.ndim == 2:
        if keys.shape[1] != 1:
            names = ", ".join(map(str, keys.columns))
            raise ValueError(f"keys are one column, and this has {keys.shape[1]}: {names}")
        keys = keys.iloc[:, 0]
    values = getattr(keys, "array", keys)
    dtype = getattr(values.dtype, "numpy_dtype", values.dtype)
    dtype = dtype if isinstance(dtype, np.dtype) else np.dtype(object)
    if getattr(values.dtype, "storage", None) == "pyarrow":
        yield from filter(None, [_arrow_part(values.__arrow_array__())])
    elif hasattr(values, "categories"):
        categories = np.array([*values.categories.tolist(), None], object)  # None is the code -1.
        for piece in _pieces(values.codes):
            yield ("objects", categories[piece].tolist())
    else:
        filler = {"na_value": 0} if dtype.kind in "iubf" else {}
        array = values.to_numpy(dtype=dtype, **filler)
        nulls = np.asarray(values.isna())
        yield from _parts_of_array(np.ma.array(array, mask=nulls) if nulls.any() else array)


def _pieces(array: Any) -> Iterator[Any]:
    rows = _PIECE_BYTES // max(array.itemsize, 8) + 1
    return (array[first:first + rows] for first in range(0, len(array), rows))


def _parts_of_array(array: Any) -> Iterator[Part]:
    dtype, kind = array.dtype, array.dtype.kind
    if array.ndim != 1:
        raise ValueError(f"an array of keys has one dimension, not {array.ndim}")
    if kind in "OT":
        for piece in _pieces(array):
            if hasattr(dtype, "na_object"):
                yield ("objects", [key if isinstance(key, str) else None for key in piece.tolist()])
            else:
                yield ("objects", piece.tolist())
        return
    if kind not in "iubfSUV" or dtype.names is not None or (kind == "f" and dtype.itemsize > 8):
        raise TypeError(f"an array of {dtype} has no meaning as keys; "
                        "cast it to integers, floats, strings or bytes")
    wanted = dtype.newbyteorder("=")
    if kind == "b" or wanted == np.float16:
        wanted = np.dtype(np.uint8 if kind == "b" else np.float32)
    is_ready = dtype == wanted and array.flags.c_contiguous and array.flags.aligned
    for piece in [array] if is_ready else _pieces(array):
        values = np.require(np.asarray(piece), wanted, ["C", "A"])
        nulls = np.ma.getmask(piece)
        validity = None if np.ndim(nulls) == 0 else np.packbits(~nulls, bitorder="little")
        yield ("array", wanted.kind, wanted.itemsize, len(values), values.view(np.uint8), validity)
