"""Computes one tile, and merges two along their seam.

A seam is parallel to an axis, and both tiles cross it with the same whole edges. So both round each crossing
to the same point, which lies exactly on the seam, and their pieces meet without gap or overlap. Merging them
makes no new crossing, and therefore rounds nothing.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysect import _arrays, _native
from polysect.dask._batch import Batch
from polysect.dask._tiles import Box

Relabel: TypeAlias = Callable[[list[Any]], list[Any]]
"""From the labels that cover a piece, those of the results that it is part of."""


def _reaches(batch: Batch, box: Box) -> NDArray[np.bool_]:
    """For each polygon and each side of a box that holds it, whether they touch."""
    return np.equal(np.hstack(batch.corners()), box)


def _sorted_out(batch: Batch, box: Box) -> tuple[Batch, Batch]:
    """The finished polygons, and those that may go on beyond the box."""
    is_open = np.asarray(_reaches(batch, box).any(axis=1))
    return batch.take(~is_open), batch.take(is_open)


def _united(batch: Batch) -> Batch:
    labels, regions = batch.by_label()
    return Batch.of_regions(labels, [_native.boolean("union", [region], {}) for region in regions])


def pieces(batches: list[Batch], box: Box, relabel: Relabel) -> tuple[Batch, Batch]:
    batch = Batch.joined(batches)
    if not len(batch.labels):
        return batch, batch
    labels, regions = batch.by_label()
    # Only seams may cut, so every other side stays clear of the polygons.
    reach = 2 * float(np.abs(batch.coordinates).max()) + 1
    left, bottom, right, top = np.clip(box, -reach, reach)
    window = _arrays.from_rings([[left, bottom], [right, bottom], [right, top], [left, top]])
    if len(labels) == 1:
        found = [(_native.boolean("intersection", [*regions, window], {}), relabel(labels))]
    else:
        cells = _native.pieces([window, *regions], {})
        inside = [(cell, covering[1:]) for cell, covering in cells if covering[0] == 0 and covering[1:]]
        found = [(cell, relabel([labels[operand - 1] for operand in covering])) for cell, covering in inside]
    result = Batch.of_regions(
        [label for _, its in found for label in its], [cell for cell, its in found for _ in its]
    )
    # Where keys overlap, each has been cut by the other.
    return _sorted_out(_united(result) if any(len(its) > 1 for _, its in found) else result, box)


def merged(low: Batch, high: Batch, low_box: Box, box: Box) -> tuple[Batch, Batch]:
    """`low_box` is the lower half of `box`."""
    axis = 0 if low_box.right != box.right else 1
    both, seam = Batch.joined([low, high]), low_box[axis + 2]
    least, greatest = both.corners()
    on_seam = (least[:, axis] == seam) | (greatest[:, axis] == seam)
    return _sorted_out(Batch.joined([both.take(~on_seam), _united(both.take(on_seam))]), box)
