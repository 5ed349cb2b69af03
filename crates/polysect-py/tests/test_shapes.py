import copy
import pickle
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


def test_exceptions_are_pickled():
    error = pickle.loads(pickle.dumps(polysect.NotClosedError("open")))
    assert isinstance(error, polysect.NotClosedError) and isinstance(error, ValueError)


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


def test_mending_turns_a_stray_face():
    vertices, faces = TUBE.to_triangles()
    faces[0] = faces[0, ::-1]
    assert polysect.check((vertices, faces)) and not polysect.check(Mesh(vertices, faces).mended())
