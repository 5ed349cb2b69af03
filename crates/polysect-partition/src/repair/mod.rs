//! Makes a rounded result valid, and removes what is thinner than the tolerance.
//!
//! Nearly always the inspection near the rounded vertices finds nothing. Otherwise the triangles
//! there are tidied; what still clashes is arranged again, exactly; and the new crossings are
//! rounded and inspected in turn, with a reach that grows. No method is known that always ends with
//! small errors, so the rounds are bounded, and what remains is reported.

mod rejoin;
mod shells;
mod tidy;
mod trial;

use polysect_geometry::{Cause, Fault, FillRule, Mesh};
use polysect_spatial::{Extent, NONE, first_equal_points, map_each, map_ranges, tabulate, used_items};
use rustc_hash::FxHashMap;

use self::tidy::{Allowed, Tidier};
use crate::arrange::faces::Faces;
use crate::arrange::facets::Purpose;
use crate::arrange::{Arrangement, Touching};
use crate::error::BAD_INDEX;
use crate::export::{self, Floats, Form, InspectReason, RoundedMesh, VertexKind, manifold};
use crate::inspect::{Findings, Known, inspect, inspect_groups};
use crate::store::{Operand, Store};
use crate::tolerance::ResolvedTolerance;
use crate::{Error, Options, Outcome, Source};

/// The reach has stopped growing before the last of these.
const ROUNDS: u32 = 16;
/// Passes of tidying in one round.
const PASSES: usize = 24;

/// Judged moves take milliseconds for each fault. They are tried on so many before the first arrangement, and
/// after it.
const FEW_FAULTS: usize = 16;
const MOST_JUDGED: usize = 1 << 12;

/// Each crossing becomes a vertex, and each of those may clash again. So the repair gives up on a mesh with more clashes
/// than this for each triangle, unless they are few anyway.
const MOST_CLASHES_EACH: usize = 64;
const FEW_CLASHES: usize = 100_000;
/// Moves that change the topology pass through worse states, as when a skin shrinks. A pass of them may double the
/// faults and add this many.
const SETBACK: usize = 8;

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
    pub tolerance: ResolvedTolerance,
}

/// Rounds a solid to a valid mesh. Also gives the label of each face, if there is a place for them.
pub(crate) fn solid(
    store: Store,
    tolerance: ResolvedTolerance,
    options: &Options,
    labels: Option<&mut Vec<Option<u32>>>,
) -> Result<Outcome, Error> {
    let rounded =
        export::rounded(&store, Form::Simplified(tolerance.distance()), Floats::of(options.precision))?;
    let input_meshes = Vec::from_iter(store.tables.input_meshes.segments().flatten().cloned());
    drop(store);
    let mut outcome = finish(rounded, RepairOptions { options, is_solid: true, tolerance })?;
    let input_mesh = |source: &Source| &input_meshes[source.operand as usize];
    if let Some(labels) = labels {
        labels.extend(outcome.sources.iter().map(|source| input_mesh(source).labels.of(source.face)));
    }
    map_each(outcome.sources.chunks_mut(1 << 16).collect(), |sources| {
        sources.iter_mut().for_each(|source| *source = input_mesh(source).sources.of(source.face))
    });
    Ok(outcome)
}

/// Inspects a rounded mesh, and repairs it if need be. Its faces keep their sources.
pub(crate) fn finish(rounded: RoundedMesh, asked: RepairOptions) -> Result<Outcome, Error> {
    let (precision, thinnest) = (Floats::of(asked.options.precision), asked.tolerance.distance());
    let reasons = &rounded.reasons;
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
    let reach = thinnest.max(2.0 * noise);
    let (tile_groups, untiled) = (&rounded.tile_groups, triangles.len() - rounded.tile_groups.len());
    let tile_group =
        |triangle: u32| (triangle as usize).checked_sub(untiled).map_or(triangle, |tiled| tile_groups[tiled]);
    let findings = inspect_groups(
        rounded.mesh.coordinates(),
        &triangles,
        &moved,
        &Known { tile_group: &tile_group, bundles: &rounded.bundles },
        reach,
    );
    let is_new = |&triangle: &u32| {
        triangles[triangle as usize].iter().any(|&vertex| rounded.kinds[vertex as usize] != VertexKind::Input)
    };
    let is_pinched = asked.is_solid && findings.is_pinched;
    let is_fine = findings.is_valid()
        && !is_pinched
        && !findings.has_skin(&triangles)
        && (thinnest == 0.0 || !findings.thin.iter().any(is_new));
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
    let faults = if is_fine { Vec::new() } else { repair(&mut working, findings, asked, noise)? };
    let moved_vertices = working.moved_inputs;
    let (mesh, sources) = if wants_polygons {
        rejoin::polygons(working, 2.0 * asked.tolerance.model().max_face, thinnest)?
    } else {
        working.into_mesh()?
    };
    Ok(Outcome { mesh, sources, moved_vertices, faults, ..Outcome::default() })
}

