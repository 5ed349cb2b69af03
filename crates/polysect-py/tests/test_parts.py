import pickle

import numpy as np
import pytest
import trimesh

import polysect
from polysect import Mesh, Polysolid, Region


def test_primitives_combine_and_move():
    part = Mesh.cube(4, center=True) - Mesh.cylinder(9, 1, segments=4, center=True).rotate([90, 0, 0])
    part += Mesh.cube([1, 2, 3]).translate([2, 0, 0])
    assert isinstance(part, Mesh) and part.measure == 64 - 8 + 6
    assert pickle.loads(pickle.dumps(part)) == part and not polysect.check(part)
    assert part.scale(2).mirror([1, 0, 0]).bounds.tolist() == [[-6, -4, -4], [4, 4, 6]]


def test_any_mesh_moves_and_stays_as_it_is():
    sheet = Mesh(np.eye(3), [[0, 1, 2]])
    shift = trimesh.transformations.translation_matrix([1, 0, 0])
    assert sheet.transform(shift) == sheet.transform(shift[:3]) == sheet.translate(np.array([1, 0, 0]))
    assert sheet.project().measure == 0.5
    assert Polysolid.cuboid([0, 0], [1, 2]).rotate(90) == Polysolid.cuboid([-2, 0], [0, 1])
    with pytest.raises(polysect.NotClosedError):
        Mesh.cube() | sheet


def test_regions_become_solids():
    frame = Region.square(3, center=True) - Region.square(1, center=True)
    assert frame.extrude(2).measure == 16
    assert frame.extrude(3, scale=0).measure == pytest.approx(8)
    assert Region([[0, 0], [2, 0], [0, 3]]).revolve(4).measure == 8
    assert (Region.square() + Region.square().translate([3, 0])).hull().measure == 4


def test_planes_give_halves_and_layers():
    cone = Mesh.cylinder(4, 4, 0, segments=4)
    assert [layer.measure for layer in cone.slice(np.array([0, 2, 5]))] == [32, 8, 0]
    assert cone.slice(3).measure == 2
    for cube in [Mesh.cube(2), Mesh(trimesh.creation.box(bounds=[[0] * 3, [2] * 3]))]:
        assert [half.measure for half in cube.split([0, 0, 1, 0.5])] == [2, 6]
        assert cube.trim_by_plane([0, 0, 9], 0.5).measure == 6


def test_the_commands_are_functions_too():
    block = polysect.extrude([[0, 0], [2, 0], [2, 2], [0, 2]], 4)
    moved = polysect.transform(block.to_trimesh(), translate=[1, 0, 0], scale=2)
    assert moved.bounds.tolist() == [[2, 0, 0], [6, 4, 8]] and polysect.project(moved).measure == 16
    assert [half.volume for half in polysect.split(moved, [0, 0, 1, 2])] == pytest.approx([32, 96])
    assert [layer.attributes["z"] for layer in polysect.slice(block, 2).features] == [1, 3]


def test_parts_keep_their_colours(tmp_path):
    both = Mesh.cube().color([1, 0, 0]) + Mesh.cube(2).translate([3, 0, 0]).color([0, 0, 1])
    small, large = sorted(both.decompose(), key=lambda part: part.measure)
    polysect.write(large, tmp_path / "large.obj")
    materials = (tmp_path / "large.mtl").read_text()
    assert (small.measure, "colour_0000ff" in materials, "colour_ff0000" in materials) == (1, True, False)


def test_bad_numbers_are_refused_by_the_call_that_takes_them():
    square = Region.square()
    for call in [lambda: Mesh.sphere(-1), lambda: square.extrude(-1), lambda: square.translate([1, 2, 3])]:
        with pytest.raises(polysect.Error):
            call()


def test_text_is_a_region_to_emboss():
    label = Region.text("HI", 10, "Liberation Sans:style=Bold", halign="right", valign="top")
    (_, bottom), (right, top) = label.bounds
    assert (
        label.counts.components == 2
        and -1 < right < 0
        and (bottom, top) == pytest.approx((-9.56, 0), abs=0.01)
    )
    with pytest.warns(UserWarning, match="found no font"):
        assert Region.text("I", font="No Such Family").measure == Region.text("I").measure
    with pytest.raises(polysect.Error, match="left, center, right"):
        Region.text("I", halign="middle")


def test_a_model_imports_from_a_library_and_is_repaired(tmp_path):
    (tmp_path / "tent.obj").write_text("v 0 0 0\nv 6 0 0\nv 0 6 0\nv 0 0 6\nf 1 2 4\nf 2 3 4\nf 3 1 4\n")
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/model.csg").write_text('import(file = "tent.obj");')
    with pytest.raises(polysect.Error, match="library"):
        polysect.read(tmp_path / "parts/model.csg")
    with pytest.warns(UserWarning, match="filled 1 hole"):
        assert polysect.read(tmp_path / "parts/model.csg", library=tmp_path, repair=True).measure == 36
