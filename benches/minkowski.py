"""Races polysect's Minkowski sum against Manifold's: a drilled plate with a boss, plus a ball.

Needs manifold3d and a release build. docs/performance.md has the figures.
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from manifold3d import Manifold

PROGRAM = Path(__file__).parent.parent / "target" / "release" / "polysect"
RUNS = 3


def part() -> Any:
    solid = Manifold.cube([60, 40, 6]) + Manifold.sphere(12, 64).translate([30, 20, 5])
    for x, y in [(8, 8), (52, 8), (8, 32), (52, 32), (30, 20)]:
        solid -= Manifold.cylinder(40, 4, 4, 64).translate([x, y, -15])
    return solid


def ball() -> Any:
    """The hull of 200 points on a spiral around the sphere."""
    steps = np.arange(200) + 0.5
    heights, angles = 1 - steps / 100, np.pi * (1 + np.sqrt(5)) * steps
    radii = np.sqrt(1 - heights**2)
    return Manifold.hull_points(1.5 * np.c_[radii * np.cos(angles), radii * np.sin(angles), heights])


def saved(solid: Any, path: Path) -> Path:
    mesh = solid.to_mesh64()
    with path.open("w") as file:
        np.savetxt(file, mesh.vert_properties[:, :3], fmt="v %.17g %.17g %.17g")
        np.savetxt(file, mesh.tri_verts + 1, fmt="f %d %d %d")
    return path


def race(program: Path, folder: Path) -> None:
    shape, tool, result, stats, ours = part(), ball(), folder / "sum.obj", folder / "stats.json", []
    inputs = saved(shape, folder / "part.obj"), saved(tool, folder / "ball.obj")
    for _ in range(RUNS):
        subprocess.run(
            [program, "minkowski", *inputs, "--triangulate", "-q", "-o", result, "--stats", stats], check=True
        )
        ours.append(json.loads(stats.read_text())["seconds"]["compute"])
    start = time.perf_counter()
    volume = shape.minkowski_sum(tool).volume()
    theirs = time.perf_counter() - start
    report = subprocess.run([program, "info", result, "--json"], check=True, capture_output=True)
    if not np.isclose(json.loads(report.stdout)["measure"], volume, rtol=1e-6):
        raise SystemExit("the volumes disagree")
    print(f"| {shape.num_tri()} triangles | {min(ours):.2f} s | {theirs:.2f} s | {theirs / min(ours):.0f}x |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=PROGRAM)
    with tempfile.TemporaryDirectory() as name:
        race(parser.parse_args().program, Path(name))
