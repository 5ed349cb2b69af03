//! Makes the facets of a simple surface: one for each region, and one for each other triangle.

use std::sync::Arc;

use polysect_spatial::{Id, filled, map_ranges, tabulate};

use super::regions::Regions;
use super::surface::{HalfEdge, Surface, TriangleId};
use crate::store::*;
use crate::view::View;

/// What becomes of a vertex.
#[derive(Clone, Copy)]
enum VertexFate {
    Unseen,
    /// It lies within a straight edge.
    Dropped,
    At(PointId),
}

struct Builder<'a> {
    surface: &'a Surface<'a>,
    regions: &'a Regions,
    /// Whether those that only divide an edge go even where nothing has to move.
    drops_vertices: bool,
    fates: Vec<VertexFate>,
    /// The plane of each triangle that is the first of its facet, once it has one.
    plane_ids: Vec<Option<PlaneId>>,
    planes: Vec<Span>,
    derived: Vec<DerivedPoint>,
    corners: Vec<Corner>,
    is_traced: Vec<bool>,
}

#[inline(always)]
fn whole(surface: &Surface, triangle: TriangleId) -> Outline {
    Outline::Triangle(surface.triangles[triangle.index()].map(|vertex| PointId::input(vertex as usize)))
}

/// The facet that begins with a triangle.
#[inline(always)]
fn facet(surface: &Surface, regions: &Regions, triangle: TriangleId, outline: Outline) -> Facet {
    let group = regions.group(triangle);
    let origin = surface.origin(group.unwrap_or(triangle));
    Facet::new(outline, origin, group.is_some())
}

/// `points` are the surface's. The triangles that are `left_out` are in order, and no region has a vertex of theirs.
pub(super) fn tables(
    surface: &Surface,
    regions: &Regions,
    left_out: &[TriangleId],
    points: Arc<Vec<[f64; 3]>>,
    input_mesh: InputMesh,
) -> Tables {
    let drops_vertices = !matches!(input_mesh.labels, Labels::Distinct);
    let mut facets = tabulate(surface.triangles.len(), |triangle| {
        let triangle = TriangleId::new(triangle);
        facet(surface, regions, triangle, whole(surface, triangle))
    });
    let (mut tables, mut gone) = (Tables { inputs: points.into(), ..Tables::default() }, left_out.to_vec());
    if !regions.list.is_empty() {
        let mut builder = Builder {
            surface,
            regions,
            drops_vertices,
            fates: filled(VertexFate::Unseen, surface.points.len()),
            plane_ids: filled(None, surface.triangles.len()),
            planes: Vec::new(),
            derived: Vec::new(),
            corners: Vec::new(),
            is_traced: filled(false, 3 * surface.triangles.len()),
        };
        let has_any_moved = builder.move_vertices();
        let is_polygon =
            |it: &TriangleId| regions.of(*it).is_some() || (has_any_moved && builder.has_moved(*it));
        let polygons = map_ranges(facets.len(), 1 << 14, |range| {
            Vec::from_iter(TriangleId::range(range).filter(is_polygon))
        });
        for triangle in polygons.into_iter().flatten() {
            match builder.facet(triangle) {
                Some(facet) => facets[triangle.index()] = facet,
                None => gone.push(triangle),
            }
        }
        (tables.planes, tables.derived, tables.corners) =
            (builder.planes.into(), builder.derived.into(), builder.corners.into());
    }
    gone.sort();
    let ends = gone.iter().skip(1).map(|triangle| triangle.index()).chain([facets.len()]);
    for (before, (triangle, end)) in gone.iter().zip(ends).enumerate() {
        facets.copy_within(triangle.index() + 1..end, triangle.index() - before);
    }
    facets.truncate(facets.len() - gone.len());
    Tables { facets: facets.into(), input_meshes: vec![input_mesh].into(), ..tables }
}

