//! From an exact solid to a valid mesh.
//!
//! Triangles that nothing has changed are copied. The other facets lose the edges and corners that are
//! smaller than the tolerance, and are triangulated as they are rounded.

mod bends;
mod outlines;
mod tiling;
mod vertices;

use polysect_spatial::{Extent, concat, filled, map_chunks, map_each, map_each_if};
use polysect_topology::Mesh;

use self::outlines::Outlines;
use self::vertices::Vertices;
use crate::combine::Exact;
use crate::error::BAD_INDEX;
use crate::floats::Floats;
use crate::inspect::Bundle;
use crate::rough::Rough;
use crate::store::{Facet, Group, Leaf, OriginId, Outline, PointId, Store, Tables};
use crate::valid::{self, Goal};
use crate::{Error, Options, Outcome, Source, Tolerance};

/// Groups of facets for each task.
const TASK_GROUPS: usize = 32;
/// Runs whose copied triangles share a box. Fewer would cost more tests than they spare.
const BUNDLE_RUNS: usize = 4;

pub(crate) fn outcome(solid: Exact, tolerance: Tolerance, options: &Options) -> Result<Outcome, Error> {
    with_labels(solid, tolerance, options, None)
}

/// Also gives the label of each face, if there is a place for them.
pub(crate) fn with_labels(
    solid: Exact,
    tolerance: Tolerance,
    options: &Options,
    labels: Option<&mut Vec<Option<u32>>>,
) -> Result<Outcome, Error> {
    let Exact { store, slack, statistics } = solid;
    let (thinnest, leaves) =
        (slack.distance(), Vec::from_iter(store.tables.leaves.segments().flatten().cloned()));
    let rough = rough(&store, thinnest, Floats::of(options.precision))?;
    drop(store);
    let flattest = 2.0 * if let Tolerance::Model(model) = tolerance { model.max_face } else { thinnest };
    let mut outcome = valid::finish(rough, Goal { options, is_solid: true, thinnest, flattest })?;
    // So far, the sources are leaves and their faces.
    let leaf = |source: &Source| &leaves[source.operand as usize];
    if let Some(labels) = labels {
        labels.extend(outcome.sources.iter().map(|source| leaf(source).labels.of(source.face)));
    }
    map_each(outcome.sources.chunks_mut(1 << 16).collect(), |sources| {
        sources.iter_mut().for_each(|source| *source = leaf(source).sources.of(source.face))
    });
    Ok(Outcome { statistics, ..outcome })
}

/// The corners of a facet that is written as it is.
#[inline(always)]
fn plain(facet: Facet) -> Option<[PointId; 3]> {
    if let (Outline::Triangle(points), false) = (facet.outline(), facet.is_loose()) {
        Some(points)
    } else {
        None
    }
}

/// Looks up leaves and their faces. Consecutive facets are mostly of one leaf.
struct Namer<'a> {
    tables: &'a Tables,
    /// With its position.
    last: Option<(u32, &'a Leaf)>,
}

impl<'a> Namer<'a> {
    fn new(tables: &'a Tables) -> Self {
        Self { tables, last: None }
    }

    #[inline(always)]
    fn source(&mut self, origin: OriginId) -> Source {
        let (operand, leaf) = self.last.filter(|last| last.1.holds(origin)).unwrap_or_else(|| {
            let position = self.tables.leaf_of(origin);
            *self.last.insert((position as u32, self.tables.leaves.get(position)))
        });
        Source { operand, face: leaf.face(origin) }
    }
}

