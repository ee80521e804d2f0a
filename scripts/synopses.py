"""Writes the synopses in docs/api.md from the public headers. With --check, only compares them.

A block of the page starts with the line `<!-- synopsis: NAME... -->` and ends with `<!-- end -->`.
Every public name in the namespace wormhash must be in a block.

The script splits the headers into declarations itself, and relies on clang-format's layout for
that. ctags would omit some constants and fields, and all but the last name of a `using` line.
"""
import argparse
import difflib
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/api.md"
BLOCK = re.compile(r"^(<!-- synopsis: (.+) -->\n)(?:(?!<!--).*\n)*<!-- end -->$", re.M)
LITERAL = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'"""
# Comments, preprocessor lines, attribute macros, and the macros that declare hidden members.
OMITTED = (r"^ *(?://|#|WORMHASH_(?:WARN_OF_NARROW_HASH|LACKS|BINDS))(?:.*\\\n)*.*\n"
           r"| *//.*|/\*.*?\*/| ?\bWORMHASH_(?:ENTRY|INLINE|BORROWS|EXPORT)\b")


@dataclass
class Declaration:
    name: str
    text: str  # On one line, without a body or a final semicolon.
    header: str
    access: str
    starts_group: bool  # Whether a blank line comes before it in the header.
    is_using: bool = False  # Whether it is one name of a `using Base::X, Base::Y` line.
    members: list["Declaration"] = field(default_factory=list)  # For a class or namespace.


def find_outside_brackets(pattern: str, code: str) -> int:
    """Returns where `pattern` first matches outside parentheses, braces and literals."""
    depth = 0
    for token in re.finditer(rf"{LITERAL}|[(){{}};\n]| : ", code):
        if depth == 0 and re.compile(pattern).match(code, token.start()):
            return token.start()
        depth += (token[0] in "({") - (token[0] in ")}")
    sys.exit(f"cannot find the end of this declaration: {code.strip()[:200]}")


def name_in(text: str) -> str:
    """Returns the name of the function, variable, alias or enum that `text` declares."""
    while (shorter := re.sub(r"<[^<>]*>", "", text)) != text:
        text = shorter
    match = re.search(r"\boperator\b.+?(?=\()|\w+(?= ?[({[=]| : |$)", text)
    return match[0].replace(" ", "") if match else sys.exit(f"cannot find the name in: {text}")


def parse(code: str, header: str, access: str = "public") -> Iterator[Declaration]:
    """Yields the declarations of a header, or of the body of a namespace or class."""
    while code.strip():
        if label := re.match(r"\s*(public|protected|private):", code):
            access, code = label[1], code[label.end():]
            continue
        # A declaration ends at a semicolon, or at a closing brace that ends its line.
        end = find_outside_brackets(r";|(?<=})\n", code)
        whole, has_body, code = code[:end], code[end] == "\n", code[end + (code[end] == ";"):]
        text, starts_group = " ".join(whole.split()), whole.startswith("\n\n")
        if scope := re.match(r"(?:template <[^{]*?> )?(class|struct|namespace) ([\w:]+)[^{]*(?= {)",
                             text):
            members = parse(whole[whole.index("{") + 1:-1], header,
                            "private" if scope[1] == "class" else "public")
            yield Declaration(scope[2], scope[0], header, access, True, members=list(members))
        elif re.match(r"using [^=]*$", text):
            for name in re.findall(r"::(\w+)(?=,|$)", text):
                yield Declaration(name, text, header, access, starts_group, is_using=True)
        elif not re.match(r"static_assert|(template <.*> )?(friend )?(class|struct) [\w:]+$", text):
            text = text[:find_outside_brackets(r"{| : ", text)].strip() if has_body else text
            yield Declaration(name_in(text), text, header, access, starts_group)


