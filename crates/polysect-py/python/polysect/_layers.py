"""Subdivisions: overlay, dissolving by a key, clipping, cells and point location."""

from collections.abc import Hashable, Iterable
from enum import IntEnum
from typing import Any, Literal, NamedTuple, TypeVar, Unpack

import numpy as np

from polysect import _arrays, _geometries, _native
from polysect._arrays import Offsets, Points
from polysect._kinds import Options, all_given, given, is_layer, settings, taken
from polysect._shapes import handle

Key = TypeVar("Key", bound=Hashable)


class Location(IntEnum):
    """Where a point lies relative to a shape."""

    OUTSIDE = -1
    BOUNDARY = 0
    INSIDE = 1


class Overlay(NamedTuple):
    """The pieces of two layers, and for each the positions of the features of `a` and `b` that cover it."""

    pieces: Any
    a: list[list[int]]
    b: list[list[int]]


def overlay(a: Iterable[Any], b: Iterable[Any], **options: Unpack[Options]) -> Overlay:
    """The largest connected pieces that the same features cover. Neighbours share their borders exactly."""
    first = list(a)
    shapes, library = taken([*first, *b])
    cells, count = _native.overlay(shapes, options), len(first)
    return Overlay(
        all_given([piece for piece, _ in cells], library),
        [[feature for feature in covering if feature < count] for _, covering in cells],
        [[feature - count for feature in covering if feature >= count] for _, covering in cells],
    )


def dissolve(shapes: Iterable[Any], by: Iterable[Key], **options: Unpack[Options]) -> dict[Key, Any]:
    """The union of each key's features, in the order of first appearance. Neighbours share their borders."""
    numbers: dict[Key, int] = {}
    groups = _arrays.indices([numbers.setdefault(canonical(key), len(numbers)) for key in by])
    listed = list(shapes)
    if listed and (geometries := _geometries.as_array(listed)) is not None:
        layer = _geometries.to_layer(geometries, options.get("keep_z", False), only_polygons=True)
        made = _geometries.from_layer(_native.dissolve_rows([layer], groups, len(numbers), options))
        return dict(zip(numbers, _geometries.with_srid(made, listed[0]), strict=True))
    natives, library = taken(listed)
    unions = _native.features(_native.dissolve_rows(natives, groups, len(numbers), options))
    return dict(zip(numbers, all_given(unions, library), strict=True))


def canonical(key: Any) -> Any:
    """Tables mark a missing key with a NaN, a NaT or pandas' NA, none of which equals itself."""
    is_same = key == key
    return key if is_same is True or is_same is np.True_ or isinstance(key, tuple) else None


Keeper = Literal["longest_border", "largest", "smallest", "first", "last"]


def clean(
    geometries: Any, gap: float = 0, keeper: Keeper = "longest_border", **options: Unpack[Options]
) -> Any:
    """An array of the same Shapely polygons without overlaps, and with matching borders.

    Each gap between them in which no disc of the width `gap` fits is filled. `keeper` chooses who gets those.
    """
    array = np.asarray(geometries, dtype=object)
    layer = _geometries.to_layer(array.ravel(), options.get("keep_z", False))
    return _in_place_of(array, _native.clean(layer, gap, keeper, options))


def simplify(shape: Any, tolerance: float, *, grid_size: float | None = None, keep_z: bool = False) -> Any:
    """A valid shape with fewer vertices, within `tolerance` of this one. At 0 only those in line or flat go.

    An array of Shapely geometries is simplified as a whole, so that neighbours keep their common borders.
    """
    options: Options = {"grid_size": grid_size}
    if (array := _geometries.as_array(shape)) is not None:
        return _in_place_of(
            array, _native.simplify(_geometries.to_layer(array.ravel(), keep_z), tolerance, options)
        )
    (native,), library = taken([shape])
    return given(_native.simplify(native, tolerance, settings(options, library)), library)


def _in_place_of(array: Any, layer: _native.Shape) -> Any:
    import shapely

    made = _geometries.with_srid(_geometries.from_layer(layer), array.ravel()).reshape(array.shape)
    return np.where(shapely.is_missing(array), array, made)[()]


def _lines(geometries: Any) -> tuple[tuple[Points, Offsets], Offsets]:
    import shapely

    lines, features = _arrays.single_parts(geometries, [_arrays.LINE_STRING, _arrays.LINEAR_RING], "lines")
    coordinates = _arrays.points(shapely.get_coordinates(lines))
    return (coordinates, _arrays.offsets(shapely.get_num_coordinates(lines))), features


def clip(paths: Any, region: Any, *, outside: bool = False, **options: Unpack[Options]) -> Any:
    """The parts of open paths in a region, boundary included, or else the remaining parts.

    A Shapely line gives a `MultiLineString`, and an array of them an array. Arrays of points give a list.
    """
    if _arrays.depth(paths):
        return _arrays.split(*_native.clip(_arrays.joined(paths), handle(region), outside, options)[:2])
    import shapely

    lines, features = _lines(list(paths) if is_layer(paths) else [paths])
    coordinates, parts, of_paths = _native.clip(lines, handle(region), outside, options)
    result = np.full(len(features) - 1, shapely.MultiLineString(), dtype=object)
    if len(coordinates):
        pieces: Any = shapely.linestrings(coordinates, indices=_arrays.owners(parts))
        shapely.multilinestrings(pieces, indices=_arrays.owners(of_paths[features]), out=result)
    return result if is_layer(paths) else result[0]


def cells(shapes: Iterable[Any], paths: Iterable[Any] = (), **options: Unpack[Options]) -> Any:
    """The bounded cells into which all edges or faces divide space. Open paths and open meshes count."""
    (natives, library), listed = taken(shapes), list(paths)
    lines = _arrays.joined(listed) if _arrays.depth(listed) else _lines(listed)[0]
    return all_given(_native.cells(natives, lines, settings(options, library)), library)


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
