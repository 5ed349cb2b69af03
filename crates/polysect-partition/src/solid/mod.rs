//! A solid that stays exact between operations.

mod envelope;
mod transform;

use crate::import::Mended;
use polysect_geometry::mend::Restraint;
use polysect_geometry::nalgebra::{self, Affine3};
use polysect_geometry::{Bounds, Expression, Mesh, Operation};

use crate::combine;

use crate::step::SolidState;
use crate::store::{Labels, Operand};
use crate::{Error, Options, Outcome, Statistics, Tolerance, evaluate, import, repair};

/// A solid whose vertices are exact, however many operations made it. It is rounded only on export.
///
/// A clone is cheap, and an operation leaves its operands as they are. Its cost follows the smaller
/// operand and what that cuts of the larger, so a long chain of small cuts in a large part is fast.
///
/// ```
/// use polysect_partition::{Options, Solid};
/// use polysect_geometry::Mesh;
/// use polysect_geometry::nalgebra::Translation3;
///
/// let options = Options::default().with_join_coplanar(true);
/// let mut stock = Solid::new(&Mesh::cuboid([0.0; 3], [10.0, 3.0, 2.0]), &options)?;
/// let tool = Solid::new(&Mesh::cuboid([1.0; 3], [2.0; 3]), &options)?;
/// for step in 0..15 {
///     stock = stock.difference(&tool.transformed(Translation3::new(0.5 * f64::from(step), 0.0, 0.0))?)?;
/// }
/// assert_eq!(stock.volume(), 52.0);
/// assert_eq!(stock.export(&options)?.mesh.face_count(), 11);
/// # Ok::<(), polysect_partition::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solid {
    state: SolidState,
    /// The tolerance of the operations that take no options.
    asked: Tolerance,
    surface: transform::MovableSurface,
}

impl Solid {
    fn of_state(state: SolidState, asked: Tolerance) -> Self {
        Self { state, asked, surface: Default::default() }
    }
    /// What a closed mesh covers by the fill rule. Its faces are those of operand 0.
    pub fn new(mesh: &Mesh, options: &Options) -> Result<Self, Error> {
        Self::of_operand(mesh, 0, None, options)
    }

    /// The same, with the number that errors and each [`Source`](crate::Source) will give it.
    ///
    /// `labels` has a number for each face, such as its colour. Coplanar faces are then joined if their
    /// numbers are equal, and only then; faces without one count as 0 if coplanar faces are joined at all.
    /// Where faces that cannot be joined coincide, that of the lower operand is kept.
    pub fn of_operand(
        mesh: &Mesh,
        operand: u32,
        labels: Option<&[u32]>,
        options: &Options,
    ) -> Result<Self, Error> {
        let state = import::solids(vec![labelled(mesh, operand, labels, options)], options)?.remove(0);
        Ok(Self::of_state(state, options.tolerance))
    }

