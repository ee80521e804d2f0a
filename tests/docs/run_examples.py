"""Runs the manual's examples in the current directory, and checks its relative links.

A `cpp`, `c` or `python` code block is run as a program, and its output must match its "Prints"
comments. In a `console` block, each command follows "$ " and is followed by its exact output, in
which "..." matches any text. A `cmake` or `starlark` block must agree with the build files in
examples/, which are built separately, except in the lines that say where wormhash's sources are.
A `c++` block is a synopsis that scripts/synopses.py wrote, and is not compiled.
"""
import pathlib
import re
import subprocess
import sys

root = pathlib.Path(sys.argv[1])
archives = [root / "out/release" / name for name in ("libwormhash_simulate.a", "libwormhash.a")]
libraries = subprocess.check_output(["pkg-config", "--libs", "absl_statusor"], text=True).split()


def expect_prints(command, code):
    printed = subprocess.check_output(command, text=True).splitlines()
    assert printed == re.findall(r"(?://|#) Prints (.*)", code), printed


def run_program(code, compiler=("g++", "-std=c++17", "-xc++")):
    subprocess.run(
        [*compiler, "-Wall", "-Werror", "-pthread", f"-I{root}/include", "-", "-xnone",
         *archives, *libraries, "-lstdc++", "-lm", "-o", "program"],
        input=code, text=True, check=True)
    expect_prints(["./program"], code)


def run_session(session):
    for step in re.split(r"^\$ ", session, flags=re.M)[1:]:
        command, expected = re.split(r"(?<![\\|])\n", step, maxsplit=1)
        done = subprocess.run(["bash", "-c", command], text=True, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", expected)))
        assert re.fullmatch(pattern, done.stdout, re.S), f"{command}\n{done.stdout}"
        assert done.returncode == 0 or expected.startswith("wormhash: "), command


def check_build_file(block):
    built = "".join(path.read_text() for path in root.glob("examples/*/[BCW]*"))
    for line in block.splitlines():
        exempt = re.search(r"path =|URL|^#|bazel_dep|_override|add_subdirectory", line)
        if "wormhash" in line and not exempt:
            assert line.strip() in built, line


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


CHECKS = {"cpp": run_program, "console": run_session,
          "c": lambda code: run_program(code, ("gcc", "-std=c99", "-xc")),
          "python": lambda code: expect_prints([sys.executable, "-c", code], code),
          "cmake": check_build_file, "starlark": check_build_file}
count = 0
for page in [root / "README.md", *sorted(root.glob("docs/*.md"))]:
    text = page.read_text()
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if language in CHECKS:
            CHECKS[language](block)
            count += 1
    prose = re.sub(r"^```.*?^```", "", text, flags=re.M | re.S)
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / link if link else page
        assert target.exists(), f"{page.name}: {link}"
        assert not anchor or anchor in anchors_of(target), f"{page.name}: {link}#{anchor}"
assert count > 0
print(f"{count} examples of the manual work")
