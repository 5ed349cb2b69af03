"""Fails if the files of a crate import each other in a circle.

A file depends on the one that defines a name, not on a `lib.rs` or `mod.rs` that only hands it on. Seen from
outside, a folder is one module. Its files may use what its `mod.rs` defines. Unit tests are left out.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from os.path import commonprefix
from pathlib import Path

Names = tuple[str, ...]

# Crates that still have circles. One that has none must be taken off this list.
EXCEPTIONS: set[str] = set()

NOT_CODE = re.compile(
    r"""//[^\n]*|'(?:\\.|[^\\'])'|r#".*?"#|"(?:\\.|[^"\\])*"|#\[cfg\(test\)\]\s*mod \w+ \{.*""", re.S
)
USE = re.compile(r"\buse ([^;]+);")


def leaves(tree: str) -> Iterator[tuple[str, Names]]:
    """Each name that a `use` binds, with its path."""
    path: list[str] = []
    starts, alias = [0], None
    for token in [*re.findall(r"as \w+|\w+|[{},*]", tree), ","]:
        if token == "{":
            starts.append(len(path))
        elif token in ",}":
            if len(path) > starts[-1]:
                names = tuple(path[:-1] if path[-1] == "self" else path)
                yield alias or names[-1], names
            if token == "}":
                starts.pop()
            path, alias = path[: starts[-1]], None
        elif token.startswith("as "):
            alias = token[3:]
        else:
            path.append(token)


class Crate:
    """The files of a library, by their module paths."""

    def __init__(self, source: Path) -> None:
        self.code: dict[Names, str] = {}
        for file in source.rglob("*.rs"):
            names = file.relative_to(source).with_suffix("").parts
            module = names[:-1] if names[-1] in ("lib", "mod") else names
            self.code[module] = NOT_CODE.sub(" ", file.read_text())
        self.uses = {
            module: [leaf for tree in USE.findall(code) for leaf in leaves(tree)]
            for module, code in self.code.items()
        }

    def defines(self, module: Names, name: str) -> bool:
        item = rf"\b(struct|enum|trait|type|fn|const|static|macro_rules!) {name}\b"
        return re.search(item, self.code[module]) is not None

    def home(self, module: Names, path: Names, depth: int = 0) -> Names | None:
        """The file that defines what a path names, if it is in this crate."""
        if not path:
            return module
        name, rest = path[0], path[1:]
        step = {"crate": (), "self": module, "super": module[:-1]}.get(name, (*module, name))
        if step in self.code:
            return self.home(step, rest, depth)
        for bound, target in self.uses[module] if depth < 8 else []:
            if bound == name:
                return self.home(module, target + rest, depth + 1)
        if self.defines(module, name):
            return module
        globs = (target[:-1] for bound, target in self.uses[module] if bound == "*" and depth < 8)
        homes = (self.home(module, target + path, depth + 1) for target in globs)
        return next((home for home in homes if home is not None), None)

    def imports(self, module: Names) -> set[Names]:
        inline = re.findall(r"(?<![\w:])\w+(?:::\w+)+", USE.sub(" ", self.code[module]))
        paths = [path for _, path in self.uses[module]] + [tuple(text.split("::")) for text in inline]
        homes = (self.home(module, path[:-1] if path[-1] == "*" else path) for path in paths)
        return {home for home in homes if home is not None and home != module}

    def circles(self) -> Iterator[list[str]]:
        """Circles that share no import, until none is left."""
        graph: dict[Names, set[Names]] = {module: set() for module in sorted(self.code)}
        for module in self.code:
            for home in self.imports(module):
                shared = len(commonprefix([module, home]))
                if shared < len(home) or not home:
                    graph[module[: shared + 1]].add(home[: shared + 1])
        while True:
            try:
                TopologicalSorter(graph).prepare()
                return
            except CycleError as error:
                circle = error.args[1][::-1]
            for importer, imported in pairwise(circle):
                graph[importer].discard(imported)
            yield ["::".join(module) or "crate" for module in circle]


def main() -> int:
    complaints = []
    for source in sorted((Path(__file__).parent.parent / "crates").glob("*/src")):
        name, circles = source.parent.name, list(Crate(source).circles())
        if name not in EXCEPTIONS:
            complaints += [f"{name}: {' -> '.join(circle)}" for circle in circles]
        elif not circles:
            complaints.append(f"{name} has no circle; take it off the exceptions")
    for complaint in complaints:
        print(complaint, file=sys.stderr)
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
