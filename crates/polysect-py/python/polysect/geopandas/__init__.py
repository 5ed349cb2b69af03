"""GeoPandas' `overlay`, `clip` and `dissolve`, with its arguments and answers, computed exactly.

They take `dask_geopandas` frames too. Each function also takes `tolerance` and `grid_size`.
"""

from typing import Any, Literal

from geopandas import GeoDataFrame, GeoSeries

from polysect._layers import How
from polysect.geopandas import _frames

__all__ = ["clip", "dissolve", "overlay"]


def _is_lazy(frame: Any) -> bool:
    return hasattr(frame, "__dask_graph__")


def overlay(
    df1: Any,
    df2: Any,
    how: How = "intersection",
    keep_geom_type: bool | None = None,
    make_valid: bool = True,
    *,
    tolerance: float | None = None,
    grid_size: float | None = None,
) -> Any:
    """A row for each pair of geometries that meet, or for what is left of one, with the columns of both.

    With `keep_geom_type`, rows have only parts of the first frame's dimension. Invalid polygons are
    repaired or, without `make_valid`, refused.
    """
    if how not in _frames.HOWS:
        raise ValueError(f"`how` is {how!r}, but must be one of {', '.join(_frames.HOWS)}")
    if isinstance(df1, GeoSeries) or isinstance(df2, GeoSeries):
        raise NotImplementedError("an overlay takes frames, not series")
    _frames.compare_systems(df1, df2)
    settings = _frames.Overlay(keep_geom_type, make_valid, _frames.Rounding(tolerance, grid_size))
    if _is_lazy(df1) or _is_lazy(df2):
        from polysect.geopandas import _partitions

        return _partitions.overlay(df1, df2, how, settings)
    return _frames.overlay(df1, df2, how, settings)


def clip(
    gdf: Any,
    mask: Any,
    keep_geom_type: bool = False,
    sort: bool = False,
    *,
    tolerance: float | None = None,
    grid_size: float | None = None,
) -> Any:
    """The part of each geometry in a mask: a frame, a series, a polygon, or `(minx, miny, maxx, maxy)`.

    With `keep_geom_type`, the lines and points at which a geometry only touches the mask go. Rows always keep
    their order, so `sort` changes nothing.
    """
    if not (isinstance(gdf, GeoDataFrame | GeoSeries) or _is_lazy(gdf)):
        raise TypeError(f"`gdf` must be a GeoDataFrame or a GeoSeries, not {type(gdf).__name__}")
    if hasattr(mask, "crs"):
        _frames.compare_systems(gdf, mask)
    rounding = _frames.Rounding(tolerance, grid_size)
    settings = _frames.Clip.of(mask.geometry.compute() if _is_lazy(mask) else mask, keep_geom_type, rounding)
    if _is_lazy(gdf):
        from polysect.geopandas import _partitions

        return _partitions.clip(gdf, settings)
    return _frames.clip(gdf, settings)


def dissolve(
    gdf: Any,
    by: Any = None,
    aggfunc: Any = "first",
    as_index: bool = True,
    level: Any = None,
    sort: bool = True,
    observed: bool = False,
    dropna: bool = True,
    method: Literal["unary", "coverage", "disjoint_subset"] = "unary",
    grid_size: float | None = None,
    *,
    tolerance: float | None = None,
    **kwargs: Any,
) -> Any:
    """The union of each group's geometries, beside its other columns as `aggfunc` makes them one.

    The arguments are those of `GeoDataFrame.dissolve`. Every `method` gives the exact union.
    """
    if method not in ("unary", "coverage", "disjoint_subset"):
        raise ValueError(f"there is no method {method!r}")
    grouping = {"by": by, "level": level, "sort": sort, "observed": observed, "dropna": dropna}
    settings = _frames.Dissolve(grouping, aggfunc, kwargs, as_index, _frames.Rounding(tolerance, grid_size))
    if _is_lazy(gdf):
        from polysect.geopandas import _partitions

        return _partitions.dissolve(gdf, settings)
    return _frames.dissolve(gdf, settings)
