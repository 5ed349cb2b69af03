//! Divides each touched face into pieces, and then gives equal points one number.

mod graph;
mod loops;

use std::ops::Range;

use polysect_geometry::Polygons;
use polysect_spatial::{
    Id, IdVec, Ranks, Slots, chunks_by, concat, cyclic_pairs, hash_point, id, map_each, map_ranges,
    sort_by_number, starts,
};

use self::graph::Graph;
pub(crate) use self::loops::{Drawing, DrawnEdge, GraphNode, Side, Tracer};
use crate::Error;
use crate::arrange::contacts::{Contact, Contacts};
use crate::arrange::faces::{Faces, Points};
use crate::error::within_limit;
use crate::store::{Carrier, DerivedPoint, FacetId};

/// Contacts and faces for each task.
const TASK_SIZE: usize = 1024;

id! {
    /// A part of a face that its contacts bound.
    pub(crate) struct PieceId;
}

/// What becomes of a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    /// Nothing touches it.
    Whole,
    /// It has a contact or a pinned vertex, and is one or more pieces.
    Pieces,
    Flat,
}

#[derive(Debug)]
pub(crate) struct Pieces {
    fates: IdVec<FacetId, Fate>,
    /// The face of each piece, in ascending order. A face's first piece lies along the edge that
    /// leaves its anchor.
    pub faces: IdVec<PieceId, FacetId>,
    /// Loops may run along both sides of a slit, or be a single point.
    polygons: Polygons,
    /// For each corner, the carrier of the edge that leaves it.
    pub carriers: Vec<Carrier>,
    pub derived: Vec<DerivedPoint>,
    pinned: Vec<bool>,
    pub any_coplanar: bool,
    pub new_vertices: usize,
}

impl Pieces {
    pub fn len(&self) -> usize {
        self.faces.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = PieceId> + use<> {
        self.faces.ids()
    }

    /// Whether nothing touches a face, so that it has no pieces.
    #[inline]
    pub fn is_whole(&self, face: FacetId) -> bool {
        self.fates[face] == Fate::Whole
    }

    pub fn whole_faces(&self) -> impl Iterator<Item = FacetId> {
        self.fates.ids().filter(|&face| self.is_whole(face))
    }

    #[inline]
    pub fn loops(&self, piece: PieceId) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.polygons.loops_of(piece.index())
    }

    /// Where the corners of each of a piece's loops are, among those of all pieces.
    #[inline]
    pub fn spans(&self, piece: PieceId) -> impl Iterator<Item = Range<usize>> {
        self.polygons.spans(piece.index())
    }

    /// The edges of such a loop, each with the position of its first corner.
    #[inline]
    pub fn edges(&self, corners: Range<usize>) -> impl Iterator<Item = (u32, [u32; 2])> {
        (corners.start as u32..).zip(cyclic_pairs(&self.polygons.loops.items[corners]))
    }

    /// The points of all of a piece's loops.
    #[inline]
    pub fn corners(&self, piece: PieceId) -> &[u32] {
        &self.polygons.loops.items[self.polygons.span(piece.index())]
    }

    pub fn point_count(&self) -> usize {
        self.pinned.len() + self.derived.len()
    }

    /// Derived points are always pinned.
    #[inline]
    pub fn is_pinned(&self, point: u32) -> bool {
        self.pinned.get(point as usize).is_none_or(|&pinned| pinned)
    }

    pub fn points<'a>(&'a self, faces: &'a Faces) -> Points<'a> {
        Points { faces, derived: &self.derived }
    }
}

/// The pieces that one task made. Its own derived points are numbered as if no other task had any.
#[derive(Default)]
struct TaskPieces {
    faces: Vec<FacetId>,
    polygons: Polygons,
    carriers: Vec<Carrier>,
    derived: Vec<DerivedPoint>,
}

pub(crate) fn arrange(faces: &Faces, contacts: Contacts) -> Result<Pieces, Error> {
    let (fates, touched) = fates(faces, &contacts);
    let parts = map_each(tasks(&touched, &contacts.order), |(touched, order)| {
        let (mut part, mut graph, mut tracer) =
            (TaskPieces::default(), Graph::new(faces, &contacts), Tracer::default());
        // All at once, so that the loads overlap.
        let list: Vec<Contact> = order.iter().map(|entry| contacts.list[entry.1 as usize]).collect();
        let mut list = list.as_slice();
        for &face in touched {
            let own = list
                .split_off(..list.iter().take_while(|contact| contact.face == face).count())
                .unwrap_or_default();
            if own.is_empty() {
                let loops = faces.loops(face);
                part.polygons.push(loops.rings().map(|ring| ring.map(|corner| loops.vertex(corner))));
                part.carriers
                    .extend(loops.corners().map(|corner| Carrier::Line(faces.line_id(face, corner))));
            } else {
                graph.build(face, own, &mut part.derived)?;
                tracer.trace(&graph.drawing, &mut part.polygons, &mut part.carriers);
            }
            part.faces.resize(part.polygons.count(), face);
        }
        Ok(part)
    });
    let mut parts = parts.into_iter().collect::<Result<Vec<TaskPieces>, Error>>()?;
    within_limit(parts.iter().map(|part| part.polygons.loops.items.len()).sum(), "corners")?;

    let Contacts { derived, pinned, any_coplanar, list, order, .. } = contacts;
    drop((list, order));
    let first_own = (faces.points().len() + derived.len()) as u32;
    let shifts = starts(parts.iter().map(|part| part.derived.len()));
    let derived = concat(
        [derived].into_iter().chain(parts.iter_mut().map(|part| std::mem::take(&mut part.derived))).collect(),
    );
    let first_equal = first_equal(Points { faces, derived: &derived }, &pinned);
    map_each(parts.iter_mut().zip(shifts).collect(), |(part, shift)| {
        let points = part.polygons.loops.items.iter_mut();
        for point in points.filter(|point| pinned.get(**point as usize).is_none_or(|&pinned| pinned)) {
            *point = first_equal.get(*point + if *point < first_own { 0 } else { shift });
        }
    });
    let (faces, polygons, carriers): (_, Vec<_>, _) =
        parts.into_iter().map(|part| (part.faces, part.polygons, part.carriers)).collect();
    let polygons = Polygons::concat(polygons);
    let new = polygons.loops.items.iter().filter_map(|point| point.checked_sub(pinned.len() as u32));
    Ok(Pieces {
        fates,
        faces: concat(faces).into(),
        new_vertices: Ranks::new(derived.len(), new).len(),
        polygons,
        derived,
        carriers: concat(carriers),
        pinned,
        any_coplanar,
    })
}

