"""The package's own shapes, which keep their data on the native side between operations."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Self, TypeAlias, cast, overload

from polysect import _arrays, _native, _trimesh
from polysect._arrays import Offsets, Points

Fill: TypeAlias = Literal["auto", "evenodd", "nonzero", "positive", "negative"]
Join: TypeAlias = Literal["round", "mitre", "bevel"]
Cap: TypeAlias = Literal["round", "flat", "square"]
Row: TypeAlias = Iterable[float | Fraction]
Sizes: TypeAlias = float | Iterable[float]
# The style of an offset: its accuracy or a circle's sides, the join, its limit, the cap, and one side.
Drawing: TypeAlias = tuple[float | None, int | None, str, float, str, bool]


def numbers(value: Sizes, count: int = 1) -> list[float]:
    """A list, or one number that stands for that many."""
    return [float(each) for each in value] if isinstance(value, Iterable) else [float(value)] * count


class Counts(NamedTuple):
    """How many parts of each kind a shape has. In 2D, `faces` are polygons."""

    vertices: int
    edges: int
    faces: int
    components: int


class Shape:
    """What regions, meshes and polysolids share. They never change, and `|`, `&`, `-` and `^` combine them.

    Figures are those of the shape as it stands, so they mean most for a valid one, such as any result.

    Primitives and extrusions are models: booleans, transforms and hulls of models alone are computed only
    when a figure, the arrays or a file is asked for, and then all at once. Angles are in degrees.
    """

    __slots__ = ("_handle",)
    _handle: _native.Shape
    # Keeps NumPy from applying an operator to each element of an array on the left.
    __array_ufunc__ = None

    @classmethod
    def _of(cls, handle: _native.Shape) -> Self:
        shape = object.__new__(cls)
        shape._handle = handle
        return shape

    def _like(self, handle: _native.Shape) -> Any:
        """A result of this shape, which is a layer if this is one."""
        return wrapped(handle, isinstance(self, Layer))

    @property
    def dimension(self) -> int:
        """The dimension of its space."""
        return self._handle.dimension

    @property
    def is_empty(self) -> bool:
        """Whether it holds no point."""
        return self._handle.is_empty

    @property
    def measure(self) -> float:
        """Its area, volume and so on; infinite if it is unbounded."""
        return self._handle.measure()

    @property
    def bounds(self) -> Points | None:
        """Two rows: its least and its greatest coordinates. None if it is empty or unbounded."""
        corners = self._handle.bounds()
        return None if corners is None else _arrays.points(corners)

    @property
    def centroid(self) -> tuple[float, ...] | None:
        """Its centre of mass. None if it is empty or unbounded."""
        moments = self._handle.moments()
        return None if moments is None else tuple(moments[0])

    @property
    def inertia(self) -> Points | None:
        """Its inertia tensor about the centroid, at unit density. None if it is empty or unbounded."""
        moments = self._handle.moments()
        return None if moments is None else _arrays.points(moments[1])

    @property
    def counts(self) -> Counts:
        """How many vertices, edges, faces and components it has."""
        return Counts(*self._handle.counts())

    def translate(self, shift: Iterable[float]) -> Self:
        """Shifted by a vector."""
        return self._of(_native.transform(self._handle, [("translate", [numbers(shift)])]))

    def scale(self, factors: Sizes) -> Self:
        """Scaled about the origin, by one factor or by one for each axis."""
        return self._of(_native.transform(self._handle, [("scale", [numbers(factors)])]))

    def rotate(self, degrees: Sizes) -> Self:
        """Turned counter-clockwise about z, or about x, then y, then z. Quarter turns are exact."""
        return self._of(_native.transform(self._handle, [("rotate", [numbers(degrees)])]))

    def mirror(self, normal: Iterable[float]) -> Self:
        """Reflected in the plane or line through the origin that has this normal."""
        return self._of(_native.transform(self._handle, [("mirror", [numbers(normal)])]))

    def transform(self, matrix: Iterable[Iterable[float]]) -> Self:
        """Its image under a matrix, whose rows may end in a shift: 3 x 3, 3 x 4 or 4 x 4 for a mesh."""
        return self._of(_native.transform(self._handle, [("matrix", [numbers(row) for row in matrix])]))

    def hull(self) -> Any:
        """Its convex hull."""
        return self._like(_native.hull([self._handle], {}))

    def offset(
        self, distance: float, accuracy: float | None = None, join: Join = "round", mitre_limit: float = 5.0
    ) -> Any:
        """All points within a distance or, for a negative one, those at least so deep inside."""
        style = accuracy, None, join, mitre_limit, "round", False
        return self._like(_native.offset([self._handle], [distance], style, {})[0])

    def hollow(self, thickness: float, accuracy: float | None = None) -> Any:
        """Without the points that are deeper inside than `thickness`."""
        return self._like(_native.hollow(self._handle, thickness, accuracy, {}))

    def minkowski_sum(self, other: Any) -> Any:
        """All sums of one of its points and one of the other's."""
        return self._like(_native.minkowski(self._handle, handle(other), False, {}))

    def erosion(self, tool: Any) -> Any:
        """All points `p` for which `p + tool` lies in it."""
        return self._like(_native.minkowski(self._handle, handle(tool), True, {}))

    def decompose(self) -> list[Any]:
        """Its connected parts, each with its holes or cavities."""
        return [self._like(part) for part in _native.decompose(self._handle)]

    def split(self, plane: Iterable[float], **options: Any) -> tuple[Self, Self]:
        """The closed parts where `A x + B y + ...` is below D and above it, given `(A, B, ..., D)`."""
        below, above = _native.split(self._handle, numbers(plane), options)
        return self._of(below), self._of(above)

    def trim_by_plane(self, normal: Iterable[float], offset: float = 0) -> Self:
        """The part that a normal points into, from a plane that far from the origin."""
        direction = numbers(normal)
        return self.split([*direction, offset * math.hypot(*direction)])[1]

    def section(self, plane: Row) -> Any:
        """Its slice by the hyperplane `A x + B y + ... = D`. That of a mesh is a `Region`."""
        return self._like(_native.section(self._handle, list(plane), {}))

    def simplify(self, tolerance: float) -> Any:
        """A valid shape with fewer vertices, within `tolerance` of this one."""
        return self._like(_native.simplify(self._handle, tolerance, {}))

    def _combined(self, operation: str, other: Any, is_first: bool = True) -> Any:
        try:
            pair = [self._handle, handle(other)]
        except TypeError:
            return NotImplemented
        return self._like(_native.boolean(operation, pair if is_first else pair[::-1], {}))

    def __or__(self, other: Any) -> Self:
        return cast(Self, self._combined("union", other))

    def __and__(self, other: Any) -> Self:
        return cast(Self, self._combined("intersection", other))

    def __sub__(self, other: Any) -> Self:
        return cast(Self, self._combined("difference", other))

    def __rsub__(self, other: Any) -> Self:
        return cast(Self, self._combined("difference", other, is_first=False))

    def __xor__(self, other: Any) -> Self:
        return cast(Self, self._combined("xor", other))

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__
    __add__ = __radd__ = __or__

    def __invert__(self) -> "Polysolid":
        return Polysolid._of(_native.evaluate("!a", ["a"], [_native.to_polysolid(self._handle, {})], {}))

    def __eq__(self, other: object) -> bool:
        """Polysolids are equal if their sets are, and regions and meshes if their arrays are."""
        return self._handle == other._handle if isinstance(other, Shape) else NotImplemented

    def __repr__(self) -> str:
        extent = (
            "empty"
            if self.is_empty
            else f"bounds {self._handle.bounds()}"
            if self._handle.is_bounded
            else "unbounded"
        )
        return f"<polysect.{type(self).__name__}, {self.dimension}D, {extent}>"

    @classmethod
    def _restore(cls, record: dict[str, Any]) -> Self:
        return cls._of(_native.from_record(record))

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[Any, ...]]:
        return type(self)._restore, (_native.to_record(self._handle),)

    def _repr_svg_(self) -> str | None:
        if self.dimension not in (2, 3) or not self._handle.is_bounded or self.is_empty:
            return None
        return _native.draw([self._handle], 300, None, True).decode()


