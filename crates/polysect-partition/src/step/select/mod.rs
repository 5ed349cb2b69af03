//! Keeps what bounds the result of an operation, and makes facets of it.

mod along;
mod edges;
mod lines;
mod rays;
mod sift;
mod touches;
mod windings;

use polysect_spatial::{Extent, Lists, concat, join, map_chunks, map_each_if, map_weighed, sort_by_number};

pub(crate) use self::edges::Rule;
use self::edges::{Edges, Piece, SharedLines};
use self::rays::windings_at;
use self::touches::ContactStars;
use self::windings::Windings;
use crate::Error;
use crate::pairs::{LocalFacetId, RunsInBox};
use crate::step::cut::{Cuts, Hit};
use crate::store::{Batch, FacetId, Run, Store, Tables};

/// Runs, facets or cuts for each task.
const TASK_SIZE: usize = 1 << 8;

/// Leaves the result in the store. `rules` are the base's and the tool's. Gives the number of new facets.
pub(crate) fn select(store: &mut Store, mut cuts: Cuts, rules: [Rule; 2]) -> Result<usize, Error> {
    // Each operand's facets matter only within the other's box.
    let windows = [true, false].map(|other| store.index.extent(other));
    let in_box = std::mem::take(&mut cuts.in_box);
    let is_large = in_box.iter().all(|in_box| in_box.runs.len() > TASK_SIZE / 8);
    let hits = hits_by_facet(&cuts);
    let hits_of = |local: LocalFacetId| if local.index() < hits.len() { &hits[local.index()] } else { &[] };

    let spread =
        |side: usize| Windings::spread(&store.tables, &cuts.working, &in_box[side], windows[side], hits_of);
    let mut windings = <[Windings; 2]>::from(join(is_large, || spread(0), || spread(1)));
    for (side, windings) in windings.iter_mut().enumerate() {
        windings.settle(&windings_at(store, &mut cuts.working, side == 0, &windows[side], &windings.seeds()));
    }

    let is_met = met(&cuts);
    let tasks = in_box.iter().enumerate().flat_map(|(side, RunsInBox { runs, is_clear })| {
        runs.chunks(4 * TASK_SIZE).zip(is_clear.chunks(4 * TASK_SIZE)).map(move |runs| (side, runs))
    });
    let sift = |(side, (runs, is_clear)): (usize, (&[Run], &[bool]))| {
        let runs = runs.iter().zip(is_clear.iter().copied());
        sift::sift(&store.tables, &cuts, &is_met, runs, side == 1, rules[side], &windings[side])
    };
    let sifted = map_each_if(is_large, tasks.collect(), sift);
    let mut remade = Vec::new();
    for reference in sifted.iter().flat_map(|part| &part.remade) {
        let local = cuts.working.load(&store.tables, *reference);
        cuts.working.facets[local].reference = *reference;
        cuts.planes.of(&store.tables, &cuts.working, local);
        remade.push(local);
    }

    let pieces = pieces(&store.tables, &cuts, rules, &remade, hits_of, &windings, &windows)?;
    drop((hits, windings));
    let mut batches = facets(&store.tables, &mut cuts, rules, pieces)?;
    let count = batches.iter().map(|batch| batch.facets.len()).sum();
    cuts.planes.flush(&mut store.tables);
    drop(cuts);

    let mut removed: Vec<FacetId> = sifted.iter().flat_map(|part| &part.removed).copied().collect();
    removed.sort();
    store.remove(&removed);
    for side in (0..2).filter(|&side| rules[side].outside == 0) {
        store.remove_all_but(side == 1, &in_box[side].runs);
    }
    batches.extend(sifted.into_iter().map(|part| part.flipped));
    store.add(&batches, false)?;
    Ok(count)
}

/// The hits of each facet's edges with the other solid, in the order of the edges.
fn hits_by_facet(cuts: &Cuts) -> Lists<Hit> {
    let hits = cuts.found.hits.iter().filter(|hit| hit.through.is_none()).copied().collect();
    let items = sort_by_number(vec![hits], |hit| hit.edge.to_u32().into());
    let mut offsets = vec![0; cuts.working.facets.len() + 1];
    items.iter().for_each(|hit| offsets[hit.own.index() + 1] += 1);
    (1..offsets.len()).for_each(|local| offsets[local] += offsets[local - 1]);
    Lists { items, offsets }
}

