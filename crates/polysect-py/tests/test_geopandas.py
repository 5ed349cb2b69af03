import dask_geopandas
import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import shapely
from distributed import Client, LocalCluster

import polysect
import polysect.geopandas

HOWS = ["intersection", "union", "identity", "symmetric_difference", "difference"]


@pytest.fixture
def frames(discs):
    def make(count, seed, **columns):
        rows = np.arange(count)
        table = {"row": rows, "name": [f"n{i % 4}" for i in rows], **columns}
        return geopandas.GeoDataFrame(table, index=rows[::-1] * 2, geometry=discs(count, seed, 2), crs=32633)

    return make(40, 1, wet=True), make(30, 2, depth=0.5)


def assert_same(ours, theirs):
    name = theirs.geometry.name
    assert (
        type(ours) is type(theirs) and ours.crs == theirs.crs and list(ours.columns) == list(theirs.columns)
    )
    pd.testing.assert_frame_equal(
        pd.DataFrame(ours.drop(columns=name)), pd.DataFrame(theirs.drop(columns=name))
    )
    assert (shapely.area(shapely.symmetric_difference(ours[name].array, theirs[name].array)) < 1e-9).all()
    assert ours.geom_type.tolist() == theirs.geom_type.tolist()


@pytest.mark.parametrize("how", HOWS)
def test_an_overlay_has_the_rows_of_geopandas(frames, how):
    a, b = frames[0].rename_geometry("shape"), frames[1]
    assert_same(polysect.geopandas.overlay(a, b, how), geopandas.overlay(a, b, how, keep_geom_type=True))


@pytest.mark.parametrize("how", ["intersection", "identity", "difference"])
def test_lines_and_points_are_overlaid_with_polygons(frames, how):
    a, b = frames
    for other in (a.set_geometry(a.centroid), a.set_geometry(a.shortest_line(shapely.Point(-1, -1)))):
        ours, theirs = polysect.geopandas.overlay(other, b, how), geopandas.overlay(other, b, how, True)
        assert ours.drop(columns="geometry").equals(theirs.drop(columns="geometry"))
        assert np.allclose(ours.length, theirs.length)


@pytest.mark.parametrize("how", HOWS)
def test_contacts_and_crossings_are_rows_as_in_geopandas(how):
    plots = geopandas.GeoDataFrame({"n": [1, 2]}, geometry=[shapely.box(0, 0, 2, 2), shapely.box(2, 1, 4, 5)])
    roads = plots.set_geometry(shapely.linestrings([[(0, 2), (6, 2)], [(3, 0), (3, 4)]]))
    for a, b in [(plots, plots[::-1]), (roads, roads[::-1]), (roads, plots)]:
        ours, theirs = (
            module.overlay(a, b, how, keep_geom_type=False) for module in (polysect.geopandas, geopandas)
        )
        pd.testing.assert_frame_equal(ours.drop(columns="geometry"), theirs.drop(columns="geometry"))
        assert ours.geom_equals(theirs).all()


def test_an_overlay_tells_of_dropped_contacts_and_refuses_repeated_names():
    a, b = (geopandas.GeoDataFrame({"id": [1]}, geometry=[shapely.box(x, 0, x + 1, 1)]) for x in (0, 1))
    with pytest.warns(UserWarning, match="keep_geom_type"):
        assert polysect.geopandas.overlay(a, b).empty
    with pytest.raises(ValueError, match="id_1"):
        polysect.geopandas.overlay(a.assign(id_1=2), b, keep_geom_type=False)


def test_collections_measures_and_unlocated_rows_are_clipped_and_lines_united():
    texts = [
        "GEOMETRYCOLLECTION (POLYGON ((1 1, 2 1, 2 2, 1 1)), POINT (8 8))",
        "LINESTRING M (-5 5 0, 5 5 10)",
    ]
    frame = geopandas.GeoDataFrame(geometry=[*shapely.from_wkt(texts), shapely.Point(np.nan, np.nan)])
    clipped = polysect.geopandas.clip(frame, shapely.box(0, 4, 9, 9))
    assert [each.wkt for each in clipped.geometry] == ["POINT (8 8)", "LINESTRING M (0 5 5, 5 5 10)"]
    assert polysect.geopandas.dissolve(frame.iloc[[1, 1]]).length.tolist() == [10]


