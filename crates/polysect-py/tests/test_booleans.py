import numpy as np
import pytest
import shapely
import trimesh

import polysect
from polysect import Mesh, Polysolid, Region

A, B = shapely.box(0, 0, 2, 2), shapely.box(1, 1, 3, 4)
AREAS = {"union": 9, "intersection": 1, "difference": 3, "xor": 8}
VOLUMES = {"union": 15, "intersection": 1, "difference": 7, "xor": 14}


def cubes():
    return [trimesh.creation.box(bounds=[[low] * 3, [low + 2] * 3]) for low in (0, 1)]


@pytest.mark.parametrize("name", AREAS)
@pytest.mark.parametrize("engine", ["decomposition", "sweep", "polysolid"])
def test_shapely_comes_back_as_shapely(name, engine):
    result = getattr(polysect, name)(A, B, engine=engine)
    assert result.is_valid and result.area == AREAS[name]
    assert result.equals(getattr(shapely, name.replace("xor", "symmetric_difference"))(A, B))


@pytest.mark.parametrize("name", VOLUMES)
def test_trimesh_comes_back_as_trimesh(name):
    result = getattr(polysect, name)(cubes())
    assert isinstance(result, trimesh.Trimesh) and result.is_volume
    assert result.volume == pytest.approx(VOLUMES[name])


def test_rings_come_back_as_rings():
    square = np.array([[0, 0], [4, 0], [4, 4], [0, 4]])
    outline, hole = polysect.difference(square, square / 2 + 1)
    assert shapely.Polygon(outline, [hole]).area == 12
    assert Region(polysect.union([outline, hole], square / 2 + 1)).measure == 16


def test_vertices_and_faces_come_back_as_such():
    pairs = [(np.float32(cube.vertices), np.uint16(cube.faces)) for cube in cubes()]
    vertices, faces = polysect.difference(*pairs)
    assert (vertices.dtype, faces.shape[1]) == (np.float64, 3)
    assert Mesh(vertices, faces).measure == 7 == Mesh(polysect.difference(pairs)).measure


def test_arrays_of_any_layout_are_read():
    ring = np.array([[0.0, 0.0], [3.0, 0.0], [0.0, 2.0]])
    wide = np.zeros((6, 4))
    wide[::2, ::2] = ring
    for view in (np.asfortranarray(ring), wide[::2, ::2], ring.astype(">f8"), ring.tolist()):
        assert Region(view) == Region(ring)


def test_faces_may_have_any_numbers_of_corners():
    vertices = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 3]]
    pyramid = Mesh(vertices, [[3, 2, 1, 0], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])
    assert (pyramid.measure, pyramid.counts) == (1, (5, 8, 5, 1))


def test_many_discs_unite_as_in_geos(discs):
    layer = discs(400)
    ours, theirs = polysect.union_all(layer), shapely.union_all(layer)
    assert ours.is_valid and len(ours.geoms) == len(theirs.geoms)
    assert shapely.symmetric_difference(ours, theirs).area < 1e-10


def test_collections_holes_and_missing_geometries_are_taken():
    frame = shapely.Polygon(shapely.box(5, 0, 9, 4).exterior, [shapely.box(6, 1, 7, 2).exterior])
    nested = shapely.GeometryCollection([shapely.MultiPolygon([A, frame]), shapely.Polygon()])
    assert polysect.union_all([None, nested, shapely.force_3d(B)]).area == 24
    assert polysect.intersection_all([A, None, B]).area == 1
    assert polysect.union_all([]).is_empty and polysect.intersection(A, frame).is_empty


def test_arrays_of_geometries_combine_element_by_element():
    results = polysect.intersection([A, None, B], B)
    assert results[1] is None and shapely.area(results[::2]).tolist() == [1, 6]


def test_one_operand_is_repaired_by_its_fill_rule():
    bow = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    assert polysect.check(bow)[0].place == [1, 1]
    assert not polysect.check(polysect.union(bow))
    assert [polysect.union(bow, fill=fill).area for fill in ("auto", "positive")] == [2, 1]


def test_a_tolerance_closes_a_gap():
    fields = [shapely.box(0, 0, 1, 1), shapely.box(1.001, 0, 2, 1)]
    assert polysect.union_all(fields).geom_type == "MultiPolygon"
    assert polysect.union_all(fields, tolerance=0.01).geom_type == "Polygon"


def test_operators_mix_libraries():
    a = Region(A)
    assert [shape.measure for shape in (a | B, a & B, a - B, a ^ B)] == list(AREAS.values())
    assert (np.array(B.exterior.coords) - a).measure == 5
    assert (Mesh(cubes()[0]) - cubes()[1]).measure == 7
    assert ~a & Polysolid(B) == Polysolid(Region(B) - a)
    with pytest.raises(TypeError):
        a | 3


def test_an_expression_names_its_operands():
    shapes = {"a": A, "b": B, "c": shapely.box(0, 0, 3, 1)}
    assert polysect.evaluate("(a | b) & !c", shapes).area == 7


def test_a_partition_takes_open_meshes():
    sheet = trimesh.Trimesh([[-9, -9, 1], [9, -9, 1], [0, 20, 1]], [[0, 1, 2]])
    cut = polysect.partition(cubes()[0], sheet)
    assert cut.area == pytest.approx(24 + sheet.area)
    assert not (np.ptp(cut.triangles[:, :, 2], axis=1) > 1).any()


def test_a_section_is_a_region():
    assert polysect.section(polysect.difference(cubes()), (0, 0, 1, 1.5)).measure == 3


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: polysect.union([[0, 0], [1, 0], [np.nan, 1]]), polysect.Error, "finite"),
        (lambda: polysect.union(A, cubes()[0]), polysect.Error, "operand 0 is 2D but operand 1 is 3D"),
        (lambda: polysect.union(A, shapely.Point(0, 0)), polysect.Error, "geometry 1 holds a Point"),
        (lambda: polysect.union(A, "POLYGON EMPTY"), TypeError, "found str"),
        (lambda: polysect.union(A, fill="odd"), polysect.Error, "evenodd"),
        (lambda: polysect.union(A, grid=1), TypeError, "grid"),
        (lambda: polysect.union(A, tolerance=-1), polysect.Error, "tolerance"),
        (lambda: polysect.union(Mesh(np.eye(3), [[0, 1, 2]])), polysect.NotClosedError, "closed"),
        (lambda: polysect.evaluate("!a", {"a": A}), polysect.UnboundedError, "unbounded"),
        (lambda: polysect.evaluate("a | z", {"a": A}), polysect.Error, "z"),
        (lambda: polysect.intersection(A | B, A, engine="convex"), polysect.NotConvexError, "convex"),
        (lambda: Mesh(np.eye(3), [[0, 1, 3]]), polysect.Error, "3"),
        (lambda: Mesh(np.eye(3), [[0, 1, -1]]), polysect.Error, "-1"),
        (lambda: Mesh(np.eye(3), np.array([[0, 1, 2.5]])), TypeError, "integers"),
        (lambda: Region.from_arrays(np.eye(3)[:, :2], [0, 9], [0, 1]), polysect.Error, "offsets"),
    ],
)
def test_bad_input_raises_and_says_why(call, error, words):
    with pytest.raises(error, match=words):
        call()
