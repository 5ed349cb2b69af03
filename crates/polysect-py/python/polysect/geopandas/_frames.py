"""The operations on frames in memory. The native side makes the geometries, and pandas the columns."""

import warnings
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries
from geopandas.array import GeometryArray

from polysect import _arrays, _native
from polysect._arrays import Offsets
from polysect._layers import How
from polysect._rows import objects

HOWS = get_args(How)
TYPES = "Point", "LineString", "Polygon"
POINT, COLLECTION = 0, 7
# Each geometry, and its row in either frame or -1.
OverlayRows = tuple[Any, Offsets, Offsets]


class Rounding(NamedTuple):
    tolerance: float | None
    grid_size: float | None


class Overlay(NamedTuple):
    keep_geom_type: bool | None
    make_valid: bool
    rounding: Rounding


class Clip(NamedTuple):
    mask: Any
    is_rectangle: bool
    keep_geom_type: bool
    rounding: Rounding

    @staticmethod
    def of(mask: Any, keep_geom_type: bool, rounding: Rounding) -> "Clip":
        if isinstance(mask, GeoDataFrame | GeoSeries):
            union = unions(geometries_of(mask), np.zeros(len(mask), dtype=np.int64), 1, Rounding(None, None))[
                0
            ]
            return Clip(union, False, keep_geom_type, rounding)
        if isinstance(mask, shapely.Polygon | shapely.MultiPolygon):
            return Clip(mask, False, keep_geom_type, rounding)
        if pd.api.types.is_list_like(mask) and len(mask) == 4:
            return Clip(shapely.box(*mask), True, keep_geom_type, rounding)
        raise TypeError("`mask` must be a GeoDataFrame, a GeoSeries, a polygon, or (minx, miny, maxx, maxy)")


class Dissolve(NamedTuple):
    grouping: dict[str, Any]
    aggfunc: Any
    arguments: dict[str, Any]
    as_index: bool
    rounding: Rounding


def compare_systems(a: Any, b: Any) -> None:
    if a.crs != b.crs:
        names = ["none" if crs is None else crs.to_string()[:60] for crs in (a.crs, b.crs)]
        advice = "reproject one with `to_crs`"
        warnings.warn(f"CRS mismatch between the CRS {names[0]} and {names[1]}; {advice}", stacklevel=3)


def geometries_of(frame: Any) -> Any:
    return np.asarray(frame.geometry.array, dtype=object)


def dimensions_of(geometries: Any) -> list[int]:
    """Those that they have, in order. Collections and missing geometries have none."""
    types = shapely.get_type_id(geometries)
    return [at for at, own in enumerate([(0, 4), (1, 2, 5), (3, 6)]) if np.isin(types, own).any()]


def meets(boxes: Any, box: Any) -> Any:
    return (boxes[..., :2] <= box[2:]).all(axis=-1) & (box[:2] <= boxes[..., 2:]).all(axis=-1)


def unions(geometries: Any, groups: Offsets, count: int, rounding: Rounding) -> Any:
    results = _native.unite(geometries.tolist(), groups, count, *rounding)
    if results is None:
        raise _native.Error("a line or a polygon has a coordinate that is not finite")
    return objects(results)


def _with_geometries(rows: Any, geometries: Any) -> Any:
    array = GeometryArray(geometries, crs=rows.crs)
    if isinstance(rows, GeoSeries):
        return type(rows)(array, index=rows.index, name=rows.name)
    rows = rows.copy(deep=False)
    rows[rows.geometry.name] = array
    return rows


def clip(frame: Any, settings: Clip) -> Any:
    geometries, margin = geometries_of(frame), settings.rounding.tolerance or 0
    box = shapely.bounds(settings.mask) + [-margin, -margin, margin, margin]
    near = np.flatnonzero(meets(shapely.bounds(geometries), box))
    lists = geometries[near].tolist(), [settings.mask]
    found, positions, _, _ = _native.overlay_frames(lists, "intersection", None, *settings.rounding)
    parts, kept = objects(found), near[positions]
    is_point = shapely.get_type_id(geometries[kept]) == POINT
    if settings.rounding.grid_size is None:
        parts[is_point] = geometries[kept[is_point]]
    if settings.is_rectangle:
        # Of all but single points, GeoPandas keeps nothing that lies only on the border of a rectangle.
        border = shapely.boundary(settings.mask)
        has_lines = (shapely.get_dimensions(parts) < 2) | (shapely.get_type_id(parts) == COLLECTION)
        for at in np.flatnonzero(has_lines & ~is_point):
            parts[at] = (_native.combine("difference", [parts[at]], [border], None) or [parts[at]])[0]
        parts, kept = parts[~shapely.is_empty(parts)], kept[~shapely.is_empty(parts)]
    clipped = _with_geometries(frame.take(kept), parts)
    return _of_own_dimension(clipped, geometries) if settings.keep_geom_type else clipped


def _of_own_dimension(clipped: Any, sources: Any) -> Any:
    """If any row has become a collection, GeoPandas gives each part of every row a row of its own."""
    dimensions = dimensions_of(sources)
    if len(dimensions) > 1 or (shapely.get_type_id(sources) == COLLECTION).any():
        warnings.warn(
            "keep_geom_type is ignored, since the frame has collections or mixed types", stacklevel=4
        )
        return clipped
    if (shapely.get_type_id(geometries_of(clipped)) == COLLECTION).any():
        clipped = clipped.explode(index_parts=False)
    is_kept = np.isin(shapely.get_dimensions(geometries_of(clipped)), dimensions)
    return clipped if is_kept.all() else clipped[is_kept]


