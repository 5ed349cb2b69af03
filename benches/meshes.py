"""Times repair and attributes against plain booleans of the same meshes, with the installed package."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import timing

import polysect
from polysect import Mesh


def best(work: Callable[[], Mesh]) -> float:
    return timing.best(lambda: work().arrays)[0]


def torus(rings: int, sides: int, sweep: float = 1) -> tuple[Any, Any]:
    """A bumpy one, so that no two triangles are coplanar. With less than a full sweep, it has two holes."""
    u, v = np.meshgrid(np.arange(rings) / rings, np.arange(sides) / sides, indexing="ij")
    u, v = 2 * np.pi * (sweep * u + 0.002 * np.sin(6 * np.pi * v)), 2 * np.pi * v
    thickness = 1 + 0.1 * np.sin(7 * u + 5 * v)
    reach = 3 + thickness * np.cos(v)
    points = np.stack([reach * np.cos(u), reach * np.sin(u), thickness * np.sin(v)], axis=-1)
    a = np.arange(rings * sides).reshape(rings, sides)
    b, d = np.roll(a, -1, 0), np.roll(a, -1, 1)
    quads = np.stack([a, b, np.roll(b, -1, 1), d], axis=-1)[: rings if sweep == 1 else -1]
    return points.reshape(-1, 3), quads[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def main() -> None:
    for rings, sides, holes in [(316, 158, 100), (1000, 500, 1000)]:
        points, triangles = torus(rings, sides)
        is_gone = np.zeros((rings, sides, 2), dtype=bool)
        for ring, side in np.random.default_rng(1).integers(0, [rings, sides], (holes, 2)):
            is_gone[ring : ring + 4, side : side + 4] = True
        sound, broken = Mesh(points, triangles), Mesh(points, triangles[~is_gone.ravel()])
        union = best(partial(polysect.union, sound, triangulate=True))
        repair = best(partial(polysect.repair, broken, triangulate=True))
        print(f"{len(triangles)} triangles, {holes} holes: {repair:.3f} s, {repair / union:.1f}x the union")

    for sides in (10_000, 100_000):
        seconds = best(partial(polysect.repair, Mesh(*torus(4, sides, 0.1)), triangulate=True))
        print(f"two warped holes of {sides} edges: {seconds:.3f} s")

    points, triangles = torus(700, 350)
    plain = [Mesh(each, triangles) for each in (points, points[:, [1, 2, 0]] + 0.1)]
    textured = [mesh.with_attribute("uv", points[:, :2]) for mesh in plain]
    without, with_uv = (
        best(partial(polysect.difference, *pair, triangulate=True)) for pair in (plain, textured)
    )
    print(f"a difference with texture coordinates: {with_uv:.3f} s, {with_uv / without:.2f}x that without")


if __name__ == "__main__":
    main()
