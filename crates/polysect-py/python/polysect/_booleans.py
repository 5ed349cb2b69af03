"""Booleans, partitions and repair."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from polysect import _arrays, _native, _rows, _types
from polysect._kinds import Options, given, is_several, settings, taken


def _of_all(operation: str, operands: Iterable[Any], options: Options) -> Any:
    shapes, library = taken(operands, options)
    result = _native.boolean(operation, shapes or [_arrays.from_rings([])], settings(options, library))
    return given(result, library)


def _boolean(operation: str, operands: Sequence[Any], options: Options) -> Any:
    if not any(map(is_several, operands)):
        return _of_all(operation, operands, options)
    if len(operands) == 1:
        return _of_all(operation, operands[0], options)
    _rows.require_one_system(*operands)
    rows = _rows.Rows(*operands)
    if len(operands) == 2 and all(map(_rows.are_geometries, operands)):
        return rows.geometries(_native.combine_rows(operation, rows.columns[0], rows.columns[1], options))
    return rows.geometries(
        [
            None if any(shape is None for shape in row) else _of_all(operation, row, options)
            for row in zip(*rows.columns, strict=True)
        ]
    )


@_types.boolean
def union(*operands: Any, **options: Unpack[Options]) -> Any:
    """What any operand covers, as the same kind of shape as the first. Of one, that dissolves and repairs it.

    An operand is a polysect, Shapely or trimesh shape, a ring of points, a list of one polygon's rings, or a
    tuple of vertices and faces. A single list of shapes gives the operands, as in trimesh. Beside other
    operands, a list, an array or a `GeoSeries` is combined element by element, as in Shapely.
    """
    return _boolean("union", operands, options)


@_types.boolean
def intersection(*operands: Any, **options: Unpack[Options]) -> Any:
    """What all operands cover. They are as for `union`."""
    return _boolean("intersection", operands, options)


@_types.boolean
def difference(*operands: Any, **options: Unpack[Options]) -> Any:
    """What the first operand covers and no other does. They are as for `union`."""
    return _boolean("difference", operands, options)


@_types.boolean
def xor(*operands: Any, **options: Unpack[Options]) -> Any:
    """What an odd number of operands cover. They are as for `union`."""
    return _boolean("xor", operands, options)


@_types.reduction
def union_all(shapes: Any, *, axis: int | None = None, **options: Unpack[Options]) -> Any:
    """What any of the shapes covers, or an array of that along an `axis`. Missing geometries are skipped."""
    return _reduced("union", shapes, axis, options)


@_types.reduction
def intersection_all(shapes: Any, *, axis: int | None = None, **options: Unpack[Options]) -> Any:
    """What all of the shapes cover. They are as for `union_all`."""
    return _reduced("intersection", shapes, axis, options)


def _reduced(operation: str, shapes: Any, axis: int | None, options: Options) -> Any:
    if axis is None:
        flat = np.asarray(shapes, dtype=object).ravel() if _rows.are_geometries(shapes) else shapes
        return _of_all(operation, [shape for shape in flat if shape is not None], options)
    rows = np.moveaxis(np.asarray(shapes, dtype=object), axis, -1)
    result = np.empty(rows.shape[:-1], dtype=object)
    for at in np.ndindex(result.shape):
        result[at] = _reduced(operation, rows[at], None, options)
    return result[()]


def evaluate(expression: str, operands: Mapping[str, Any], **options: Unpack[Options]) -> Any:
    """An expression of named shapes, rounded once, as the same kind of shape as the first.

    From the tightest to the loosest, its operators are `!`, `-`, `&`, `^` and `|`.
    A result can be unbounded only if an operand is a `Polysolid`.
    """
    shapes, library = taken(operands.values(), options)
    return given(_native.evaluate(expression, list(operands), shapes, settings(options, library)), library)


@_types.operation
def partition(mesh: Any, *others: Any, **options: Unpack[Options]) -> Any:
    """All faces, cut so that none crosses another. The meshes may be open."""
    shapes, library = taken([mesh, *others], options)
    return given(_native.partition(shapes, settings(options, library)), library)


@_types.operation
def repair(mesh: Any, **options: Unpack[Options]) -> Any:
    """A valid solid from a broken mesh: cracks are sewn, faces turned, holes filled and crossings resolved.

    The logger `polysect` counts each, and what was dropped. A `tolerance` is also the widest crack.
    """
    (native,), library = taken([mesh], options)
    return given(_native.repair(native, settings(options, library)), library)