class Region(Shape):
    """Polygons with holes, from a Shapely geometry, a ring of points, or a list of one polygon's rings."""

    __slots__ = ()

    def __init__(self, shape: Any = ()) -> None:
        self._handle = _of_kind("region", shape)

    @classmethod
    def square(cls, size: Sizes = 1, center: bool = False) -> Self:
        """A rectangle with a corner at the origin, or centred there."""
        return cls._of(_native.square(numbers(size, 2), center))

    @classmethod
    def circle(cls, radius: float, segments: int = 0) -> Self:
        """A regular polygon about the origin, with a corner on the x axis. 0 segments are 64."""
        return cls._of(_native.circle(radius, segments))

    @classmethod
    def text(
        cls,
        text: str,
        size: float = 10,
        font: str = "",
        *,
        halign: Literal["left", "center", "right"] | None = None,
        valign: Literal["baseline", "bottom", "center", "top"] | None = None,
        spacing: float = 1,
        direction: Literal["ltr", "rtl", "ttb", "btt"] | None = None,
        language: str = "en",
        script: str = "",
        segments: int = 0,
        font_file: str | os.PathLike[str] | None = None,
    ) -> Self:
        """The outlines of one line of text, with the arguments of OpenSCAD's `text`.

        A capital is about `size` tall. `font` is a family and its style: `"Liberation Serif:style=Bold"`.
        Without one, it is that of `font_file`, or else Liberation Sans. A missing font or glyph warns.
        """
        layout, locale = [halign, valign, direction], [language, script]
        shape, notes = _native.text((text, size, spacing, segments), (font, font_file), layout, locale)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return cls._of(shape)

    def extrude(self, height: float, slices: int = 0, twist: float = 0, scale: Sizes = 1) -> "Mesh":
        """Raised from z = 0, with its top turned counter-clockwise and then scaled.

        Without a number of slices, a twisted wall has 64 for a full turn, and an uneven scale 64.
        """
        return Mesh._of(_native.extrude(self._handle, height, slices, twist, numbers(scale, 2), {}))

    def revolve(self, segments: int = 0, angle: float = 360) -> "Mesh":
        """Turned about its y axis, which becomes z. The segments are those of a full turn; 0 are 64."""
        return Mesh._of(_native.revolve(self._handle, segments, angle, {}))

    @classmethod
    def from_arrays(cls, coordinates: Any, ring_offsets: Any, polygon_offsets: Any) -> Self:
        """From what `arrays` gives."""
        rings, polygons = _arrays.indices(ring_offsets), _arrays.indices(polygon_offsets)
        whole = _arrays.offsets([len(polygons) - 1])
        return cls._of(_native.regions(_arrays.points(coordinates), rings, polygons, whole)[0])

    @property
    def arrays(self) -> tuple[Points, Offsets, Offsets]:
        """All points, the offsets that divide them into open rings, and those that divide the rings."""
        return _native.region_arrays([self._handle])[:3]

    @property
    def rings(self) -> list[Points]:
        """Each polygon's outline, and then its holes."""
        return _arrays.to_rings(self._handle)

    def to_shapely(self) -> Any:
        """A `Polygon` or a `MultiPolygon`, or a collection for a layer that has lines or points too."""
        return _native.to_shapely([self._handle])[0]


