//! The facets that a step looks at closely, laid out for its inner loops.

use std::ops::Range;

use polysect_predicates::filter::PlaneFilter;
use polysect_predicates::{Sign, Site, compare_sites, side_of_perturbation};
use polysect_spatial::{Extent, IdVec, Renumbering, id};
use rustc_hash::FxHashMap;

use crate::store::*;

id! {
    /// A facet of the working set.
    pub(crate) struct LocalFacetId;
    /// A corner of a local facet, and the edge that leaves it.
    pub(crate) struct EdgeId;
}

/// A large facet has a box for each block of this many edges.
const BLOCK: usize = 16;
/// Those have one for each so many of them, if they are several times as many.
const STACK: usize = 8;

/// A facet of one operand whose box meets the other operand's.
#[derive(Clone, Copy)]
pub(crate) struct FacetRef {
    pub id: FacetId,
    pub is_tool: bool,
    pub is_touched: bool,
}

impl FacetRef {
    #[inline(always)]
    pub fn new(run: &Run, id: FacetId, is_tool: bool) -> Self {
        Self { id, is_tool, is_touched: run.touched & run.bit(id) != 0 }
    }
}

pub(crate) struct LocalFacet {
    pub reference: FacetRef,
    pub facet: Facet,
    pub corners: Range<u32>,
    /// Where the boxes of its blocks start, if it has any.
    first_block: u32,
    pub extent: Extent<3>,
    pub filter: PlaneFilter,
    /// The axis that its plane is square to, if any.
    level: Option<u8>,
    /// The facet that stands for all that are known to lie in its plane.
    pub class: LocalFacetId,
}

impl LocalFacet {
    #[inline(always)]
    pub fn is_large(&self) -> bool {
        self.corners.len() > 2 * BLOCK
    }

    #[inline(always)]
    pub fn positions(&self) -> Range<usize> {
        self.corners.start as usize..self.corners.end as usize
    }
}

pub(crate) struct WorkingSet {
    pub facets: IdVec<LocalFacetId, LocalFacet>,
    pub corners: Vec<Corner>,
    /// The rounded point of each corner.
    pub places: Vec<[f64; 3]>,
    blocks: Vec<Extent<3>>,
    locals: Renumbering,
    /// The classes of the planes that several facets lie in.
    pub classes: FxHashMap<PlaneId, LocalFacetId>,
}

impl WorkingSet {
    /// The candidates get the first local id, in their order.
    pub fn new(tables: &Tables, references: &[FacetRef]) -> Self {
        let corners = references.iter().map(|reference| tables.facet(reference.id).weight().max(4)).sum();
        // Facets that a step adds later should not make the arrays move.
        let with_room = |count: usize| count + count / 8 + 64;
        let mut working = Self {
            facets: IdVec::with_capacity(with_room(references.len())),
            corners: Vec::with_capacity(with_room(corners)),
            places: Vec::with_capacity(with_room(corners)),
            blocks: Vec::new(),
            locals: Renumbering::new(tables.facets.len(), references.len()),
            classes: FxHashMap::default(),
        };
        for &reference in references {
            working.load(tables, reference);
        }
        working
    }

    #[inline(always)]
    pub fn local(&self, facet: FacetId) -> Option<LocalFacetId> {
        self.locals.get(facet.index()).map(LocalFacetId::new)
    }

    #[inline]
    pub fn load(&mut self, tables: &Tables, reference: FacetRef) -> LocalFacetId {
        let next = self.facets.next_id();
        let local = LocalFacetId::new(self.locals.get_or_insert(reference.id.index(), || next.index()));
        if local == next {
            self.push(tables, reference);
        }
        local
    }

    fn push(&mut self, tables: &Tables, reference: FacetRef) {
        let (facet, start, first_block) = (tables.facet(reference.id), self.corners.len(), self.blocks.len());
        tables.with_corners(facet, |corners| {
            self.corners.extend_from_slice(corners);
            self.places.extend(corners.iter().map(|corner| tables.at(corner.point)));
        });
        let places = &self.places[start..];
        let extent = if places.len() > 2 * BLOCK {
            let block =
                |first: usize| Extent::of(places[first..places.len().min(first + BLOCK + 1)].iter().copied());
            self.blocks.extend((0..places.len() - 1).step_by(BLOCK).map(block));
            let blocks = first_block..self.blocks.len();
            for first in blocks.clone().step_by(STACK).filter(|_| blocks.len() > 2 * STACK) {
                self.blocks
                    .push(Extent::around(self.blocks[first..blocks.end.min(first + STACK)].iter().copied()));
            }
            Extent::around(self.blocks[blocks].iter().copied())
        } else {
            Extent::of(places.iter().copied())
        };
        let span = tables.support(facet);
        self.facets.push(LocalFacet {
            reference,
            facet,
            corners: start as u32..self.corners.len() as u32,
            first_block: first_block as u32,
            extent,
            filter: PlaneFilter::new(span),
            level: level_axis(&span).map(|axis| axis as u8),
            class: self.facets.next_id(),
        });
    }

