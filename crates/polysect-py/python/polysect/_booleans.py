"""Booleans, partitions and sections."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from polysect import _arrays, _native
from polysect._kinds import Options, given, is_layer, settings, taken
from polysect._shapes import Row


def _of_all(operation: str, operands: Iterable[Any], options: Options) -> Any:
    shapes, library = taken(operands)
    return given(
        _native.boolean(operation, shapes or [_arrays.from_rings([])], settings(options, library)), library
    )


def _boolean(operation: str, operands: Sequence[Any], options: Options) -> Any:
    if len(operands) == 1 and is_layer(operands[0]):
        return _of_all(operation, operands[0], options)
    if not any(map(is_layer, operands)):
        return _of_all(operation, operands, options)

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


def union_all(shapes: Iterable[Any], **options: Unpack[Options]) -> Any:
    """What any of the shapes covers. Missing geometries are skipped."""
    return _of_all("union", _present(shapes), options)


def intersection_all(shapes: Iterable[Any], **options: Unpack[Options]) -> Any:
    """What all of the shapes cover. Missing geometries are skipped."""
    return _of_all("intersection", _present(shapes), options)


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


def section(shape: Any, plane: Row, **options: Unpack[Options]) -> Any:
    """The slice by the hyperplane `A x + B y + ... = D`, given as `(A, B, ..., D)`, in an orthonormal frame.

    A mesh gives a `Region`, or rings if it was arrays. Any other shape gives a `Polysolid`.
    """
    (native,), library = taken([shape])
    return given(_native.section(native, list(plane), options), library)
