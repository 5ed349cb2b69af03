//! Makes a rounded result valid, and removes what is thinner than the tolerance.
//!
//! Nearly always the inspection near the rounded vertices finds nothing. Otherwise the triangles
//! there are tidied; what still clashes is partitioned again, exactly; and the new crossings are
//! rounded and inspected in turn, with a reach that grows. No method is known that always ends with
//! small errors, so the rounds are bounded, and what remains is reported.

mod rejoin;
mod shells;
mod tidy;
mod trial;

use polysect_geometry::{Cause, Fault, Mesh};
use polysect_spatial::{Extent, NONE, first_equal_points, map_ranges, tabulate, used_items};
use rustc_hash::FxHashMap;

use self::tidy::{Licence, Tidier};
use crate::error::BAD_INDEX;
use crate::floats::Floats;
use crate::inspect::{Findings, Known, inspect, inspect_sheets};
use crate::rough::{Doubt, Origin, Rough};
use crate::{Error, Options, Outcome, Source};

const ROUNDS: u32 = 16;
/// Passes of tidying in one round.
const PASSES: usize = 24;

/// Judged moves take milliseconds for each fault. They are tried on so many before the first partition, and
/// after it.
const FEW_FAULTS: usize = 16;
const MOST_JUDGED: usize = 1 << 12;

/// A triangle that has been removed.
const GONE: [u32; 3] = [NONE; 3];

/// A result in triangles, while it is worked on.
#[derive(Clone)]
struct Tiles {
    points: Vec<[f64; 3]>,
    origins: Vec<Origin>,
    triangles: Vec<[u32; 3]>,
    sources: Vec<Source>,
    is_solid: bool,
    moved_inputs: usize,
    precision: Floats,
}

/// What the result is for.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub options: &'a Options,
    pub is_solid: bool,
    /// Features thinner than this go, and faces flatter than the other stay polygons.
    pub thinnest: f64,
    pub flattest: f64,
}

pub(crate) fn finish(mut rough: Rough, goal: Goal) -> Result<Outcome, Error> {
    let precision = Floats::of(goal.options.precision);
    let doubts = rough.round(precision)?;
    let moved = tabulate(doubts.len(), |vertex| doubts[vertex] != Doubt::None);
    let sizes = map_ranges(moved.len(), 1 << 16, |range| {
        Extent::of(
            range
                .filter(|&vertex| doubts[vertex] == Doubt::Moved)
                .map(|vertex| rough.mesh.coordinates()[vertex]),
        )
        .magnitude()
    });
    let largest = sizes.into_iter().fold(0.0, f64::max);
    let noise = precision.ulp(largest);
    let wants_polygons = !goal.options.triangulate;
    if !rough.is_fragmented && !moved.contains(&true) {
        return Ok(Outcome { mesh: rough.mesh, sources: rough.sources, ..Outcome::default() });
    }
    let (triangles, faces) = rough.mesh.triangles();
    let reach = goal.thinnest.max(2.0 * noise);
    let (sheets, untiled) = (&rough.sheets, triangles.len() - rough.sheets.len());
    let sheet =
        |triangle: u32| (triangle as usize).checked_sub(untiled).map_or(triangle, |tiled| sheets[tiled]);
    let findings = inspect_sheets(
        rough.mesh.coordinates(),
        &triangles,
        &moved,
        &Known { sheet: &sheet, bundles: &rough.bundles },
        reach,
    );
    let is_new = |&triangle: &u32| {
        triangles[triangle as usize].iter().any(|&vertex| rough.origins[vertex as usize] != Origin::Input)
    };
    let is_pinched = goal.is_solid && findings.is_pinched;
    let is_fine = findings.is_valid()
        && !is_pinched
        && !findings.has_skin(&triangles)
        && (goal.thinnest == 0.0 || !findings.thin.iter().any(is_new));
    if is_fine && !(wants_polygons && rough.is_fragmented) {
        return Ok(Outcome { mesh: rough.mesh, sources: rough.sources, ..Outcome::default() });
    }

    let sources = faces.map(|faces| faces.into_iter().map(|face| rough.sources[face as usize]).collect());
    let (triangles, sources, (points, _)) =
        (triangles.into_owned(), sources.unwrap_or(rough.sources), rough.mesh.into_arrays());
    let mut tiles = Tiles {
        points,
        origins: rough.origins,
        triangles,
        sources,
        is_solid: goal.is_solid,
        moved_inputs: 0,
        precision,
    };
    let faults = if is_fine { Vec::new() } else { repair(&mut tiles, findings, is_pinched, goal, noise)? };
    let moved_vertices = tiles.moved_inputs;
    let (mesh, sources) = if wants_polygons {
        rejoin::polygons(tiles, goal.flattest, goal.thinnest)?
    } else {
        tiles.into_mesh()?
    };
    Ok(Outcome { mesh, sources, moved_vertices, faults, ..Outcome::default() })
}

