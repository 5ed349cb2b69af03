//! The planes and lines that a step adds to the table.

use polysect_spatial::IdVec;

use crate::Error;
use crate::pairs::{EdgeId, LocalFacetId, WorkingSet};
use crate::store::*;
use crate::view::{View, are_opposed};

pub(crate) struct Planes {
    first: usize,
    new: Vec<Span>,
    /// Coplanar facets get the same plane.
    of_facet: IdVec<LocalFacetId, Option<Facing>>,
}

impl Planes {
    pub fn new(tables: &Tables, working: &WorkingSet) -> Self {
        Self {
            first: tables.planes.len(),
            new: Vec::new(),
            of_facet: vec![None; working.facets.len()].into(),
        }
    }

    pub fn reserve(&mut self, count: usize) {
        self.new.reserve(count);
    }

    pub fn push(&mut self, span: Span) -> PlaneId {
        self.new.push(span);
        PlaneId::new(self.first + self.new.len() - 1)
    }

    pub fn line(&mut self, [from, to]: [[f64; 3]; 2]) -> Carrier {
        Carrier::Line(self.push([from, to, to]))
    }

    /// Moves the new ones into the table.
    pub fn flush(&mut self, tables: &mut Tables) {
        self.first += self.new.len();
        tables.planes.adopt(std::mem::take(&mut self.new));
    }

    #[inline]
    pub fn of(&mut self, tables: &Tables, working: &WorkingSet, local: LocalFacetId) -> Facing {
        match self.of_facet.get(local.index()) {
            Some(&Some(facing)) => facing,
            _ => self.assign(tables, working, local),
        }
    }

    /// The plane of a facet that [`Self::of`] has been asked about.
    #[inline(always)]
    pub fn known(&self, local: LocalFacetId) -> Result<Facing, Error> {
        self.of_facet
            .get(local.index())
            .copied()
            .flatten()
            .ok_or(Error::Internal("a facet that changes has no plane"))
    }

    fn assign(&mut self, tables: &Tables, working: &WorkingSet, local: LocalFacetId) -> Facing {
        let own = &working.facets[local];
        let facing = match own.facet.outline() {
            _ if own.class != local => {
                let is_opposed =
                    are_opposed(tables.support(working.facets[own.class].facet), tables.support(own.facet));
                self.of(tables, working, own.class).flipped_if(is_opposed)
            }
            Outline::Polygon { facing, .. } => facing,
            Outline::Triangle(_) => Facing::front(self.push(tables.support(own.facet))),
        };
        self.of_facet.as_mut_vec().resize(working.facets.len(), None);
        *self.of_facet[local].insert(facing)
    }

    /// A plane through an edge that is not its facet's.
    pub fn across(
        &mut self,
        tables: &Tables,
        working: &WorkingSet,
        local: LocalFacetId,
        edge: EdgeId,
    ) -> Result<PlaneId, Error> {
        let line = match working.carrier(edge) {
            Carrier::Plane(across) => return Ok(across),
            Carrier::Line(line) => {
                let span = line
                    .index()
                    .checked_sub(self.first)
                    .map_or_else(|| tables.span(line), |new| &self.new[new]);
                [span[0], span[1]]
            }
            Carrier::Ends => working.line(edge),
        };
        Ok(self.push(wall(line, View::of_plane(tables.support(working.facets[local].facet))?.axis)))
    }
}
