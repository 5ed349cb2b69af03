import math
from fractions import Fraction

import numpy as np
import pytest

import polysect
from polysect import Location, Mesh, Polysolid, Region


def test_measures_and_vertices_are_fractions():
    simplex = Polysolid.simplex(np.vstack([np.zeros(5, dtype=int), np.eye(5, dtype=int)]))
    assert simplex.exact_measure == Fraction(1, 120)
    thirds = Polysolid.cuboid([Fraction(-1, 3)], [10**5000])
    assert thirds.vertices == [[Fraction(-1, 3)], [10**5000]]
    assert polysect.locate(thirds, [Fraction(-1, 3)]) is Location.BOUNDARY
    assert polysect.locate(thirds, [[-1 / 3], [-1]]).tolist() == [1, -1]


def test_the_laws_hold_as_equalities():
    a, b = Polysolid.cuboid([0] * 4, [2] * 4), Polysolid.half_space([1, 1, 1, 1], 3)
    assert ~(a | b) == ~a & ~b and (a - b) | (a & b) == a
    assert a | ~a == Polysolid.everything(4) != Polysolid.empty(4) == a & ~a


def test_unbounded_shapes_are_not_rounded():
    half = Polysolid.half_space([1, 0], 0)
    assert (half.is_bounded, half.measure, half.exact_measure, half.bounds) == (False, math.inf, None, None)
    with pytest.raises(polysect.UnboundedError):
        Region(half)
    assert Region(half & Polysolid.cuboid([-1, 0], [1, 3])).measure == 3


def test_maps_and_sections_lead_back_to_meshes():
    stretched = Polysolid.cuboid([0] * 4, [1] * 4).transformed(np.diag([2, 3, 4, 5]), [0, 0, 0, 10])
    assert Mesh(polysect.section(stretched, [0, 0, 0, 1, 12])).measure == 24


def test_polyfaces_rebuild_the_shape_unless_one_is_missing():
    shape = Polysolid.cuboid([0] * 3, [2] * 3) - Polysolid.half_space([1, 1, 1], 1)
    assert Polysolid.from_polyfaces(3, shape.colour, shape.polyfaces) == shape
    with pytest.raises(polysect.Error, match="dangl"):
        Polysolid.from_polyfaces(3, shape.colour, shape.polyfaces[1:])