/// Each face's fate, and the faces that become pieces.
fn fates(faces: &Faces, contacts: &Contacts) -> (IdVec<FacetId, Fate>, Vec<FacetId>) {
    let (fates, touched): (Vec<_>, Vec<_>) = map_ranges(faces.len(), 1 << 15, |range| {
        let is_pinned =
            |face: FacetId| faces.loops(face).vertices().any(|vertex| contacts.pinned[vertex as usize]);
        let (ids, range) =
            (FacetId::range(range.clone()), FacetId::new(range.start)..FacetId::new(range.end));
        let mut fates: Vec<Fate> =
            ids.clone().map(|face| if is_pinned(face) { Fate::Pieces } else { Fate::Whole }).collect();
        let own =
            within(&contacts.order, &range, |entry| entry.0).iter().map(|entry| (entry.0, Fate::Pieces));
        for (face, fate) in
            own.chain(within(&contacts.flat, &range, |&face| face).iter().map(|&face| (face, Fate::Flat)))
        {
            fates[face.index() - range.start.index()] = fate;
        }
        let touched: Vec<FacetId> =
            ids.zip(&fates).filter(|(_, fate)| **fate == Fate::Pieces).map(|(face, _)| face).collect();
        (fates, touched)
    })
    .into_iter()
    .unzip();
    (concat(fates).into(), concat(touched))
}

/// The items of a sorted slice whose faces are in a range.
fn within<'a, T>(items: &'a [T], faces: &Range<FacetId>, face: impl Fn(&T) -> FacetId) -> &'a [T] {
    &items[items.partition_point(|item| face(item) < faces.start)
        ..items.partition_point(|item| face(item) < faces.end)]
}

/// Some touched faces, and the entries of [`Contacts::order`] that are theirs.
type Task<'a> = (&'a [FacetId], &'a [(FacetId, u32)]);

fn tasks<'a>(mut touched: &'a [FacetId], mut contacts: &'a [(FacetId, u32)]) -> Vec<Task<'a>> {
    let mut tasks = Vec::new();
    while let Some(&last) = touched.get(TASK_SIZE).or(touched.last()) {
        let last = contacts.get(TASK_SIZE).map_or(last, |entry| entry.0.clamp(touched[0], last));
        let faces = touched.split_off(..touched.partition_point(|&face| face <= last));
        tasks.extend(faces.zip(contacts.split_off(..contacts.partition_point(|entry| entry.0 <= last))));
    }
    tasks
}

/// For each pinned or derived point, the lowest number that the same point has. Equal points
/// round to equal floats, so only those are compared.
fn first_equal(points: Points, pinned: &[bool]) -> Slots {
    let count = pinned.len() + points.derived.len();
    let keyed = map_ranges(count, 1 << 14, |range| {
        let numbers = range.filter(|&number| pinned.get(number).is_none_or(|&pinned| pinned));
        numbers
            .map(|number| hash_point(&points.get(number as u32).rounded.at) << 32 | number as u64)
            .collect()
    });
    let (sorted, first) = (sort_by_number(keyed, |entry| entry >> 32), Slots::new(count, 0));
    map_each(chunks_by(&sorted, 1 << 12, |a, b| a >> 32 == b >> 32), |entries| {
        let mut group = Vec::new();
        let compare = |a: &u32, b: &u32| points.get(*a).compare(&points.get(*b), [0, 1, 2]);
        for entries in entries.chunk_by(|a, b| a >> 32 == b >> 32) {
            group.clear();
            group.extend(entries.iter().map(|&entry| entry as u32));
            let is_one_point = group[1..].iter().all(|other| compare(&group[0], other).is_eq());
            if !is_one_point {
                group.sort_by(compare);
            }
            for same in group.chunk_by(|a, b| is_one_point || compare(a, b).is_eq()) {
                same.iter().for_each(|&number| first.set(number, same[0]));
            }
        }
    });
    first
}
