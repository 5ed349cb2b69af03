//! The same points as another kind of shape.

use polysect_geometry::{FillRule, Mesh, Operation, Precision, Tolerance};
use polysect_io::{Contents, Frame, Geometry};

use super::boolean::boolean;
use crate::error::Result;
use crate::floats;
use crate::job::Job;
use crate::models;
use crate::options::Options;
use crate::outcome::{Note, NoteKind, Outcome};
use crate::shape::{IS_WHOLE, Shape};

impl Shape {
    /// A shape as every boolean sees it: with seams welded, stray faces turned over and repeated ones
    /// collapsed, as far as that closes its meshes.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
    /// let flawed = Mesh::from_polygons(corners, [[0, 1, 2], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
    /// let closed = Shape::from(flawed).mended(&Options::default())?;
    /// assert_eq!(closed.notes[0].text, "operand 0: turned over 1 stray face");
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn mended(&self, options: &Options) -> Result<Outcome> {
        let job = Job::new([self], options)?;
        job.finish(job.operands[0].clone())
    }

    /// A drawing in the unit and the direction of another, as an operation on that one and this would take it. So it can
    /// be moved by distances in the other's unit first.
    ///
    /// ```
    /// use polysect_geometry::Region;
    /// use polysect_io::{Frame, Unit};
    /// use polysect_shape::Shape;
    ///
    /// let square = |millimetres| {
    ///     let mut frame = Frame::default();
    ///     frame.unit = Some(Unit::of_millimetres(millimetres));
    ///     Shape::from(Region::rectangle([0.0; 2], [1.0; 2])).with_frame(frame)
    /// };
    /// assert_eq!(square(10.0).in_frame_of(&square(1.0))?.value.measure()?, Some(100.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn in_frame_of(&self, other: &Self) -> Result<Outcome> {
        let Some(own) = self.frame().filter(|own| own.is_drawing()) else {
            return Ok(Outcome::noted(self.clone(), Vec::new()));
        };
        let mut contents = Contents::from(self.geometry()?.clone());
        contents.frame = own.clone();
        contents.convert_to(&Frame::common(other.frame().into_iter().chain([own])));
        let name = self.name().unwrap_or("the drawing");
        let notes =
            contents.notes.iter().map(|phrase| Note::new(NoteKind::Assumed, format!("{name}: {phrase}")));
        Ok(Outcome::noted(self.with_geometry(contents.shape).with_frame(contents.frame), notes.collect()))
    }

    /// The points that a shape covers, as a polysolid, which no operation rounds.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let options = Options::default();
    /// let exact = Shape::from(Region::rectangle([0.0, 0.0], [3.0, 2.0])).to_polysolid(&options)?.value;
    /// assert!(exact.polysolid().is_some());
    /// assert_eq!(exact.rounded(&options)?.value.region()?.area(), 6.0);
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn to_polysolid(&self, options: &Options) -> Result<Outcome> {
        let job = Job::new([self], options)?;
        job.finish_with(Geometry::Polysolid(job.polysolids()?.swap_remove(0)))
    }

    /// A bounded polysolid as a valid region or mesh, and a [pending](Shape::is_pending) shape as what it comes
    /// to. Any other shape comes back as it is.
    ///
    /// [`to_polysolid`](Shape::to_polysolid) has an example.
    pub fn rounded(&self, options: &Options) -> Result<Outcome> {
        if self.is_pending() {
            return models::evaluate(self, options);
        }
        let job = Job::unmended([self], options)?;
        match self.polysolid() {
            Some(exact) if IS_WHOLE => job.finish_with(job.round(
                exact,
                self.name().unwrap_or("the shape"),
                &job.options.for_partition(),
            )?),
            _ => job.finish(self.clone()),
        }
    }

    /// The same as [`rounded`](Self::rounded), but a valid solid is also made valid in those floats, as it is in a
    /// file. If they are too coarse for it, that is an error.
    ///
    /// ```
    /// use polysect_geometry::{Mesh, Precision};
    /// use polysect_shape::{Options, Shape};
    ///
    /// let cube = |corner: f64| Shape::from(Mesh::cuboid([corner; 3], [corner + 0.1; 3]));
    /// assert!(cube(0.0).in_precision(Precision::Single, &Options::default()).is_ok());
    /// assert!(cube(5e6).in_precision(Precision::Single, &Options::default()).is_err());
    /// ```
    pub fn in_precision(&self, precision: Precision, options: &Options) -> Result<Outcome> {
        let options = options.clone().with_precision(precision);
        let mut report = Outcome::<()>::default();
        let mut shape = self.rounded(&options)?.after(&mut report);
        let is_done = shape.rounded_to.is_some_and(|own| own == precision || own == Precision::Single);
        if is_done || shape.dimension() != 3 || shape.is_points() {
            return Ok(report.map(|()| shape));
        }
        if precision == Precision::Single && !shape.is_near {
            match floats::require_fine(&*shape.mesh()?) {
                Err(error) if options.accept_faults => report.notes.push(Note::new(NoteKind::Lost, error)),
                judgement => judgement.map_err(|error| self.blame(error))?,
            }
        }
        let is_valid = |shape: &Self| shape.check().map(|faults| faults.value.is_empty());
        let was_valid = || shape.preimage.as_deref().map_or(Ok(false), is_valid);
        let must_round_again = match precision {
            Precision::Single => is_valid(&shape)? || was_valid()?,
            _ => shape.preimage.is_some() && !is_valid(&shape)? && was_valid()?,
        };
        if !must_round_again {
            return Ok(report.map(|()| shape));
        }
        shape.is_near = true;
        let exactly = options.with_tolerance(Tolerance::Exact).with_keep_exact(false);
        Ok(report.then(boolean(Operation::Union, [&shape], &exactly.with_fill(FillRule::Positive))?))
    }

    /// A mesh whose faces are triangles. A solid that was kept exact is rounded straight to those.
    pub fn triangulated(&self, options: &Options) -> Result<Outcome> {
        let outcome = self.rounded(&options.clone().with_triangulate(self.solid().is_some()))?;
        let mesh = outcome.value.mesh()?;
        if mesh.as_triangles().is_some() {
            return Ok(outcome);
        }
        let (triangles, faces) = mesh.triangles_with_faces();
        let mesh = Mesh::from_triangles(mesh.coordinates().to_vec(), triangles)?;
        let geometry = outcome.value.bequeath(mesh, faces)?;
        Ok(outcome.map(|whole| whole.with_geometry(geometry)))
    }
}
