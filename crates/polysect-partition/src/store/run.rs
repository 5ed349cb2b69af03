//! A few consecutive facets, and a box around them.

use std::ops::Range;

use polysect_spatial::{Extent, ones};

use super::records::FacetId;

/// Facets in a run, which are the bits of a byte.
pub(crate) const RUN: usize = 8;

/// Some of up to [`RUN`] consecutive facets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub extent: Extent<3>,
    pub first: FacetId,
    pub alive: u8,
    /// Those that have met another facet degenerately, and so may touch one without sharing its vertices.
    pub touched: u8,
}

impl Run {
    /// The facets with these bits.
    #[inline(always)]
    pub fn among(&self, lanes: u8) -> impl Iterator<Item = FacetId> + Clone + use<> {
        let first = self.first.index();
        ones(lanes).map(move |lane| FacetId::new(first + lane))
    }

    #[inline(always)]
    pub fn facets(&self) -> impl Iterator<Item = FacetId> + Clone + use<> {
        self.among(self.alive)
    }

    /// The positions in the table from its first lane to its last facet.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.first.index()..self.first.index() + RUN - self.alive.leading_zeros() as usize
    }

    #[inline(always)]
    pub fn bit(&self, facet: FacetId) -> u8 {
        1 << (facet.index() - self.first.index())
    }
}
