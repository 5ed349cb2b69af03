//! Moves facets onto other planes, and their vertices to where the planes then meet.
//!
//! Each edge becomes the line that its facets' planes share. A vertex on three planes is their common
//! point. One on more would have to be in several places, so it is cut off by a plane of its own: each edge
//! ends there, and a cap as small as the move closes the gap. A cap may cross itself, which does no harm,
//! since a step only adds and multiplies winding numbers. It collapses on export.

use polysect_predicates::filter::PlaneFilter;
use polysect_predicates::vectors::{cross, dot, length, unit, unit_normal, vector};
use polysect_predicates::{Construction, Plane};
use polysect_spatial::{DisjointSets, Extent, checkpoint, distinct};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{MOST_SLIDE, lies_in};
use crate::Error;
use crate::pairs::FacetRef;
use crate::store::*;
use crate::view::View;

/// Facets whose vertices cannot follow stay where they are, which may hold back their neighbours in turn.
const ATTEMPTS: usize = 4;
/// At a smaller angle, in radians, two planes are a poor way to name their line.
const LEAST_ANGLE: f64 = 1e-6;

/// A facet that moves, or has a vertex that does.
struct Member {
    reference: FacetRef,
    facet: Facet,
    /// Its plane from now on.
    facing: Facing,
    moves: bool,
}

/// An edge of a member.
#[derive(Clone, Copy)]
struct Edge {
    member: usize,
    ends: [PointId; 2],
    carrier: Carrier,
    /// The planes that it is to lie in. `None` if it vanishes between facets that become one.
    line: Option<[PlaneId; 2]>,
    new_ends: [PointId; 2],
}

struct Snap<'a> {
    tables: &'a Tables,
    tolerance: f64,
    members: Vec<Member>,
    /// The edges with a vertex that moves, and the others of the same facets.
    edges: Vec<Edge>,
    still: Vec<(usize, Link)>,
    joined: DisjointSets,
    planes: Vec<Span>,
    derived: Vec<DerivedPoint>,
    /// The plane that each split vertex was cut off by.
    caps: FxHashMap<PointId, PlaneId>,
    /// Facets that cannot move.
    stuck: Vec<FacetId>,
}

/// Takes some facets of one operand to new planes, and tells how many of them moved. The `held` ones never do.
pub(super) fn snap(
    store: &mut Store,
    is_tool: bool,
    moves: &[(FacetId, Facing)],
    mut held: FxHashSet<FacetId>,
    tolerance: f64,
) -> Result<usize, Error> {
    for _ in 0..ATTEMPTS {
        let targets: FxHashMap<FacetId, Facing> =
            moves.iter().copied().filter(|entry| !held.contains(&entry.0)).collect();
        let count = targets.len();
        if count == 0 {
            break;
        }
        let mut snap = Snap::gather(store, is_tool, targets, &held, tolerance);
        snap.find_lines()?;
        snap.place_vertices();
        if !snap.stuck.is_empty() {
            held.extend(snap.stuck);
            continue;
        }
        let batch = snap.facets()?;
        let Snap { members, planes, derived, .. } = snap;
        store.tables.planes.extend(&planes);
        store.tables.derived.extend(&derived);
        store.remove(&Vec::from_iter(members.iter().map(|member| member.reference.id)));
        return store.add(&[batch], is_tool).map(|()| count);
    }
    Ok(0)
}

