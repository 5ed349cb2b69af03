"""Overloads, written once, which tell a type checker that a result is of its first operand's kind."""

from collections.abc import Callable, Iterable
from typing import (
    TYPE_CHECKING,
    Any,
    Concatenate,
    ParamSpec,
    Protocol,
    TypeAlias,
    TypeVar,
    Unpack,
    cast,
    overload,
)

from numpy.typing import NDArray

from polysect._kinds import Options
from polysect._shapes import Mesh, Polysolid, Region

if TYPE_CHECKING:
    from shapely import MultiPolygon, Polygon
    from shapely.geometry.base import BaseGeometry


class _Trimesh(Protocol):
    """A `trimesh.Trimesh`, whether or not trimesh is installed."""

    @property
    def is_volume(self) -> Any: ...


class _GeoSeries(Protocol):
    """A `geopandas.GeoSeries`, likewise."""

    @property
    def sindex(self) -> Any: ...


Polygons: TypeAlias = "Polygon | MultiPolygon"
Rest = ParamSpec("Rest")
Same = TypeVar("Same", bound=Region | Mesh | _Trimesh)
Series = TypeVar("Series", bound=_GeoSeries)


class Operation(Protocol[Rest]):
    @overload
    def __call__(self, shape: Same, /, *args: Rest.args, **kwargs: Rest.kwargs) -> Same: ...
    @overload
    def __call__(self, shape: Series, /, *args: Rest.args, **kwargs: Rest.kwargs) -> Series: ...
    @overload
    def __call__(
        self, shape: "BaseGeometry", /, *args: Rest.args, **kwargs: Rest.kwargs
    ) -> "BaseGeometry": ...
    @overload
    def __call__(self, shape: Any, /, *args: Rest.args, **kwargs: Rest.kwargs) -> Any: ...


class Reduction(Protocol[Rest]):
    @overload
    def __call__(self, shapes: Iterable[Same], /, *args: Rest.args, **kwargs: Rest.kwargs) -> Same: ...
    @overload
    def __call__(
        self, shapes: "list[BaseGeometry]", /, *args: Rest.args, **kwargs: Rest.kwargs
    ) -> Polygons: ...
    @overload
    def __call__(self, shapes: Any, /, *args: Rest.args, **kwargs: Rest.kwargs) -> Any: ...


class Boolean(Protocol):
    @overload
    def __call__(
        self, first: Same, /, *others: "Region | Mesh | _Trimesh | BaseGeometry", **options: Unpack[Options]
    ) -> Same: ...
    @overload
    def __call__(self, first: Polysolid, /, *others: Any, **options: Unpack[Options]) -> Polysolid: ...
    @overload
    def __call__(
        self, first: "BaseGeometry", /, *others: "BaseGeometry", **options: Unpack[Options]
    ) -> Polygons: ...
    @overload
    def __call__(self, first: Series, second: Any, /, **options: Unpack[Options]) -> Series: ...
    @overload
    def __call__(self, shapes: Iterable[Same], /, **options: Unpack[Options]) -> Same: ...
    @overload
    def __call__(self, shapes: "Iterable[BaseGeometry]", /, **options: Unpack[Options]) -> Polygons: ...
    @overload
    def __call__(
        self, first: "Iterable[BaseGeometry | None]", second: Any, /, **options: Unpack[Options]
    ) -> NDArray[Any]: ...
    @overload
    def __call__(self, *operands: Any, **options: Unpack[Options]) -> Any: ...


def operation(function: Callable[Concatenate[Any, Rest], Any]) -> Operation[Rest]:
    return cast(Operation[Rest], function)


def reduction(function: Callable[Concatenate[Any, Rest], Any]) -> Reduction[Rest]:
    return cast(Reduction[Rest], function)


def boolean(function: Callable[..., Any]) -> Boolean:
    return cast(Boolean, function)