class Feature(NamedTuple):
    """One thing in a map. Its geometry is Shapely's."""

    geometry: Any
    attributes: dict[str, Any]
    id: Any


class Layer(Region):
    """Features with attributes, as in a map's file. Where one shape is wanted, it is all their polygons.

    It is made from 2D shapes of any kind, and perhaps a mapping of attributes for each.
    """

    __slots__ = ()

    def __init__(
        self,
        shapes: Iterable[Any] = (),
        attributes: Iterable[Mapping[str, Any]] | None = None,
        crs: str | None = None,
    ) -> None:
        parts = [handle(() if shape is None else shape, True, only_polygons=False) for shape in shapes]
        rows = [[] for _ in parts] if attributes is None else [list(row.items()) for row in attributes]
        self._handle = _native.with_table(_native.gathered(parts), rows, crs)

    @property
    def crs(self) -> str | None:
        """Its coordinate system, as its file names or defines it."""
        return self._handle.crs

    @property
    def features(self) -> list[Feature]:
        """Each feature in order. This needs Shapely."""
        geometries = _native.to_shapely(_native.features(self._handle))
        table = _native.table(self._handle) if self._handle.is_layer else [(None, [])]
        return [Feature(shape, dict(row), key) for shape, (key, row) in zip(geometries, table, strict=True)]


