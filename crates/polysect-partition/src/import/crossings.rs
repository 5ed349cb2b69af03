//! Arranges only the places where a surface crosses or touches itself.
//!
//! An excerpt grows from the flaws that the proof has found, along the contacts and over all that they bury, until the
//! winding number in front of its whole rim is 0. It then holds the whole boundary of each space whose winding number is
//! not 0 or 1: that boundary has a flaw, and cannot pass such a rim. So the rest of the surface stays as it is.

use std::borrow::Cow;

use polysect_geometry::{FillRule, Mesh};
use polysect_spatial::{Extent, distinct, map_chunks, uncancelled};
use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::{Proof, margin};
use super::surface::{Surface, TriangleId};
use crate::arrange::faces::Faces;
use crate::arrange::facets::Purpose;
use crate::arrange::{Arrangement, Surroundings, Touching};
use crate::error::BAD_INDEX;
use crate::excerpt::{Excerpt, bits};
use crate::inspect::{Gap, GapTest, shares_any};
use crate::pairs::bundles::BundleTree;
use crate::store::{InputMesh, Operand, OriginId, Store};
use crate::tolerance::{ResolvedTolerance, conform};
use crate::{Error, Statistics};

/// An excerpt holds at most one in so many triangles. Beyond that, arranging them all is quicker.
const LEAST_RATIO: usize = 4;
/// A flaw brings about this many triangles along.
const TRIANGLES_PER_FLAW: usize = 8;
/// Each attempt arranges the excerpt anew.
const ATTEMPTS: usize = 8;
const TASK_SIZE: usize = 1 << 6;

/// What takes the place of some triangles.
pub(super) struct Resolved {
    /// In order.
    pub triangles: Vec<TriangleId>,
    pub store: Store,
    /// For each input point of the store its vertex, of the surface or among the new points after those.
    pub vertices: Vec<u32>,
    pub new_points: Vec<[f64; 3]>,
    /// For each origin of the store, that in the surface.
    pub origins: Vec<OriginId>,
    /// Whether the winding number is negative anywhere.
    pub has_negative_cell: bool,
    pub statistics: Statistics,
}

/// An excerpt as it is arranged.
struct Draft {
    excerpt: Excerpt,
    /// The points that the tolerance has made. They are numbered after the surface's.
    new_points: Vec<[f64; 3]>,
    /// For each of its triangles, the one of the surface that it is part of.
    parents: Vec<TriangleId>,
}

/// Which vertices an excerpt has grown over.
struct Growth<'a> {
    tree: &'a BundleTree<'a>,
    flaws: &'a [TriangleId],
    test: GapTest<'a>,
    /// The triangles at the inner vertices, each with whether it may have a contact. All have been tested against all.
    members: FxHashMap<u32, bool>,
    inner: FxHashSet<u32>,
    /// The inner vertices that are known to have another winding number than 0 in front.
    buried: FxHashSet<u32>,
}

/// `None` if too much crosses.
pub(super) fn resolve(
    surface: &Surface,
    proof: &Proof,
    input_mesh: &InputMesh,
    fill: FillRule,
    tolerance: ResolvedTolerance,
) -> Result<Option<Resolved>, Error> {
    let (tree, limit) = (&proof.tree, surface.triangles.len() / LEAST_RATIO);
    if TRIANGLES_PER_FLAW * proof.flaws.len() > limit {
        return Ok(None);
    }
    let test = GapTest {
        points: surface.points,
        scale: surface.extent.unit_scale(),
        margin: margin(&surface.extent),
    };
    let mut growth = Growth {
        tree,
        flaws: &proof.flaws,
        test,
        members: FxHashMap::default(),
        inner: FxHashSet::default(),
        buried: FxHashSet::default(),
    };
    let mut fresh = distinct(proof.flaws.iter().flat_map(|triangle| surface.triangles[triangle.index()]));
    for _ in 0..ATTEMPTS {
        if !growth.spread(fresh, limit) {
            break;
        }
        let triangles = distinct(growth.members.keys().copied().map(TriangleId::from_u32));
        let corners = triangles.iter().map(|triangle| surface.triangles[triangle.index()]).collect();
        let excerpt = Excerpt::new(corners, |vertex| growth.inner.contains(&vertex));
        let mut draft = Draft { excerpt, new_points: Vec::new(), parents: triangles.clone() };
        // As in a whole mesh, noise matters only where faces lie on each other.
        let mut touching = draft.touching(surface, input_mesh, tolerance.distance())?;
        let is_due = touching.contacts.any_nearly_coplanar || !conform::is_lazy(tolerance);
        if is_due && let Some(conformed) = draft.conformed(surface, tolerance)? {
            let [old, new] = [&draft, &conformed].map(|draft| draft.excerpt.open_edges());
            let changed = uncancelled(vec![old, new.into_iter().map(|[from, to]| [to, from]).collect()]);
            if !changed.is_empty() {
                fresh = distinct(
                    changed.into_flattened().into_iter().filter(|&it| (it as usize) < surface.points.len()),
                );
                continue;
            }
            (touching, draft) = (conformed.touching(surface, input_mesh, 0.0)?, conformed);
        }
        let Draft { excerpt, new_points, parents } = draft;
        let winding = &|ray: &_| tree.winding(ray, |triangle| !growth.members.contains_key(&triangle));
        let space = surface.extent.joined(&Extent::of(new_points.iter().copied()));
        let arrangement = Arrangement::amid(touching, &Surroundings { space, winding })?;
        let is_buried = |&vertex: &u32| arrangement.windings_at(vertex) != Some([0, 1]);
        fresh = (0..excerpt.rim as u32)
            .filter(is_buried)
            .map(|vertex| excerpt.vertices[vertex as usize])
            .collect();
        if fresh.is_empty() {
            let mut store = arrangement.solid(fill, Purpose::Steps)?;
            if is_due {
                // What the tolerance has moved may have come to meet the rest.
                store.index.touch_all();
            }
            return Ok(Some(Resolved {
                triangles,
                store,
                vertices: excerpt.vertices,
                new_points,
                origins: parents.into_iter().map(|triangle| surface.origin(triangle)).collect(),
                has_negative_cell: arrangement.has_negative_cell(),
                statistics: arrangement.statistics,
            }));
        }
        growth.buried.extend(&fresh);
    }
    Ok(None)
}

