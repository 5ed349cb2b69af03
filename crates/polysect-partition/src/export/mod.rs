//! From a store to a mesh. This is the only place where a result is rounded and triangulated.
//!
//! Triangles that nothing has changed are copied. The other facets are triangulated as they are rounded.

mod bends;
mod floats;
pub(crate) mod manifold;
mod outlines;
mod rounded;
mod tiling;
mod vertices;

use polysect_geometry::Mesh;
use polysect_geometry::Polygons;
use polysect_spatial::{Extent, Ranks, concat, filled, map_chunks, map_each_if};

pub(crate) use self::floats::Floats;
use self::outlines::Outlines;
pub(crate) use self::rounded::{InspectReason, RoundedMesh, VertexKind};
use self::vertices::{Numbered, Vertices};
use crate::error::BAD_INDEX;
use crate::pairs::bundles::Bundle;

use crate::store::{Facet, Group, InputMesh, OriginId, Outline, PointId, Run, Store, Tables};
use crate::{Error, Source};

/// Groups of facets for each task.
const TASK_GROUPS: usize = 32;
/// Runs whose copied triangles share a box. Fewer would cost more tests than they spare.
const BUNDLE_RUNS: usize = 4;

/// What the faces of the mesh are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// Triangles, without the edges and corners that are smaller than the tolerance. If they will be joined again, a
    /// polygon without holes gets those that it will stand for, which then need no second inspection.
    Simplified { tolerance: f64, will_be_joined: bool },
    /// Triangles that keep every corner, slit and point of their facets.
    Triangles,
    /// The same, but a facet that is still a valid polygon once it is rounded stays one.
    Polygons,
}

/// Tells which facets are written as they are.
struct Copying<'a> {
    tables: &'a Tables,
    /// The origins of nearly coplanar facets of which some are polygons. The others are as their mesh had them.
    broken: Ranks,
}

impl<'a> Copying<'a> {
    fn new(Store { tables, index, .. }: &'a Store) -> Self {
        let groups = if tables.corners.len() == 0 { &[] } else { index.groups.as_slice() };
        let broken = map_chunks(groups, 4 * TASK_GROUPS, |groups| {
            let facets =
                groups.iter().flat_map(Group::runs).flat_map(|run| tables.alive(run)).map(|entry| entry.1);
            let is_broken = |facet: &Facet| {
                facet.is_nearly_coplanar() && matches!(facet.outline(), Outline::Polygon { .. })
            };
            Vec::from_iter(facets.filter(is_broken).map(|facet| facet.origin().to_u32()))
        });
        Self { tables, broken: Ranks::new(tables.origin_count(), broken.into_iter().flatten()) }
    }

    /// A run's facets with their lanes, and the corners of each that is written as it is.
    #[inline(always)]
    fn facets(&self, run: &Run) -> impl Iterator<Item = (usize, Facet, Option<[PointId; 3]>)> {
        self.tables.alive(run).map(|(lane, facet)| match facet.outline() {
            Outline::Triangle(points)
                if !facet.is_nearly_coplanar() || !self.broken.holds(facet.origin().to_u32()) =>
            {
                (lane, facet, Some(points))
            }
            _ => (lane, facet, None),
        })
    }
}

/// Looks up input meshes and their faces. Consecutive facets are mostly of one input mesh.
struct Namer<'a> {
    tables: &'a Tables,
    /// With its position.
    last: Option<(u32, &'a InputMesh)>,
}

impl<'a> Namer<'a> {
    fn new(tables: &'a Tables) -> Self {
        Self { tables, last: None }
    }

    #[inline(always)]
    fn source(&mut self, origin: OriginId) -> Source {
        let (operand, input_mesh) = self.last.filter(|last| last.1.holds(origin)).unwrap_or_else(|| {
            let position = self.tables.input_mesh_of(origin);
            *self.last.insert((position as u32, self.tables.input_meshes.get(position)))
        });
        Source { operand, face: input_mesh.face(origin) }
    }
}

/// What one task has found among the facets.
#[derive(Default)]
struct Sorted {
    /// Around those that are copied, and not yet numbered; and the corners of such ones that have touched another.
    bundles: Vec<Bundle>,
    touched: Vec<PointId>,
    /// Whether some that are copied are nearly coplanar.
    has_groups: bool,
    /// Each with whether it has touched another.
    others: Vec<(Facet, bool)>,
}

