//! Finds what each pair of faces has in common, as closed sets.
//!
//! Every contact is told to both faces, single points included, and coplanar faces receive each
//! other's edges. So each face knows all that happens on it and can be arranged on its own, and yet
//! neighbours agree on every vertex between them.

mod polygons;
mod triangles;

use polysect_predicates::Sign;
use polysect_predicates::batch::{self, LANES, Sides, Triangles};
use polysect_topology::engine::{NONE, Slots, concat, map_each, mix, sort_by_number, tabulate};

use crate::Error;
use crate::error::within_limit;
use crate::faces::Faces;
use crate::hierarchy::{Hierarchy, Search};
use crate::points::{Derived, Name};
use crate::stars::{Star, Stars};

/// The line that a segment in a face lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    /// Where the other face's plane crosses.
    Plane,
    /// An edge of the other face, by its corner.
    Edge(u32),
}

/// A segment inside a face or, if both ends are one point, a point anywhere on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    pub face: u32,
    pub other: u32,
    pub points: [u32; 2],
    /// The edge of `face` that each end is inside of, or `NONE`.
    pub edges: [u32; 2],
    pub carrier: Carrier,
}

pub(crate) struct Contacts {
    /// Ordered by face.
    pub list: Vec<Contact>,
    pub derived: Vec<Derived>,
    /// For each vertex, whether it is pinned.
    pub pinned: Vec<bool>,
    /// For each operand, whether it has a contact with itself.
    pub tangled: Vec<bool>,
    pub flat: Vec<u32>,
    /// Whether pieces of two faces can coincide.
    pub any_coplanar: bool,
    pub pairs_examined: usize,
    pub pairs_in_contact: usize,
}

/// Fails with [`Error::NotSimple`] on a face without area that `stars` does not list.
pub(crate) fn find(faces: &Faces, stars: &Stars, hierarchy: &Hierarchy) -> Result<Contacts, Error> {
    let (pinned, tangled) = (Slots::new(faces.points.len(), 0), Slots::new(faces.operand_count(), 0));
    let found = map_each(hierarchy.searches(!stars.promised), |search| {
        let mut finder = Finder {
            faces,
            pinned: &pinned,
            tangled: &tangled,
            found: Found::default(),
            recent: [NONE; RECENT],
        };
        finder.search(search, stars).map(|()| finder.found)
    });
    let mut found = found.into_iter().collect::<Option<Vec<Found>>>().ok_or(Error::NotSimple)?;
    within_limit(found.iter().map(|part| part.contacts.len() + part.derived.len()).sum(), "contacts")?;

    let (vertices, mut shift) = (faces.points.len() as u32, 0);
    for part in &mut found {
        part.contacts
            .iter_mut()
            .flat_map(|contact| &mut contact.points)
            .for_each(|point| *point += if *point < vertices { 0 } else { shift });
        shift += part.derived.len() as u32;
    }
    let is_irregular = |vertex: u32| stars.stars.get(vertex as usize) == Some(&Star::Irregular);
    Ok(Contacts {
        pinned: tabulate(faces.points.len(), |vertex| {
            pinned.get(vertex as u32) == 1 || is_irregular(vertex as u32)
        }),
        tangled: tangled.into_vec().into_iter().map(|flag| flag == 1).collect(),
        flat: stars.flat.clone(),
        any_coplanar: found.iter().any(|part| part.any_coplanar),
        pairs_examined: found.iter().map(|part| part.pairs_examined).sum(),
        pairs_in_contact: found.iter().map(|part| part.pairs_in_contact).sum(),
        derived: concat(found.iter_mut().map(|part| std::mem::take(&mut part.derived)).collect()),
        list: sort_by_number(found.into_iter().map(|part| part.contacts).collect(), |contact| {
            contact.face.into()
        }),
    })
}

#[derive(Default)]
struct Found {
    /// Derived points are numbered as if no other task had any.
    contacts: Vec<Contact>,
    derived: Vec<Derived>,
    any_coplanar: bool,
    pairs_examined: usize,
    pairs_in_contact: usize,
}

const RECENT: usize = 256;

struct Finder<'a> {
    faces: &'a Faces,
    pinned: &'a Slots,
    tangled: &'a Slots,
    found: Found,
    /// Derived points by the hash of their name. Most are asked for twice in quick succession.
    recent: [u32; RECENT],
}

/// Where a point of a contact is in one face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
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
    places: [Place; 2],
}

impl End {
    fn swapped(self) -> Self {
        Self { places: [self.places[1], self.places[0]], ..self }
    }
}

