//! Keeps what bounds the result of an operation, and makes facets of it.

mod along;
mod edges;
mod rays;
mod seams;
mod sift;
mod touches;
mod windings;

use polysect_spatial::{Extent, Lists, concat, join, map_chunks, map_each_if, map_weighed, sort_by_number};

pub(crate) use self::edges::Rule;
use self::edges::{Edges, Piece, Seams};
pub(crate) use self::rays::windings_at;
use self::touches::Stars;
use self::windings::Windings;
use crate::Error;
use crate::cut::{Cuts, Hit};
use crate::meet::{Reach, Slot};
use crate::store::{Batch, FacetId, Run, Store, Tables};

/// Runs, facets or cuts for each task.
const TASK_SIZE: usize = 1 << 10;

/// Leaves the result in the store. `rules` are the host's and the guest's. Gives the number of new facets.
pub(crate) fn keep(store: &mut Store, mut cuts: Cuts, rules: [Rule; 2]) -> Result<usize, Error> {
    // Each operand's facets matter only within the other's box.
    let windows = [true, false].map(|other| store.index.extent(other));
    let reaches = std::mem::take(&mut cuts.reaches);
    let is_large = reaches.iter().all(|reach| reach.runs.len() > TASK_SIZE / 8);
    let hits = hits_by_facet(&cuts);
    let hits_of = |slot: Slot| if slot.index() < hits.len() { &hits[slot.index()] } else { &[] };

    let spread =
        |side: usize| Windings::spread(&store.tables, &cuts.near, &reaches[side], windows[side], hits_of);
    let mut windings = <[Windings; 2]>::from(join(is_large, || spread(0), || spread(1)));
    for (side, windings) in windings.iter_mut().enumerate() {
        windings.settle(&windings_at(
            store,
            &mut cuts.near,
            side == 0,
            &windows[side],
            &windings.seeds(),
            |_, _| true,
        ));
    }

    let is_met = met(&cuts);
    let tasks = reaches.iter().enumerate().flat_map(|(side, Reach { runs, is_clear })| {
        runs.chunks(4 * TASK_SIZE).zip(is_clear.chunks(4 * TASK_SIZE)).map(move |runs| (side, runs))
    });
    let sift = |(side, (runs, is_clear)): (usize, (&[Run], &[bool]))| {
        let runs = runs.iter().zip(is_clear.iter().copied());
        sift::sift(&store.tables, &cuts, &is_met, runs, side == 1, rules[side], &windings[side])
    };
    let sifted = map_each_if(is_large, tasks.collect(), sift);
    let mut remade = Vec::new();
    for candidate in sifted.iter().flat_map(|part| &part.remade) {
        let slot = cuts.near.load(&store.tables, *candidate);
        cuts.near.facets[slot].candidate = *candidate;
        cuts.planes.of(&store.tables, &cuts.near, slot);
        remade.push(slot);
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
        store.remove_all_but(side == 1, &reaches[side].runs);
    }
    batches.extend(sifted.into_iter().map(|part| part.flipped));
    store.add(&batches, false)?;
    Ok(count)
}

/// The hits of each facet's edges with the other solid, in the order of the edges.
fn hits_by_facet(cuts: &Cuts) -> Lists<Hit> {
    let hits = cuts.found.hits.iter().filter(|hit| hit.through.is_none()).copied().collect();
    let items = sort_by_number(vec![hits], |hit| hit.edge.to_u32().into());
    let mut offsets = vec![0; cuts.near.facets.len() + 1];
    items.iter().for_each(|hit| offsets[hit.own.index() + 1] += 1);
    (1..offsets.len()).for_each(|slot| offsets[slot] += offsets[slot - 1]);
    Lists { items, offsets }
}

