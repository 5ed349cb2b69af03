"""Races slicing and splitting against Manifold, on a million triangles.

Needs manifold3d and a release build of the package. docs/performance.md has the figures.
"""

import manifold3d
import numpy as np
from timing import race

import polysect

LAYERS = 1000


def main() -> None:
    # A ball with bumps, so that a layer may have several rings.
    ball = manifold3d.Manifold.sphere(1, 1416).to_mesh64()
    points, triangles = np.array(ball.vert_properties), np.array(ball.tri_verts)
    points *= 1 + 0.15 * np.sin(9 * points + [1, 2, 3]).prod(axis=1, keepdims=True)
    ours, theirs = polysect.Mesh(points, triangles), manifold3d.Manifold(manifold3d.Mesh64(points, triangles))
    heights = np.linspace(points[:, 2].min(), points[:, 2].max(), 2 * LAYERS + 1)[1::2]
    normal = np.array([2, 3, 6]) / 7

    print("| Task | polysect | Manifold | Lead |\n|---|--:|--:|--:|")
    race(
        f"{LAYERS:,} layers",
        lambda: [layer.measure for layer in ours.slice(heights)],
        lambda: [theirs.slice(height).area() for height in heights],
    )
    for name, options in [("Split", {}), ("Split, promised simple", {"assume_simple": True})]:
        race(
            name,
            lambda options=options: [half.measure for half in ours.split([*normal, 0.1], **options)],  # type: ignore[misc]
            lambda: [half.volume() for half in theirs.split_by_plane(normal, 0.1)[::-1]],
        )


if __name__ == "__main__":
    main()
