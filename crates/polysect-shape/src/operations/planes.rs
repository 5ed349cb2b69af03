//! What planes make of a shape: halves, layers and a shadow.

use std::borrow::Cow;

use polysect_geometry::mend::{Restraint, mended_within};
use polysect_geometry::{FillRule, Mesh, Operation, Region};
use polysect_io::{Format, Geometry};
use polysect_layers::{Feature, Value};
use polysect_polysolid::Polysolid;
use polysect_spatial::join;

use super::solids::{self, Operands, dissolved};
use super::surfaces::{self, or_as_surface};
use crate::error::{Error, ErrorKind, Result};
use crate::job::Job;
use crate::models;
use crate::options::{Options, Target};
use crate::outcome::{NoteKind, Outcome};
use crate::plain::solids::is_worth_threads;
use crate::shape::Shape;

/// The most layers that a step may ask for: a metre in steps of a micrometre.
const LAYER_LIMIT: f64 = 1e6;

impl Shape {
    /// The closed parts where `A x + B y + ...` is below D and above it, given `[A, B, ..., D]`.
    ///
    /// The parts of a mesh that is not closed are left open.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let cube = Shape::from(Mesh::cuboid([0.0; 3], [2.0; 3]));
    /// let [below, above] = cube.split(&[0.0, 0.0, 1.0, 0.5], &Options::default())?.value;
    /// assert_eq!((below.measure()?, above.measure()?), (Some(2.0), Some(6.0)));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn split(&self, plane: &[f64], options: &Options) -> Result<Outcome<[Shape; 2]>> {
        let dimension = self.dimension();
        if plane.len() != dimension + 1 {
            let (needed, given) = (dimension + 1, plane.len());
            return Err(self.blame(Error::input(format!(
                "in {dimension}D a plane needs {needed} numbers, not {given}"
            ))));
        }
        options.target.require_dimension(dimension)?;
        or_as_surface(self.split_closed(plane, options), (self, options), |job| surfaces::split(job, plane))
    }

    fn split_closed(&self, plane: &[f64], options: &Options) -> Result<Outcome<[Shape; 2]>> {
        let dimension = self.dimension();
        if let (Some([tree]), &[a, b, c, d]) = (models::trees(&[self], options).as_deref(), plane)
            && options.lets_models_wait()
        {
            let above = models::finish(tree.below([-a, -b, -c, -d]), self, options)?.value;
            return Ok(models::finish(tree.below([a, b, c, d]), self, options)?.map(|below| [below, above]));
        }
        let job = Job::keeping_solids([self], options)?.checked()?;
        if job.runs_exactly(false) {
            let job = job.mended()?;
            let both = [
                job.polysolids()?.swap_remove(0),
                Polysolid::half_space(&plane[..dimension], plane[dimension])?,
            ];
            let half =
                |operation| job.fit(polysect_polysolid::boolean(operation, &both)?).map(|it| job.result(it));
            return job.finish([half(Operation::Intersection)?, half(Operation::Difference)?]);
        }
        let job = job.in_floats()?;
        if let &[a, b, c] = plane {
            let halves = polysect_model::split_region(&job.regions()?[0], [a, b, c], &job.planar_options())?
                .map(Geometry::Region);
            job.count_output(&halves[0]);
            return job.finish(halves.map(|half| job.result(half)));
        }
        let job = solids::prepared(job, options.target.holds_labels())?;
        let whole = Operands::new(&job, options.target.holds_labels())?;
        let [below, above] = polysect_model::split_solid(
            &whole.solids[0],
            std::array::from_fn(|at| plane[at]),
            &job.options.for_partition(),
        )?;
        job.finish([whole.result(&job, below)?, whole.result(&job, above)?])
    }

    /// A solid's sections at any number of heights, in one pass. Faces in a plane belong to its section.
    ///
    /// The section of a mesh that is not closed is a layer with one feature, whose paths are its contours.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let brick = Shape::from(Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]));
    /// assert_eq!(brick.slice(&[1.0], &Options::default())?.value[0].measure()?, Some(2.0));
    /// assert_eq!(brick.slice_by_step(0.5, &Options::default())?.value.features().len(), 6);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn slice(&self, heights: &[f64], options: &Options) -> Result<Outcome<Vec<Shape>>> {
        let job = start(self, options, "slice")?;
        let shape = |feature: Feature| match feature.paths.is_empty() {
            true => job.result(Geometry::Region(feature.region)),
            false => job.result(Geometry::Layer([feature].into_iter().collect())),
        };
        job.finish(sections(&job, &*job.mesh(0)?, heights)?.into_iter().map(shape).collect())
    }

    /// A feature for each layer of a solid, with its height as the attribute `z`. The first is half a `step`
    /// above the solid's lowest point. [`slice`](Shape::slice) has an example.
    pub fn slice_by_step(&self, step: f64, options: &Options) -> Result<Outcome> {
        if !(step > 0.0 && step.is_finite()) {
            return Err(Error::input("the step between layers must be a finite number above zero"));
        }
        let job = start(self, options, "slice")?;
        let mesh = job.mesh(0)?;
        let (low, high) = mesh.bounds().map_or((0.0, 0.0), |bounds| (bounds.min.z, bounds.max.z));
        if (high - low) / step > LAYER_LIMIT {
            return Err(Error::input(format!(
                "{} would pass the limit of {LAYER_LIMIT} layers",
                job.name(0)
            ))
            .advise("take a larger <step>"));
        }
        let middles = (0..=LAYER_LIMIT as u32).map(|layer| low + (f64::from(layer) + 0.5) * step);
        let heights = Vec::from_iter(middles.take_while(|&z| z < high));
        if let Target::Format(format) = options.target
            && !matches!(format, Format::GeoJson | Format::Png)
        {
            job.note(
                NoteKind::Lost,
                format_args!("{format} does not hold the layers' heights; GeoJSON does"),
            );
        }
        let feature = |(mut feature, &z): (Feature, _)| {
            feature.attributes.push(("z".to_owned(), Value::Real(z)));
            feature
        };
        let features = sections(&job, &mesh, &heights)?.into_iter().zip(&heights).map(feature);
        job.count([("input.faces", mesh.face_count()), ("output.features", heights.len())]);
        job.finish_with(Geometry::Layer(features.collect()))
    }

    /// A solid's shadow on the xy plane. A mesh may be open.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let brick = Shape::from(Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]));
    /// assert_eq!(brick.project(&Options::default())?.value.measure()?, Some(2.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn project(&self, options: &Options) -> Result<Outcome> {
        if let Some(tree) = self.waiting_tree().filter(|tree| tree.dimension() == 3 && options.suits_models())
        {
            return models::finish(tree.project(), self, options);
        }
        let job = start(self, options, "project")?;
        let mut mesh = job.mesh(0)?;
        // Under these rules, a face may bound nothing.
        if !matches!(options.fill, FillRule::Auto | FillRule::NonZero) {
            mesh = Cow::Owned(dissolved(&job, &mesh)?.mesh);
        }
        job.finish_counted(Geometry::Region(polysect_model::project(&mesh)?))
    }
}

