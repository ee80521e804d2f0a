"""Runs scripts/floors.py on the source, and on copies that each break one of its rules."""
import pathlib
import shutil
import subprocess
import sys
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]


def check(root):
    return subprocess.run([sys.executable, "-B", ROOT / "scripts/floors.py", root],
                          capture_output=True, text=True)


class Floors(unittest.TestCase):
    def test_the_source_keeps_to_the_table(self):
        result = check(ROOT)
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_each_kind_of_fault_is_named(self):
        faults = {
            "src/wormhash/store/up.h": ('"wormhash/parallel/on_threads.h"', "needs parallel/"),
            "src/wormhash/text/via.h": ('"wormhash/bloom_filter.h"', "needs handle/"),
            "src/wormhash/kinds/ribbon/x.h": ('"wormhash/kinds/cuckoo/cuckoo.h"', "not below"),
            "src/wormhash/unlisted/new.h": ("<vector>", "does not match the table"),
            "src/wormhash/files/call.h": ("<unistd.h>", "only system/"),
            "src/wormhash/any/call.h": ('"wormhash/system/posix.h"', "only system/"),
            "src/wormhash/any/quoted.h": ('"fcntl.h"', "only system/"),
            "src/wormhash/time/date.h": ("<chrono>\nauto t = system_clock::now();", "only system/"),
            "cli/bare.h": ('"base/status.h"', "without the prefix"),
            "cli/private.h": ('"wormhash/store/store.h"', "is a client"),
        }
        with tempfile.TemporaryDirectory() as scratch:
            root = pathlib.Path(scratch)
            for folder in "docs", "include", "src":
                shutil.copytree(ROOT / folder, root / folder)
            for name, (header, _) in faults.items():
                (root / name).parent.mkdir(exist_ok=True)
                (root / name).write_text(f"#include {header}\n")
            result = check(root)
        self.assertEqual(result.returncode, 1)
        for name, (_, words) in faults.items():
            self.assertRegex(result.stderr, f"(?m)^{name} .*{words}")


if __name__ == "__main__":
    unittest.main()
