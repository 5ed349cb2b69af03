//! Joins the triangles that come from one face into polygons again, where that keeps the mesh valid.

use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Face, Mesh, Polygons};
use polysect_predicates::epsilon::{along_segment, coincide, height, width};
use polysect_spatial::{
    DisjointSets, Extent, Lists, ascending, chunks_by, compare_points, concat, cyclic_pairs, distinct,
    map_each, map_ranges, pair_key, sort_by_number, tabulate, used_items,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::working::WorkingMesh;
use crate::closed::extent_of;
use crate::error::BAD_INDEX;
use crate::export::VertexKind;
use crate::inspect::{Known, inspect_some};
use crate::{Error, Source};

/// Attempts, each of which leaves as triangles the polygons that clashed in the one before.
const ATTEMPTS: usize = 4;
const TASK_SIZE: usize = 1 << 12;

/// A triangle after its source.
type Sourced = (Source, u32);

/// Connected triangles of one face, and their boundary: the outline first.
struct Patch {
    triangles: Vec<u32>,
    loops: Lists<u32>,
    is_joined: bool,
    /// A warped polygon stands for the triangles only with all its corners.
    is_flat: bool,
}

/// Patches that are flat within `flattest` become polygons, and new vertices within `thinnest` of a
/// straight edge go.
pub(super) fn polygons(
    working: WorkingMesh,
    flattest: f64,
    thinnest: f64,
) -> Result<(Mesh, Vec<Source>), Error> {
    let key = |(source, _): &Sourced| pair_key([source.operand, source.face]);
    let order = tabulate(working.triangles.len(), |triangle| (working.sources[triangle], triangle as u32));
    let order = sort_by_number(vec![order], key);
    // In a soup, an edge with more than two faces is a cut, which stays.
    let mut uses: FxHashMap<[u32; 2], u32> = FxHashMap::default();
    for edge in
        working.triangles.iter().filter(|_| !working.is_solid).flat_map(|triangle| cyclic_pairs(triangle))
    {
        *uses.entry(ascending(edge)).or_default() += 1;
    }
    let cuts: FxHashSet<[u32; 2]> =
        uses.into_iter().filter(|entry| entry.1 > 2).map(|entry| entry.0).collect();
    let parts = map_each(chunks_by(&order, TASK_SIZE, |a, b| a.0 == b.0), |order| {
        let (mut singles, mut own) = (Vec::new(), Vec::new());
        for face in order.chunk_by(|a, b| a.0 == b.0) {
            match face {
                &[only] => singles.push(only),
                _ => own.extend(patches(
                    &working,
                    &Vec::from_iter(face.iter().map(|own| own.1)),
                    &cuts,
                    flattest,
                )),
            }
        }
        (singles, own)
    });
    let (singles, patches): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let (singles, mut patches) = (concat(singles), Vec::from_iter(patches.into_iter().flatten()));
    // In the order of the mesh, which keeps neighbours together.
    let mut is_single = vec![false; working.triangles.len()];
    singles.iter().for_each(|single| is_single[single.1 as usize] = true);
    let mut triangles = Vec::with_capacity(working.triangles.len());
    triangles.extend(working.triangles.iter().zip(is_single).filter(|entry| entry.1).map(|entry| *entry.0));
    let mut has_single = vec![false; working.points.len()];
    triangles.as_flattened().iter().for_each(|&vertex| has_single[vertex as usize] = true);
    let own = patches.iter().enumerate().flat_map(|(number, patch)| {
        patch.triangles.iter().map(move |&triangle| (Some(number), triangle as usize))
    });
    // The triangles of each patch that are known to clash with no other of these, and with no single one.
    let mut known = FxHashSet::from_iter(own.map(|(patch, at)| (patch, from_least(working.triangles[at]))));
    let reach = 8.0 * f64::EPSILON * extent_of(&working.points).magnitude();
    for _ in 0..ATTEMPTS {
        let joined = Joined::new(&working, &patches, has_single.clone(), thinnest)?;
        let (Tiles { corners, faces, untiled }, owners) = (joined.tiles(), &joined.owners);
        triangles.truncate(singles.len());
        triangles.extend(corners);
        let tile = |triangle: u32| (triangle as usize).checked_sub(singles.len());
        let owner = |triangle: u32| tile(triangle).map(|tile| owners[faces[tile] as usize] as usize);
        let is_new = tabulate(triangles.len(), |at| {
            at >= singles.len() && !known.contains(&(owner(at as u32), from_least(triangles[at])))
        });
        let findings = inspect_some(&working.points, &triangles, &is_new, &Known::NOTHING, reach);
        // Other diagonals could turn a flat shell inside out, so a fold keeps its own.
        let folded = findings.folded.as_flattened().iter().filter_map(|&triangle| owner(triangle));
        let mut refused: Vec<usize> =
            folded.filter(|&patch| patches[patch].is_joined && patches[patch].triangles.len() > 1).collect();
        refused.extend(untiled.into_iter().map(|face| owners[face] as usize));
        if working.is_solid {
            refused.extend(joined.on_repeated_edges(&triangles[..singles.len()]));
        }
        if findings.is_valid() && refused.is_empty() {
            return Ok(joined.with_singles(&working, &patches, &singles));
        }
        findings
            .invalid()
            .filter_map(owner)
            .chain(refused)
            .for_each(|patch| patches[patch].is_joined = false);
        let key = |triangle: u32| (owner(triangle), from_least(triangles[triangle as usize]));
        known.clear();
        known.extend((singles.len() as u32..triangles.len() as u32).map(key));
        findings.all().for_each(|triangle| _ = known.remove(&key(triangle)));
    }
    working.into_mesh()
}

/// Equal for triangles that differ only in the corner that comes first.
fn from_least([a, b, c]: [u32; 3]) -> [u32; 3] {
    [a, b, c].min([b, c, a]).min([c, a, b])
}

/// The triangles that some faces stand for.
#[derive(Default)]
struct Tiles {
    /// By the vertices of the whole.
    corners: Vec<[u32; 3]>,
    /// Each one's face.
    faces: Vec<u32>,
    /// The faces that theirs do not tile.
    untiled: Vec<usize>,
}

/// The faces that the patches become.
struct Joined {
    mesh: Mesh,
    /// The number that each of its vertices has in the whole.
    vertices: Vec<u32>,
    /// Each face's patch.
    owners: Vec<u32>,
    /// For each vertex of the whole, whether a face that was joined has it.
    changed: Vec<bool>,
}

impl Joined {
    /// `needed` has the vertices of the triangles that are in no patch.
    fn new(
        working: &WorkingMesh,
        patches: &[Patch],
        mut needed: Vec<bool>,
        thinnest: f64,
    ) -> Result<Self, Error> {
        // A vertex can go if it is a straight corner of two polygons, or of one at the rim of a soup.
        let mut straight = vec![0u8; working.points.len()];
        for patch in patches {
            if !patch.is_joined {
                let vertices =
                    patch.triangles.iter().flat_map(|&triangle| working.triangles[triangle as usize]);
                vertices.for_each(|vertex| needed[vertex as usize] = true);
                continue;
            }
            for corners in patch.loops.iter() {
                for (position, &vertex) in corners.iter().enumerate() {
                    let at =
                        |offset: usize| working.points[corners[(position + offset) % corners.len()] as usize];
                    let line = [at(corners.len() - 1), at(1)];
                    // Each of two vertices that share a corner looks straight beside the other.
                    let is_straight = || {
                        let slack = thinnest.max(noise(line));
                        along_segment(line, at(0), slack).is_some()
                            && (working.is_solid || !coincide(at(0), at(1), 4.0 * slack))
                    };
                    straight[vertex as usize] = straight[vertex as usize].saturating_add(1);
                    needed[vertex as usize] |= working.kinds[vertex as usize] == VertexKind::Input
                        || !patch.is_flat
                        || straight[vertex as usize] > 2
                        || !is_straight();
                }
            }
        }
        let (mut faces, mut owners, mut changed) =
            (Polygons::default(), Vec::new(), vec![false; needed.len()]);
        for (owner, patch) in (0..).zip(patches) {
            let is_needed = |vertex: &&u32| needed[**vertex as usize];
            if patch.is_joined {
                faces.push(patch.loops.iter().map(|corners| corners.iter().filter(is_needed)));
            } else {
                patch
                    .triangles
                    .iter()
                    .for_each(|&triangle| faces.push([working.triangles[triangle as usize]]));
            }
            if patch.is_joined && patch.triangles.len() > 1 {
                patch
                    .loops
                    .items
                    .iter()
                    .filter(is_needed)
                    .for_each(|&vertex| changed[vertex as usize] = true);
            }
            owners.resize(faces.count(), owner);
        }
        let vertices = used_items(&mut faces.loops.items, |vertex| vertex as u32);
        let points = vertices.iter().map(|&vertex| working.points[vertex as usize]).collect();
        Ok(Self { mesh: faces.into_mesh(points).map_err(|_| BAD_INDEX)?, vertices, owners, changed })
    }

    fn tiles(&self) -> Tiles {
        let parts = map_ranges(self.owners.len(), 1 << 9, |range| {
            let (mut tiles, mut triangulator) = (Tiles::default(), Triangulator::default());
            for (number, face) in range.filter_map(|number| Some((number, self.mesh.face(number)?))) {
                let is_tiled = triangulator.face(face, self.mesh.coordinates(), &mut tiles.corners);
                tiles.faces.resize(tiles.corners.len(), number as u32);
                tiles.untiled.extend((!is_tiled || face.outline().len() < 3).then_some(number));
            }
            tiles
                .corners
                .as_flattened_mut()
                .iter_mut()
                .for_each(|vertex| *vertex = self.vertices[*vertex as usize]);
            tiles
        });
        parts.into_iter().fold(Tiles::default(), |mut all, part| {
            all.corners.extend(part.corners);
            all.faces.extend(part.faces);
            all.untiled.extend(part.untiled);
            all
        })
    }

    /// The patches that run along an edge in the same direction as another face. That happens where a solid touches
    /// itself, if the vertices that told the two edges apart were dropped as straight.
    fn on_repeated_edges(&self, singles: &[[u32; 3]]) -> Vec<usize> {
        let own = self.mesh.faces().zip(&self.owners).flat_map(|(face, &owner)| {
            face.edges().map(move |edge| (edge.map(|end| self.vertices[end as usize]), Some(owner as usize)))
        });
        let is_changed = |vertex: &u32| self.changed[*vertex as usize];
        let others = singles.iter().filter(|triangle| triangle.iter().any(is_changed));
        let edges = own.chain(others.flat_map(|triangle| cyclic_pairs(triangle)).map(|edge| (edge, None)));
        let edges = edges.filter(|(edge, _)| edge.iter().all(is_changed));
        let edges = sort_by_number(vec![edges.collect()], |entry| pair_key(entry.0));
        let repeated = edges.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        repeated.flat_map(|pair| [pair[0].1, pair[1].1]).flatten().collect()
    }

    /// The whole mesh, in the order of the sources. `singles` are in that order too.
    fn with_singles(
        &self,
        working: &WorkingMesh,
        patches: &[Patch],
        singles: &[Sourced],
    ) -> (Mesh, Vec<Source>) {
        let source = |&owner: &u32| working.sources[patches[owner as usize].triangles[0] as usize];
        // The number of joined faces that come before a single triangle.
        let before = |position: usize| match singles.get(position) {
            _ if position == 0 => 0,
            Some(single) => self.owners.partition_point(|owner| source(owner) < single.0),
            None => self.owners.len(),
        };
        let parts = map_ranges(singles.len().max(1), 4 * TASK_SIZE, |range| {
            let (joined, singles) =
                (before(range.start)..before(range.end), singles.get(range).unwrap_or_default());
            let count = singles.len() + joined.len();
            let (mut faces, mut sources) =
                (Polygons::with_capacity(count, count, 4 * count), Vec::with_capacity(count));
            let mut joined = joined.map(|face| (source(&self.owners[face]), face)).peekable();
            for single in singles.iter().map(Some).chain([None]) {
                while let Some((own, face)) =
                    joined.next_if(|next| single.is_none_or(|single| next.0 < single.0))
                {
                    let loops = self.mesh.face_at(face).loops();
                    faces.push(loops.map(|ring| ring.iter().map(|&vertex| self.vertices[vertex as usize])));
                    sources.push(own);
                }
                if let Some(&(own, triangle)) = single {
                    faces.push([working.triangles[triangle as usize]]);
                    sources.push(own);
                }
            }
            (faces, sources)
        });
        let (faces, sources) = parts.into_iter().unzip();
        let mut faces = Polygons::concat(faces);
        let points = used_items(&mut faces.loops.items, |vertex| working.points[vertex]);
        (faces.into_mesh_unchecked(points), concat(sources))
    }
}

/// A few ulps of some points' coordinates.
fn noise(points: impl IntoIterator<Item = [f64; 3]>) -> f64 {
    8.0 * f64::EPSILON * Extent::of(points).magnitude()
}

fn patches(working: &WorkingMesh, face: &[u32], cuts: &FxHashSet<[u32; 2]>, flattest: f64) -> Vec<Patch> {
    let edges = (0..).zip(face).flat_map(|(position, &triangle)| {
        cyclic_pairs(&working.triangles[triangle as usize]).map(move |edge| (edge, position))
    });
    let owners: FxHashMap<[u32; 2], u32> = edges.clone().collect();
    let twin =
        |[from, to]: [u32; 2]| owners.get(&[to, from]).filter(|_| !cuts.contains(&ascending([from, to])));
    let mut sets = DisjointSets::new(face.len());
    for (edge, position) in edges {
        if let Some(&other) = twin(edge) {
            sets.unite(position, other);
        }
    }
    let (numbers, count) = sets.into_numbers();
    let patch = |triangles: &[u32]| {
        let rim = triangles
            .iter()
            .flat_map(|&triangle| cyclic_pairs(&working.triangles[triangle as usize]))
            .filter(|&edge| twin(edge).is_none());
        let loops = loops(working, rim.collect());
        let flatness = loops.as_ref().and_then(|loops| {
            if triangles.len() == 1 { Some(true) } else { as_one_face(working, triangles, loops, flattest) }
        });
        Patch {
            triangles: triangles.to_vec(),
            loops: loops.unwrap_or_default(),
            is_joined: flatness.is_some(),
            is_flat: flatness == Some(true),
        }
    };
    Lists::grouped(count, numbers.iter().copied().zip(face.iter().copied())).iter().map(patch).collect()
}

/// Chains edges into loops, the one with the least point first. `None` if they touch.
fn loops(working: &WorkingMesh, mut rim: Vec<[u32; 2]>) -> Option<Lists<u32>> {
    let mut next: FxHashMap<u32, u32> = rim.iter().map(|edge| (edge[0], edge[1])).collect();
    let least = (0..rim.len()).min_by(|&a, &b| {
        compare_points(&working.points[rim[a][0] as usize], &working.points[rim[b][0] as usize])
    })?;
    rim.swap(0, least);
    let mut loops = Lists::default();
    for &[start, _] in &rim {
        if next.contains_key(&start) {
            loops.push(std::iter::successors(Some(start), |vertex| {
                next.remove(vertex).filter(|&next| next != start)
            }));
        }
    }
    (loops.items.len() == rim.len() && loops.iter().all(|corners| corners.len() >= 3)).then_some(loops)
}

/// Whether the polygon is flat enough to stand for the triangles. `None` if it is not, and does not mean exactly them either.
fn as_one_face(working: &WorkingMesh, triangles: &[u32], loops: &Lists<u32>, flattest: f64) -> Option<bool> {
    let (hole_offsets, mut own): (Vec<usize>, _) =
        (loops.offsets[1..loops.len()].iter().map(|&offset| offset as usize).collect(), Vec::new());
    if !Triangulator::default().face(Face::with_holes(&loops.items, &hole_offsets), &working.points, &mut own)
    {
        return None;
    }
    let mut given: Vec<[u32; 3]> =
        triangles.iter().map(|&triangle| working.triangles[triangle as usize]).collect();
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| working.points[vertex as usize]);
    let widths = own.iter().map(corners).map(|corners| (corners, width(corners)));
    let (widest, most) = widths.max_by(|a, b| a.1.total_cmp(&b.1))?;
    // The widest triangle tilts by its own noise, which tells more the further away a corner is.
    let lever = Extent::of(own.iter().flat_map(corners)).half_size().into_iter().sum::<f64>() / most;
    let limit = flattest.max(noise(own.iter().flat_map(corners)) * lever.min(1e3));
    let is_near = |vertex: u32| height(widest, working.points[vertex as usize]).abs() <= limit;
    if distinct(given.as_flattened().iter().copied()).into_iter().all(is_near) {
        return Some(true);
    }
    for triangles in [&mut own, &mut given] {
        triangles.iter_mut().for_each(|triangle| triangle.sort_unstable());
        triangles.sort_unstable();
    }
    (own == given).then_some(false)
}
