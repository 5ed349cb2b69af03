import numpy as np
import shapely

import polysect
from polysect import Mesh


def test_a_hull_is_of_its_input_s_kind():
    points = np.random.default_rng(0).normal(size=(300, 2))
    assert polysect.hull(shapely.MultiPoint(points)).equals(shapely.MultiPoint(points).convex_hull)
    lattice = np.indices((4, 4, 4)).reshape(3, -1).T
    vertices, faces = polysect.hull(lattice)
    assert (len(vertices), len(faces), Mesh(vertices, faces).measure) == (8, 12, 27)
    assert polysect.hull(Mesh(vertices, faces)).counts == (8, 12, 6, 1)


def test_a_plane_separates_as_written():
    a, b = np.random.default_rng(1).random((2, 50, 3)) + [[[0]], [[1]]]
    separable, (*normal, offset), point, _ = polysect.separate(a, b)
    assert separable and point is None and (a @ normal).max() < offset < (b @ normal).min()


def test_bodies_that_touch_tell_where():
    assert polysect.separate(shapely.box(0, 0, 1, 1), shapely.box(1, 1, 2, 2)) == (False, None, [1, 1], 0)
    assert polysect.separate(Mesh.cuboid([0] * 3, [1] * 3), Mesh.cuboid([1, 0, 0], [2] * 3)).dimension == 2


def test_the_convex_engine_intersects_any_number():
    boxes = [Mesh.cuboid([low] * 3, [low + 4] * 3) for low in range(3)]
    assert polysect.intersection(boxes, engine="convex").measure == 8
