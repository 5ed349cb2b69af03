//! The contact of two strictly convex faces. All decisions are orientations of input points, so a
//! point is constructed only once it is known to end a contact.

use polysect_predicates::{Sign, orient2d, orient3d, orient3d_into};

use super::{End, Finder, Incidence};
use crate::Error;
use crate::arrange::faces::MOST_CONVEX;
use crate::store::{Carrier, FacetId};
use crate::view::View;

/// The corners of a face that has at most `N`.
#[derive(Clone, Copy)]
struct ConvexLoop<'a, const N: usize>(&'a [u32]);

impl<const N: usize> ConvexLoop<'_, N> {
    /// A constant for triangles, so that their loops unroll.
    #[inline(always)]
    fn len(self) -> usize {
        if N == 3 { 3 } else { self.0.len().min(N) }
    }

    #[inline(always)]
    fn after(self, corner: usize) -> usize {
        if corner + 1 == self.len() { 0 } else { corner + 1 }
    }

    #[inline(always)]
    fn edge(self, corner: usize) -> [u32; 2] {
        [self.0[corner], self.0[self.after(corner)]]
    }
}

/// How a face meets a plane.
struct ConvexSection {
    /// An edge that rises through the plane or from it or to it, and one that falls; and for each,
    /// where it meets the plane.
    rise: (usize, Incidence),
    fall: (usize, Incidence),
    /// The edge that lies in the plane, if any.
    along: Option<u32>,
}

impl ConvexSection {
    /// Takes the sides of the corners. `None` if the face is clear of the plane, or in it.
    #[inline(always)]
    fn new<const N: usize>(outline: ConvexLoop<N>, sides: &[Sign; N]) -> Option<Self> {
        let edge = |wanted: fn(Sign, Sign) -> bool| {
            (0..outline.len()).find(|&corner| wanted(sides[corner], sides[outline.after(corner)]))
        };
        let placed =
            |edge: usize| match [edge, outline.after(edge)].into_iter().find(|&end| sides[end].is_zero()) {
                Some(end) => (edge, Incidence::Vertex(outline.0[end])),
                None => (edge, Incidence::Edge(edge as u32)),
            };
        let (rise, fall) = (edge(|from, to| from < to)?, edge(|from, to| from > to)?);
        let along = edge(|from, to| from.is_zero() && to.is_zero()).map(|edge| edge as u32);
        Some(Self { rise: placed(rise), fall: placed(fall), along })
    }

