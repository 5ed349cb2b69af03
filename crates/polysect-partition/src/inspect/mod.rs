//! Finds what is wrong or too thin near the vertices that have moved.

mod clash;
mod gap;
mod star;

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use polysect_predicates::batch::{self, LANES, Triangles};
use polysect_predicates::filter::PlaneFilter;
use polysect_predicates::vectors::{area_normal, dot};
use polysect_predicates::{epsilon, orient2d};
use polysect_spatial::{
    Extent, Slots, chunks_by, concat, cyclic_pairs, distinct, map_chunks, map_each, map_ranges, sort_made,
    tabulate,
};

use rustc_hash::FxHashSet;

pub(crate) use self::clash::{are_side_by_side, clash};
pub(crate) use self::gap::{Gap, GapTest};
pub(crate) use self::star::{StarTest, is_one_fan, shares_any};
use crate::pairs::bundles::Bundle;
use crate::pairs::hierarchy::{self, Hierarchy, TileGroups, gather, retain};
use crate::view::View;

const TASK_SIZE: usize = 1 << 12;
const TASK_BUNDLES: usize = 1 << 7;

/// Triangles by number.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub clashes: Vec<[u32; 2]>,
    /// Without area.
    pub flat: Vec<u32>,
    /// Narrower than the reach.
    pub thin: Vec<u32>,
    /// Folded onto a neighbour, or lying on another, with less than the reach between them.
    pub folded: Vec<[u32; 2]>,
    /// A triangle at each vertex whose triangles are not one closed fan.
    pub pinched: Vec<u32>,
}

impl Findings {
    pub fn is_valid(&self) -> bool {
        self.clashes.is_empty() && self.flat.is_empty()
    }

    pub fn joined(mut self, other: Self) -> Self {
        self.clashes.extend(other.clashes);
        self.flat.extend(other.flat);
        self.thin.extend(other.thin);
        self.folded.extend(other.folded);
        self.pinched.extend(other.pinched);
        self
    }

    /// What still holds once triangles have new numbers; one without a number has changed or gone.
    pub fn renumbered(&self, number: impl Fn(u32) -> Option<u32>) -> Self {
        let singles = |list: &[u32]| list.iter().filter_map(|&triangle| number(triangle)).collect();
        let pairs =
            |list: &[[u32; 2]]| list.iter().filter_map(|&[a, b]| Some([number(a)?, number(b)?])).collect();
        Self {
            clashes: pairs(&self.clashes),
            flat: singles(&self.flat),
            thin: singles(&self.thin),
            folded: pairs(&self.folded),
            pinched: singles(&self.pinched),
        }
    }

    /// Whether the surface is thinner than the reach somewhere: flat, with a fold; or a needle, with thin
    /// triangles side by side.
    pub fn has_skin(&self, triangles: &[[u32; 3]]) -> bool {
        let edges = self.thin.iter().flat_map(|&triangle| cyclic_pairs(&triangles[triangle as usize]));
        let edges: FxHashSet<[u32; 2]> = edges.collect();
        !self.folded.is_empty() || edges.iter().any(|&[from, to]| edges.contains(&[to, from]))
    }

    /// All triangles that it names.
    pub fn all(&self) -> impl Iterator<Item = u32> {
        self.invalid().chain(self.thin.iter().chain(self.folded.as_flattened()).chain(&self.pinched).copied())
    }

    /// The triangles that make the mesh invalid.
    pub fn invalid(&self) -> impl Iterator<Item = u32> {
        self.flat.iter().chain(self.clashes.as_flattened()).copied()
    }
}

/// What is known of the triangles beforehand, and spares tests.
pub(crate) struct Known<'a> {
    pub tile_group: &'a TileGroups<'a>,
    /// From the first triangle on, for as far as they go.
    pub bundles: &'a [Bundle],
}

impl Known<'_> {
    pub const NOTHING: Self = Self { tile_group: &|triangle| triangle, bundles: &[] };

    /// Divides this many triangles among tasks.
    fn tasks(&self, count: usize) -> Vec<Cow<'_, [Bundle]>> {
        let rest =
            (self.bundles.last().map_or(0, |last| last.triangles().end)..count as u32).step_by(TASK_SIZE);
        let bundle = |first: u32| Bundle {
            extent: Extent::EVERYTHING,
            first,
            count: (count as u32 - first).min(TASK_SIZE as u32),
        };
        self.bundles
            .chunks(TASK_BUNDLES)
            .map(Cow::Borrowed)
            .chain(rest.map(|first| vec![bundle(first)].into()))
            .collect()
    }
}