def overlay_rows(a: Any, b: Any, how: How, settings: Overlay, dimension: int | None) -> OverlayRows:
    """`dimension` is the one to keep, if any is."""
    arrays = geometries_of(a), geometries_of(b)
    for number, array in enumerate(arrays, start=1):
        if len(dimensions_of(array)) > 1:
            raise NotImplementedError(f"df{number} mixes polygons, lines or points; overlay each type apart")
        if not settings.make_valid and (
            count := np.sum(shapely.is_geometry(array) & ~shapely.is_valid(array))
        ):
            raise ValueError(
                f"df{number} has {count} invalid input geometries, and make_valid=False was passed"
            )
    kind = None if dimension is None or settings.keep_geom_type is False else TYPES[dimension]
    lists = [array.tolist() for array in arrays]
    shapes, in_a, in_b, has_dropped = _native.overlay_frames(lists, how, kind, *settings.rounding)
    if has_dropped and settings.keep_geom_type is None:
        advice = "pass `keep_geom_type=False` to keep them"
        warnings.warn(
            f"`keep_geom_type=True` in overlay dropped parts that are no {kind}; {advice}", stacklevel=4
        )
    return objects(shapes), in_a, in_b


def joined(a: Any, b: Any, rows: OverlayRows, may_lack: tuple[bool, bool], is_lazy: bool = False) -> Any:
    """The columns of both frames for some rows. A frame that `may_lack` gets types that hold nulls."""
    tables = [pd.DataFrame(it.drop(columns=[it.geometry.name, "geometry"], errors="ignore")) for it in (a, b)]
    shared, sides = set(tables[0].columns) & set(tables[1].columns), []
    for table, positions, suffix, has_nulls in zip(tables, rows[1:], "12", may_lack, strict=True):
        # With a null, truth values would become objects, which Dask takes for text.
        nullable = {name: "boolean" for name in table.select_dtypes(bool) if has_nulls and is_lazy}
        numbered = table.reset_index(drop=True).astype(nullable)
        taken = numbered.reindex(np.append(positions, -1) if has_nulls else positions)
        names = {name: f"{name}_{suffix}" for name in shared}
        sides.append(taken.iloc[: len(positions)].reset_index(drop=True).rename(columns=names))
    joint = pd.concat(sides, axis=1)
    if not joint.columns.is_unique and all(table.columns.is_unique for table in tables):
        name = joint.columns[joint.columns.duplicated()][0]
        raise ValueError(f"the suffixes _1 and _2 would give two columns the name {name!r}; rename one first")
    return GeoDataFrame(joint, geometry=GeometryArray(rows[0], crs=a.crs))


def rest_of(frame: Any, rows: OverlayRows) -> Any:
    return _with_geometries(frame.take(rows[1]).reset_index(drop=True), rows[0])


def overlay(a: Any, b: Any, how: How, settings: Overlay) -> Any:
    geometries = geometries_of(a)
    if settings.keep_geom_type is not False and not len(a):
        warnings.warn("`keep_geom_type=True` is invalid when df1 is empty, and is ignored", stacklevel=3)
    elif settings.keep_geom_type is not False and shapely.get_type_id(geometries[0]) == COLLECTION:
        raise TypeError("df1 starts with a collection, which has no type to keep; pass keep_geom_type=False")
    dimensions = dimensions_of(geometries)
    rows = overlay_rows(a, b, how, settings, next(iter(dimensions), None))
    if how == "difference":
        return rest_of(a, rows)
    # GeoPandas has nulls in its columns before it drops the rows of the other frame's dimension.
    has_other_rests = (
        how in ("union", "symmetric_difference") and dimensions_of(geometries_of(b)) != dimensions
    )
    return joined(a, b, rows, (has_other_rests and len(b) > 0, how == "identity"))


def dissolve(frame: Any, settings: Dissolve) -> Any:
    grouping, name = settings.grouping, frame.geometry.name
    if grouping["by"] is None and grouping["level"] is None:
        grouping = {**grouping, "by": np.zeros(len(frame), dtype=np.int64)}
    grouped = pd.DataFrame(frame.drop(columns=name)).groupby(**grouping)
    table = grouped.agg(settings.aggfunc, **settings.arguments)
    table.columns = table.columns.to_flat_index()
    # Rows without a key have no number, and neither have categories without a row.
    numbers, sizes = grouped.ngroup().to_numpy(dtype=float, na_value=np.nan), grouped.size()
    has_group, has_rows = numbers >= 0, sizes.to_numpy() > 0
    groups = _arrays.indices(numbers[has_group].astype(np.int64))
    nothing = shapely.GeometryCollection() if int(pd.__version__.split(".")[0]) >= 3 else None
    united = objects([nothing] * len(sizes))
    united[has_rows] = unions(geometries_of(frame)[has_group], groups, int(has_rows.sum()), settings.rounding)
    result = type(frame)({name: GeometryArray(united, crs=frame.crs)}, index=sizes.index, geometry=name).join(
        table
    )
    return result if settings.as_index else result.reset_index()
