//! Finds the pairs of a facet of the host and one of the guest whose boxes meet.

use polysect_predicates::{Plane, Sign};
use polysect_spatial::{Extent, concat, join, map_chunks, map_each};

use super::grid::Grid;
use super::near::Candidate;
use crate::hierarchy::{Frame, Hierarchy, Surface};
use crate::store::{FacetId, Run, Store, Tables, side_of_input};

/// If either side has no more facets than this, testing all pairs costs less than building a hierarchy.
const FEW_FACETS: usize = 192;
/// Runs for each task.
const TASK_RUNS: usize = 1 << 10;

/// The facets of one side that may meet the other, with their boxes.
type Side = Vec<(Candidate, Extent<3>)>;

pub(super) struct Pairs {
    /// The host's, and then the guest's.
    pub candidates: Side,
    pub pairs: Vec<[u32; 2]>,
}

pub(super) fn pairs(store: &Store, margin: f64) -> Pairs {
    let (tables, extents) =
        (&store.tables, [true, false].map(|other| store.index.extent(other).grown(margin)));
    let runs = [false, true]
        .map(|is_guest| Vec::from_iter(store.index.meeting(is_guest, extents[usize::from(is_guest)])));
    let is_large = runs.iter().all(|runs| runs.len() > TASK_RUNS / 4);
    let grids = is_large.then(|| Grid::of_both(&runs, extents[0].clipped(&extents[1]), margin)).flatten();
    let side = |own: usize| {
        let is_near = |extent: &Extent<3>| grids.as_ref().is_none_or(|grids| grids[1 - own].reaches(extent));
        let of_runs = |runs: &[&Run]| {
            let mut side = Vec::new();
            for run in runs.iter().filter(|run| is_near(&run.extent)) {
                for id in run.facets() {
                    let extent = tables.extent(tables.facet(id));
                    if extent.meets(&extents[own]) && is_near(&extent) {
                        side.push((
                            Candidate { id, is_guest: own == 1, is_touched: run.touched & run.bit(id) != 0 },
                            extent,
                        ));
                    }
                }
            }
            side
        };
        if runs[own].len() <= TASK_RUNS {
            of_runs(&runs[own])
        } else {
            concat(map_chunks(&runs[own], TASK_RUNS, of_runs))
        }
    };
    let (mut candidates, guests) = join(is_large, || side(0), || side(1));
    let hosts = candidates.len();
    candidates.extend(guests);
    let pairs = if hosts.min(candidates.len() - hosts) <= FEW_FACETS {
        all_pairs(tables, &candidates, hosts, margin)
    } else {
        by_hierarchy(tables, &candidates, hosts, margin)
    };
    Pairs { candidates, pairs }
}

const LANES: usize = 8;

/// The least coordinates of some boxes, and then the greatest.
type Block = [[f64; LANES]; 6];

fn all_pairs(tables: &Tables, candidates: &Side, hosts: usize, margin: f64) -> Vec<[u32; 2]> {
    let hosts_are_few = 2 * hosts <= candidates.len();
    let (few, many) =
        if hosts_are_few { (0..hosts, hosts..candidates.len()) } else { (hosts..candidates.len(), 0..hosts) };
    let block = |boxes: &[(Candidate, Extent<3>)]| {
        let mut block = [[f64::NAN; LANES]; 6];
        for (lane, extent) in boxes.iter().map(|entry| entry.1.grown(margin)).enumerate() {
            (0..3).for_each(|axis| {
                (block[axis][lane], block[axis + 3][lane]) = (extent.low[axis], extent.high[axis])
            });
        }
        block
    };
    let blocks: Vec<Block> = candidates[few.clone()].chunks(LANES).map(block).collect();
    let mut pairs = Vec::new();
    scan(&blocks, &candidates[many.clone()], &mut pairs);
    keep_near_planes(tables, &candidates[few.clone()], &candidates[many.clone()], margin, &mut pairs);
    for pair in &mut pairs {
        let [small, large] = [pair[0] + few.start as u32, pair[1] + many.start as u32];
        *pair = if hosts_are_few { [small, large] } else { [large, small] };
    }
    pairs
}

