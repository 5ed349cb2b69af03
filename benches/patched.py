"""Races `polysect.shapely` against Shapely: single functions, and a whole program with and without the patch.

Needs a release build of the package. docs/performance.md has the figures.
"""

import functools
import time
from collections.abc import Callable
from typing import Any

import geopandas
import numpy as np
import shapely
import timing
from layers import districts

import polysect
import polysect.shapely

# Shapely uses one core, so this compares the work itself. On arrays, each further core adds to the lead.
race = functools.partial(timing.race, clock=time.process_time)


def patched(call: Callable[[], Any]) -> Callable[[], Any]:
    def run() -> Any:
        polysect.shapely.patch()
        try:
            return call()
        finally:
            polysect.shapely.unpatch()

    return run


def flood_report(parcels: Any, wards: Any, rivers: Any) -> list[float]:
    """A program that knows nothing of polysect: how much of each ward's land lies near a river."""
    floodplain = rivers.buffer(0.01).union_all()
    pieces = geopandas.overlay(parcels, wards, keep_geom_type=True)
    wet = geopandas.clip(pieces, floodplain)
    dry = [ward.difference(floodplain).area for ward in wards.dissolve("key2").geometry]
    return [wet.dissolve("key2").area.sum(), sum(dry)]


def main() -> None:
    polysect.set_threads(1)
    parcels, wards = districts(5000, 1), districts(300, 2)
    rivers = geopandas.GeoSeries(districts(30, 3).boundary)
    shapes = np.asarray(parcels.geometry)
    own, other = shapely.STRtree(shapes).query(shapes, "touches")
    a, b = shapes[own], shapes[other]
    discs = shapely.buffer(shapely.centroid(shapes), 0.007)

    print("| Task | polysect | Shapely | Lead |\n|---|--:|--:|--:|")
    race(
        f"`relate` of {len(a):,} neighbouring parcels",
        lambda: polysect.shapely.relate(a, b) == "FF2F11212",
        lambda: shapely.relate(a, b) == "FF2F11212",
    )
    calls: dict[str, Callable[[], Any]] = {
        "The borders that they share": lambda: shapely.length(shapely.intersection(a, b)),
        "5,000 calls of `a.intersection(b)`": lambda: shapely.area(
            list(map(shapely.Polygon.intersection, shapes, discs))
        ),
        "5,000 calls of `a.union(b)`": lambda: shapely.area(list(map(shapely.Polygon.union, shapes, discs))),
        "5,000 calls of `a.buffer(d)`": lambda: shapely.area([shape.buffer(0.002) for shape in shapes]),
        "`union_all` of 5,000 circles, as lines": lambda: shapely.union_all(shapely.boundary(discs)).length,
        "A whole GeoPandas program": lambda: flood_report(parcels, wards, rivers),
    }
    for name, call in calls.items():
        race(name, patched(call), call, within=1e-3)


if __name__ == "__main__":
    main()
