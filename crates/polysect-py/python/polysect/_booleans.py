"""Booleans, partitions and sections."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from polysect import _arrays, _geometries, _native
from polysect._kinds import Options, given, is_layer, settings, taken
from polysect._shapes import Row


def _of_all(operation: str, operands: Iterable[Any], options: Options) -> Any:
    listed = list(operands)
    geometries = _geometries.as_array(listed) if listed else None
    if geometries is not None and geometries.ndim == 1:
        return _of_geometries(operation, geometries, options)
    shapes, library = taken(listed)
    return given(
        _native.boolean(operation, shapes or [_arrays.from_rings([])], settings(options, library)), library
    )


def _of_geometries(operation: str, geometries: Any, options: Options) -> Any:
    keep_z = options.get("keep_z", False)
    if operation == "union" and "engine" not in options:
        layer = _geometries.to_layer(geometries, keep_z, only_polygons=True)
        union = _native.dissolve_rows([layer], np.zeros(len(geometries), dtype=np.int64), 1, options)
        result = _geometries.from_layer(union)
    elif keep_z:
        layers = [_geometries.to_layer(each, True, only_polygons=True) for each in geometries.reshape(-1, 1)]
        shape = _native.boolean(operation, layers, options)
        raised = _geometries.from_layer(shape)
        result = raised if len(raised) else _arrays.to_shapely([shape])
    else:
        result = _arrays.to_shapely([_native.boolean(operation, _arrays.from_shapely(geometries), options)])
    return _geometries.with_srid(result, geometries[:1])[0]


def _elementwise(operation: str, a: Any, b: Any, options: Options) -> Any:
    import shapely

    (own_a, at_a), (own_b, at_b) = map(_geometries.distinct, (a, b))
    at_a, at_b = np.broadcast_arrays(at_a, at_b)
    is_present = ~(shapely.is_missing(own_a)[at_a] | shapely.is_missing(own_b)[at_b])
    keep_z = options.get("keep_z", False)
    first, second = (_geometries.to_layer(each, keep_z, only_polygons=True) for each in (own_a, own_b))
    pairs = _arrays.indices(at_a[is_present]), _arrays.indices(at_b[is_present])
    made = _geometries.from_layer(_native.combine_rows(operation, (first, second), pairs, options))
    result = np.full(is_present.shape, None, dtype=object)
    result[is_present] = _geometries.with_srid(made, own_a[pairs[0]])
    return result


def _boolean(operation: str, operands: Sequence[Any], options: Options) -> Any:
    if len(operands) == 1 and is_layer(operands[0]):
        return _of_all(operation, operands[0], options)
    if not any(map(is_layer, operands)):
        return _of_all(operation, operands, options)
    if len(operands) == 2 and "engine" not in options:
        a, b = map(_geometries.as_array, operands)
        if a is not None and b is not None:
            return _elementwise(operation, a, b, options)

    def each(*shapes: Any) -> Any:
        return None if any(shape is None for shape in shapes) else _of_all(operation, shapes, options)

    return np.frompyfunc(each, len(operands), 1)(*(np.asarray(operand, dtype=object) for operand in operands))


def union(*operands: Any, **options: Unpack[Options]) -> Any:
    """What any operand covers, as the same kind of shape as the first. Of one, that dissolves and repairs it.

    An operand is a polysect, Shapely or trimesh shape, a ring of points, a list of one polygon's rings, or a
    tuple of vertices and faces. A single list of shapes gives the operands, as in trimesh. Beside other
    operands, a list or array of geometries is combined element by element, as in Shapely.
    """
    return _boolean("union", operands, options)


def intersection(*operands: Any, **options: Unpack[Options]) -> Any:
    """What all operands cover. They are as for `union`."""
    return _boolean("intersection", operands, options)


def difference(*operands: Any, **options: Unpack[Options]) -> Any:
    """What the first operand covers and no other does. They are as for `union`."""
    return _boolean("difference", operands, options)


def xor(*operands: Any, **options: Unpack[Options]) -> Any:
    """What an odd number of operands cover. They are as for `union`."""
    return _boolean("xor", operands, options)


def union_all(shapes: Iterable[Any], *, axis: int | None = None, **options: Unpack[Options]) -> Any:
    """What any of the shapes covers, or an array of that along an `axis`. Missing geometries are skipped."""
    return _reduced("union", shapes, axis, options)


def intersection_all(shapes: Iterable[Any], *, axis: int | None = None, **options: Unpack[Options]) -> Any:
    """What all of the shapes cover. They are as for `union_all`."""
    return _reduced("intersection", shapes, axis, options)


def _reduced(operation: str, shapes: Any, axis: int | None, options: Options) -> Any:
    if axis is None:
        is_table = isinstance(shapes, np.ndarray) and shapes.dtype == object
        return _of_all(operation, _present(shapes.ravel() if is_table else shapes), options)
    rows = np.moveaxis(np.asarray(shapes, dtype=object), axis, -1)
    result = np.empty(rows.shape[:-1], dtype=object)
    for at in np.ndindex(result.shape):
        result[at] = _of_all(operation, _present(rows[at]), options)
    return result[()]


def _present(shapes: Any) -> list[Any]:
    return [shape for shape in ([shapes] if _arrays.is_shapely(shapes) else shapes) if shape is not None]


def evaluate(expression: str, operands: Mapping[str, Any], **options: Unpack[Options]) -> Any:
    """An expression of named shapes, rounded once.

    From the tightest to the loosest, its operators are `!`, `-`, `&`, `^` and `|`.
    A result can be unbounded only if an operand is a `Polysolid`.
    """
    shapes, library = taken(operands.values())
    return given(_native.evaluate(expression, list(operands), shapes, settings(options, library)), library)


def partition(*meshes: Any, **options: Unpack[Options]) -> Any:
    """All faces, cut so that none crosses another. The meshes may be open."""
    shapes, library = taken(meshes)
    return given(_native.partition(shapes, settings(options, library)), library)


def repair(mesh: Any, **options: Unpack[Options]) -> Any:
    """A valid solid from a broken mesh: cracks are sewn, faces turned, holes filled and crossings resolved.

    The logger `polysect` counts each, and what was dropped. A `tolerance` is also the widest crack.
    """
    (native,), library = taken([mesh])
    return given(_native.repair(native, settings(options, library)), library)


def section(shape: Any, plane: Row, **options: Unpack[Options]) -> Any:
    """The slice by the hyperplane `A x + B y + ... = D`, given as `(A, B, ..., D)`, in an orthonormal frame.

    A mesh gives a `Region`, or rings if it was arrays. Any other shape gives a `Polysolid`.
    """
    (native,), library = taken([shape])
    return given(_native.section(native, list(plane), options), library)
