"""The union, dissolve and overlay of layers that do not fit in memory, on Dask.

Space is divided into tiles of about equal load. Each polygon goes whole to every tile that its box meets,
each tile is computed alone, and pieces that reach a seam are merged on the way up the tree of tiles.

A layer is a `dask.bag.Bag` of Shapely geometries or `Region`s. It is computed twice: at once for a sample,
and again with the result. Results are bags of single polygons of the same kind.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import dask.bag
from dask.bag import Bag
from dask.base import compute
from dask.delayed import Delayed, delayed

from polysect._kinds import Library
from polysect._layers import canonical
from polysect.dask._batch import Batch
from polysect.dask._pieces import Relabel, merged, pieces
from polysect.dask._tiles import Box, Sample, Tile, tiling

__all__ = ["dissolve", "overlay", "union"]

# The most parts that one task splits a batch into. More tiles are reached in stages, so that the number of
# tasks does not grow with the product of partitions and tiles.
_FAN = 32


def union(layer: Bag, *, tiles: int | None = None) -> Bag:
    """The polygons of what any geometry covers. By default there are as many tiles as partitions."""
    return _run([(layer, _unlabelled)], _each_label, _polygon, tiles)


def dissolve(layer: Bag, *, tiles: int | None = None) -> Bag:
    """From pairs `(key, geometry)`, a pair `(key, polygon)` for each polygon of each key's union."""
    return _run([(layer, _keyed)], _each_label, _with_key, tiles)


def overlay(a: Bag, b: Bag, *, tiles: int | None = None) -> Bag:
    """From pairs `(key, geometry)`, a triple `(keys of a, keys of b, polygon)` for each piece.

    A piece is a largest connected polygon that the same keys cover. Those are given as frozensets.
    """
    return _run([(a, partial(_sided, 0)), (b, partial(_sided, 1))], _all_labels, _with_sides, tiles)


def _unlabelled(geometry: Any) -> tuple[Any, Any]:
    return None, geometry


def _keyed(record: tuple[Any, Any]) -> tuple[Any, Any]:
    return canonical(record[0]), record[1]


def _sided(side: int, record: tuple[Any, Any]) -> tuple[Any, Any]:
    return (side, canonical(record[0])), record[1]


def _each_label(covering: list[Any]) -> list[Any]:
    return covering


def _all_labels(covering: list[Any]) -> list[Any]:
    return [tuple(frozenset(key for side, key in covering if side == wanted) for wanted in (0, 1))]


def _polygon(_: Any, polygon: Any) -> Any:
    return polygon


def _with_key(key: Any, polygon: Any) -> Any:
    return key, polygon


def _with_sides(sides: Any, polygon: Any) -> Any:
    return *sides, polygon


_Labelling = Callable[[Any], tuple[Any, Any]]
_Recording = Callable[[Any, Any], Any]


def _read(records: Iterable[Any], label: _Labelling) -> Batch:
    return Batch.of([label(record) for record in records])[0]


def _sample(records: Iterable[Any], label: _Labelling, size: int) -> tuple[Sample, Library]:
    batch, library = Batch.of([label(record) for record in records])
    return Sample.of(batch, size), library


def _records(batch: Batch, record: _Recording, library: Library) -> list[Any]:
    return list(map(record, batch.labels, batch.shapes(library)))


def _run(
    layers: list[tuple[Bag, _Labelling]], relabel: Relabel, record: _Recording, tiles: int | None
) -> Bag:
    partitions = [(part, label) for layer, label in layers for part in layer.to_delayed()]
    count = max(layer.npartitions for layer, _ in layers) if tiles is None else tiles
    if count < 1:
        raise ValueError(f"there must be at least one tile, not {count}")
    size = 256 * (count // len(partitions) + 1)
    found = compute(*(delayed(_sample)(part, label, size) for part, label in partitions))
    filled = [
        (partition, each[0], each[1])
        for partition, each in zip(partitions, found, strict=True)
        if each[0].weights.size
    ]
    if not filled:
        return dask.bag.from_sequence([], npartitions=1)  # type: ignore[no-any-return]
    root = tiling([sample for _, sample, _ in filled], count)
    routed = _routed([(delayed(_read)(*partition), sample.box) for partition, sample, _ in filled], root)

    finished: list[Delayed] = []

    def unfinished(tile: Tile) -> Delayed:
        if tile.halves:
            both = delayed(merged, nout=2)(*map(unfinished, tile.halves), tile.halves[0].box, tile.box)
        else:
            both = delayed(pieces, nout=2)(routed[tile.box], tile.box, relabel)
        finished.append(delayed(_records)(both[0], record, filled[0][2]))
        return both[1]  # type: ignore[no-any-return]

    unfinished(root)
    return dask.bag.from_delayed(finished)  # type: ignore[no-any-return]


def _routed(batches: list[tuple[Delayed, Box]], tile: Tile) -> dict[Box, list[Delayed]]:
    """For each leaf of a tile, the batches of polygons whose boxes meet it."""
    targets = tile.descendants(_FAN)
    arrivals: dict[Box, list[Delayed]] = {target.box: [] for target in targets}
    for batch, around in batches:
        boxes = [box for box in arrivals if box.meets(around)]
        for box, part in zip(boxes, delayed(Batch.within, nout=len(boxes))(batch, boxes), strict=True):
            arrivals[box].append(part)
    for target in targets:
        if target.halves:
            parts = arrivals.pop(target.box)
            groups = [delayed(Batch.joined)(parts[at : at + _FAN]) for at in range(0, len(parts), _FAN)]
            arrivals |= _routed([(group, target.box) for group in groups], target)
    return arrivals