impl<'a> Snap<'a> {
    /// A facet takes along the neighbours that are flat with it, since nearly parallel planes meet far away.
    fn gather(
        store: &'a Store,
        is_tool: bool,
        mut targets: FxHashMap<FacetId, Facing>,
        held: &FxHashSet<FacetId>,
        tolerance: f64,
    ) -> Self {
        let tables = &store.tables;
        let (mut facings, mut positions) = (Vec::<(Facing, PlaneFilter)>::new(), FxHashMap::default());
        // Each vertex that moves, with the positions among the facings of the planes that it goes to.
        let (mut moving, mut extent) = (FxHashMap::<PointId, SmallVec<[usize; 2]>>::default(), Extent::EMPTY);
        let mut fresh: Vec<(FacetId, Facing)> = targets.iter().map(|(&id, &facing)| (id, facing)).collect();
        fresh.sort_unstable_by_key(|entry| entry.0);
        let mut around = Vec::new();
        while !fresh.is_empty() {
            for (id, facing) in fresh.drain(..) {
                extent = extent.joined(&tables.extent(tables.facet(id)));
                let position = *positions.entry(facing.plane).or_insert_with(|| {
                    facings.push((facing, PlaneFilter::new(tables.faced(facing))));
                    facings.len() - 1
                });
                tables.with_corners(tables.facet(id), |corners| {
                    for corner in corners {
                        let planes = moving.entry(corner.point).or_default();
                        planes.extend((!planes.contains(&position)).then_some(position));
                    }
                });
            }
            checkpoint();
            around.clear();
            for (run, id) in
                store.index.meeting(is_tool, extent).flat_map(|run| run.facets().map(move |id| (run, id)))
            {
                let facet = tables.facet(id);
                tables.with_corners(facet, |corners| {
                    let planes = corners.iter().filter_map(|corner| moving.get(&corner.point)).flatten();
                    if planes.clone().next().is_none() {
                        return;
                    }
                    around.push(FacetRef::new(run, id, is_tool));
                    if targets.contains_key(&id) || held.contains(&id) {
                        return;
                    }
                    let own = PlaneFilter::new(tables.support(facet));
                    let places = || corners.iter().map(|corner| tables.at(corner.point));
                    let mut near = distinct(planes.copied()).into_iter().map(|position| &facings[position]);
                    if let Some((facing, plane)) = near.find(|it| lies_in(places(), &own, &it.1, tolerance)) {
                        let facing = facing.flipped_if(dot(own.normal(), plane.normal()) < 0.0);
                        targets.insert(id, facing);
                        fresh.push((id, facing));
                    }
                });
            }
        }

        let mut snap = Self {
            tables,
            tolerance,
            members: Vec::new(),
            edges: Vec::new(),
            still: Vec::new(),
            joined: DisjointSets::new(around.len()),
            planes: Vec::new(),
            derived: Vec::new(),
            caps: FxHashMap::default(),
            stuck: Vec::new(),
        };
        for (member, reference) in around.into_iter().enumerate() {
            let (facet, target) = (tables.facet(reference.id), targets.get(&reference.id).copied());
            let facing = target.unwrap_or_else(|| match facet.outline() {
                Outline::Polygon { facing, .. } => facing,
                Outline::Triangle(_) => Facing::front(snap.push(tables.support(facet))),
            });
            snap.members.push(Member { reference, facet, facing, moves: target.is_some() });
            tables.with_corners(facet, |corners| {
                for (ends, carrier) in corners
                    .windows(2)
                    .filter_map(|edge| Some(([edge[0].point, edge[1].point], edge[0].edge()?)))
                {
                    if ends.iter().any(|end| moving.contains_key(end)) {
                        snap.edges.push(Edge { member, ends, carrier, line: None, new_ends: ends });
                    } else {
                        snap.still.push((member, Link::straight(ends[0], ends[1], carrier)));
                    }
                }
            });
        }
        snap
    }

    fn push(&mut self, span: Span) -> PlaneId {
        self.planes.push(span);
        PlaneId::new(self.tables.planes.len() + self.planes.len() - 1)
    }

    fn span(&self, plane: PlaneId) -> Span {
        plane
            .index()
            .checked_sub(self.tables.planes.len())
            .map_or_else(|| *self.tables.span(plane), |new| self.planes[new])
    }

    fn find_lines(&mut self) -> Result<(), Error> {
        let mut edges = std::mem::take(&mut self.edges);
        let key = |edge: &Edge| edge.ends[0].edge_key(edge.ends[1]);
        edges.sort_by_key(key);
        self.share_planes(edges.chunk_by(|a, b| key(a) == key(b)));
        for uses in edges.chunk_by_mut(|a, b| key(a) == key(b)) {
            let line = self.line(uses)?;
            uses.iter_mut().for_each(|edge| edge.line = line);
        }
        self.edges = edges;
        Ok(())
    }

    fn are_coplanar(&self, [first, second]: [PlaneId; 2]) -> bool {
        let span = self.span(first);
        first == second || self.span(second).into_iter().all(|point| side_of_input(&span, point).is_zero())
    }

