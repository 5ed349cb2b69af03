import copy
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pytest
import shapely

import polysect
from polysect import Mesh, Polysolid, Region

FRAME = Region(shapely.box(0, 0, 4, 4)) - shapely.box(1, 1, 2, 2.1)
TUBE = Mesh.cuboid([0] * 3, [3] * 3) - Mesh.cuboid([1, 1, -1], [2, 2, 4])
WEDGE = Polysolid.from_half_spaces([[1, 0, 0, 3], [0, 0.1, 1, 0]], [1, 2])


@pytest.mark.parametrize(
    "shape", [FRAME, TUBE, Mesh(*TUBE.to_triangles()), WEDGE, Region(), TUBE - TUBE], ids=repr
)
def test_shapes_are_pickled_whole(shape):
    assert pickle.loads(pickle.dumps(shape)) == shape == copy.deepcopy(shape)
    assert b"polysect._" not in pickle.dumps(shape)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("source", "extension"),
    [
        ("docs/samples/counties.shp", "geojson"),
        ("docs/samples/block.3mf", "3mf"),
        ("docs/samples/cubes.ug", "ug"),
        ("tests/samples/colours.off", "off"),
        ("docs/offsets.svg", "svg"),
    ],
)
def test_a_pickle_keeps_all_that_a_file_gets(tmp_path, source, extension):
    shape = polysect.read(Path(__file__).parents[3] / source)
    written = []
    for each in (shape, pickle.loads(pickle.dumps(shape))):
        polysect.write(each, tmp_path / f"out.{extension}")
        written.append((type(each), (tmp_path / f"out.{extension}").read_bytes()))
    assert written[0] == written[1]


def test_a_pickle_keeps_attributes_and_values_of_every_type():
    cube = Mesh.cuboid([0] * 3, [1] * 3)
    heated = cube.with_attribute("heat", cube.arrays[0][:, 2])
    assert (pickle.loads(pickle.dumps(heated)).attributes["heat"] == heated.attributes["heat"]).all()
    row = {"a": None, "b": True, "c": 2**70, "d": 0.1, "e": "é", "f": b"\0", "g": [1, {"h": 2}]}
    layer = polysect.Layer([shapely.LineString([(0, 0, 1), (1, 1, 2)])], [row], "EPSG:2056")
    copied = pickle.loads(pickle.dumps(layer))
    assert (copied.features, copied.crs) == (layer.features, "EPSG:2056") and copied.features[
        0
    ].attributes == row


def test_exceptions_are_pickled():
    error = pickle.loads(pickle.dumps(polysect.NotClosedError("open")))
    assert isinstance(error, polysect.NotClosedError) and isinstance(error, ValueError)
    assert not issubclass(polysect.InternalError, ValueError)


def test_a_shape_tells_its_figures():
    assert (TUBE.measure, TUBE.centroid, TUBE.counts) == (24, (1.5, 1.5, 1.5), (16, 24, 10, 1))
    assert TUBE.bounds.tolist() == [[0, 0, 0], [3, 3, 3]]
    assert TUBE.inertia[2, 2] == pytest.approx(40)


@pytest.mark.parametrize(
    "shape", [FRAME, TUBE, Polysolid(TUBE), polysect.draw(FRAME, shapely.box(3, 3, 5, 5))]
)
def test_a_notebook_gets_a_drawing(shape):
    assert ElementTree.fromstring(shape._repr_svg_()).findall(".//{*}path")


def test_what_cannot_be_drawn_is_shown_as_text():
    assert WEDGE._repr_svg_() is None and repr(WEDGE) == "<polysect.Polysolid, 4D, unbounded>"


def test_a_picture_is_saved(tmp_path):
    polysect.draw(TUBE, view=(0, 90)).save(tmp_path / "tube.png")
    assert (tmp_path / "tube.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("shape", "extension"),
    [(FRAME, "geojson"), (FRAME, "WKB"), (TUBE, "stl"), (TUBE, "3mf"), (TUBE, "obj"), (WEDGE, "polysolid")],
)
def test_files_read_back(tmp_path, shape, extension):
    polysect.write(shape, tmp_path / f"shape.{extension}")
    assert Polysolid(polysect.read(tmp_path / f"shape.{extension}")) == Polysolid(shape)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "old.stl").write_text("old")
    with pytest.raises(polysect.FormatError):
        polysect.write(FRAME, tmp_path / "old.stl")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_bad_file_is_named_with_the_place(tmp_path):
    (tmp_path / "bad.wkt").write_text("POLYGON ((0 0,\n1 x))")
    with pytest.raises(polysect.FormatError, match="bad.wkt: line 2"):
        polysect.read(tmp_path / "bad.wkt")


def test_a_boolean_turns_a_stray_face():
    vertices, faces = TUBE.to_triangles()
    faces[0] = faces[0, ::-1]
    assert polysect.check((vertices, faces)) and not polysect.check(polysect.union(Mesh(vertices, faces)))
