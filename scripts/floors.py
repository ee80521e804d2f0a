"""Checks every #include against the table of floors in docs/contributing.md.

    python3 scripts/floors.py [ROOT]
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

CLIENTS = ["cli", "python", "src/wormhash/c", "bloom_simulation_tests", "support", "examples",
           "simulator"]
OTHER_CODE = ["mixer_lab", "bench", "tests"]
# A client may include these private headers, since they hold no rule of the filters.
SHARED_WITH_CLIENTS = ("wormhash/base/", "wormhash/rates/", "wormhash/system/posix.h")
# The simulator implements simulate.h, so it also uses the internal part of that header.
SIMULATORS_OWN = "wormhash/internal/simulated.h"
# This matches the headers that reach the operating system: our own posix.h and win32.h, some of the
# standard library's, and every header that ends in ".h" and is not known to be harmless.
SYSTEM_HEADER = re.compile(
    r"wormhash/system/(posix|win32)\.h|absl/time/clock\.h"
    r"|ctime|filesystem|fstream|future|iostream|thread"
    r"|(?!wormhash/|absl/|hwy/|leveldb/|xxhash|\w+intrin|arm_neon|cpuid|std(def|int|bool)).*\.h")


class Tree:
    """The source files, and the floor and the folder that the table gives each."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.library = root / "src/wormhash"
        self.floors: dict[str, int] = {}
        self.homes: dict[Path, str] = {}
        table = re.findall(r"^\| (\d+) \| `([\w/*]+)/` \|.*\|(.*)\|$",
                           (root / "docs/contributing.md").read_text(), re.M)
        for floor, pattern, headers in table:
            for folder in list(self.library.glob(pattern)) or [self.library / pattern]:
                self.floors[folder.relative_to(self.library).as_posix()] = int(floor)
            for header in re.findall(r"`(.+?)`", headers):
                self.homes[root / "include/wormhash" / header] = pattern
        for path in self.files("src"):
            self.homes[path] = path.parent.relative_to(self.library).as_posix()

    def files(self, *folders: str) -> list[Path]:
        return sorted(path for folder in folders for path in (self.root / folder).rglob("*")
                      if path.suffix in (".h", ".cc", ".c"))

    def reached(self, name: str, seen: set[Path]) -> Iterator[Path]:
        """Yields the header `name` if it has a floor, and otherwise those that it leads to."""
        for header in self.root / "src" / name, self.root / "include" / name:
            if header in self.homes:
                yield header
            elif header.exists() and header not in seen:
                seen.add(header)
                for inner in includes(header):
                    yield from self.reached(inner, seen)


def includes(path: Path, opening: str = '["<]') -> list[str]:
    return re.findall(rf'^# *include {opening}([^">]+)', path.read_text(), re.M)


def faults(tree: Tree) -> Iterator[tuple[Path, str]]:
    for folder in tree.floors.keys() - tree.homes.values():
        yield tree.library / folder, "is in the table of floors, but has no files"
    for path, folder in tree.homes.items():
        if not path.exists() or folder not in tree.floors:
            yield path, "does not match the table of floors"
            continue
        for name in includes(path):
            for other in sorted({tree.homes[header] for header in tree.reached(name, set())}):
                if other != folder and tree.floors.get(other, 0) >= tree.floors[folder]:
                    yield path, f"includes {name}, which needs {other}/, a folder not below its own"

    for path in tree.files("include", "src"):
        names = [name for name in includes(path) if SYSTEM_HEADER.fullmatch(name)
                 and not (tree.library / name).exists()]
        for name in names + re.findall(r"^[^/\n]*?(\w+_clock::now)", path.read_text(), re.M):
            if tree.homes.get(path) != "system":
                yield path, (f"uses {name}, but only system/ may talk to the operating system; for "
                             "the C library, include a header such as <cstring>")

    for path in tree.files("include", "src", *CLIENTS, *OTHER_CODE):
        for name in includes(path, '"'):
            folders = tree.root, tree.library, path.parent
            if any((folder / name).exists() for folder in folders):
                yield path, f"includes {name} without the prefix wormhash/"

    for path in tree.files(*CLIENTS):
        is_simulator = path.parent.name == "simulator"
        for name in includes(path):
            if is_simulator and name == SIMULATORS_OWN:
                continue
            header = tree.root / "src" / name
            is_private = header.exists() and header.parent != path.parent
            if "/internal/" in name or is_private and not name.startswith(SHARED_WITH_CLIENTS):
                yield path, f"is a client, and includes the private header {name}"
        if "internal::" in path.read_text() and not is_simulator:
            yield path, "is a client, and uses a name in the namespace internal"


def main() -> None:
    tree = Tree(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent)
    found = [f"{path.relative_to(tree.root)} {fault}" for path, fault in faults(tree)]
    if found:
        sys.exit("\n".join([*found, "docs/contributing.md has the floors and their rules"]))
    print(f"the {len(tree.floors)} folders of the library include only those below them")


if __name__ == "__main__":
    main()