    /// Calls `visit` on ranges of a facet's edges: all, but for the blocks that are not `wanted`. A range may
    /// hold the corners that end loops. A box that is wanted must be so too when it is larger.
    #[inline(always)]
    pub fn visit_blocks(
        &self,
        local: LocalFacetId,
        wanted: impl Fn(&Extent<3>) -> bool,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let own = &self.facets[local];
        let (start, end) = (own.corners.start as usize, own.corners.end as usize - 1);
        if !own.is_large() {
            return visit(start..end);
        }
        let (blocks, stacks) =
            self.blocks[own.first_block as usize..].split_at((end - start).div_ceil(BLOCK));
        for (stack, own) in blocks.chunks(STACK).enumerate() {
            if blocks.len() <= 2 * STACK || wanted(&stacks[stack]) {
                for (block, _) in (stack * STACK..).zip(own).filter(|(_, extent)| wanted(extent)) {
                    visit(start + block * BLOCK..end.min(start + (block + 1) * BLOCK));
                }
            }
        }
    }

    /// Calls `visit` on each edge of a facet whose box meets a box.
    #[inline(always)]
    pub fn visit_edges(&self, local: LocalFacetId, extent: &Extent<3>, mut visit: impl FnMut(EdgeId)) {
        self.visit_blocks(
            local,
            |block| block.meets(extent),
            |edges| {
                for edge in edges.map(EdgeId::new) {
                    if !self.corners[edge.index()].ends_loop() && Extent::of(self.line(edge)).meets(extent) {
                        visit(edge);
                    }
                }
            },
        );
    }

    #[inline(always)]
    pub fn ends(&self, edge: EdgeId) -> [PointId; 2] {
        [self.corners[edge.index()].point, self.corners[edge.index() + 1].point]
    }

    #[inline(always)]
    pub fn key(&self, edge: EdgeId) -> u64 {
        let [from, to] = self.ends(edge);
        from.edge_key(to)
    }

    #[inline(always)]
    pub fn line(&self, edge: EdgeId) -> [[f64; 3]; 2] {
        [self.places[edge.index()], self.places[edge.index() + 1]]
    }

    /// An edge between two ids of one point is on every line through it, and so says nothing about any.
    #[inline]
    pub fn has_length(&self, tables: &Tables, edge: EdgeId) -> bool {
        let ([from, to], [a, b]) = (self.line(edge), self.ends(edge));
        from != to || compare_sites(&tables.vertex(a), &tables.vertex(b)).is_ne()
    }

    /// An edge has one; the end of a loop is taken for an edge of no length.
    #[inline(always)]
    pub fn carrier(&self, edge: EdgeId) -> Carrier {
        self.corners[edge.index()].edge().unwrap_or(Carrier::Ends)
    }

    /// Whether two planes of the table are known to be one.
    #[inline]
    pub fn are_same(&self, first: PlaneId, second: PlaneId) -> bool {
        first == second
            || self.classes.get(&first).is_some_and(|class| self.classes.get(&second) == Some(class))
    }

    /// The side of a facet's plane that a point is on, exactly.
    #[inline(always)]
    pub fn side(&self, tables: &Tables, local: LocalFacetId, point: PointId) -> Sign {
        let own = &self.facets[local];
        let is_level_with = |axis: u8| {
            let rounded = tables.vertex(point).rounded();
            rounded.exact[usize::from(axis)]
                && rounded.at[usize::from(axis)] == own.filter.origin()[usize::from(axis)]
        };
        if own.level.is_some_and(is_level_with) { Sign::Zero } else { self.side_of_any(tables, own, point) }
    }

    #[inline(never)]
    fn side_of_any(&self, tables: &Tables, own: &LocalFacet, point: PointId) -> Sign {
        let plane =
            if let Outline::Polygon { facing, .. } = own.facet.outline() { Some(facing.plane) } else { None };
        tables.side(point, &tables.support(own.facet), |other| {
            plane == Some(other) || self.classes.get(&other) == Some(&own.class)
        })
    }

    /// The side of a facet's plane to which the perturbation takes the tool.
    pub fn perturbation(&self, tables: &Tables, local: LocalFacetId) -> Sign {
        let LocalFacet { filter, level, .. } = &self.facets[local];
        // The perturbation raises every coordinate.
        let facing = level.map_or(Sign::Zero, |axis| filter.facing(axis.into()));
        if !facing.is_zero() {
            return facing;
        }
        let [a, b, c] = tables.support(self.facets[local].facet).map(Vertex::input);
        side_of_perturbation([&a, &b], [&a, &c])
    }
}
