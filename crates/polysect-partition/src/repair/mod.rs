//! Makes a rounded result valid, and removes what is thinner than the tolerance.
//!
//! Nearly always the inspection near the rounded vertices finds nothing. Otherwise the spots where it does are cut out
//! and repaired, in some rounds. Only if that fails is the whole mesh worked on.

mod rejoin;
mod rounds;
mod shells;
mod spots;
mod tidy;
mod trial;
mod working;

use polysect_geometry::Mesh;
use polysect_spatial::{Extent, map_each, map_ranges, tabulate};

use self::rounds::Reach;
use self::working::WorkingMesh;
use crate::error::BAD_INDEX;
use crate::export::{self, Floats, Form, InspectReason, RoundedMesh, VertexKind};
use crate::inspect::{Known, inspect_groups};
use crate::store::Store;
use crate::tolerance::ResolvedTolerance;
use crate::{Error, Options, Outcome, Source};

/// What the result is for.
#[derive(Clone, Copy)]
pub(crate) struct RepairOptions<'a> {
    pub options: &'a Options,
    pub is_solid: bool,
    pub tolerance: ResolvedTolerance,
}

/// Rounds a solid to a valid mesh. Also gives the label of each face, if there is a place for them.
pub(crate) fn solid(
    mut store: Store,
    tolerance: ResolvedTolerance,
    options: &Options,
    labels: Option<&mut Vec<Option<u32>>>,
) -> Result<Outcome, Error> {
    store.join_parts()?;
    let form = Form::Simplified { tolerance: tolerance.distance(), will_be_joined: !options.triangulate };
    let rounded = export::rounded(&store, form, Floats::of(options.precision))?;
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
    let is_pinched = asked.is_solid && !findings.pinched.is_empty();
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
        rim: 0,
        triangles,
        sources,
        is_solid: asked.is_solid,
        moved_inputs: 0,
        precision,
    };
    let reach = Reach { tolerance: thinnest, noise };
    let is_mended =
        is_fine || (asked.is_solid && spots::repair(&mut working, &rounded.bundles, &findings, reach)?);
    let faults =
        if is_mended { Some(Vec::new()) } else { rounds::repair(&mut working, findings, reach, None)? };
    let faults = faults.ok_or(Error::Internal("a whole result has a rim"))?;
    let moved_vertices = working.moved_inputs;
    let (mesh, sources) = if wants_polygons {
        rejoin::polygons(working, 2.0 * asked.tolerance.model().max_face, thinnest)?
    } else if is_mended {
        (Mesh::from_triangles(working.points, working.triangles).map_err(|_| BAD_INDEX)?, working.sources)
    } else {
        working.into_mesh()?
    };
    Ok(Outcome { mesh, sources, moved_vertices, faults, ..Outcome::default() })
}
