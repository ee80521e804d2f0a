"""Prints the translation units that cover the sources named on standard input.

A compiler or linter spends most of its time on shared headers, so a source that the build includes
in a unity file is covered by that file. A source that is not in the build is printed itself, and
the tool borrows a neighbouring file's flags for it.
"""
import json
import re
import sys
from pathlib import Path


def sources_of(unit: Path) -> set[Path]:
    if unit.parent.name != "Unity":
        return {unit.resolve()}
    return {Path(name).resolve() for name in re.findall(r'#include "(.*)"', unit.read_text())}


def main(database: Path) -> None:
    left = {Path(name).resolve() for name in sys.stdin.read().splitlines()}
    units = {Path(command["file"]) for command in json.loads(database.read_text())}
    for unit, sources in sorted(((unit, sources_of(unit)) for unit in units),
                                key=lambda entry: (-len(entry[1]), entry[0])):
        if sources & left:
            print(unit)
            left -= sources
    for source in sorted(left):
        print(source)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
