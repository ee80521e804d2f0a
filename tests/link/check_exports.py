"""Checks that a shared library exports what the public headers declare, and nothing else.

Usage: check_exports.py LIBRARY

Names are compared without their parameters, and each must appear as often as it has overloads.
"""
import collections
import json
import pathlib
import re
import subprocess
import sys

INCLUDE = pathlib.Path(__file__).resolve().parents[2] / "include"


def declared():
    """Yields each function and variable that a header declares and the library defines."""
    tags = subprocess.check_output(
        ["ctags", "--output-format=json", "--fields=+naS", "--language-force=C++",
         "--kinds-C++=px", "-D", "WORMHASH_EXPORT=", "-D", "WORMHASH_BORROWS=", "-R", INCLUDE],
        text=True)
    for tag in map(json.loads, tags.splitlines()):
        if tag["path"].endswith("/simulate.h"):  # Its functions are in a library of their own.
            continue
        lines = pathlib.Path(tag["path"]).read_text().splitlines()[tag["line"] - 1:]
        text, scope = " ".join(lines).partition(";")[0], tag.get("scope", "")
        # ArgumentOf() and Anything's conversion are used only for their types.
        if re.search(r"= (default|delete)$|static_assert|ArgumentOf|operator Value", text):
            continue
        # A private member is exported only if inline code calls it. Handle is exported whole.
        if tag.get("access") != "private" or "WORMHASH_EXPORT" in text or "::Handle" in scope:
            yield f"{scope}::{tag['name']}".lstrip(":").replace(" ", "")


def exported(library):
    symbols = subprocess.check_output(
        ["nm", "--dynamic", "--demangle", "--defined-only", "--format=just-symbols", library],
        text=True)
    # A constructor has two symbols, which demangle to the same text.
    for symbol in set(symbols.splitlines()):
        yield re.split(r"[(\[]", symbol)[0]


wanted, found = collections.Counter(declared()), collections.Counter(exported(sys.argv[1]))
if wanted != found:
    sys.exit(f"declared, but not exported: {sorted(wanted - found)}\n"
             f"exported, but not declared: {sorted(found - wanted)}")
print(f"the library exports the {found.total()} names that the headers declare")