/// For each near facet, whether it is cut or has a tie.
fn met(cuts: &Cuts) -> Vec<bool> {
    let (found, mut is_met) = (&cuts.found, vec![false; cuts.near.facets.len()]);
    let pairs =
        found.cuts.iter().map(|cut| cut.pair).chain(found.rims.iter().map(|rim| [rim.own, rim.other]));
    pairs
        .chain(found.touching.iter().map(|entry| entry.0))
        .flatten()
        .for_each(|slot| is_met[slot.index()] = true);
    is_met
}

/// The edges of the facets that are made anew.
fn pieces<'a>(
    tables: &Tables,
    cuts: &Cuts,
    rules: [Rule; 2],
    remade: &[Slot],
    hits_of: impl Fn(Slot) -> &'a [Hit] + Sync,
    windings: &[Windings; 2],
    windows: &[Extent<3>; 2],
) -> Result<Vec<Piece>, Error> {
    let seams = Seams::new(cuts);
    let edges = |room: usize| Edges {
        tables,
        cuts,
        seams: &seams,
        rules,
        pieces: Vec::with_capacity(room),
        stops: Vec::new(),
    };
    let weights = remade.iter().map(|&slot| cuts.near.facets[slot].corners.len() + hits_of(slot).len());
    let of_outlines = || {
        map_weighed(weights, 4 * TASK_SIZE, |range| {
            let slots = &remade[range];
            let mut edges = edges(4 * slots.len() + 2 * cuts.found.cuts.len().min(TASK_SIZE));
            for &slot in slots {
                let side = usize::from(cuts.near.facets[slot].candidate.is_guest);
                edges.of_outline(slot, hits_of(slot), &windings[side], &windows[side]);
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
    let of_skins = || {
        map_chunks(&cuts.found.rims, 2 * TASK_SIZE, |rims| {
            let mut edges = edges(2 * rims.len());
            rims.iter().for_each(|rim| edges.of_rim(rim));
            edges.pieces
        })
    };
    let is_large = cuts.found.cuts.len() > TASK_SIZE;
    let (mut parts, (of_cuts, of_skins)) = join(is_large, of_outlines, || (of_cuts(), of_skins()));
    for part in of_cuts {
        parts.push(part?);
    }
    parts.extend(of_skins);
    Ok(concat(parts))
}

fn facets(
    tables: &Tables,
    cuts: &mut Cuts,
    rules: [Rule; 2],
    mut pieces: Vec<Piece>,
) -> Result<Vec<Batch>, Error> {
    let mut straight = Vec::new();
    if !cuts.pins.is_empty() || !cuts.found.touching.is_empty() {
        let mut joined = seams::cancel(tables, cuts, rules, &mut pieces);
        let stars = Stars::new(tables, cuts, &pieces);
        touches::mark(tables, cuts, rules, &pieces, &stars, &mut joined);
        straight = seams::straight_vertices(tables, cuts, &stars, &mut pieces);
    }
    let (near, planes) = (&cuts.near, &cuts.planes);
    let links = Lists::grouped(
        near.facets.len(),
        pieces.iter().zip(0u32..).map(|(piece, number)| (piece.slot.to_u32(), number)),
    );
    let batch = |slots: std::ops::Range<usize>| {
        let (mut batch, mut own) = (Batch::default(), Vec::new());
        for slot in slots.map(Slot::new).filter(|slot| !links[slot.index()].is_empty()) {
            let (facet, start) = (&near.facets[slot], batch.corners.len());
            own.clear();
            own.extend(links[slot.index()].iter().map(|&number| pieces[number as usize].link));
            let is_straight = |point| !straight.is_empty() && straight.binary_search(&point).is_ok();
            let has_straight = own.iter().any(|link| is_straight(link.from));
            batch.link(&mut own, &near.corners)?;
            if has_straight {
                batch.drop_corners(start, is_straight);
            }
            let facing = planes.known(slot)?.flipped_if(rules[usize::from(facet.candidate.is_guest)].flips);
            batch.close(start, facet.facet, facing, facet.candidate.is_touched);
        }
        Ok(batch)
    };
    map_weighed(links.iter().map(<[_]>::len), 4 * TASK_SIZE, batch).into_iter().collect()
}
