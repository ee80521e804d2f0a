"""Writes the opening example of every public header as source files, for a compiler to check.

Usage: header_examples.py CXX_FILE C_FILE

An example is the indented lines of a header's first comment. It becomes the body of a function,
and may use the variables in CONTEXT without declaring them.
"""
import pathlib
import re
import sys

HEADERS = pathlib.Path(__file__).resolve().parents[2] / "include/wormhash"
# These headers open with no example, because they hold base classes, a list, or single calls.
WITHOUT_EXAMPLE = {"any_filter_base.h", "filter_base.h", "hashers.h", "version.h", "wormhash.h"}
CONTEXT = """
#include <iostream>
#include "leveldb/options.h"
#include "wormhash/leveldb.h"
#include "wormhash/simulate.h"
#include "wormhash/wormhash.h"
extern wormhash::AnyFilter filter;
extern absl::StatusOr<wormhash::AnyFilterView> view;
extern wormhash::BlockedBloomFilter<> bloom;
extern wormhash::CuckooFilter<> cuckoo;
extern wormhash::FilterBuilder<wormhash::SplitBlockFilter<>> builder;
extern std::vector<std::string> keys;
extern wormhash::KeyColumn column;
extern std::vector<wormhash::KeyColumn> batches;
extern std::vector<uint64_t> hashes;
extern std::vector<int32_t> offsets;
extern std::string path, text;
extern const uint8_t *bitmap, *digest;
extern uint64_t hash, now;
"""

cxx, c = CONTEXT, '#include <stdio.h>\n#include "wormhash/c.h"\n'
without = set()
for header in sorted(HEADERS.glob("*.h")):
    opening = header.read_text().partition("\n#ifndef")[0]
    example = re.search(r"(^//   .*\n)+", opening, re.M)
    if not example:
        without.add(header.name)
        continue
    # The #line directive makes a compiler's error name the header.
    line = opening.count("\n", 0, example.start()) + 1
    body = f'\n#line {line} "{header}"\n' + re.sub(r"^//", "  ", example[0], flags=re.M)
    if header.name == "c.h":
        c += f"void example(void) {{{body}}}\n"
    else:
        cxx += f"absl::Status example_of_{header.stem}() {{{body}return absl::OkStatus();\n}}\n"
if without != WITHOUT_EXAMPLE:
    sys.exit(f"these headers gained or lost an example: {sorted(without ^ WITHOUT_EXAMPLE)}")
pathlib.Path(sys.argv[1]).write_text(cxx)
pathlib.Path(sys.argv[2]).write_text(c)
