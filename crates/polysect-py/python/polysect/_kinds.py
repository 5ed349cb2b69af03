"""Operands of any library in, and results of the same library out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from polysect import _arrays, _native, _rows, _trimesh
from polysect._shapes import Fill, Layer, Shape, handle, wrapped

Library: TypeAlias = Literal["polysect", "layer", "shapely", "trimesh", "numpy"]


class Options(TypedDict, total=False):
    """The keyword arguments that operations share."""

    fill: Fill
    """Which points an operand covers. The default is "auto"."""
    tolerance: float | Literal["auto"] | None
    """Features closer than this coincide. "auto", the default in 3D, absorbs only noise. 2D is exact."""
    grid_size: float | None
    """In 2D, each vertex of a result is the float nearest to a multiple of this. It stays valid."""
    keep_z: bool
    """Whether Shapely's Z and M values are kept, and interpolated at new vertices."""
    engine: Literal["decomposition", "sweep", "partition", "convex", "polysolid"]
    """The method of a boolean. The default suits the operands."""
    assume_simple: bool
    """A promise that no mesh crosses or touches itself, which skips that test."""
    repair: bool
    """Whether open meshes are repaired, instead of refused."""
    accept_faults: bool
    """Whether a mesh that cannot be made valid is given with a warning, instead of an error."""
    triangulate: bool
    """Whether a `Mesh` that results has only triangles. Other libraries' meshes always have."""
    format: str
    """The format that the result will be written in, such as "stl", so that it is rounded only once."""


def library_of(shape: Any) -> Library:
    if isinstance(shape, Shape):
        return "layer" if isinstance(shape, Layer) else "polysect"
    if shape is None or _arrays.is_shapely(shape):
        return "shapely"
    return "trimesh" if _arrays.is_trimesh(shape) else "numpy"


def is_several(value: Any) -> bool:
    """Whether it is a collection of shapes. A list of arrays is not: it is one polygon's rings."""
    if not hasattr(value, "__iter__") or isinstance(value, str | bytes):
        return False
    return _arrays.depth(value) == 0 or (isinstance(value, list) and all(map(_arrays.is_mesh_pair, value)))


def spread(shapes: Sequence[Any]) -> Sequence[Any]:
    """Operands may be given one by one, or as a single collection."""
    return list(shapes[0]) if len(shapes) == 1 and is_several(shapes[0]) else shapes


def taken(
    shapes: Iterable[Any], options: Mapping[str, object], only_polygons: bool = True
) -> tuple[list[_native.Shape], Library]:
    """The native operands, and the library of the first. No operands count as Shapely's if that is loaded."""
    listed, keep_z = list(shapes), bool(options.get("keep_z"))
    if _arrays.are_shapely(listed):
        return _native.from_shapely(listed, keep_z, only_polygons), "shapely"
    return [handle(shape, keep_z, only_polygons) for shape in listed], library_of(
        listed[0]
    ) if listed else "polysect"


def layer_of(
    shapes: Any, options: Mapping[str, object], only_polygons: bool = True
) -> tuple[_native.Shape, Library]:
    """A collection of 2D shapes as a layer, or a single shape as it is."""
    natives, library = taken(spread([shapes]), options, only_polygons)
    return _native.gathered(natives) if is_several(shapes) else natives[0], library


def settings(options: Options, library: Library) -> Mapping[str, object]:
    """A result is valid as triangles only if the engine knew that they were wanted."""
    return {**options, "triangulate": True} if library in ("trimesh", "numpy") else options


def given(result: _native.Shape, library: Library) -> Any:
    kind = result.kind
    if kind == "region" and library == "shapely":
        return _native.to_shapely([result])[0]
    if kind == "region" and library == "numpy":
        return _arrays.to_rings(result)
    if kind == "mesh" and library in ("trimesh", "numpy"):
        return _trimesh.to_trimesh(result) if library == "trimesh" else _arrays.to_triangles(result)
    return wrapped(result, is_layer=library == "layer")


def all_given(results: Sequence[_native.Shape], library: Library, source: Any = None) -> Any:
    """A list, but for Shapely an array, or a `GeoSeries` with a new index if the `source` is one."""
    if library != "shapely":
        return [given(result, library) for result in results]
    geometries = _rows.objects(_native.to_shapely(results))
    return (
        type(source)(geometries, crs=source.crs)
        if _rows.is_series(source) and hasattr(source, "crs")
        else geometries
    )
