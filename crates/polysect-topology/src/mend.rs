//! Closes a mesh whose meaning is plain, though its faces do not quite say it.

use std::borrow::Cow;

use nalgebra::Vector3;
use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, DisjointSets, Extent, cyclic_pairs, map_ranges, mix, sort_by_number};

use crate::{Face, Mesh};

/// This many faces take some hundred microseconds, which repays handing them to a thread.
const TASK: usize = 1 << 14;

/// What [`Mesh::mend`] changed, and what it found that needs no change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mending {
    /// Vertices that were merged into equal ones.
    pub welded_vertices: usize,
    /// Faces that were turned over to agree with their neighbours.
    pub flipped_faces: usize,
    /// Faces that repeated another, and were collapsed into a point.
    pub repeated_faces: usize,
    /// Other faces without area. They stay, and operations pass over them.
    pub flat_faces: usize,
    /// Shells that point inwards, and lie in no other's box. The nonzero rule takes them for solid.
    pub inside_out_shells: usize,
}

/// The closed mesh that [`Mesh::mend`] makes and what it changes, unless the mesh stays open.
pub fn mended(mesh: &Mesh) -> Option<(Cow<'_, Mesh>, Mending)> {
    let mut mending = Mending::default();
    let closed =
        if mesh.seems_closed() { Cow::Borrowed(mesh) } else { Cow::Owned(mesh.closed(&mut mending)?) };
    Some((closed, mending))
}

/// The edges that are used more often in one direction than in the other.
pub fn open_edges(mesh: &Mesh) -> Vec<[u32; 2]> {
    let edges = mesh.faces().flat_map(|face| face.edges()).filter(|[from, to]| from != to).collect();
    let key = |&[from, to]: &[u32; 2]| u64::from(from.min(to)) << 32 | u64::from(from.max(to));
    let unmatched = |uses: &&[[u32; 2]]| 2 * uses.iter().filter(|[from, to]| from < to).count() != uses.len();
    sort_by_number(vec![edges], key)
        .chunk_by(|a, b| key(a) == key(b))
        .filter(unmatched)
        .map(|uses| uses[0])
        .collect()
}

/// Counts what needs no change in a mesh that was [`mended`].
pub fn survey(mesh: &Mesh, mending: &mut Mending) {
    let count =
        |faces: std::ops::Range<usize>| faces.filter(|&face| mesh.is_flat(mesh.face_at(face))).count();
    // Repeated faces were collapsed, so they have no area either.
    mending.flat_faces =
        map_ranges(mesh.face_count(), TASK, count).iter().sum::<usize>() - mending.repeated_faces;
    mending.inside_out_shells = mesh.inside_out_shells();
}

impl Mesh {
    /// Welds seams, turns over stray faces and collapses repeated ones, as far as that is needed to
    /// close the mesh. If it stays open all the same, it is left as it was.
    ///
    /// No point moves, and each face keeps its position. Within a patch of faces that are joined two
    /// to an edge, the direction with the greater area wins.
    ///
    /// ```
    /// use polysect_topology::Mesh;
    ///
    /// let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
    /// let mut flawed = Mesh::from_polygons(corners, [[0, 1, 2], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
    /// assert_eq!(flawed.mend().flipped_faces, 1);
    /// assert!(flawed.is_closed() && flawed.volume() == 1.0);
    /// # Ok::<(), polysect_topology::ShapeError>(())
    /// ```
    pub fn mend(&mut self) -> Mending {
        let Some((closed, mut mending)) = mended(self) else { return Mending::default() };
        if let Cow::Owned(closed) = closed {
            *self = closed;
        }
        survey(self, &mut mending);
        mending
    }

    fn closed(&self, mending: &mut Mending) -> Option<Self> {
        let mut mesh = self.welded();
        let mut is_used = vec![false; self.coordinates.len()];
        self.indices().iter().for_each(|&vertex| is_used[vertex as usize] = true);
        mending.welded_vertices = is_used.iter().filter(|&&is_used| is_used).count() - mesh.coordinates.len();
        // Faces may well repeat in a closed mesh, where shells touch; so that is tried last.
        for drops_repeats in [false, true] {
            if drops_repeats {
                let repeats = mesh.repeats();
                mending.repeated_faces = repeats.iter().filter(|&&is_repeat| is_repeat).count();
                mesh = mesh.edited(|face, corners| {
                    corners.iter_mut().filter(|_| repeats[face]).for_each(|it| *it = 0)
                });
            }
            if mesh.seems_closed() {
                return Some(mesh);
            }
            let strays = mesh.strays();
            let turned = mesh.edited(|face, corners| {
                if strays[face] {
                    corners.reverse()
                }
            });
            if turned.seems_closed() {
                mending.flipped_faces = strays.iter().filter(|&&is_stray| is_stray).count();
                return Some(turned);
            }
        }
        None
    }

    /// Whether each edge, by the indices of its ends, is used equally often in both directions.
    pub fn is_closed(&self) -> bool {
        self.seems_closed() && open_edges(self).is_empty()
    }

