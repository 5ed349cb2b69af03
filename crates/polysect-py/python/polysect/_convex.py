"""Hulls and separation. Convex shapes are intersected by `intersection(..., engine="convex")`."""

from typing import Any, NamedTuple

from polysect import _native
from polysect._kinds import Options, cloud, given, is_layer, library_of, settings


class Separation(NamedTuple):
    """Whether two convex hulls are apart, with the proof."""

    separable: bool
    plane: list[float] | None
    """`(A, B, ..., D)`, with `A x + B y + ...` below D on all of the first and above it on all of the second.
    None if they meet, or if the gap is too thin for floats."""
    point: list[float] | None
    """The floats nearest to a point of both."""
    dimension: int | None
    """That of all that they share: 0 for a point, 1 for a segment, and so on."""


def hull(*shapes: Any, triangulate: bool = False, format: str | None = None) -> Any:
    """The convex hull of all vertices, or of arrays of 2D or 3D points. It is empty if they lie flat."""
    listed = list(shapes[0]) if len(shapes) == 1 and is_layer(shapes[0]) else shapes
    library = library_of(listed[0]) if listed else "polysect"
    options = Options(triangulate=triangulate, format=format) if format else Options(triangulate=triangulate)
    clouds = [cloud(shape) for shape in listed if shape is not None]
    return given(_native.hull(clouds, settings(options, library)), library)


def separate(a: Any, b: Any) -> Separation:
    """A plane between the hulls of two shapes or arrays of points, or a point that they share."""
    plane, point, dimension = _native.separate(cloud(a), cloud(b))
    return Separation(point is None, plane, point, dimension)
