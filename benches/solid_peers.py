"""Times Manifold or trueform on one job of the race, with default options. Prints seconds and volume.

The race writes the job: for each mesh the number of its part, its counts, its points and its triangles.
"""

import functools
import itertools
import operator
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import manifold3d
import numpy as np
import trueform
from numpy.typing import NDArray

Arrays = tuple[NDArray[np.float64], NDArray[np.int32]]
SIGNS: dict[str, Callable[[Any, Any], Any]] = {
    "union": operator.or_,
    "intersection": operator.and_,
    "difference": operator.sub,
}


def read_parts(path: str) -> list[list[Arrays]]:
    parts: dict[int, list[Arrays]] = {}
    with Path(path).open("rb") as file:
        while header := np.fromfile(file, "<u4", 3).tolist():
            part, points, triangles = header
            mesh = (
                np.fromfile(file, "<f8", 3 * points).reshape(-1, 3),
                np.fromfile(file, "<i4", 3 * triangles).reshape(-1, 3),
            )
            parts.setdefault(part, []).append(mesh)
    return list(parts.values())


def by_manifold(kind: str, parts: list[list[Arrays]]) -> Callable[[], Arrays]:
    """A model is the union of its parts, each of which is a difference. All other jobs have one part."""
    kinds = manifold3d.OpType
    operation = {"union": kinds.Add, "intersection": kinds.Intersect}.get(kind, kinds.Subtract)
    wide = [[(points, triangles.astype(np.uint64)) for points, triangles in part] for part in parts]

    def cut(stock: Any, tool: Any) -> Any:
        rest = stock - tool
        rest.volume()
        return rest

    def combined(part: list[tuple[Any, Any]]) -> Any:
        solids = [manifold3d.Manifold(manifold3d.Mesh64(*mesh)) for mesh in part]
        if kind == "chain":
            return functools.reduce(cut, solids)
        return manifold3d.Manifold.batch_boolean(solids, operation)

    def run() -> Arrays:
        mesh = manifold3d.Manifold.batch_boolean(list(map(combined, wide)), kinds.Add).to_mesh64()
        return mesh.vert_properties[:, :3], mesh.tri_verts

    return run


def by_trueform(kind: str, parts: list[list[Arrays]]) -> Callable[[], Arrays]:
    def run() -> Arrays:
        solids = [trueform.Mesh(triangles, points) for part in parts for points, triangles in part]
        if kind == "chain" or len(solids) == 2:
            boolean = getattr(trueform, f"boolean_{kind if kind in SIGNS else 'difference'}")
            result = solids[0]
            for tool in solids[1:]:
                triangles, points = boolean(result, tool)[0]
                result = trueform.Mesh(triangles, points)
            return points, triangles
        names, sign = map(trueform.op, itertools.count()), SIGNS.get(kind, operator.sub)
        terms = [functools.reduce(sign, itertools.islice(names, len(part))) for part in parts]
        triangles, points = trueform.CsgGraph(solids).mesh(functools.reduce(operator.or_, terms))
        return points, triangles

    return run


def main(peer: str, kind: str, path: str) -> None:
    run = {"Manifold": by_manifold, "trueform": by_trueform}[peer](kind, read_parts(path))
    times: list[float] = []
    while sum(times) < (1.0 if len(times) < 3 else 0.2):
        start = time.perf_counter()
        points, triangles = run()
        times.append(time.perf_counter() - start)
    a, b, c = np.asarray(points, np.float64)[np.asarray(triangles, np.int64).T]
    print(min(times), np.einsum("ij,ij", a, np.cross(b, c)) / 6)


if __name__ == "__main__":
    main(*sys.argv[1:])
