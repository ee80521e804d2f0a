"""Prints the translation units that cover the sources named on standard input.

If the build includes a source in a unity file, the unity file is printed in its place. This saves
a compiler or linter from parsing the shared headers once for each source. A source that is not in
the build is printed unchanged, and the linter then borrows a neighbouring file's flags.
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
