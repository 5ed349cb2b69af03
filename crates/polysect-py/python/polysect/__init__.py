"""Exact, fast boolean operations on polygons, meshes and n-dimensional solids.

NumPy arrays, Shapely geometries and trimesh meshes go in, and the same kind comes out, valid as rounded.
"""

from polysect import _native
from polysect._booleans import (
    difference,
    evaluate,
    intersection,
    intersection_all,
    partition,
    repair,
    section,
    union,
    union_all,
    xor,
)
from polysect._convex import Separation, hull, separate
from polysect._files import Fault, Picture, check, draw, read, write
from polysect._kinds import Options
from polysect._layers import Location, Overlay, cells, clean, clip, dissolve, locate, overlay, simplify
from polysect._native import (
    Error,
    FormatError,
    InvalidResultWarning,
    NotClosedError,
    NotConvexError,
    UnboundedError,
)
from polysect._offsets import buffer, erosion, hollow, minkowski_sum, offset
from polysect._shapes import Counts, Mesh, Polysolid, Region, Shape

__version__ = _native.VERSION
__all__ = [
    "Counts", "Error", "Fault", "FormatError", "InvalidResultWarning", "Location", "Mesh", "NotClosedError",
    "NotConvexError", "Options", "Overlay", "Picture", "Polysolid", "Region", "Separation", "Shape",
    "UnboundedError", "buffer", "cells", "check", "clean", "clip", "difference", "dissolve", "draw",
    "erosion", "evaluate", "hollow", "hull", "intersection", "intersection_all", "locate", "minkowski_sum",
    "offset", "overlay", "partition", "read", "repair", "section", "separate", "set_threads", "simplify",
    "symmetric_difference", "union", "union_all", "write", "xor",
]  # fmt: skip

symmetric_difference = xor

# Pickles name a class by its module, which must be one that stays.
for _class in (Region, Mesh, Polysolid, Counts, Fault, Location, Overlay, Separation):
    _class.__module__ = __name__


def set_threads(count: int | None) -> None:
    """Sets how many threads operations use, which changes no result. The default is one for each core."""
    _native.set_threads(count or 0)