    /// Where a point strictly between the ends is.
    #[inline(always)]
    fn between(&self) -> Incidence {
        self.along.map_or(Incidence::Inside, Incidence::Edge)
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

impl Finder<'_> {
    /// `sides` places each triangle's corners against the other's plane, with zero for unknown.
    pub(super) fn triangles(&mut self, pair: [FacetId; 2], mut sides: [[Sign; 3]; 2]) -> Result<(), Error> {
        let faces = self.faces;
        for own in 0..2 {
            if sides[own].contains(&Sign::Zero) {
                sides[own] = faces.plane(pair[1 - own]).sides(faces.triangle(pair[own]), sides[own]);
            }
        }
        self.sided(
            pair,
            [ConvexLoop(&self.corners::<3>(pair[0])), ConvexLoop(&self.corners::<3>(pair[1]))],
            &sides,
        )
    }

    /// The same for any two convex faces.
    pub(super) fn convex(&mut self, pair: [FacetId; 2]) -> Result<(), Error> {
        let counts = pair.map(|face| self.faces.loops(face).len() as usize - 1);
        if counts[0].max(counts[1]) <= 4 {
            self.outlines::<4>(pair, counts)
        } else {
            self.outlines::<MOST_CONVEX>(pair, counts)
        }
    }

    /// The vertices of a convex face, at the start of an array.
    #[inline(always)]
    fn corners<const N: usize>(&self, face: FacetId) -> [u32; N] {
        let (loops, mut corners) = (self.faces.loops(face), [0; N]);
        (0..loops.len() - 1).zip(&mut corners).for_each(|(corner, vertex)| *vertex = loops.vertex(corner));
        corners
    }

    fn outlines<const N: usize>(&mut self, pair: [FacetId; 2], counts: [usize; 2]) -> Result<(), Error> {
        let corners = pair.map(|face| self.corners::<N>(face));
        let outlines = [0, 1].map(|own| ConvexLoop::<N>(&corners[own][..counts[own]]));
        let (faces, mut sides) = (self.faces, [[Sign::Zero; N]; 2]);
        let smaller = usize::from(outlines[1].len() < outlines[0].len());
        for own in [smaller, 1 - smaller] {
            let (plane, outline) = (faces.triangle(pair[1 - own]), outlines[own]);
            let own_sides = &mut sides[own][..outline.len()];
            orient3d_into(plane, outline.0.iter().map(|&vertex| faces.point(vertex)), own_sides);
            if own_sides.iter().all(|&side| side == own_sides[0]) {
                if own_sides[0].is_zero() {
                    break;
                }
                return Ok(());
            }
        }
        self.sided(pair, outlines, &sides)
    }

    #[inline(always)]
    fn sided<const N: usize>(
        &mut self,
        pair: [FacetId; 2],
        outlines: [ConvexLoop<N>; 2],
        sides: &[[Sign; N]; 2],
    ) -> Result<(), Error> {
        if sides.contains(&[Sign::Zero; N]) {
            self.coplanar(pair, outlines, [self.faces.view(pair[0])?, self.faces.view(pair[1])?]);
        } else if let Some(first) = ConvexSection::new(outlines[0], &sides[0])
            && let Some(second) = ConvexSection::new(outlines[1], &sides[1])
        {
            self.transversal(pair, outlines, [first, second]);
        }
        Ok(())
    }

    fn transversal<const N: usize>(
        &mut self,
        pair: [FacetId; 2],
        outlines: [ConvexLoop<N>; 2],
        sections: [ConvexSection; 2],
    ) {
        // In the direction of the first normal crossed with the second.
        let gates = [[sections[0].rise, sections[0].fall], [sections[1].fall, sections[1].rise]];
        let edge = |own: usize, end: usize| outlines[own].edge(gates[own][end].0);
        let faces = self.faces;
        let later = |i: usize, j: usize| {
            let ([a, b], [c, d]) = (edge(0, i), edge(1, j));
            let side = orient3d(faces.point(a), faces.point(b), faces.point(c), faces.point(d));
            // Two rising edges give the order as it is, and each falling one reverses it.
            if i == j { -side } else { side }
        };
        let Some(ends) = overlap(later) else { return };
        let mut end = |end: [Option<usize>; 2]| {
            let place = |own: usize| end[own].map_or(sections[own].between(), |end| gates[own][end].1);
            let places = [place(0), place(1)];
            let point = match places {
                [Incidence::Vertex(vertex), _] | [_, Incidence::Vertex(vertex)] => vertex,
                _ => {
                    let own = usize::from(end[0].is_none());
                    self.piercing(pair[own], gates[own][end[own].unwrap_or(0)].0 as u32, pair[1 - own])
                }
            };
            End { point, places }
        };
        let ends = [end(ends[0]), end(ends[1])];
        self.tell_both(pair, ends, [sections[0].along, sections[1].along]);
    }

    #[inline(never)]
    fn coplanar<const N: usize>(
        &mut self,
        pair: [FacetId; 2],
        outlines: [ConvexLoop<N>; 2],
        views: [View; 2],
    ) {
        // For each face and each of its edges, which of the other's corners are on the inner side.
        let (faces, mut inside) = (self.faces, [[[Sign::Zero; N]; N]; 2]);
        let smaller = usize::from(outlines[1].len() < outlines[0].len());
        for own in [smaller, 1 - smaller] {
            let (axes, other) = (views[own].axes(), outlines[1 - own]);
            let flat = |vertex: u32| {
                let point = faces.points()[vertex as usize];
                [point[axes[0]], point[axes[1]]]
            };
            for (edge, sides) in inside[own][..outlines[own].len()].iter_mut().enumerate() {
                let ([from, to], sides) = (outlines[own].edge(edge), &mut sides[..other.len()]);
                let (from, to) = (flat(from), flat(to));
                sides
                    .iter_mut()
                    .zip(other.0)
                    .for_each(|(side, &vertex)| *side = orient2d(from, to, flat(vertex)));
                if sides.iter().all(|side| side.is_negative()) {
                    return;
                }
            }
        }
        self.found.any_coplanar = true;
        let opposed = !views[0].agrees_with(faces.triangle(pair[1]));
        for (own, other) in [(0, 1), (1, 0)] {
            for edge in 0..outlines[other].len() {
                let Some(section) = ConvexSection::new(outlines[own], &inside[other][edge]) else { continue };
                // Going along the other's edge, one enters where this boundary falls and leaves where it rises.
                let gates = if opposed { [section.rise, section.fall] } else { [section.fall, section.rise] };
                let (tips, line) = ([edge, outlines[other].after(edge)], outlines[other].edge(edge));
                let carrier = faces.line_id(pair[other], edge as u32);
                let later = |i: usize, j: usize| {
                    let side = inside[own][gates[i].0][tips[j]];
                    if i == 0 { side } else { -side }
                };
                let Some(ends) = overlap(later) else { continue };
                let mut end = |[gate, tip]: [Option<usize>; 2]| {
                    let places = [
                        gate.map_or(section.between(), |gate| gates[gate].1),
                        tip.map_or(Incidence::Edge(edge as u32), |tip| Incidence::Vertex(line[tip])),
                    ];
                    let point = match places {
                        [Incidence::Vertex(vertex), _] | [_, Incidence::Vertex(vertex)] => vertex,
                        _ => {
                            let gate = faces.line_id(pair[own], gates[gate.unwrap_or(0)].0 as u32);
                            self.crossing([gate, carrier], pair[own], views[0].axis)
                        }
                    };
                    End { point, places }
                };
                let ends = [end(ends[0]), end(ends[1])];
                self.tell(
                    [pair[own], pair[other]],
                    ends,
                    section.along.is_none().then_some(Carrier::Line(carrier)),
                );
            }
        }
    }
}
