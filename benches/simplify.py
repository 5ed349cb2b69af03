"""Races `simplify` against Manifold's, at the error that Manifold's result is measured to have.

Needs manifold3d, libigl and a release build of the package. docs/performance.md has the figures.
"""

from collections.abc import Iterator

import igl
import numpy as np
from manifold3d import Manifold, Mesh64
from numpy.typing import NDArray
from timing import best

import polysect

Arrays = tuple[NDArray[np.float64], NDArray[np.int64]]


def arrays(solid: Manifold) -> Arrays:
    mesh = solid.to_mesh64()
    return np.array(mesh.vert_properties), np.array(mesh.tri_verts, np.int64)


def solids() -> Iterator[tuple[str, Arrays, float]]:
    points, triangles = arrays(Manifold.sphere(50, 448))
    yield "A ball", (points, triangles), 0.1
    bumpy = points * (1 + 0.15 * np.sin(0.18 * points + [1, 2, 3]).prod(axis=1, keepdims=True))
    yield "A bumpy ball", (bumpy, triangles), 0.2
    yield (
        "The same with noise",
        (bumpy + np.random.default_rng(1).normal(0, 0.02, points.shape), triangles),
        0.2,
    )
    drill = Manifold.cylinder(80, 12, 12, 256, True)
    part = (Manifold.cube([60] * 3, True) ^ Manifold.sphere(40, 384)) - drill - drill.rotate([90, 0, 0])
    yield "A drilled part", arrays(part), 0.1


def error(a: Arrays, b: Arrays) -> float:
    """How far the corners, centres and middles of edges of each are from the other."""

    def furthest(own: Arrays, other: Arrays) -> float:
        corners = own[0][own[1]]
        samples = np.vstack([own[0], corners.mean(axis=1), corners[:, :2].mean(axis=1)])
        return float(np.sqrt(igl.point_mesh_squared_distance(samples, *other)[0].max()))

    return max(furthest(a, b), furthest(b, a))


def race(name: str, given: Arrays, tolerance: float) -> None:
    mesh = Mesh64(given[0], given[1].astype(np.uint64))
    other_time, other = best(lambda: arrays(Manifold(mesh).simplify(tolerance)))
    distance = error(given, other)
    own_time, (points, triangles) = best(lambda: polysect.Mesh(*given).simplify(distance).to_triangles())
    if error(given, (np.array(points), np.array(triangles, np.int64))) > distance * (1 + 1e-9):
        raise SystemExit(f"{name}: the result strays")
    print(
        f"| {name} | {len(given[1]):,} | {len(triangles):,} in {1e3 * own_time:.0f} ms "
        f"| {len(other[1]):,} in {1e3 * other_time:.0f} ms | {other_time / own_time:.1f}x |"
    )


if __name__ == "__main__":
    print("| Solid | Triangles | polysect | Manifold | Lead |\n|---|--:|--:|--:|--:|")
    for solid in solids():
        race(*solid)
