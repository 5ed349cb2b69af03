//! Finds what each pair of faces has in common, as closed sets.
//!
//! Every contact is told to both faces, single points included, and coplanar faces receive each
//! other's edges. So each face knows all that happens on it and can be arranged on its own, and yet
//! neighbours agree on every vertex between them.

mod convex;
mod polygons;

use polysect_predicates::Sign;
use polysect_predicates::batch::{self, LANES, Triangles};
use polysect_spatial::{
    Blocks, Extent, NONE, Slots, ascending, concat, hash_point, map_each, mix, pair_key, sort_made, starts,
    tabulate,
};

use crate::Error;
use crate::arrange::faces::{Faces, Points};
use crate::arrange::stars::{Star, Stars};
use crate::error::within_limit;
use crate::inspect::are_side_by_side;
use crate::pairs::hierarchy::{Hierarchy, Search, gather, retain};
use crate::planes::lie_on_each_other;
use crate::store::{Carrier, DerivedPoint, FacetId, Name, PlaneId};

/// A segment inside a face or, if both ends are one point, a point anywhere on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub face: FacetId,
    pub other: FacetId,
    pub points: [u32; 2],
    /// The edge of `face` that each end is inside of, or `NONE`.
    pub edges: [u32; 2],
    /// The line that a segment is on.
    pub carrier: Carrier,
}

pub(crate) struct Contacts {
    pub list: Blocks<Contact>,
    /// Each contact's face and number, in order.
    pub order: Vec<(FacetId, u32)>,
    pub derived: Vec<DerivedPoint>,
    /// For each vertex, whether it is pinned.
    pub pinned: Vec<bool>,
    /// For each operand, whether it has a contact with itself.
    pub tangled: Vec<bool>,
    pub flat: Vec<FacetId>,
    /// Whether pieces of two faces can coincide.
    pub any_coplanar: bool,
    /// Whether two faces lie on each other within the reach, but not exactly.
    pub any_nearly_coplanar: bool,
    pub pairs_examined: usize,
    pub pairs_in_contact: usize,
    pub cuts: usize,
}

pub(crate) fn find(
    faces: &Faces,
    stars: &Stars,
    hierarchy: &Hierarchy,
    reach: f64,
) -> Result<Contacts, Error> {
    let (pinned, tangled) = (Slots::new(faces.points().len(), 0), Slots::new(faces.operand_count(), 0));
    let found = map_each(hierarchy.searches(true, &(faces, stars)), |search| {
        let mut finder = Finder::new(faces, reach, &pinned, &tangled);
        finder.search(search, stars).map(|()| finder.found)
    });
    let mut found = found.into_iter().collect::<Result<Vec<Found>, _>>()?;
    within_limit(found.iter().map(|part| part.contacts.end() + part.derived.len()).sum(), "contacts")?;

    let vertices = faces.points().len() as u32;
    let shifted = starts(found.iter().map(|part| part.derived.len())).into_iter().zip(&mut found);
    map_each(shifted.filter(|&(shift, _)| shift > 0).collect(), |(shift, Found { contacts, .. })| {
        let points = contacts.iter_mut().flat_map(|contact| &mut contact.points);
        points.for_each(|point| *point += if *point < vertices { 0 } else { shift });
    });
    let mut list = Blocks::default();
    found.iter_mut().for_each(|part| list.append(&mut part.contacts));
    let derived = concat(found.iter_mut().map(|part| std::mem::take(&mut part.derived)).collect());
    let entries = |range| list.numbered(range).map(|(number, contact)| (contact.face, number as u32));
    let order = sort_made(list.end(), faces.len() as u64, entries, |entry| entry.0.to_u32().into());
    let is_irregular = |vertex: u32| stars.stars.get(vertex as usize) == Some(&Star::Irregular);
    Ok(Contacts {
        pinned: tabulate(faces.points().len(), |vertex| {
            pinned.get(vertex as u32) == 1 || is_irregular(vertex as u32)
        }),
        tangled: tangled.into_vec().into_iter().map(|flag| flag == 1).collect(),
        flat: stars.flat.clone(),
        any_coplanar: found.iter().any(|part| part.any_coplanar),
        any_nearly_coplanar: found.iter().any(|part| part.any_nearly_coplanar),
        pairs_examined: found.iter().map(|part| part.pairs_examined).sum(),
        pairs_in_contact: found.iter().map(|part| part.pairs_in_contact).sum(),
        cuts: found.iter().map(|part| part.cuts).sum(),
        derived,
        list,
        order,
    })
}

