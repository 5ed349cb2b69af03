//! A hierarchy of all triangles of a mesh that is quick to build, since its leaves are bundles of consecutive ones.

use std::ops::Range;

use polysect_predicates::batch::{LANES, Triangles as Lanes};
use polysect_predicates::filter::TriangleFilter;
use polysect_predicates::vectors::{norm1, vector};
use polysect_spatial::{Extent, concat, distinct, map_chunks, map_ranges};

use super::hierarchy::{Faceted, Frame, Hierarchy};
use crate::ray::Ray;

const TASK_SIZE: usize = 1 << 13;
/// The square of the sides of a bundle's box is at most this many times its area. So triangles that are far apart stay
/// alone, and so do slivers, which the hierarchy then tells apart by tilted boxes.
const MOST_SPRAWL: f64 = 96.0;

/// Consecutive triangles, and a box around them.
#[derive(Clone, Copy)]
pub(crate) struct Bundle {
    pub extent: Extent<3>,
    pub first: u32,
    pub count: u32,
}

impl Bundle {
    #[inline(always)]
    pub fn triangles(&self) -> Range<u32> {
        self.first..self.first + self.count
    }
}

pub(crate) struct BundleTree<'a> {
    pub points: &'a [[f64; 3]],
    pub triangles: &'a [[u32; 3]],
    pub bundles: Vec<Bundle>,
    pub hierarchy: Hierarchy,
}

impl<'a> BundleTree<'a> {
    /// The bundles hold all triangles, in order. A search for pairs finds those within the margin, and passes over bundles
    /// all of whose triangles have one of their `bits` in common. There may be no bits.
    pub fn new(
        points: &'a [[f64; 3]],
        triangles: &'a [[u32; 3]],
        bundles: Vec<Bundle>,
        bits: &[u8],
        margin: f64,
    ) -> Self {
        let corners = |triangle: u32| triangles[triangle as usize].map(|vertex| points[vertex as usize]);
        let frame = Frame::new(triangles.len(), corners, margin);
        let bounds = |bundle: usize| match &bundles[bundle] {
            bundle if frame.is_turned() => frame.bounds(bundle.triangles().flat_map(corners)),
            bundle => frame.bounds_of_box(&bundle.extent),
        };
        let common_bits = |bundle: u32| {
            let Range { start, end } = bundles[bundle as usize].triangles();
            bits.get(start as usize..end as usize)
                .map_or(0, |own| own.iter().fold(u8::MAX, |all, bits| all & bits))
                .into()
        };
        let hierarchy = Hierarchy::with_bits(frame, bundles.len(), bounds, &common_bits);
        Self { points, triangles, bundles, hierarchy }
    }

    #[inline(always)]
    pub fn corners(&self, triangle: u32) -> [[f64; 3]; 3] {
        let [a, b, c] = self.triangles[triangle as usize];
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// Calls `visit` on each triangle whose box meets a box.
    pub fn visit_meeting(&self, extent: &Extent<3>, mut visit: impl FnMut(u32)) {
        self.hierarchy.any_meeting(extent, &mut |bundle| {
            let triangles = self.bundles[bundle as usize].triangles();
            triangles
                .filter(|&triangle| Extent::of(self.corners(triangle)).meets(extent))
                .for_each(&mut visit);
            false
        });
    }

    /// The triangles at some vertices, in order.
    pub fn around(&self, vertices: &[u32]) -> Vec<u32> {
        distinct(concat(map_chunks(vertices, 1 << 8, |vertices| {
            let mut found = Vec::new();
            for vertex in vertices {
                self.hierarchy.any_meeting(&Extent::point(self.points[*vertex as usize]), &mut |bundle| {
                    let triangles = self.bundles[bundle as usize].triangles();
                    found.extend(
                        triangles.filter(|&triangle| self.triangles[triangle as usize].contains(vertex)),
                    );
                    false
                });
            }
            found
        })))
    }

    /// What the triangles that `count` add to the winding number at the start of a ray.
    pub fn winding(&self, ray: &Ray, counts: impl Fn(u32) -> bool) -> i32 {
        let bundles = self.hierarchy.along(ray.segment).into_iter();
        let triangles = bundles.flat_map(|bundle| self.bundles[bundle as usize].triangles());
        triangles
            .filter(|&triangle| counts(triangle))
            .map(|triangle| ray.step_at_triangle(self.corners(triangle)))
            .sum()
    }
}

/// Triangles that share a vertex are for a test of that vertex's star, so every vertex is a hub.
impl Faceted for BundleTree<'_> {
    fn visit_corners(&self, bundle: u32, visit: &mut dyn FnMut(u32, [f64; 3])) {
        for triangle in self.bundles[bundle as usize].triangles() {
            self.triangles[triangle as usize]
                .iter()
                .for_each(|&vertex| visit(vertex, self.points[vertex as usize]));
        }
    }

