"""Divides the plane into boxes that hold about equally many vertices."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from polysect._arrays import Points
from polysect.dask._batch import Batch


class Box(NamedTuple):
    """A side that is no seam is infinite."""

    left: float
    bottom: float
    right: float
    top: float

    def meets(self, other: "Box") -> bool:
        return all(self[axis] <= other[axis + 2] and other[axis] <= self[axis + 2] for axis in (0, 1))

    def halves(self, axis: int, at: float) -> tuple["Box", "Box"]:
        if axis == 0:
            return self._replace(right=at), self._replace(left=at)
        return self._replace(top=at), self._replace(bottom=at)


@dataclass
class Sample:
    """Points that each stand for some of a batch's vertices, and the box around all of those."""

    points: Points
    weights: Points
    box: Box

    @staticmethod
    def of(batch: Batch, size: int) -> "Sample":
        all_points = batch.coordinates
        chosen = np.random.default_rng(0).choice(len(all_points), min(size, len(all_points)), replace=False)
        box = Box(*all_points.min(axis=0, initial=np.inf), *all_points.max(axis=0, initial=-np.inf))
        return Sample(all_points[chosen], np.full(len(chosen), len(all_points) / max(len(chosen), 1)), box)


@dataclass
class Tile:
    box: Box
    halves: tuple["Tile", "Tile"] | None = None

    def descendants(self, most: int) -> list["Tile"]:
        """At most that many, which together are this tile."""
        if most < 2 or not self.halves:
            return [self]
        return [tile for half in self.halves for tile in half.descendants(most // 2)]


def tiling(samples: list[Sample], count: int) -> Tile:
    points = np.concatenate([sample.points for sample in samples])
    weights = np.concatenate([sample.weights for sample in samples])
    return _divided(Box(-np.inf, -np.inf, np.inf, np.inf), points, weights, count)


def _divided(box: Box, points: Points, weights: Points, count: int) -> Tile:
    if count == 1 or len(points) < 2:
        return Tile(box)
    axis = int(np.ptp(points, axis=0).argmax())
    order = points[:, axis].argsort()
    loads = weights[order].cumsum()
    # A seam through a vertex adds none there, and follows the borders of a grid.
    seam = float(points[order[loads.searchsorted(loads[-1] * (count // 2) / count)], axis])
    if not box[axis] < seam < box[axis + 2]:
        return Tile(box)
    (low, high), below, above = box.halves(axis, seam), points[:, axis] < seam, points[:, axis] > seam
    halves = (
        _divided(low, points[below], weights[below], count // 2),
        _divided(high, points[above], weights[above], count - count // 2),
    )
    return Tile(box, halves)
