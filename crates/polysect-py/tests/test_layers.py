import geopandas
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


def test_polygons_lines_and_points_are_clipped_in_their_places():
    window, line = shapely.box(0, 0, 2, 2), shapely.LineString([(-1, 1), (4, 1)])
    assert polysect.clip(line, window).wkt == "LINESTRING (0 1, 2 1)"
    shapes = [line, None, shapely.box(1, 1, 3, 3), shapely.Point(1, 1)]
    rest = polysect.clip(shapes, window, outside=True)
    assert (rest[0].length, rest[1], rest[2].area, rest[3].wkt) == (3, None, 3, "POINT EMPTY")
    assert polysect.clip(polysect.Region(shapes[2]), [window, shapely.box(2, 2, 9, 9)]).measure == 2


def test_an_overlay_by_pairs_names_both_rows():
    pieces, a, b = polysect.overlay([shapely.box(0, 0, 2, 1)], [shapely.box(1, 0, 9, 1)], "identity")
    assert (shapely.area(pieces).tolist(), a, b) == ([1, 1], [[0], [0]], [[0], []])


def test_a_layer_keeps_its_attributes_through_operations_and_files(tmp_path):
    boxes = [shapely.box(x, 0, x + 1, 1) for x in range(3)]
    plots = polysect.Layer(boxes, [{"owner": owner, "trees": 2} for owner in "aab"], crs="EPSG:32633")
    polysect.write(polysect.clip(plots, shapely.box(0, 0, 2, 9)), tmp_path / "plots.gpkg")
    (farm,) = polysect.dissolve(polysect.read(tmp_path / "plots.gpkg"), "owner", {"trees": "sum"}).features
    assert (farm.attributes, farm.geometry.area) == ({"owner": "a", "trees": 4}, 2)
    assert shapely.get_srid(farm.geometry) == 32633
    assert polysect.overlay(plots, plots, "intersection").features[2].attributes["owner_2"] == "b"


def test_series_are_paired_by_label_and_come_back_as_such():
    plots = geopandas.GeoSeries({"a": shapely.box(0, 0, 2, 2), "b": shapely.box(10, 0, 12, 2)}, crs=32633)
    floods = geopandas.GeoSeries({"b": shapely.box(11, 0, 13, 1), "a": shapely.box(1, 0, 3, 2)}, crs=32633)
    for result, areas in [
        (polysect.intersection(plots, floods), [2, 1]),
        (polysect.buffer(plots, floods.area / 2, join_style="mitre"), [36, 16]),
        (polysect.simplify(plots, 0.1), [4, 4]),
    ]:
        assert result.area.to_dict() == dict(zip("ab", areas, strict=True)) and result.crs == plots.crs
    with pytest.raises(polysect.Error, match="coordinate system"):
        polysect.union(plots, floods.to_crs(4326))


def test_every_function_keeps_the_srid_and_the_heights():
    a, b = (shapely.set_srid(shapely.force_3d(shapely.box(x, x, x + 2, x + 2), 5), 32633) for x in (0, 1))
    results = [
        polysect.evaluate("a | b", {"a": a, "b": b}, keep_z=True),
        *polysect.overlay([a], [b], keep_z=True).pieces,
        *polysect.cells([a, b], keep_z=True),
        *polysect.xor([a], b, keep_z=True),
        polysect.buffer(a, 1, keep_z=True),
        polysect.hull(a, b, keep_z=True),
        polysect.clip(a, b, keep_z=True),
    ]
    assert set(shapely.get_srid(results)) == {32633}
    assert set(shapely.get_coordinates(results, include_z=True)[:, 2]) == {5}
    with pytest.raises(polysect.Error, match="EPSG:32633.*EPSG:4326"):
        polysect.union(a, shapely.set_srid(b, 4326))


def test_tracks_that_cross_are_simplified_but_those_beside_each_other_stay_apart():
    along = np.linspace(0, 100, 200)
    tracks = shapely.linestrings(
        np.c_[along, 0 * along] + np.random.default_rng(1).normal(0, 0.05, (5, 200, 2))
    )
    assert shapely.get_num_coordinates(polysect.simplify(tracks, 1)).tolist() == [2] * 5
    roads = shapely.from_wkt(
        ["LINESTRING (0 0, 5 1, 10 0)", "LINESTRING (4 -3, 5 0.5, 6 -3)", "LINESTRING (5.2 9, 5.3 5, 5.2 -9)"]
    )
    north, south, _ = polysect.simplify(roads, 2)
    assert north.disjoint(south)


def test_two_shapes_relate():
    road, park = shapely.LineString([(-1, 1), (5, 1)]), shapely.box(0, 0, 2, 2)
    assert polysect.relate(road, park) == ("101FF0212", ["intersects", "crosses"])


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