class Api:
    def __init__(self) -> None:
        found: list[Declaration] = []
        for path in sorted(p for p in ROOT.glob("include/wormhash/*.h") if p.name != "c.h"):
            code = re.sub(f"({LITERAL})|{OMITTED}", r"\1", path.read_text(), flags=re.M)
            found += [d for top in parse(code, path.name) if top.name == "wormhash"
                      for d in top.members]
        self.public = [d for d in found if d.name != "internal"]
        self.internal = [d for space in found if space.name == "internal" for d in space.members]
        # A protected member is part of the API if some class has it in a public `using` line.
        self.published = {member.name for d in self.public for member in d.members
                          if member.is_using and member.access == "public"}

    def base(self, owner: Declaration) -> Declaration | None:
        names = re.findall(r" : public (?:internal::)?(\w+)", owner.text)
        return next((d for d in self.public + self.internal if d.name in names), None)

    def origin(self, name: str, owner: Declaration) -> str:
        """Returns the name of the nearest base of `owner` that declares the member `name`."""
        base = self.base(owner) or sys.exit(f"no base of {owner.name} declares {name}")
        declares = any(d.name == name and not d.is_using for d in base.members)
        return base.name if declares else self.origin(name, base)

    def show(self, owner: Declaration) -> str:
        if not re.match(r"(template <.*> )?(class|struct) ", owner.text):
            return owner.text + ";\n"
        # The template arguments of a base are not part of the API.
        head, members = re.sub(r"( : public \w+)<.*>", r"\1<...>", owner.text), owner.members
        base = self.base(owner)
        if base and base in self.internal:
            # An internal base has no synopsis, so its members are shown as the class's own.
            head, members = head.split(" : ")[0], base.members + [
                d for d in members if not d.is_using]
        parts, inherited = [], dict[str, list[str]]()
        for d in members:
            if d.is_using and d.access == "public":
                inherited.setdefault(self.origin(d.name, owner), []).append(d.name)
            elif d.access == "public" or (
                    d.access == "protected" and d.name in self.published and not d.is_using):
                text = self.show(d)
                text = text.replace(d.name, owner.name) if base and d.name == base.name else text
                parts.append((d.access, "\n" * d.starts_group + text))
        for origin, names in inherited.items():
            lines = textwrap.wrap(f"From {origin}: {', '.join(names)}", 95, subsequent_indent="  ")
            parts.append(("public", "\n" + "".join(f"// {line}\n" for line in lines)))
        body, last_access = "", "public" if f"struct {owner.name}" in head else "private"
        for access, text in parts:
            body += text if access == last_access else f"{access}:\n{text.lstrip()}"
            last_access = access
        return f"{head} {{\n{body}}};\n"

    def block(self, names: list[str]) -> str:
        if unknown := set(names) - {d.name for d in self.public}:
            sys.exit(f"docs/api.md names what no header declares: {' '.join(sorted(unknown))}")
        shown = [d for name in names for d in self.public if d.name == name]
        code = "".join(sorted({f'#include "wormhash/{d.header}"\n' for d in shown})) + "\n"
        for d in shown:
            code += "\n" * d.starts_group + self.show(d) + "\n" * bool(d.members)
        code = subprocess.check_output(["clang-format", "--assume-filename=synopsis.cc"],
                                       input=code, text=True, cwd=ROOT)
        # tests/docs/run_examples.py runs a `cpp` block as a program, but not a `c++` block.
        return f"```c++\n{code.strip()}\n```\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if the page is out of date")
    check, api, old = parser.parse_args().check, Api(), PAGE.read_text()
    new = BLOCK.sub(lambda match: f"{match[1]}{api.block(match[2].split())}<!-- end -->", old)
    errors: list[str] = []
    if not check:
        PAGE.write_text(new)
    elif new != old:
        errors += difflib.unified_diff(old.split("\n"), new.split("\n"), "docs/api.md",
                                       "the headers", lineterm="")
        errors.append("docs/api.md is out of date. Run: python3 scripts/synopses.py")
    marked = {name for match in BLOCK.finditer(old) for name in match[2].split()}
    for name in sorted({d.name for d in api.public} - marked):
        errors.append(f"{name} has no synopsis. Add the lines `<!-- synopsis: {name} -->` and "
                      "`<!-- end -->` to docs/api.md, and run: python3 scripts/synopses.py")
    if errors:
        sys.exit("\n".join(errors))
    print(f"docs/api.md has a current synopsis of all {len(marked)} public C++ names")


if __name__ == "__main__":
    main()
