"""The C library gives the program's bits, for each line of the table of front ends whose operation it has."""

import ctypes
import os
import re
import subprocess
import sys
from ctypes import POINTER, byref, c_double, c_size_t, c_uint32, c_void_p
from pathlib import Path

import numpy as np
import pytest

import polysect

ROOT = Path(__file__).parents[3]
DOOR, BUILT = ROOT / "tests/door", Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug"
BOOLEANS, JOINS = ["union", "intersection", "difference", "xor"], ["round", "mitre", "bevel"]
OFFERED = re.compile(
    rf"({'|'.join(BOOLEANS)}|offset|repair)((?: [\w-]+\.(?:obj|wkt))+)"
    r"(?: --distance (\S+))?(?: --join (\w+))? -o out\.(obj|wkt)"
)
CASES = [case for line in (DOOR / "cases.txt").read_text().splitlines() if (case := OFFERED.fullmatch(line))]

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the library has another name")


class Arrays(ctypes.Structure):
    """A polysect_region. A polysect_mesh is its first four fields."""

    _fields_ = [
        (f"{name}{at}", kind) for at in range(3) for name, kind in [("at", c_void_p), ("n", c_size_t)]
    ]


def listed(address, kind, count):
    return np.ctypeslib.as_array(ctypes.cast(address, POINTER(kind)), [count]).tolist()


def arrays_of(library, shape, is_solid):
    out = Arrays()
    assert (library.polysect_as_mesh if is_solid else library.polysect_as_region)(shape, byref(out)) == 0
    if is_solid:
        return listed(out.at0, c_double, 3 * out.n0), listed(out.at1, c_uint32, 3 * out.n1)
    return listed(out.at0, c_double, 2 * out.n0), listed(out.at1, c_size_t, out.n1 + 1)


def shape_of(library, path):
    read, shape = polysect.read(path), c_void_p()
    if isinstance(read, polysect.Mesh):
        points, triangles = read.to_triangles()
        triangles = triangles.astype(np.uint32)
        given = Arrays(points.ctypes.data, len(points), triangles.ctypes.data, len(triangles))
        assert library.polysect_from_mesh(byref(given), byref(shape)) == 0
    else:
        points, rings, polygons = read.arrays
        rings, polygons = rings.astype(np.uintp), polygons.astype(np.uintp)
        counted = [points.ctypes.data, len(points), rings.ctypes.data, len(rings) - 1]
        given = Arrays(*counted, polygons.ctypes.data, len(polygons) - 1)
        assert library.polysect_from_region(byref(given), byref(shape)) == 0
    return shape


def test_each_operation_has_a_case():
    assert {case[1] for case in CASES} == {*BOOLEANS, "offset", "repair"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_c_and_the_program_give_the_same_arrays(case, tmp_path):
    library, result = ctypes.CDLL(BUILT / "libpolysect_c.so"), c_void_p()
    command, names, distance, join, extension = case.groups()
    shapes = [shape_of(library, DOOR / name) for name in names.split()]
    if command == "repair":
        status = library.polysect_repair(shapes[0], None, byref(result))
    elif command == "offset":
        style = [c_double(0), JOINS.index(join or "round"), c_double(0)]
        status = library.polysect_offset(shapes[0], c_double(float(distance)), *style, None, byref(result))
    else:
        operands = [(c_void_p * len(shapes))(*shapes), c_size_t(len(shapes))]
        status = library.polysect_boolean(BOOLEANS.index(command), *operands, None, byref(result))
    assert status == 0

    # C takes only triangles, so the program gets the same ones.
    line, output = case[0].split()[:-1], tmp_path / f"out.{extension}"
    for name in names.split():
        read = polysect.read(DOOR / name)
        polysect.write(polysect.Mesh(*read.to_triangles()) if name.endswith("obj") else read, tmp_path / name)
    subprocess.run([BUILT / "polysect-under-test", *line, output, "--triangulate"], cwd=tmp_path, check=True)
    wanted = shape_of(library, output)
    assert arrays_of(library, result, extension == "obj") == arrays_of(library, wanted, extension == "obj")
