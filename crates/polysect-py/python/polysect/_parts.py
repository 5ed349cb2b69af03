"""Transforms, extrusions, and what planes make of shapes."""

from collections.abc import Iterable
from typing import Any, Unpack

from polysect import _native, _types
from polysect._kinds import Options, given, settings, taken
from polysect._shapes import Layer, Mesh, Region, Row, Sizes, numbers


@_types.operation
def transform(shape: Any, /, **steps: Any) -> Any:
    """Moved by `translate=`, `scale=`, `rotate=`, `mirror=` and `matrix=`, in the order given.

    Each is as the method of that name, and `matrix` as `Shape.transform`. Nothing is resolved.
    """
    (native,), library = taken([shape], {}, only_polygons=False)
    rows = [
        (name, list(map(numbers, value if name == "matrix" else [value]))) for name, value in steps.items()
    ]
    return given(_native.transform(native, rows), library)


def extrude(
    region: Any,
    height: float,
    *,
    twist: float = 0,
    slices: int = 0,
    scale: Sizes = 1,
    **options: Unpack[Options],
) -> Mesh:
    """A region raised from z = 0, with its top turned counter-clockwise and then scaled."""
    (native,), _ = taken([region], options)
    return Mesh._of(_native.extrude(native, height, slices, twist, numbers(scale, 2), options))


def revolve(region: Any, *, angle: float = 360, segments: int = 0, **options: Unpack[Options]) -> Mesh:
    """A region turned about its y axis, which becomes z. The segments are those of a full turn; 0 are 64."""
    (native,), _ = taken([region], options)
    return Mesh._of(_native.revolve(native, segments, angle, options))


def split(shape: Any, plane: Iterable[float], **options: Unpack[Options]) -> tuple[Any, Any]:
    """The closed parts where `A x + B y + ...` is below D and above it, given `(A, B, ..., D)`.

    The parts of a mesh that is not closed are left open.
    """
    (native,), library = taken([shape], options)
    below, above = _native.split(native, numbers(plane), settings(options, library))
    return given(below, library), given(above, library)


def section(shape: Any, plane: Row, **options: Unpack[Options]) -> Any:
    """The slice by the hyperplane `A x + B y + ... = D`, given as `(A, B, ..., D)`, in an orthonormal frame.

    A mesh gives a `Region`, or rings if it was arrays. Any other shape gives a `Polysolid`.
    """
    (native,), library = taken([shape], options)
    return given(_native.section(native, list(plane), options), library)


def slice(solid: Any, step: float, **options: Unpack[Options]) -> Layer:
    """A feature for each layer of a solid, with the attribute `z`. The first is half a step up.

    The features of a mesh that is not closed are its contour lines.
    """
    (native,), _ = taken([solid], options)
    return Layer._of(_native.slice_by_step(native, step, options))


def project(solid: Any, **options: Unpack[Options]) -> Region:
    """A solid's shadow on the xy plane."""
    (native,), _ = taken([solid], options)
    return Region._of(_native.project(native, options))
