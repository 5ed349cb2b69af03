"""Races `polysect.union_all` against Shapely's on a GeoJSON file's geometries, from Shapely to Shapely."""

import argparse
import timeit
from pathlib import Path

import shapely

import polysect

RUNS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layer", type=Path)
    layer = shapely.get_parts(shapely.from_geojson(parser.parse_args().layer.read_bytes()))
    ours, theirs = polysect.union_all(layer), shapely.union_all(layer)
    if not ours.is_valid or abs(ours.area / theirs.area - 1) > 1e-9:
        raise SystemExit("the results disagree")
    our_time = min(timeit.repeat(lambda: polysect.union_all(layer), number=1, repeat=RUNS))
    their_time = min(timeit.repeat(lambda: shapely.union_all(layer), number=1, repeat=RUNS))
    print(
        f"polysect {1e3 * our_time:.0f} ms, Shapely {1e3 * their_time:.0f} ms: {their_time / our_time:.1f}x"
    )


if __name__ == "__main__":
    main()