/// Tests the triangles with a `moved` vertex against all others.
pub(crate) fn inspect(points: &[[f64; 3]], triangles: &[[u32; 3]], moved: &[bool], reach: f64) -> Findings {
    inspect_groups(points, triangles, moved, &Known::NOTHING, reach)
}

/// The same, but not against those of their own tile group.
pub(crate) fn inspect_groups(
    points: &[[f64; 3]],
    triangles: &[[u32; 3]],
    moved: &[bool],
    known: &Known,
    reach: f64,
) -> Findings {
    let is_suspect = tabulate(triangles.len(), |number| {
        triangles[number].iter().fold(false, |any, &vertex| any | moved[vertex as usize])
    });
    inspect_some(points, triangles, &is_suspect, known, reach)
}

/// Tests some triangles against all.
pub(crate) fn inspect_some(
    points: &[[f64; 3]],
    triangles: &[[u32; 3]],
    is_suspect: &[bool],
    known: &Known,
    reach: f64,
) -> Findings {
    let corners = |triangle: u32| {
        let [a, b, c] = triangles[triangle as usize];
        [points[a as usize], points[b as usize], points[c as usize]]
    };
    let is_suspect = |triangle: &u32| is_suspect[*triangle as usize];
    let suspects = concat(map_ranges(triangles.len(), 1 << 15, |range| {
        (range.start as u32..range.end as u32).filter(is_suspect).collect()
    }));
    if suspects.is_empty() {
        return Findings::default();
    }
    let tile_group = known.tile_group;
    let hierarchy =
        Hierarchy::of_triangles(suspects.len(), |index| suspects[index], corners, Some(tile_group), 0.0);
    // Whether the sum passes the limit does not depend on the order of the tasks.
    let (limit, found) = (32 * TASK_SIZE + 8 * triangles.len(), AtomicUsize::new(0));
    let tasks = if suspects.len() < triangles.len() { known.tasks(triangles.len()) } else { Vec::new() };
    let outer_pairs = map_each(tasks, |bundles| {
        let Some(enough) = limit.checked_sub(found.load(Relaxed)) else { return Vec::new() };
        let mut others = Vec::new();
        for bundle in bundles.iter().filter(|bundle| hierarchy.any_meeting(&bundle.extent, &mut |_| true)) {
            others.extend(bundle.triangles().filter(|t| !is_suspect(t)));
        }
        let avoids = |face: u32, extent: &Extent<3>| {
            PlaneFilter::new(corners(face)).clears_by(extent.low, extent.high, 2.0 * reach)
        };
        let pairs = hierarchy.meeting_each(others.into_iter().map(|t| (t, corners(t))), &avoids, enough);
        found.fetch_add(pairs.len(), Relaxed);
        pairs
    });
    if found.into_inner() > limit {
        // These are fans or slivers, which only a search within one hierarchy copes with.
        drop((outer_pairs, hierarchy));
        let mut all = inspect_some(points, triangles, &vec![true; triangles.len()], known, reach);
        [&mut all.flat, &mut all.thin].into_iter().for_each(|singles| singles.retain(is_suspect));
        for pairs in [&mut all.clashes, &mut all.folded] {
            pairs.retain(|pair| pair.iter().any(is_suspect));
        }
        return all;
    }
    let (embedded, at_hubs, pinched) = embedded_stars(points, triangles, &suspects, &outer_pairs, reach);

    let test = |pairs: &mut Vec<[u32; 2]>, found: &mut Findings| {
        retain(pairs, |[a, b]| {
            !shares_any(triangles[a as usize], triangles[b as usize], |vertex| embedded.get(vertex) >= HUB)
        });
        let mut lanes = [Triangles::default(); 2];
        for chunk in pairs.chunks(LANES) {
            gather(chunk, corners, &mut lanes);
            let sides =
                [batch::sides(&lanes[0], &lanes[1], reach), batch::sides(&lanes[1], &lanes[0], reach)];
            let clear = (sides[0].clear() | sides[1].clear()) & !(sides[0].near | sides[1].near);
            for (lane, &pair) in chunk.iter().enumerate().filter(|(lane, _)| clear >> lane & 1 == 0) {
                let (a, b) = (corners(pair[0]), corners(pair[1]));
                let is_near = (sides[0].near | sides[1].near) >> lane & 1 == 1;
                // Triangles side by side in a tilted plane are the common case, and the hardest in space.
                if is_near && are_side_by_side(a, b) {
                    continue;
                }
                if clash(a, b, [sides[1].of_lane(lane), sides[0].of_lane(lane)]) {
                    found.clashes.extend(View::of(a).and(View::of(b)).map(|_| pair));
                } else if is_near && (is_fold(a, b, reach) || hovers(a, b, reach) || hovers(b, a, reach)) {
                    found.folded.push(pair);
                }
            }
        }
    };
    let surface = hierarchy::Triangles(points, triangles, |vertex| embedded.get(vertex) >= HUB);
    let mut parts = map_each(hierarchy.searches(false, &surface), |mut search| {
        let (mut found, mut pairs) = (Findings::default(), Vec::new());
        while search.next_batch(&mut pairs) {
            test(&mut pairs, &mut found);
        }
        found
    });
    parts.extend(map_each(
        outer_pairs.into_iter().filter(|pairs| !pairs.is_empty()).collect(),
        |mut pairs| {
            let mut found = Findings::default();
            retain(&mut pairs, |[a, b]| tile_group(a) != tile_group(b));
            test(&mut pairs, &mut found);
            found
        },
    ));
    parts.extend(map_ranges(suspects.len(), 1 << 13, |range| {
        // An embedded star has no thin triangle.
        let unsure = suspects[range]
            .iter()
            .copied()
            .filter(|&t| triangles[t as usize].iter().all(|&vertex| embedded.get(vertex) != EMBEDDED));
        let (flat, thin) = unsure
            .filter(|&t| epsilon::width(corners(t)) <= reach || View::of(corners(t)).is_none())
            .partition(|&t| View::of(corners(t)).is_none());
        Findings { flat, thin, ..Findings::default() }
    }));
    let is_folded = |&[a, b]: &[u32; 2]| {
        (is_suspect(&a) || is_suspect(&b))
            && !shares_any(triangles[a as usize], triangles[b as usize], |vertex| {
                embedded.get(vertex) == EMBEDDED
            })
            && is_fold(corners(a), corners(b), reach)
    };
    let folded = at_hubs.into_iter().filter(is_folded).collect();
    parts.into_iter().fold(Findings { folded, pinched, ..Findings::default() }, Findings::joined)
}

