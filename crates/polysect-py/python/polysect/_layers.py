"""Layers and subdivisions: overlay, dissolving, clipping, cleaning, cells, and where things lie."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, Unpack, overload

import numpy as np

from polysect import _arrays, _native, _rows, _types
from polysect._kinds import Options, all_given, given, is_several, layer_of, settings, taken
from polysect._shapes import Layer, Shape, handle

Key = TypeVar("Key", bound=Hashable)
How: TypeAlias = Literal["intersection", "union", "identity", "symmetric_difference", "difference"]
Keeper: TypeAlias = Literal["longest_border", "largest", "smallest", "first", "last"]


class Location(IntEnum):
    """Where a point lies relative to a shape."""

    OUTSIDE = -1
    BOUNDARY = 0
    INSIDE = 1


class Overlay(NamedTuple):
    """The pieces of two layers, and for each the positions of its features in `a` and in `b`."""

    pieces: Any
    a: list[list[int]]
    b: list[list[int]]


class Relation(NamedTuple):
    """The DE-9IM matrix of two shapes, and the names of the predicates that hold."""

    matrix: str
    predicates: list[str]


@overload
def overlay(a: Layer, b: Any, how: How | None = None, **options: Unpack[Options]) -> Layer: ...
@overload
def overlay(
    a: Iterable[Any], b: Iterable[Any], how: How | None = None, **options: Unpack[Options]
) -> Overlay: ...
def overlay(a: Any, b: Any, how: How | None = None, **options: Unpack[Options]) -> Any:
    """The largest connected pieces that the same features cover. Neighbours share their borders exactly.

    With `how`, a piece is instead what a pair of features shares, or what is left of one, as in GeoPandas.
    A `Layer` gives a layer, with the attributes of both.
    """
    _rows.require_one_system(a, b)
    if isinstance(a, Layer):
        return Layer._of(_native.overlay(handle(a), layer_of(b, options, False)[0], how, options))
    first = list(a)
    count = len(first)
    shapes, library = taken([*first, *b], options, only_polygons=how is None)
    if how is None:
        cells = _native.pieces(shapes, options)
        return Overlay(
            all_given([piece for piece, _ in cells], library, a),
            [[feature for feature in covering if feature < count] for _, covering in cells],
            [[feature - count for feature in covering if feature >= count] for _, covering in cells],
        )
    layer, sides = _native.overlay_rows(
        _native.gathered(shapes[:count]), _native.gathered(shapes[count:]), how, options
    )
    in_a, in_b = ([[at] if at >= 0 else [] for at in side.tolist()] for side in sides)
    return Overlay(all_given(_native.features(layer), library, a), in_a, in_b)


@overload
def dissolve(
    shapes: Layer,
    by: str | Sequence[str],
    aggregate: Mapping[str, str] | None = None,
    **options: Unpack[Options],
) -> Layer: ...
@overload
def dissolve(shapes: Iterable[Any], by: Iterable[Key], **options: Unpack[Options]) -> dict[Key, Any]: ...
def dissolve(
    shapes: Any, by: Any, aggregate: Mapping[str, str] | None = None, **options: Unpack[Options]
) -> Any:
    """The union of each key's features, in the order of first appearance. Neighbours share their borders.

    `by` has a key for each shape, and the result is a dictionary. For a `Layer` it names attributes instead,
    `aggregate` maps others to a function such as "sum", and the result is a layer.
    """
    if isinstance(shapes, Layer):
        names = [by] if isinstance(by, str) else list(by)
        return Layer._of(_native.dissolve(handle(shapes), names, list((aggregate or {}).items()), options))
    if aggregate is not None:
        raise TypeError("only a Layer has attributes to aggregate")
    if _rows.is_series(shapes) and _rows.is_series(by):
        by = shapes.align(by, join="left")[1]
    numbers: dict[Any, int] = {}
    groups = _arrays.indices([numbers.setdefault(canonical(key), len(numbers)) for key in by])
    natives, library = taken(shapes, options, only_polygons=False)
    unions = _native.dissolve_rows(_native.gathered(natives), groups, len(numbers), options)
    return dict(zip(numbers, all_given(_native.features(unions), library), strict=True))


def canonical(key: Any) -> Any:
    """Tables mark a missing key with a NaN, a NaT or pandas' NA, none of which equals itself."""
    if isinstance(key, tuple):
        return tuple(map(canonical, key)) if any(canonical(part) is not part for part in key) else key
    is_same = key == key
    return key if is_same is True or is_same is np.True_ else None