fn start<'a>(shape: &Shape, options: &'a Options, name: &str) -> Result<Job<'a>> {
    options.target.require_dimension(2)?;
    let job = Job::new([shape], options)?.in_floats()?;
    job.require_dimension(3, name).map(|()| job)
}

fn sections(job: &Job, mesh: &Mesh, heights: &[f64]) -> Result<Vec<Feature>> {
    match regions(job, mesh, heights) {
        Err(error) if error.kind() == ErrorKind::NotClosed => {
            surfaces::note_open(job);
            Ok(surfaces::contours(mesh, heights)?.collect())
        }
        regions => Ok(regions?.into_iter().map(Feature::from).collect()),
    }
}

fn regions(job: &Job, mesh: &Mesh, heights: &[f64]) -> Result<Vec<Region>> {
    // Shells that abut would be cut apart by rounding, and the engine can close seams or say where they gape.
    let is_closed = || mended_within(mesh, Restraint { keeps_senses: true, is_exact: false }).is_some();
    let is_plain = || {
        job.options.distance().is_none_or(|it| it == 0.0)
            && join(is_worth_threads([mesh].into_iter()), is_closed, || mesh.shells().1 <= 1) == (true, true)
    };
    Ok(if job.operands[0].rounded_to.is_some() && mesh.is_closed() || is_plain() {
        polysect_model::slice(mesh, heights, job.options.fill)?
    } else {
        // The 2D engine makes each section valid, whatever rounding did to this mesh.
        polysect_model::slice(&dissolved(job, mesh)?.mesh, heights, FillRule::Auto)?
    })
}
