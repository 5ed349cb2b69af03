"""Offsets and sums, against Shapely and closed forms."""

import numpy as np
import pytest
import shapely

import polysect

GEOMETRIES = shapely.from_wkt(
    [
        "POINT (1 2)",
        "LINESTRING (0 0, 4 0, 4 4)",
        "POLYGON ((0 0, 6 0, 6 3, 3 3, 3 6, 0 6, 0 0))",
        "GEOMETRYCOLLECTION (POINT (9 9), LINESTRING (0 7, 3 7), POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0)))",
        "POLYGON EMPTY",
    ]
)


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"quad_segs": 3},
        {"cap_style": "square", "join_style": "mitre"},
        {"cap_style": shapely.BufferCapStyle.flat, "join_style": shapely.BufferJoinStyle.bevel},
        {"join_style": "mitre", "mitre_limit": 1.2},
    ],
)
def test_buffers_agree_with_shapely_and_broadcast(style):
    distances = [[1.0], [0.0], [-0.5]]
    ours, theirs = (module.buffer(GEOMETRIES, distances, **style) for module in (polysect, shapely))
    assert ours.shape == (3, 5) and shapely.is_valid(ours).all()
    assert shapely.area(shapely.symmetric_difference(ours, theirs)).max() < 1e-9


def test_one_geometry_gives_one_and_none_stays_none():
    assert polysect.buffer(GEOMETRIES[1], -1, join_style="mitre", single_sided=True).area == 9
    assert polysect.buffer(None, 1) is None
    assert polysect.buffer([None, GEOMETRIES[0]], 1, cap_style="square")[0] is None
    assert polysect.offset(GEOMETRIES[0], 1, accuracy=1e-6).area == pytest.approx(np.pi, abs=1e-5)


def test_shapes_have_methods():
    ell, cube = polysect.Region(GEOMETRIES[2]), polysect.Mesh.cuboid([0] * 3, [4] * 3)
    assert (ell.offset(-1, join="mitre").measure, ell.minkowski_sum(ell).measure) == (7, 117)
    assert (cube.hollow(1).measure, cube.erosion(cube.offset(-1)).measure) == (56, 8)


def test_bad_numbers_are_refused():
    with pytest.raises(polysect.Error, match="finite"):
        polysect.buffer(GEOMETRIES, np.nan)
    with pytest.raises(polysect.Error, match="limit"):
        polysect.offset(GEOMETRIES[2], 1, accuracy=1e-20)
    with pytest.raises(polysect.Error, match="no join"):
        polysect.buffer(GEOMETRIES, 1, join_style="pointed")