fn repair(
    tiles: &mut Tiles,
    mut findings: Findings,
    mut is_pinched: bool,
    goal: Goal,
    noise: f64,
) -> Result<Vec<Fault>, Error> {
    let precision = Floats::of(goal.options.precision);
    let reach = |round: u32| goal.thinnest.max(noise * precision.reach_in_ulps(round));
    let mut best: Option<(Tiles, Vec<Fault>)> = None;
    for round in 0..ROUNDS {
        let was_folded = !findings.folded.is_empty();
        findings = tiles.tidy(findings, reach(round), Licence::Gentle, round > 0);
        if findings.is_valid() {
            if findings.has_skin(&tiles.triangles) {
                tiles.unfold(findings, reach(round))?;
            } else if is_pinched
                || (was_folded && shells::any_is_thin(&tiles.points, &tiles.triangles, reach(round)))
            {
                tiles.partition()?;
            }
            return Ok(Vec::new());
        }
        if best.as_ref().is_none_or(|best| findings.invalid().count() < best.1.len()) {
            best = Some((tiles.clone(), tiles.faults(&findings)));
        }
        // Each crossing would become a vertex, and each of those may clash again.
        if findings.clashes.len() > 64 * tiles.triangles.len() + 100_000 {
            break;
        }
        tiles.weld();
        findings = tiles.tidy(findings, reach(round), Licence::Topology, round > 0);
        if round > 0 || precision == Floats::Single {
            tiles.tidy(findings, reach(round), Licence::Anything, round > 0);
        }
        let moved = tiles.partition()?;
        is_pinched = false;
        findings = inspect(&tiles.points, &tiles.triangles, &moved, reach(round + 1));
    }
    Ok(best.map_or_else(Vec::new, |(kept, faults)| {
        *tiles = kept;
        Fault::in_order(faults)
    }))
}

impl Tiles {
    fn corners(&self, number: u32) -> Option<[[f64; 3]; 3]> {
        let triangle = self.triangles[number as usize];
        (triangle != GONE).then(|| triangle.map(|vertex| self.points[vertex as usize]))
    }

    /// Tidies until nothing more can be done, and gives what is left.
    ///
    /// Judging each move costs far more than making it, and stops a skin halfway to its end. So moves
    /// are judged only once a pass of unjudged ones has made things worse, and has been taken back.
    /// Unless it `insists`, many faults are then left to the partition, which resolves exact contacts at once.
    fn tidy(&mut self, mut findings: Findings, reach: f64, licence: Licence, insists: bool) -> Findings {
        let count = |findings: &Findings| findings.clashes.len() + findings.flat.len();
        let (mut is_careful, mut fewest) = (false, count(&findings));
        for _ in 0..PASSES {
            let is_tidy =
                findings.thin.is_empty() && (findings.folded.is_empty() || licence == Licence::Gentle);
            if findings.is_valid() && (is_tidy || is_careful) {
                break;
            }
            if is_careful && count(&findings) > if insists { MOST_JUDGED } else { FEW_FAULTS } {
                break;
            }
            let before = (!is_careful).then(|| self.clone());
            let left = Tidier::new(self, reach, licence, is_careful).run(&findings);
            let tolerated = if licence == Licence::Gentle { fewest } else { 2 * fewest + 8 };
            match (left, before) {
                (Some(left), Some(before)) if count(&left) > tolerated => {
                    (*self, is_careful) = (before, true)
                }
                (Some(left), _) if is_careful && count(&left) >= count(&findings) => {
                    return left;
                }
                (Some(left), _) => (fewest, findings) = (fewest.min(count(&left)), left),
                (None, _) if is_careful || findings.is_valid() => break,
                (None, _) => is_careful = true,
            }
        }
        findings
    }

    /// Removes the skins of a valid mesh if that leaves it valid. A fold may also be a shell that
    /// rounding has turned inside out, which the partition drops; nothing crosses, so it rounds nothing.
    fn unfold(&mut self, findings: Findings, reach: f64) -> Result<(), Error> {
        self.weld();
        let valid = self.clone();
        if !self.tidy(findings, reach, Licence::Topology, false).is_valid() {
            *self = valid;
        }
        self.partition().map(|_| ())
    }

    fn weld(&mut self) {
        let first = first_equal_points(&self.points);
        for (vertex, &first) in first.iter().enumerate() {
            self.origins[first as usize] = self.origins[first as usize].min(self.origins[vertex]);
        }
        self.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = first[*vertex as usize]);
    }

    /// Replaces the triangles by their exact partition, rounded, and tells which vertices that moved.
    fn partition(&mut self) -> Result<Vec<bool>, Error> {
        let bits = |point: &[f64; 3]| point.map(|x| (x + 0.0).to_bits());
        let known: FxHashMap<_, _> = self
            .points
            .iter()
            .map(bits)
            .zip(self.origins.iter().copied())
            .filter(|entry| entry.1 != Origin::Input)
            .collect();
        let mesh =
            Mesh::from_triangles(std::mem::take(&mut self.points), std::mem::take(&mut self.triangles))
                .map_err(|_| BAD_INDEX)?;
        let mut rough = crate::arrangement::again(&mesh, self.is_solid)?;
        let moved = rough.round(self.precision)?.into_iter().map(|doubt| doubt != Doubt::None).collect();
        self.sources = rough.sources.iter().map(|source| self.sources[source.face as usize]).collect();
        let (points, indices) = rough.mesh.into_arrays();
        self.origins = tabulate(points.len(), |vertex| {
            rough.origins[vertex].max(known.get(&bits(&points[vertex])).copied().unwrap_or(Origin::Input))
        });
        (self.points, self.triangles) = (points, indices.as_chunks().0.to_vec());
        Ok(moved)
    }

    fn faults(&self, findings: &Findings) -> Vec<Fault> {
        let place = |triangle: u32| self.points[self.triangles[triangle as usize][0] as usize];
        let flat = findings.flat.iter().map(|&triangle| Fault::new(Cause::DegenerateFace, place(triangle)));
        flat.chain(
            findings
                .clashes
                .as_flattened()
                .iter()
                .map(|&triangle| Fault::new(Cause::Crossing, place(triangle))),
        )
        .collect()
    }

    fn into_mesh(mut self) -> Result<(Mesh, Vec<Source>), Error> {
        let points = used_items(self.triangles.as_flattened_mut(), |vertex| self.points[vertex]);
        Ok((Mesh::from_triangles(points, self.triangles).map_err(|_| BAD_INDEX)?, self.sources))
    }
}