/// For each pair of triangles, a point in the middle of what they have in common beyond shared corners.
pub(crate) fn of_pairs(faces: &Faces, pairs: &[[u32; 2]]) -> Vec<Option<[f64; 3]>> {
    let unused = Slots::new(faces.points().len(), 0);
    let mut finder = Finder::new(faces, 0.0, &unused, &unused);
    let place = |pair: &[u32; 2]| {
        finder.found.contacts = Blocks::default();
        finder.triangles(pair.map(FacetId::from_u32), [[Sign::Zero; 3]; 2]).ok()?;
        let points = Points { faces, derived: &finder.found.derived };
        Some(
            Extent::of(finder.found.contacts.iter().next()?.points.map(|point| points.get(point).rounded.at))
                .centre(),
        )
    };
    pairs.iter().map(place).collect()
}

#[derive(Default)]
struct Found {
    /// Derived points are numbered as if no other task had any.
    contacts: Blocks<Contact>,
    derived: Vec<DerivedPoint>,
    any_coplanar: bool,
    any_nearly_coplanar: bool,
    pairs_examined: usize,
    pairs_in_contact: usize,
    cuts: usize,
}

const RECENT: usize = 256;

struct Finder<'a> {
    faces: &'a Faces,
    reach: f64,
    pinned: &'a Slots,
    tangled: &'a Slots,
    found: Found,
    /// Derived points by the hash of what they are made of. Most are asked for twice in quick succession, by the two
    /// faces at an edge.
    recent: [([u64; 2], u32); RECENT],
    /// Those that are floats, by the hash of their place. Flush faces give such a point many names.
    recent_floats: [u32; RECENT],
}

/// Where a point of a contact is in one face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Incidence {
    Inside,
    /// Inside the edge that leaves a corner.
    Edge(u32),
    Vertex(u32),
}

/// An end of a contact.
#[derive(Clone, Copy, Debug)]
struct End {
    point: u32,
    /// In the face that is told, and in the other.
    places: [Incidence; 2],
}

impl End {
    fn swapped(self) -> Self {
        Self { places: [self.places[1], self.places[0]], ..self }
    }
}

impl<'a> Finder<'a> {
    fn new(faces: &'a Faces, reach: f64, pinned: &'a Slots, tangled: &'a Slots) -> Self {
        let (recent, recent_floats) = ([([0; 2], NONE); RECENT], [NONE; RECENT]);
        Self { faces, reach, pinned, tangled, found: Found::default(), recent, recent_floats }
    }

