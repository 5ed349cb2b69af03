//! What the pairs of facets have in common.

use std::ops::Range;

use crate::pairs::{EdgeId, LocalFacetId};
use crate::store::PointId;

/// An edge passes through a facet of the other solid or, within a plane, through one of its edges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub edge: EdgeId,
    pub own: LocalFacetId,
    pub other: LocalFacetId,
    /// The other facet's edge, if the two are coplanar.
    pub through: Option<EdgeId>,
    /// By how much the other's winding number changes along the edge.
    pub step: i32,
    /// How many of the pair's cuts begin here, less those that end.
    pub begins: i32,
    /// Known at first only if it is a vertex.
    pub point: Option<PointId>,
    /// Whether other points may be in the same place.
    pub is_degenerate: bool,
}

/// Two facets that cut each other. Their cuts run along the base's normal crossed with the tool's.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub pair: [LocalFacetId; 2],
    pub hits: Range<u32>,
    /// An edge on the same line, if there is one.
    pub along: Option<EdgeId>,
}

/// An edge of one of two coplanar facets that gain or lose their overlap.
#[derive(Clone, Debug)]
pub(crate) struct OverlapEdge {
    pub edge: EdgeId,
    pub own: LocalFacetId,
    pub other: LocalFacetId,
    /// How often each of the two gains the parts of it that are within the other.
    pub gains: [i32; 2],
    /// The other facet's winding number at its start.
    pub winding: i32,
    pub hits: Range<u32>,
}

/// How two facets may meet other than in a plain crossing.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Degeneracy {
    /// A vertex of the first is in the plane and the box of the second.
    Vertex(PointId),
    /// An edge of the base passes through one of the tool, which may be a hit.
    Edges([EdgeId; 2], Option<u32>),
    /// They are coplanar, and their neighbours may be too.
    Plane,
}

#[derive(Default)]
pub(crate) struct Intersections {
    pub hits: Vec<Hit>,
    pub cuts: Vec<Cut>,
    pub overlap_edges: Vec<OverlapEdge>,
    /// Hits that are one point.
    pub equal_hits: Vec<[u32; 2]>,
    /// Vertices in the plane and the box of a facet of the other solid.
    pub contacts: Vec<PointId>,
    /// Edges on one line, on which others may overlap them. An edge may be paired with itself.
    pub collinear: Vec<[EdgeId; 2]>,
    /// The pairs that met degenerately.
    pub degeneracies: Vec<([LocalFacetId; 2], Degeneracy)>,
}

impl Intersections {
    pub fn concat(parts: Vec<Self>) -> Self {
        let (hits, cuts) = (
            parts.iter().map(|part| part.hits.len()).sum::<usize>(),
            parts.iter().map(|part| part.cuts.len()).sum::<usize>(),
        );
        let mut parts = parts.into_iter();
        let mut all = parts.next().unwrap_or_default();
        all.hits.reserve_exact(hits - all.hits.len());
        all.cuts.reserve_exact(cuts - all.cuts.len());
        parts.for_each(|part| all.append(part));
        all
    }

    fn append(&mut self, other: Self) {
        let shift = self.hits.len() as u32;
        let shifted = |hits: Range<u32>| hits.start + shift..hits.end + shift;
        self.hits.extend(other.hits);
        self.cuts.extend(other.cuts.into_iter().map(|cut| Cut { hits: shifted(cut.hits), ..cut }));
        self.overlap_edges.extend(
            other
                .overlap_edges
                .into_iter()
                .map(|overlap| OverlapEdge { hits: shifted(overlap.hits), ..overlap }),
        );
        self.equal_hits
            .extend(other.equal_hits.into_iter().map(|degeneracy| degeneracy.map(|hit| hit + shift)));
        self.contacts.extend(other.contacts);
        self.collinear.extend(other.collinear);
        self.degeneracies.extend(other.degeneracies.into_iter().map(|(pair, degeneracy)| match degeneracy {
            Degeneracy::Edges(edges, hit) => (pair, Degeneracy::Edges(edges, hit.map(|hit| hit + shift))),
            _ => (pair, degeneracy),
        }));
    }

    #[inline(always)]
    pub fn hits_in(&self, range: &Range<u32>) -> &[Hit] {
        &self.hits[range.start as usize..range.end as usize]
    }
}
