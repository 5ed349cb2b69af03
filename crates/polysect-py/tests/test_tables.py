"""The program's tables and coordinate systems, judged by GDAL, PROJ, Arrow and another copy of SQLite."""

import json
import random
import signal
import sqlite3
import subprocess
import time
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pyarrow.parquet
import pyogrio
import pyproj
import pytest
import shapely
from osgeo_utils.samples import validate_gpkg
from program import PROGRAM, polysect
from pyproj.database import query_crs_info

pytestmark = pytest.mark.usefixtures("in_new_folder")


def plots(count=2, crs=32633, **columns):
    x = np.arange(count)
    return geopandas.GeoDataFrame(columns or {"n": x}, geometry=shapely.box(x, 0, x + 1, 1), crs=crs)


def copy(source, target, *more):
    return polysect("transform", source, "--translate", "0,0", "-o", target, *more)


def layers(path):
    return sorted(pyogrio.list_layers(path)[:, 0])


def adding(name):
    return subprocess.Popen([PROGRAM, "simplify", "plots.parquet", "--tolerance=0", "-qo", "site.gpkg", name])


@pytest.mark.parametrize("version", [None, "1.2", "1.4"])
def test_a_geopackage_is_valid_and_its_index_follows_edits(version):
    plots(5).to_parquet("plots.parquet")
    if version:
        plots().to_file("site.gpkg", layer="old", VERSION=version)
    for _ in range(2):
        copy("plots.parquet", "site.gpkg")
    assert validate_gpkg.check("site.gpkg", abort_at_first_error=False, extra_checks=True) == []
    plots(1, n=[9]).to_file("site.gpkg", layer="site", mode="a")
    assert pyogrio.read_info("site.gpkg", layer="site")["capabilities"]["fast_spatial_filter"]
    assert sorted(geopandas.read_file("site.gpkg", layer="site", bbox=(0.1, 0, 1.5, 1))["n"]) == [0, 1, 9]


def test_runs_that_make_one_geopackage_at_once_all_have_their_layers():
    plots(500).to_parquet("plots.parquet")
    assert [run.wait() for run in [adding(f"--output-layer={name}") for name in "abcd"]] == [0] * 4
    assert layers("site.gpkg") == list("abcd")


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_another_programs_transaction_is_waited_for_and_its_reader_goes_on(journal):
    plots().to_parquet("plots.parquet")
    plots().to_file("site.gpkg", layer="old")
    with closing(sqlite3.connect("site.gpkg", isolation_level=None)) as other:
        other.executescript(f"PRAGMA journal_mode = {journal}; BEGIN IMMEDIATE; CREATE TABLE notes (text)")
        run = adding("--output-layer=new")
        with pytest.raises(subprocess.TimeoutExpired):
            run.wait(0.5)
        other.execute("COMMIT")
        assert run.wait() == 0
        assert other.execute("SELECT count(*) FROM new, old").fetchall() == [(4,)]
        other.execute("DELETE FROM old WHERE n = 0")
        assert json.loads(polysect("info", "site.gpkg", "--layer=old", "--json").stdout)["measure"] == 1
        assert other.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_kill_while_a_layer_is_replaced_leaves_the_old_one():
    plots(4000, text=["x" * 4000] * 4000).to_parquet("plots.parquet")
    plots().to_file("site.gpkg", layer="site")
    size, run = Path("site.gpkg").stat().st_size, adding("--output-layer=site")
    while Path("site.gpkg").stat().st_size == size:
        assert run.poll() is None
        time.sleep(0.001)
    run.send_signal(signal.SIGKILL)
    run.wait()
    rows = 2 if Path("site.gpkg-journal").exists() else 4000
    assert json.loads(polysect("info", "site.gpkg", "--json").stdout)["measure"] == rows
    assert validate_gpkg.check("site.gpkg", abort_at_first_error=False) == []


def test_generated_columns_are_read():
    plots().to_file("a.gpkg")
    with closing(sqlite3.connect("a.gpkg")) as database:
        database.execute("ALTER TABLE a ADD COLUMN twice INTEGER AS (2 * n)")
    copy("a.gpkg", "b.parquet")
    assert geopandas.read_parquet("b.parquet")["twice"].tolist() == [0, 2]


@pytest.mark.parametrize("extension", ["parquet", "gpkg", "fgb", "shp", "geojson"])
def test_decimals_keep_their_digits(extension):
    columns = {
        "key": [Decimal(10**30 + 1), Decimal(-(10**30) - 2)],
        "sum": [Decimal("12345678901234567.891"), Decimal("-0.050")],
        "price": [Decimal("0.10"), None],
    }
    plots(**columns).to_parquet("a.parquet")
    copy("a.parquet", f"b.{extension}")
    copy(f"b.{extension}", "c.parquet")
    found = pyarrow.parquet.read_table("c.parquet").to_pydict()
    assert {name: [it and Decimal(str(it)) for it in found[name]] for name in columns} == columns


