"""Offsets, buffers and Minkowski sums."""

from typing import Any, Unpack

import numpy as np

from polysect import _arrays, _geometries, _native
from polysect._kinds import Options, given, library_of, settings, taken
from polysect._shapes import Cap, Join, drawing


def offset(
    shape: Any,
    distance: float,
    *,
    accuracy: float | None = None,
    join: Join = "round",
    mitre_limit: float = 5.0,
    cap: Cap = "round",
    single_sided: bool = False,
    **options: Unpack[Options],
) -> Any:
    """All points within a distance of a shape or, for a negative one, those at least so deep inside.

    The border is true to `accuracy`: by default 1/1000 of the distance in 2D, and 1/100 in 3D. The shape may
    be one of Shapely's lines or points too. Solids take no join or cap.
    """
    library = library_of(shape)
    shapes = _geometries.figures(np.array([shape])) if _arrays.is_shapely(shape) else taken([shape])[0]
    style = drawing(accuracy, None, join, mitre_limit, cap, single_sided)
    return given(_native.offset(shapes, [distance], style, settings(options, library))[0], library)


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
    """As `shapely.buffer`, on all cores. Geometries and distances are broadcast, and None stays None.

    Geometries need not be valid. The border is as true everywhere as an arc of `quad_segs` to a quarter turn.
    """
    join, cap = (
        _style(join_style, ("round", "mitre", "bevel")),
        _style(cap_style, ("round", "flat", "square")),
    )
    style = drawing(None, 4 * max(quad_segs, 1), join, mitre_limit, cap, single_sided)
    geometries, distances = np.broadcast_arrays(
        np.asarray(geometry, dtype=object), np.asarray(distance, dtype=float)
    )
    import shapely

    result, is_present = np.full(geometries.shape, None, dtype=object), ~shapely.is_missing(geometries)
    figures = _geometries.figures(geometries[is_present])
    shapes = _native.offset(figures, distances[is_present].tolist(), style, options)
    result[is_present] = _arrays.to_shapely(shapes)
    return result[()]


def _style(value: Any, names: tuple[str, ...]) -> str:
    """Shapely's styles are names, or numbers from 1."""
    return names[value - 1] if isinstance(value, int) and 1 <= value <= len(names) else str(value)


def hollow(shape: Any, thickness: float, *, accuracy: float | None = None, **options: Unpack[Options]) -> Any:
    """A shape without the points that are deeper inside than `thickness`."""
    (native,), library = taken([shape])
    return given(_native.hollow(native, thickness, accuracy, settings(options, library)), library)


def minkowski_sum(a: Any, b: Any, **options: Unpack[Options]) -> Any:
    """All sums of a point of `a` and a point of `b`. Neither need be convex."""
    (first, second), library = taken([a, b])
    return given(_native.minkowski(first, second, False, settings(options, library)), library)


def erosion(shape: Any, tool: Any, **options: Unpack[Options]) -> Any:
    """All points `p` for which `p + tool` lies in `shape`."""
    (first, second), library = taken([shape, tool])
    return given(_native.minkowski(first, second, True, settings(options, library)), library)
