"""The operations on frames in memory. The native side makes the geometries, and pandas the columns."""

import warnings
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries
from geopandas.array import GeometryArray

from polysect import _arrays, _native, _rows
from polysect._arrays import Offsets

How: TypeAlias = Literal["intersection", "union", "identity", "symmetric_difference", "difference"]
HOWS = get_args(How)
Options: TypeAlias = Mapping[str, object]


class Overlay(NamedTuple):
    keep_geom_type: bool
    make_valid: bool
    options: Options


class Dissolve(NamedTuple):
    grouping: dict[str, Any]
    aggfunc: Any
    arguments: dict[str, Any]
    as_index: bool
    options: Options


def compare_systems(a: Any, b: Any) -> None:
    if a.crs != b.crs:
        names = ["none" if crs is None else crs.to_string()[:60] for crs in (a.crs, b.crs)]
        warnings.warn(f"CRS mismatch: {names[0]} and {names[1]}; reproject one with `to_crs`", stacklevel=3)


def geometries_of(frame: Any) -> Any:
    return np.asarray(frame.geometry.array, dtype=object)


def _layer(geometries: Any) -> _native.Shape:
    return _native.gathered(_native.from_shapely(list(geometries), True, False))


def _geometries(layer: _native.Shape) -> Any:
    return _rows.objects(_native.to_shapely(_native.features(layer)))


def dimension_of(frame: Any) -> int:
    """The greatest among its geometries, or -1 if it has none."""
    return int(np.max(shapely.get_dimensions(geometries_of(frame)), initial=-1))


def _with_geometries(rows: Any, geometries: Any) -> Any:
    array = GeometryArray(geometries, crs=rows.crs)
    if isinstance(rows, GeoSeries):
        return type(rows)(array, index=rows.index, name=rows.name)
    rows = rows.copy(deep=False)
    rows[rows.geometry.name] = array
    return rows


def polygons_of(mask: Any) -> Any:
    """A mask of any kind as an array."""
    if isinstance(mask, GeoDataFrame | GeoSeries):
        return geometries_of(mask)
    if isinstance(mask, shapely.Polygon | shapely.MultiPolygon):
        return np.array([mask], dtype=object)
    if pd.api.types.is_list_like(mask) and len(mask) == 4:
        return np.array([shapely.box(*mask)], dtype=object)
    raise TypeError("`mask` must be a GeoDataFrame, a GeoSeries, a polygon, or (minx, miny, maxx, maxy)")


def clip(frame: Any, polygons: Any, options: Options) -> Any:
    mask = _layer(polygons)
    parts = _geometries(_native.clip_rows(_layer(geometries_of(frame)), mask, False, options))
    kept = np.flatnonzero(~shapely.is_empty(parts))
    return _with_geometries(frame.take(kept), parts[kept])


def overlay_rows(a: Any, b: Any, how: How, settings: Overlay, dimension: int) -> tuple[Any, Offsets, Offsets]:
    """The geometries, and each frame's row that they come from, or -1. `dimension` is the one to keep."""
    arrays = geometries_of(a), geometries_of(b)
    if 0 <= dimension_of(a) < 2 and 0 <= dimension_of(b) < 2:
        raise NotImplementedError("one of the frames of an overlay must have polygons")
    if not settings.make_valid and (
        count := sum(np.sum(shapely.is_geometry(it) & ~shapely.is_valid(it)) for it in arrays)
    ):
        raise ValueError(f"{count} geometries are invalid, and make_valid=False was passed")
    layer, (in_a, in_b) = _native.overlay_rows(_layer(arrays[0]), _layer(arrays[1]), how, settings.options)
    shapes = _geometries(layer)
    kept = (
        shapely.get_dimensions(shapes) == dimension
        if settings.keep_geom_type and dimension >= 0
        else slice(None)
    )
    return shapes[kept], in_a[kept], in_b[kept]


def joined(
    a: Any, b: Any, rows: tuple[Any, Offsets, Offsets], may_lack: tuple[bool, bool] = (False, False)
) -> Any:
    """The columns of both frames for some rows. A frame that `may_lack` gets types that hold nulls."""
    tables = [pd.DataFrame(it.drop(columns=[it.geometry.name, "geometry"], errors="ignore")) for it in (a, b)]
    shared, sides = set(tables[0].columns) & set(tables[1].columns), []
    for table, positions, suffix, has_nulls in zip(tables, rows[1:], "12", may_lack, strict=True):
        # With a null, truth values would become objects, which Dask takes for text.
        nullable = {name: "boolean" for name in table.select_dtypes(bool) if has_nulls}
        numbered = table.reset_index(drop=True).astype(nullable)
        taken = numbered.reindex(np.append(positions, -1) if has_nulls else positions)
        names = {name: f"{name}_{suffix}" for name in shared}
        sides.append(taken.iloc[: len(positions)].reset_index(drop=True).rename(columns=names))
    return GeoDataFrame(pd.concat(sides, axis=1), geometry=GeometryArray(rows[0], crs=a.crs))


def rest_of(frame: Any, rows: tuple[Any, Offsets, Offsets]) -> Any:
    return _with_geometries(frame.take(rows[1]).reset_index(drop=True), rows[0])


def overlay(a: Any, b: Any, how: How, settings: Overlay) -> Any:
    rows = overlay_rows(a, b, how, settings, dimension_of(a))
    return rest_of(a, rows) if how == "difference" else joined(a, b, rows)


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
    layer, groups = (
        _layer(geometries_of(frame)[has_group]),
        _arrays.indices(numbers[has_group].astype(np.int64)),
    )
    unions = np.full(len(sizes), None, dtype=object)
    unions[has_rows] = _geometries(
        _native.dissolve_rows(layer, groups, int(has_rows.sum()), settings.options)
    )
    result = type(frame)({name: GeometryArray(unions, crs=frame.crs)}, index=sizes.index, geometry=name).join(
        table
    )
    return result if settings.as_index else result.reset_index()
