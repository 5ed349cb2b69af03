"""`polysect.shapely` gives Shapely's answers. On a lattice all crossings are floats, so GEOS is exact."""

import itertools
import pickle

import geopandas
import numpy as np
import pytest
import shapely
from shapely import from_wkt

import polysect.shapely as ours

OVERLAYS = ["intersection", "union", "difference", "symmetric_difference"]
PREDICATES = (
    "intersects disjoint contains contains_properly within covers covered_by touches crosses overlaps equals"
)
SHAPES = from_wkt(
    [
        "POINT (2 2)",
        "MULTIPOINT (0 0, 1 1, 9 9)",
        "LINESTRING (0 0, 4 4, 4 6)",
        "LINEARRING (0 0, 4 0, 4 4, 0 0)",
        "MULTILINESTRING ((0 4, 4 0), (2 0, 6 0))",
        "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 1 2, 2 2, 1 1))",
        "POLYGON ((4 1, 6 1, 6 3, 4 3, 4 1))",
        "MULTIPOLYGON (((2 2, 6 2, 2 6, 2 2)), ((-2 -2, 0 -2, 0 0, -2 -2)))",
        "POINT EMPTY",
        "LINESTRING EMPTY",
        "MULTIPOLYGON EMPTY",
    ]
)
BOW_TIE = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])


@pytest.fixture
def patched():
    ours.patch()
    yield
    ours.unpatch()


@pytest.mark.parametrize("name", OVERLAYS)
def test_every_pair_of_types_gives_the_points_and_the_type_of_geos(name):
    column = shapely.set_srid(np.append(SHAPES, None), 25832)[:, None]
    found, wanted = getattr(ours, name)(column, SHAPES), getattr(shapely, name)(column, SHAPES)
    assert (found[-1] == wanted[-1]).all() and (shapely.get_srid(found[:-1]) == 25832).all()
    found, wanted = found[:-1], wanted[:-1]
    assert shapely.equals(found, wanted).all() and shapely.is_valid(found).all()
    assert np.allclose(shapely.length(found), shapely.length(wanted))
    # GEOS returns an operand as it is if the other is empty or far away.
    is_computed = shapely.intersects(column[:-1], SHAPES) | shapely.is_empty(wanted)
    assert (shapely.get_type_id(found) == shapely.get_type_id(wanted))[is_computed].all()


@pytest.mark.parametrize("name", ["relate", *PREDICATES.split()])
def test_every_pair_of_types_relates_as_in_geos(name):
    column = np.append(SHAPES, None)[:, None]
    found, wanted = getattr(ours, name)(column, SHAPES), getattr(shapely, name)(column, SHAPES)
    assert found.dtype == wanted.dtype and found.tolist() == wanted.tolist()
    assert getattr(ours, name)(SHAPES[2], SHAPES[5]) == wanted[2, 5]
    assert pickle.loads(pickle.dumps(getattr(ours, name))) is getattr(ours, name)


def test_a_predicate_is_exact():
    slope = shapely.LineString([(0, 0), (3, 1)])
    assert ours.intersects(slope, shapely.Point(1.5, 0.5)) and not ours.intersects(
        slope, shapely.Point(1, 1 / 3)
    )
    assert ours.relate_pattern(SHAPES[5], SHAPES[6], "F***1****")


def test_a_union_of_many_has_each_point_once():
    assert ours.union_all(SHAPES).equals(shapely.union_all(SHAPES))
    assert ours.union_all([SHAPES[2], SHAPES[2].reverse()]).length == SHAPES[2].length
    table = [[SHAPES[5], None], [SHAPES[6], None]]
    assert [each.wkt[:7] for each in ours.union_all(table, axis=0)] == ["POLYGON", "GEOMETR"]
    assert ours.intersection_all(table).length == 2


def test_heights_and_measures_are_interpolated():
    route = from_wkt("LINESTRING ZM (-2 1 10 0, 6 1 18 80)")
    assert ours.intersection(route, shapely.box(0, 0, 2, 2)).wkt == "LINESTRING ZM (0 1 12 20, 2 1 14 40)"
    assert ours.difference(route, route).wkt == "LINESTRING ZM EMPTY"


def test_on_a_grid_what_is_within_a_cell_touches():
    west, east = shapely.box(0, 0, 0.98, 1), shapely.box(1.03, 0, 2, 1)
    border = ours.intersection(west, east, grid_size=0.1)
    assert border.equals(from_wkt("LINESTRING (1 0, 1 1)")) and shapely.get_precision(border) == 0.1
    tracks = shapely.linestrings(np.random.default_rng(1).random((20, 4, 2)) * 8)
    network = ours.union_all(tracks, grid_size=1)
    assert network.is_simple and (shapely.get_coordinates(network) % 1 == 0).all()


@pytest.mark.parametrize(
    ("text", "method"),
    list(
        itertools.product(
            [
                BOW_TIE.wkt,
                "POLYGON ((0 0, 2 0, 5 0, 2 0, 2 2, 0 2, 0 0))",
                "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (6 0, 8 0, 8 2, 6 0))",
                "MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((2 0, 4 0, 4 2, 2 2, 2 0)))",
                "GEOMETRYCOLLECTION (POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0)), LINESTRING (7 7, 7 7))",
                "POLYGON ((0 0, 1 1, 2 2, 0 0))",
            ],
            ["linework", "structure"],
        )
    ),
)
def test_make_valid_keeps_what_geos_does(text, method):
    found, wanted = (module.make_valid(from_wkt(text), method=method) for module in (ours, shapely))
    assert found.is_valid and found.equals(wanted) and found.area == wanted.area


def test_what_is_not_ours_is_left_to_shapely():
    assert ours.simplify is shapely.simplify
    assert ours.buffer([SHAPES[0], SHAPES[0]], [1, np.nan])[1] is None
    assert ours.buffer(SHAPES[0], 1, quad_segs=4).equals_exact(
        shapely.buffer(SHAPES[0], 1, quad_segs=4), 1e-15
    )
    coarse = shapely.set_precision(SHAPES[5], 1)
    assert ours.intersection(coarse, shapely.box(2.4, 2.4, 9, 9)).area == 4
    with pytest.raises(TypeError):
        ours.union(SHAPES[0], "POINT (1 1)")
    with pytest.raises(ValueError, match="pointed"):
        ours.buffer(SHAPES[0], 1, join_style="pointed")


def test_the_patch_reaches_methods_operators_and_geopandas(patched):
    window = shapely.box(0, 0, 1.5, 3)
    assert (BOW_TIE & window).area == shapely.intersection(BOW_TIE, window).area == 1.25
    assert BOW_TIE.buffer(0).area == shapely.union_all([BOW_TIE, BOW_TIE]).area == 2
    assert shapely.intersection_all([BOW_TIE, window]).area == 1.25
    series = geopandas.GeoSeries({"tie": BOW_TIE})
    assert (
        series.intersection(window).area.tolist()
        == shapely.area(shapely.intersection(series, window)).tolist()
        == [1.25]
    )
    ours.unpatch()
    with pytest.raises(shapely.GEOSException):
        BOW_TIE & window
