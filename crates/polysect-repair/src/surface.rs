//! The triangles of a broken mesh: sewn, without repeats, and oriented.

use polysect_geometry::Mesh;
use polysect_geometry::mend::{Edges, Patches, Seams, Sense, Use, Winding, probe_middle};
use polysect_geometry::nalgebra::Vector3;
use polysect_spatial::{Extent, Lists, distinct};
use rustc_hash::FxHashSet;

use crate::report::{Error, Report};

pub(crate) type Vector = Vector3<f64>;

/// Any crack up to this share of the size is sewn: text with six digits leaves as much.
const NARROW: f64 = 3e-6;
/// One up to this share of the size is, if it is at most that share of the edges along it.
const WIDE: (f64, f64) = (3e-4, 0.1);
/// Between the 0.25 of a half ball and the 0.5 of a whole one.
const NEARLY_CLOSED: f64 = 0.35;

pub(crate) struct Surface {
    /// Triangles, with equal points as one vertex.
    mesh: Mesh,
    /// For each, its face in the input.
    pub sources: Vec<u32>,
    pub is_dropped: Vec<bool>,
    pub is_turned: Vec<bool>,
    /// For each, the number of the patch of triangles that are joined two to an edge.
    pub patch_of: Vec<u32>,
    /// Patches that close each other at an edge.
    pub junctions: Vec<[u32; 2]>,
}

impl Surface {
    pub fn new(mesh: &Mesh) -> Result<Self, Error> {
        if let Some(vertex) = mesh.coordinates().iter().position(|point| !point.iter().all(|x| x.is_finite()))
        {
            return Err(Error::NotFinite(vertex));
        }
        let (is_dropped, is_turned, patch_of, junctions) = Default::default();
        let sources = (0..mesh.face_count() as u32).collect();
        let mut surface = Self { mesh: mesh.welded(), sources, is_dropped, is_turned, patch_of, junctions };
        surface.triangulate().map(|()| surface)
    }

    fn triangulate(&mut self) -> Result<(), Error> {
        if self.mesh.as_triangles().is_none() {
            let (triangles, faces) = self.mesh.triangles_with_faces();
            self.sources = faces.iter().map(|&face| self.sources[face as usize]).collect();
            self.mesh = Mesh::from_triangles(self.points().to_vec(), triangles)?;
        }
        Ok(())
    }

    pub fn points(&self) -> &[[f64; 3]] {
        self.mesh.coordinates()
    }

    fn triangles(&self) -> &[[u32; 3]] {
        self.mesh.indices().as_chunks().0
    }

    /// The way that it points now.
    pub fn triangle(&self, at: usize) -> [u32; 3] {
        let [a, b, c] = self.triangles()[at];
        if self.is_turned[at] { [a, c, b] } else { [a, b, c] }
    }

