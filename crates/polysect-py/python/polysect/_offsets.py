"""Offsets, buffers and Minkowski sums."""

from typing import Any, Unpack

from polysect import _arrays, _native, _rows, _types
from polysect._kinds import Options, all_given, given, is_several, settings, taken
from polysect._shapes import Cap, Drawing, Join

_JOINS = {1: "round", 2: "mitre", 3: "bevel"}
_CAPS = {1: "round", 2: "flat", 3: "square"}


def _offset(shape: Any, distance: Any, style: Drawing, options: Options) -> Any:
    is_single = shape is not None and not is_several(shape)
    if is_single and (isinstance(distance, int | float) or not _arrays.is_shapely(shape)):
        shapes, library = taken([shape], options, only_polygons=False)
        return given(_native.offset(shapes, [distance], style, settings(options, library))[0], library)
    rows = _rows.Rows(shape, distance)
    shapes, library = taken(rows.columns[0], options, only_polygons=False)
    results = _native.offset(shapes, rows.columns[1], style, settings(options, library))
    return rows.in_place(all_given(results, library))


@_types.operation
def offset(
    shape: Any,
    distance: Any,
    *,
    accuracy: float | None = None,
    join: Join = "round",
    mitre_limit: float = 5.0,
    cap: Cap = "round",
    single_sided: bool = False,
    **options: Unpack[Options],
) -> Any:
    """All points within a distance of a shape or, for a negative one, those at least so deep inside.

    The border is true to `accuracy`: by default 1/1000 of the distance in 2D, and 1/100 in 3D. Solids take no
    join or cap. Shapely's geometries may be lines or points, and are broadcast against the distances.
    """
    return _offset(shape, distance, (accuracy, None, join, mitre_limit, cap, bool(single_sided)), options)


def shapely_style(
    quad_segs: int, cap_style: Any, join_style: Any, mitre_limit: float, single_sided: bool
) -> Drawing:
    """Shapely's styles are names, or numbers from 1."""
    join, cap = _JOINS.get(join_style) or str(join_style), _CAPS.get(cap_style) or str(cap_style)
    return None, 4 * max(int(quad_segs), 1), join, mitre_limit, cap, bool(single_sided)


@_types.operation
def buffer(
    geometry: Any,
    distance: Any,
    quad_segs: int = 8,
    cap_style: Any = "round",
    join_style: Any = "round",
    mitre_limit: float = 5.0,
    single_sided: bool = False,
    **options: Unpack[Options],
) -> Any:
    """`offset`, with the arguments of `shapely.buffer`.

    The border is as true everywhere as an arc of `quad_segs` to a quarter turn.
    """
    style = shapely_style(quad_segs, cap_style, join_style, mitre_limit, single_sided)
    return _offset(geometry, distance, style, options)


@_types.operation
def hollow(shape: Any, thickness: float, *, accuracy: float | None = None, **options: Unpack[Options]) -> Any:
    """A shape without the points that are deeper inside than `thickness`."""
    (native,), library = taken([shape], options)
    return given(_native.hollow(native, thickness, accuracy, settings(options, library)), library)


@_types.operation
def thicken(
    surface: Any, thickness: float, *, accuracy: float | None = None, **options: Unpack[Options]
) -> Any:
    """A solid of all points within half a thickness of a mesh's faces. The mesh may be open."""
    (native,), library = taken([surface], options)
    return given(_native.thicken(native, thickness, accuracy, settings(options, library)), library)


@_types.operation
def minkowski_sum(a: Any, b: Any, **options: Unpack[Options]) -> Any:
    """All sums of a point of `a` and a point of `b`. Neither need be convex."""
    (first, second), library = taken([a, b], options)
    return given(_native.minkowski(first, second, False, settings(options, library)), library)


@_types.operation
def erosion(shape: Any, tool: Any, **options: Unpack[Options]) -> Any:
    """All points `p` for which `p + tool` lies in `shape`."""
    (first, second), library = taken([shape, tool], options)
    return given(_native.minkowski(first, second, True, settings(options, library)), library)
