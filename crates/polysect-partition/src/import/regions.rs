//! Finds the largest sets of triangles that can be one facet.
//!
//! Triangles that are exactly coplanar always can. Those that are coplanar within the tolerance can if
//! each of their vertices may then move to the point that its facets' planes share, which takes a vertex
//! on no more than three. Otherwise they stay apart, as nearly coplanar facets of one origin.

use polysect_predicates::vectors::{cross, dot, length, unit_normal, vector};
use polysect_spatial::{DisjointSets, IdVec, Lists, Ranks, filled, id, sort_by_number};

use super::flats::Diagonal;
use super::surface::{HalfEdge, Surface, TriangleId};
use crate::store::Span;
use crate::tolerance::MOST_SLIDE;
use crate::view::View;

id! {
    pub(super) struct RegionId;
}

pub(super) struct Region {
    /// Its plane, through vertices far apart.
    pub span: Span,
    /// Whether all its vertices are on that plane.
    pub is_exact: bool,
}

/// Sets of some of the triangles, each named by its first.
#[derive(Clone)]
struct TriangleSets<'a> {
    /// In order, and their positions.
    members: &'a [TriangleId],
    ranks: &'a Ranks,
    sets: DisjointSets,
}

impl TriangleSets<'_> {
    fn unite(&mut self, a: TriangleId, b: TriangleId) {
        self.sets.unite(self.ranks.before(a.to_u32()), self.ranks.before(b.to_u32()));
    }

    fn find(&mut self, triangle: TriangleId) -> TriangleId {
        self.members[self.sets.find(self.ranks.before(triangle.to_u32())) as usize]
    }
}

/// A triangle that is a facet alone is in no region.
#[derive(Default)]
pub(super) struct Regions {
    of_triangle: Vec<Option<RegionId>>,
    /// For triangles that are flat together, but could not be one facet, the first of them.
    groups: Vec<Option<TriangleId>>,
    pub list: IdVec<RegionId, Region>,
    pub members: Lists<TriangleId>,
}

impl Regions {
    pub fn new(surface: &Surface, diagonals: &[Diagonal], tolerance: f64) -> Self {
        let count = surface.triangles.len();
        let mut regions = Self::default();
        if diagonals.is_empty() {
            return regions;
        }
        regions.of_triangle = filled(None, count);
        let ranks =
            Ranks::new(count, diagonals.iter().flat_map(|it| it.halves).map(|half| half.triangle().to_u32()));
        let members = Vec::from_iter(ranks.members(0..count).map(TriangleId::from_u32));
        let mut exact =
            TriangleSets { members: &members, ranks: &ranks, sets: DisjointSets::new(members.len()) };
        let mut near = exact.clone();
        for &Diagonal { halves, is_exact } in diagonals {
            let [a, b] = halves.map(HalfEdge::triangle);
            near.unite(a, b);
            if is_exact {
                exact.unite(a, b);
            }
        }
        let borders =
            if diagonals.iter().all(|it| it.is_exact) { Vec::new() } else { borders(surface, diagonals) };
        let members = members.iter().map(|&triangle| (near.find(triangle), triangle));
        let members = sort_by_number(vec![members.collect()], |member| member.0.to_u32().into());
        let mut triangles = Vec::new();
        for flat in members.chunk_by(|a, b| a.0 == b.0) {
            triangles.clear();
            triangles.extend(flat.iter().map(|member| member.1));
            let is_exact = triangles.iter().all(|triangle| exact.find(*triangle) == flat[0].0);
            let is_crowded = |triangle: &TriangleId| {
                surface.triangles[triangle.index()].iter().any(|&vertex| borders[vertex as usize] > 3)
            };
            let is_crowded = !is_exact && triangles.iter().any(is_crowded);
            // Two triangles are within the tolerance of one plane, or their edge would be no diagonal.
            if is_crowded && triangles.len() == 2 {
                regions.group_nearly_coplanar(surface, &mut triangles, &mut exact);
                continue;
            }
            let span = spread(surface, &triangles);
            let is_near = || {
                let normal = unit_normal(span);
                let mut corners = triangles.iter().flat_map(|&triangle| surface.corners(triangle));
                corners.all(|corner| dot(normal, vector(span[0], corner)).abs() <= tolerance)
            };
            if !is_exact && !is_near() {
                // A surface that bends a little at every edge is not flat.
                regions.push_exact_parts(surface, &mut triangles, &mut exact);
            } else if is_crowded {
                regions.group_nearly_coplanar(surface, &mut triangles, &mut exact);
            } else {
                regions.push(&triangles, Region { span, is_exact });
            }
        }
        if regions.list.iter().any(|region| !region.is_exact) {
            regions.part_those_that_cannot_move(surface, tolerance, &mut exact);
        }
        regions
    }

