"""What the program keeps of a drawing, judged by ezdxf and Shapely."""

import json
import re
import zipfile
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from ezdxf import colors, path, xclip
from program import polysect

pytestmark = pytest.mark.usefixtures("in_new_folder")


def box(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def svg(name, content, size='width="100mm" height="60mm" viewBox="0 0 100 60"'):
    Path(name).write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{content}</svg>')
    return name


def area(name):
    return json.loads(polysect("info", name, "--json").stdout)["measure"]


def entities(name):
    drawing = ezdxf.readfile(name)
    assert not drawing.audit().has_errors
    return list(drawing.modelspace())


def ring(entity):
    return shapely.LinearRing([point.vec2 for point in path.make_path(entity).flattening(1e-4, 64)])


def looks(name):
    return {(it.dxf.layer, it.rgb or it.dxf.color): round(ring(it).length, 6) for it in entities(name)}


@pytest.fixture
def sign():
    drawing = ezdxf.new(units=ezdxf.units.MM)
    drawing.layers.add("CUT", color=1)
    for corners, look in [
        (box(0, 0, 100, 60), {"layer": "CUT"}),
        (box(10, 10, 80, 40), {"layer": "Engrave 1", "true_color": 0x123456}),
        (box(20, 20, 10, 10), {"layer": "HOLES", "color": 30}),
    ]:
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs=look)
    drawing.saveas("sign.dxf")
    Path("edge.wkt").write_text(shapely.box(95, -9, 200, 99).wkt)


@pytest.mark.parametrize(
    ("command", "lengths"),
    [
        ("union sign.dxf", [320, 240, 40]),
        ("difference sign.dxf edge.wkt", [310, 240, 40]),
        ("clip sign.dxf edge.wkt --outside", [310, 240, 40]),
        ("offset sign.dxf --distance=1 --join=mitre", [328, 240, 32]),
        ("transform sign.dxf --rotate=90 --scale=2", [640, 480, 80]),
        ("simplify sign.dxf --tolerance=0.1", [320, 240, 40]),
    ],
)
def test_outlines_keep_their_layers_and_colours(sign, command, lengths):
    wanted = [("CUT", 1), ("Engrave 1", (0x12, 0x34, 0x56)), ("HOLES", 30)]
    polysect(*command.split(), "-o", "out.dxf")
    assert looks("out.dxf") == dict(zip(wanted, lengths, strict=True))
    polysect(*command.split(), "--hairline", "-o", "out.svg")
    polysect("union", "out.svg", "-o", "again.dxf")
    assert looks("again.dxf") == looks("out.dxf")


def test_an_engraving_is_no_part_of_the_shape(sign):
    assert area("sign.dxf") == 5900


def test_numbered_colours_are_those_of_autocad():
    drawing = ezdxf.new()
    # In ezdxf's table, some of the two darkest pale shades are of another hue than their row.
    for number in (*range(1, 7), *(it for it in range(10, 250) if it % 10 not in (7, 9))):
        drawing.modelspace().add_lwpolyline(
            box(2 * number, 0, 1, 1), close=True, dxfattribs={"color": number}
        )
    drawing.saveas("a.dxf")
    polysect("simplify", "a.dxf", "--tolerance=0", "-o", "a.svg")
    found = [tuple(bytes.fromhex(it)) for it in re.findall(r'stroke="#(\w+)"', Path("a.svg").read_text())]
    wanted = [colors.aci2rgb(it.dxf.color) for it in drawing.modelspace()]
    assert np.abs(np.subtract(found, wanted)).max() <= 1


def test_a_fill_on_a_hairline_part_stays_a_fill():
    plate = '<rect x="1" y="1" width="60" height="40" fill="none" stroke="red" stroke-width="0.01"/>'
    svg(
        "a.svg",
        plate + '<rect x="9" y="9" width="5" height="5"/><rect x="80" width="2" height="2" fill="green"/>',
    )
    assert area("a.svg") == 2404
    polysect("offset", "a.svg", "--distance=0.5", "--join=mitre", "--hairline", "-o", "b.svg")
    paths = ElementTree.parse("b.svg").findall(".//{*}path")
    assert Counter((it.get("fill"), it.get("stroke")) for it in paths) == Counter(
        [("black", "none"), ("green", "none"), (None, "red")]
    )
    assert area("b.svg") == 61 * 41 + 9
    polysect("union", "a.svg", "-o", "b.dxf")
    assert Counter(it.dxftype() for it in entities("b.dxf")) == {"HATCH": 2, "LWPOLYLINE": 1}


def test_a_page_grows_at_its_own_scale():
    svg("a.svg", '<rect width="200" height="100"/>', 'width="4in" height="2in" viewBox="0 0 200 100"')
    polysect("offset", "a.svg", "--distance=25", "-o", "b.svg")
    page = ElementTree.parse("b.svg").getroot()
    assert [page.get(it) for it in ("width", "height", "viewBox")] == ["5in", "3in", "-25 -25 250 150"]


