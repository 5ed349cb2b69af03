"""Hulls and separation. Convex shapes are intersected by `intersection(..., engine="convex")`."""

from typing import Any, NamedTuple, Unpack

from polysect import _arrays, _native
from polysect._kinds import Options, given, library_of, settings, spread
from polysect._shapes import handle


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


def _cloud(shape: Any, keep_z: bool = False) -> _native.Shape:
    """Anything that has vertices: a shape, an array of points, or Shapely's points and lines."""
    return _native.cloud(_arrays.points(shape)) if _arrays.depth(shape) == 2 else handle(shape, keep_z, False)


def hull(*shapes: Any, **options: Unpack[Options]) -> Any:
    """The convex hull of all vertices, or of arrays of 2D or 3D points. It is empty if they lie flat."""
    listed = [shape for shape in spread(shapes) if shape is not None]
    library = library_of(listed[0]) if listed else "polysect"
    clouds = [_cloud(shape, options.get("keep_z", False)) for shape in listed]
    return given(_native.hull(clouds, settings(options, library)), library)


def separate(a: Any, b: Any) -> Separation:
    """A plane between the hulls of two shapes or arrays of points, or a point that they share."""
    plane, point, dimension = _native.separate(_cloud(a), _cloud(b))
    return Separation(point is None, plane, point, dimension)
