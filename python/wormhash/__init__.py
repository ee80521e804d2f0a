"""Bloom, ribbon, growing and cuckoo filters that take whole columns at native speed.

>>> seen = Filter(fp_rate=0.01)
>>> seen.update(["apple", "banana"])
>>> "apple" in seen
True
"""
from wormhash._core import Filter, __version__, load

__all__ = ["Filter", "load", "__version__"]


def _unpickle(data: bytes) -> Filter:
    """Stored pickles name this function, so it must stay."""
    return Filter.from_bytes(data)
