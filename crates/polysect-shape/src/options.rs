//! The options that all operations share, and what each engine makes of them.

use polysect_geometry::{FillRule, Precision, Tolerance};
use polysect_io::{Format, Geometry, WriteOptions};

use crate::error::{Error, ErrorKind, Result};
use crate::pending::Settings;
use crate::shape::Shape;

/// The method of a boolean.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    strum::EnumMessage,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Engine {
    /// Input directed decomposition, the default in 2D.
    Decomposition,
    /// A sweep line, in 2D.
    Sweep,
    /// Face partitioning, the default in 3D.
    Partition,
    /// Duality and a hull, for the intersection of convex shapes in 2D and 3D.
    Convex,
    /// Klein-4 tags on rational hyperplanes, the default for exact and unbounded shapes.
    Polysolid,
}

impl Engine {
    pub(crate) fn takes(self, dimension: usize) -> bool {
        match self {
            Self::Decomposition | Self::Sweep => dimension == 2,
            Self::Partition => dimension == 3,
            Self::Convex => matches!(dimension, 2 | 3),
            Self::Polysolid => true,
        }
    }
}

/// Where a result is going. One for STL, say, is rounded just once, to triangles of 32-bit floats.
/// Only a part that is far from the origin for its size stays in 64 bits until it is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// It stays in the program: exact if an operand is, and otherwise in 64-bit floats.
    #[default]
    Memory,
    /// Into this format. A result that the format cannot hold is an error.
    Format(Format),
    /// Into this format if it can hold the result, and otherwise into [one that can](Self::format_for).
    Preferably(Format),
}

impl Target {
    pub(crate) fn format(self) -> Option<Format> {
        match self {
            Self::Memory => None,
            Self::Format(format) | Self::Preferably(format) => Some(format),
        }
    }

    /// The format in which to write a result that was made for this target.
    pub fn format_for(self, shape: &Shape) -> Format {
        let has_attributes = shape.features().iter().any(|feature| !feature.attributes.is_empty());
        match (self, shape.given()) {
            (Self::Format(format), _) => format,
            (_, Some(Geometry::Polysolid(_))) => Format::Polysolid,
            (Self::Preferably(Format::Shapefile | Format::ZippedShapefile), _) if shape.dimension() == 2 => {
                Format::GeoJson
            }
            (Self::Preferably(format), Some(geometry)) if format.is_table() && format.holds(geometry) => {
                format
            }
            _ if has_attributes && !matches!(self.format(), Some(Format::Svg | Format::Dxf)) => {
                Format::GeoJson
            }
            (Self::Preferably(format), Some(geometry)) if format.holds(geometry) => format,
            _ if shape.dimension() != 2 => Format::Obj,
            _ => Format::Wkt,
        }
    }

    /// Refuses a format before any work is done for it.
    pub(crate) fn require_dimension(self, dimension: usize) -> Result<()> {
        let Self::Format(format) = self else { return Ok(()) };
        let is_any = format == Format::Polysolid || (format == Format::Png && matches!(dimension, 2 | 3));
        if is_any || format.dimension() == Some(dimension) {
            return Ok(());
        }
        let message = format!("the {format} format cannot hold the result, which is a {dimension}D shape");
        let error = Error::new(ErrorKind::Format, message);
        let may_mean_picture = format == Format::Svg && dimension == 3;
        Err(if may_mean_picture { error.advise("<draw> makes a picture of it") } else { error })
    }

    /// Whether the faces of a mesh keep their groups and colours there.
    pub(crate) fn holds_labels(self) -> bool {
        use Format::{Csg, Glb, Gltf, Obj, Off, Ply, Png, ThreeMf};
        self.format()
            .is_none_or(|format| matches!(format, Obj | Off | Ply | ThreeMf | Glb | Gltf | Png | Csg))
    }
}

