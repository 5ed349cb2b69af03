//! Makes the facets of an operand that crosses or touches itself, from the pieces that bound it.

use polysect_predicates::orient_sites;
use polysect_spatial::{DisjointSets, Lists, ascending, cyclic_pairs, pair_key, sort_by_number};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::arrange::assemble::Boundary;
use crate::arrange::faces::Faces;
use crate::arrange::points::{self, Points};
use crate::store::*;

/// An edge of a part of the boundary.
#[derive(Clone, Copy)]
struct Use {
    from: u32,
    to: u32,
    part: u32,
}

struct Translator<'a> {
    faces: &'a Faces,
    points: Points<'a>,
    planes: Vec<Span>,
    plane_ids: FxHashMap<u32, PlaneId>,
    derived: Vec<DerivedPoint>,
    point_ids: FxHashMap<u32, PointId>,
}

/// `input mesh` has an origin for each of the boundary's faces.
pub(super) fn store(boundary: &Boundary, input_mesh: InputMesh) -> Result<Store, Error> {
    let (faces, parts) = (boundary.points.faces, &boundary.parts.list);
    let (planes, plane_ids, derived, point_ids) = Default::default();
    let mut translator = Translator { faces, points: boundary.points, planes, plane_ids, derived, point_ids };
    let mut tables = Tables {
        inputs: faces.points.clone().into(),
        input_meshes: vec![input_mesh].into(),
        ..Tables::default()
    };
    let model =
        |face: u32| Facet::new(Outline::Triangle(Default::default()), OriginId::from_u32(face), false);

    let uses = (0..).zip(parts).flat_map(|(part, _)| {
        boundary
            .parts
            .polygons
            .loops_of(part as usize)
            .flat_map(cyclic_pairs)
            .filter(|[from, to]| from != to)
            .map(move |[from, to]| Use { from, to, part })
    });
    let key = |edge: &Use| pair_key(ascending([edge.from, edge.to]));
    let uses = sort_by_number(vec![uses.collect()], key);
    let (mut sets, mut links) = (DisjointSets::new(parts.len()), Vec::new());
    for edge in uses.chunk_by(|a, b| key(a) == key(b)) {
        let face = |edge: &Use| parts[edge.part as usize].face;
        let crosses = |a: &Use, b: &Use| {
            faces
                .triangle(face(b))
                .iter()
                .any(|&corner| !side_of_input(&faces.triangle(face(a)), corner).is_zero())
        };
        if let [a, b] = edge
            && !crosses(a, b)
            && tables.may_join(model(face(a)), model(face(b)))
        {
            sets.unite(a.part, b.part);
            continue;
        }
        for own in edge {
            // A slit, where the boundary touches a face, bounds nothing.
            if edge.iter().any(|other| other.part == own.part && other.from == own.to) {
                continue;
            }
            let (from, to) = (translator.point(own.from), translator.point(own.to));
            let carrier = match edge.iter().find(|other| crosses(own, other)) {
                _ if from.is_input() && to.is_input() => Carrier::Ends,
                Some(other) => Carrier::Plane(translator.plane(face(other))),
                None => Carrier::Line(translator.line_along(own, edge.iter().map(face))?),
            };
            links.push((own.part, Link::straight(from, to, carrier)));
        }
    }
    let numbered: Vec<(u32, u32)> =
        links.iter().zip(0..).map(|(&(part, _), number)| (sets.find(part), number)).collect();
    let (mut batch, mut own) = (Batch::default(), Vec::new());
    for (part, numbers) in parts.iter().zip(Lists::grouped(parts.len(), numbered.into_iter()).iter()) {
        own.clear();
        own.extend(numbers.iter().map(|&number| links[number as usize].1));
        let start = batch.corners.len();
        batch.link(&mut own, &[])?;
        let facing = Facing::front(translator.plane(part.face)).flipped_if(part.flipped);
        batch.close(start, model(part.face), facing, true);
    }
    let whole = boundary.triangles.iter().map(|&(face, corners)| {
        model(face).with_outline(Outline::Triangle(corners.map(|vertex| PointId::input(vertex as usize))))
    });
    tables.facets = whole.collect::<Vec<_>>().into();
    (tables.planes, tables.derived) = (translator.planes.into(), translator.derived.into());
    let mut store = Store::new(tables);
    store.add(&[batch], false)?;
    Ok(store)
}

impl Translator<'_> {
    fn push(&mut self, span: Span) -> PlaneId {
        self.planes.push(span);
        PlaneId::new(self.planes.len() - 1)
    }

    fn plane(&mut self, face: u32) -> PlaneId {
        if let Some(&known) = self.plane_ids.get(&face) {
            return known;
        }
        let plane = self.push(self.faces.triangle(face));
        *self.plane_ids.entry(face).or_insert(plane)
    }

    fn line(&mut self, [from, to]: [u32; 2]) -> PlaneId {
        self.push([from, to, to].map(|vertex| self.faces.point(vertex)))
    }

    fn point(&mut self, number: u32) -> PointId {
        let point = self.points.get(number);
        let Some(name) = point.name else { return PointId::input(number as usize) };
        if let Some(&known) = self.point_ids.get(&number) {
            return known;
        }
        let name = match name {
            points::Name::Meeting { faces } => Name::Meeting(faces.map(|face| self.plane(face))),
            points::Name::Piercing { edge, face } => {
                let plane = self.plane(face);
                Name::Piercing { line: self.line(edge), within: plane, plane }
            }
            points::Name::Crossing { edges, axis } => {
                let plane = self.push(wall(edges[1].map(|vertex| self.faces.point(vertex)), axis.into()));
                Name::Piercing { line: self.line(edges[0]), within: plane, plane }
            }
        };
        self.derived.push(DerivedPoint::new(name, point.rounded));
        *self.point_ids.entry(number).or_insert(PointId::derived(self.derived.len() - 1))
    }

    /// Coplanar parts of different faces meet along an edge of one of those faces.
    fn line_along(&mut self, edge: &Use, faces: impl Iterator<Item = u32>) -> Result<PlaneId, Error> {
        let all = self.faces;
        let holds = |face: u32, [a, b]: [u32; 2]| {
            let Some(view) = crate::view::View::of(all.triangle(face)) else { return false };
            let [a, b] = [a, b].map(|vertex| self.points.get(vertex));
            [edge.from, edge.to]
                .iter()
                .all(|&end| orient_sites(view.axes(), &a, &b, &self.points.get(end)).is_zero())
        };
        let mut edges = faces.flat_map(|face| {
            (0..all.shape(face).len()).map(move |corner| (face, all.shape(face).edge(corner)))
        });
        let found = edges.find(|&(face, ends)| holds(face, ends));
        Ok(self.line(found.ok_or(Error::Internal("two coplanar faces meet along an edge of neither"))?.1))
    }
}
