"""Whole arrays of Shapely geometries as native layers, and back, without a loop in Python."""

from typing import Any

import numpy as np

from polysect import _arrays, _native
from polysect._arrays import LINE_STRING, LINEAR_RING, POLYGON, Offsets

POINT = 0
# What a run of points is to the native side.
_OUTLINE, _HOLE, _PATH, _DOT = range(4)


def as_array(value: Any) -> Any:
    """An array of objects if all are Shapely's geometries or None, and otherwise None."""
    if not _arrays.has_shapely() or _arrays.depth(value):
        return None
    import shapely

    if not (
        value is None or isinstance(value, shapely.Geometry | list | tuple) or hasattr(value, "__array__")
    ):
        return None
    if isinstance(value, list | tuple) and any(_arrays.is_mesh_pair(item) for item in value[:1]):
        return None
    array = np.asarray(value, dtype=object)
    return array if np.all(shapely.is_valid_input(array)) else None


def distinct(array: Any) -> tuple[Any, Offsets]:
    """Each object once, and the position of each element among those. A join repeats its geometries."""
    flat = array.ravel()
    addresses = np.fromiter(map(id, flat.tolist()), dtype=np.uintp, count=flat.size)
    _, firsts, inverse = np.unique(addresses, return_index=True, return_inverse=True)
    # In the order of the array, and not in that of the addresses, which differs from run to run.
    order = np.argsort(firsts)
    return flat[firsts[order]], np.argsort(order)[inverse].reshape(array.shape)


def _single_parts(geometries: Any) -> tuple[Any, Offsets, Any]:
    """The parts that are not empty, the geometry of each, and its type."""
    import shapely

    parts, owners, types = geometries, np.arange(len(geometries)), shapely.get_type_id(geometries)
    while (is_several := types > POLYGON).any():
        # Only those are taken apart, since that copies them.
        inner, index = shapely.get_parts(parts[is_several], return_index=True)
        parts = np.concatenate([parts[~is_several], inner])
        owners = np.concatenate([owners[~is_several], owners[is_several][index]])
        types = shapely.get_type_id(parts)
    # Each geometry's polygons come before its lines, and those before its points.
    order = np.lexsort((-types, owners))
    order = order[((types >= POINT) & ~shapely.is_empty(parts))[order]]
    return parts[order], owners[order], types[order]


def to_layer(geometries: Any, keep_z: bool = False, only_polygons: bool = False) -> _native.Shape:
    """A feature for each of a flat array. The lines that `make_valid` leaves beside polygons are ignored."""
    parts, owners, types = _single_parts(geometries)
    if (types != POLYGON).any():
        is_kept = (types == POLYGON) | ~np.isin(owners, owners[types == POLYGON])
        parts, owners, types = parts[is_kept], owners[is_kept], types[is_kept]
        for stray in np.flatnonzero((types != POLYGON) & only_polygons)[:1]:
            raise _native.Error(
                f"expected polygons, but geometry {owners[stray]} holds a {parts[stray].geom_type}"
            )
    return _layer(parts, owners, types, len(geometries), keep_z)


def figures(geometries: Any) -> list[_native.Shape]:
    """A shape for each of a flat array, with all its polygons, lines and points in their own order."""
    import shapely

    parts, ends = _arrays.single_parts(geometries, [POINT, LINE_STRING, LINEAR_RING, POLYGON], "geometries")
    layer = _layer(parts, _arrays.owners(ends), shapely.get_type_id(parts), len(geometries), keep_z=False)
    return _native.features(layer)


def _layer(parts: Any, owners: Offsets, types: Any, count: int, keep_z: bool) -> _native.Shape:
    import shapely

    runs, sizes = _arrays.runs(parts)
    roles = np.full(len(sizes), _HOLE)
    is_line = np.isin(types, [LINE_STRING, LINEAR_RING])
    roles[_arrays.offsets(runs)[:-1]] = np.where(types == POLYGON, _OUTLINE, np.where(is_line, _PATH, _DOT))
    has_z = keep_z and bool(shapely.has_z(parts).any())
    coordinates = _arrays.points(shapely.get_coordinates(parts, include_z=has_z))
    sizes, roles, owners = map(_arrays.indices, (sizes, roles, np.repeat(owners, runs)))
    return _native.layer(coordinates, sizes, roles, owners, count)


def from_layer(layer: _native.Shape) -> Any:
    """An array with the simplest type for each feature. An empty one is an empty polygon."""
    import shapely

    count, groups = _native.ragged(layer)
    result, is_taken = np.full(count, shapely.Polygon(), dtype=object), np.zeros(count, dtype=bool)
    for code, rows, coordinates, offsets in groups:
        made: Any = shapely.from_ragged_array(shapely.GeometryType(code), coordinates, tuple(offsets) or None)
        for at in np.flatnonzero(is_taken[rows]):
            made[at] = shapely.GeometryCollection([*shapely.get_parts([result[rows[at]], made[at]])])
        result[rows], is_taken[rows] = made, True
    return result


def with_srid(results: Any, sources: Any) -> Any:
    """Each result with the SRID of its source."""
    import shapely

    srids = shapely.get_srid(sources)
    return shapely.set_srid(results, srids) if np.any(srids > 0) else results