    #[inline(always)]
    pub fn of(&self, triangle: TriangleId) -> Option<RegionId> {
        self.of_triangle.get(triangle.index()).copied().flatten()
    }

    /// Whether an edge has another facet on its other side.
    #[inline(always)]
    pub fn is_border(&self, surface: &Surface, half: HalfEdge) -> bool {
        let own = self.of(half.triangle());
        own.is_none() || own != self.of(surface.twin(half).triangle())
    }

    fn push(&mut self, triangles: &[TriangleId], region: Region) {
        let id = self.list.push(region);
        triangles.iter().for_each(|triangle| self.of_triangle[triangle.index()] = Some(id));
        self.members.push(triangles.iter().copied());
    }

    /// The first triangle of the group that a triangle's facet is nearly coplanar with.
    #[inline(always)]
    pub fn group(&self, triangle: TriangleId) -> Option<TriangleId> {
        self.groups.get(triangle.index()).copied().flatten()
    }

    /// The triangles are in order.
    fn group_nearly_coplanar(
        &mut self,
        surface: &Surface,
        triangles: &mut [TriangleId],
        exact: &mut TriangleSets,
    ) {
        if self.groups.is_empty() {
            self.groups = filled(None, self.of_triangle.len());
        }
        triangles.iter().for_each(|triangle| self.groups[triangle.index()] = Some(triangles[0]));
        self.push_exact_parts(surface, triangles, exact);
    }

    fn push_exact_parts(
        &mut self,
        surface: &Surface,
        triangles: &mut [TriangleId],
        exact: &mut TriangleSets,
    ) {
        triangles.sort_unstable_by_key(|&triangle| (exact.find(triangle), triangle));
        let mut rest = &triangles[..];
        while let Some(&first) = rest.first() {
            let count = rest.iter().take_while(|triangle| exact.find(**triangle) == first).count();
            match rest.split_off(..count).unwrap_or_default() {
                [only] => self.of_triangle[only.index()] = None,
                part => self.push(part, Region { span: spread(surface, part), is_exact: true }),
            }
        }
    }

    /// Parting a region puts its vertices on more planes, which may part the next.
    fn part_those_that_cannot_move(&mut self, surface: &Surface, tolerance: f64, exact: &mut TriangleSets) {
        let (mut pending, mut triangles) = (Vec::new(), Vec::new());
        let mut is_pending = vec![false; surface.points.len()];
        let mut is_fixed = is_pending.clone();
        let enlist = |triangles: &[TriangleId], pending: &mut Vec<HalfEdge>, is_pending: &mut [bool]| {
            let edges = triangles.iter().flat_map(|triangle| triangle.edges());
            pending
                .extend(edges.filter(|&half| !std::mem::replace(&mut is_pending[surface.tail(half)], true)));
        };
        for (id, _) in self.list.entries().filter(|(_, region)| !region.is_exact) {
            enlist(&self.members[id.index()], &mut pending, &mut is_pending);
        }
        while let Some(first) = pending.pop() {
            let vertex = surface.tail(first);
            is_pending[vertex] = false;
            if is_fixed[vertex] || self.can_move(surface, first, tolerance) {
                continue;
            }
            is_fixed[vertex] = true;
            for half in surface.fan(first) {
                if let Some(id) = self.of(half.triangle()).filter(|&id| !self.list[id].is_exact) {
                    self.members[id.index()].clone_into(&mut triangles);
                    enlist(&triangles, &mut pending, &mut is_pending);
                    self.group_nearly_coplanar(surface, &mut triangles, exact);
                }
            }
        }
    }

