//! The contact of two triangles. All decisions are orientations of input points, so a point is
//! constructed only once it is known to end a contact.

use polysect_predicates::{Plane, Sign, orient2d, orient3d};

use super::{Carrier, End, Finder, Place};
use crate::faces::View;
use crate::points::Name;

/// How a triangle meets a plane, given the sides of its corners.
struct Section {
    sides: [Sign; 3],
    /// An edge that rises through the plane or from it or to it, and one that falls.
    rise: usize,
    fall: usize,
    /// The edge that lies in the plane, if any.
    along: Option<u32>,
}

impl Section {
    /// `None` if the triangle is clear of the plane, or in it.
    #[inline(always)]
    fn new(sides: [Sign; 3]) -> Option<Self> {
        let edge = |wanted: fn(Sign, Sign) -> bool| {
            (0..3).find(|&corner| wanted(sides[corner], sides[(corner + 1) % 3]))
        };
        let along = edge(|from, to| from.is_zero() && to.is_zero()).map(|edge| edge as u32);
        Some(Self { sides, rise: edge(|from, to| from < to)?, fall: edge(|from, to| from > to)?, along })
    }

    /// Where the plane meets `edge`; or, without one, where a point strictly between the ends is.
    #[inline(always)]
    fn place(&self, edge: Option<usize>, vertices: [u32; 3]) -> Place {
        match edge {
            None => self.along.map_or(Place::Inside, Place::Edge),
            Some(edge) if self.sides[edge].is_zero() => Place::Vertex(vertices[edge]),
            Some(edge) if self.sides[(edge + 1) % 3].is_zero() => Place::Vertex(vertices[(edge + 1) % 3]),
            Some(edge) => Place::Edge(edge as u32),
        }
    }
}

/// Intersects two closed intervals. `later(i, j)` is positive if end `j` of the second comes after
/// end `i` of the first. Gives, for each end of the result, the end of each interval that is there.
#[inline(always)]
fn overlap(later: impl Fn(usize, usize) -> Sign) -> Option<[[Option<usize>; 2]; 2]> {
    for (own, other, apart) in [(0, 1, Sign::Negative), (1, 0, Sign::Positive)] {
        match later(own, other) {
            Sign::Zero => return Some([[Some(own), Some(other)]; 2]),
            sign if sign == apart => return None,
            _ => {}
        }
    }
    let (start, end) = (later(0, 0), later(1, 1));
    let at = |here: bool, end: usize| here.then_some(end);
    Some([
        [at(!start.is_positive(), 0), at(!start.is_negative(), 0)],
        [at(!end.is_negative(), 1), at(!end.is_positive(), 1)],
    ])
}

#[inline(always)]
fn edge_of(vertices: [u32; 3], edge: u32) -> [u32; 2] {
    [vertices[edge as usize], vertices[(edge as usize + 1) % 3]]
}

