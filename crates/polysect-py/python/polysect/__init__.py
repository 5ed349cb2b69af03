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
    union,
    union_all,
    xor,
)
from polysect._convex import Separation, hull, separate
from polysect._files import Fault, Picture, check, draw, read, write
from polysect._kinds import Options
from polysect._layers import (
    Location,
    Overlay,
    Relation,
    cells,
    clean,
    clip,
    dissolve,
    locate,
    overlay,
    relate,
    simplify,
)
from polysect._native import (
    Error,
    FormatError,
    InternalError,
    InvalidResultError,
    InvalidResultWarning,
    NotClosedError,
    NotConvexError,
    UnboundedError,
)
from polysect._offsets import buffer, erosion, hollow, minkowski_sum, offset, thicken
from polysect._parts import extrude, project, revolve, section, slice, split, transform
from polysect._shapes import Counts, Feature, Layer, Mesh, Polysolid, Region, Shape
from polysect._watching import Progress, watching

__version__ = _native.VERSION
__all__ = [
    "Counts", "Error", "Fault", "Feature", "FormatError", "InternalError", "InvalidResultError",
    "InvalidResultWarning", "Layer", "Location", "Mesh", "NotClosedError", "NotConvexError", "Options",
    "Overlay", "Picture", "Polysolid", "Progress", "Region", "Relation", "Separation", "Shape",
    "UnboundedError", "buffer", "cells", "check", "clean", "clip", "difference", "dissolve", "draw",
    "erosion", "evaluate", "extrude", "hollow", "hull", "intersection", "intersection_all", "locate",
    "minkowski_sum", "offset", "overlay", "partition", "project", "read", "relate", "repair", "revolve",
    "section", "separate", "set_threads", "simplify", "slice", "split", "symmetric_difference", "thicken",
    "transform", "union", "union_all", "watching", "write", "xor",
]  # fmt: skip

symmetric_difference = xor

# Pickles name a class by its module, which must be one that stays.
for _class in (
    Region,
    Layer,
    Mesh,
    Polysolid,
    Counts,
    Fault,
    Feature,
    Location,
    Overlay,
    Relation,
    Separation,
):
    _class.__module__ = __name__


def set_threads(count: int | None) -> None:
    """Sets how many threads operations use, which changes no result. The default is one for each core."""
    _native.set_threads(count or 0)
