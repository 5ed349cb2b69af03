"""Races overlay, clip, dissolve and buffer against GeoPandas, from its frames to its frames.

Needs a release build of the package, on Linux. docs/performance.md has the figures.
"""

import resource
from typing import Any

import geopandas
import numpy as np
import shapely
from timing import race

import polysect
import polysect.geopandas


def districts(count: int, seed: int) -> Any:
    """Voronoi cells in the unit square, with winding borders that neighbours share."""
    sites = np.random.default_rng(seed).random((count, 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(sites)))
    borders = shapely.union_all(shapely.boundary(shapely.clip_by_rect(cells, 0, 0, 1, 1)))
    size = count**-0.5
    bent = shapely.transform(
        shapely.segmentize(borders, size / 25), lambda at: at + size / 40 * np.sin(12 / size * at[:, ::-1])
    )
    shapes = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.node(bent))))
    return geopandas.GeoDataFrame({f"key{seed}": (8 * shapely.bounds(shapes)[:, 0]).round()}, geometry=shapes)


def discs(count: int) -> Any:
    """Each overlaps about 30 others."""
    random = np.random.default_rng(3)
    shapes = shapely.buffer(shapely.points(random.random((count, 2))), 1.5 * count**-0.5)
    return geopandas.GeoDataFrame({"key": random.integers(0, 4, count)}, geometry=shapes)


def areas(shapes: Any) -> list[float]:
    return [len(shapes), shapely.area(np.asarray(getattr(shapes, "geometry", shapes))).sum()]


def main() -> None:
    # First, since the peak never falls.
    polysect.geopandas.dissolve(discs(100_000), "key")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"Dissolving 100,000 discs: {peak:.0f} MB for the whole process\n")

    fine, coarse, pile = districts(5000, 1), districts(300, 2), discs(10_000)
    mask, shapes = coarse.iloc[::3].union_all(), np.asarray(fine.geometry)
    print("| Task | polysect | GeoPandas | Lead |\n|---|--:|--:|--:|")
    race(
        "Overlay of 5,000 and 300 districts",
        lambda: areas(polysect.geopandas.overlay(fine, coarse)),
        lambda: areas(geopandas.overlay(fine, coarse, keep_geom_type=True)),
    )
    race(
        "Clip the 5,000 to a third of the 300",
        lambda: areas(polysect.geopandas.clip(fine, mask)),
        lambda: areas(geopandas.clip(fine, mask, keep_geom_type=True)),
    )
    race(
        "Dissolve the 5,000 by a key",
        lambda: areas(polysect.geopandas.dissolve(fine, "key1")),
        lambda: areas(fine.dissolve("key1")),
    )
    race(
        "Dissolve 10,000 overlapping discs by a key",
        lambda: areas(polysect.geopandas.dissolve(pile, "key")),
        lambda: areas(pile.dissolve("key")),
    )
    # GEOS simplifies what it buffers by a hundredth of the distance.
    race(
        "Buffer each of the 5,000",
        lambda: areas(polysect.buffer(shapes, 0.003)),
        lambda: areas(shapely.buffer(shapes, 0.003)),
        within=2e-3,
    )


if __name__ == "__main__":
    main()