/// The box of a large, tilted facet holds many that are far from its plane. This drops their pairs.
fn keep_near_planes(
    tables: &Tables,
    few: &[(Candidate, Extent<3>)],
    many: &[(Candidate, Extent<3>)],
    margin: f64,
    pairs: &mut Vec<[u32; 2]>,
) {
    /// With fewer pairs, a facet does not repay a look at its plane.
    const CROWD: usize = 32;
    if pairs.len() < CROWD {
        return;
    }
    let mut counts = [0; FEW_FACETS];
    pairs.iter().for_each(|pair| counts[pair[0] as usize] += 1);
    let tilted = |(facet, count): (&(Candidate, Extent<3>), usize)| {
        let span = (count >= CROWD).then(|| tables.support(tables.facet(facet.0.id)))?;
        let facing = [0, 1, 2].map(|axis| Plane::Through(span).facing(axis));
        (facing.iter().filter(|sign| sign.is_zero()).count() < 2).then_some((span, facing))
    };
    let planes: Vec<_> = few.iter().zip(counts).map(tilted).collect();
    pairs.retain(|&[own, other]| {
        let Some((span, facing)) = &planes[own as usize] else { return true };
        // The box is of rounded vertices, and growing it rounds too.
        let extent = many[other as usize].1;
        let reach = margin + 4.0 * f64::EPSILON * (extent.magnitude() + margin) + f64::MIN_POSITIVE;
        let Extent { low, high } = extent.grown(reach);
        let is_wholly = |side: Sign| {
            let at = |axis: usize| if facing[axis] == side { low[axis] } else { high[axis] };
            let nearest = [at(0), at(1), at(2)];
            nearest.iter().all(|x| x.is_finite()) && side_of_input(span, nearest) == side
        };
        !(is_wholly(Sign::Positive) || is_wholly(Sign::Negative))
    });
}

polysect_predicates::simd! {
    fn scan(blocks: &[Block], boxes: &[(Candidate, Extent<3>)], pairs: &mut Vec<[u32; 2]>) {
        for (position, (_, Extent { low, high })) in (0..).zip(boxes) {
            for (first, block) in (0..).step_by(LANES).zip(blocks) {
                // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
                let mut bits = 0u64;
                #[allow(clippy::needless_range_loop, reason = "the lane indexes six rows")]
                for lane in 0..LANES {
                    let on_axis = |axis: usize| (block[axis][lane] <= high[axis]) & (low[axis] <= block[axis + 3][lane]);
                    bits |= u64::from(on_axis(0) & on_axis(1) & on_axis(2)).wrapping_neg() & 2 << lane;
                }
                while bits != 0 {
                    pairs.push([first + bits.trailing_zeros() - 1, position]);
                    bits &= bits - 1;
                }
            }
        }
    }
}

struct Facets<'a> {
    tables: &'a Tables,
    candidates: &'a Side,
}

impl Facets<'_> {
    fn id(&self, face: u32) -> FacetId {
        self.candidates[face as usize].0.id
    }
}

impl Surface for Facets<'_> {
    fn visit_corners(&self, face: u32, visit: &mut dyn FnMut(u32, [f64; 3])) {
        let number = self.tables.numbering();
        self.tables.with_corners(self.tables.facet(self.id(face)), |corners| {
            corners[1..]
                .iter()
                .for_each(|corner| visit(number(corner.point) as u32, self.tables.at(corner.point)))
        });
    }

    fn is_hub(&self, _: u32) -> bool {
        false
    }
}

fn by_hierarchy(tables: &Tables, candidates: &Side, hosts: usize, margin: f64) -> Vec<[u32; 2]> {
    let facets = Facets { tables, candidates };
    let sample = |face: u32| {
        tables.with_corners(tables.facet(facets.id(face)), |corners| {
            [0, 1, 2].map(|third| tables.at(corners[third * (corners.len() - 1) / 3].point))
        })
    };
    let bounds = |frame: &Frame, face: u32| {
        let (candidate, Extent { low, high }) = candidates[face as usize];
        Some(if frame.is_turned() {
            tables.with_corners(tables.facet(candidate.id), |corners| {
                frame.bounds(corners.iter().map(|corner| tables.at(corner.point)))
            })
        } else {
            frame.bounds([low, high])
        })
    };
    let hierarchy = Hierarchy::of_groups(vec![hosts, candidates.len() - hosts], sample, bounds, margin);
    concat(map_each(hierarchy.searches(false, &facets), |mut search| {
        let (mut pairs, mut batch) = (Vec::new(), Vec::new());
        while search.next_batch(&mut batch) {
            pairs.extend(batch.iter().map(|&[a, b]| [a.min(b), a.max(b)]));
        }
        pairs
    }))
}
