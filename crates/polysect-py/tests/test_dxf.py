import ezdxf
import pytest
import shapely
from ezdxf import disassemble, path
from ezdxf.math import Matrix44

import polysect


def curves(layout):
    layout.add_lwpolyline([(0, 0, 0.4), (9, 0, -0.3), (8, 7, 1), (1, 6, 0)], format="xyb", close=True)
    layout.add_circle((4, 3), 1)
    layout.add_ellipse((20, 0), (3, 2), 0.4)
    layout.add_arc((30, 0), 4, 300, 60)
    layout.add_line((32, 12**0.5), (32, -(12**0.5)))
    layout.add_rational_spline([(40, 0), (45, 1), (47, 6), (41, 9), (38, 4), (40, 0)], [1, 2, 0.5, 3, 1, 1])
    layout.add_polyline2d([(50, 0), (54, 0), (52, 5)], close=True)


@pytest.mark.parametrize("encoding", ["asc", "bin"])
@pytest.mark.parametrize("placing", [Matrix44(), Matrix44.scale(-2, 2, 2) @ Matrix44.z_rotate(0.7)])
def test_a_drawing_of_ezdxf_encloses_what_ezdxf_draws(tmp_path, encoding, placing):
    drawing = ezdxf.new("R2010")
    curves(drawing.blocks.new("part", base_point=(1, 2)))
    drawing.modelspace().add_blockref("part", (5, 5)).transform(placing)
    drawing.saveas(tmp_path / "a.dxf", fmt=encoding)

    wanted = shapely.Polygon()
    for entity in disassemble.recursive_decompose(drawing.modelspace()):
        curve = entity if entity.dxftype() == "SPLINE" else path.make_path(entity)
        points = [(point.x, point.y) for point in curve.flattening(1e-4)]
        if len(points) > 2:
            wanted ^= shapely.Polygon(points)
    found = polysect.read(tmp_path / "a.dxf", accuracy=1e-4).to_shapely()
    assert (found ^ wanted).area < 1e-3 * wanted.area


def test_ezdxf_reads_closed_polylines_with_every_bit(tmp_path):
    rings = [[(0.1, 1 / 3), (9, 0), (0, 9)], [(1, 1), (1, 2), (2, 1)]]
    polysect.write(rings, tmp_path / "a.dxf")
    drawing = ezdxf.readfile(tmp_path / "a.dxf")
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    assert [(line.closed, list(line.vertices())) for line in drawing.modelspace()] == [
        (True, ring) for ring in rings
    ]