def test_a_unit_follows_a_drawing_into_space():
    drawing = ezdxf.new(units=ezdxf.units.IN)
    drawing.modelspace().add_lwpolyline(box(0, 0, 2, 1), close=True)
    drawing.saveas("bar.dxf")
    for output in ("bar.3mf", "bar.glb"):
        polysect("extrude", "bar.dxf", "--height=0.5", "-o", output)
    assert b'x="50.8"' in zipfile.ZipFile("bar.3mf").read("3D/3dmodel.model")
    assert np.allclose(trimesh.load("bar.glb").extents, [0.0508, 0.0254, 0.0127])


def test_solids_bands_and_clipped_blocks_count():
    drawing = ezdxf.new()
    model, block = drawing.modelspace(), drawing.blocks.new("frame", base_point=(1, 1))
    model.add_solid([(0, 0), (2, 0), (0, 3), (2, 3)])
    model.add_solid([(5, 0), (7, 0), (5, 1)])
    model.add_lwpolyline([(0, 10), (10, 10), (10, 20)], dxfattribs={"const_width": 2})
    model.add_lwpolyline([(20, 0, 4, 0), (30, 0, 0, 0)], format="xyse")
    for corners in (box(0, 0, 10, 10), box(4, 4, 2, 2)):
        block.add_lwpolyline(corners, close=True)
    insert = model.add_blockref("frame", (100, 0), dxfattribs={"rotation": 30, "xscale": 2, "yscale": 2})
    xclip.XClip(insert).set_block_clipping_path([(-1, -1), (5, 11)])
    drawing.saveas("a.dxf")
    assert area("a.dxf") == pytest.approx(6 + 1 + 40 + 20 + 4 * (50 - 2))


@pytest.mark.parametrize("share", [0.5, 0.31, 0.07])
@pytest.mark.parametrize("digits", [3, 12])
def test_drawings_that_share_part_of_a_curve_leave_no_slivers(share, digits):
    points = np.array([[0, 40], [16, 8], [48, 88], [80, 56]], float)
    levels = [points]
    while len(levels[-1]) > 1:
        levels.append((1 - share) * levels[-1][:-1] + share * levels[-1][1:])
    halves = [[it[0] for it in levels[1:]], [it[-1] for it in levels[-2::-1]]]
    split = " ".join("C" + " ".join(f"{x:.{digits}f}" for x in np.ravel(it)) for it in halves)
    upper, lower = '<path d="M0,0 V40 C16,8 48,88 80,56 V0 z"/>', f'<path d="M0,100 V40 {split} V100 z"/>'
    for inputs in ([svg("a.svg", upper), svg("b.svg", lower)], [svg("both.svg", upper + lower)]):
        whole = shapely.from_wkt(polysect("union", *inputs, "--to=wkt").stdout)
        assert whole.equals(shapely.box(0, 0, 80, 100))
    assert shapely.from_wkt(polysect("intersection", "a.svg", "b.svg", "--to=wkt").stdout).is_empty


def test_circles_and_round_joins_come_back_as_arcs():
    drawing = ezdxf.new(units=ezdxf.units.MM)
    drawing.modelspace().add_lwpolyline(box(0, 0, 100, 60), close=True)
    drawing.modelspace().add_circle((30, 30), 10)
    drawing.modelspace().add_lwpolyline(
        [(70 + 9 * np.cos(a), 30 + 9 * np.sin(a)) for a in np.arange(12) * np.pi / 6], close=True
    )
    drawing.saveas("a.dxf")
    for output in ("b.dxf", "b.svg"):
        polysect("offset", "a.dxf", "--distance=2", "--arcs", "-o", output)
    found = {len(it): ring(it).length for it in entities("b.dxf")}
    assert sorted(found) == [2, 8, 12]
    assert [found[2], found[8]] == pytest.approx([16 * np.pi, 320 + 4 * np.pi], rel=3e-4)
    assert Path("b.svg").read_text().partition("<path")[2].count("A") == 6
    assert area("b.svg") == pytest.approx(area("b.dxf"))


def test_an_arc_does_not_cross_or_pass_over_another_outline():
    disc = shapely.Point(0, 0).buffer(100, quad_segs=20)
    middles = shapely.get_coordinates(shapely.segmentize(disc.exterior, 5))[1::2]
    crossed, passed = (shapely.Point(middles[at] * (1 + gap / 100)) for at, gap in [(10, 1.01), (50, 0.01)])
    shapes = [disc, crossed.buffer(1, quad_segs=20), passed.buffer(0.002, quad_segs=1)]
    Path("a.wkt").write_text(shapely.MultiPolygon(shapes).wkt)
    polysect("union", "a.wkt", "--arcs", "-o", "a.dxf")
    assert shapely.MultiPolygon([shapely.Polygon(ring(it)) for it in entities("a.dxf")]).is_valid
    assert max(map(len, entities("a.dxf"))) < 30


def test_neighbours_get_the_same_arc():
    disc = shapely.Point(0, 0).buffer(10, quad_segs=50)
    Path("a.wkt").write_text(f"{disc.wkt}\n{shapely.box(-20, -20, 20, 20).difference(disc).wkt}")
    polysect("simplify", "a.wkt", "--tolerance=0", "--arcs", "-o", "a.dxf")
    first, second = (sorted(it.get_points("xy")) for it in entities("a.dxf") if it.has_arc)
    assert first == second and len(first) == 2
