"""Races polysect's overlay and point location against GEOS, on two GeoJSON layers.

Needs Shapely 2 and a release build.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

PROGRAM = Path(__file__).parent.parent / "target" / "release" / "polysect"
RUNS = 5
POINTS = 1_000_000

Result = TypeVar("Result")
Layer = NDArray[np.object_]


def timed(call: Callable[[], Result]) -> tuple[float, Result]:
    """The least time of several calls, and the last result."""
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def polysect(*arguments: str | Path) -> bytes:
    return subprocess.run([PROGRAM, *arguments], check=True, stdout=subprocess.PIPE).stdout


def features(path: Path) -> Any:
    return json.loads(path.read_bytes())["features"]


def valid_layer(path: Path) -> Layer:
    """GEOS refuses invalid polygons, so they are mended before its clock starts."""
    shapes = [shapely.geometry.shape(each["geometry"]) for each in features(path) if each["geometry"]]
    return np.asarray(shapely.make_valid(shapes))


def report(name: str, ours: float, theirs: float) -> None:
    print(f"| {name} | {1e3 * ours:.0f} ms | {1e3 * theirs:.0f} ms | {theirs / ours:.1f}x |")


def race_overlay(first: Path, second: Path, folder: Path) -> None:
    a, b = valid_layer(first), valid_layer(second)
    pieces, stats = folder / "pieces.geojson", folder / "stats.json"

    def pairwise() -> Any:
        i, j = shapely.STRtree(b).query(a, predicate="intersects")
        return shapely.intersection(a[i], b[j])

    def compute_seconds() -> float:
        polysect("overlay", first, second, "-o", pieces, "--stats", stats)
        return float(json.loads(stats.read_text())["seconds"]["compute"])

    theirs, intersections = timed(pairwise)
    ours = min(compute_seconds() for _ in range(RUNS))
    area = sum(
        shapely.geometry.shape(piece["geometry"]).area
        * len(piece["properties"]["a"])
        * len(piece["properties"]["b"])
        for piece in features(pieces)
    )
    if not np.isclose(area, shapely.area(intersections).sum(), rtol=1e-6):
        raise SystemExit("the areas of the overlays disagree")
    report("Overlay", ours, theirs)


def race_location(layer: Path, folder: Path) -> None:
    land, listing = folder / "land.wkt", folder / "points.csv"
    polysect("union", layer, "-o", land)
    shape = shapely.from_wkt(land.read_text())
    points = np.random.default_rng(1).uniform(shape.bounds[:2], shape.bounds[2:], (POINTS, 2))
    np.savetxt(listing, points, fmt="%.17g", delimiter=",")

    def prepared() -> Any:
        shapely.destroy_prepared(shape)
        shapely.prepare(shape)
        return shapely.contains_xy(shape, points)

    theirs, inside = timed(prepared)
    ours, lines = timed(lambda: polysect("locate", land, "--points", listing))
    if not np.array_equal(np.array(lines.split()) == b"inside", inside):
        raise SystemExit("the locations disagree")
    report("A million points", ours, theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=Path, help="a layer, in which the points are located too")
    parser.add_argument("second", type=Path, help="the layer to lay over it")
    layers = parser.parse_args()
    print(f"| Task | polysect | GEOS {shapely.geos_version_string} | Lead |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        race_overlay(layers.first, layers.second, Path(folder))
        race_location(layers.first, Path(folder))


if __name__ == "__main__":
    main()
