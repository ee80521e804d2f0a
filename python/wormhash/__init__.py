"""Bloom, ribbon, growing and cuckoo filters that process whole columns of keys in native code.

>>> seen = Filter(fp_rate=0.01)
>>> seen.update(["apple", "banana"])
>>> "apple" in seen
True
"""
import copyreg
from typing import Any

from wormhash._core import Filter, FilterWarning, __version__, indices, kernels, load, traits
from wormhash._core import hash as hash  # noqa: F401
from wormhash._updating import updating

# `hash` is left out, so that `from wormhash import *` does not shadow Python's built-in hash().
__all__ = ["Filter", "FilterWarning", "indices", "kernels", "load", "traits", "updating",
           "__version__"]


def _unpickle(data: bytes, *facts: Any) -> Filter:
    """Rebuilds a pickled Filter. Existing pickles refer to this function by name, so keep it.

    `facts` is the state that the filter's warnings depend on. Older pickles do not have it.
    """
    filter = Filter.from_bytes(data)
    if facts:
        filter._restore(*facts)
    return filter


def _by_name(function: Any) -> Any:
    if hasattr(function, "__self__"):
        return getattr, (function.__self__, function.__name__)
    return function.__qualname__


# A process pool pickles the function that it maps, but nanobind's functions cannot be pickled by
# default. This registers their types to be pickled by name.
for _function in (load, Filter.contains, Filter.__new__(Filter).contains):
    copyreg.pickle(type(_function), _by_name)
