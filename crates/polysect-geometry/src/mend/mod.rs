//! Closes a mesh whose meaning is plain, though its faces do not quite say it.
//!
//! [`Mesh::mend`] does all of it. The steps are public, since the repair of broken meshes takes them too.

mod edges;
mod seams;
mod shells;
mod winding;

use std::borrow::Cow;

use nalgebra::Vector3;
use polysect_predicates::orient2d;
use polysect_spatial::{Extent, map_ranges, mix};
use rustc_hash::FxHashMap;

pub use self::edges::{Edges, Patches, Use, open_edges};
pub use self::seams::Seams;
pub use self::shells::{Sense, Shells, probe_middle};
pub use self::winding::Winding;
pub use crate::mesh::shells_of;
use crate::{Face, Mesh};

/// A seam that was computed twice in 32-bit floats gapes by some of their ulps. This is a share of the
/// largest coordinate.
const SINGLE_NOISE: f64 = 8.0 * f32::EPSILON as f64;
/// But no more than this share of the mesh's size, so that a small part far out is not blurred.
const WIDEST_SEAM: f64 = 1e-4;
/// This many faces take some hundred microseconds, which repays handing them to a thread.
const TASK: usize = 1 << 14;

/// What [`Mesh::mend`] changed, and what it found that needs no change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mending {
    /// Vertices that were merged into equal ones, or into ones that only rounding kept apart.
    pub welded_vertices: usize,
    /// Faces that were turned over to agree with their neighbours.
    pub flipped_faces: usize,
    /// Faces that repeated another, and were collapsed into a point.
    pub repeated_faces: usize,
    /// Other faces without area. They stay, and operations pass over them.
    pub flat_faces: usize,
    /// Shells that pointed inwards and were no cavities, and were turned over.
    pub inside_out_shells: usize,
    /// Vertices that lay on an open edge of another face, and became a corner of that.
    pub junctions: usize,
    /// Shells that have no volume. They stay, and operations pass over them.
    pub empty_shells: usize,
}

/// What mending leaves alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Restraint {
    /// Seams that gape at all.
    pub is_exact: bool,
    /// The sense of closed shells, for a fill rule that was chosen for its sake.
    pub keeps_senses: bool,
}

/// The closed mesh that [`Mesh::mend`] makes and what it changes, unless the mesh stays open.
pub fn mended(mesh: &Mesh) -> Option<(Cow<'_, Mesh>, Mending)> {
    mended_within(mesh, Restraint::default())
}

/// The same as [`mended`], with some flaws left alone.
pub fn mended_within(mesh: &Mesh, restraint: Restraint) -> Option<(Cow<'_, Mesh>, Mending)> {
    let mut mending = Mending::default();
    let mut closed = if mesh.seems_closed() {
        Cow::Borrowed(mesh)
    } else {
        Cow::Owned(mesh.closed(restraint, &mut mending)?)
    };
    if let Some(righted) = (!restraint.keeps_senses).then(|| closed.righted(&mut mending)).flatten() {
        closed = Cow::Owned(righted);
    }
    Some((closed, mending))
}

/// Counts what needs no change in a mesh that was [`mended`].
pub fn survey(mesh: &Mesh, mending: &mut Mending) {
    let count =
        |faces: std::ops::Range<usize>| faces.filter(|&face| mesh.is_flat(mesh.face_at(face))).count();
    // Repeated faces were collapsed, so they have no area either.
    mending.flat_faces = map_ranges(mesh.face_count(), TASK, count)
        .iter()
        .sum::<usize>()
        .saturating_sub(mending.repeated_faces);
}