class Mesh(Shape):
    """Faces in space, from a trimesh mesh, or from vertices and a row of indices for each face."""

    __slots__ = ()

    def __init__(self, shape: Any, faces: Any = None) -> None:
        self._handle = _of_kind("mesh", shape) if faces is None else _arrays.from_faces(shape, faces)

    @classmethod
    def cuboid(cls, corner: Row, opposite: Row) -> Self:
        """The box between two opposite corners."""
        return cls(Polysolid.cuboid(corner, opposite))

    @classmethod
    def cube(cls, size: Sizes = 1, center: bool = False) -> Self:
        """A box with a corner at the origin, or centred there."""
        return cls._of(_native.cube(numbers(size, 3), center))

    @classmethod
    def sphere(cls, radius: float, segments: int = 0) -> Self:
        """A sphere about the origin, of rings with that many segments; 0 are 64."""
        return cls._of(_native.sphere(radius, segments))

    @classmethod
    def cylinder(
        cls,
        height: float,
        radius_low: float,
        radius_high: float | None = None,
        segments: int = 0,
        center: bool = False,
    ) -> Self:
        """A cylinder or a cone along z, which stands on the origin or is centred there."""
        radii = [radius_low, radius_low if radius_high is None else radius_high]
        return cls._of(_native.cylinder(height, radii, segments, center))

    def color(self, rgba: Iterable[float]) -> Self:
        """With all faces in one colour: red, green, blue and perhaps opacity, each from 0 to 1."""
        values = numbers(rgba)
        return self._of(_native.color(self._handle, [*values, 1] if len(values) == 3 else values))

    @property
    def surface_area(self) -> float:
        """The area of its faces. It may be open."""
        return self._handle.surface_area() or 0.0

    @property
    def genus(self) -> int | None:
        """The handles of all its shells: 0 for a ball, and 1 for a ring. None if it is no manifold."""
        return self._handle.genus()

    def thicken(self, thickness: float, accuracy: float | None = None) -> Self:
        """A solid of all points within half a thickness of its faces. It may be open."""
        return self._of(_native.thicken(self._handle, thickness, accuracy, {}))

    def clip(self, solid: Any, outside: bool = False) -> Self:
        """The part of its surface that is in a solid, or else the rest. It may be open."""
        return self._of(_native.clip(self._handle, handle(solid), outside, {}))

    @overload
    def slice(self, height: float = 0) -> Region: ...
    @overload
    def slice(self, height: Iterable[float]) -> list[Region]: ...
    def slice(self, height: Sizes = 0) -> Region | list[Region]:
        """Its section at a height, or those at many heights, which one pass finds.

        If it is not closed, a section is a `Layer` of contour lines.
        """
        natives = _native.slice(self._handle, numbers(height), {})
        layers = [Layer._of(each) if each.is_layer else Region._of(each) for each in natives]
        return layers if isinstance(height, Iterable) else layers[0]

    def project(self) -> Region:
        """Its shadow on the xy plane."""
        return Region._of(_native.project(self._handle, {}))

    @classmethod
    def from_arrays(cls, vertices: Any, indices: Any, offsets: tuple[Any, Any] | None = None) -> Self:
        """From what `arrays` gives."""
        if offsets is None:
            return cls(vertices, _arrays.indices(indices).reshape(-1, 3))
        layout = _arrays.indices(offsets[0]), _arrays.indices(offsets[1])
        return cls._of(_native.mesh(_arrays.points(vertices, 3), _arrays.indices(indices), layout))

    @property
    def arrays(self) -> tuple[Points, Offsets, tuple[Offsets, Offsets] | None]:
        """The vertices, all faces' corners, and the offsets of loops and faces unless all are triangles."""
        return _native.mesh_arrays(self._handle)

    def with_attribute(self, name: str, values: Any, *, by_corner: bool = False) -> Self:
        """With numbers that booleans interpolate: a row for each vertex, or for each corner in `arrays`.

        Files know the names "uv", "normal" and "colour" (red, green, blue and opacity, from 0 to 1).
        """
        return self._of(_trimesh.with_attribute(self._handle, name, values, by_corner))

    @property
    def attributes(self) -> dict[str, Points]:
        """By name, a row for each of the corners in `arrays`. It is NaN on a face that has none."""
        return dict(_native.attributes(self._handle))

    def to_triangles(self) -> tuple[Points, Offsets]:
        """The vertices, and a row of three indices for each triangle."""
        return _arrays.to_triangles(self._handle)

    def to_trimesh(self) -> Any:
        """A `trimesh.Trimesh`."""
        return _trimesh.to_trimesh(self._handle)