const WANTED: u32 = 1;
/// A large star that is embedded, but has a triangle that looks narrower than the reach. Only its
/// neighbours need a test against each other, where all its pairs would take quadratic time.
const HUB: u32 = 2;
const EMBEDDED: u32 = 3;
const HUB_TRIANGLES: usize = 32;

/// Marks the suspects' vertices whose stars are embedded. All triangles around them are at hand,
/// since their boxes meet a suspect's. Also gives the pairs that share an edge at a `HUB`,
/// and a triangle of each star that is pinched.
fn embedded_stars(
    points: &[[f64; 3]],
    triangles: &[[u32; 3]],
    suspects: &[u32],
    outer_pairs: &[Vec<[u32; 2]>],
    reach: f64,
) -> (Slots, Vec<[u32; 2]>, Vec<u32>) {
    let states = Slots::new(points.len(), 0);
    map_chunks(suspects, 1 << 14, |suspects| {
        suspects
            .iter()
            .flat_map(|&triangle| triangles[triangle as usize])
            .for_each(|vertex| states.set(vertex, WANTED))
    });
    let outer = concat(map_each(outer_pairs.iter().filter(|pairs| !pairs.is_empty()).collect(), |pairs| {
        distinct(pairs.iter().map(|pair| pair[0]))
    }));
    let corners_of = |position: usize| {
        let triangle = suspects.get(position).copied().unwrap_or_else(|| outer[position - suspects.len()]);
        triangles[triangle as usize].map(|vertex| [vertex, triangle])
    };
    let corners = sort_made(
        suspects.len() + outer.len(),
        points.len() as u64,
        |range| range.flat_map(corners_of),
        |corner| corner[0].into(),
    );
    let parts = map_each(chunks_by(&corners, 1 << 11, |a, b| a[0] == b[0]), |corners| {
        let mut pinched = Vec::new();
        let (mut test, mut pairs, mut wedges) = (StarTest::default(), Vec::new(), Vec::new());
        let wedge = |&[vertex, triangle]: &[u32; 2]| {
            let [a, b, c] = triangles[triangle as usize];
            [[a, b], [b, c], [c, a]]
                [usize::from(vertex == a) + 2 * usize::from((vertex == b) & (vertex != a))]
        };
        for star in corners.chunk_by(|a, b| a[0] == b[0]).filter(|star| states.get(star[0][0]) == WANTED) {
            let mut is_embedded =
                |margin| test.is_embedded(points, star[0][0], star.iter().map(wedge), margin);
            if is_embedded(reach) {
                states.set(star[0][0], EMBEDDED);
            } else if star.len() >= HUB_TRIANGLES && is_embedded(0.0) {
                states.set(star[0][0], HUB);
                let mut sides: Vec<_> =
                    star.iter().flat_map(|corner| wedge(corner).map(|far| [far, corner[1]])).collect();
                sides.sort_unstable();
                pairs.extend(sides.as_chunks().0.iter().map(|&[[_, a], [_, b]]| [a, b]));
            } else {
                wedges.clear();
                wedges.extend(star.iter().map(wedge));
                pinched.extend((!is_one_fan(&mut wedges)).then_some(star[0][1]));
            }
        }
        (pairs, pinched)
    });
    let (at_hubs, pinched): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    (states, distinct(concat(at_hubs)), concat(pinched))
}

