import math

import numpy as np
import pytest
import trimesh

import polysect
from polysect import Mesh, Region

CORNERS = np.array([[-1, -1, 1], [5, -1, 1], [5, 5, 1], [-1, 5, 1]], float)
SHEET = Mesh(CORNERS, [[0, 1, 2, 3]])


def test_a_surface_is_clipped_with_its_attributes():
    heated = SHEET.with_attribute("heat", CORNERS[:, :1])
    inside, outside = heated.clip(Mesh.cube(2)), polysect.clip(heated, Mesh.cube(2), outside=True)
    assert (inside.surface_area, outside.surface_area) == (4, 32)
    points, corners, _ = inside.arrays
    assert np.allclose(inside.attributes["heat"][:, 0], points[corners.ravel(), 0])


def test_a_surface_of_trimesh_comes_back_as_one():
    sheet = trimesh.Trimesh(*SHEET.to_triangles())
    assert polysect.clip(sheet, trimesh.creation.box([2, 2, 4])).area == 4
    slab = polysect.thicken(sheet, 1)
    assert slab.is_volume and slab.volume == pytest.approx(36 + 3 * math.pi + math.pi / 6, abs=0.2)


def test_an_open_tube_is_split_and_sliced_and_stays_open():
    tube = Mesh.cube([2, 2, 6]).clip(Mesh.cuboid([-1, -1, 1], [3, 3, 5]))
    assert [half.surface_area for half in tube.split([0, 0, 1, 2])] == [8, 24]
    contour = tube.slice(3).to_shapely()
    assert contour.is_ring and contour.length == 8
    assert [feature.geometry.length for feature in polysect.slice(tube, 2).features] == [8, 8]
    assert tube.simplify(0).surface_area == 32


def test_the_genus_counts_handles():
    ring = Region.circle(1, 8).translate([3, 0]).revolve(8)
    shapes = [ring, Mesh.cube(4).hollow(1), ring + ring.translate([0, 0, 5]), SHEET]
    assert [shape.genus for shape in shapes] == [1, 0, 2, 0]
    assert Mesh(np.eye(3), [[0, 1, 2], [0, 1, 2]]).genus is None