impl Mesh {
    /// Gives a mesh the one meaning that it can have. If it stays open all the same, it is left as it was.
    ///
    /// As far as that is needed to close it, seams are welded, T-junctions sewn, stray faces turned over and
    /// repeated ones collapsed. A surface whose faces are all listed once for each side becomes a solid, and so
    /// does an inside-out shell that is no cavity.
    ///
    /// Each face keeps its position, and no corner moves further than 32-bit rounding would move it. Within
    /// a patch of faces that are joined two to an edge, the direction with the greater area wins.
    ///
    /// ```
    /// use polysect_geometry::Mesh;
    ///
    /// let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]];
    /// let mut flawed = Mesh::from_polygons(corners, [[0, 1, 2], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
    /// assert_eq!(flawed.mend().flipped_faces, 1);
    /// assert!(flawed.is_closed() && flawed.volume() == 1.0);
    /// # Ok::<(), polysect_geometry::ShapeError>(())
    /// ```
    pub fn mend(&mut self) -> Mending {
        let Some((closed, mut mending)) = mended(self) else { return Mending::default() };
        if let Cow::Owned(closed) = closed {
            *self = closed;
        }
        survey(self, &mut mending);
        mending
    }

    fn closed(&self, restraint: Restraint, mending: &mut Mending) -> Option<Self> {
        let mut mesh = self.welded();
        let mut is_used = vec![false; self.coordinates.len()];
        self.indices().iter().for_each(|&vertex| is_used[vertex as usize] = true);
        mending.welded_vertices = is_used.iter().filter(|&&is_used| is_used).count() - mesh.coordinates.len();
        // Faces may well repeat in a closed mesh, where shells touch; so that is tried last.
        for drops_repeats in [false, true] {
            if mesh.seems_closed() {
                return Some(mesh);
            } else if drops_repeats {
                let repeats = mesh.repeats();
                mending.repeated_faces = repeats.iter().filter(|repeat| repeat.is_some()).count();
                mesh = mesh.collapsed(|face| repeats[face].is_some());
            }
            if let Some(closed) = mesh.sewn(restraint, mending) {
                return Some(closed);
            }
        }
        None
    }

    /// With its seams sewn and its stray faces turned, if that closes it.
    fn sewn(&self, restraint: Restraint, mending: &mut Mending) -> Option<Self> {
        let extent = Extent::of(self.coordinates.iter().copied());
        let size = 2.0 * extent.half_size().into_iter().fold(0.0, f64::max);
        let reach = if restraint.is_exact {
            0.0
        } else {
            (SINGLE_NOISE * extent.magnitude()).min(WIDEST_SEAM * size)
        };
        let (mut mesh, mut edges) = (Cow::Borrowed(self), Edges::new(self));
        let seams = Seams::new(&self.coordinates, &edges.rims(), reach, (0.0, 0.0));
        if !seams.is_empty() {
            mesh = Cow::Owned(seams.sew(self));
            edges = Edges::new(&mesh);
        }
        let strays =
            if mesh.seems_closed() { vec![false; mesh.face_count()] } else { edges.patches(&mesh).is_stray };
        let turned = Some(mesh.turned(|face| strays[face])).filter(Self::seems_closed)?;
        mending.welded_vertices += seams.merged.len();
        mending.junctions = seams.junctions.values().map(Vec::len).sum();
        mending.flipped_faces += strays.iter().filter(|&&is_stray| is_stray).count();
        Some(turned)
    }

    /// A closed mesh with its two-sided and inside-out shells made solid, if it has any.
    fn righted(&self, mending: &mut Mending) -> Option<Self> {
        let mut shells = Shells::new(self);
        if (0..self.face_count()).all(|face| shells.sense(face) == Sense::Outward) {
            return None;
        }
        let single = self.one_sided(mending);
        if let Some(single) = &single {
            shells = Shells::new(single);
        }
        let mesh = single.as_ref().unwrap_or(self);
        let has_area =
            |face: &usize| shells.sense(*face) == Sense::Flat && !mesh.is_flat(mesh.face_at(*face));
        let empty = (0..mesh.face_count()).filter(has_area).map(|face| shells.of_face[face]);
        mending.empty_shells = rustc_hash::FxHashSet::from_iter(empty).len();
        let inside_out = shells.inside_out(mesh, |_| false);
        let is_counted = |entry: &(&bool, &Sense)| *entry.0 && *entry.1 == Sense::Inward;
        mending.inside_out_shells = inside_out.iter().zip(&shells.senses).filter(is_counted).count();
        if mending.inside_out_shells == 0 {
            return single;
        }
        Some(mesh.turned(|face| inside_out[shells.of_face[face] as usize]))
    }

