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

use self::tidy::{Allowed, Tidier};
use crate::error::BAD_INDEX;
use crate::export::Floats;
use crate::export::{InspectReason, RoundedMesh, VertexKind};
use crate::inspect::{Findings, Known, inspect, inspect_sheets};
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
struct WorkingMesh {
    points: Vec<[f64; 3]>,
    kinds: Vec<VertexKind>,
    triangles: Vec<[u32; 3]>,
    sources: Vec<Source>,
    is_solid: bool,
    moved_inputs: usize,
    precision: Floats,
}

/// What the result is for.
#[derive(Clone, Copy)]
pub(crate) struct RepairOptions<'a> {
    pub options: &'a Options,
    pub is_solid: bool,
    /// Features thinner than this go, and faces flatter than the other stay polygons.
    pub thinnest: f64,
    pub flattest: f64,
}

pub(crate) fn finish(mut rounded: RoundedMesh, asked: RepairOptions) -> Result<Outcome, Error> {
    let precision = Floats::of(asked.options.precision);
    let reasons = rounded.round(precision)?;
    let moved = tabulate(reasons.len(), |vertex| reasons[vertex] != InspectReason::None);
    let sizes = map_ranges(moved.len(), 1 << 16, |range| {
        Extent::of(
            range
                .filter(|&vertex| reasons[vertex] == InspectReason::Moved)
                .map(|vertex| rounded.mesh.coordinates()[vertex]),
        )
        .magnitude()
    });
    let largest = sizes.into_iter().fold(0.0, f64::max);
    let noise = precision.ulp(largest);
    let wants_polygons = !asked.options.triangulate;
    if !rounded.is_fragmented && !moved.contains(&true) {
        return Ok(Outcome { mesh: rounded.mesh, sources: rounded.sources, ..Outcome::default() });
    }
    let (triangles, faces) = rounded.mesh.triangles();
    let reach = asked.thinnest.max(2.0 * noise);
    let (sheets, untiled) = (&rounded.sheets, triangles.len() - rounded.sheets.len());
    let sheet =
        |triangle: u32| (triangle as usize).checked_sub(untiled).map_or(triangle, |tiled| sheets[tiled]);
    let findings = inspect_sheets(
        rounded.mesh.coordinates(),
        &triangles,
        &moved,
        &Known { sheet: &sheet, bundles: &rounded.bundles },
        reach,
    );
    let is_new = |&triangle: &u32| {
        triangles[triangle as usize].iter().any(|&vertex| rounded.kinds[vertex as usize] != VertexKind::Input)
    };
    let is_pinched = asked.is_solid && findings.is_pinched;
    let is_fine = findings.is_valid()
        && !is_pinched
        && !findings.has_skin(&triangles)
        && (asked.thinnest == 0.0 || !findings.thin.iter().any(is_new));
    if is_fine && !(wants_polygons && rounded.is_fragmented) {
        return Ok(Outcome { mesh: rounded.mesh, sources: rounded.sources, ..Outcome::default() });
    }

    let sources = faces.map(|faces| faces.into_iter().map(|face| rounded.sources[face as usize]).collect());
    let (triangles, sources, (points, _)) =
        (triangles.into_owned(), sources.unwrap_or(rounded.sources), rounded.mesh.into_arrays());
    let mut working = WorkingMesh {
        points,
        kinds: rounded.kinds,
        triangles,
        sources,
        is_solid: asked.is_solid,
        moved_inputs: 0,
        precision,
    };
    let faults = if is_fine { Vec::new() } else { repair(&mut working, findings, is_pinched, asked, noise)? };
    let moved_vertices = working.moved_inputs;
    let (mesh, sources) = if wants_polygons {
        rejoin::polygons(working, asked.flattest, asked.thinnest)?
    } else {
        working.into_mesh()?
    };
    Ok(Outcome { mesh, sources, moved_vertices, faults, ..Outcome::default() })
}