    /// A sum of hashes, which proves a mesh open without pairing its edges. It only spares a mesh the
    /// mending: each engine decides exactly whether an operand is closed.
    fn seems_closed(&self) -> bool {
        let add = |sum: u64, [from, to]: [u32; 2]| {
            let hash = |from, to| mix(u64::from(from) << 32 | u64::from(to));
            sum.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from))
        };
        let sums = map_ranges(self.face_count(), TASK, |faces| match self.as_triangles() {
            Some(all) => all[faces].iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).fold(0, add),
            None => faces.flat_map(|face| self.face_at(face).edges()).fold(0, add),
        });
        sums.into_iter().fold(0, u64::wrapping_add) == 0
    }

    /// With each loop changed, given its face.
    fn edited(&self, edit: impl Fn(usize, &mut [u32])) -> Self {
        let (mut indices, mut loops, mut faces) = (Vec::new(), vec![0], vec![0]);
        for (position, face) in self.faces().enumerate() {
            for corners in face.loops() {
                indices.extend_from_slice(corners);
                edit(position, &mut indices[loops[loops.len() - 1]..]);
                loops.push(indices.len());
            }
            faces.push(loops.len() - 1);
        }
        Self::from_parts(self.coordinates.clone(), indices, loops, faces).unwrap_or_default()
    }

    /// For each face, whether an earlier one has the same edges in either direction.
    fn repeats(&self) -> Vec<bool> {
        let mut seen = std::collections::HashSet::new();
        let is_repeat = |face: Face| {
            let mut edges: Vec<_> = face.edges().map(|[from, to]| [from.min(to), from.max(to)]).collect();
            edges.sort_unstable();
            !seen.insert(edges)
        };
        self.faces().map(is_repeat).collect()
    }

    /// For each face, whether it points the other way than most of its patch.
    fn strays(&self) -> Vec<bool> {
        let key =
            |&([from, to], _): &([u32; 2], u32)| u64::from(from.min(to)) << 32 | u64::from(from.max(to));
        let uses = (0u32..).zip(self.faces()).flat_map(|(position, face)| {
            // A face that only runs back along itself joins nothing.
            let is_fold = face.is_triangle() && cyclic_pairs(face.indices()).any(|[from, to]| from == to);
            face.edges().filter(move |[from, to]| from != to && !is_fold).map(move |edge| (edge, position))
        });
        // Member 2f is face f as it is, and 2f + 1 is that face turned over.
        let mut sides = DisjointSets::new(2 * self.face_count());
        for uses in sort_by_number(vec![uses.collect()], key).chunk_by(|a, b| key(a) == key(b)) {
            if let &[(edge, first), (other_edge, second)] = uses {
                let turn = u32::from(edge == other_edge);
                sides.unite(2 * first, 2 * second + turn);
                sides.unite(2 * first + 1, 2 * second + 1 - turn);
            }
        }
        let ((sides, count), scale) =
            (sides.into_numbers(), Extent::of(self.coordinates.iter().copied()).unit_scale());
        let mut areas = vec![0.0; count];
        for (face, side) in self.faces().zip(sides.iter().step_by(2)) {
            areas[*side as usize] += self
                .fan(face, 0, scale)
                .map(|[a, b, c]| (b - a).cross(&(c - a)))
                .sum::<Vector3<f64>>()
                .norm();
        }
        let rank = |side: u32| (areas[side as usize], std::cmp::Reverse(side));
        sides.as_chunks().0.iter().map(|&[own, other]| rank(own) < rank(other)).collect()
    }

    /// Triangles that add up to a face, scaled about a vertex so that their products stay in range.
    fn fan(&self, face: Face, origin: u32, scale: f64) -> impl Iterator<Item = [Vector3<f64>; 3]> {
        let at = move |vertex: u32| (self.position(vertex) - self.position(origin)) * scale;
        let edges = face.edges().filter(move |edge| !edge.contains(&face.indices()[0]));
        edges.map(move |[from, to]| [face.indices()[0], from, to].map(at))
    }

    fn is_flat(&self, face: Face) -> bool {
        let mut points = face.indices().iter().map(|&vertex| self.coordinates[vertex as usize]);
        let Some(a) = points.next() else { return true };
        let Some(b) = points.find(|&point| point != a) else { return true };
        let is_collinear = |c: [f64; 3]| {
            [[0, 1], [1, 2], [2, 0]]
                .iter()
                .all(|&[i, j]| orient2d([a[i], a[j]], [b[i], b[j]], [c[i], c[j]]).is_zero())
        };
        points.all(is_collinear)
    }

    fn inside_out_shells(&self) -> usize {
        let mut sets = DisjointSets::new(self.coordinates.len());
        self.faces().for_each(|face| _ = sets.unite_all(face.indices().iter().copied()));
        let (shell_of, count) = sets.into_numbers();
        let (mut extents, mut origins) = (vec![Extent::EMPTY; count], vec![0; count]);
        for ((vertex, &point), &shell) in (0..).zip(&self.coordinates).zip(&shell_of) {
            extents[shell as usize] = extents[shell as usize].joined(&Extent::point(point));
            origins[shell as usize] = vertex;
        }
        let (scales, mut volumes) =
            (extents.iter().map(Extent::unit_scale).collect::<Vec<_>>(), vec![0.0; count]);
        for face in self.faces().filter(|face| !face.indices().is_empty()) {
            let shell = shell_of[face.indices()[0] as usize] as usize;
            volumes[shell] += self
                .fan(face, origins[shell], scales[shell])
                .map(|[a, b, c]| a.dot(&b.cross(&c)))
                .sum::<f64>();
        }
        // A flat shell has the volume of its rounding errors.
        let inward: Vec<usize> = (0..count).filter(|&shell| volumes[shell] < -1e-12).collect();
        let tree = BoxTree::new(extents.iter().copied(), inward.len());
        let is_alone = |&&shell: &&usize| {
            let holds = |outer: &Extent<3>| outer.joined(&extents[shell]) == *outer;
            let mut is_alone = true;
            tree.search(
                &mut is_alone,
                |is_alone, outer| *is_alone && holds(outer),
                |is_alone, other| *is_alone &= volumes[other as usize] <= 0.0,
            );
            is_alone
        };
        inward.iter().filter(is_alone).count()
    }
}