impl Finder<'_> {
    /// `sides` places each triangle's corners against the other's plane, with zero for unknown.
    /// Gives `None` if a triangle has no area.
    pub(super) fn triangles(&mut self, pair: [u32; 2], mut sides: [[Sign; 3]; 2]) -> Option<()> {
        let corners = [self.faces.triangle(pair[0]), self.faces.triangle(pair[1])];
        for own in 0..2 {
            let [a, b, c] = corners[1 - own];
            if sides[own].contains(&Sign::Zero) {
                let plane = Plane::Through([a, b, c]);
                sides[own] = plane.sides(corners[own], sides[own]);
            }
        }
        if sides.contains(&[Sign::Zero; 3]) {
            self.coplanar_triangles(pair, [self.faces.view(pair[0])?, self.faces.view(pair[1])?], &corners);
        } else if let [Some(first), Some(second)] = sides.map(Section::new) {
            self.crossing_triangles(pair, [first, second], &corners);
        }
        Some(())
    }

    fn crossing_triangles(&mut self, pair: [u32; 2], sections: [Section; 2], corners: &[[[f64; 3]; 3]; 2]) {
        // In the direction of the first normal crossed with the second.
        let edges = [[sections[0].rise, sections[0].fall], [sections[1].fall, sections[1].rise]];
        let line =
            |own: usize, end: usize| (corners[own][edges[own][end]], corners[own][(edges[own][end] + 1) % 3]);
        let later = |i: usize, j: usize| {
            let ((a, b), (c, d)) = (line(0, i), line(1, j));
            // Two rising edges give the order as it is, and each falling one reverses it.
            if i == j { -orient3d(a, b, c, d) } else { orient3d(a, b, c, d) }
        };
        let Some(ends) = overlap(later) else { return };
        let vertices = pair.map(|face| self.faces.triangles[face as usize]);
        let ends = ends.map(|end| {
            let places =
                [0, 1].map(|own| sections[own].place(end[own].map(|end| edges[own][end]), vertices[own]));
            let point = match places {
                [Place::Vertex(vertex), _] | [_, Place::Vertex(vertex)] => vertex,
                _ => {
                    let own = usize::from(end[0].is_none());
                    let edge = edges[own][end[own].unwrap_or(0)];
                    self.derive(Name::piercing(edge_of(vertices[own], edge as u32), pair[1 - own]))
                }
            };
            End { point, places }
        });
        self.tell_both(pair, ends, [sections[0].along, sections[1].along]);
    }

    fn coplanar_triangles(&mut self, pair: [u32; 2], views: [View; 2], corners: &[[[f64; 3]; 3]; 2]) {
        // For each triangle and each of its edges, which of the other's corners are on the inner side.
        let mut inside = [[[Sign::Zero; 3]; 3]; 2];
        for own in 0..2 {
            let axes = views[own].axes();
            let flat = |point: [f64; 3]| [point[axes[0]], point[axes[1]]];
            for edge in 0..3 {
                let (from, to) = (flat(corners[own][edge]), flat(corners[own][(edge + 1) % 3]));
                inside[own][edge] = corners[1 - own].map(|corner| orient2d(from, to, flat(corner)));
                if inside[own][edge] == [Sign::Negative; 3] {
                    return;
                }
            }
        }
        self.found.any_coplanar = true;
        let vertices = pair.map(|face| self.faces.triangles[face as usize]);
        let opposed = self.faces.plane(pair[1]).facing(views[0].axis).is_positive() != views[0].positive;
        for (own, other) in [(0, 1), (1, 0)] {
            for edge in 0..3 {
                let Some(section) =
                    Section::new(inside[other][edge].map(|side| if opposed { -side } else { side }))
                else {
                    continue;
                };
                // Going along the other's edge, one enters where this boundary falls and leaves where it rises.
                let (gates, tips) = ([section.fall, section.rise], [edge, (edge + 1) % 3]);
                let later = |i: usize, j: usize| {
                    if i == 0 { inside[own][gates[0]][tips[j]] } else { -inside[own][gates[1]][tips[j]] }
                };
                let Some(ends) = overlap(later) else { continue };
                let ends = ends.map(|[gate, tip]| {
                    let own_place = section.place(gate.map(|gate| gates[gate]), vertices[own]);
                    let places = [
                        own_place,
                        tip.map_or(Place::Edge(edge as u32), |tip| Place::Vertex(vertices[other][tips[tip]])),
                    ];
                    let point = match places {
                        [Place::Vertex(vertex), _] | [_, Place::Vertex(vertex)] => vertex,
                        _ => {
                            let gate = edge_of(vertices[own], gates[gate.unwrap_or(0)] as u32);
                            self.derive(Name::crossing(
                                gate,
                                edge_of(vertices[other], edge as u32),
                                views[0].axis,
                            ))
                        }
                    };
                    End { point, places }
                });
                self.tell(
                    [pair[own], pair[other]],
                    ends,
                    section.along.is_none().then_some(Carrier::Edge(edge as u32)),
                );
            }
        }
    }
}
