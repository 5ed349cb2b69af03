//! The course of every operation: take the operands, mend them, run an engine, and report.

use std::borrow::Cow;
use std::fmt::Display;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use polysect_geometry::{Fault, Mesh, Precision, Region, Tolerance};
use polysect_io::{Format, Frame, Geometry};
use polysect_layers::{Feature, Layer};
use polysect_partition::{self as partition};
use polysect_polysolid::Polysolid;
use polysect_spatial::map_each_if;

use crate::error::{Error, ErrorKind, Result};
use crate::options::{Engine, Options, Target};
use crate::outcome::{Note, NoteKind, Outcome};
use crate::pending::Settings;
use crate::plain::{polysolids, solids};
use crate::shape::{IS_WHOLE, Origin, Shape};
use crate::{floats, frames, mending};

/// One call of an operation. Its operands have one dimension and one coordinate system.
pub(crate) struct Job<'a> {
    pub operands: Vec<Shape>,
    pub options: Cow<'a, Options>,
    /// Whether 32-bit floats are fine enough for the operands.
    is_near: bool,
    /// What the results' coordinates refer to.
    pub frame: Frame,
    report: Mutex<Outcome<()>>,
}

impl<'a> Job<'a> {
    /// For operands of any kind, as they stand. Pending ones are evaluated.
    pub fn unmended<'s>(shapes: impl IntoIterator<Item = &'s Shape>, options: &'a Options) -> Result<Self> {
        Self::keeping_solids(shapes, options)?.without_solids()
    }

    /// The same, but solids that were kept exact stay so.
    pub fn keeping_solids<'s>(
        shapes: impl IntoIterator<Item = &'s Shape>,
        options: &'a Options,
    ) -> Result<Self> {
        let mut for_models = Settings::default();
        for_models.solids.tolerance = options.tolerance.unwrap_or_default();
        // Faults of an operand are no error: a boolean takes any closed mesh.
        let taken = |shape: &Shape| {
            Ok(if shape.solid().is_some() { shape.clone() } else { shape.evaluated(&for_models)?.0 })
        };
        let operands: Vec<_> = shapes.into_iter().map(taken).collect::<Result<_>>()?;
        if !IS_WHOLE && !is_basic(&operands, options) {
            return Err(Error::input("this needs the feature `operations` of polysect-shape"));
        }
        let mut job = Self {
            operands,
            options: Cow::Borrowed(options),
            is_near: false,
            frame: Frame::default(),
            report: Mutex::default(),
        };
        let dimension = job.dimension();
        if let Some(at) = job.operands.iter().position(|shape| shape.dimension() != dimension) {
            let (first, name, other) = (job.name(0), job.name(at), job.operands[at].dimension());
            return Err(Error::input(format!(
                "{first} is {dimension}D but {name} is {other}D; all inputs must have one dimension"
            )));
        }
        if IS_WHOLE {
            job.share_frame()?;
        }
        job.is_near = dimension == 3 && floats::are_near(&job.operands);
        if dimension == 3 && !job.is_near && options.precision() == Precision::Single {
            job.options = Cow::Owned(options.clone().with_precision(Precision::Double));
        }
        Ok(job)
    }

    /// Takes the operands into one frame.
    fn share_frame(&mut self) -> Result<()> {
        let frame = frames::shared(&self.operands, |at| self.name(at), &mut self.report().notes)?;
        for at in 0..self.operands.len() {
            if let Some((shape, phrases)) = frames::converted(&self.operands[at], &frame) {
                self.operands[at] = shape;
                phrases.iter().for_each(|phrase| self.note_on(at, NoteKind::Assumed, phrase));
            }
        }
        self.frame = frame;
        Ok(())
    }

    /// Rounds the solids that were kept exact.
    pub fn without_solids(mut self) -> Result<Self> {
        for shape in self.operands.iter_mut().filter(|shape| shape.is_pending()) {
            *shape = shape.evaluated(&Default::default())?.0;
        }
        Ok(self)
    }

    /// For operands that cover something. Their meshes are mended.
    pub fn new<'s>(shapes: impl IntoIterator<Item = &'s Shape>, options: &'a Options) -> Result<Self> {
        Self::keeping_solids(shapes, options)?.checked()?.mended()
    }

    /// Refuses operands that cover nothing, and options that do not suit them. Repairs them if that is asked for.
    pub fn checked(mut self) -> Result<Self> {
        self.refuse_points()?;
        let (dimension, name) = (self.dimension(), || self.name(0));
        if self.options.engine.is_some_and(|engine| !engine.takes(dimension)) {
            let message = format!("that engine is not for {dimension}D shapes such as {}", name());
            return Err(Error::input(message).advise("leave out <engine> to get one that is"));
        }
        if self.options.grid.is_some() && dimension != 2 {
            return Err(Error::input(format!("a grid is for 2D shapes, but {} is {dimension}D", name())));
        }
        for at in (0..self.operands.len()).filter(|_| self.options.repair) {
            let closed = mending::repaired(&self.operands[at], &self.options)
                .map_err(|error| error.about(self.name(at)))?;
            if let Some((shape, phrases)) = closed {
                self.operands[at] = shape;
                phrases.iter().for_each(|phrase| self.note_on(at, NoteKind::Mended, phrase));
            }
        }
        Ok(self)
    }

    /// Mends the operands' meshes.
    pub fn mended(self) -> Result<Self> {
        let mut job = self.without_solids()?;
        let options = &job.options;
        let is_large = solids::is_worth_threads(job.operands.iter().flat_map(mending::meshes_due));
        let due = job
            .operands
            .iter_mut()
            .enumerate()
            .filter(|(_, shape)| mending::meshes_due(shape).next().is_some());
        for (at, phrases) in
            map_each_if(is_large, due.collect(), |(at, shape)| (at, mending::mend(shape, options)))
        {
            phrases.iter().for_each(|phrase| job.note_on(at, NoteKind::Mended, phrase));
        }
        Ok(job)
    }

    pub fn refuse_points(&self) -> Result<()> {
        let Some(at) = self.operands.iter().position(Shape::is_points) else { return Ok(()) };
        Err(Error::input(format!("{} holds only points", self.name(at)))
            .advise("[locate] takes them with <points>"))
    }

    /// For an operation that takes shapes of only one dimension.
    pub fn require_dimension(&self, dimension: usize, operation: &str) -> Result<()> {
        let found = self.dimension();
        if found == dimension {
            return Ok(());
        }
        Err(Error::input(format!(
            "`{operation}` is for {dimension}D shapes, but {} is {found}D",
            self.name(0)
        )))
    }

    /// That of the operands. None at all count as an empty map.
    pub fn dimension(&self) -> usize {
        self.operands.first().map_or(2, Shape::dimension)
    }

    pub fn name(&self, operand: usize) -> String {
        self.operands
            .get(operand)
            .and_then(Shape::name)
            .map_or_else(|| Error::numbered(operand), str::to_owned)
    }

    pub fn has_exact_operand(&self) -> bool {
        self.operands.iter().any(|shape| shape.polysolid().is_some())
    }

    /// Whether the polysolid engine was asked for, or is the default. It is wherever exact shapes are
    /// taken or written, and where it is the `only_one` that can do the job.
    pub fn runs_exactly(&self, only_one: bool) -> bool {
        let writes_exactly = self.options.target.format() == Some(Format::Polysolid)
            && !self.has_tolerance()
            && self.options.grid.is_none();
        let is_default = only_one || writes_exactly || self.has_exact_operand();
        self.options.engine.map_or(is_default, |engine| engine == Engine::Polysolid)
    }

    fn has_tolerance(&self) -> bool {
        self.options.distance().is_some_and(|distance| distance != 0.0)
    }

    /// Rounds the polysolids among the operands, for an engine that takes floats.
    pub fn in_floats(mut self) -> Result<Self> {
        for at in (0..self.operands.len()).filter(|_| IS_WHOLE) {
            let Some(exact) = self.operands[at].polysolid() else { continue };
            let geometry = self.round(exact, &self.name(at), &partition::Options::default())?;
            self.operands[at] = self.operands[at].with_geometry(geometry);
        }
        Ok(self)
    }

    pub fn round(&self, exact: &Polysolid, name: &str, options: &partition::Options) -> Result<Geometry> {
        match exact.dimension() {
            2 | 3 if !exact.is_bounded() => {
                let message = format!("{name} is unbounded, and this takes only bounded shapes");
                Err(Error::new(ErrorKind::Unbounded, message).advise("intersect it with a box first"))
            }
            2 => polysolids::to_region(exact).map(Geometry::Region),
            3 => Ok(Geometry::Mesh(self.mesh_of(polysolids::rounded(exact, options)?))),
            other => Err(Error::input(format!("{name} is {other}D, and this takes only 2D and 3D shapes"))
                .advise("[section] lowers the dimension")),
        }
    }

    /// One region for each operand.
    pub fn regions(&self) -> Result<Vec<Cow<'_, Region>>> {
        self.operands.iter().map(Shape::region).collect()
    }

    /// In 2D. A layer counts as one operand, however many features it has.
    pub fn distance(&self) -> f64 {
        let magnitude = |shape: &Shape| shape.regions().map(Region::magnitude).fold(0.0, f64::max);
        self.options
            .tolerance
            .map_or(0.0, |tolerance| tolerance.distance(self.operands.iter().map(magnitude)))
    }

    pub fn planar_options(&self) -> polysect_planar::Options {
        polysect_planar::Options::default().with_fill(self.options.fill).with_tolerance(self.distance())
    }

    /// The features of all operands as one layer.
    pub fn layers(&self) -> Result<Cow<'_, Layer>> {
        let Some((first, others)) = self.operands.split_first() else { return Ok(Cow::default()) };
        let mut all = first.layer()?;
        for other in others {
            all.to_mut().features.extend_from_slice(&other.layer()?.features);
        }
        Ok(all)
    }

    /// For an operation on 2D shapes, by its name.
    pub fn in_the_plane<'s>(
        shapes: impl IntoIterator<Item = &'s Shape>,
        options: &'a Options,
        name: &str,
    ) -> Result<Self> {
        let job = Self::new(shapes, options)?.in_floats()?;
        job.require_dimension(2, name)?;
        options.target.require_dimension(2).map(|()| job)
    }

    /// Ends an operation that makes a layer.
    pub fn finish_layer(&self, layer: Layer) -> Result<Outcome> {
        self.count([("output.features", layer.features.len())]);
        self.finish_with(Geometry::Layer(layer))
    }

    pub fn layer_options(&self) -> polysect_planar::Options {
        self.planar_options().with_grid(self.options.grid.unwrap_or(0.0))
    }

    /// Rounds 2D results together to the grid, and gives them the operands' heights.
    pub fn settle(&self, results: &mut [Feature]) -> Result<()> {
        if !IS_WHOLE {
            return Ok(());
        }
        let options = polysect_planar::Options::default().with_grid(self.options.grid.unwrap_or(0.0));
        Ok(polysect_layers::finish(results, self.operands.iter().flat_map(Shape::features), &options)?)
    }

    /// All faces of an operand.
    pub fn mesh(&self, operand: usize) -> Result<Cow<'_, Mesh>> {
        let shape = &self.operands[operand];
        let Some(scene) = shape.scene() else { return shape.mesh() };
        let flat = scene.without_instances()?;
        if let wires @ 1.. = flat.root.wires.len() {
            let phrase = format!("skipped {wires} wires, which only UNIGRAFIX output keeps");
            self.note_on(operand, NoteKind::Skipped, phrase);
        }
        Ok(match flat {
            Cow::Borrowed(flat) => Cow::Borrowed(&flat.root.mesh),
            Cow::Owned(flat) => Cow::Owned(flat.root.mesh),
        })
    }

    /// One mesh for each operand.
    pub fn meshes(&self) -> Result<Vec<Cow<'_, Mesh>>> {
        (0..self.operands.len()).map(|operand| self.mesh(operand)).collect()
    }

    /// One polysolid for each operand.
    pub fn polysolids(&self) -> Result<Vec<Polysolid>> {
        if self.has_tolerance() {
            return Err(Error::input("the polysolid engine is exact, and takes no tolerance")
                .advise("in 2D and 3D, name another with <engine>"));
        }
        // In order first, so that notes do not depend on the threads.
        let mesh = |(at, shape): (usize, &Shape)| {
            (shape.dimension() == 3 && shape.polysolid().is_none()).then(|| self.mesh(at)).transpose()
        };
        let meshes = self.operands.iter().enumerate().map(mesh).collect::<Result<Vec<_>>>()?;
        let is_work = self.operands.iter().any(|shape| shape.polysolid().is_none());
        let convert = |(at, mesh): (usize, Option<Cow<Mesh>>)| {
            let exact = match (self.operands[at].polysolid(), mesh) {
                (Some(exact), _) => Ok(exact.clone()),
                (_, Some(mesh)) => polysolids::from_mesh(&mesh, self.options.fill),
                _ => Polysolid::from_region(self.operands[at].region()?.as_ref(), self.options.fill)
                    .map_err(Error::from),
            };
            exact.map_err(|error| error.about(self.name(at)))
        };
        map_each_if(is_work, meshes.into_iter().enumerate().collect(), convert).into_iter().collect()
    }

    /// An exact result, rounded if its target holds only floats.
    pub fn fit(&self, exact: Polysolid) -> Result<Geometry> {
        let has_floats = matches!(exact.dimension(), 2 | 3);
        let stays_exact = match self.options.target {
            Target::Memory => self.has_exact_operand() || !has_floats,
            Target::Preferably(format) => format.dimension().is_none() || !has_floats || !exact.is_bounded(),
            Target::Format(format) if format.dimension().is_some() && !exact.is_bounded() => {
                let message = format!("the result is unbounded, which the {format} format cannot hold");
                return Err(Error::new(ErrorKind::Unbounded, message)
                    .advise("write it to a .polysolid file, or intersect it with a box"));
            }
            Target::Format(format) => format == Format::Polysolid,
        };
        if stays_exact {
            return Ok(Geometry::Polysolid(exact));
        }
        self.round(&exact, "the result", &self.options.for_partition())
    }

    /// The 3D engine's error, with the operands' names.
    pub fn explain(&self, error: partition::Error) -> Error {
        Error::of_partition(error, |operand| self.name(operand))
    }

    fn report(&self) -> MutexGuard<'_, Outcome<()>> {
        self.report.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note(&self, kind: NoteKind, text: impl Display) {
        self.report().notes.push(Note::new(kind, text));
    }

    pub fn note_on(&self, operand: usize, kind: NoteKind, phrase: impl Display) {
        self.note(kind, format_args!("{}: {phrase}", self.name(operand)));
    }

    pub fn count<const N: usize>(&self, counts: [(&'static str, usize); N]) {
        self.report().counts.extend(counts);
    }

    pub fn count_output(&self, result: &Geometry) {
        let (vertices, faces) = match result {
            Geometry::Mesh(mesh) => (mesh.coordinates().len(), mesh.face_count()),
            Geometry::Region(region) => (region.coordinates().len(), region.polygon_count()),
            Geometry::Points2(points) => (points.len(), 0),
            Geometry::Points3(points) => (points.len(), 0),
            _ => return,
        };
        self.count([("output.vertices", vertices), ("output.faces", faces), ("output.moved_vertices", 0)]);
    }

    pub fn record(&self, faults: &[Fault]) {
        self.report().faults.extend_from_slice(faults);
    }

    /// The mesh of one of the 3D engine's outcomes, whose faults so are not lost.
    pub fn mesh_of(&self, outcome: partition::Outcome) -> Mesh {
        self.record(&outcome.faults);
        outcome.mesh
    }

    /// A result, in the operands' frame.
    pub fn result(&self, geometry: Geometry) -> Shape {
        let mut shape = Shape::from(geometry);
        shape.rounded_to =
            Some(if shape.dimension() == 3 { self.options.precision() } else { Precision::Double });
        self.in_frame(shape)
    }

    /// A shape that was made from the operands, with their frame and their noise.
    pub fn in_frame(&self, mut shape: Shape) -> Shape {
        shape.is_near = self.is_near;
        if IS_WHOLE && self.frame != Frame::default() {
            shape.origin = Some(Arc::new(Origin { frame: self.frame.clone(), ..Origin::default() }));
        }
        let is_single =
            |shape: &Shape| shape.stored == Precision::Single || shape.rounded_to == Some(Precision::Single);
        if is_single(&shape) || self.operands.iter().any(is_single) {
            shape.stored_as(Precision::Single)
        } else {
            shape
        }
    }

    /// Ends the operation. This is the only way out for a value, so none leaves with faults untold.
    pub fn finish<T>(&self, value: T) -> Result<Outcome<T>> {
        let report = std::mem::take(&mut *self.report());
        if !self.options.accept_faults {
            Error::require_valid(&report.faults).map_err(|error| {
                error.advise("a larger <tolerance> or a format of 64 bits may help; <accept_faults> gives the result as it is")
            })?;
        }
        Ok(report.map(|()| value))
    }

    /// The same as [`finish_with`](Self::finish_with), with the counts of the result.
    pub fn finish_counted(&self, geometry: Geometry) -> Result<Outcome> {
        self.count_output(&geometry);
        self.finish_with(geometry)
    }

    /// Ends an operation that makes one shape. A region with heights becomes a layer of one feature.
    pub fn finish_with(&self, geometry: Geometry) -> Result<Outcome> {
        let Geometry::Region(region) = geometry else { return self.finish(self.result(geometry)) };
        let mut results = [Feature::from(region)];
        self.settle(&mut results)?;
        let [result] = results;
        self.finish(self.result_of(result))
    }

    /// A feature's polygons as a result: a region or, if it has heights, a layer.
    pub fn result_of(&self, feature: Feature) -> Shape {
        self.result(match feature.heights.is_empty() {
            true => Geometry::Region(feature.region),
            false => Geometry::Layer(Layer::from_iter([feature])),
        })
    }
}

/// Whether a build that is not [whole](IS_WHOLE) can do the job.
fn is_basic(operands: &[Shape], options: &Options) -> bool {
    let is_plain = |shape: &Shape| {
        let has_frame = shape.frame().is_some_and(|frame| frame.crs.is_some() || frame.is_drawing());
        !has_frame && !matches!(shape.given(), Some(Geometry::Layer(_) | Geometry::Polysolid(_)))
    };
    let is_for_scenes = matches!(options.tolerance, Some(Tolerance::Model(_)))
        || matches!(options.target.format(), Some(Format::Polysolid | Format::Unigrafix));
    operands.iter().all(is_plain) && options.engine.is_none() && options.grid.is_none() && !is_for_scenes
}

#[cfg(test)]
mod tests {
    use polysect_geometry::Cause;

    use super::*;

    #[test]
    fn faults_are_an_error_unless_they_are_accepted() {
        let finish = |accept_faults| {
            let options = Options::default().with_accept_faults(accept_faults);
            let job = Job::new([], &options)?;
            job.record(&[Fault::new(Cause::InsideOut, [1.0, 2.0, 3.0])]);
            job.finish(())
        };
        assert_eq!(finish(false).unwrap_err().kind(), ErrorKind::InvalidResult);
        assert_eq!(finish(true).unwrap().faults[0].place, [1.0, 2.0, 3.0]);
    }
}
