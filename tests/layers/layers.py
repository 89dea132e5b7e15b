"""Checks that each layer uses only those below it, and that no folders form a circle.

A file uses another if it includes it, if its object needs a symbol that the other defines, or if it
is a header that declares a function which the other defines. So a call through the public header
counts as a use of the file behind it. The program may use only the public header and its functions.

The Python package reaches the library only through its extension, which is made from the public
header. So it may name only what that declares. Its modules must not import each other in a circle.
"""

import argparse
import ast
import os
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

PUBLIC, PROGRAM = "include", "cli"
LAYERS = [PUBLIC, "lib", "solver", "hull", "trajectory", "picture", PROGRAM]
PUBLIC_PREFIX = "hw_"
PACKAGE = "python/hullwright"

COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
PROTOTYPE = re.compile(r"^(?!static|typedef)\w[\w \n*]*?\b(\w+)\([^;{]*\);", re.MULTILINE)
PUBLIC_NAME = re.compile(r"\b(?:hw|HW)_\w+")


class Use(NamedTuple):
    """Both paths are relative to the top of the source tree."""
    user: Path
    used: Path
    verb: str
    symbol: str = ""

    def __str__(self) -> str:
        what = f"{self.symbol} of {self.used}" if self.symbol else self.used
        return f"{self.user} {self.verb} {what}"


Graph = dict[Path, dict[Path, list[Use]]]


def read_sources(top: Path) -> dict[Path, str]:
    return {path.relative_to(top): COMMENT.sub("", path.read_text(encoding="utf-8"))
            for layer in LAYERS for path in sorted((top / layer).rglob("*.[ch]"))}


def uses_by_include(sources: dict[Path, str]) -> Iterator[Use]:
    for path, text in sources.items():
        for name in INCLUDE.findall(text):
            places = (Path(os.path.normpath(folder / name))
                      for folder in (path.parent, Path(), Path(PUBLIC)))
            header = next((place for place in places if place in sources), None)
            if header:
                yield Use(path, header, "includes")


def find_object(build: Path, source: Path) -> Optional[Path]:
    """Automake may put the name of the target in front, and Libtool may use a hidden folder."""
    found = [path for folder in (build / source.parent, build / source.parent / ".libs")
             for pattern in (f"{source.stem}.o", f"*-{source.stem}.o")
             for path in folder.glob(pattern)]
    return max(found, key=os.path.getmtime) if found else None


def uses_by_symbol(sources: dict[Path, str], build: Path) -> Iterator[Use]:
    objects = {str(found): path for path in sources
               if path.suffix == ".c" and (found := find_object(build, path))}
    built = {path.parent for path in objects.values()}
    for path in sources:
        if path.suffix == ".c" and path.parent not in built:
            sys.exit(f"{build} has no object for {path}: run make first")
    listing = subprocess.run(["nm", "-A", "-P", "-g", *objects], check=True, text=True,
                             stdout=subprocess.PIPE).stdout
    definer, needs = {}, []
    for line in listing.splitlines():
        file, _, entry = line.rpartition(": ")
        symbol, kind = entry.split()[:2]
        if kind == "U":
            needs.append((objects[file], "needs", symbol))
        elif kind in "BCDRST":
            definer[symbol] = objects[file]
    needs += [(path, "declares", symbol) for path, text in sources.items()
              if path.suffix == ".h" and path.parts[0] != PUBLIC
              for symbol in PROTOTYPE.findall(text)]
    for path, verb, symbol in needs:
        if symbol in definer:
            yield Use(path, definer[symbol], verb, symbol)


def broken_rule(use: Use) -> Optional[str]:
    user, used = use.user.parts[0], use.used.parts[0]
    if LAYERS.index(used) > LAYERS.index(user):
        return f"{user} lies below {used}"
    if user == PROGRAM and used not in (PROGRAM, PUBLIC):
        if not use.symbol.startswith(PUBLIC_PREFIX):
            return "the program may use only the public header"
    if use.verb == "declares" and use.user.parent != use.used.parent:
        return "a function belongs in the folder of its header"
    return None


def shortest_circle(graph: Graph) -> list[Path]:
    """The folders along it, with the first again at the end; or none. The search is by breadth."""
    walks = [[folder] for folder in sorted(graph)]
    reached = set()
    for walk in walks:
        for folder in graph.get(walk[-1], {}):
            if folder == walk[0]:
                return [*walk, folder]
            if (walk[0], folder) not in reached:
                reached.add((walk[0], folder))
                walks.append([*walk, folder])
    return []


def find_faults(uses: list[Use]) -> Iterator[str]:
    graph: Graph = defaultdict(lambda: defaultdict(list))
    for use in uses:
        if rule := broken_rule(use):
            yield f"{use}, but {rule}"
        elif use.user.parent != use.used.parent:
            graph[use.user.parent][use.used.parent].append(use)
    # The link of a circle that has the fewest uses is most likely the one that is wrong.
    while circle := shortest_circle(graph):
        user, used = min(zip(circle, circle[1:]), key=lambda link: len(graph[link[0]][link[1]]))
        for use in graph[user].pop(used):
            yield f"{use}, which closes the circle {' -> '.join(map(str, circle))}"


def package_faults(top: Path, sources: dict[Path, str]) -> Iterator[str]:
    """An import inside a function or a condition is not followed: it runs later, or never."""
    declared = {name for path, text in sources.items() if path.parts[0] == PUBLIC
                for name in PUBLIC_NAME.findall(text)}
    graph: Graph = defaultdict(dict)
    for path in sorted((top / PACKAGE).glob("*.py")):
        module, tree = path.relative_to(top), ast.parse(path.read_text(encoding="utf-8"))
        for node in ast.walk(tree):
            if (isinstance(node, ast.Attribute) and PUBLIC_NAME.match(node.attr)
                    and node.attr not in declared):
                yield f"{module} needs {node.attr}, but the public header does not declare it"
        for node in tree.body:
            if isinstance(node, ast.ImportFrom) and node.level and node.module:
                graph[module][module.with_stem(node.module)] = []
    if circle := shortest_circle(graph):
        yield f"imports close the circle {' -> '.join(map(str, circle))}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the top of the source tree")
    parser.add_argument("build", type=Path, help="the folder in which it was built")
    arguments = parser.parse_args()
    sources = read_sources(arguments.source)
    if not sources:
        sys.exit(f"{arguments.source} holds no sources")
    uses = [*uses_by_include(sources), *uses_by_symbol(sources, arguments.build)]
    faults = [*find_faults(uses), *package_faults(arguments.source, sources)]
    print(*faults, f"Layers: {len(sources)} files, {len(uses)} uses, {len(faults)} faults",
          sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