    /// The positions of those that are left.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.sources.len()).filter(|&at| !self.is_dropped[at])
    }

    pub fn normal(&self, at: usize) -> Option<Vector> {
        let [a, b, c] = self.triangle(at).map(|vertex| Vector::from(self.points()[vertex as usize]));
        (b - a).cross(&(c - a)).try_normalize(0.0)
    }

    pub fn middle(&self, at: usize) -> [f64; 3] {
        self.triangles()[at]
            .iter()
            .map(|&vertex| Vector::from(self.points()[vertex as usize]) / 3.0)
            .sum::<Vector>()
            .into()
    }

    /// Gives the edges as they are afterwards.
    pub fn sew(&mut self, gap: Option<f64>, report: &mut Report) -> Result<Edges, Error> {
        let edges = self.without_repeats(report)?;
        let extent = Extent::of(self.points().iter().copied());
        let size = 2.0 * extent.half_size().into_iter().fold(0.0, f64::max);
        let noise = (4.0 * f64::from(f32::EPSILON) * extent.magnitude()).min(WIDE.0 * size);
        let (reach, wide) =
            gap.map_or(((NARROW * size).max(noise), (WIDE.0 * size, WIDE.1)), |gap| (gap, (0.0, 0.0)));
        let seams = Seams::new(self.points(), &edges.rims(), reach, wide);
        if seams.is_empty() {
            return Ok(edges);
        }
        let mut sewn = Vec::from_iter(seams.merged.keys().chain(seams.junctions.values().flatten()));
        sewn.sort_unstable();
        report.sewn = sewn.into_iter().map(|&vertex| self.points()[vertex as usize]).collect();
        self.mesh = seams.sew(&self.mesh);
        self.triangulate()?;
        self.without_repeats(report)
    }

    /// Of the triangles on the same three vertices, only the first stays.
    fn without_repeats(&mut self, report: &mut Report) -> Result<Edges, Error> {
        let edges = Edges::new(&self.mesh);
        let apex = |it: &Use| {
            self.triangles()[it.face as usize]
                .into_iter()
                .fold(it.edge[0] ^ it.edge[1], |rest, vertex| rest ^ vertex)
        };
        let (mut repeats, mut fan) = (FxHashSet::default(), Vec::new());
        // A repeat shows on all three edges. One with two uses is enough for a triangle that is otherwise alone.
        for uses in edges
            .iter()
            .filter(|uses| uses.len() > 2 || (uses.len() == 2 && apex(&uses[0]) == apex(&uses[1])))
        {
            fan.clear();
            fan.extend(uses.iter().map(|it| (apex(it), it.face as usize)));
            fan.sort_unstable();
            repeats.extend(fan.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1));
        }
        if repeats.is_empty() {
            return Ok(edges);
        }
        let (repeats, kept): (Vec<_>, Vec<_>) = (0..self.sources.len()).partition(|at| repeats.contains(at));
        report.repeated.extend(repeats.into_iter().map(|at| self.middle(at)));
        self.sources = kept.iter().map(|&at| self.sources[at]).collect();
        self.mesh = Mesh::from_triangles(
            self.points().to_vec(),
            kept.iter().map(|&at| self.triangles()[at]).collect(),
        )?;
        Ok(Edges::new(&self.mesh))
    }

    /// Turns stray triangles, and drops walls and fins. Gives each edge as often as it lacks a partner.
    pub fn orient(&mut self, edges: &Edges, report: &mut Report) -> Vec<Use> {
        let Patches { of_face, is_stray } = edges.patches(&self.mesh);
        (self.patch_of, self.is_turned) = (of_face, is_stray);
        self.is_dropped = self.triangles().iter().map(|&[a, b, c]| a == b || b == c || c == a).collect();
        // The others are paired, unless their patch is one-sided like a Möbius strip.
        let borders = Vec::from_iter(edges.iter().filter(|uses| uses.len() != 2 || self.excess(uses) != 0));
        self.settle_patches(&borders, report);
        let turned = self.kept().filter(|&at| self.is_turned[at]);
        report.turned = turned.map(|at| self.middle(at)).collect();
        let mut open = Vec::new();
        for uses in borders {
            let excess = self.excess(uses);
            let patch = |it: &Use| self.patch_of[it.face as usize];
            let share = |own: &&Use| {
                uses.iter().filter(|it| patch(it) == patch(own)).map(|it| self.sign(it)).sum::<isize>() != 0
            };
            let unclosed = Vec::from_iter(uses.iter().filter(share).map(patch));
            self.junctions.extend(unclosed.windows(2).map(|pair| [pair[0], pair[1]]));
            let unpaired =
                uses.iter().filter(|it| self.sign(it) == excess.signum()).take(excess.unsigned_abs());
            open.extend(unpaired.map(|it| {
                let [from, to] = it.edge;
                Use { edge: if self.is_turned[it.face as usize] { [to, from] } else { [from, to] }, ..*it }
            }));
        }
        open
    }

    /// 1 if its triangle now runs along it to the greater vertex, -1 if the other way, and 0 if it is gone.
    fn sign(&self, it: &Use) -> isize {
        match (
            self.is_dropped[it.face as usize],
            (it.edge[0] < it.edge[1]) != self.is_turned[it.face as usize],
        ) {
            (true, _) => 0,
            (_, true) => 1,
            _ => -1,
        }
    }

    fn excess(&self, uses: &[Use]) -> isize {
        uses.iter().map(|it| self.sign(it)).sum()
    }

    /// Whether some triangles mostly enclose a space, as a tube between two bodies does and no wall or fin. The
    /// mean of their own winding numbers on both sides is 0 for a flat sheet, and a half for a closed one.
    fn is_nearly_closed(&self, patch: &[u32]) -> bool {
        const SAMPLES: usize = 32;
        let corners = patch.iter().flat_map(|&at| self.triangle(at as usize));
        let points = Vec::from_iter(corners.map(|vertex| self.points()[vertex as usize]));
        let triangles = (0..patch.len() as u32).map(|at| [0, 1, 2].map(|corner| 3 * at + corner));
        let winding = Winding::new(&points, triangles.clone());
        let places = triangles.step_by(patch.len() / SAMPLES + 1).flat_map(|triangle| {
            [Sense::Outward, Sense::Inward].map(|sense| probe_middle(&points, triangle, sense))
        });
        let numbers = Vec::from_iter(places.flatten().map(|place| winding.at(place)));
        numbers.iter().sum::<f64>().abs() > NEARLY_CLOSED * numbers.len() as f64
    }

    /// Where patches meet more than two to an edge, one may point the wrong way as a whole, or be a wall
    /// between two bodies or a fin on one. It is turned or dropped if that closes all such edges that it has.
    /// Small ones go first, since of three patches on one rim the wall is mostly the smallest.
    fn settle_patches(&mut self, borders: &[&[Use]], report: &mut Report) {
        let crowded = borders.iter().enumerate().filter(|entry| entry.1.len() > 2);
        let patch_of = &self.patch_of;
        let contacts = distinct(
            crowded
                .flat_map(|(border, uses)| uses.iter().map(move |it| (patch_of[it.face as usize], border))),
        );
        if contacts.is_empty() {
            return;
        }
        let members = Lists::grouped(2 * self.sources.len(), self.patch_of.iter().copied().zip(0u32..));
        let mut patches = Vec::from_iter(contacts.chunk_by(|a, b| a.0 == b.0));
        patches.sort_by_key(|own| members[own[0].0 as usize].len());
        for own in patches {
            let patch = own[0].0;
            let closes = |factor: isize| {
                own.iter().all(|&(_, border)| {
                    let uses = borders[border].iter().filter(|it| self.patch_of[it.face as usize] == patch);
                    let share: isize = uses.map(|it| self.sign(it)).sum();
                    share != 0 && self.excess(borders[border]) == factor * share
                })
            };
            let is_reversed = closes(2);
            let is_spare = closes(1) && !self.is_nearly_closed(&members[patch as usize]);
            for at in members[patch as usize].iter().map(|&at| at as usize) {
                report.dropped.extend(is_spare.then(|| self.middle(at)));
                self.is_dropped[at] |= is_spare;
                self.is_turned[at] ^= is_reversed;
            }
        }
    }
}