    /// The same, but a mesh that is not made of simple, closed bodies and their cavities is first
    /// [mended](polysect_geometry::mend::mended_within). It is then given back, with what that took. A sound mesh pays
    /// nothing for this.
    pub fn mended<'a>(
        mesh: &'a Mesh,
        operand: u32,
        labels: Option<&[u32]>,
        options: &Options,
        restraint: Restraint,
    ) -> Result<(Self, Option<Mended<'a>>), Error> {
        let (state, mended) =
            import::mended(mesh, &labelled(mesh, operand, labels, options), options, Some(restraint))?;
        Ok((Self::of_state(state, options.tolerance), mended))
    }

    /// Several meshes, which are numbered in their order.
    pub(crate) fn of_operands<'a>(
        meshes: impl IntoIterator<Item = &'a Mesh>,
        options: &Options,
    ) -> Result<Vec<Self>, Error> {
        let operands = (0..).zip(meshes).map(|(number, mesh)| labelled(mesh, number, None, options));
        let states = import::solids(operands.collect(), options)?;
        Ok(states.into_iter().map(|state| Self::of_state(state, options.tolerance)).collect())
    }

    /// One operation on any number of solids, with the tolerance of the options. A difference is the first
    /// less all others. This is faster than taking them one by one, since neighbours are combined first.
    pub fn boolean(
        operation: Operation,
        operands: impl IntoIterator<Item = Self>,
        options: &Options,
    ) -> Result<Self, Error> {
        let (solids, asked) = (operands.into_iter().map(|solid| solid.state).collect(), options.tolerance);
        Ok(Self::of_state(combine::all(operation, solids, asked)?, asked))
    }

    /// An expression of solids, with the tolerance of the options.
    pub fn evaluate(
        expression: &Expression,
        operands: impl IntoIterator<Item = Self>,
        options: &Options,
    ) -> Result<Self, Error> {
        let (solids, asked) = (operands.into_iter().map(|solid| solid.state).collect(), options.tolerance);
        Ok(Self::of_state(evaluate::expression(expression, solids, asked)?, asked))
    }

    /// The points in either.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        self.step(Operation::Union, other)
    }

    /// The points in both.
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        self.step(Operation::Intersection, other)
    }

    /// The points in this one and not in the other.
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        self.step(Operation::Difference, other)
    }

    /// The points in just one.
    pub fn xor(&self, other: &Self) -> Result<Self, Error> {
        self.step(Operation::Xor, other)
    }

    fn step(&self, operation: Operation, other: &Self) -> Result<Self, Error> {
        let state = crate::step::step(operation, self.state.clone(), other.state.clone(), self.asked)?;
        Ok(Self::of_state(state, self.asked))
    }

    /// The image under any of nalgebra's affine maps.
    ///
    /// It is exact if floats hold the image of every input point, as they do after a quarter turn or a
    /// mirror. Otherwise the solid is rounded once, and the tolerance keeps its facets flat. Further images of it,
    /// and images of those, take only a pass over the triangles.
    pub fn transformed<T>(&self, transform: T) -> Result<Self, Error>
    where
        Affine3<f64>: simba::scalar::SupersetOf<T>,
    {
        transform::image(self, &nalgebra::convert(transform))
    }

    /// Whether it has no face.
    pub fn is_empty(&self) -> bool {
        self.state.store.is_empty()
    }

    /// By the rounded vertices. After an operation, only what has changed is measured again.
    pub fn volume(&self) -> f64 {
        self.state.store.volume()
    }

    /// The box around it, unless it is empty.
    pub fn bounds(&self) -> Option<Bounds<3>> {
        let extent = self.state.store.extent();
        (!extent.is_empty()).then(|| Bounds { min: extent.low.into(), max: extent.high.into() })
    }

    /// What the operations that made it have found, in all.
    pub fn statistics(&self) -> Statistics {
        self.state.statistics.clone()
    }

    /// Rounds it to a valid mesh, by the precision of the options and their choice of triangles.
    pub fn export(&self, options: &Options) -> Result<Outcome, Error> {
        self.clone().into_outcome(options)
    }

    /// The same, with less memory: the solid is freed before the mesh is inspected.
    pub fn into_outcome(self, options: &Options) -> Result<Outcome, Error> {
        let SolidState { store, tolerance, statistics } = self.state;
        Ok(Outcome { statistics, ..repair::solid(store, tolerance, options, None)? })
    }

    /// Checks the engine's invariants, exactly: that edges cancel, that each corner is on its planes, and that boxes
    /// hold their facets. An error is a bug of polysect's. Debug builds check small solids after every step anyway.
    pub fn check_invariants(&self) -> Result<(), Error> {
        self.state.store.check()
    }
}

fn labelled<'a>(mesh: &'a Mesh, number: u32, labels: Option<&[u32]>, options: &Options) -> Operand<'a> {
    let labels = match labels {
        Some(labels) => Labels::PerFace(
            (0..mesh.face_count()).map(|face| labels.get(face).copied().or(Some(0))).collect(),
        ),
        None if options.join_coplanar => Labels::Same,
        None => Labels::Distinct,
    };
    Operand { labels, ..Operand::new(mesh, number) }
}