/// For each local facet, whether it is cut or has a degeneracy.
fn met(cuts: &Cuts) -> Vec<bool> {
    let (found, mut is_met) = (&cuts.found, vec![false; cuts.working.facets.len()]);
    let pairs = found
        .cuts
        .iter()
        .map(|cut| cut.pair)
        .chain(found.overlap_edges.iter().map(|overlap| [overlap.own, overlap.other]));
    pairs
        .chain(found.degeneracies.iter().map(|entry| entry.0))
        .flatten()
        .for_each(|local| is_met[local.index()] = true);
    is_met
}

/// The edges of the facets that are made anew.
fn pieces<'a>(
    tables: &Tables,
    cuts: &Cuts,
    rules: [Rule; 2],
    remade: &[LocalFacetId],
    hits_of: impl Fn(LocalFacetId) -> &'a [Hit] + Sync,
    windings: &[Windings; 2],
    windows: &[Extent<3>; 2],
) -> Result<Vec<Piece>, Error> {
    let lines = SharedLines::new(cuts);
    let edges = |room: usize| Edges {
        tables,
        cuts,
        lines: &lines,
        rules,
        pieces: Vec::with_capacity(room),
        stops: Vec::new(),
    };
    let weights = remade.iter().map(|&local| cuts.working.facets[local].corners.len() + hits_of(local).len());
    let of_outlines = || {
        map_weighed(weights, 4 * TASK_SIZE, |range| {
            let locals = &remade[range];
            let mut edges = edges(4 * locals.len() + 2 * cuts.found.cuts.len().min(TASK_SIZE));
            for &local in locals {
                let side = usize::from(cuts.working.facets[local].reference.is_tool);
                edges.of_outline(local, hits_of(local), &windings[side], &windows[side]);
            }
            edges.pieces
        })
    };
    let of_cuts = || {
        map_chunks(&cuts.found.cuts, 2 * TASK_SIZE, |list| {
            let mut edges = edges(2 * list.len());
            list.iter().try_for_each(|cut| edges.of_cut(cut)).map(|()| edges.pieces)
        })
    };
    let of_overlaps = || {
        map_chunks(&cuts.found.overlap_edges, 2 * TASK_SIZE, |overlap_edges| {
            let mut edges = edges(2 * overlap_edges.len());
            overlap_edges.iter().for_each(|overlap| edges.of_overlap_edge(overlap));
            edges.pieces
        })
    };
    let is_large = cuts.found.cuts.len() > TASK_SIZE;
    let (mut parts, (of_cuts, of_overlaps)) = join(is_large, of_outlines, || (of_cuts(), of_overlaps()));
    for part in of_cuts {
        parts.push(part?);
    }
    parts.extend(of_overlaps);
    Ok(concat(parts))
}

fn facets(
    tables: &Tables,
    cuts: &mut Cuts,
    rules: [Rule; 2],
    mut pieces: Vec<Piece>,
) -> Result<Vec<Batch>, Error> {
    let mut straight = Vec::new();
    if !cuts.coincident.is_empty() || !cuts.found.degeneracies.is_empty() {
        let mut joined = lines::cancel(tables, cuts, rules, &mut pieces);
        let stars = ContactStars::new(tables, cuts, &pieces);
        touches::mark(tables, cuts, rules, &pieces, &stars, &mut joined);
        straight = lines::straight_vertices(tables, cuts, &stars, &mut pieces);
    }
    let (working, planes) = (&cuts.working, &cuts.planes);
    let links = Lists::grouped(
        working.facets.len(),
        pieces.iter().zip(0u32..).map(|(piece, number)| (piece.local.to_u32(), number)),
    );
    let batch = |locals: std::ops::Range<usize>| {
        let (mut batch, mut own) = (Batch::default(), Vec::new());
        for local in locals.map(LocalFacetId::new).filter(|local| !links[local.index()].is_empty()) {
            let (facet, start) = (&working.facets[local], batch.corners.len());
            own.clear();
            own.extend(links[local.index()].iter().map(|&number| pieces[number as usize].link));
            let is_straight = |point| !straight.is_empty() && straight.binary_search(&point).is_ok();
            let has_straight = own.iter().any(|link| is_straight(link.from));
            batch.link(&mut own, &working.corners)?;
            if has_straight {
                batch.drop_corners(start, is_straight);
            }
            let facing = planes.known(local)?.flipped_if(rules[usize::from(facet.reference.is_tool)].flips);
            batch.close(start, facet.facet, facing, facet.reference.is_touched);
        }
        Ok(batch)
    };
    map_weighed(links.iter().map(<[_]>::len), 4 * TASK_SIZE, batch).into_iter().collect()
}