impl Draft {
    fn mesh(&self, surface: &Surface) -> Result<Mesh, Error> {
        let point = |&vertex: &u32| match (vertex as usize).checked_sub(surface.points.len()) {
            Some(new) => self.new_points[new],
            None => surface.points[vertex as usize],
        };
        let points = self.excerpt.vertices.iter().map(point).collect();
        Mesh::from_triangles(points, self.excerpt.triangles.clone()).map_err(|_| BAD_INDEX)
    }

    fn touching(&self, surface: &Surface, input_mesh: &InputMesh, reach: f64) -> Result<Touching, Error> {
        let operand = Operand {
            mesh: Cow::Owned(self.mesh(surface)?),
            faces: Some(
                self.parents.iter().map(|&triangle| input_mesh.face(surface.origin(triangle))).collect(),
            ),
            sources: input_mesh.sources.clone(),
            labels: input_mesh.labels.clone(),
        };
        Touching::of_excerpt(Faces::new(&[operand])?, self.excerpt.rim, reach)
    }

    /// The same with its near features made to coincide, unless that changes nothing. It may change the rim.
    fn conformed(&self, surface: &Surface, tolerance: ResolvedTolerance) -> Result<Option<Self>, Error> {
        let mesh = self.mesh(surface)?;
        let Some(conformed) = conform::conform(&[Operand::new(&mesh, 0)], tolerance)? else {
            return Ok(None);
        };
        let Some(Operand { mesh: remade, faces: Some(faces), .. }) = conformed.operands.first() else {
            return Err(Error::Internal("the tolerance has lost an operand"));
        };
        let places = mesh.coordinates().iter().map(bits).zip(self.excerpt.vertices.iter().copied());
        // Of equal points the first counts, so that the rim keeps its own.
        let (known, mut new_points) = (FxHashMap::from_iter(places.rev()), Vec::new());
        let number = |point: &[f64; 3]| {
            known.get(&bits(point)).copied().unwrap_or_else(|| {
                new_points.push(*point);
                (surface.points.len() + new_points.len() - 1) as u32
            })
        };
        let numbers = Vec::from_iter(remade.coordinates().iter().map(number));
        let triangles =
            remade.as_triangles().unwrap_or_default().iter().map(|it| it.map(|at| numbers[at as usize]));
        let rim = FxHashSet::from_iter(&self.excerpt.vertices[..self.excerpt.rim]);
        let excerpt = Excerpt::new(triangles.collect(), |vertex| !rim.contains(&vertex));
        Ok(Some(Self {
            excerpt,
            new_points,
            parents: faces.iter().map(|&face| self.parents[face as usize]).collect(),
        }))
    }
}

impl Growth<'_> {
    /// Makes some vertices inner ones, and then those of the triangles that have a contact or are buried. Tells whether
    /// the members stay within a limit.
    fn spread(&mut self, mut fresh: Vec<u32>, limit: usize) -> bool {
        let triangles = self.tree.triangles;
        while !fresh.is_empty() {
            self.inner.extend(&fresh);
            let around = self.tree.around(&fresh);
            let unknown = Vec::from_iter(around.iter().copied().filter(|it| !self.members.contains_key(it)));
            if self.members.len() + unknown.len() > limit {
                return false;
            }
            let contacts = map_chunks(&unknown, TASK_SIZE, |triangles| self.contacts(triangles));
            let is_flaw = |triangle: u32| self.flaws.binary_search(&TriangleId::from_u32(triangle)).is_ok();
            self.members.extend(unknown.into_iter().map(|triangle| (triangle, is_flaw(triangle))));
            let mut next = Vec::new();
            for [own, other] in contacts.into_iter().flatten() {
                self.members.insert(own, true);
                next.extend(triangles[own as usize].into_iter().chain(triangles[other as usize]));
            }
            // A triangle without a contact has one winding number all over.
            for triangle in around.into_iter().filter(|triangle| !self.members[triangle]) {
                let vertices = triangles[triangle as usize];
                if vertices.iter().any(|vertex| self.buried.contains(vertex)) {
                    next.extend(vertices);
                    self.buried.extend(vertices);
                }
            }
            fresh = distinct(next.into_iter().filter(|vertex| !self.inner.contains(vertex)));
        }
        true
    }

    /// Each of some triangles with each other that it has a contact with. Those that share a vertex need no test: the
    /// proof has named each such pair that has one.
    fn contacts(&self, triangles: &[u32]) -> Vec<[u32; 2]> {
        let mut found = Vec::new();
        for &own in triangles {
            let vertices = self.tree.triangles[own as usize];
            self.tree.visit_meeting(&Extent::of(self.tree.corners(own)), |other| {
                let theirs = self.tree.triangles[other as usize];
                let is_apart = !shares_any(vertices, theirs, |_| true);
                found.extend(
                    (is_apart && self.test.between_strangers(vertices, theirs) == Gap::Contact)
                        .then_some([own, other]),
                );
            });
        }
        found
    }
}
