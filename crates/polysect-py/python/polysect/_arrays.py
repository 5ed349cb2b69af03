"""Flat arrays, and the shapes of NumPy, Shapely and trimesh as native ones.

Shapely and trimesh are never imported to ask what something is: if they are not loaded, it is not theirs.
"""

import sys
from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from polysect import _native
from polysect._native import Error, Shape

Points: TypeAlias = NDArray[np.float64]
Offsets: TypeAlias = NDArray[np.int64]
Number = TypeVar("Number", np.float64, np.int64)

LINE_STRING, LINEAR_RING, POLYGON = 1, 2, 3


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
    is_single = isinstance(vertices, np.ndarray) and vertices.dtype == np.float32
    if isinstance(faces, np.ndarray):
        if faces.ndim != 2 and faces.size:
            raise Error(f"expected a row of indices for each face, but the array has shape {faces.shape}")
        if faces.shape[-1] == 3:
            return _native.mesh(points(vertices, 3), indices(faces.ravel()), None, is_single)
        corners, sizes = faces.ravel(), np.broadcast_to(faces.shape[-1], len(faces))
    else:
        corners, sizes = np.concatenate(faces or [[]]), np.array([len(face) for face in faces])
    layout = None if (sizes == 3).all() else (offsets(sizes), np.arange(len(sizes) + 1))
    return _native.mesh(points(vertices, 3), indices(corners), layout, is_single)


def single_parts(geometries: Any, types: Sequence[int], what: str) -> tuple[Any, Offsets]:
    """The parts of Shapely geometries that are not empty, and the offsets that divide them among those."""
    import shapely

    array = np.asarray(geometries, dtype=object)
    parts, owner = array, np.arange(len(array))
    while (shapely.get_type_id(parts) > POLYGON).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    is_kept = ~(shapely.is_missing(parts) | shapely.is_empty(parts))
    parts, owner = parts[is_kept], owner[is_kept]
    is_wanted = np.isin(shapely.get_type_id(parts), types)
    if not is_wanted.all():
        # `make_valid` leaves what has collapsed as lines beside the polygons.
        is_stray = ~is_wanted & ~(np.isin(owner, owner[is_wanted]) & (POLYGON in types))
        for stray in np.flatnonzero(is_stray)[:1]:
            raise Error(f"expected {what}, but geometry {owner[stray]} holds a {parts[stray].geom_type}")
        parts, owner = parts[is_wanted], owner[is_wanted]
    return parts, offsets(np.bincount(owner, minlength=len(array)))


def runs(parts: Any) -> tuple[Offsets, Offsets]:
    """How many runs of points each of Shapely's single geometries has, and the size of each run."""
    import shapely

    counts = shapely.get_num_interior_rings(parts) + 1
    # Only polygons with holes are taken apart, since that copies their rings.
    sizes = np.repeat(shapely.get_num_coordinates(parts), counts)
    sizes[np.repeat(counts > 1, counts)] = shapely.get_num_coordinates(shapely.get_rings(parts[counts > 1]))
    return counts, sizes


def from_shapely(geometries: Any) -> list[Shape]:
    import shapely

    polygons, features = single_parts(geometries, [POLYGON], "polygons")
    ring_counts, sizes = runs(polygons)
    coordinates = points(shapely.get_coordinates(polygons))
    return _native.regions(*_opened(coordinates, offsets(sizes)), offsets(ring_counts), features)


def to_shapely(shapes: Sequence[Shape]) -> Any:
    """An array with a `MultiPolygon` for each region of several polygons, and a `Polygon` for any other."""
    import shapely

    coordinates, rings, polygons, features = _native.region_arrays(shapes)
    result, counts = np.full(len(shapes), shapely.Polygon(), dtype=object), np.diff(features)
    if len(coordinates):
        closed: Any = shapely.linearrings(coordinates, indices=owners(rings))
        parts, owner = np.asarray(shapely.polygons(closed, indices=owners(polygons))), owners(features)
        is_alone = counts[owner] == 1
        result[counts == 1] = parts[is_alone]
        if not is_alone.all():
            shapely.multipolygons(parts[~is_alone], indices=owner[~is_alone], out=result)
    return result


def to_triangles(shape: Shape) -> tuple[Points, Offsets]:
    vertices, corners, _ = _native.mesh_arrays(shape.triangulated())
    return vertices, corners.reshape(-1, 3)


def to_rings(shape: Shape) -> list[Points]:
    coordinates, rings, _, _ = _native.region_arrays([shape])
    return split(coordinates, rings)
