"""Bloom, ribbon, growing and cuckoo filters that take whole columns at native speed.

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

# The list leaves out `hash`, or `from wormhash import *` would hide Python's own.
__all__ = ["Filter", "FilterWarning", "indices", "kernels", "load", "traits", "updating",
           "__version__"]


def _unpickle(data: bytes, *facts: Any) -> Filter:
    """Stored pickles name this function, so it must stay. The older ones have no facts."""
    filter = Filter.from_bytes(data)
    if facts:
        filter._restore(*facts)
    return filter


def _by_name(function: Any) -> Any:
    if hasattr(function, "__self__"):
        return getattr, (function.__self__, function.__name__)
    return function.__qualname__


# A process pool pickles the function that it maps, and nanobind's functions cannot be pickled.
for _function in (load, Filter.contains, Filter.__new__(Filter).contains):
    copyreg.pickle(type(_function), _by_name)