    /// Without the second sides of the shells whose faces all have two, if those are closed so.
    fn one_sided(&self, mending: &mut Mending) -> Option<Self> {
        let mesh = self.welded();
        let shells = Shells::new(&mesh);
        if (0..mesh.face_count()).all(|face| shells.sense(face) != Sense::Flat) {
            return None;
        }
        let (repeats, mut is_paired) = (mesh.repeats(), vec![false; mesh.face_count()]);
        for (face, first) in repeats.iter().enumerate().filter_map(|(face, first)| Some((face, (*first)?))) {
            (is_paired[face], is_paired[first]) = (true, true);
        }
        let mut is_two_sided = Vec::from_iter(shells.senses.iter().map(|&sense| sense == Sense::Flat));
        for face in
            (0..mesh.face_count()).filter(|&face| !is_paired[face] && !mesh.is_flat(mesh.face_at(face)))
        {
            is_two_sided[shells.of_face[face] as usize] = false;
        }
        // A sheet stays as it is, and encloses nothing.
        for uses in Edges::new(&mesh).iter() {
            let single = uses.iter().filter(|it| repeats[it.face as usize].is_none());
            is_two_sided[shells.of_face[uses[0].face as usize] as usize] &= single.count() % 2 == 0;
        }
        let is_taken = |face: usize| is_two_sided[shells.of_face[face] as usize];
        let is_second = |face: usize| is_taken(face) && repeats[face].is_some();
        let count = Some((0..mesh.face_count()).filter(|&face| is_second(face)).count())
            .filter(|&count| count > 0)?;
        let single = mesh.collapsed(is_second);
        let strays = Edges::new(&single).patches(&single).is_stray;
        let single = Some(single.turned(|face| is_taken(face) && strays[face])).filter(Self::seems_closed)?;
        mending.repeated_faces += count;
        Some(single)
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

    /// With each loop written anew, given its face and its corners.
    fn edited(&self, edit: impl Fn(usize, &[u32], &mut Vec<u32>)) -> Self {
        let (mut indices, mut loops, mut faces) = (Vec::new(), vec![0], vec![0]);
        for (position, face) in self.faces().enumerate() {
            for corners in face.loops() {
                edit(position, corners, &mut indices);
                loops.push(indices.len());
            }
            faces.push(loops.len() - 1);
        }
        Self::of_sound_parts(self.coordinates.clone(), indices, loops, faces)
    }

    fn turned(&self, is_turned: impl Fn(usize) -> bool) -> Self {
        self.edited(
            |face, old, new| if is_turned(face) { new.extend(old.iter().rev()) } else { new.extend(old) },
        )
    }

    /// Each such face becomes a point, so that the others keep their positions.
    fn collapsed(&self, is_collapsed: impl Fn(usize) -> bool) -> Self {
        self.edited(|face, old, new| {
            new.extend(old.iter().map(|&vertex| if is_collapsed(face) { old[0] } else { vertex }))
        })
    }

    /// For each face, the first earlier one that has the same edges in either direction.
    fn repeats(&self) -> Vec<Option<usize>> {
        let mut seen = FxHashMap::default();
        let first = |(position, face): (usize, Face)| {
            let mut edges: Vec<_> = face.edges().map(|[from, to]| [from.min(to), from.max(to)]).collect();
            edges.sort_unstable();
            Some(*seen.entry(edges).or_insert(position)).filter(|&first| first != position)
        };
        self.faces().enumerate().map(first).collect()
    }

    /// Triangles that add up to a face, scaled about a vertex so that their products stay in range.
    pub fn fan(&self, face: Face, origin: u32, scale: f64) -> impl Iterator<Item = [Vector3<f64>; 3]> {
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
}
