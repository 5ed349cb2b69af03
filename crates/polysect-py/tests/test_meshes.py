"""Repair, attributes, and solids that stay exact."""

import pickle

import numpy as np
import pytest
import trimesh
from PIL import Image

import polysect
import polysect.trimesh
from polysect import Mesh


def box(low, high):
    return trimesh.creation.box(bounds=[[low] * 3, [high] * 3])


def test_an_open_mesh_is_refused_with_a_way_out():
    cube = box(0, 2)
    crate = trimesh.Trimesh(cube.vertices, cube.faces[1:])
    with pytest.raises(polysect.NotClosedError, match="repair="):
        polysect.union(crate)
    assert polysect.repair(crate).is_volume and polysect.repair(Mesh(crate)).measure == 8
    assert polysect.difference(crate, box(1, 3), repair=True).volume == pytest.approx(7)


def test_a_texture_follows_its_faces():
    cube = box(0, 2)
    picture = Image.new("RGB", (2, 2), (200, 30, 90))
    cube.visual = trimesh.visual.TextureVisuals(cube.vertices[:, :2] / 2, image=picture)
    result = polysect.intersection(cube, box(1, 3))
    own = np.unique(result.faces[result.face_normals.sum(axis=1) > 0])
    assert np.allclose(result.visual.uv[own], result.vertices[own, :2] / 2)
    assert result.visual.material.baseColorTexture.getpixel((0, 0)) == (200, 30, 90)


def test_colours_of_vertices_are_interpolated_and_those_of_faces_keep_it_watertight():
    a, b = box(0, 2), box(1, 3)
    for cube in (a, b):
        cube.visual.vertex_colors = (80 * cube.vertices).astype(np.uint8)
    result = polysect.union(a, b)
    assert np.abs(result.visual.vertex_colors[:, :3] - 80 * result.vertices).max() <= 1
    a.visual.vertex_colors, b.visual.vertex_colors = [255, 0, 0, 255], [0, 0, 255, 255]
    result = polysect.union(a, b)
    assert result.is_volume and result.area_faces[result.visual.face_colors[:, 0] == 255].sum() == 21


def test_values_that_jump_along_a_cut_leave_it_watertight():
    ball, bar = trimesh.creation.icosphere(1), trimesh.creation.box([0.5, 0.5, 3])
    for mesh in (ball, bar):
        mesh.visual.vertex_colors = (60 * (mesh.vertices + 2)).astype(np.uint8)
    ball.vertex_attributes["heat"] = ball.vertices[:, 2]
    result = polysect.difference(ball, bar)
    assert result.is_volume and np.allclose(result.vertex_attributes["heat"], result.vertices[:, 2])


def test_the_patch_makes_polysect_the_engine_of_trimesh():
    polysect.trimesh.patch()
    both = trimesh.util.concatenate([box(0, 2), box(1, 3)])
    assert both.union(box(8, 9)).volume == pytest.approx(16)
    polysect.trimesh.unpatch()
    assert both.difference(box(0, 2), engine="polysect", check_volume=False).volume == pytest.approx(7)


def test_a_result_that_floats_cannot_hold_is_an_error_unless_it_is_accepted(tmp_path):
    hut = Mesh.cube(0.01).translate([5e6, 5e6, 5e6])
    with pytest.raises(polysect.Error):
        polysect.write(hut, tmp_path / "hut.stl")
    assert not list(tmp_path.iterdir())
    polysect.write(hut, tmp_path / "hut.stl", accept_faults=True)


def test_any_numbers_are_carried_along_a_chain():
    cube = Mesh(box(0, 2))
    result = cube.with_attribute("heat", cube.arrays[0].sum(axis=1)) - box(1, 3) - box(-1, 0.5)
    (vertices, corners, _), heat = result.arrays, result.attributes["heat"][:, 0]
    assert np.isnan(heat).any() and np.allclose(heat[heat >= 0], vertices[corners].sum(axis=1)[heat >= 0])
    with pytest.raises(polysect.Error, match="8 vertices"):
        cube.with_attribute("heat", [1, 2, 3])


def test_a_chain_leaves_its_operands_as_they_are():
    stages = [Mesh(box(0, 8))]
    for step in range(6):
        stages.append(stages[-1] - Mesh(box(step, step + 1)).translate([0.5, 0, 0]).rotate(0))
    assert [stage.measure for stage in stages] == [512 - step for step in range(7)]
    assert pickle.loads(pickle.dumps(stages[3])) == stages[3]
    assert stages[-1].rotate([0, 90, 0]).to_trimesh().volume == pytest.approx(506)


def test_the_noise_of_32_bits_leaves_no_lid_on_a_flush_pocket():
    turn = trimesh.transformations.rotation_matrix(0.7, [1, 2, 3])
    block, pocket = (
        trimesh.creation.box(bounds=bounds).apply_transform(turn)
        for bounds in ([[0, 0, 0], [9, 9, 3]], [[2, 2, 1], [5, 5, 3]])
    )
    result = Mesh(block.vertices.astype(np.float32), block.faces) - Mesh(
        pocket.vertices.astype(np.float32), pocket.faces
    )
    assert result.to_trimesh().area == pytest.approx(270 + 24, rel=1e-5)