    /// Whether the planes at a vertex share a point or a line close by.
    fn can_move(&self, surface: &Surface, first: HalfEdge, tolerance: f64) -> bool {
        let borders = surface.fan(first).filter(|&half| self.is_border(surface, half));
        if borders.clone().nth(3).is_some() {
            return false;
        }
        let at = surface.points[surface.tail(first)];
        let (mut normals, mut count, mut off, mut shortest) = ([[0.0; 3]; 3], 0, 0.0, f64::INFINITY);
        for (half, normal) in borders.zip(&mut normals) {
            let (anchor, own) = match self.of(half.triangle()).map(|id| &self.list[id]) {
                Some(region) => (region.span[0], unit_normal(region.span)),
                None => (at, unit_normal(surface.corners(half.triangle()))),
            };
            let arm = vector(anchor, at);
            off += dot(own, arm).abs() + 2.0 * f64::EPSILON * length(arm);
            shortest = shortest.min(length(vector(at, surface.points[surface.tail(half.next())])));
            (*normal, count) = (own, count + 1);
        }
        let spread = match count {
            0 => return true,
            2 => length(cross(normals[0], normals[1])),
            _ => dot(cross(normals[0], normals[1]), normals[2]).abs(),
        };
        off < spread * (MOST_SLIDE * tolerance).min(0.25 * shortest)
    }
}

/// How many facets meet at each vertex, at the least.
fn borders(surface: &Surface, diagonals: &[Diagonal]) -> Vec<u32> {
    let mut borders = vec![0; surface.points.len()];
    surface.triangles.as_flattened().iter().for_each(|&vertex| borders[vertex as usize] += 1);
    diagonals.iter().flat_map(|diagonal| diagonal.halves).for_each(|half| borders[surface.tail(half)] -= 1);
    borders
}

/// Three vertices of some flat triangles that are far apart, and turn as the triangles do.
fn spread(surface: &Surface, triangles: &[TriangleId]) -> Span {
    let scale = surface.extent.unit_scale();
    let arm = |from, to| vector(from, to).map(|x| x * scale);
    let normal = |[a, b, c]: Span| cross(arm(a, b), arm(a, c));
    let size = |v: [f64; 3]| dot(v, v);
    let (mut widest, mut most) = (surface.corners(triangles[0]), 0.0);
    for corners in triangles.iter().map(|&triangle| surface.corners(triangle)) {
        if size(normal(corners)) > most {
            (widest, most) = (corners, size(normal(corners)));
        }
    }
    if triangles.len() == 2 {
        return widest;
    }
    let furthest = |measure: &dyn Fn([f64; 3]) -> f64| {
        let corners = triangles.iter().flat_map(|&triangle| surface.corners(triangle));
        corners
            .fold((widest[0], 0.0), |best, corner| {
                Some((corner, measure(corner))).filter(|own| own.1 > best.1).unwrap_or(best)
            })
            .0
    };
    let a = furthest(&|corner| size(arm(widest[0], corner)));
    let b = furthest(&|corner| size(arm(a, corner)));
    let c = furthest(&|corner| size(normal([a, b, corner])));
    // Floats can only be trusted with a triangle that is not a sliver.
    if size(normal([a, b, c])) <= most.max(1e-20 * size(arm(a, b)) * size(arm(a, b))) {
        return widest;
    }
    if View::of(widest).is_none_or(|view| view.agrees_with([a, b, c])) { [a, b, c] } else { [a, c, b] }
}
