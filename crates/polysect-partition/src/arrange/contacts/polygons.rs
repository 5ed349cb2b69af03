//! The contact of two faces of any shape, as in the paper: each face's intervals on the planes'
//! common line are found, and walked together.

use polysect_predicates::vectors::{area_normal, cross, vector};
use polysect_predicates::{Plane, Sign};
use polysect_spatial::{Extent, largest_axis};

use super::{End, Finder, Incidence};
use crate::Error;
use crate::arrange::faces::Points;
use crate::store::{Carrier, FacetId};

/// A point where a face's boundary meets the line.
#[derive(Clone, Copy)]
struct BoundaryPoint {
    point: u32,
    place: Incidence,
    /// Whether the face begins or ends here, just in front of the line and just behind it.
    toggles: [bool; 2],
    /// The edge that runs on along the line from here.
    along: Option<u32>,
}

/// A face's part of the line, followed from station to station.
#[derive(Default)]
struct Track {
    /// The stations still ahead, the nearest last.
    ahead: Vec<BoundaryPoint>,
    covered: [bool; 2],
    along: Option<u32>,
}

impl Track {
    /// Where in the face the line is between stations.
    fn place(&self) -> Option<Incidence> {
        self.along.map(Incidence::Edge).or((self.covered == [true; 2]).then_some(Incidence::Inside))
    }

    /// Passes the next point, at which a vertex has two stations.
    fn pass(&mut self) -> Option<Incidence> {
        let first = *self.ahead.last()?;
        self.along = None;
        while let Some(station) = self.ahead.pop_if(|station| station.point == first.point) {
            self.covered = [0, 1].map(|side| self.covered[side] != station.toggles[side]);
            self.along = self.along.or(station.along);
        }
        Some(first.place)
    }
}

