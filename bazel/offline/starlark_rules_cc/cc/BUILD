# This package holds only Starlark files, and has no targets.