    fn search(&mut self, mut search: Search, stars: &Stars) -> Result<(), Error> {
        let (faces, mut pairs, mut triangles) = (self.faces, Vec::new(), [Triangles::default(); 2]);
        // The same as `Faces::triangle`, but no corner asks the tables what kind of point it is.
        let points = faces.points();
        let span = |face: FacetId| match faces.as_triangle(face) {
            Some([a, b, c]) => [points[a as usize], points[b as usize], points[c as usize]],
            None => faces.triangle(face),
        };
        while search.next_batch(&mut pairs) {
            self.found.pairs_examined += pairs.len();
            retain(&mut pairs, |pair| !stars.excuses(faces, pair.map(FacetId::from_u32)));
            for chunk in pairs.chunks(LANES) {
                gather(chunk, |item| span(FacetId::from_u32(item)), &mut triangles);
                let sides = [
                    batch::sides(&triangles[1], &triangles[0], self.reach),
                    batch::sides(&triangles[0], &triangles[1], self.reach),
                ];
                let clear = sides[0].clear() | sides[1].clear();
                for (lane, pair) in chunk.iter().map(|pair| pair.map(FacetId::from_u32)).enumerate() {
                    let is_near = (sides[0].near | sides[1].near) >> lane & 1 == 1;
                    // Triangles side by side in a tilted plane are the common case, and the hardest in space.
                    if is_near && self.are_side_by_side(pair) {
                        continue;
                    }
                    if is_near && self.reach > 0.0 && !self.found.any_nearly_coplanar {
                        self.found.any_nearly_coplanar = self.is_nearly_coplanar(pair);
                    }
                    let known = self.found.contacts.end();
                    if pair.iter().any(|&face| faces.as_triangle(face).is_none()) {
                        if pair.iter().all(|&face| faces.is_convex(face)) {
                            self.convex(pair)?
                        } else {
                            self.polygons(pair)?
                        }
                    } else if clear >> lane & 1 == 0 {
                        self.triangles(pair, [sides[0].of_lane(lane), sides[1].of_lane(lane)])?;
                    }
                    if self.found.contacts.end() > known {
                        self.found.pairs_in_contact += 1;
                        if faces.operand(pair[0]) == faces.operand(pair[1]) {
                            self.tangled.set(faces.operand(pair[0]), 1);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether they are triangles that, seen along some axis, meet only in the vertices and edges that they share.
    fn are_side_by_side(&self, pair: [FacetId; 2]) -> bool {
        let [Some(first), Some(second)] = pair.map(|face| self.faces.as_triangle(face)) else { return false };
        let [a, b] = [first, second].map(|triangle| triangle.map(|vertex| self.faces.point(vertex)));
        (0..3).all(|corner| second.contains(&first[corner]) || !b.contains(&a[corner]))
            && are_side_by_side(a, b)
    }

    /// Errs towards `true` for polygons, of which only three corners are looked at.
    fn is_nearly_coplanar(&self, pair: [FacetId; 2]) -> bool {
        let (faces, [first, second]) = (self.faces, pair.map(|face| self.faces.triangle(face)));
        let is_level =
            (0..3).any(|axis| first.iter().chain(&second).all(|corner| corner[axis] == first[0][axis]));
        let is_exact =
            || is_level || second.iter().all(|&corner| faces.plane(pair[0]).side(corner).is_zero());
        let are_triangles = pair.iter().all(|&face| faces.as_triangle(face).is_some());
        !is_level && (!are_triangles || lie_on_each_other(first, second, self.reach)) && !is_exact()
    }

    /// The number of the point where the edge that leaves a corner of a face passes through another's plane.
    fn piercing(&mut self, face: FacetId, corner: u32, other: FacetId) -> u32 {
        let faces = self.faces;
        let edge = pair_key(ascending(faces.loops(face).edge(corner)));
        self.derive([edge, pair_key([other.to_u32(); 2])], || faces.piercing(face, corner, other))
    }

    /// The number of the point where two edges cross within a face, which is not parallel to the axis.
    fn crossing(&mut self, lines: [PlaneId; 2], face: FacetId, axis: usize) -> u32 {
        let faces = self.faces;
        let [first, second] = lines.map(|line| pair_key(faces.tables.ends_of(line).map(|end| end.vertex())));
        self.derive([first.min(second), first.max(second)], || faces.crossing(lines, face, axis))
    }

    /// Equal keys must mean one point.
    fn derive(&mut self, key: [u64; 2], name: impl FnOnce() -> Name) -> u32 {
        let (first, derived) = (self.faces.points().len() as u32, &mut self.found.derived);
        let recent = &mut self.recent[mix(key[0] ^ key[1].rotate_left(16)) as usize % RECENT];
        if recent.1 == NONE || recent.0 != key {
            let point = self.faces.tables.derive(name());
            if point.exact == [true; 3] {
                let same = &mut self.recent_floats[hash_point(&point.at) as usize % RECENT];
                if derived.get(*same as usize).is_some_and(|known| known.at == point.at) {
                    return first + *same;
                }
                *same = derived.len() as u32;
            }
            *recent = (key, derived.len() as u32);
            derived.push(point);
        }
        first + recent.1
    }

    /// Tells the first face of a contact with the second. One that runs along the face's boundary
    /// has no carrier, and leaves only its ends.
    fn tell(&mut self, [face, other]: [FacetId; 2], ends: [End; 2], carrier: Option<Carrier>) {
        let mut push = |ends: [End; 2], carrier| {
            for place in ends.iter().flat_map(|end| end.places) {
                if let Incidence::Vertex(vertex) = place {
                    self.pinned.set(vertex, 1);
                }
            }
            let edges = ends.map(|end| if let Incidence::Edge(edge) = end.places[0] { edge } else { NONE });
            self.found.cuts += usize::from(ends[0].point != ends[1].point);
            self.found.contacts.push(Contact {
                face,
                other,
                points: ends.map(|end| end.point),
                edges,
                carrier,
            });
        };
        match carrier {
            Some(carrier) if ends[0].point != ends[1].point => push(ends, carrier),
            // Neighbours in a mesh are meant to meet in their common vertices and edges.
            _ if ends.iter().all(
                |end| matches!(end.places, [Incidence::Vertex(own), Incidence::Vertex(theirs)] if own == theirs),
            ) => {}
            _ => ends[..1 + usize::from(ends[0].point != ends[1].point)]
                .iter()
                .for_each(|&end| push([end; 2], Carrier::Ends)),
        }
    }

    /// Tells both faces of a contact on the line where their planes cross. `along` gives the edge of
    /// each face that the contact runs along, if any.
    fn tell_both(&mut self, [first, second]: [FacetId; 2], ends: [End; 2], along: [Option<u32>; 2]) {
        let faces = self.faces;
        let carrier = |own: usize, other: FacetId| match along[1 - own] {
            _ if along[own].is_some() => None,
            Some(edge) => Some(Carrier::Line(faces.line_id(other, edge))),
            None => Some(Carrier::Plane(faces.plane_id(other))),
        };
        self.tell([first, second], ends, carrier(0, second));
        self.tell([second, first], ends.map(End::swapped), carrier(1, first));
    }
}