impl Sorted {
    /// Marks the vertices of the facets that are copied.
    fn new(copying: &Copying, groups: &[Group], vertices: &Vertices, floats: Floats) -> Self {
        let mut sorted = Self::default();
        for runs in groups.iter().flat_map(|group| group.runs().chunks(BUNDLE_RUNS)) {
            let mut count = 0;
            for run in runs {
                for (lane, facet, points) in copying.facets(run) {
                    let is_touched = run.touched >> lane & 1 == 1;
                    let Some(points) = points else {
                        sorted.others.push((facet, is_touched));
                        continue;
                    };
                    points.into_iter().for_each(|point| vertices.mark(point));
                    if is_touched {
                        sorted.touched.extend(points);
                    }
                    count += 1;
                    sorted.has_groups |= facet.is_nearly_coplanar();
                }
            }
            let extent = floats.around(Extent::around(runs.iter().map(|run| run.extent)));
            sorted.bundles.extend((count > 0).then_some(Bundle { extent, first: 0, count }));
        }
        sorted
    }
}

pub(crate) fn rounded(store: &Store, form: Form, floats: Floats) -> Result<RoundedMesh, Error> {
    let (tables, vertices) = (&store.tables, Vertices::new(&store.tables));
    let copying = Copying::new(store);
    let mut parts = map_chunks(&store.index.groups, TASK_GROUPS, |groups| {
        Sorted::new(&copying, groups, &vertices, floats)
    });
    let counts = Vec::from_iter(
        parts.iter().map(|part| part.bundles.iter().map(|bundle| bundle.count as usize).sum::<usize>()),
    );
    let others = concat(parts.iter_mut().map(|part| std::mem::take(&mut part.others)).collect());
    let mut outlines = Outlines::new(tables, others, &vertices, floats)?;
    let mut tiled = match form {
        Form::Simplified { tolerance, .. } => {
            outlines.tidy(tolerance, floats);
            tiling::unbent(tables, &mut outlines, form, tolerance, floats)?
        }
        _ => tiling::all(tables, &outlines, form)?,
    };
    let whole = Vec::from_iter(tiled.iter_mut().flat_map(|part| std::mem::take(&mut part.whole)));
    let is_bent = tiled.iter().any(|part| !part.bent.is_empty());
    outlines.mark_used();
    let touched = parts.iter().flat_map(|part| &part.touched).copied();
    let Numbered { numbers, points, kinds, reasons } = vertices.number(&outlines.corners, touched, floats)?;

    let total = counts.iter().sum::<usize>() + tiled.iter().map(|part| part.triangles.len()).sum::<usize>();
    let (mut first, mut tile_groups) = (counts.iter().sum::<usize>() as u32, Vec::new());
    for part in &tiled {
        tile_groups.extend(part.tile_groups.iter().map(|tile_group| first + tile_group));
        first += part.tile_groups.len() as u32;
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
            for (_, facet, points) in copying.facets(run) {
                if let Some([a, b, c]) = points
                    && let Some((triangle, source)) = targets.next()
                {
                    (*triangle, *source) =
                        ([numbers.of(a), numbers.of(b), numbers.of(c)], namer.source(facet.origin()));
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
                (own.map(|corner| numbers.of(outlines.corners[corner].point)), namer.source(origin));
        }
    });
    let mesh = if whole.is_empty() {
        Mesh::from_triangles(points, triangles)
    } else {
        let (mut faces, mut namer) = (Polygons::default(), Namer::new(tables));
        triangles.iter().for_each(|triangle| faces.push([triangle]));
        for polygon in whole.into_iter().map(|position| &outlines.polygons[position]) {
            let vertices = |ring: usize| {
                outlines.loops[ring].iter().map(|&corner| numbers.of(outlines.corners[corner].point))
            };
            faces.push(polygon.loops.clone().map(vertices));
            sources.push(namer.source(polygon.facet.origin()));
        }
        tile_groups.clear();
        faces.into_mesh(points)
    };
    let mesh = mesh.map_err(|_| BAD_INDEX)?;
    let is_fragmented = (!outlines.polygons.is_empty() && (form != Form::Polygons || is_bent))
        || parts.iter().any(|part| part.has_groups)
        || tables.input_meshes.segments().flatten().any(|input_mesh| input_mesh.faces.is_some());
    let (mut bundles, mut next) = (concat(parts.into_iter().map(|part| part.bundles).collect()), 0);
    let drift = outlines.drift();
    for bundle in &mut bundles {
        *bundle = Bundle { extent: bundle.extent.grown(drift), first: next, count: bundle.count };
        next += bundle.count;
    }
    Ok(RoundedMesh { mesh, sources, kinds, reasons, bundles, tile_groups, is_fragmented })
}