def _each_feature(shapes: Any, options: Options, work: Callable[[_native.Shape], _native.Shape]) -> Any:
    """Works on several shapes as one layer, and gives each result in its place."""
    if _rows.are_geometries(shapes):
        rows = _rows.Rows(shapes)
        layer = _native.gathered(taken(rows.columns[0], options, only_polygons=False)[0])
        return rows.in_place(_native.to_shapely(_native.features(work(layer)), rows.columns[0]))
    layer, library = layer_of(shapes, options, only_polygons=False)
    return (
        all_given(_native.features(work(layer)), library)
        if is_several(shapes)
        else given(work(layer), library)
    )


@_types.operation
def clean(shapes: Any, gap: float = 0, keeper: Keeper = "longest_border", **options: Unpack[Options]) -> Any:
    """The same features without overlaps, and with matching borders.

    Each gap between them in which no disc of the width `gap` fits is filled. `keeper` chooses who gets those.
    """
    return _each_feature(shapes, options, lambda layer: _native.clean(layer, gap, keeper, options))


@_types.operation
def simplify(shape: Any, tolerance: float, *, grid_size: float | None = None, keep_z: bool = False) -> Any:
    """A valid shape with fewer vertices, within `tolerance` of this one. At 0 only those in line or flat go.

    A layer or an array is simplified as a whole, so that neighbours keep their common borders.
    """
    options = Options(grid_size=grid_size, keep_z=keep_z)
    if _rows.are_geometries(shape) or is_several(shape):
        return _each_feature(shape, options, lambda layer: _native.simplify(layer, tolerance, options))
    (native,), library = taken([shape], options)
    return given(_native.simplify(native, tolerance, settings(options, library)), library)


def _is_in_space(shape: Any) -> bool:
    if isinstance(shape, Shape):
        return shape.dimension == 3
    return _arrays.is_trimesh(shape) or _arrays.is_mesh_pair(shape)


@_types.operation
def clip(shapes: Any, region: Any, *, outside: bool = False, **options: Unpack[Options]) -> Any:
    """The part of each polygon, line and point that is in a region, boundary included, or else the rest.

    In a list, an array or a `GeoSeries` each result keeps its place, and may be empty. A `Layer` loses
    its empty features. Several shapes as the region count as their union.

    In 3D it is the part of a mesh, which may be open, in a solid. Its faces keep their attributes.
    """
    if _is_in_space(shapes):
        (surface, solid), library = taken([shapes, region], options)
        return given(_native.clip(surface, solid, outside, settings(options, library)), library)
    _rows.require_one_system(shapes, region)
    mask, _ = layer_of(region, options)
    work = _native.clip_rows if _rows.are_geometries(shapes) or is_several(shapes) else _native.clip
    return _each_feature(shapes, options, lambda layer: work(layer, mask, outside, options))


def cells(shapes: Iterable[Any], paths: Iterable[Any] = (), **options: Unpack[Options]) -> Any:
    """The bounded cells into which all edges or faces divide space. Lines and open meshes count.

    `paths` are further lines: Shapely's, or arrays of points.
    """
    natives, library = taken(shapes, options, only_polygons=False)
    if listed := list(paths):
        is_arrays = _arrays.depth(listed) > 0
        natives += [_native.paths(*_arrays.joined(listed))] if is_arrays else taken(listed, options, False)[0]
    return all_given(_native.cells(natives, settings(options, library)), library, shapes)


def relate(a: Any, b: Any) -> Relation:
    """How two 2D shapes of any kind relate. Several shapes count as their union."""
    _rows.require_one_system(a, b)
    return Relation(*_native.relation(layer_of(a, {}, False)[0], layer_of(b, {}, False)[0], {}))


def locate(shape: Any, points: Any, **options: Unpack[Options]) -> Any:
    """The `Location` of one point, or an array of their values for a row each. Shapely points do as well.

    A single point of a `Polysolid` may hold `Fraction`s.
    """
    native = handle(shape)
    array = np.asarray(points)
    if array.dtype == object and array.size and _arrays.is_shapely(array.flat[0]):
        import shapely

        array = np.stack([shapely.get_x(array), shapely.get_y(array)], axis=-1)
    if array.ndim != 1 or (not array.size and native.dimension):
        return _native.locate(native, _arrays.points(array, native.dimension), options)
    if native.kind == "polysolid":
        return Location(_native.locate_exact(native, array.tolist()))
    return Location(int(_native.locate(native, _arrays.points([array]), options)[0]))
