"""Races polysect's convex hull against Qhull's, on a million points.

Needs SciPy and a release build. docs/convex.md has the method.
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

PROGRAM = Path(__file__).parent.parent / "target" / "release" / "polysect"
RUNS = 3
POINTS = 1_000_000


def race(name: str, points: NDArray[np.float64], program: Path, folder: Path) -> None:
    listing, stats = folder / "points.xyz", folder / "stats.json"
    np.savetxt(listing, points, fmt="%.17g")
    ours, theirs = [], []
    for _ in range(RUNS):
        subprocess.run([program, "hull", listing, "--stats", stats], check=True, stdout=subprocess.DEVNULL)
        report = json.loads(stats.read_text())
        ours.append(report["seconds"]["compute"])
        start = time.perf_counter()
        hull = ConvexHull(points)
        theirs.append(time.perf_counter() - start)
        # Qhull merges what is within its rounding error, and so may lose a few vertices.
        if not np.isclose(len(hull.vertices), report["output"]["vertices"], rtol=1e-4):
            raise SystemExit("the numbers of vertices disagree")
    print(
        f"| {name} | {1e3 * min(ours):.0f} ms | {1e3 * min(theirs):.0f} ms | {min(theirs) / min(ours):.1f}x |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, nargs="?", default=PROGRAM, help="the polysect to race")
    program = parser.parse_args().program
    random = np.random.default_rng(1)
    directions = random.normal(size=(POINTS, 3))
    sphere = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    print("| A million points | polysect | Qhull | Lead |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        race("In a ball", sphere * np.cbrt(random.random((POINTS, 1))), program, Path(folder))
        race("On a sphere", sphere, program, Path(folder))


if __name__ == "__main__":
    main()
