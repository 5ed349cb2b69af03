//! Copies what a solid still uses into new tables.

use polysect_spatial::{Extent, Renumbering, sort_by_number};

use super::index::Index;
use super::order::curve;
use super::records::*;
use super::tables::{Span, Tables};

struct Copier<'a> {
    old: &'a Tables,
    point_numbers: Renumbering,
    plane_numbers: Renumbering,
    inputs: Vec<[f64; 3]>,
    derived: Vec<DerivedPoint>,
    planes: Vec<Span>,
}

impl Copier<'_> {
    fn plane(&mut self, plane: PlaneId) -> PlaneId {
        PlaneId::new(self.plane_numbers.get_or_insert(plane.index(), || {
            self.planes.push(*self.old.span(plane));
            self.planes.len() - 1
        }))
    }

    fn input(&mut self, index: usize) -> usize {
        self.point_numbers.get_or_insert(index, || {
            self.inputs.push(*self.old.inputs.get(index));
            self.inputs.len() - 1
        })
    }

    fn point(&mut self, point: PointId) -> PointId {
        let index = match point.kind() {
            PointKind::Input(index) => return PointId::input(self.input(index)),
            PointKind::Derived(index) => index,
        };
        let next = self.derived.len();
        let number = self.point_numbers.get_or_insert(self.old.numbering()(point), || next);
        if number == next {
            let old = *self.old.derived.get(index);
            let name = old.name.renamed(|plane| self.plane(plane));
            let home = old.home.map(|home| InputId::new(self.input(home.index())));
            self.derived.push(DerivedPoint { name, home, ..old });
        }
        PointId::derived(number)
    }
}

/// The facets are put in order along a curve, since steps have scattered them.
pub(super) fn compacted(old: &Tables, index: &Index, weight: usize) -> (Tables, Index) {
    let code = curve(Extent::around(index.groups.iter().map(|group| group.extent)));
    let entries = index.runs().flat_map(|run| {
        run.facets().map(|id| {
            let facet = old.facet(id);
            (code(old.extent(facet).centre()), facet, run.touched & run.bit(id) != 0)
        })
    });
    let entries = sort_by_number(vec![entries.collect()], |entry| entry.0.into());

    let mut copier = Copier {
        old,
        point_numbers: Renumbering::new(old.point_count(), weight),
        plane_numbers: Renumbering::new(old.planes.len(), weight),
        inputs: Vec::new(),
        derived: Vec::new(),
        planes: Vec::new(),
    };
    let (mut facets, mut corners) = (Vec::with_capacity(entries.len()), Vec::new());
    // Each input mesh keeps its place among the others, since sources are told apart by it.
    let (mut positions, mut last) = (Vec::with_capacity(entries.len()), 0);
    for (_, facet, _) in &entries {
        if !old.input_meshes.get(last).holds(facet.origin()) {
            last = old.input_mesh_of(facet.origin());
        }
        positions.push(last);
    }
    let (mut is_used, mut input_meshes, mut count) = (vec![false; old.input_meshes.len()], Vec::new(), 0);
    positions.iter().for_each(|&position| is_used[position] = true);
    let mut shifts = Vec::with_capacity(is_used.len());
    for (input_mesh, is_used) in old.input_meshes.segments().flatten().zip(is_used) {
        shifts.push(input_mesh.first.index() - count);
        if is_used {
            input_meshes.push(InputMesh { first: OriginId::new(count), ..input_mesh.clone() });
            count += input_mesh.count;
        }
    }
    for (&(_, facet, _), position) in entries.iter().zip(positions) {
        let outline = match facet.outline() {
            Outline::Triangle(points) => Outline::Triangle(points.map(|point| copier.point(point))),
            Outline::Polygon { facing, corners: range } => {
                let start = corners.len();
                for corner in old.corners.slice(range) {
                    let point = copier.point(corner.point);
                    corners.push(corner.renamed(|_| point, |plane| copier.plane(plane)));
                }
                let facing = Facing { plane: copier.plane(facing.plane), ..facing };
                Outline::Polygon { facing, corners: start..corners.len() }
            }
        };
        facets.push(facet.renamed(outline, OriginId::new(facet.origin().index() - shifts[position])));
    }
    let tables = Tables {
        inputs: copier.inputs.into(),
        derived: copier.derived.into(),
        planes: copier.planes.into(),
        facets: facets.into(),
        corners: corners.into(),
        input_meshes: input_meshes.into(),
    };
    let mut index = Index::default();
    index.add(&tables, 0, |position| entries[position].2, false);
    (tables, index)
}