fn repair(
    working: &mut WorkingMesh,
    mut findings: Findings,
    mut is_pinched: bool,
    asked: RepairOptions,
    noise: f64,
) -> Result<Vec<Fault>, Error> {
    let precision = Floats::of(asked.options.precision);
    let reach = |round: u32| asked.thinnest.max(noise * precision.reach_in_ulps(round));
    let mut best: Option<(WorkingMesh, Vec<Fault>)> = None;
    for round in 0..ROUNDS {
        let was_folded = !findings.folded.is_empty();
        findings = working.tidy(findings, reach(round), Allowed::KeepTopology, round > 0);
        if findings.is_valid() {
            if findings.has_skin(&working.triangles) {
                working.unfold(findings, reach(round))?;
            } else if is_pinched
                || (was_folded && shells::any_is_thin(&working.points, &working.triangles, reach(round)))
            {
                working.partition()?;
            }
            return Ok(Vec::new());
        }
        if best.as_ref().is_none_or(|best| findings.invalid().count() < best.1.len()) {
            best = Some((working.clone(), working.faults(&findings)));
        }
        // Each crossing would become a vertex, and each of those may clash again.
        if findings.clashes.len() > 64 * working.triangles.len() + 100_000 {
            break;
        }
        working.weld();
        findings = working.tidy(findings, reach(round), Allowed::MoveNewVertices, round > 0);
        if round > 0 || precision == Floats::Single {
            working.tidy(findings, reach(round), Allowed::MoveInputs, round > 0);
        }
        let moved = working.partition()?;
        is_pinched = false;
        findings = inspect(&working.points, &working.triangles, &moved, reach(round + 1));
    }
    Ok(best.map_or_else(Vec::new, |(kept, faults)| {
        *working = kept;
        Fault::in_order(faults)
    }))
}

impl WorkingMesh {
    fn corners(&self, number: u32) -> Option<[[f64; 3]; 3]> {
        let triangle = self.triangles[number as usize];
        (triangle != GONE).then(|| triangle.map(|vertex| self.points[vertex as usize]))
    }

    /// Tidies until nothing more can be done, and gives what is left.
    ///
    /// Judging each move costs far more than making it, and stops a skin halfway to its end. So moves
    /// are judged only once a pass of unjudged ones has made things worse, and has been taken back.
    /// Unless it `insists`, many faults are then left to the partition, which resolves exact contacts at once.
    fn tidy(
        &mut self,
        mut findings: Findings,
        reach: f64,
        allowed_moves: Allowed,
        insists: bool,
    ) -> Findings {
        let count = |findings: &Findings| findings.clashes.len() + findings.flat.len();
        let (mut is_careful, mut fewest) = (false, count(&findings));
        for _ in 0..PASSES {
            let is_tidy = findings.thin.is_empty()
                && (findings.folded.is_empty() || allowed_moves == Allowed::KeepTopology);
            if findings.is_valid() && (is_tidy || is_careful) {
                break;
            }
            if is_careful && count(&findings) > if insists { MOST_JUDGED } else { FEW_FAULTS } {
                break;
            }
            let before = (!is_careful).then(|| self.clone());
            let left = Tidier::new(self, reach, allowed_moves, is_careful).run(&findings);
            let tolerated = if allowed_moves == Allowed::KeepTopology { fewest } else { 2 * fewest + 8 };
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
        if !self.tidy(findings, reach, Allowed::MoveNewVertices, false).is_valid() {
            *self = valid;
        }
        self.partition().map(|_| ())
    }

    fn weld(&mut self) {
        let first = first_equal_points(&self.points);
        for (vertex, &first) in first.iter().enumerate() {
            self.kinds[first as usize] = self.kinds[first as usize].min(self.kinds[vertex]);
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
            .zip(self.kinds.iter().copied())
            .filter(|entry| entry.1 != VertexKind::Input)
            .collect();
        let mesh =
            Mesh::from_triangles(std::mem::take(&mut self.points), std::mem::take(&mut self.triangles))
                .map_err(|_| BAD_INDEX)?;
        let mut rounded = crate::arrange::again(&mesh, self.is_solid)?;
        let moved =
            rounded.round(self.precision)?.into_iter().map(|reason| reason != InspectReason::None).collect();
        self.sources = rounded.sources.iter().map(|source| self.sources[source.face as usize]).collect();
        let (points, indices) = rounded.mesh.into_arrays();
        self.kinds = tabulate(points.len(), |vertex| {
            rounded.kinds[vertex].max(known.get(&bits(&points[vertex])).copied().unwrap_or(VertexKind::Input))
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
