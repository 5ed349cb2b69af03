"""Arguments that are taken element by element, as in Shapely: one value, lists, arrays or pandas' series."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from polysect import _arrays
from polysect._native import Error


def is_series(value: object) -> bool:
    return sys.modules.get("pandas") is not None and isinstance(value, sys.modules["pandas"].Series)


def are_geometries(value: Any) -> bool:
    """Whether it is one of Shapely's geometries or None, or any array of those."""
    if not _arrays.has_shapely() or _arrays.depth(value):
        return False
    if not (isinstance(value, list | tuple) or hasattr(value, "__array__")):
        return value is None or _arrays.is_shapely(value)
    if isinstance(value, list | tuple) and any(map(_arrays.is_mesh_pair, value[:1])):
        return False
    return bool(np.all(sys.modules["shapely"].is_valid_input(np.asarray(value, dtype=object))))


def require_one_system(*values: Any) -> None:
    systems = [value.crs for value in values if is_series(value) and getattr(value, "crs", None) is not None]
    for other in systems[1:]:
        if other != systems[0]:
            raise Error(
                f"one series is in the coordinate system {systems[0].to_string()[:60]}, but another is in "
                f"{other.to_string()[:60]}\n  reproject one of them with `to_crs`"
            )


def objects(values: Sequence[Any]) -> Any:
    """A flat array. NumPy would otherwise look into each value for a further axis."""
    return np.fromiter(values, dtype=object, count=len(values))


class Rows:
    """Arguments that are broadcast against each other, after two series are paired by their labels."""

    def __init__(self, *arguments: Any) -> None:
        if len(arguments) == 2 and all(map(is_series, arguments)):
            arguments = arguments[0].align(arguments[1])
        self._series = [argument for argument in arguments if is_series(argument)]
        arrays = np.broadcast_arrays(*(np.asarray(argument, dtype=object) for argument in arguments))
        self._shape = arrays[0].shape
        self.columns: list[list[Any]] = [array.ravel().tolist() for array in arrays]

    def values(self, results: Any) -> Any:
        """A flat array in the arrangement of the arguments."""
        if self._series:
            return sys.modules["pandas"].Series(results, index=self._series[0].index)
        return results.reshape(self._shape)[()]

    def geometries(self, results: Sequence[Any]) -> Any:
        """The same for geometries. Those of a `GeoSeries` are one, with its name and coordinate system."""
        located = [series for series in self._series if hasattr(series, "crs")]
        if not located:
            return self.values(objects(results))
        crs = next((series.crs for series in located if series.crs is not None), None)
        return type(located[0])(objects(results), index=located[0].index, crs=crs, name=located[0].name)

    def in_place(self, results: Sequence[Any]) -> Any:
        """The same, with None wherever the first argument has it."""
        pairs = zip(self.columns[0], results, strict=True)
        return self.geometries([None if source is None else result for source, result in pairs])