fn rough(store: &Store, tolerance: f64, floats: Floats) -> Result<Rough, Error> {
    let (tables, vertices) = (&store.tables, Vertices::new(&store.tables));
    let (bundles, others): (Vec<Vec<Bundle>>, Vec<_>) =
        map_chunks(&store.index.groups, TASK_GROUPS, |groups| {
            let (mut bundles, mut others) = (Vec::new(), Vec::new());
            for runs in groups.iter().flat_map(|group| group.runs().chunks(BUNDLE_RUNS)) {
                let mut count = 0;
                for run in runs {
                    for (lane, facet) in tables.alive(run) {
                        let is_touched = run.touched >> lane & 1 == 1;
                        if let Some(points) = plain(facet) {
                            points.into_iter().for_each(|point| vertices.mark(point));
                            count += 1;
                        }
                        if is_touched || plain(facet).is_none() {
                            others.push((facet, is_touched));
                        }
                    }
                }
                let extent = floats.around(Extent::around(runs.iter().map(|run| run.extent)));
                bundles.extend((count > 0).then_some(Bundle { extent, count }));
            }
            (bundles, others)
        })
        .into_iter()
        .unzip();
    let counts = Vec::from_iter(
        bundles.iter().map(|bundles| bundles.iter().map(|bundle| bundle.count).sum::<usize>()),
    );
    let (touched, others): (Vec<_>, Vec<_>) =
        concat(others).into_iter().partition(|entry| plain(entry.0).is_some());

    let mut outlines = Outlines::new(tables, others, &vertices, floats)?;
    outlines.tidy(tolerance, floats);
    let tiled = tiling::triangles(tables, &mut outlines, tolerance, floats)?;
    outlines.mark_used();
    let touched = touched.into_iter().filter_map(|entry| plain(entry.0)).flatten();
    let numbered = vertices.number(&outlines.corners, touched, floats)?;

    let total = counts.iter().sum::<usize>() + tiled.iter().map(|part| part.triangles.len()).sum::<usize>();
    let (mut first, mut sheets) = (counts.iter().sum::<usize>() as u32, Vec::new());
    for part in &tiled {
        sheets.extend(part.sheets.iter().map(|sheet| first + sheet));
        first += part.sheets.len() as u32;
    }
    let (mut triangles, mut sources) = (filled([0; 3], total), filled(Source::default(), total));
    let mut rest = (triangles.as_mut_slice(), sources.as_mut_slice());
    let mut room =
        |count: usize| rest.0.split_off_mut(..count).zip(rest.1.split_off_mut(..count)).ok_or(BAD_INDEX);
    let copies =
        store.index.groups.chunks(TASK_GROUPS).zip(counts).map(|(groups, count)| Ok((groups, room(count)?)));
    map_each_if(total > 1 << 12, copies.collect::<Result<_, Error>>()?, |(groups, (triangles, sources))| {
        let (mut namer, mut targets) = (Namer::new(tables), triangles.iter_mut().zip(sources));
        for run in groups.iter().flat_map(Group::runs) {
            for (_, facet) in tables.alive(run) {
                if let Some([a, b, c]) = plain(facet)
                    && let Some((triangle, source)) = targets.next()
                {
                    (*triangle, *source) =
                        ([numbered.of(a), numbered.of(b), numbered.of(c)], namer.source(facet.origin()));
                }
            }
        }
    });
    let tiled = tiled.into_iter().map(|part| Ok((room(part.triangles.len())?, part)));
    map_each_if(total > 1 << 12, tiled.collect::<Result<_, Error>>()?, |((triangles, sources), part)| {
        let mut namer = Namer::new(tables);
        for ((triangle, source), (own, origin)) in
            triangles.iter_mut().zip(sources).zip(part.triangles.into_iter().zip(part.origins))
        {
            (*triangle, *source) =
                (own.map(|corner| numbered.of(outlines.corners[corner].point)), namer.source(origin));
        }
    });
    let mesh = Mesh::from_triangles(numbered.points, triangles).map_err(|_| BAD_INDEX)?;
    let is_fragmented =
        !outlines.polygons.is_empty() || tables.leaves.segments().flatten().any(|leaf| leaf.faces.is_some());
    Ok(Rough {
        mesh,
        sources,
        origins: numbered.origins,
        doubts: numbered.doubts,
        bundles: concat(bundles),
        sheets,
        is_fragmented,
    })
}