def test_decimals_are_summed_exactly():
    plots(cost=[Decimal("12345678901234567.891"), Decimal("0.110")]).to_parquet("a.parquet")
    polysect("union", "a.parquet", "--aggregate=cost:sum", "-o", "b.parquet")
    assert geopandas.read_parquet("b.parquet")["cost"].tolist() == [Decimal("12345678901234568.001")]


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_a_second_geometry_and_nanoseconds_survive(encoding):
    frame = plots(seen=pandas.to_datetime(["2024-03-01T12:00:00.123456789"] * 2))
    frame["gate"] = frame.centroid.to_crs(4326)
    frame.to_parquet("a.parquet", geometry_encoding=encoding, compression="brotli")
    copy("a.parquet", "b.parquet")
    found = geopandas.read_parquet("b.parquet")
    assert found["gate"].crs == 4326 and found["gate"].geom_equals(frame["gate"]).all()
    assert found["seen"].tolist() == frame["seen"].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "POINT Z (1 2 3)",
        "MULTIPOINT (1 2, 3 4)",
        "LINESTRING (0 0, 1 2)",
        "MULTILINESTRING Z ((0 0 1, 1 2 3), (5 5 5, 6 6 6))",
        "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1))",
        "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((5 5, 6 5, 5 6, 5 5)))",
    ],
)
def test_each_type_of_geoarrow_reads_as_its_wkb(text):
    frame = geopandas.GeoDataFrame(geometry=[shapely.from_wkt(text), None])
    for encoding in ("WKB", "geoarrow"):
        frame.to_parquet("a.parquet", geometry_encoding=encoding)
        copy("a.parquet", f"{encoding}.wkt", "--keep-z")
    assert Path("WKB.wkt").read_text() == Path("geoarrow.wkt").read_text()


def test_a_folder_of_parts_is_one_layer_in_their_order():
    for at, name in enumerate(["zone=a%20b/part.2", "zone=a%20b/part.10", "zone=c/part.0"]):
        Path("table", name).parent.mkdir(parents=True, exist_ok=True)
        plots(1, n=[at]).to_parquet(f"table/{name}.parquet")
    Path("table/_SUCCESS").touch()
    copy("table", "all.gpkg")
    found = geopandas.read_file("all.gpkg")
    assert (found["n"].tolist(), found["zone"].tolist()) == ([0, 1, 2], ["a b", "a b", "c"])
    plots(1, crs=3857).to_parquet("table/other.parquet")
    assert "3857" in polysect("info", "table", status=2).stderr


def test_a_boolean_tells_that_it_drops_attributes():
    plots().to_file("a.gpkg")
    plots()[["geometry"]].to_file("bare.gpkg")
    told = ["`clip`" in polysect("union", it, "--to=wkt").stderr for it in ("a.gpkg", "bare.gpkg")]
    assert told == [True, False]


def test_geojson_in_degrees_is_wgs_84_unless_another_system_is_named():
    Path("a.geojson").write_text(shapely.to_geojson(shapely.box(8, 47, 9, 48)))
    plots().to_file("b.gpkg")
    assert "4326" in polysect("clip", "a.geojson", "b.gpkg", status=2).stderr
    for more, code in [([], 4326), (["--crs=EPSG:2056"], 2056)]:
        copy("a.geojson", "c.fgb", *more)
        assert geopandas.read_file("c.fgb").crs.to_epsg() == code
    polysect("offset", "a.geojson", "--distance=500", "-o", "c.fgb")
    assert geopandas.read_file("c.fgb").crs is None
    assert "degree" in polysect("offset", "a.geojson", "--crs=4326", "--distance=50", status=2).stderr


def systems(count):
    """Some that once went wrong, and a seeded sample."""
    kinds = ["PROJECTED_CRS", "GEOGRAPHIC_2D_CRS"]
    known = [it for name in ("EPSG", "ESRI") for it in query_crs_info(name, kinds) if it.area_of_use]
    sample = random.Random(1).sample(sorted(f"{it.auth_name}:{it.code}" for it in known), count)
    return [*(f"EPSG:{code}" for code in (3375, 3067, 2039, 6933, 5514, 7415)), "ESRI:54009", *sample]


def gap(system, found):
    """How far apart two systems put a point where the first is used, in their units."""
    area = system.area_of_use
    place = area.west + 0.3 * ((area.east - area.west) % 360 or 360), 0.4 * area.south + 0.6 * area.north
    into = [pyproj.Transformer.from_crs(it.geodetic_crs, it, always_xy=True) for it in (system, found)]
    return np.abs(np.subtract(*(it.transform(*place) for it in into))).max()


@pytest.mark.parametrize("name", systems(5))
def test_a_system_is_the_same_in_each_formats_spelling(name):
    frame = plots(1, crs=name)
    frame.to_file("a.shp")
    frame.to_parquet("a.parquet")
    for first, second, output in [("a.shp", "a.parquet", "b.parquet"), ("a.parquet", "a.shp", "b.shp")]:
        polysect("clip", first, second, "-o", output)
        found = geopandas.read_parquet(output) if output == "b.parquet" else geopandas.read_file(output)
        assert gap(frame.crs, found.crs) < 0.01


@pytest.mark.parametrize("codes", [(5513, 5514), (25832, 32632), (2263, 32118), (4326, 4269), (3375, 3376)])
def test_systems_that_differ_are_refused(codes):
    plots(crs=codes[0]).to_file("a.shp")
    plots(crs=codes[1]).to_parquet("b.parquet")
    assert "coordinate system" in polysect("clip", "a.shp", "b.parquet", "--to=wkt", status=2).stderr


def test_a_system_without_a_code_is_converted_and_an_unknown_one_is_refused():
    local = pyproj.CRS("+proj=tmerc +lon_0=8.25 +x_0=1234 +datum=WGS84 +units=ft")
    plots(crs=local).to_parquet("a.parquet")
    for output in ("b.shp", "b.gpkg", "b.fgb"):
        polysect("clip", "a.parquet", "a.parquet", "-o", output)
        polysect("clip", output, "a.parquet", "-o", "c.parquet")
        for found in (geopandas.read_file(output).crs, geopandas.read_parquet("c.parquet").crs):
            assert np.allclose(pyproj.Transformer.from_crs(local, found).transform(5, 7), (5, 7), atol=1e-4)
    assert "faithfully" in polysect("union", "a.parquet", "--crs=urn:site", "-o", "d.shp", status=2).stderr
