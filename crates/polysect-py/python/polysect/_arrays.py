"""Flat arrays, and the shapes of NumPy as native ones.

Shapely and trimesh are never imported to ask what something is: if they are not loaded, it is not theirs.
"""

import sys
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from polysect import _native
from polysect._native import Error, Shape

Points: TypeAlias = NDArray[np.float64]
Offsets: TypeAlias = NDArray[np.int64]
Number = TypeVar("Number", np.float64, np.float32, np.int64, np.int32)


def _plain(values: Any, kind: type[Number]) -> NDArray[Number]:
    """Contiguous and aligned. An array that came from a socket or a file's bytes may start anywhere."""
    array = np.ascontiguousarray(values, dtype=kind)
    return array if array.flags.aligned else array.copy()


def points(values: Any, width: int = 2) -> Points:
    """Rows of coordinates. `width` is that of an empty list."""
    array = _plain(values, np.float64)
    if array.shape == (0,):
        return array.reshape(0, width)
    if array.ndim != 2:
        raise Error(f"expected a row of coordinates for each point, but the array has shape {array.shape}")
    return array


def indices(values: Any) -> Offsets:
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"indices must be integers, not {array.dtype}")
    return _plain(array, np.int64)


def offsets(counts: Any) -> Offsets:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def owners(divisions: Offsets) -> Offsets:
    """For each item, the position of the list that offsets put it in."""
    return np.repeat(np.arange(len(divisions) - 1), np.diff(divisions))


def split(coordinates: Points, divisions: Offsets) -> list[Points]:
    return np.split(coordinates, divisions[1:-1]) if len(divisions) > 1 else []


def has_shapely() -> bool:
    return sys.modules.get("shapely") is not None


def is_shapely(value: object) -> bool:
    return has_shapely() and isinstance(value, sys.modules["shapely"].Geometry)


def are_shapely(values: list[Any]) -> bool:
    """Whether each is one of Shapely's geometries, or None."""
    if (shapely := sys.modules.get("shapely")) is None:
        return False
    for value in values:
        if value is not None and not isinstance(value, shapely.Geometry):
            return False
    return True


def is_trimesh(value: object) -> bool:
    return sys.modules.get("trimesh") is not None and isinstance(value, sys.modules["trimesh"].Trimesh)


def depth(value: Any) -> int:
    """The dimensions of an array of numbers, which may be ragged; 0 for anything else."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim
    if not isinstance(value, list | tuple):
        return 0
    if not value or isinstance(value[0], int | float | np.number):
        return 1
    inner = depth(value[0])
    return inner and inner + 1


def is_mesh_pair(value: Any) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and depth(value) == 3 and np.shape(value[0])[1] == 3


def joined(lists: Any) -> tuple[Points, Offsets]:
    """One list of points, or several."""
    arrays = [points(each) for each in ([lists] if depth(lists) == 2 else lists)]
    return points(np.concatenate(arrays) if arrays else []), offsets([len(array) for array in arrays])


def from_rings(rings: Any) -> Shape:
    """One polygon. A ring's last point is dropped if it repeats the first."""
    coordinates, ends = joined(rings)
    polygons = offsets([len(ends) - 1] if len(ends) > 1 else [])
    return _native.regions(*_opened(coordinates, ends), polygons, offsets([len(polygons) - 1]))[0]


def _opened(coordinates: Points, rings: Offsets) -> tuple[Points, Offsets]:
    is_closed = np.diff(rings) > 1
    starts, ends = rings[:-1][is_closed], rings[1:][is_closed]
    is_closed[is_closed] = (coordinates[starts] == coordinates[ends - 1]).all(axis=1)
    return np.delete(coordinates, rings[1:][is_closed] - 1, axis=0), rings - offsets(is_closed)


def from_faces(vertices: Any, faces: Any) -> Shape:
    """`faces` is an array with a row for each, or a list of lists of any lengths."""
    is_single = isinstance(vertices, np.ndarray) and vertices.dtype == np.float32 and vertices.ndim == 2
    rows = _plain(vertices, np.float32) if is_single else points(vertices, 3)
    if isinstance(faces, np.ndarray):
        if faces.ndim != 2 and faces.size:
            raise Error(f"expected a row of indices for each face, but the array has shape {faces.shape}")
        if faces.shape[-1] == 3:
            flat = faces.ravel()
            return _native.mesh(
                rows, _plain(flat, np.int32) if flat.dtype == np.int32 else indices(flat), None
            )
        corners, sizes = faces.ravel(), np.broadcast_to(faces.shape[-1], len(faces))
    else:
        corners, sizes = np.concatenate(faces or [[]]), np.array([len(face) for face in faces])
    layout = None if (sizes == 3).all() else (offsets(sizes), np.arange(len(sizes) + 1))
    return _native.mesh(rows, indices(corners), layout)


def to_triangles(shape: Shape) -> tuple[Points, Offsets]:
    vertices, corners, _ = _native.mesh_arrays(shape.triangulated())
    return vertices, corners.reshape(-1, 3)


def to_rings(shape: Shape) -> list[Points]:
    coordinates, rings, _, _ = _native.region_arrays([shape])
    return split(coordinates, rings)
