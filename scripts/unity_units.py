"""Prints the translation units that cover the sources named on standard input.

A compiler or linter spends its time on shared headers, so a source goes in through its
unity file where the build has one. A source that the build lacks goes in alone,
and borrows a neighbour's flags.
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
