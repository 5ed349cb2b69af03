"""Operands of any library in, and results of the same library out."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from polysect import _arrays, _native, _trimesh
from polysect._shapes import Fill, Shape, handle, wrapped

Library: TypeAlias = Literal["polysect", "shapely", "trimesh", "numpy"]


class Options(TypedDict, total=False):
    """The keyword arguments that operations share."""

    fill: Fill
    """Which points an operand covers. The default is "auto"."""
    tolerance: float | None
    """Features closer than this coincide. None, the default, is exact in 2D and absorbs only noise in 3D."""
    grid_size: float | None
    """In 2D, each vertex of a result is the float nearest to a multiple of this. It stays valid."""
    keep_z: bool
    """Whether Shapely's Z values are kept, and interpolated at new vertices."""
    engine: Literal["decomposition", "sweep", "partition", "convex", "polysolid"]
    """The method of a boolean. The default suits the operands."""
    assume_simple: bool
    """A promise that no mesh crosses or touches itself, which skips that test."""
    repair: bool
    """Whether open meshes are repaired, instead of refused."""
    triangulate: bool
    """Whether a `Mesh` that results has only triangles. Other libraries' meshes always have."""
    format: str
    """The format that the result will be written in, such as "stl", so that it is rounded only once."""


def library_of(shape: Any) -> Library:
    if isinstance(shape, Shape):
        return "polysect"
    if shape is None or _arrays.is_shapely(shape):
        return "shapely"
    return "trimesh" if _arrays.is_trimesh(shape) else "numpy"


def is_layer(value: Any) -> bool:
    """Whether it is a collection of shapes. A list of arrays is not: it is one polygon's rings."""
    if not isinstance(value, Iterable) or isinstance(value, str | bytes):
        return False
    return _arrays.depth(value) == 0 or (isinstance(value, list) and all(map(_arrays.is_mesh_pair, value)))


def taken(shapes: Iterable[Any]) -> tuple[list[_native.Shape], Library]:
    """The native operands, and the library of the first. No operands count as Shapely's if that is loaded."""
    listed = list(shapes)
    if not listed:
        return [], "shapely" if _arrays.has_shapely() else "polysect"
    if all(library_of(shape) == "shapely" for shape in listed) and _arrays.has_shapely():
        return _arrays.from_shapely(listed), "shapely"
    return [handle(shape) for shape in listed], library_of(listed[0])


def settings(options: Options, library: Library) -> dict[str, object]:
    """A result is valid as triangles only if the engine knew that they were wanted."""
    return dict(options) if library == "polysect" else {**options, "triangulate": True}


def given(result: _native.Shape, library: Library) -> Any:
    if library == "polysect" or result.kind == "polysolid":
        return wrapped(result)
    if result.kind == "mesh":
        return _trimesh.to_trimesh(result) if library == "trimesh" else _arrays.to_triangles(result)
    if library == "trimesh":
        return wrapped(result)
    return _arrays.to_shapely([result])[0] if library == "shapely" else _arrays.to_rings(result)


def all_given(results: Sequence[_native.Shape], library: Library) -> Any:
    """An array for Shapely, and otherwise a list."""
    return _arrays.to_shapely(results) if library == "shapely" else [given(each, library) for each in results]


def cloud(shape: Any) -> _native.Shape:
    """Anything that has vertices: a shape, an array of points, or Shapely's points and lines."""
    if _arrays.is_shapely(shape):
        import shapely

        return _native.cloud(_arrays.points(shapely.get_coordinates(shape)))
    return _native.cloud(_arrays.points(shape)) if _arrays.depth(shape) == 2 else handle(shape)