impl Finder<'_> {
    /// The contacts of any two faces.
    pub(super) fn polygons(&mut self, pair: [FacetId; 2]) -> Result<(), Error> {
        let faces = self.faces;
        let [small, large] =
            if faces.loops(pair[0]).len() <= faces.loops(pair[1]).len() { pair } else { [pair[1], pair[0]] };
        let (planes, views) =
            ([faces.plane(small), faces.plane(large)], [faces.view(small)?, faces.view(large)?]);
        let side = |vertex: u32| planes[1].side(faces.point(vertex));
        let first = side(faces.loops(small).vertex(0));
        if faces.loops(small).vertices().skip(1).all(|vertex| side(vertex) == first) {
            if first.is_zero() {
                self.found.any_coplanar = true;
                self.imprint([small, large], views[0].axis);
                self.imprint([large, small], views[0].axis);
            }
            return Ok(());
        }
        let best =
            largest_axis(cross(area_normal(faces.triangle(small)), area_normal(faces.triangle(large))));
        let axis = [best, (best + 1) % 3, (best + 2) % 3]
            .into_iter()
            .find(|&axis| !planes[0].turn_to(&planes[1], axis).is_zero())
            .ok_or(Error::Internal("a face passes through a plane that is parallel to it"))?;
        let large_track = self.track(large, &planes[0], axis, &faces.extent(small), |finder, corner| {
            finder.piercing(large, corner, small)
        });
        if !large_track.ahead.is_empty() || large_track.place().is_some() {
            let small_track = self.track(small, &planes[1], axis, &Extent::EVERYTHING, |finder, corner| {
                finder.piercing(small, corner, large)
            });
            self.walk([small_track, large_track], axis, |finder, ends, along| {
                finder.tell_both([small, large], ends, along)
            });
        }
        Ok(())
    }

    /// Tells the first of two coplanar faces of the second one's edges.
    fn imprint(&mut self, [face, other]: [FacetId; 2], view_axis: usize) {
        let (faces, extent) = (self.faces, self.faces.extent(face));
        let shape = faces.loops(other);
        shape.visit_edges(
            |edges| edges.meets(&extent),
            |corner| {
                let ends = shape.edge(corner);
                let line = ends.map(|vertex| faces.point(vertex));
                if !Extent::of(line).meets(&extent) {
                    return;
                }
                let axis = largest_axis(vector(line[0], line[1]));
                let carrier = faces.line_id(other, corner);
                let own = self.track(
                    face,
                    &Plane::Wall(line, view_axis),
                    axis,
                    &Extent::of(line),
                    |finder, edge| finder.crossing([faces.line_id(face, edge), carrier], face, view_axis),
                );
                let [start, end] = if line[0][axis] < line[1][axis] { ends } else { [ends[1], ends[0]] };
                let station = |point, along| BoundaryPoint {
                    point,
                    place: Incidence::Vertex(point),
                    toggles: [false; 2],
                    along,
                };
                let theirs = Track {
                    ahead: vec![station(end, None), station(start, Some(corner))],
                    ..Track::default()
                };
                self.walk([own, theirs], axis, |finder, ends, along| {
                    finder.tell([face, other], ends, along[0].is_none().then_some(Carrier::Line(carrier)))
                });
            },
        );
    }

    /// The face's track on a plane, whose common line advances along `axis`. It is right only within
    /// the window's range on that axis, which spares constructing points far away.
    fn track(
        &mut self,
        face: FacetId,
        plane: &Plane,
        axis: usize,
        window: &Extent<3>,
        derive: impl Fn(&mut Self, u32) -> u32,
    ) -> Track {
        let (faces, mut track) = (self.faces, Track::default());
        let shape = faces.loops(face);
        let facing = if shape.tree.is_some() {
            [0, 1, 2].map(|axis| plane.facing(axis).is_positive())
        } else {
            [false; 3]
        };
        let straddles = |extent: &Extent<3>| {
            let corner = |front: bool| {
                [0, 1, 2].map(|axis| if facing[axis] == front { extent.high[axis] } else { extent.low[axis] })
            };
            extent.low[axis] <= window.high[axis]
                && !plane.side(corner(true)).is_negative()
                && !plane.side(corner(false)).is_positive()
        };
        shape.visit_edges(straddles, |corner| {
            let edge = shape.edge(corner);
            let line = edge.map(|vertex| faces.point(vertex));
            let (extent, sides) = (Extent::of(line), line.map(|point| plane.side(point)));
            if (sides[0] * sides[1]).is_positive() || extent.low[axis] > window.high[axis] {
                return;
            }
            let toggles = [Sign::Positive, Sign::Negative].map(|side| sides.contains(&side));
            if extent.high[axis] < window.low[axis] {
                track.covered = [0, 1].map(|side| track.covered[side] != toggles[side]);
            } else if toggles == [true; 2] {
                track.ahead.push(BoundaryPoint {
                    point: derive(self, corner),
                    place: Incidence::Edge(corner),
                    toggles,
                    along: None,
                });
            } else {
                track.ahead.extend((0..2).filter(|&end| sides[end].is_zero()).map(|end| {
                    let along =
                        (sides[1 - end].is_zero() && line[end][axis] < line[1 - end][axis]).then_some(corner);
                    BoundaryPoint { point: edge[end], place: Incidence::Vertex(edge[end]), toggles, along }
                }));
            }
        });
        let points = Points { faces, derived: &self.found.derived };
        track.ahead.sort_by(|a, b| points.get(b.point).compare(&points.get(a.point), [axis]));
        track
    }

    /// Reports the points and segments that two tracks share, with the edges that they run along.
    fn walk(
        &mut self,
        mut tracks: [Track; 2],
        axis: usize,
        report: impl Fn(&mut Self, [End; 2], [Option<u32>; 2]),
    ) {
        let mut open: Option<End> = None;
        loop {
            let points = Points { faces: self.faces, derived: &self.found.derived };
            let next = [0, 1].map(|own| tracks[own].ahead.last().map(|station| station.point));
            let (here, point) = match next {
                [Some(a), Some(b)] => match points.get(a).compare(&points.get(b), [axis]) {
                    std::cmp::Ordering::Less => ([true, false], a),
                    std::cmp::Ordering::Greater => ([false, true], b),
                    std::cmp::Ordering::Equal => ([true; 2], a.min(b)),
                },
                [Some(a), None] => ([true, false], a),
                [None, Some(b)] => ([false, true], b),
                [None, None] => return,
            };
            let along = [tracks[0].along, tracks[1].along];
            let [Some(own), Some(theirs)] =
                [0, 1].map(|own| if here[own] { tracks[own].pass() } else { tracks[own].place() })
            else {
                continue;
            };
            let (end, goes_on) =
                (End { point, places: [own, theirs] }, tracks.iter().all(|track| track.place().is_some()));
            match open {
                Some(start) => report(self, [start, end], along),
                None if !goes_on => report(self, [end; 2], [None; 2]),
                None => {}
            }
            open = goes_on.then_some(end);
        }
    }
}
