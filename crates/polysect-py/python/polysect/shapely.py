"""Shapely's functions, with its arguments and answers, computed exactly.

    import polysect.shapely
    polysect.shapely.patch()

After that, Shapely's own set operations and buffers call polysect, and so does all that is built on them,
such as GeoPandas. Or use this module in the place of `shapely`: any name that it lacks is Shapely's.

Operands may be of any type, and need not be valid. Results keep their lines and points.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from shapely import Geometry, lib

from polysect import _native
from polysect._offsets import shapely_style
from polysect._rows import Rows, is_series, objects

# Shapely's functions and methods check their arguments, and then call these, which `patch` replaces.
_THEIRS = dict(vars(lib))
_POLYGON, _MULTI_POLYGON, _COLLECTION = 3, 6, 7


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return getattr(shapely, name)


def _rows(*arguments: Any) -> Rows | None:
    """Arrays of other libraries, such as xarray's, take over Shapely's functions in ways of their own."""
    is_plain = (
        type(it) is np.ndarray or is_series(it) or not hasattr(it, "__array_ufunc__") for it in arguments
    )
    return Rows(*arguments) if all(is_plain) else None


def _require_scalar(grid_size: Any) -> None:
    if not np.isscalar(grid_size):
        raise ValueError("grid_size parameter only accepts scalar values")


def _combined(name: str, operation: str, a: Any, b: Any, grid_size: Any, kwargs: dict[str, Any]) -> Any:
    if grid_size is not None:
        _require_scalar(grid_size)
    if not kwargs and (grid_size is None or 0 <= grid_size < np.inf):
        if isinstance(a, Geometry) and isinstance(b, Geometry):
            if results := _native.combine(operation, [a], [b], grid_size):
                return results[0]
        elif (rows := _rows(a, b)) is not None:
            if (
                results := _native.combine(operation, rows.columns[0], rows.columns[1], grid_size)
            ) is not None:
                return rows.geometries(results)
    if grid_size is None:
        return _THEIRS[name](a, b, **kwargs)
    return _THEIRS[f"{name}_prec"](a, b, grid_size, **kwargs)


def intersection(a: Any, b: Any, grid_size: float | None = None, **kwargs: Any) -> Any:
    """The points that both have. Polygons that only touch give a line or a point."""
    return _combined("intersection", "intersection", a, b, grid_size, kwargs)


def union(a: Any, b: Any, grid_size: float | None = None, **kwargs: Any) -> Any:
    """The points that either has."""
    return _combined("union", "union", a, b, grid_size, kwargs)


def difference(a: Any, b: Any, grid_size: float | None = None, **kwargs: Any) -> Any:
    """The part of `a` that is not in `b`."""
    return _combined("difference", "difference", a, b, grid_size, kwargs)


def symmetric_difference(a: Any, b: Any, grid_size: float | None = None, **kwargs: Any) -> Any:
    """The parts of each that are not in the other."""
    return _combined("symmetric_difference", "xor", a, b, grid_size, kwargs)


def _along(geometries: Any, axis: int | None) -> Any:
    """An array whose last axis is the one to reduce."""
    array = np.asarray(geometries, dtype=object)
    return array.ravel() if axis is None else np.moveaxis(array, axis, -1)


def _united(table: Any, grid_size: Any, kwargs: dict[str, Any]) -> Any:
    """The union along the last axis, unless that is a call for Shapely."""
    if kwargs or not (grid_size is None or 0 <= grid_size < np.inf):
        return NotImplemented
    count = int(np.prod(table.shape[:-1]))
    groups = np.repeat(np.arange(count, dtype=np.int64), table.shape[-1])
    results = _native.unite(table.ravel().tolist(), groups, count, None, grid_size)
    return NotImplemented if results is None else objects(results).reshape(table.shape[:-1])[()]


def union_all(geometries: Any, grid_size: float | None = None, axis: int | None = None, **kwargs: Any) -> Any:
    """The union of all geometries, or of those along an axis, rounded once. Missing ones are skipped."""
    if grid_size is not None:
        _require_scalar(grid_size)
    result = _united(_along(geometries, axis), grid_size, kwargs)
    return (
        shapely.union_all(geometries, grid_size=grid_size, axis=axis, **kwargs)
        if result is NotImplemented
        else result
    )


unary_union = union_all


def _union_of_each(collections: Any, grid_size: float | None = None, **kwargs: Any) -> Any:
    """Shapely gathers the geometries of `union_all` into collections before it calls this."""
    table = np.asarray(collections, dtype=object)[..., None]
    if (
        shapely.is_geometry(table).all()
        and (result := _united(table, grid_size, kwargs)) is not NotImplemented
    ):
        return result
    if grid_size is None:
        return _THEIRS["unary_union"](collections, **kwargs)
    return _THEIRS["unary_union_prec"](collections, grid_size, **kwargs)


def _folded(operation: Callable[[Any, Any], Any], table: Any, **kwargs: Any) -> Any:
    """An operation on the geometries along the last axis, in turn."""
    if kwargs or not shapely.is_valid_input(table).all():
        return _THEIRS[f"{operation.__name__}_all"](table, **kwargs)
    result = np.empty(table.shape[:-1], dtype=object)
    for at in np.ndindex(result.shape):
        present = [geometry for geometry in table[at] if geometry is not None]
        result[at] = functools.reduce(operation, present) if present else shapely.GeometryCollection()
    return result[()]


def intersection_all(geometries: Any, axis: int | None = None, **kwargs: Any) -> Any:
    """The intersection of all geometries, or of those along an axis, in turn. Missing ones are skipped."""
    return _folded(intersection, _along(geometries, axis), **kwargs)


def _buffered(geometry: Any, distance: Any, *style: Any, **kwargs: Any) -> Any:
    """The style is as for `buffer`, but with numbers for the cap and the join."""
    segments, cap, join, mitre_limit, _ = style
    if not kwargs and segments > 0 and 1 <= cap <= 3 and 1 <= join <= 3 and mitre_limit > 0:
        if isinstance(geometry, Geometry) and isinstance(distance, int | float):
            if results := _native.buffer([geometry], [distance], shapely_style(*style)):
                return results[0]
        elif (rows := _rows(geometry, distance)) is not None:
            if (
                results := _native.buffer(rows.columns[0], rows.columns[1], shapely_style(*style))
            ) is not None:
                return rows.geometries(results)
    numbers = np.intc(segments), np.intc(cap), np.intc(join)
    return _THEIRS["buffer"](geometry, distance, *numbers, mitre_limit, np.bool_(style[4]), **kwargs)


_CAPS = {style.name: style.value for style in shapely.BufferCapStyle}
_JOINS = {style.name: style.value for style in shapely.BufferJoinStyle}


def buffer(
    geometry: Any,
    distance: Any,
    quad_segs: int = 8,
    cap_style: Any = "round",
    join_style: Any = "round",
    mitre_limit: float = 5.0,
    single_sided: bool = False,
    **kwargs: Any,
) -> Any:
    """All points within a distance or, for a negative one, those at least so deep inside."""
    style = quad_segs, cap_style, join_style, mitre_limit, single_sided
    if all(isinstance(each, str | int | float | np.generic) for each in style):
        cap, join = _CAPS.get(cap_style, cap_style), _JOINS.get(join_style, join_style)
        if not isinstance(cap, str) and not isinstance(join, str):
            return _buffered(geometry, distance, quad_segs, cap, join, mitre_limit, single_sided, **kwargs)
    # Shapely words the error.
    return shapely.buffer(geometry, distance, *style, **kwargs)


def make_valid(geometry: Any, *, method: Any = "linework", keep_collapsed: bool = True, **kwargs: Any) -> Any:
    """A valid geometry that keeps all edges ("linework"), or what the rings enclose ("structure")."""
    theirs = functools.partial(shapely.make_valid, method=method, keep_collapsed=keep_collapsed, **kwargs)
    is_known = isinstance(method, str) and (
        method == "structure" or (method == "linework" and keep_collapsed)
    )
    if kwargs or not is_known or not np.isscalar(keep_collapsed) or (rows := _rows(geometry)) is None:
        return theirs(geometry)
    results = objects(rows.columns[0])
    types = np.where(shapely.is_empty(results), -1, shapely.get_type_id(results))
    is_polygonal = np.isin(types, [_POLYGON, _MULTI_POLYGON])
    valid = _native.make_valid(results[is_polygonal].tolist(), method == "structure", bool(keep_collapsed))
    if valid is None:
        return theirs(geometry)
    results[is_polygonal] = objects(valid)
    for at in np.flatnonzero(types == _COLLECTION):
        # By structure, GEOS keeps no collapsed member of a collection.
        members = make_valid(
            shapely.get_parts(results[at]), method=method, keep_collapsed=method == "linework"
        )
        results[at] = shapely.set_srid(shapely.geometrycollections(members), shapely.get_srid(results[at]))
    # Lines and points are made valid without any arithmetic.
    is_other = ~is_polygonal & (types != _COLLECTION)
    results[is_other] = theirs(results[is_other])
    return rows.geometries(results)


def relate(a: Any, b: Any, **kwargs: Any) -> Any:
    """The DE-9IM matrix, as nine letters."""
    if not kwargs and (rows := _rows(a, b)) is not None:
        if (results := _native.relate(rows.columns[0], rows.columns[1], None)) is not None:
            return rows.values(objects(results))
    return shapely.relate(a, b, **kwargs)


def _holds(question: str, theirs: Callable[..., Any], a: Any, b: Any, kwargs: dict[str, Any]) -> Any:
    if not kwargs:
        if isinstance(a, Geometry) and isinstance(b, Geometry):
            if results := _native.relate([a], [b], question):
                return np.bool_(results[0])
        elif (rows := _rows(a, b)) is not None:
            if (results := _native.relate(rows.columns[0], rows.columns[1], question)) is not None:
                return rows.values(np.array(results, dtype=bool))
    return theirs(a, b, **kwargs)


def relate_pattern(a: Any, b: Any, pattern: Any, **kwargs: Any) -> Any:
    """Whether the DE-9IM matrix matches a pattern of nine letters."""
    theirs = functools.partial(shapely.relate_pattern, pattern=pattern)
    is_pattern = isinstance(pattern, str) and not set(pattern) - set("012TF*")
    return _holds(pattern, theirs, a, b, kwargs) if is_pattern else theirs(a, b, **kwargs)


def _predicate(name: str, meaning: str) -> Callable[..., Any]:
    def holds(a: Any, b: Any, **kwargs: Any) -> Any:
        return _holds(name, getattr(shapely, name), a, b, kwargs)

    holds.__name__ = holds.__qualname__ = name
    holds.__doc__ = f"Whether {meaning}."
    return holds


disjoint = _predicate("disjoint", "they share no point")
intersects = _predicate("intersects", "they share a point")
equals = _predicate("equals", "they have the same points")
touches = _predicate("touches", "they share a point, but their interiors do not")
crosses = _predicate(
    "crosses", "their interiors meet in fewer dimensions than one has, and neither covers the other"
)
overlaps = _predicate(
    "overlaps", "their interiors meet in the dimension of both, and neither covers the other"
)
contains = _predicate("contains", "`a` covers `b`, and their interiors share a point")
contains_properly = _predicate("contains_properly", "`b` lies in the interior of `a`")
within = _predicate("within", "`b` contains `a`")
covers = _predicate("covers", "`b` is not empty, and has no point outside `a`")
covered_by = _predicate("covered_by", "`b` covers `a`")


def _replacements() -> dict[str, Callable[..., Any]]:
    """Shapely has a function for arrays and one for single geometries, each with and without a grid."""
    ours: dict[str, Callable[..., Any]] = {
        function.__name__: function for function in (intersection, union, difference, symmetric_difference)
    }
    ours["unary_union"] = _union_of_each
    twins = {
        name + suffix: ours[name] for name in ours for suffix in ("", "_scalar", "_prec", "_prec_scalar")
    }
    for operation in (intersection, symmetric_difference):
        twins[f"{operation.__name__}_all"] = functools.partial(_folded, operation)
    twins["buffer"] = _buffered
    return {name: function for name, function in twins.items() if name in _THEIRS}


def patch() -> None:
    """Makes Shapely's set operations and `buffer` call polysect: functions, methods and operators alike.

    That holds in this process, also for names that were imported before.
    """
    vars(lib).update(_replacements())


def unpatch() -> None:
    """Undoes `patch`."""
    vars(lib).update({name: _THEIRS[name] for name in _replacements()})
