//! Proves that a closed surface bounds a solid, and neither crosses nor touches itself. Most of it needs no test.
//!
//! Take three directions at right angles: *up*, and two level ones. With their opposites, the level ones are four
//! *bearings*. A triangle has the bearings that its normal makes an acute angle with, which are two neighbouring ones.
//!
//! ```text
//!        summit                     A cross-section. Wherever the surface crosses itself, some space has a
//!      ↖ ╱╲ ↗      ↖ ╲  ╱ ↗         winding number other than 0 and 1. Take the highest point of that space's
//!       ╱ 2╲          ╲╱ contact    boundary. The triangles there have no bearing in common: if they had,
//!      ╱    ╲         ╱╲            the boundary would be a wall as seen from that side, and go on upwards.
//!     ╱      ╲       ╱ 2╲
//! ```
//!
//! So that point is a summit of the surface itself, or a contact among triangles without a common bearing. A surface that
//! only touches itself does so in such a contact too. Where triangles have no bearing in common, some two of them have
//! none, since neighbouring bearings form a square and no triangle. That leaves little to test:
//!
//! 1. The *critical* vertices, whose triangles have no common bearing or do not go round them once, must have stars that
//!    do not overlap. On a scan they are one in twenty.
//! 2. Triangles without a common bearing must not meet. If two such are neighbours, the contact could be on what they
//!    share, so one of them loses its bearings, and is tested against all.
//! 3. The winding number in front of each summit must be 0.
//!
//! Every test is made with a margin. If all pass with it, the surface stays simple while its vertices move by less than
//! its *clearance*: the first contact on the way would have to be one that was tested.

mod pairs;
mod stars;

use polysect_predicates::filter::TriangleFilter;
use polysect_predicates::vectors::dot;
use polysect_spatial::{Extent, concat, distinct, map_chunks, tabulate};

use super::surface::{HalfEdge, Surface, TriangleId};
use crate::Error;
use crate::inspect::{Gap, GapTest};
use crate::pairs::bundles::{Bundle, BundleTree};
use crate::ray::Ray;

/// No face of a box, and none that bevels it, is parallel to any of these. They are short enough that no height overflows.
const UP: [f64; 3] = [-0.1875, 0.125, 0.375];
const LEVEL: [[f64; 3]; 2] = [[0.125, -0.375, 0.1875], [0.375, 0.1875, 0.125]];

/// The margin of the tests for a surface in a box. It is far above the error of a height, and lasts for thousands of moves.
pub(super) fn margin(extent: &Extent<3>) -> f64 {
    (extent.magnitude() / (1u64 << 36) as f64).max(f64::MIN_POSITIVE)
}

#[inline(always)]
fn height(point: [f64; 3]) -> f64 {
    dot(UP, point)
}

/// A triangle's bearings in the four lowest bits, and above them the corner that is between the others in height.
#[derive(Clone, Copy, Default)]
pub(super) struct Bearing(u8);

impl Bearing {
    /// It is as wide as a float, and has no branches, so that a loop over triangles is vectorised. `margin` is scaled as
    /// the filter is.
    #[inline(always)]
    pub fn code([a, b, c]: [[f64; 3]; 3], filter: &TriangleFilter, margin: f64) -> u64 {
        let ([east, west], [north, south]) = (filter.faces(LEVEL[0], margin), filter.faces(LEVEL[1], margin));
        let bit = |is_set: bool, place: u32| u64::from(is_set).wrapping_neg() & 1 << place;
        let (a, b, c) = (height(a), height(b), height(c));
        // Rounded heights are exact for a surface within the margin. A level edge leaves its ends to the full test.
        let has_order = (a != b) & (b != c) & (c != a);
        let bearings = bit(east, 0) | bit(west, 1) | bit(north, 2) | bit(south, 3);
        bearings & u64::from(has_order).wrapping_neg()
            | bit((a < b) == (b < c), 4)
            | bit((b < c) == (c < a), 5)
    }

    #[inline(always)]
    pub fn of_code(code: u64) -> Self {
        Self(code as u8)
    }

    #[inline(always)]
    fn bits(self) -> u8 {
        self.0 & 0xf
    }

    #[inline(always)]
    fn middle(self) -> usize {
        usize::from(self.0 >> 4).min(2)
    }
}

pub(super) struct Proof<'a> {
    /// If there is none, the surface is simple. Otherwise the boundary of each space with a winding number other than 0
    /// and 1 has one, and so has each place where the surface touches itself.
    pub flaws: Vec<TriangleId>,
    /// How far each coordinate may move before there could be a flaw.
    pub clearance: f64,
    pub tree: BundleTree<'a>,
}

/// What some tests have found.
#[derive(Default)]
struct Verdict {
    flaws: Vec<TriangleId>,
    narrowest: Gap,
}

impl Verdict {
    #[inline(always)]
    fn record(&mut self, gap: Gap, pair: [TriangleId; 2]) {
        self.narrowest = self.narrowest.max(gap);
        if gap == Gap::Contact {
            self.flaws.extend(pair);
        }
    }
}

/// No bundle may have more triangles than a vector has lanes.
pub(super) fn examine<'a>(
    surface: &Surface<'a>,
    bearings: &[Bearing],
    bundles: Vec<Bundle>,
) -> Result<Proof<'a>, Error> {
    let (scale, margin) = (surface.extent.unit_scale(), margin(&surface.extent));
    let test = GapTest { points: surface.points, scale, margin };
    let stars = stars::examine(surface, bearings, &test);
    let mut bits = tabulate(bearings.len(), |triangle| bearings[triangle].bits());
    stars.iter().flat_map(|part| &part.exposed).for_each(|triangle| bits[triangle.index()] = 0);

    let tree = BundleTree::new(surface.points, surface.triangles, bundles, &bits, margin);
    let mut verdicts = pairs::examine(&tree, &bits, &test);
    let summits = Vec::from_iter(stars.iter().flat_map(|part| &part.summits).copied());
    verdicts.extend(stars.into_iter().map(|part| part.verdict));
    let buried = map_chunks(&summits, 64, |summits| buried(surface, &tree, summits));
    let buried = concat(buried.into_iter().collect::<Result<_, _>>()?);

    let is_clear = verdicts.iter().all(|verdict| verdict.narrowest == Gap::Clear);
    let flaws = distinct(verdicts.into_iter().flat_map(|verdict| verdict.flaws).chain(buried));
    Ok(Proof { clearance: if is_clear && flaws.is_empty() { margin / 8.0 } else { 0.0 }, flaws, tree })
}

/// A triangle at each summit that does not have the winding number 0 in front. A summit is given by an edge that leaves it.
fn buried(surface: &Surface, tree: &BundleTree, summits: &[HalfEdge]) -> Result<Vec<TriangleId>, Error> {
    let mut found = Vec::new();
    for &half in summits {
        let face = [half, half.next(), half.previous()].map(|half| surface.points[surface.tail(half)]);
        let winding = tree.winding(&Ray::in_front_of(face, &surface.extent)?, |_| true);
        found.extend((winding != 0).then(|| half.triangle()));
    }
    Ok(found)
}
