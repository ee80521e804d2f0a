"""Imports Polars, DuckDB and Dask if they are there. scripts/check/oldest-python lacks them."""
import importlib.util

import pytest

HAS_ALL = all(importlib.util.find_spec(name) for name in ["polars", "duckdb", "dask"])
needs_all = pytest.mark.skipif(not HAS_ALL, reason="needs Polars, DuckDB and Dask")
dask = dd = duckdb = pl = None
if HAS_ALL:
    import dask  # noqa: F401
    import dask.dataframe as dd  # noqa: F401
    import duckdb  # noqa: F401
    import polars as pl  # noqa: F401
