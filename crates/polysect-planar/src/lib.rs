//! Exact boolean operations on polygons, by Vaněček and Nau's input directed decomposition.
//!
//! Operands may have holes, cross themselves and share edges. Every decision is exact; crossings are
//! rounded once, to the nearest float, and the result is valid in the sense of OGC Simple Features.
//! A [`Subdivision`] keeps every piece, for overlays, point location and clipping.
//!
//! ```
//! use polysect_planar::{Decomposition, Options};
//! use polysect_topology::{Operation, Region};
//!
//! let a = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
//! let b = Region::rectangle([1.0, 1.0], [3.0, 3.0]);
//! let both = Decomposition::new([&a, &b], &Options::default())?;
//! assert_eq!(both.result(Operation::Union)?.area(), 7.0);
//! assert_eq!(both.result(Operation::Difference)?.area(), 3.0);
//! # Ok::<(), polysect_planar::Error>(())
//! ```

// The stages are `snap`, `rings`, `repeats`, `decompose`, `graph` and `nesting`; and then for each
// result `winding`, `trace`, `cycles`, `repair` and `holes`. An *edge* is numbered as the vertex that it leaves. A
// *stop* is a place on a ring where something meets it, and an *arc* is the part of a ring from one
// stop to the next.

mod check;
mod cycles;
mod decompose;
mod graph;
mod holes;
mod nesting;
mod rays;
mod repair;
mod repeats;
mod rings;
mod snap;
mod subdivision;
mod trace;
mod winding;

pub use check::check;
use polysect_topology::tally::Rule;
use polysect_topology::{EvaluationError, Expression, FillRule, Operation, Region};
pub use subdivision::{Cell, Locator, Path, Subdivision};

use crate::graph::Graph;
use crate::nesting::Nesting;
use crate::rings::Rings;

/// The most vertices, and the most crossings, in one decomposition: indices keep two bits for tags.
const LIMIT: usize = 1 << 29;

/// How operands are read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points each operand covers.
    pub fill: FillRule,
    /// Vertices closer than this are merged, and edges are routed through vertices closer than this,
    /// which closes slivers between neighbours. Zero, the default, is exact.
    pub tolerance: f64,
}

impl Options {
    /// Sets the tolerance.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Sets the fill rule.
    #[must_use]
    pub fn with_fill(mut self, fill: FillRule) -> Self {
        self.fill = fill;
        self
    }
}

/// Input that has no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is a NaN or infinite.
    #[error("point {index} of operand {operand} is not finite: ({}, {})", point[0], point[1])]
    #[non_exhaustive]
    NotFinite {
        /// The operand's position, from 0.
        operand: usize,
        /// The position among its coordinates.
        index: usize,
        /// The coordinates.
        point: [f64; 2],
    },
    /// A coordinate of a path is a NaN or infinite.
    #[error("point {index} of path {path} is not finite")]
    #[non_exhaustive]
    PathNotFinite {
        /// The path's position, from 0.
        path: usize,
        /// The position among its points.
        index: usize,
    },
    /// An expression does not fit the operands.
    #[error(transparent)]
    Evaluation(#[from] EvaluationError),
    /// The tolerance is negative or not finite.
    #[error("the tolerance must be a finite number that is not negative, but is {0}")]
    BadTolerance(f64),
    /// There are more vertices or crossings than indices.
    #[error("the operands pass the limit of {LIMIT} {0}")]
    TooLarge(&'static str),
}

/// How much a decomposition found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Edges of the operands, without those of no length and those of repeated rings.
    pub edges: usize,
    /// Pairs of edges that cross.
    pub crossings: usize,
    /// Points at which edges touch, or more than two cross.
    pub junctions: usize,
    /// Connected sets of rings.
    pub components: usize,
}

/// The operands' edges, cut wherever they meet. It answers every operation.
#[derive(Debug)]
pub struct Decomposition {
    graph: Graph,
    nesting: Nesting,
}

impl Decomposition {
    /// Decomposes any number of operands.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Region>, options: &Options) -> Result<Self, Error> {
        let rings = repeats::merged(Rings::of(operands, options)?);
        let contacts = decompose::contacts(&rings);
        let graph = Graph::new(rings, contacts)?;
        let nesting = Nesting::new(&graph);
        Ok(Self { graph, nesting })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<Region, Error> {
        self.select(Rule::Operation(operation))
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<Region, Error> {
        self.select(Rule::of(expression, self.graph.rings.operands)?)
    }

    fn select(&self, rule: Rule) -> Result<Region, Error> {
        let headings = winding::headings(&self.graph, &self.nesting, rule);
        let boundary = trace::boundary(&self.graph, &headings);
        if !self.graph.may_break_in_rounding(&headings) {
            return Ok(holes::assign(boundary));
        }
        // No edges cross after the repair, so this second decomposition rounds nothing.
        let (rings, contacts) = repair::uncross(boundary.region)?;
        let graph = Graph::new(rings, contacts)?;
        let headings = winding::headings(&graph, &Nesting::new(&graph), Rule::UNION);
        Ok(holes::assign(trace::boundary(&graph, &headings)))
    }

    /// What was found.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            edges: self.graph.rings.list.iter().map(|ring| (ring.end - ring.start) as usize).sum(),
            crossings: self.graph.crossings.len(),
            junctions: self.graph.junctions.len(),
            components: self.nesting.component_count(),
        }
    }
}

/// One operation on any number of operands.
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Region>,
    options: &Options,
) -> Result<Region, Error> {
    Decomposition::new(operands, options)?.result(operation)
}
