"""Changes a filter's file in turn with its other writers."""
from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator
from typing import Any

from wormhash._core import Filter, _FileLock, load

# Each entry is a process, a thread, and a file whose lock that thread holds.
_held: set[tuple[int, int, str]] = set()


def _entry(path: Any) -> tuple[int, int, str]:
    return os.getpid(), threading.get_ident(), os.path.realpath(os.fsdecode(path))


def check_not_held(path: Any) -> None:
    """A lock is good for one save, and a thread that waited for its own lock would never wake."""
    if _held and _entry(path) in _held:
        raise RuntimeError(f"{os.fsdecode(path)} is being updated by this thread; change the "
                           "filter that updating() gave, which is saved when its block ends")


@contextlib.contextmanager
def updating(path: Any, default: Filter | None = None) -> Iterator[Filter]:
    """Loads a filter for a `with` block, and saves it when the block ends without an exception.

    The block holds the file's lock, which the command takes too, so no writer loses another's keys.
    What is saved is the filter that the block was given, so write `f |= g` and not `f = f | g`.
    If the file is missing or empty, the block gets a copy of `default`; without one, that is an
    error.
    """
    check_not_held(path)
    entry = _entry(path)
    path = os.path.abspath(path)  # The block may change the directory.
    lock = _FileLock(path)
    try:
        has_file = os.path.exists(path) and os.path.getsize(path) > 0
        filter = load(path) if has_file or default is None else default.copy()
        _held.add(entry)
        try:
            yield filter
        finally:
            _held.discard(entry)
        filter.save(path)
    finally:
        lock.release()
