"""Labelled polygons as flat arrays, which workers send and spill at the speed of a copy."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dask.sizeof import sizeof
from numpy.typing import NDArray

from polysect import _arrays, _native
from polysect._arrays import Offsets, Points
from polysect._kinds import Library, all_given, taken


def _members(divisions: Offsets, chosen: Offsets) -> tuple[Offsets, Offsets]:
    """The positions of the items of some lists, and the offsets that divide those."""
    counts = np.diff(divisions)[chosen]
    offsets = _arrays.offsets(counts)
    return np.arange(offsets[-1]) + np.repeat(divisions[chosen] - offsets[:-1], counts), offsets


class Batch:
    def __init__(
        self, labels: NDArray[np.object_], coordinates: Points, rings: Offsets, polygons: Offsets
    ) -> None:
        self.labels, self.coordinates, self.rings, self.polygons = labels, coordinates, rings, polygons

    @staticmethod
    def of(features: Sequence[tuple[Any, Any]]) -> tuple["Batch", Library]:
        shapes, library = taken((shape for _, shape in features), {})
        return Batch.of_regions([label for label, _ in features], shapes), library

    @staticmethod
    def of_regions(labels: Sequence[Any], shapes: Sequence[_native.Shape]) -> "Batch":
        coordinates, rings, polygons, features = _native.region_arrays(shapes)
        if not np.isfinite(coordinates).all():
            raise _native.Error("a polygon has a coordinate that is not finite")
        batch = Batch(
            np.fromiter(labels, object, len(labels))[_arrays.owners(features)], coordinates, rings, polygons
        )
        return batch if batch.sizes().all() else batch.take(batch.sizes() > 0)

    @staticmethod
    def joined(batches: Sequence["Batch"]) -> "Batch":
        parts = [Batch.of_regions([], []), *batches]
        return Batch(
            np.concatenate([part.labels for part in parts]),
            np.concatenate([part.coordinates for part in parts]),
            _arrays.offsets(np.concatenate([np.diff(part.rings) for part in parts])),
            _arrays.offsets(np.concatenate([np.diff(part.polygons) for part in parts])),
        )

    def sizes(self) -> Offsets:
        return np.diff(self.rings[self.polygons])

    def corners(self) -> tuple[Points, Points]:
        """The least and the greatest coordinates of each polygon."""
        starts = self.rings[self.polygons[:-1]]
        return np.minimum.reduceat(self.coordinates, starts), np.maximum.reduceat(self.coordinates, starts)

    def take(self, selection: NDArray[Any]) -> "Batch":
        chosen = np.arange(len(self.labels))[selection]
        rings, polygon_offsets = _members(self.polygons, chosen)
        points, ring_offsets = _members(self.rings, rings)
        return Batch(self.labels[chosen], self.coordinates[points], ring_offsets, polygon_offsets)

    def within(self, boxes: Sequence[tuple[float, float, float, float]]) -> list["Batch"]:
        low, high = self.corners()
        return [self.take(np.asarray(((low < box[2:]) & (high > box[:2])).all(axis=1))) for box in boxes]

    def by_label(self) -> tuple[list[Any], list[_native.Shape]]:
        """The distinct labels, and the region of each."""
        numbers: dict[Any, int] = {}
        groups = np.array([numbers.setdefault(label, len(numbers)) for label in self.labels], dtype=np.int64)
        ordered = self.take(np.argsort(groups, kind="stable")) if len(numbers) > 1 else self
        return list(numbers), ordered._regions(_arrays.offsets(np.bincount(groups)))

    def shapes(self, library: Library) -> Any:
        return all_given(self._regions(np.arange(len(self.polygons))), library)

    def _regions(self, features: Offsets) -> list[_native.Shape]:
        rings, polygons = _arrays.indices(self.rings), _arrays.indices(self.polygons)
        return _native.regions(_arrays.points(self.coordinates), rings, polygons, features)


@sizeof.register(Batch)  # type: ignore[untyped-decorator]
def _size(batch: Batch) -> int:
    return batch.labels.nbytes + batch.coordinates.nbytes + batch.rings.nbytes + batch.polygons.nbytes