fn repair(
    working: &mut WorkingMesh,
    mut findings: Findings,

    asked: RepairOptions,
    noise: f64,
) -> Result<Vec<Fault>, Error> {
    let precision = Floats::of(asked.options.precision);
    let reach = |round: u32| asked.tolerance.distance().max(noise * precision.reach_in_ulps(round));
    let mut best: Option<(WorkingMesh, Vec<Fault>)> = None;
    for round in 0..ROUNDS {
        let was_folded = !findings.folded.is_empty();
        findings = working.tidy(findings, reach(round), Allowed::KeepTopology, round > 0);
        if findings.is_valid() {
            // A fold may also be a shell that rounding has turned inside out, which only an arrangement can tell.
            let has_skin = findings.has_skin(&working.triangles);
            let is_thin =
                was_folded && shells::any_is_thin(&working.points, &working.triangles, reach(round));
            if has_skin {
                working.unfold(findings, reach(round));
            } else if !is_thin && working.split_fans()? {
                return Ok(Vec::new());
            }
            let moved = working.rearrange()?;
            if !moved.contains(&true) {
                return working.split_fans().map(|_| Vec::new());
            }
            findings = inspect(&working.points, &working.triangles, &moved, reach(round + 1));
            continue;
        }
        if best.as_ref().is_none_or(|best| findings.invalid().count() < best.1.len()) {
            best = Some((working.clone(), working.faults(&findings)));
        }
        if findings.clashes.len() > MOST_CLASHES_EACH * working.triangles.len() + FEW_CLASHES {
            break;
        }
        working.weld();
        findings = working.tidy(findings, reach(round), Allowed::MoveNewVertices, round > 0);
        if round > 0 || precision == Floats::Single {
            working.tidy(findings, reach(round), Allowed::MoveInputs, round > 0);
        }
        let moved = working.rearrange()?;
        findings = inspect(&working.points, &working.triangles, &moved, reach(round + 1));
    }
    let mut faults = working.faults(&findings);
    if let Some(best) = best.filter(|best| best.1.len() < faults.len()) {
        (*working, faults) = best;
    }
    working.split_fans()?;
    Ok(Fault::in_order(faults))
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
    /// Unless it `insists`, many faults are then left to the arrangement, which resolves exact contacts at once.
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
            let tolerated =
                if allowed_moves == Allowed::KeepTopology { fewest } else { 2 * fewest + SETBACK };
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

    /// Removes the skins of a valid mesh, if that leaves it valid.
    fn unfold(&mut self, findings: Findings, reach: f64) {
        self.weld();
        let valid = self.clone();
        if !self.tidy(findings, reach, Allowed::MoveNewVertices, false).is_valid() {
            *self = valid;
        }
    }

    /// Repeats the vertices at which a solid touches itself, and tells whether it only touches itself there.
    fn split_fans(&mut self) -> Result<bool, Error> {
        if !self.is_solid {
            return Ok(true);
        }
        self.weld();
        let has_three_corners = |[a, b, c]: [u32; 3]| a != b && b != c && c != a;
        let faces = self.triangles.iter().copied().zip(self.sources.iter().copied());
        (self.triangles, self.sources) = faces.filter(|face| has_three_corners(face.0)).unzip();
        let fans = manifold::split_fans(&self.points, &mut self.triangles)?;
        for vertex in fans.repeated {
            self.points.push(self.points[vertex as usize]);
            self.kinds.push(self.kinds[vertex as usize]);
        }
        Ok(fans.alternate)
    }

    fn weld(&mut self) {
        let first = first_equal_points(&self.points);
        for (vertex, &first) in first.iter().enumerate() {
            self.kinds[first as usize] = self.kinds[first as usize].min(self.kinds[vertex]);
        }
        self.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = first[*vertex as usize]);
    }

    /// Replaces the triangles by their exact arrangement, rounded, and tells which vertices that moved. What rounding had
    /// turned inside out is dropped.
    fn rearrange(&mut self) -> Result<Vec<bool>, Error> {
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
        let touching = Touching::new(Faces::new(&[Operand::new(&mesh, 0)])?, 0.0)?;
        drop(mesh);
        let store = if self.is_solid {
            Arrangement::new(touching)?.solid(FillRule::Positive, Purpose::Rounding)?
        } else {
            touching.into_surfaces()?.0
        };
        let rounded = export::rounded(&store, Form::Triangles, self.precision)?;
        let moved = rounded.reasons.iter().map(|&reason| reason != InspectReason::None).collect();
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