impl Builder<'_> {
    fn members<'b>(regions: &'b Regions, triangle: &'b TriangleId) -> &'b [TriangleId] {
        regions
            .of(*triangle)
            .map_or(std::slice::from_ref(triangle), |region| &regions.members[region.index()])
    }

    fn span(&self, triangle: TriangleId) -> Span {
        self.regions
            .of(triangle)
            .map_or_else(|| self.surface.corners(triangle), |region| self.regions.list[region].span)
    }

    fn plane(&mut self, triangle: TriangleId) -> PlaneId {
        let first = Self::members(self.regions, &triangle)[0];
        self.plane_ids[first.index()].unwrap_or_else(|| {
            self.planes.push(self.span(first));
            *self.plane_ids[first.index()].insert(PlaneId::new(self.planes.len() - 1))
        })
    }

    /// Puts the vertices of regions that are only nearly flat where their planes meet, and tells whether there are any.
    fn move_vertices(&mut self) -> bool {
        let (surface, regions, mut has_any_moved) = (self.surface, self.regions, false);
        for (id, region) in regions.list.entries() {
            let members = &regions.members[id.index()];
            if region.is_exact || regions.of(members[0]) != Some(id) {
                continue;
            }
            has_any_moved = true;
            for first in members.iter().flat_map(|triangle| triangle.edges()) {
                let vertex = surface.tail(first);
                if !matches!(self.fates[vertex], VertexFate::Unseen) {
                    continue;
                }
                let mut borders = surface.fan(first).filter(|&half| regions.is_border(surface, half));
                self.fates[vertex] = match [borders.next(), borders.next(), borders.next()] {
                    [Some(a), Some(b), Some(c)] => {
                        let name = Name::Meeting([a, b, c].map(|half| self.plane(half.triangle())));
                        self.moved(vertex, name)
                    }
                    _ => VertexFate::Dropped,
                };
            }
        }
        has_any_moved
    }

    fn moved(&mut self, vertex: usize, name: Name) -> VertexFate {
        let at = self.surface.points[vertex];
        let rounded = if name.planes().iter().all(|plane| self.planes[plane.index()].contains(&at)) {
            polysect_predicates::Rounded::input(at)
        } else {
            polysect_predicates::Construction::round(&construction(name, |plane| self.planes[plane.index()]))
        };
        self.derived
            .push(DerivedPoint { home: Some(InputId::new(vertex)), ..DerivedPoint::new(name, rounded) });
        VertexFate::At(PointId::derived(self.derived.len() - 1))
    }

    fn has_moved(&self, triangle: TriangleId) -> bool {
        self.surface.triangles[triangle.index()]
            .iter()
            .any(|&vertex| !matches!(self.fates[vertex as usize], VertexFate::Unseen))
    }

    /// The facet that begins with this triangle, if any does.
    fn facet(&mut self, triangle: TriangleId) -> Option<Facet> {
        let (surface, regions) = (self.surface, self.regions);
        let members = Self::members(regions, &triangle);
        if members[0] != triangle {
            return None;
        }
        let (start, span) = (self.corners.len(), self.span(triangle));
        for first in members.iter().flat_map(|triangle| triangle.edges()) {
            if !self.is_traced[first.index()] && regions.is_border(surface, first) {
                self.trace(first, &span);
            }
        }
        let facing = Facing::front(self.plane(triangle));
        Some(facet(
            surface,
            regions,
            triangle,
            Outline::Polygon { facing, corners: start..self.corners.len() },
        ))
    }

    fn trace(&mut self, first: HalfEdge, span: &Span) {
        let (surface, regions, start) = (self.surface, self.regions, self.corners.len());
        let (mut half, mut before) = (first, None);
        loop {
            self.is_traced[half.index()] = true;
            let mut next = half.next();
            while !regions.is_border(surface, next) {
                next = surface.twin(next).next();
            }
            // Each round writes the corner at the end of `half`, where both its edges are known.
            let (vertex, twin) = (surface.tail(next), surface.twin(next));
            let across = regions.of(twin.triangle());
            let is_between_two = across.is_some()
                && across == before.unwrap_or_else(|| regions.of(surface.twin(half).triangle()));
            let point = match self.fates[vertex] {
                VertexFate::At(point) => Some(point),
                VertexFate::Dropped => None,
                VertexFate::Unseen if is_between_two && self.is_straight(half, next) => None,
                VertexFate::Unseen => Some(PointId::input(vertex)),
            };
            if let Some(point) = point {
                let is_moved =
                    !point.is_input() || !matches!(self.fates[surface.tail(twin)], VertexFate::Unseen);
                let has_plane =
                    is_moved || (across.is_some() && !side_of_input(span, surface.apex(twin)).is_zero());
                let carrier =
                    if has_plane { Carrier::Plane(self.plane(twin.triangle())) } else { Carrier::Ends };
                self.corners.push(Corner::new(point, Some(carrier)));
            }
            (half, before) = (next, Some(across));
            if half == first {
                break;
            }
        }
        if let Some(&corner) = self.corners.get(start) {
            self.corners.push(Corner::new(corner.point, None));
        }
    }

    /// Whether two edges in a row are in line, with nothing else at the vertex between them.
    fn is_straight(&self, arriving: HalfEdge, leaving: HalfEdge) -> bool {
        let (surface, at) = (self.surface, |half: HalfEdge| self.surface.points[self.surface.tail(half)]);
        self.drops_vertices
            && View::of([at(arriving), at(leaving), at(leaving.next())]).is_none()
            && surface.fan(leaving).filter(|&half| self.regions.is_border(surface, half)).take(3).count() == 2
    }
}
