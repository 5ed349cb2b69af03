"""Times the hollowing of a rough scan, with thin and thick walls.

Needs manifold3d and a release build of the package. docs/performance.md has the figures.
"""

import time

import numpy as np
from manifold3d import Manifold

import polysect


def main() -> None:
    # A bumpy ball about 100 wide, with edges of about 0.9 and noise of 0.03.
    ball = Manifold.sphere(50, 448).to_mesh64()
    points, triangles = np.array(ball.vert_properties), np.array(ball.tri_verts)
    points *= 1 + 0.15 * np.sin(0.18 * points + [1, 2, 3]).prod(axis=1, keepdims=True)
    scan = polysect.Mesh(points + np.random.default_rng(1).normal(0, 0.03, points.shape), triangles)
    print("| Wall | Accuracy | CPU time | Triangles |\n|--:|--:|--:|--:|")
    for wall, accuracy in [(0.5, None), (2, None), (8, None), (2, 0.15)]:
        start = time.process_time()
        count = len(scan.hollow(wall, accuracy).to_triangles()[1])
        print(f"| {wall} | {accuracy or wall / 100} | {time.process_time() - start:.1f} s | {count:,} |")


if __name__ == "__main__":
    main()
