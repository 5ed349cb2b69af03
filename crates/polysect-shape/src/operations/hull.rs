//! Convex hulls, and whether two of them meet.

use std::borrow::Cow;

use polysect_convex::{self as convex, ConvexPolygon, ConvexPolyhedron};
use polysect_geometry::tally::Rule;
use polysect_io::{Format, Geometry};

use crate::error::{Error, Result};
use crate::job::Job;
use crate::models;
use crate::options::{Options, Target};
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

/// The convex hull of all vertices and points. It is exact, so no tolerance or fill rule applies.
///
/// It is empty if they lie flat, unless the target is a list of points, which then gets its corners.
///
/// ```
/// use polysect_shape::{Geometry, Options, Shape, hull};
///
/// let sites = Shape::from(Geometry::Points2(vec![[0.0, 0.0], [4.0, 0.0], [1.0, 1.0], [0.0, 4.0]]));
/// assert_eq!(hull([&sites], &Options::default())?.value.measure()?, Some(8.0));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn hull<'a>(shapes: impl IntoIterator<Item = &'a Shape>, options: &Options) -> Result<Outcome> {
    let shapes = Vec::from_iter(shapes);
    let union = || models::selected(Rule::Operation(polysect_geometry::Operation::Union), &shapes, options);
    if let Some(union) = options.lets_models_wait().then(union).flatten() {
        return models::finish(union.hull(), shapes[0], options);
    }
    let job = Job::unmended(shapes, options)?.in_floats()?;
    let wants_points = matches!(options.target, Target::Format(Format::Xyz | Format::Csv));
    if !wants_points {
        options.target.require_dimension(job.dimension())?;
    }
    let name =
        |_| if job.operands.len() == 1 { job.name(0) } else { "the list of all inputs' points".into() };
    let explain = |error| Error::of_convex(error, name);
    let (dimension, result) = if job.dimension() == 2 {
        let points = joined(&job, job.operands.iter().map(points_in_the_plane).collect());
        let hull = ConvexPolygon::from_points(&points).map_err(explain)?;
        let corners = wants_points.then(|| Geometry::Points2(hull.vertices().to_vec()));
        (hull.dimension(), corners.unwrap_or_else(|| Geometry::Region(hull.to_region())))
    } else {
        let points = joined(&job, job.operands.iter().map(points_in_space).collect::<Result<_>>()?);
        let hull = ConvexPolyhedron::from_points(&points).map_err(explain)?;
        let result = if wants_points {
            Geometry::Points3(hull.vertices().to_vec())
        } else {
            Geometry::Mesh(hull.to_mesh(&job.options.for_convex()).map_err(explain)?)
        };
        (hull.dimension(), result)
    };
    if let Some(dimension) = dimension {
        job.count([("found.dimension", dimension)]);
        if dimension < job.dimension() && !wants_points {
            let kind = ["point", "segment", "polygon"][dimension];
            let text = format!(
                "the hull is only a {kind}, so the result is empty\n  an .xyz or .csv output lists its corners"
            );
            job.note(NoteKind::Lost, text);
        }
    }
    job.finish_counted(result)
}

/// Whether two convex hulls are apart, with the proof.
#[derive(Clone, Debug, PartialEq)]
pub enum Separation {
    /// They share no point.
    #[non_exhaustive]
    Apart {
        /// `A, B, ..., D`, with `A x + B y + ...` below D on all of the first and above it on all of the
        /// second. There is none if the gap is too thin for floats.
        plane: Option<Vec<f64>>,
    },
    /// They touch or overlap.
    #[non_exhaustive]
    Meeting {
        /// The floats nearest to a point of both.
        point: Vec<f64>,
        /// That of all that they share: 0 for a point, 1 for a segment, and so on.
        dimension: usize,
    },
}

impl Shape {
    /// A plane between the hulls of two shapes, or a point that they share. It is always exact.
    ///
    /// ```
    /// use polysect_shape::{Options, Separation, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let [a, b] = [0.0, 1.0].map(|x| Shape::from(Mesh::cuboid([x; 3], [x + 1.0; 3])));
    /// let contact = a.separate(&b, &Options::default())?.value;
    /// assert!(matches!(contact, Separation::Meeting { dimension: 0, point, .. } if point == [1.0; 3]));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn separate(&self, other: &Self, options: &Options) -> Result<Outcome<Separation>> {
        let job = Job::unmended([self, other], options)?.in_floats()?;
        let [a, b] = [&job.operands[0], &job.operands[1]];
        job.finish(if job.dimension() == 2 {
            separation(&job, &points_in_the_plane(a), &points_in_the_plane(b))?
        } else {
            separation(&job, &points_in_space(a)?, &points_in_space(b)?)?
        })
    }
}

fn separation<const D: usize>(job: &Job, a: &[[f64; D]], b: &[[f64; D]]) -> Result<Separation> {
    job.count([("input.points", a.len() + b.len())]);
    Ok(
        match convex::separate(a, b).map_err(|error| Error::of_convex(error, |operand| job.name(operand)))? {
            convex::Separation::Apart { plane, .. } => {
                if plane.is_none() {
                    let text = "the inputs share no point, but the gap is too thin for any plane in floats that was tried";
                    job.note(NoteKind::Lost, text);
                }
                Separation::Apart { plane: plane.map(|plane| [&plane.normal[..], &[plane.offset]].concat()) }
            }
            convex::Separation::Meeting { point, dimension, .. } => {
                Separation::Meeting { point: point.to_vec(), dimension }
            }
        },
    )
}

fn joined<'a, T: Copy>(job: &Job, mut parts: Vec<Cow<'a, [T]>>) -> Cow<'a, [T]> {
    job.count([("input.points", parts.iter().map(|part| part.len()).sum())]);
    if parts.len() == 1 { parts.remove(0) } else { parts.concat().into() }
}

/// The vertices of polygons and lines.
fn points_in_the_plane(shape: &Shape) -> Cow<'_, [[f64; 2]]> {
    match shape.given() {
        Some(Geometry::Points2(points)) => points.into(),
        Some(Geometry::Region(region)) => region.coordinates().into(),
        _ => shape.features().iter().flat_map(|feature| feature.coordinates()).collect(),
    }
}

/// The vertices of a mesh, also those in no face, or of a scene's faces and wires.
fn points_in_space(shape: &Shape) -> Result<Cow<'_, [[f64; 3]]>> {
    Ok(match shape.geometry()? {
        Geometry::Points3(points) => points.into(),
        Geometry::Scene(scene) => {
            let flat = &scene.without_instances()?.root;
            let wires = flat.wires.iter().flat_map(|wire| wire.paths.iter().flatten());
            flat.mesh.coordinates().iter().chain(wires).copied().collect()
        }
        _ => match shape.mesh()? {
            Cow::Borrowed(mesh) => mesh.coordinates().into(),
            Cow::Owned(mesh) => mesh.coordinates().to_vec().into(),
        },
    })
}
