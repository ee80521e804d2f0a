"""Updates a saved filter under a file lock, so that concurrent writers take turns."""
from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator
from typing import Any

from wormhash._core import Filter, _FileLock, load

# The file locks that updating() currently holds, as (process id, thread id, real path).
_held: set[tuple[int, int, str]] = set()


def _entry(path: Any) -> tuple[int, int, str]:
    return os.getpid(), threading.get_ident(), os.path.realpath(os.fsdecode(path))


def check_not_held(path: Any) -> None:
    """Raises RuntimeError if this thread is already inside an updating() block for `path`.

    The block holds the file's lock until its final save, so a second lock would deadlock.
    """
    if _held and _entry(path) in _held:
        raise RuntimeError(f"{os.fsdecode(path)} is being updated by this thread; change the "
                           "filter that updating() gave, which is saved when its block ends")


@contextlib.contextmanager
def updating(path: Any, default: Filter | None = None) -> Iterator[Filter]:
    """Loads the filter at `path` for a `with` block, and saves it unless the block raises.

    The file is locked during the block. The wormhash command takes the same lock, so no writer
    overwrites another's keys. Only the filter object that the block receives is saved, so
    change it in place: write `f |= g`, not `f = f | g`. If the file is missing or empty, the block
    gets a copy of `default`, or an error is raised if `default` is None.
    """
    check_not_held(path)
    entry = _entry(path)
    path = os.path.abspath(path)  # The `with` block may change the working directory.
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
