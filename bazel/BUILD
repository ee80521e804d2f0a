# Starlark files only.