/// Whether two triangles share an edge and lie on each other, within the reach.
fn is_fold(a: [[f64; 3]; 3], b: [[f64; 3]; 3], reach: f64) -> bool {
    let mut own = b.iter().filter(|corner| !a.contains(corner));
    let (Some(&apex), None) = (own.next(), own.next()) else { return false };
    let scale = Extent::of(a.into_iter().chain([apex])).unit_scale();
    let normal = |triangle: [[f64; 3]; 3]| area_normal(triangle.map(|point| point.map(|x| x * scale)));
    let replaced = a.map(|corner| if b.contains(&corner) { corner } else { apex });
    dot(normal(a), normal(replaced)) > 0.0 && epsilon::thickness([a[0], a[1], a[2], apex]) <= reach
}

/// Whether a triangle lies over another, within the reach. Rounding may have moved that one across it.
fn hovers(own: [[f64; 3]; 3], below: [[f64; 3]; 3], reach: f64) -> bool {
    View::of(below).is_some_and(|view| {
        let flat = |point: [f64; 3]| view.axes().map(|axis| point[axis]);
        let is_over = |corner| {
            cyclic_pairs(&below).all(|[from, to]| !orient2d(flat(from), flat(to), flat(corner)).is_negative())
        };
        own.into_iter().any(|corner| !below.contains(&corner) && is_over(corner))
            && own.iter().all(|&corner| epsilon::height(below, corner).abs() <= reach)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A flat fan around the last point, with one thin triangle and one upright pleat.
    fn pleated_fan(sides: u32) -> (Vec<[f64; 3]>, Vec<[u32; 3]>) {
        let rim = |steps: f64, z: f64| {
            let (sine, cosine) = (std::f64::consts::TAU * steps / f64::from(sides)).sin_cos();
            [cosine, sine, z]
        };
        let start = [rim(0.0, 0.0), rim(1e-8, 1.0), rim(2e-8, 0.0), rim(1.0 - 1e-8, 0.0)];
        let points: Vec<_> =
            start.into_iter().chain((1..sides).map(|step| rim(step.into(), 0.0))).chain([[0.0; 3]]).collect();
        let hub = points.len() as u32 - 1;
        (points, (0..hub).map(|from| [hub, from, (from + 1) % hub]).collect())
    }

    #[test]
    fn a_large_fan_is_not_tested_pair_by_pair_and_still_shows_its_faults() {
        for (sides, state) in [(8, WANTED), (200, HUB)] {
            let (points, triangles) = pleated_fan(sides);
            let all: Vec<u32> = (0..triangles.len() as u32).collect();
            assert_eq!(embedded_stars(&points, &triangles, &all, &[], 1e-6).0.get(triangles[0][0]), state);
            let mut found = inspect(&points, &triangles, &vec![true; points.len()], 1e-6);
            found.folded.iter_mut().for_each(|pair| pair.sort_unstable());
            assert!(found.is_valid());
            assert_eq!((found.thin, found.folded), (vec![3], vec![[0, 1]]));
        }
    }
}
