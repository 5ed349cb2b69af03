//! Writes what is kept of an arrangement to a store.

use polysect_spatial::{
    DisjointSets, Lists, Renumbering, ascending, distinct, pair_key, sort_by_number, sort_made,
};
use rustc_hash::FxHashMap;

use super::cells::Sheets;
use super::faces::Faces;
use super::pieces::{PieceId, Pieces};
use crate::Error;
use crate::store::*;

/// A face that nothing touches, or a piece of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kept {
    pub face: FacetId,
    pub piece: Option<PieceId>,
    pub flips: bool,
}

/// What a solid's store is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Facets only bound the solid, and are marked where it may touch itself.
    Steps,
    /// A facet also keeps the slits and the points in which others touch it, so that its triangles meet theirs
    /// only in common corners and edges.
    Rounding,
}

/// An edge of a kept piece, as the result runs along it.
#[derive(Clone, Copy, Default)]
struct PieceEdge {
    ends: [u32; 2],
    /// Its piece's position among those kept, and later that of the first piece of its facet.
    owner: u32,
    /// Its position among the corners of all pieces.
    corner: u32,
}

/// Gives entries to the points and planes that new facets use.
struct Writer<'a> {
    faces: &'a Faces,
    pieces: &'a Pieces,
    plane_ids: FxHashMap<PlaneId, PlaneId>,
    planes: Vec<Span>,
    point_ids: Renumbering,
    derived: Vec<DerivedPoint>,
    batch: Batch,
}

/// The faces and pieces that are kept, and each sheet once. They need not enclose anything.
pub(crate) fn of_surfaces(
    faces: &Faces,
    pieces: &Pieces,
    is_kept: impl Fn(FacetId, Option<PieceId>) -> bool,
) -> Result<Store, Error> {
    let (sheets, mut writer) = (Sheets::new(faces, pieces), Writer::new(faces, pieces));
    for face in pieces.whole_faces().filter(|&face| is_kept(face, None)) {
        writer.batch.push(&faces.tables, faces.facet(face), false, false);
    }
    let is_taken = |&piece: &PieceId| sheets.is_top(piece) && is_kept(pieces.faces[piece], Some(piece));
    for piece in pieces.ids().filter(is_taken) {
        let start = writer.batch.corners.len();
        for corners in pieces.spans(piece) {
            for (corner, [from, to]) in pieces.edges(corners.clone()) {
                let corner = Corner::new(writer.point(from), Some(writer.carrier(corner, [from, to], true)));
                writer.batch.corners.push(corner);
            }
            writer.batch.corners.push(Corner::new(
                writer.batch.corners[writer.batch.corners.len() - corners.len()].point,
                None,
            ));
        }
        writer.close(start, pieces.faces[piece], false, false);
    }
    writer.finish()
}

/// The solid that some faces and pieces bound. Pieces are joined over the edges at which nothing else meets them.
pub(crate) fn of_solid(
    faces: &Faces,
    pieces: &Pieces,
    kept: &[Kept],
    purpose: Purpose,
) -> Result<Store, Error> {
    let mut writer = Writer::new(faces, pieces);
    for whole in kept.iter().filter(|kept| kept.piece.is_none()) {
        writer.batch.push(&faces.tables, faces.facet(whole.face), whole.flips, false);
    }
    let (edges, mut inner) = joined(faces, pieces, kept, purpose);
    let leaving = |point: u32| {
        let rest = &edges[edges.partition_point(|edge| edge.ends[0] < point)..];
        &rest[..rest.iter().take_while(|edge| edge.ends[0] == point).count()]
    };
    inner.retain(|&[owner, point]| {
        purpose == Purpose::Rounding
            && !leaving(point).is_empty()
            && leaving(point).iter().all(|edge| edge.owner != owner)
    });
    let touched = distinct(inner.iter().map(|&[_, point]| point));
    let stars =
        edges.chunk_by(|a, b| a.ends[0] == b.ends[0]).filter(|star| is_straight(faces, pieces, kept, star));
    let straight = Vec::from_iter(
        stars.map(|star| star[0].ends[0]).filter(|point| touched.binary_search(point).is_err()),
    );
    let is_straight = |point: &u32| straight.binary_search(point).is_ok();

    let (mut links, mut dropped, mut inner) = (Vec::new(), Vec::new(), inner.as_slice());
    let by_owner = Lists::grouped(kept.len(), edges.iter().map(|&edge| (edge.owner, edge)));
    for edges in by_owner.iter().filter(|edges| !edges.is_empty()) {
        let (owner, start) = (edges[0].owner, writer.batch.corners.len());
        links.clear();
        dropped.clear();
        for &PieceEdge { ends, corner, .. } in edges {
            let carrier = writer.carrier(corner, ends, !ends.iter().any(is_straight));
            links.push(Link::straight(writer.point(ends[0]), writer.point(ends[1]), carrier));
            dropped.extend(is_straight(&ends[0]).then(|| writer.point(ends[0])));
        }
        dropped.sort_unstable();
        writer.batch.link(&mut links, &[])?;
        writer.batch.drop_corners(start, |point| dropped.binary_search(&point).is_ok());
        while let Some((&[_, point], rest)) = inner.split_first().filter(|(entry, _)| entry[0] == owner) {
            let point = writer.point(point);
            writer.batch.corners.extend([Corner::new(point, Some(Carrier::Ends)), Corner::new(point, None)]);
            inner = rest;
        }
        let Kept { face, flips, .. } = kept[owner as usize];
        writer.close(start, face, flips, purpose == Purpose::Steps);
    }
    writer.finish()
}