class Polysolid(Shape):
    """An exact shape in 0 to 8 dimensions, which may be unbounded. Numbers are ints, floats or `Fraction`s.

    It is made from any 2D or 3D shape, or by a class method. `Region(it)` and `Mesh(it)` round it.
    """

    __slots__ = ()

    def __init__(self, shape: Any, *, fill: Fill = "auto") -> None:
        self._handle = _native.to_polysolid(handle(shape), {"fill": fill})

    @classmethod
    def everything(cls, dimension: int) -> Self:
        """The whole space."""
        return cls._of(_native.from_half_spaces(dimension, []))

    @classmethod
    def empty(cls, dimension: int) -> Self:
        """The empty set."""
        return cls._of(_native.from_polyfaces(dimension, False, []))

    @classmethod
    def half_space(cls, normal: Row, offset: float | Fraction) -> Self:
        """The points x with `normal @ x <= offset`."""
        return cls.from_half_spaces([normal], [offset])

    @classmethod
    def from_half_spaces(cls, normals: Iterable[Row], offsets: Row) -> Self:
        """The points x with `normals @ x <= offsets`."""
        rows = [[*normal, offset] for normal, offset in zip(normals, offsets, strict=True)]
        if not rows:
            raise _native.Error("without a half-space the dimension is unknown; use Polysolid.everything")
        return cls._of(_native.from_half_spaces(len(rows[0]) - 1, rows))

    @classmethod
    def cuboid(cls, corner: Row, opposite: Row) -> Self:
        """The box between two opposite corners."""
        return cls._of(_native.cuboid(list(corner), list(opposite)))

    @classmethod
    def simplex(cls, vertices: Iterable[Row]) -> Self:
        """The simplex of n + 1 points in n dimensions."""
        return cls._of(_native.simplex([list(vertex) for vertex in vertices]))

    @classmethod
    def from_polyfaces(
        cls, dimension: int, colour: bool, polyfaces: Iterable[tuple[Row, "Polysolid"]]
    ) -> Self:
        """From what `colour` and `polyfaces` give. An error shows a dangling polyface or an odd cycle."""
        faces = [(list(plane), handle(face)) for plane, face in polyfaces]
        return cls._of(_native.from_polyfaces(dimension, colour, faces))

    @property
    def is_bounded(self) -> bool:
        """Whether a box holds it."""
        return self._handle.is_bounded

    @property
    def colour(self) -> bool:
        """Whether it covers the point infinitely far down every axis, and further down each later one."""
        return self._handle.colour

    @property
    def polyfaces(self) -> list[tuple[Sequence[Fraction], "Polysolid"]]:
        """Each hyperplane, as its normal and then its offset, with the boundary that lies in it."""
        return [(plane, Polysolid._of(face)) for plane, face in _native.polyfaces(self._handle)]

    @property
    def exact_measure(self) -> Fraction | None:
        """Its measure without rounding. None if it is unbounded."""
        return _native.exact_measure(self._handle)

    @property
    def vertices(self) -> list[list[Fraction]]:
        """Its corners, in the order of their coordinates."""
        return _native.vertices(self._handle)

    def transformed(self, matrix: Iterable[Row], shift: Row | None = None) -> Self:
        """Its image under `matrix @ x + shift`. The matrix must have an inverse."""
        moved = [0] * self.dimension if shift is None else shift
        return self._of(_native.transformed(self._handle, [list(row) for row in matrix], list(moved)))

    @classmethod
    def _load(cls, stored: bytes) -> Self:
        return cls._of(_native.decode(stored, "polysolid"))

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[Any, ...]]:
        return type(self)._load, (_native.write(self._handle, "polysolid"),)


def handle(shape: Any, keep_z: bool = False, only_polygons: bool = True) -> _native.Shape:
    """The native form of anything that counts as a shape."""
    if isinstance(shape, Shape):
        return shape._handle
    if _arrays.is_shapely(shape):
        return _native.from_shapely([shape], keep_z, only_polygons)[0]
    if _arrays.is_trimesh(shape):
        return _trimesh.from_trimesh(shape)
    if _arrays.is_mesh_pair(shape):
        return _arrays.from_faces(*shape)
    if _arrays.depth(shape) in (2, 3) or (_arrays.depth(shape) == 1 and not len(shape)):
        return _arrays.from_rings(shape)
    raise TypeError(
        "expected a polysect, Shapely or trimesh shape, rings of points, or a tuple of vertices and faces, "
        f"but found {type(shape).__name__}"
    )


def wrapped(native: _native.Shape, is_layer: bool = False) -> Region | Mesh | Polysolid:
    if native.kind == "polysolid":
        return Polysolid._of(native)
    if native.kind == "mesh":
        return Mesh._of(native)
    return Layer._of(native) if is_layer else Region._of(native)


def _of_kind(kind: str, shape: Any) -> _native.Shape:
    native = handle(shape)
    if native.kind == "polysolid":
        native = _native.rounded(native, {})
    if native.kind != kind:
        raise _native.Error(f"expected a {kind}, but found a {native.kind}")
    return native
