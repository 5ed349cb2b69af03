use std::fmt;
use std::sync::{Arc, OnceLock};

use polysect_geometry::{Counts, Location, Mesh, Moments, Operation, Region};

use crate::error::same_dimension;
use crate::flat::{Flat, Point};
use crate::maps::Map;
use crate::node::{Node, Shape};
use crate::number::all_exact;
use crate::sides::Survey;
use crate::tag::Accepted;
use crate::workshop::Workshop;
use crate::{Error, Exact, Hyperplane, Rational, Tag, combine, counts, export, measure};

/// A regular set in any dimension, bounded or not: a colour, and polyfaces that are polysolids within
/// hyperplanes. Equal sets are equal polysolids, however they were made. A clone shares its data.
///
/// `!` negates. `&`, `|`, `-` and `^` give a `Result`, since the dimensions may differ.
#[derive(Clone)]
pub struct Polysolid {
    pub(crate) root: Shape,
    /// It costs more than most operations, and serves every measurement.
    survey: Arc<OnceLock<Survey>>,
}

impl Polysolid {
    pub(crate) fn new(root: Shape) -> Self {
        Self { root, survey: Arc::default() }
    }

    fn survey(&self) -> &Survey {
        // Made outside the lock, since a thread that waits for its tasks may take up one that asks too.
        self.survey.get().unwrap_or_else(|| {
            let survey = Survey::of(&self.root);
            self.survey.get_or_init(|| survey)
        })
    }

    /// The dimension of its space.
    pub fn dimension(&self) -> usize {
        self.root.dimension()
    }

    /// Whether it covers the point that is infinitely far down every axis, and further down each later one.
    /// That point is on the negative side of every hyperplane.
    pub fn colour(&self) -> bool {
        self.root.is_coloured()
    }

    /// Whether it covers no point.
    pub fn is_empty(&self) -> bool {
        self.root.is_empty()
    }

    /// Whether a box holds it.
    pub fn is_bounded(&self) -> bool {
        self.root.is_bounded
    }

    /// Each hyperplane that holds some of its boundary, with that boundary in the hyperplane's own coordinates.
    pub fn polyfaces(&self) -> impl ExactSizeIterator<Item = (Hyperplane, Self)> {
        self.root.faces.iter().map(|face| {
            let plane = face.flat.name().next().expect("a polyface is named by its hyperplane");
            (plane.clone(), Self::preimage(face, &Map::embedding(plane)))
        })
    }

    fn preimage(shape: &Shape, map: &Map) -> Self {
        Self::new(map.preimage(shape, &Flat::space(shape.dimension())))
    }

    /// Where a point lies.
    pub fn locate(&self, point: &[impl Exact]) -> Result<Location, Error> {
        same_dimension(self.dimension(), point.len())?;
        Ok(self.root.locate(&Point::probe(&all_exact(point)?)))
    }

    /// Its length, area, volume and so on, unless it is unbounded. Denominators multiply up over all
    /// vertices, so [`Self::measure`] is much quicker on large shapes.
    pub fn exact_measure(&self) -> Option<Rational> {
        self.measured(Rational::ZERO, measure::exact)
    }

    /// The same as a float, rounded from 200 bits.
    pub fn measure(&self) -> Option<f64> {
        self.measured(0.0, measure::measure)
    }

    /// Its mass properties, unless it is empty or unbounded.
    pub fn moments(&self) -> Option<Moments> {
        self.measured(None, |survey| Some(measure::moments(survey)))?
    }

    fn measured<T>(&self, of_nothing: T, measure: impl Fn(&Survey) -> T) -> Option<T> {
        self.is_bounded().then(|| if self.is_empty() { of_nothing } else { measure(self.survey()) })
    }

    /// Its corners, in the order of their coordinates.
    pub fn vertices(&self) -> Vec<Vec<Rational>> {
        crate::tasks::map_all(&counts::vertices(self.survey()), |point| point.coordinates())
    }

    /// Its least and its greatest coordinate on each axis, rounded, unless it is empty or unbounded.
    pub fn bounds(&self) -> Option<[Vec<f64>; 2]> {
        let points = (self.is_bounded() && !self.is_empty()).then(|| self.root.points())?;
        let end = |axis: usize, is_low: bool| {
            let order = |a: &&&Shape, b: &&&Shape| a.flat.compare_along(&b.flat, axis);
            let extreme = if is_low { points.iter().min_by(order) } else { points.iter().max_by(order) };
            extreme.map_or(0.0, |point| point.flat.rounded(axis))
        };
        Some([true, false].map(|is_low| (0..self.dimension()).map(|axis| end(axis, is_low)).collect()))
    }