def test_clipping_keeps_the_index(frames):
    a, b = frames
    for mask in (b, b.geometry.iloc[0], (3, 4, 12, 13), (90, 90, 91, 91)):
        assert_same(polysect.geopandas.clip(a, mask), geopandas.clip(a, mask, sort=True))
    assert polysect.geopandas.clip(a.centroid, b).equals(geopandas.clip(a.centroid, b, sort=True))


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"by": "name"},
        {"by": ["name", "kind"], "aggfunc": "max", "as_index": False, "sort": False},
        {"by": "kind", "aggfunc": {"row": ["sum", "mean"]}, "dropna": False},
        {"level": 0},
    ],
)
def test_dissolving_takes_the_arguments_of_geopandas(frames, arguments):
    frame = frames[0].assign(kind=np.resize([2.0, np.nan, 1.0], 40))
    assert_same(polysect.geopandas.dissolve(frame, **arguments), frame.dissolve(**arguments))


def test_arrays_broadcast_as_in_shapely(discs):
    a, b = shapely.set_srid(np.append(discs(5, 1, 6), None), 25832), discs(3, 2, 6)[:, None]
    for name in ("union", "intersection", "difference", "symmetric_difference"):
        ours, theirs = (getattr(module, name)(a, b) for module in (polysect, shapely))
        assert np.allclose(shapely.area(ours), shapely.area(theirs), equal_nan=True)
        assert (shapely.get_srid(ours) == shapely.get_srid(theirs)).all()
    assert polysect.union_all(np.stack([a, a]), axis=1).shape == (2,)
    assert shapely.get_srid(polysect.union_all(a)) == 25832


def test_stray_lines_are_ignored_and_grids_and_heights_applied():
    spike = shapely.make_valid(shapely.Polygon([(0, 0), (2, 0), (5, 0), (2, 0), (2, 2), (0, 2)]))
    assert spike.geom_type == "GeometryCollection" and polysect.union(spike, spike).area == 4
    assert polysect.intersection([spike], shapely.box(0, 0, 0.26, 1), grid_size=0.1)[0].area == 0.3
    roof = shapely.Polygon([(0, 0, 0), (2, 0, 2), (2, 2, 2), (0, 2, 0)])
    part = polysect.intersection(roof, shapely.box(1, -1, 3, 3), keep_z=True)
    x, _, z = shapely.get_coordinates(part, include_z=True).T
    assert (x == z).all()


def test_cleaned_and_simplified_layers_are_coverages_to_geos(discs):
    cleaned = polysect.clean(discs(60, 3, 2), gap=0.5)
    for layer in (cleaned, polysect.simplify(cleaned, 0.5)):
        assert shapely.is_valid(layer).all() and shapely.coverage_is_valid(layer)


@pytest.mark.parametrize("extension", ["gpkg", "parquet", "fgb", "shp"])
@pytest.mark.parametrize("code", [4326, 3857, 2263, 25832, 31467])
def test_gdal_and_polysect_read_each_others_files(tmp_path, extension, code):
    frame = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)], crs=code)
    first, second, third = (tmp_path / f"{name}.{extension}" for name in "abc")
    frame.to_parquet(first) if extension == "parquet" else frame.to_file(first)
    frame.to_file(second.with_suffix(".geojson"))
    polysect.write(polysect.read(first) & polysect.read(second.with_suffix(".geojson")), third)
    back = geopandas.read_parquet(third) if extension == "parquet" else pyogrio.read_dataframe(third)
    assert back.area.tolist() == [8] if code != 4326 else len(back) == 1
    assert back.crs.equals(pyproj.CRS(code), ignore_axis_order=True) or back.crs.to_epsg() == code


def test_partitioned_files_go_through_a_cluster(tmp_path, frames):
    for name, frame in zip("ab", frames, strict=True):
        dask_geopandas.from_geopandas(frame, npartitions=3, sort=False).to_parquet(tmp_path / name)
    (a, b), lazy = frames, [dask_geopandas.read_parquet(tmp_path / name) for name in "ab"]
    jobs = [lambda a, b, how=how: polysect.geopandas.overlay(a, b, how) for how in HOWS]
    jobs += [polysect.geopandas.clip, lambda a, _: polysect.geopandas.dissolve(a, "name", as_index=False)]

    def in_order(frame):
        rows = frame.assign(area=frame.area.round(9))
        if "wet" in rows:
            rows = rows.astype({"wet": "boolean"})
        return rows.sort_values(["area", *frame.filter(like="row").columns]).reset_index(drop=True)

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with Client(cluster):
            for number, job in enumerate(jobs):
                job(*lazy).to_parquet(tmp_path / str(number))
                ours, wanted = in_order(geopandas.read_parquet(tmp_path / str(number))), in_order(job(a, b))
                pd.testing.assert_frame_equal(ours.to_wkb(), wanted.to_wkb(), check_dtype=False)
