import numpy as np
import pytest
import shapely

import polysect
from polysect import Location, Mesh


def test_an_overlay_says_what_covers_each_piece():
    pieces, a, b = polysect.overlay(
        [shapely.box(0, 0, 2, 1), shapely.box(2, 0, 5, 1)], [shapely.box(1, 0, 9, 1)]
    )
    found = sorted(zip(a, b, shapely.area(pieces), strict=True))
    assert found == [([], [0], 4), ([0], [], 1), ([0], [0], 1), ([1], [0], 3)]


def test_an_overlay_is_a_coverage_of_the_union(discs):
    a, b = discs(60, seed=1), discs(60, seed=2)
    pieces = polysect.overlay(a, b).pieces
    assert shapely.is_valid(pieces).all() and shapely.coverage_is_valid(pieces)
    assert shapely.area(pieces).sum() == pytest.approx(shapely.union_all([*a, *b]).area)


def test_dissolving_keeps_missing_keys_together():
    row = [shapely.box(x, 0, x + 1, 1) for x in range(5)]
    unions = polysect.dissolve(row, ["b", "b", float("nan"), "a", float("nan")])
    assert [(key, union.area) for key, union in unions.items()] == [("b", 2), (None, 2), ("a", 1)]
    with pytest.raises(polysect.Error, match="5 features, but 1 keys"):
        polysect.dissolve(row, ["a"])


def test_paths_are_clipped_in_their_own_kind():
    window, line = shapely.box(0, 0, 2, 2), shapely.LineString([(-1, 1), (4, 1)])
    assert polysect.clip(line, window).wkt == "MULTILINESTRING ((0 1, 2 1))"
    lines = [line, None, shapely.MultiLineString([line, shapely.LineString([(5, 5), (5, 9)])])]
    assert shapely.length(polysect.clip(lines, window, outside=True)).tolist() == [3, 0, 7]
    assert [part.tolist() for part in polysect.clip([[4, 1], [-1, 1]], window)] == [[[2, 1], [0, 1]]]


def test_cells_are_divided_by_paths_and_by_faces():
    halves = polysect.cells([shapely.box(0, 0, 3, 1)], [shapely.LineString([(1, -1), (1, 2)])])
    assert sorted(shapely.area(halves)) == [1, 2]
    solids = polysect.cells([Mesh.cuboid([0] * 3, [2] * 3), Mesh.cuboid([1] * 3, [4] * 3)])
    assert sorted(solid.measure for solid in solids) == [1, 7, 26]


def test_location_agrees_with_geos(discs):
    shape, points = shapely.union_all(discs(100)), np.random.default_rng(3).random((2000, 2)) * 20
    inside = polysect.locate(shape, points) == Location.INSIDE
    assert (inside == shapely.contains_xy(shape, *points.T)).all()
    assert (polysect.locate(shape, shapely.get_coordinates(shape)) == Location.BOUNDARY).all()


def test_points_of_any_kind_are_located():
    square = shapely.box(0, 0, 1, 1)
    assert polysect.locate(square, shapely.Point(1, 1)) is Location.BOUNDARY
    assert polysect.locate(square, shapely.points([[0.5, 0.5], [2, 2]])).tolist() == [1, -1]
    assert polysect.locate(square, []).size == 0
    assert polysect.locate(Mesh.cuboid([0] * 3, [1] * 3), (0.5, 0.5, 0.5)) is Location.INSIDE
    with pytest.raises(polysect.Error, match="3 coordinates"):
        polysect.locate(square, (0, 0, 0))