/// What the operands mean, and what the result must be fit for.
///
/// ```
/// use polysect_shape::{Format, Options, Shape, Target, boolean};
/// use polysect_geometry::{Mesh, Operation};
///
/// let cube = Shape::from(Mesh::cuboid([0.0; 3], [0.1; 3]));
/// let for_stl = Options::default().with_target(Target::Format(Format::Stl));
/// let printable = boolean(Operation::Union, [&cube], &for_stl)?.value;
/// assert_eq!(printable.counts()?.faces, 12);
/// assert_eq!(printable.bounds()?.unwrap()[1], [f64::from(0.1_f32); 3]);
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points each operand covers.
    pub fill: FillRule,
    /// The method. Without one, it suits the operands and the target.
    pub engine: Option<Engine>,
    /// When features count as coincident. Without one, 2D is exact and 3D absorbs only rounding noise.
    pub tolerance: Option<Tolerance>,
    /// In 2D, each vertex of a result is the float nearest to a multiple of this, and the result is valid so.
    pub grid: Option<f64>,
    /// A promise that no mesh crosses or touches itself, which skips that test.
    pub assume_simple: bool,
    /// Whether meshes that result consist of triangles, even if the target holds polygons.
    pub triangulate: bool,
    /// How a file is written. Its frame and its path are those of the shape and the call.
    pub writing: WriteOptions,
    /// Where the result is going.
    pub target: Target,
    /// Whether a result that rounding left invalid is given with its [faults](crate::Outcome::faults),
    /// instead of an error.
    pub accept_faults: bool,
    /// Whether notes also tell of flaws that need no mending: faces without area, and shells that are
    /// inside out. It changes no result.
    pub survey: bool,
    /// Whether a 3D boolean for [`Target::Memory`] gives a solid that stays exact, unless it has groups, colours
    /// or attributes. A further boolean on that costs only what it cuts. It is rounded when its geometry is
    /// asked for, and faults are told then: by [`rounded`](crate::Shape::rounded), or else as an error.
    pub keep_exact: bool,
    /// Whether a mesh that mending cannot close is [repaired](crate::repair), instead of refused.
    pub repair: bool,
    /// The floats of a mesh that results, if they are not those of the target.
    pub(crate) precision: Option<Precision>,
}

impl Options {
    polysect_geometry::setters! {
        with_fill, fill: FillRule;
        with_engine, engine: impl Into<Option<Engine>>;
        with_tolerance, tolerance: impl Into<Option<Tolerance>>;
        with_grid, grid: impl Into<Option<f64>>;
        with_writing, writing: WriteOptions;
        with_assume_simple, assume_simple: bool;
        with_triangulate, triangulate: bool;
        with_target, target: Target;
        with_accept_faults, accept_faults: bool;
        with_keep_exact, keep_exact: bool;
        with_repair, repair: bool;
        with_survey, survey: bool;
    }

    pub(crate) fn precision(&self) -> Precision {
        let is_single = self.target.format().is_some_and(Format::has_single_precision);
        self.precision.unwrap_or(if is_single { Precision::Single } else { Precision::Double })
    }

    pub(crate) fn with_precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    fn needs_triangles(&self) -> bool {
        self.triangulate || self.target.format().is_some_and(Format::has_only_triangles)
    }

    /// The tolerance, if it is a fixed distance.
    pub(crate) fn distance(&self) -> Option<f64> {
        match self.tolerance {
            Some(Tolerance::Distance(distance)) => Some(distance),
            Some(Tolerance::Exact) => Some(0.0),
            _ => None,
        }
    }

    pub(crate) fn for_partition(&self) -> polysect_partition::Options {
        polysect_partition::Options::default()
            .with_fill(self.fill)
            .with_assume_simple(self.assume_simple)
            .with_tolerance(self.tolerance.unwrap_or_default())
            .with_triangulate(self.needs_triangles())
            .with_precision(self.precision())
            .with_join_coplanar(true)
    }

    pub(crate) fn for_model(&self) -> Settings {
        let plain = !self.target.holds_labels() && self.target.format() != Some(Format::Unigrafix);
        Settings { solids: self.for_partition().with_join_coplanar(false), plain }
    }

    /// Whether an operation on models can be one more step of a model.
    pub(crate) fn suits_models(&self) -> bool {
        self.engine.is_none()
            && self.fill == FillRule::Auto
            && self.target.format() != Some(Format::Polysolid)
    }

    /// Whether that step can wait, since evaluating it later, without these options, gives the same.
    pub(crate) fn lets_models_wait(&self) -> bool {
        self.target == Target::Memory && self.tolerance.is_none() && !self.triangulate
    }

    pub(crate) fn for_convex(&self) -> polysect_convex::Options {
        polysect_convex::Options::default()
            .with_fill(self.fill)
            .with_tolerance(self.tolerance.unwrap_or_default())
            .with_triangulate(self.needs_triangles())
            .with_precision(self.precision())
    }
}