impl Finder<'_> {
    fn search(&mut self, mut search: Search, stars: &Stars) -> Option<()> {
        let (faces, mut pairs, mut triangles) = (self.faces, Vec::new(), [Triangles::default(); 2]);
        while search.next_batch(&mut pairs) {
            self.found.pairs_examined += pairs.len();
            if !stars.promised {
                retain(&mut pairs, |[a, b]| {
                    !stars.excuses(faces.triangles[a as usize], faces.triangles[b as usize])
                });
            }
            for chunk in pairs.chunks(LANES) {
                for (lane, pair) in (0..LANES).zip(chunk) {
                    for (triangles, &face) in triangles.iter_mut().zip(pair) {
                        for (corner, [x, y, z]) in triangles.iter_mut().zip(faces.triangle(face)) {
                            (corner[0][lane], corner[1][lane], corner[2][lane]) = (x, y, z);
                        }
                    }
                }
                let sides =
                    [batch::sides(&triangles[1], &triangles[0]), batch::sides(&triangles[0], &triangles[1])];
                let clear = sides[0].clear() | sides[1].clear();
                for (lane, &pair) in chunk.iter().enumerate() {
                    let known = self.found.contacts.len();
                    if !(faces.is_triangle(pair[0]) && faces.is_triangle(pair[1])) {
                        self.polygons(pair)?;
                    } else if clear >> lane & 1 == 0 {
                        self.triangles(pair, [filtered(&sides[0], lane), filtered(&sides[1], lane)])?;
                    }
                    if self.found.contacts.len() > known {
                        self.found.pairs_in_contact += 1;
                        if !stars.promised && faces.operand(pair[0]) == faces.operand(pair[1]) {
                            self.tangled.set(faces.operand(pair[0]), 1);
                        }
                    }
                }
            }
        }
        Some(())
    }

    /// The number of a derived point.
    fn derive(&mut self, name: Name) -> u32 {
        let (Name::Piercing { edge: [a, b], face: c }
        | Name::Crossing { edges: [[a, b], [c, _]], .. }
        | Name::Meeting { faces: [a, b, c] }) = name;
        let slot =
            &mut self.recent[mix((u64::from(a) << 32 | u64::from(b)) ^ u64::from(c) << 16) as usize % RECENT];
        if self.found.derived.get(*slot as usize).is_none_or(|derived| derived.name != name) {
            *slot = self.found.derived.len() as u32;
            self.found.derived.push(Derived::new(name, self.faces));
        }
        self.faces.points.len() as u32 + *slot
    }

    /// Tells the first face of a contact with the second. One that runs along the face's boundary
    /// has no carrier, and leaves only its ends.
    fn tell(&mut self, [face, other]: [u32; 2], ends: [End; 2], carrier: Option<Carrier>) {
        let mut push = |ends: [End; 2], carrier| {
            for place in ends.iter().flat_map(|end| end.places) {
                if let Place::Vertex(vertex) = place {
                    self.pinned.set(vertex, 1);
                }
            }
            let edges = ends.map(|end| if let Place::Edge(edge) = end.places[0] { edge } else { NONE });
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
            _ => {
                for end in &ends[..1 + usize::from(ends[0].point != ends[1].point)] {
                    // Neighbours in a mesh are meant to meet in their common vertices.
                    if !matches!(end.places, [Place::Vertex(own), Place::Vertex(theirs)] if own == theirs) {
                        push([*end; 2], Carrier::Plane);
                    }
                }
            }
        }
    }

    /// Tells both faces of a contact on the line where their planes cross. `along` gives the edge of
    /// each face that the contact runs along, if any.
    fn tell_both(&mut self, [first, second]: [u32; 2], ends: [End; 2], along: [Option<u32>; 2]) {
        let carrier =
            |own: usize| along[own].is_none().then(|| along[1 - own].map_or(Carrier::Plane, Carrier::Edge));
        self.tell([first, second], ends, carrier(0));
        self.tell([second, first], ends.map(End::swapped), carrier(1));
    }
}

/// Like `Vec::retain`, without a branch that cannot be predicted.
#[inline(always)]
fn retain(pairs: &mut Vec<[u32; 2]>, keep: impl Fn([u32; 2]) -> bool) {
    let mut kept = 0;
    for index in 0..pairs.len() {
        pairs[kept] = pairs[index];
        kept += usize::from(keep(pairs[index]));
    }
    pairs.truncate(kept);
}

/// Zero where the filter could not tell.
#[inline(always)]
fn filtered(sides: &Sides, lane: usize) -> [Sign; 3] {
    [0, 1, 2].map(|corner| (sides.front[corner] >> lane & 1).cmp(&(sides.back[corner] >> lane & 1)).into())
}