    fn span(&self, bundle: u32) -> [(u32, [f64; 3]); 3] {
        self.triangles[self.bundles[bundle as usize].first as usize]
            .map(|vertex| (vertex, self.points[vertex as usize]))
    }

    fn is_hub(&self, _: u32) -> bool {
        true
    }
}

/// The boxes of up to [`LANES`] triangles: the least coordinates of each, and then the greatest.
pub(crate) type LaneBoxes = [[f64; LANES]; 6];

/// Lays out the corners of up to [`LANES`] triangles. The last fills the lanes that are left.
#[inline(always)]
pub(crate) fn in_lanes(points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Lanes {
    let mut corners = Lanes::default();
    for lane in 0..LANES {
        for (corner, &vertex) in corners.iter_mut().zip(&triangles[lane.min(triangles.len() - 1)]) {
            [corner[0][lane], corner[1][lane], corner[2][lane]] = points[vertex as usize];
        }
    }
    corners
}

#[inline(always)]
pub(crate) fn boxes_of([a, b, c]: &Lanes) -> LaneBoxes {
    let (lesser, greater) =
        (|x: f64, y: f64| if x < y { x } else { y }, |x: f64, y: f64| if x > y { x } else { y });
    let mut boxes = LaneBoxes::default();
    for axis in 0..3 {
        for lane in 0..LANES {
            boxes[axis][lane] = lesser(lesser(a[axis][lane], b[axis][lane]), c[axis][lane]);
            boxes[axis + 3][lane] = greater(greater(a[axis][lane], b[axis][lane]), c[axis][lane]);
        }
    }
    boxes
}

#[inline(always)]
pub(crate) fn box_of_lane(boxes: &LaneBoxes, lane: usize) -> Extent<3> {
    let at = |row: usize| boxes[row][lane % LANES];
    Extent { low: [at(0), at(1), at(2)], high: [at(3), at(4), at(5)] }
}

/// Adds bundles for the triangles in some lanes, of which `first` is the first. `areas` are theirs when scaled.
#[inline(always)]
pub(crate) fn push_bundles(
    corners: &Lanes,
    areas: &[f64],
    first: u32,
    scale: f64,
    bundles: &mut Vec<Bundle>,
) {
    let boxes = boxes_of(corners);
    let whole = Extent::around((0..LANES).map(|lane| box_of_lane(&boxes, lane)));
    if is_compact(&whole, areas.iter().sum(), scale) {
        bundles.push(Bundle { extent: whole, first, count: areas.len() as u32 });
    } else {
        divide(&boxes, areas, first, scale, bundles);
    }
}

/// Some bundles of the first triangles, and more for all others. `scale` brings the points near unit size.
pub(crate) fn completed(
    known: &[Bundle],
    points: &[[f64; 3]],
    triangles: &[[u32; 3]],
    scale: f64,
) -> Vec<Bundle> {
    let start = known.last().map_or(0, |last| last.triangles().end as usize);
    let mut parts = map_ranges(triangles.len() - start, TASK_SIZE, |range| {
        let (mut bundles, range) = (Vec::new(), start + range.start..start + range.end);
        for (first, triangles) in range.clone().step_by(LANES).zip(triangles[range].chunks(LANES)) {
            let mut areas = [0.0; LANES];
            for (area, triangle) in areas.iter_mut().zip(triangles) {
                *area = 0.5
                    * norm1(
                        TriangleFilter::new(triangle.map(|vertex| points[vertex as usize]), scale).normal,
                    );
            }
            push_bundles(
                &in_lanes(points, triangles),
                &areas[..triangles.len()],
                first as u32,
                scale,
                &mut bundles,
            );
        }
        bundles
    });
    parts.insert(0, known.to_vec());
    concat(parts)
}

#[inline(always)]
fn is_compact(extent: &Extent<3>, area: f64, scale: f64) -> bool {
    let sides = norm1(vector(extent.low, extent.high)) * scale;
    sides * sides <= MOST_SPRAWL * area
}

/// Makes bundles of some triangles, each of which grows for as long as it stays compact.
#[inline(never)]
fn divide(boxes: &LaneBoxes, areas: &[f64], first: u32, scale: f64, bundles: &mut Vec<Bundle>) {
    let (mut own, mut area) = (Bundle { extent: box_of_lane(boxes, 0), first, count: 1 }, areas[0]);
    for (lane, &more) in areas.iter().enumerate().skip(1) {
        let (extent, next) = (box_of_lane(boxes, lane), first + lane as u32);
        let joined = own.extent.joined(&extent);
        if is_compact(&joined, area + more, scale) {
            (own.extent, own.count, area) = (joined, own.count + 1, area + more);
        } else {
            bundles.push(std::mem::replace(&mut own, Bundle { extent, first: next, count: 1 }));
            area = more;
        }
    }
    bundles.push(own);
}