/// The edges that are left once pieces are joined into facets, in the order of their first ends. Also gives, in order,
/// each facet with the points at which it lost an edge or had none.
fn joined(
    faces: &Faces,
    pieces: &Pieces,
    kept: &[Kept],
    purpose: Purpose,
) -> (Vec<PieceEdge>, Vec<[u32; 2]>) {
    let edges_of = |owner: usize| {
        let Kept { piece, flips, .. } = kept[owner];
        let edges =
            piece.into_iter().flat_map(|piece| pieces.spans(piece)).flat_map(|corners| pieces.edges(corners));
        edges.map(move |(corner, [from, to])| PieceEdge {
            ends: if flips { [to, from] } else { [from, to] },
            owner: owner as u32,
            corner,
        })
    };
    let key = |edge: &PieceEdge| pair_key(ascending(edge.ends));
    let all =
        sort_made(kept.len(), (pieces.point_count() as u64) << 32, |owners| owners.flat_map(edges_of), key);
    let (mut sets, mut left, mut inner) = (DisjointSets::new(kept.len()), Vec::new(), Vec::new());
    for uses in all.chunk_by(|a, b| key(a) == key(b)) {
        let face = |edge: &PieceEdge| kept[edge.owner as usize].face;
        let cancel = |own: &PieceEdge, other: &PieceEdge| {
            let (first, second) = (face(own), face(other));
            own.ends[0] == other.ends[1]
                && match uses.len() {
                    2 => {
                        first == second
                            || faces.tables.may_join(faces.facet(first), faces.facet(second))
                                && are_coplanar(faces, first, second)
                    }
                    _ => first == second && purpose == Purpose::Steps,
                }
        };
        for own in uses {
            if own.ends[0] == own.ends[1] {
                inner.push([own.owner, own.ends[0]]);
            } else if let Some(other) = uses.iter().find(|other| cancel(own, other)) {
                sets.unite(own.owner, other.owner);
                inner.push([own.owner, own.ends[0]]);
            } else {
                left.push(*own);
            }
        }
    }
    left.iter_mut().for_each(|edge| edge.owner = sets.find(edge.owner));
    let inner = distinct(inner.into_iter().map(|[owner, point]| [sets.find(owner), point]));
    (sort_by_number(vec![left], |edge| edge.ends[0].into()), inner)
}

fn are_coplanar(faces: &Faces, first: FacetId, second: FacetId) -> bool {
    faces.triangle(second).iter().all(|&corner| faces.plane(first).side(corner).is_zero())
}

/// Whether the point that some edges leave only divides an edge between two facets.
fn is_straight(faces: &Faces, pieces: &Pieces, kept: &[Kept], star: &[PieceEdge]) -> bool {
    let [first, second] = star else { return false };
    let (point, [own, other]) = (first.ends[0], [first, second].map(|edge| kept[edge.owner as usize].face));
    let is_in_line = |axes: [usize; 2]| {
        let [before, middle, after] =
            [first.ends[1], point, second.ends[1]].map(|point| pieces.points(faces).get(point));
        before.orient(&middle, &after, axes).is_zero()
    };
    // Only around a pinned point are all faces pieces. Two planes share no more than a line.
    pieces.is_pinned(point)
        && first.ends[1] != second.ends[1]
        && (!are_coplanar(faces, own, other) || [[0, 1], [1, 2], [2, 0]].into_iter().all(is_in_line))
}

impl<'a> Writer<'a> {
    fn new(faces: &'a Faces, pieces: &'a Pieces) -> Self {
        Self {
            faces,
            pieces,
            plane_ids: FxHashMap::default(),
            planes: Vec::new(),
            point_ids: Renumbering::new(pieces.derived.len(), pieces.derived.len()),
            derived: Vec::new(),
            batch: Batch::default(),
        }
    }

    fn plane(&mut self, id: PlaneId) -> PlaneId {
        let known = self.faces.tables.planes.len();
        if id.index() < known {
            return id;
        }
        *self.plane_ids.entry(id).or_insert_with(|| {
            self.planes.push(self.faces.tables.span_of_any(id));
            PlaneId::new(known + self.planes.len() - 1)
        })
    }

    fn point(&mut self, number: u32) -> PointId {
        let Some(index) = (number as usize).checked_sub(self.faces.points().len()) else {
            return PointId::input(number as usize);
        };
        let (old, next) = (self.pieces.derived[index], self.derived.len());
        let position = self.point_ids.get_or_insert(index, || next);
        if position == next {
            let name = old.name.renamed(|plane| self.plane(plane));
            self.derived.push(DerivedPoint { name, ..old });
        }
        PointId::derived(position)
    }

    /// The carrier of the edge that leaves a corner of a piece. Input points that both stay are their own.
    fn carrier(&mut self, corner: u32, ends: [u32; 2], both_stay: bool) -> Carrier {
        if both_stay && ends.iter().all(|&end| (end as usize) < self.faces.points().len()) {
            return Carrier::Ends;
        }
        self.pieces.carriers[corner as usize].renamed(|plane| self.plane(plane))
    }

    /// Makes a part of a face of the corners from `start` on.
    fn close(&mut self, start: usize, face: FacetId, flips: bool, is_touched: bool) {
        let facing = Facing::front(self.plane(self.faces.plane_id(face))).flipped_if(flips);
        self.batch.close(start, self.faces.facet(face), facing, is_touched);
    }

    fn finish(self) -> Result<Store, Error> {
        let Tables { inputs, planes, input_meshes, .. } = self.faces.tables.clone();
        let mut store = Store::new(Tables {
            inputs,
            planes,
            input_meshes,
            derived: self.derived.into(),
            ..Tables::default()
        });
        store.tables.planes.adopt(self.planes);
        store.add(&[self.batch], false).map(|()| store)
    }
}
