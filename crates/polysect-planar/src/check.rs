//! Tells why a region is not valid in the sense of OGC Simple Features.

use polysect_geometry::{Cause, Fault, Region};
use polysect_spatial::{DisjointSets, IdVec, compare_points, sort_by_order};

use crate::cycles::is_counter_clockwise;
use crate::decompose;
use crate::error::{Error, require};
use crate::findings::{Findings, Survey, passing_lines};
use crate::invariants::MOST_CHECKED;
use crate::options::Options;
use crate::rings::{RingId, Rings};
use crate::sources::require_finite;

/// The faults of a region as it stands. Rings may run either way, and repeat a point at once.
///
/// ```
/// use polysect_geometry::{Cause, Region};
///
/// let bow_tie = Region::from_ring([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]);
/// let faults = polysect_planar::check(&bow_tie)?;
/// assert_eq!((faults[0].cause, &faults[0].place[..]), (Cause::Crossing, &[1.0, 1.0][..]));
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn check(region: &Region) -> Result<Vec<Fault>, Error> {
    require_finite(&[region])?;
    let (mut faults, mut oriented) = (Vec::new(), Region::new());
    for (position, ring) in region.polygons().flat_map(|polygon| polygon.rings().enumerate()) {
        let mut points = ring.to_vec();
        points.dedup();
        points.truncate(points.len() - usize::from(points.len() > 1 && points.first() == points.last()));
        faults.extend(
            points.first().filter(|_| points.len() < 3).map(|&at| Fault::new(Cause::TooFewPoints, at)),
        );
        if is_counter_clockwise(&points) != (position == 0) {
            points.reverse();
        }
        if position == 0 { oriented.push_polygon(points) } else { oriented.push_hole(points) }
    }
    let rings = Rings::new(&[&oriented], &Options::default())?;
    let (survey, union) = decompose::survey(&rings)?;
    let crowded =
        survey.junctions.iter().zip(survey.spokes.iter()).filter(|(_, spokes)| passing_lines(spokes) > 1);
    let crossings: Vec<_> = survey.crossings.iter().copied().chain(crowded.map(|(&at, _)| at)).collect();
    if crossings.is_empty() {
        faults.extend(junction_faults(&rings, &survey));
    }
    faults.extend(crossings.into_iter().map(|at| Fault::new(Cause::Crossing, at)));
    if faults.is_empty() {
        faults.extend(nesting_faults(&rings, &union));
    }
    Ok(Fault::in_order(faults))
}

fn junction_faults(rings: &Rings, survey: &Survey) -> impl Iterator<Item = Fault> {
    // The rings of one polygon may touch, but a cycle of touches cuts its interior in two. The last
    // of its points is the one reported.
    let mut touching = DisjointSets::new(rings.list.len());
    let mut junctions: Vec<_> = survey.junctions.iter().zip(survey.spokes.iter()).collect();
    sort_by_order(&mut junctions, |a, b| compare_points(a.0, b.0));
    junctions.into_iter().filter_map(move |(&at, spokes)| {
        let mut passing: Vec<RingId> =
            spokes.iter().filter(|spoke| spoke.ray.is_forward).map(|spoke| spoke.ray.ring).collect();
        sort_by_order(&mut passing, Ord::cmp);
        // Rings that only touch nest like brackets around the point.
        let mut open = Vec::new();
        for ring in spokes.iter().map(|spoke| spoke.ray.ring) {
            if open.pop_if(|last| *last == ring).is_none() {
                open.push(ring);
            }
        }
        let same_polygon = |pair: &&[RingId]| rings.list[pair[0]].layer == rings.list[pair[1]].layer;
        let cause = if spokes.iter().any(|spoke| !spoke.starts_bundle) {
            Cause::Overlap
        } else if passing.windows(2).any(|pair| pair[0] == pair[1]) {
            Cause::RingTouchesItself
        } else if !open.is_empty() {
            Cause::Crossing
        } else {
            let closes_cycle = |pair: &&[RingId]| !touching.unite(pair[0].to_u32(), pair[1].to_u32());
            let cycles = passing.windows(2).filter(same_polygon).filter(closes_cycle).count();
            (cycles > 0).then_some(Cause::DisconnectedInterior)?
        };
        Some(Fault::new(cause, at))
    })
}

/// With outlines counter-clockwise and holes clockwise, the union's boundary must follow every ring forward.
fn nesting_faults(rings: &Rings, union: &Findings) -> Vec<Fault> {
    let mut is_followed: IdVec<RingId, bool> = vec![false; rings.list.len()].into();
    for port in union.turns.iter().map(|turn| turn.departure).filter(|port| port.is_forward()) {
        is_followed[RingId::new(rings.list.partition_point(|ring| ring.end < port.edge()))] = true;
    }
    let fault = |id: RingId| {
        let ring = &rings.list[id];
        let is_hole = id.index() > 0 && rings.list[RingId::new(id.index() - 1)].layer == ring.layer;
        Fault::new(if is_hole { Cause::MisplacedHole } else { Cause::Nested }, rings.start_of(ring.start))
    };
    rings.list.ids().filter(|&ring| !is_followed[ring]).map(fault).collect()
}

/// A result is valid as rounded, and its outlines run counter-clockwise.
pub(crate) fn check_result(region: &Region) -> Result<(), Error> {
    if region.coordinates().len() > MOST_CHECKED {
        return Ok(());
    }
    let mut rings = region.polygons().flat_map(|polygon| polygon.rings().enumerate());
    require(
        rings.all(|(position, ring)| is_counter_clockwise(ring) == (position == 0)),
        "a ring of the result runs the wrong way",
    )?;
    require(check(region)?.is_empty(), "the result is not valid")
}
