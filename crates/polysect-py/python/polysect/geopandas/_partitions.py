"""The operations on `dask_geopandas` frames, partition by partition.

A row is computed from whole geometries, whichever partitions those are in, so it is the row that a frame in
memory gives. A tolerance or a grid makes neighbours depend on each other, and holds within a partition.
"""

from typing import Any

import dask.dataframe
import dask_geopandas
import numpy as np
import pandas as pd
import shapely
from dask.base import compute
from dask.delayed import delayed

from polysect._layers import How
from polysect.geopandas import _frames
from polysect.geopandas._frames import Clip, Dissolve, Overlay, meets


def _frame(partitions: list[Any], empty: Any) -> Any:
    return dask.dataframe.from_delayed(partitions, meta=empty, verify_meta=False)


def clip(frame: Any, settings: Clip) -> Any:
    # One task holds the mask, so that it is sent to each worker once.
    held = delayed(settings, traverse=False)
    return _frame([delayed(_frames.clip)(part, held) for part in frame.to_delayed()], frame._meta)


def dissolve(frame: Any, settings: Dissolve) -> Any:
    """Each group is brought into one partition."""
    keys = settings.grouping["by"]
    names = [] if keys is None else keys if isinstance(keys, list) else [keys]
    if settings.grouping["level"] is not None or not all(
        np.isscalar(it) and it in frame.columns for it in names
    ):
        raise NotImplementedError("a Dask frame is dissolved by the names of its columns")
    # Each partition would list every category.
    settings = settings._replace(grouping={**settings.grouping, "observed": True})
    empty = _frames.dissolve(frame._meta_nonempty, settings).iloc[:0]
    parts = frame.to_delayed()
    dealt = [delayed(_dealt, nout=len(parts))(part, names, len(parts)) for part in parts]
    held = delayed(settings, traverse=False)
    return _frame([delayed(_dissolved)(list(shares), held) for shares in zip(*dealt, strict=True)], empty)


def _dealt(part: Any, names: list[Any], count: int) -> list[Any]:
    """The rows for each partition of the result, in their order, which `first` and `last` depend on."""
    keys = pd.DataFrame(part[names])
    # A column of whole numbers is one of floats in a partition where it has a null.
    keys = keys.astype({name: float for name in names if pd.api.types.is_numeric_dtype(keys[name])})
    codes = pd.util.hash_pandas_object(keys, index=False).to_numpy() if names else np.zeros(len(part))
    return [part[codes % count == share] for share in range(count)]


def _dissolved(shares: list[Any], settings: Dissolve) -> Any:
    return _frames.dissolve(pd.concat(shares), settings)


def _survey(part: Any) -> tuple[Any, list[int]]:
    bounds = shapely.bounds(_frames.geometries_of(part))
    low, high = np.fmin.reduce(bounds[:, :2], initial=np.inf), np.fmax.reduce(bounds[:, 2:], initial=-np.inf)
    return np.concatenate([low, high]), _frames.dimensions_of(_frames.geometries_of(part))


def _near(part: Any, box: Any) -> Any:
    return part[meets(shapely.bounds(_frames.geometries_of(part)), box)]


def overlay(a: Any, b: Any, how: How, settings: Overlay) -> Any:
    """Each partition meets those rows of the other frame that reach into its box."""
    frames = [
        it if hasattr(it, "to_delayed") else dask_geopandas.from_geopandas(it, npartitions=1) for it in (a, b)
    ]
    parts, empties = [list(frame.to_delayed()) for frame in frames], [frame._meta for frame in frames]
    surveys = compute(*([delayed(_survey)(part) for part in side] for side in parts))
    dimension = max((each for _, found in surveys[0] for each in found), default=None)
    held = delayed(settings, traverse=False)
    tasks = []
    for side in (0, 1) if how in ("union", "symmetric_difference") else (0,):
        for part, (box, _) in zip(parts[side], surveys[side], strict=True):
            others = zip(parts[1 - side], surveys[1 - side], strict=True)
            near = [delayed(_near)(other, box) for other, (its, _) in others if meets(its, box)]
            tasks.append(delayed(_overlaid)(part, near or [empties[1 - side]], side, how, held, dimension))
    return _frame(tasks, _overlaid(empties[0], [empties[1]], 0, how, settings, dimension))


def _overlaid(
    part: Any, near: list[Any], side: int, how: How, settings: Overlay, dimension: int | None
) -> Any:
    """The rows of one partition: for the first frame its pairs and rests, and for the second its rests."""
    other, has_pairs = pd.concat(near), side == 0 and how in ("intersection", "identity", "union")
    own: How = "difference" if not has_pairs else "intersection" if how == "intersection" else "identity"
    shapes, in_part, in_other = _frames.overlay_rows(part, other, own, settings, dimension)
    if how == "difference":
        return _frames.rest_of(part, (shapes, in_part, in_other))
    may_lack = how in ("union", "symmetric_difference"), how != "intersection"
    if side == 0:
        return _frames.joined(part, other, (shapes, in_part, in_other), may_lack, is_lazy=True)
    return _frames.joined(other, part, (shapes, in_other, in_part), may_lack, is_lazy=True)
