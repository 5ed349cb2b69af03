"""Files, pictures and checks."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from polysect import _native
from polysect._kinds import spread, taken
from polysect._shapes import Mesh, Polysolid, Region, handle, wrapped

Paths: TypeAlias = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


class Fault(NamedTuple):
    """A way in which a shape is not valid, and where."""

    cause: str
    place: list[float]


def check(shape: Any, *, gap: float = 0) -> list[Fault]:
    """Why a shape is not valid as it stands. The list is empty if it is.

    The features of a `Layer` must also not overlap, and must leave no gap that is narrower than `gap`.
    """
    return [Fault(*fault) for fault in handle(shape).faults(gap)]


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    crs: str | None = None,
    accuracy: float | None = None,
    layer: str | None = None,
    keep_z: bool = False,
    library: Paths = (),
    font: Paths = (),
    repair: bool = False,
) -> Region | Mesh | Polysolid:
    """The shape in a file, in the format of its extension. A map gives a `Layer`.

    The shape keeps the file's groups, colours and coordinate system, and hands them on to results.
    `crs` names that system, whatever the file says. `accuracy` is how far edges may stray from curves.
    `layer` names the one to read, in a file that has several. `keep_z` keeps the Z and M values of a map.
    A model may also import from the folders in `library`, and set text in the files in `font`. With `repair`,
    its open meshes are repaired. What was skipped gives a warning.
    """
    folders, fonts = ([it] if isinstance(it, str | os.PathLike) else list(it) for it in (library, font))
    shape, notes = _native.read(path, format, crs, (accuracy, layer, keep_z), (folders, fonts, repair))
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return wrapped(shape, shape.is_layer)


def write(
    shape: Any,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    layer: str | None = None,
    hairline: bool = False,
    arcs: bool = False,
    accuracy: float | None = None,
    accept_faults: bool = False,
) -> None:
    """Writes a shape in the format of the file's extension. A failure leaves the old file whole.

    `layer` names it in a GeoPackage. With `hairline`, SVG has thin red outlines without fill, at true size,
    for a laser cutter. With `accept_faults`, a mesh is written even if the format's floats leave it invalid.
    With `arcs`, DXF and SVG have arcs where vertices follow a circle, within the `accuracy`.
    """
    options = {"format": format or Path(path).suffix, "accept_faults": accept_faults}
    _native.save(handle(shape, True, only_polygons=False), path, layer, (hairline, arcs, accuracy), options)


class Picture:
    """Shapes, each in its own colour. A notebook shows it."""

    def __init__(self, shapes: list[_native.Shape], size: int, view: tuple[float, float] | None) -> None:
        self._arguments = shapes, size, view

    def to_svg(self) -> str:
        """As the text of an SVG file."""
        return _native.draw(*self._arguments, True).decode()

    def to_png(self) -> bytes:
        """As the bytes of a PNG file."""
        return _native.draw(*self._arguments, False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an .svg or a .png file."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".svg", ".png"):
            raise _native.FormatError(f"{path}: a picture's format is .svg or .png")
        _native.replace_file(path, _native.draw(*self._arguments, suffix == ".svg"))

    _repr_svg_ = to_svg


def draw(*shapes: Any, size: int = 480, view: tuple[float, float] | None = None) -> Picture:
    """A picture whose longer side has `size` pixels. `view` is an azimuth and elevation, in degrees."""
    return Picture(taken(spread(shapes), {}, only_polygons=False)[0], size, view)
