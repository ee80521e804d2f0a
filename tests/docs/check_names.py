"""Checks that the manual mentions every public name of C++, C and Python, and every flag."""
import json
import pathlib
import re
import subprocess
import sys

import wormhash

root = pathlib.Path(sys.argv[1])


def words_in(*pages):
    return set(re.findall(r"--[\w-]+|\w+", " ".join(page.read_text() for page in pages)))


def declared_in(*headers):
    """Yields the types, functions and constants of the headers, without their plain fields."""
    tags = subprocess.check_output(
        ["ctags", "--output-format=json", "--language-force=C++", "--kinds-C++=cfgpstv",
         "--fields=+aZ", "-I",
         "WORMHASH_ENTRY,WORMHASH_INLINE,WORMHASH_BORROWS,WORMHASH_WARN_OF_NARROW_HASH+", *headers],
        text=True)
    tags = [json.loads(line) for line in tags.splitlines()]
    # The bases declare their members as protected, and each filter makes its own ones public.
    published = set(re.findall(r"Base::(\w+)[,;]", "".join(h.read_text() for h in headers)))
    published.discard("Base")
    hidden = {"internal"} | {tag["name"] for tag in tags if tag.get("access") == "private"
                             and tag["kind"] in ("class", "struct")}
    for tag in tags:
        name = tag["name"]
        is_public = tag.get("access", "public") == "public" or name in published
        is_local = tag.get("scopeKind") == "function"
        if is_public and not is_local and hidden.isdisjoint(tag.get("scope", "").split("::")) \
                and not name.startswith(("operator", "~", "__")):
            yield name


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
c_header = root / "include/wormhash/c.h"
cxx_headers = set(root.glob("include/wormhash/*.h")) - {c_header}
manual = words_in(*docs.glob("*.md"))
c_page = {f"wormhash_{word}" for word in words_in(docs / "c.md")} | manual
missing = []
for door, names, known in [("C++", declared_in(*cxx_headers), manual),
                           ("C", declared_in(c_header), c_page),
                           ("Python", python_names(), words_in(docs / "python.md")),
                           ("the command", flags_of(), manual)]:
    names = set(names)
    assert len(names) > 20, f"found too few names for {door}: {names}"
    if names - known:
        missing.append(f"The manual lacks these names of {door}: {' '.join(sorted(names - known))}")
if missing:
    sys.exit("\n".join(missing))
print("the manual has every public name and flag")