    /// The table may hold one plane twice. Neighbours in it get one id, since the two name no line.
    fn share_planes<'e>(&mut self, edges: impl Iterator<Item = &'e [Edge]>) {
        let mut sets = DisjointSets::new(self.members.len());
        let mut firsts = FxHashMap::default();
        for (number, member) in (0..).zip(&self.members) {
            sets.unite(*firsts.entry(member.facing.plane).or_insert(number), number);
        }
        for uses in edges {
            for (a, b) in uses.iter().enumerate().flat_map(|(at, a)| uses[..at].iter().map(move |b| (a, b))) {
                if self.are_coplanar([a, b].map(|edge| self.members[edge.member].facing.plane)) {
                    sets.unite(a.member as u32, b.member as u32);
                }
            }
        }
        for member in 0..self.members.len() {
            let [own, shared] = [member, sets.find(member as u32) as usize].map(|at| self.members[at].facing);
            if own.plane != shared.plane {
                let [a, b] = [own, shared].map(|facing| Plane::Through(self.span(facing.plane)));
                let is_opposed = (0..3).any(|axis| a.facing(axis) != b.facing(axis));
                self.members[member].facing = Facing { plane: shared.plane, ..own }.flipped_if(is_opposed);
            }
        }
    }

    /// The planes that an edge is to lie in, unless it vanishes.
    fn line(&mut self, uses: &[Edge]) -> Result<Option<[PlaneId; 2]>, Error> {
        let plane = |edge: &Edge| self.members[edge.member].facing.plane;
        let (own, other) = (plane(&uses[0]), uses.iter().map(plane).find(|&other| other != plane(&uses[0])));
        let moves = uses.iter().any(|edge| self.members[edge.member].moves);
        if moves && uses.iter().any(|edge| plane(edge) != own && Some(plane(edge)) != other) {
            self.hold_back(uses.iter().map(|edge| edge.member));
        }
        match (other, uses) {
            (Some(other), _) if moves || self.cross_steeply([own, other]) => {
                return Ok(Some([own, other]));
            }
            (None, [a, b]) if moves => {
                let [first, second] = [a, b].map(|edge| &self.members[edge.member]);
                if first.facing == second.facing && self.tables.may_join(first.facet, second.facet) {
                    self.joined.unite(a.member as u32, b.member as u32);
                    return Ok(None);
                }
            }
            _ => {}
        }
        let line = match uses[0].carrier {
            Carrier::Plane(across) if !moves || self.cross_steeply([own, across]) => {
                return Ok(Some([own, across]));
            }
            Carrier::Line(line) => [0, 1].map(|end| self.tables.span(line)[end]),
            Carrier::Ends | Carrier::Plane(_) => uses[0].ends.map(|end| self.tables.at(end)),
        };
        let across = wall(line, View::of_plane(self.span(own))?.axis);
        if View::of(across).is_some() {
            return Ok(Some([own, self.push(across)]));
        }
        // The rounded ends give the edge no direction. It keeps the line that it has, unless its facets leave that.
        self.hold_back(uses.iter().map(|edge| edge.member));
        Ok(Some([own, if let Carrier::Plane(across) = uses[0].carrier { across } else { own }]))
    }

    fn cross_steeply(&self, [first, second]: [PlaneId; 2]) -> bool {
        length(cross(unit_normal(self.span(first)), unit_normal(self.span(second)))) > LEAST_ANGLE
    }

    fn hold_back(&mut self, members: impl Iterator<Item = usize>) {
        let moving = members.map(|member| &self.members[member]).filter(|member| member.moves);
        self.stuck.extend(moving.map(|member| member.reference.id));
    }

    fn place_vertices(&mut self) {
        let ends = self
            .edges
            .iter()
            .enumerate()
            .flat_map(|(number, edge)| [0, 1].map(|end| (edge.ends[end], number, end)));
        let mut ends: Vec<_> = ends.collect();
        ends.sort_unstable();
        let (mut lines, mut planes) = (Vec::new(), Vec::new());
        for at in ends.chunk_by(|a, b| a.0 == b.0) {
            let (vertex, members) = (at[0].0, Vec::from_iter(at.iter().map(|end| self.edges[end.1].member)));
            let in_order = |[a, b]: [PlaneId; 2]| [a.min(b), a.max(b)];
            lines.clear();
            lines.extend(at.iter().filter_map(|end| self.edges[end.1].line.map(in_order)));
            lines.sort_unstable();
            lines.dedup();

            planes.clear();
            planes.extend(lines.as_flattened());
            planes.sort_unstable();
            planes.dedup();
            let is_on = |&plane: &PlaneId| {
                self.tables.side(vertex, &self.span(plane), |other| other == plane).is_zero()
            };
            if !members.iter().any(|&member| self.members[member].moves) || planes.iter().all(is_on) {
                continue;
            }
            let corner = <[PlaneId; 3]>::try_from(planes.as_slice())
                .ok()
                .and_then(|planes| self.point(planes, vertex));
            let points: Option<Vec<PointId>> = corner.map(|point| vec![point; lines.len()]).or_else(|| {
                let cap = self.push(self.cap(vertex, &lines));
                self.caps.insert(vertex, cap);
                lines.iter().map(|&[a, b]| self.point([a, b, cap], vertex)).collect()
            });
            let Some(points) = points else {
                self.hold_back(members.into_iter());
                continue;
            };
            for &(_, number, end) in at {
                let edge = &mut self.edges[number];
                if let Some(position) = edge.line.and_then(|line| lines.binary_search(&in_order(line)).ok()) {
                    edge.new_ends[end] = points[position];
                }
            }
        }
    }

    /// Where three planes meet, if that is close to a vertex.
    fn point(&mut self, planes: [PlaneId; 3], vertex: PointId) -> Option<PointId> {
        let name = Name::Meeting(planes);
        let rounded = construction(name, |plane| self.span(plane)).round();
        let is_close = length(vector(rounded.at, self.tables.at(vertex))) <= MOST_SLIDE * self.tolerance;
        // Planes that share a line give no number, which is not close.
        is_close.then(|| {
            self.derived.push(DerivedPoint::new(name, rounded));
            PointId::derived(self.tables.derived.len() + self.derived.len() - 1)
        })
    }

    /// A plane through a vertex that all its lines cross steeply.
    fn cap(&self, vertex: PointId, lines: &[[PlaneId; 2]]) -> Span {
        /// Pairs of directions, whose normals are spread over a hemisphere and along no axis.
        const CHOICES: [[[f64; 3]; 2]; 7] = [
            [[1.0, -0.875, 0.0], [0.0, 0.75, -1.0]],
            [[1.0, 0.75, 0.0], [0.0, 0.875, -1.0]],
            [[1.0, -0.625, 0.0], [0.0, 1.0, 0.875]],
            [[1.0, 0.875, 0.0], [0.0, 1.0, 0.625]],
            [[0.25, 1.0, 0.0], [0.375, 0.0, 1.0]],
            [[1.0, 0.375, 0.0], [0.0, -0.25, 1.0]],
            [[1.0, 0.0, -0.25], [0.0, 1.0, 0.375]],
        ];
        let direction =
            |&[a, b]: &[PlaneId; 2]| unit(cross(unit_normal(self.span(a)), unit_normal(self.span(b))));
        let directions: Vec<[f64; 3]> = lines.iter().map(direction).collect();
        let steepness = |[u, v]: &[[f64; 3]; 2]| {
            directions.iter().map(|&along| dot(along, unit(cross(*u, *v))).abs()).fold(1.0, f64::min)
        };
        let best =
            CHOICES.iter().fold(
                &CHOICES[0],
                |best, choice| if steepness(choice) > steepness(best) { choice } else { best },
            );
        let at = self.tables.at(vertex);
        let size = Extent::point(at).magnitude().max(self.tolerance) / 16.0;
        let step = |along: [f64; 3]| [0, 1, 2].map(|axis| at[axis] + size * along[axis]);
        [at, step(best[0]), step(best[1])]
    }

    fn facets(&mut self) -> Result<Batch, Error> {
        let mut links = std::mem::take(&mut self.still);
        // Each facet's edges that end at a split vertex, and then those that leave it.
        let mut gaps = Vec::new();
        for edge in &self.edges {
            let Some([first, second]) = edge.line else { continue };
            let own = self.members[edge.member].facing.plane;
            let across = if own != first && self.are_coplanar([own, second]) { first } else { second };
            let is_still = edge.new_ends == edge.ends && edge.carrier == Carrier::Ends;
            links.push((
                edge.member,
                Link::straight(
                    edge.new_ends[0],
                    edge.new_ends[1],
                    if is_still { Carrier::Ends } else { Carrier::Plane(across) },
                ),
            ));
            let member = self.joined.find(edge.member as u32) as usize;
            for end in (0..2).filter(|&end| self.caps.contains_key(&edge.ends[end])) {
                gaps.push((edge.ends[end], member, end == 0, edge.new_ends[end]));
            }
        }
        gaps.sort_unstable();
        let (mut batch, mut own) = (Batch::default(), Vec::new());
        for around in gaps.chunk_by(|a, b| a.0 == b.0) {
            let (cap, start) = (self.caps[&around[0].0], batch.corners.len());
            own.clear();
            for ends in around.chunk_by(|a, b| a.1 == b.1) {
                let (member, (arriving, leaving)) = (ends[0].1, ends.split_at(ends.len() / 2));
                for (from, to) in
                    arriving.iter().zip(leaving).map(|(a, b)| (a.3, b.3)).filter(|(from, to)| from != to)
                {
                    links.push((member, Link::straight(from, to, Carrier::Plane(cap))));
                    own.push(Link::straight(to, from, Carrier::Plane(self.members[member].facing.plane)));
                }
            }
            batch.link(&mut own, &[])?;
            let origin = self.members[around[0].1].facet;
            batch.close(
                start,
                Facet::new(origin.outline(), origin.origin(), false),
                Facing::front(cap),
                true,
            );
        }
        links.iter_mut().for_each(|link| link.0 = self.joined.find(link.0 as u32) as usize);
        links.sort_by_key(|link| link.0);
        for links in links.chunk_by(|a, b| a.0 == b.0) {
            let (member, start) = (&self.members[links[0].0], batch.corners.len());
            own.clear();
            own.extend(links.iter().map(|link| link.1));
            batch.link(&mut own, &[])?;
            batch.close(start, member.facet, member.facing, true);
        }
        Ok(batch)
    }
}
