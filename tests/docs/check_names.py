"""Checks that the manual mentions every public C and Python name, and every command-line flag.

scripts/synopses.py checks the C++ names.
"""
import json
import pathlib
import re
import subprocess
import sys

import wormhash

root = pathlib.Path(sys.argv[1])


def words_in(*pages):
    return set(re.findall(r"--[\w-]+|\w+", " ".join(page.read_text() for page in pages)))


def c_names():
    """Returns the types and functions of the C header."""
    tags = subprocess.check_output(
        ["ctags", "--output-format=json", "--language-force=C++", "--kinds-C++=cfgpstv",
         root / "include/wormhash/c.h"], text=True)
    names = (json.loads(line)["name"] for line in tags.splitlines())
    return [name for name in names if not name.startswith("__")]


def python_names():
    for name in wormhash.__all__:
        yield name
        if isinstance(getattr(wormhash, name), type) and name != "FilterWarning":
            yield from (member for member in dir(getattr(wormhash, name)) if member[0] != "_")


def flags_of(*command):
    text = subprocess.check_output(["wormhash", *command, "--help"], text=True)
    yield from re.findall(r"^ +(?:-\w, ?)?(--[\w-]+)", text, re.M)
    for name in re.findall(r"^  (\w+)", text.partition("Subcommands:\n")[2].split("\n\n")[0], re.M):
        yield from flags_of(*command, name)


docs = root / "docs"
manual = words_in(*docs.glob("*.md"))
c_page = {f"wormhash_{word}" for word in words_in(docs / "c.md")} | manual
missing = []
for door, names, known in [("C", c_names(), c_page),
                           ("Python", python_names(), words_in(docs / "python.md")),
                           ("the command", flags_of(), manual)]:
    names = set(names)
    assert len(names) > 20, f"found too few names for {door}: {names}"
    if names - known:
        missing.append(f"The manual lacks these names of {door}: {' '.join(sorted(names - known))}")
if missing:
    sys.exit("\n".join(missing))
print("the manual has every public name and flag")