    /// How many vertices, edges, boundary pieces and components it has.
    pub fn counts(&self) -> Counts {
        counts::counts(self.survey())
    }

    /// Its image under `x -> matrix x + shift`. The matrix is given by rows, and must have an inverse.
    pub fn transformed<T: Exact>(&self, matrix: &[impl AsRef<[T]>], shift: &[T]) -> Result<Self, Error> {
        let lengths = matrix.iter().map(|row| row.as_ref().len()).chain([matrix.len(), shift.len()]);
        lengths.into_iter().try_for_each(|length| same_dimension(self.dimension(), length))?;
        let rows = matrix
            .iter()
            .zip(shift)
            .map(|(row, shift)| Ok([vec![shift.exact()?], all_exact(row.as_ref())?].concat()));
        Ok(Self::preimage(&self.root, &Map(rows.collect::<Result<_, Error>>()?).inverse()?))
    }

    /// The paper's segmentation: the part of a hyperplane that has a tag, in the hyperplane's own coordinates.
    pub fn tagged(&self, hyperplane: &Hyperplane, tag: Tag) -> Result<Self, Error> {
        let [above, below] = self.beside(hyperplane)?;
        let part = |covered: Shape, side: Accepted| if side.holds(tag) { covered } else { covered.negated() };
        let (above, below) = (part(above, Accepted::COVERED_ABOVE), part(below, Accepted::COVERED_BELOW));
        let both = combine::pair(Operation::Intersection, &above, &below);
        Ok(Self::preimage(&both, &Map::embedding(hyperplane)))
    }

    /// Its slice by a hyperplane, one dimension lower. Polyfaces in the hyperplane belong to it.
    ///
    /// The slice's axes are orthonormal to float precision, and its origin is the hyperplane's point nearest
    /// the origin. A hyperplane square to an axis has the axes that follow that one, in a cycle.
    pub fn section(&self, hyperplane: &Hyperplane) -> Result<Self, Error> {
        let [above, below] = self.beside(hyperplane)?;
        Ok(Self::preimage(&combine::pair(Operation::Union, &above, &below), &Map::frame(hyperplane)))
    }

    /// The parts of a hyperplane that have it just above them, and just below.
    fn beside(&self, hyperplane: &Hyperplane) -> Result<[Shape; 2], Error> {
        same_dimension(self.dimension(), hyperplane.dimension())?;
        let (workshop, flat) =
            (Workshop::default(), self.root.flat.cut(hyperplane).flat().ok_or(Error::NoNormal)?);
        let tags = workshop.section(&self.root, &flat);
        Ok([Accepted::COVERED_ABOVE, Accepted::COVERED_BELOW].map(|side| {
            let covered = tags.as_ref().and_then(|tags| workshop.image(tags, side.contrast()));
            covered.unwrap_or_else(|| Node::new(flat.clone(), Tag::Outside, Vec::new()))
        }))
    }

    /// The rings of a bounded shape in the plane, each as a polygon of its own, with the inside on its left.
    /// Rounding may make them cross; `polysect::polysolid::to_region` gives a valid region.
    pub fn rings(&self) -> Result<Region, Error> {
        export::rings(self.bounded(2)?)
    }

    /// The closed, outward faces of a bounded shape in space. Rounding may make them cross;
    /// `polysect::polysolid::to_mesh` gives a valid mesh.
    pub fn surface(&self) -> Result<Mesh, Error> {
        export::surface(self.bounded(3)?)
    }

    fn bounded(&self, dimension: usize) -> Result<&Survey, Error> {
        same_dimension(dimension, self.dimension())?;
        if self.is_bounded() { Ok(self.survey()) } else { Err(Error::Unbounded) }
    }
}

impl PartialEq for Polysolid {
    fn eq(&self, other: &Self) -> bool {
        self.dimension() == other.dimension() && self.root.equals(&other.root, &mut Default::default())
    }
}

impl Eq for Polysolid {}

impl fmt::Debug for Polysolid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hyperplanes: Vec<_> = self.root.faces.iter().flat_map(|face| face.flat.name()).collect();
        let mut fields = f.debug_struct("Polysolid");
        fields.field("dimension", &self.dimension()).field("colour", &self.colour());
        fields.field("hyperplanes", &hyperplanes).finish_non_exhaustive()
    }
}
