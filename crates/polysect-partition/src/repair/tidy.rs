//! Removes thin and clashing triangles by three moves, none of which adds a vertex or opens the
//! surface: merging a vertex into a neighbour, routing an edge through a vertex beside it, and moving
//! a vertex to the next float.
//!
//! A move may sweep the surface only across tetrahedra thinner than the reach, and must not add
//! area, which a fold would. Skins shrink until their two sides are the same triangles, and cancel.

use polysect_predicates::epsilon::{along_segment, distance, thickness, width};
use polysect_predicates::vectors::{area_normal, dot};
use polysect_spatial::{Extent, Lists, NONE, checkpoint, distinct};
use rustc_hash::FxHashMap;

use super::trial::ClashCounter;
use super::working::{GONE, WorkingMesh};
use crate::export::VertexKind;
use crate::inspect::{Findings, Known, inspect_some};

/// However many moves follow each other, the surface at a vertex drifts by at most this many reaches.
const MOST_DRIFT: f64 = 4.0;

/// Of the merges that might mend a fault, only so many of the shortest are costed. A vertex with more neighbours than
/// that is the hub of a fan, and long merges are hardly ever allowed.
const MOST_COSTED: usize = 64;
/// Trying a merge counts the clashes around it, which is far dearer than costing it.
const MOST_TRIED: usize = 8;

/// What may be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Allowed {
    /// New vertices only, and the mesh stays a manifold of the same topology.
    KeepTopology,
    /// New vertices only.
    MoveNewVertices,
    /// The operands' vertices too, where the mesh is invalid.
    MoveInputs,
    /// And also where they are corners of a skin.
    MoveInputsOfSkins,
}

pub(super) struct Tidier<'a> {
    working: &'a mut WorkingMesh,
    reach: f64,
    allowed_moves: Allowed,
    /// The triangles at each vertex: at first, and those that came since. Both may be out of date.
    at_first: Lists<u32>,
    since: FxHashMap<u32, Vec<u32>>,
    drift: FxHashMap<u32, f64>,
    /// For each triangle, whether it has changed.
    changed: Vec<bool>,
    moves: usize,
    /// With one, a move is undone unless it leaves fewer faults, or none.
    counter: Option<ClashCounter>,
    /// What the current move has overwritten.
    journal: Vec<(u32, [u32; 3])>,
}

impl<'a> Tidier<'a> {
    pub fn new(working: &'a mut WorkingMesh, reach: f64, allowed_moves: Allowed, is_careful: bool) -> Self {
        let counter = is_careful.then(|| ClashCounter::new(working, reach));
        let corners = (0..)
            .zip(&working.triangles)
            .flat_map(|(number, triangle)| triangle.map(|vertex| (vertex, number)));
        let (at_first, changed) =
            (Lists::grouped(working.points.len(), corners), vec![false; working.triangles.len()]);
        Self {
            working,
            reach,
            allowed_moves,
            at_first,
            since: FxHashMap::default(),
            drift: FxHashMap::default(),
            changed,
            moves: 0,
            counter,
            journal: Vec::new(),
        }
    }

    /// Works through the findings once, and gives those that there are then; `None` if nothing changed.
    pub fn run(mut self, findings: &Findings) -> Option<Findings> {
        let mut tried = vec![false; self.working.triangles.len()];
        if self.allowed_moves > Allowed::KeepTopology {
            findings.invalid().for_each(|triangle| self.cancel(triangle));
            self.commit();
        }
        // Judged moves are too dear to spend on what is only thin.
        let kinds = if self.counter.is_some() { 1 } else { 2 };
        for (list, is_invalid) in [(&findings.flat, true), (&findings.thin, false)].into_iter().take(kinds) {
            list.iter().for_each(|&triangle| self.remove_thin(triangle, is_invalid));
        }

        for (pairs, is_invalid) in
            [(&findings.clashes, true), (&findings.folded, false)].into_iter().take(kinds)
        {
            for &pair in pairs {
                // A pair that has changed may be mended already.
                if pair.iter().all(|&number| !self.changed[number as usize])
                    && pair.iter().any(|&number| !tried[number as usize])
                {
                    pair.iter().for_each(|&number| tried[number as usize] = true);
                    self.part(pair, is_invalid);
                }
            }
        }
        if self.moves == 0 {
            // Moves that were undone leave empty places at the end.
            self.working.triangles.truncate(tried.len());
            self.working.sources.truncate(tried.len());
            return None;
        }
        let (WorkingMesh { points, triangles, sources, .. }, mut changed) = (self.working, self.changed);
        let (mut numbers, mut count) = (vec![None; triangles.len()], 0);
        for (old, number) in numbers.iter_mut().enumerate() {
            if triangles[old] != GONE {
                *number = (!changed[old]).then_some(count as u32);
                (triangles[count], sources[count], changed[count]) =
                    (triangles[old], sources[old], changed[old]);
                count += 1;
            }
        }
        triangles.truncate(count);
        sources.truncate(count);
        Some(findings.renumbered(|old| numbers[old as usize]).joined(inspect_some(
            points,
            triangles,
            &changed[..count],
            &Known::NOTHING,
            self.reach,
        )))
    }

    fn around(&self, vertex: u32) -> Vec<u32> {
        let listed =
            self.at_first[vertex as usize].iter().chain(self.since.get(&vertex).into_iter().flatten());
        distinct(
            listed.copied().filter(|&triangle| self.working.triangles[triangle as usize].contains(&vertex)),
        )
    }

    fn neighbours(&self, vertex: u32) -> Vec<u32> {
        let corners =
            self.around(vertex).into_iter().flat_map(|triangle| self.working.triangles[triangle as usize]);
        distinct(corners.filter(|&other| other != vertex))
    }

    fn at<const N: usize>(&self, vertices: [u32; N]) -> [[f64; 3]; N] {
        vertices.map(|vertex| self.working.points[vertex as usize])
    }

    fn is_movable(&self, vertex: u32, is_invalid: bool) -> bool {
        self.working.is_inner(vertex)
            && (self.working.kinds[vertex as usize] != VertexKind::Input
                || (is_invalid && self.allowed_moves >= Allowed::MoveInputs))
    }

    fn set(&mut self, number: u32, triangle @ [a, b, c]: [u32; 3]) {
        let old = std::mem::replace(
            &mut self.working.triangles[number as usize],
            if a == b || b == c || c == a { GONE } else { triangle },
        );
        self.journal.push((number, old));
        for vertex in triangle.into_iter().filter(|vertex| *vertex != NONE && !old.contains(vertex)) {
            self.since.entry(vertex).or_default().push(number);
        }
    }

    fn commit(&mut self) {
        self.moves += usize::from(!self.journal.is_empty());
        for (number, _) in self.journal.drain(..) {
            if !std::mem::replace(&mut self.changed[number as usize], true)
                && let Some(counter) = &mut self.counter
            {
                counter.changed.push(number);
            }
        }
    }

    /// Keeps the move in the journal, or undoes it if the counter finds that it does not help.
    fn keep_or_undo(&mut self) -> bool {
        checkpoint();
        if let Some(counter) = &mut self.counter {
            let numbers = distinct(self.journal.iter().map(|entry| entry.0));
            let exchange = |working: &mut WorkingMesh, entry: &mut (u32, [u32; 3])| {
                std::mem::swap(&mut working.triangles[entry.0 as usize], &mut entry.1)
            };
            self.journal.iter_mut().rev().for_each(|entry| exchange(self.working, entry));
            let limit = counter.faults(self.working, &numbers, usize::MAX).max(1);
            self.journal.iter_mut().for_each(|entry| exchange(self.working, entry));
            if counter.faults(self.working, &numbers, limit) == limit {
                self.journal.drain(..).rev().for_each(|mut entry| exchange(self.working, &mut entry));
                return false;
            }
        }
        self.commit();
        true
    }

    /// Moves a vertex to a neighbouring float, if the counter finds one with fewer faults.
    fn nudge(&mut self, vertex: u32) -> bool {
        let (around, start) = (self.around(vertex), self.working.points[vertex as usize]);
        let Some(counter) = &mut self.counter else { return false };
        let (mut fewest, mut best) = (counter.faults(self.working, &around, usize::MAX), start);
        let mut steps: Vec<[i8; 3]> =
            (0..27).map(|i| [i / 9 - 1, i / 3 % 3 - 1, i % 3 - 1]).filter(|step| *step != [0; 3]).collect();
        steps.sort_by_key(|step| step.map(i8::abs).iter().sum::<i8>());
        for step in steps {
            let point = [0, 1, 2].map(|axis| self.working.precision.step(start[axis], step[axis]));
            self.working.points[vertex as usize] = point;
            let faults = if point.iter().all(|x| x.is_finite()) {
                counter.faults(self.working, &around, fewest)
            } else {
                fewest
            };
            if faults < fewest {
                (fewest, best) = (faults, point);
            }
        }
        self.working.points[vertex as usize] = best;
        if best != start {
            self.working.moved_inputs += usize::from(
                std::mem::replace(&mut self.working.kinds[vertex as usize], VertexKind::Rounded)
                    == VertexKind::Input,
            );
            self.journal.extend(around.into_iter().map(|number| (number, GONE)));
            self.commit();
        }
        best != start
    }

    /// Removes a triangle together with its opposite; or, in a soup, if it is there twice.
    fn cancel(&mut self, number: u32) {
        let own @ [a, b, c] = self.working.triangles[number as usize];
        if a == b || b == c || c == a {
            return if own != GONE {
                self.set(number, GONE)
            };
        }
        let is_match = |&other: &u32| {
            let theirs = self.working.triangles[other as usize];
            other != number
                && if self.working.is_solid {
                    [[a, c, b], [c, b, a], [b, a, c]].contains(&theirs)
                } else {
                    own.iter().all(|vertex| theirs.contains(vertex))
                }
        };
        if let Some(other) = self.around(a).into_iter().find(is_match) {
            self.set(other.max(number), GONE);
            if self.working.is_solid {
                self.set(other.min(number), GONE);
            }
        }
    }

    fn remove_thin(&mut self, number: u32, is_invalid: bool) {
        let mut triangle = self.working.triangles[number as usize];
        if triangle == GONE || width(self.at(triangle)) > self.reach {
            return;
        }
        let length =
            |a: u32, b: u32| distance(self.working.points[a as usize], self.working.points[b as usize]);
        let opposite = [
            length(triangle[1], triangle[2]),
            length(triangle[2], triangle[0]),
            length(triangle[0], triangle[1]),
        ];
        let mut order = [0, 1, 2];
        order.sort_by(|&a, &b| opposite[a].total_cmp(&opposite[b]));
        triangle = order.map(|corner| triangle[corner]);
        let [far, near, apex] = triangle;
        if opposite[order[0]] <= 2.0 * self.reach {
            let mut merges = [[apex, near], [near, apex]];
            merges.sort_by_key(|&[from, _]| {
                (std::cmp::Reverse(self.working.kinds[from as usize]), std::cmp::Reverse(from))
            });
            if merges.into_iter().any(|merge| {
                self.is_movable(merge[0], is_invalid)
                    && self.cost(merge).is_some_and(|cost| self.merge(merge, cost))
            }) {
                return;
            }
        }
        if is_invalid || triangle.iter().any(|&vertex| self.is_movable(vertex, false)) {
            let _ = self.reroute([far, near], apex)
                || self.merge_best([[apex, near], [near, apex], [apex, far]].into_iter(), is_invalid);
        }
    }

    /// Parts two triangles that clash or are folded together.
    fn part(&mut self, pair: [u32; 2], is_invalid: bool) {
        let [first, second] = pair.map(|number| self.working.triangles[number as usize]);
        if self.allowed_moves == Allowed::KeepTopology && !is_invalid {
            return;
        }
        let vertices: Vec<u32> =
            first.into_iter().chain(second.into_iter().filter(|vertex| !first.contains(vertex))).collect();
        let is_urgent = is_invalid || self.allowed_moves == Allowed::MoveInputsOfSkins;
        for with_inputs in [false, true] {
            let movable =
                vertices.iter().filter(|&&vertex| self.is_movable(vertex, is_urgent && with_inputs));
            let targets = |from: u32| {
                self.neighbours(from)
                    .into_iter()
                    .chain(vertices.iter().copied().filter(move |&to| to != from))
            };
            let merges: Vec<[u32; 2]> =
                movable.flat_map(|&from| targets(from).map(move |to| [from, to])).collect();
            if self.merge_best(merges.into_iter(), is_urgent) {
                return;
            }
            if is_invalid
                && vertices.iter().any(|&vertex| self.is_movable(vertex, with_inputs) && self.nudge(vertex))
            {
                return;
            }
            // A corner of one that lies beside an edge of the other.
            for (own, other) in [(first, second), (second, first)] {
                for (edge, &vertex) in
                    (0..3).flat_map(|i| other.iter().map(move |vertex| ([own[i], own[(i + 1) % 3]], vertex)))
                {
                    let [a, b, point] = self.at([edge[0], edge[1], vertex]);
                    if !with_inputs
                        && along_segment([a, b], point, self.reach).is_some()
                        && self.reroute(edge, vertex)
                    {
                        return;
                    }
                }
            }
        }
    }

    fn merge_best(&mut self, merges: impl Iterator<Item = [u32; 2]>, is_invalid: bool) -> bool {
        let mut merges: Vec<(f64, [u32; 2])> = merges
            .filter(|merge| self.is_movable(merge[0], is_invalid))
            .map(|merge| (distance(self.at(merge)[0], self.at(merge)[1]), merge))
            .collect();
        merges.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        merges.dedup();
        let allowed =
            merges.into_iter().take(MOST_COSTED).filter_map(|(_, merge)| Some((merge, self.cost(merge)?)));
        let allowed: Vec<_> = allowed.take(if self.counter.is_some() { MOST_TRIED } else { 1 }).collect();
        allowed.into_iter().any(|(merge, cost)| self.merge(merge, cost))
    }

    /// The drift that merging a vertex into another would leave, if that is allowed.
    fn cost(&self, [from, to]: [u32; 2]) -> Option<f64> {
        if !self.working.is_inner(to) {
            return None;
        }
        let [start, end] = self.at([from, to]);
        let around = self.around(from);
        let triangles = around.iter().map(|&number| self.working.triangles[number as usize]);
        let scale =
            Extent::of(triangles.clone().flat_map(|triangle| self.at(triangle)).chain([end])).unit_scale();
        let area = |corners: [[f64; 3]; 3]| {
            let normal =
                area_normal(corners.map(|point| [0, 1, 2].map(|axis| (point[axis] - start[axis]) * scale)));
            dot(normal, normal).sqrt()
        };
        let kept = triangles.clone().filter(|triangle| !triangle.contains(&to));
        let moved = |triangle: [u32; 3]| triangle.map(|vertex| if vertex == from { to } else { vertex });
        let mut growth: f64 = kept.clone().map(|triangle| area(self.at(moved(triangle)))).sum();
        let mut rim = 0.0;
        for old @ [a, b, c] in triangles.clone().map(|triangle| self.at(triangle)) {
            growth -= area(old);
            rim += (distance(a, b) + distance(b, c) + distance(c, a)) * scale;
        }
        // An open surface must not shrink either.
        let is_fair =
            if self.working.is_solid { growth } else { growth.abs() } <= rim * (self.reach * scale + 1e-15);
        if !is_fair {
            return None;
        }
        let mut swept = 0.0f64;
        for [a, b, c] in kept.map(|triangle| self.at(triangle)) {
            swept = swept.max(thickness([a, b, c, end]));
            if swept > self.reach {
                return None;
            }
        }
        let drift = self.drift.get(&from).unwrap_or(&0.0) + swept;
        let keeps_topology = || {
            let (own, theirs) = (self.neighbours(from), self.neighbours(to));
            let common = own.iter().filter(|vertex| theirs.binary_search(vertex).is_ok()).count();
            common == 2
                && triangles.clone().filter(|triangle| triangle.contains(&to)).count() == 2
                && own.len() + theirs.len() > 6
        };
        (drift <= MOST_DRIFT * self.reach && (self.allowed_moves > Allowed::KeepTopology || keeps_topology()))
            .then_some(drift)
    }

    fn merge(&mut self, [from, to]: [u32; 2], drift: f64) -> bool {
        let around = self.around(from);
        for &number in &around {
            self.set(
                number,
                self.working.triangles[number as usize]
                    .map(|vertex| if vertex == from { to } else { vertex }),
            );
        }
        around.into_iter().for_each(|number| self.cancel(number));
        if !self.keep_or_undo() {
            return false;
        }
        let known = self.drift.entry(to).or_default();
        *known = known.max(drift);
        self.working.moved_inputs += usize::from(self.working.kinds[from as usize] == VertexKind::Input);
        true
    }

    /// Divides every triangle at an edge by a vertex beside it, unless that makes one thinner than
    /// the vertex is from the edge. Between two triangles this is a flip.
    fn reroute(&mut self, [a, b]: [u32; 2], vertex: u32) -> bool {
        if ![a, b, vertex].into_iter().all(|vertex| self.working.is_inner(vertex)) {
            return false;
        }
        let at_edge: Vec<u32> = self
            .around(a)
            .into_iter()
            .filter(|&number| self.working.triangles[number as usize].contains(&b))
            .collect();
        let apex = |number: u32| {
            self.working.triangles[number as usize]
                .into_iter()
                .find(|&other| other != a && other != b)
                .unwrap_or(vertex)
        };
        let apexes: Vec<u32> =
            at_edge.iter().map(|&number| apex(number)).filter(|&apex| apex != vertex).collect();
        let gap = width(self.at([a, b, vertex]));
        let [start, end, point] = self.at([a, b, vertex]);
        let improves = distance(start, point).max(distance(point, end)) < distance(start, end)
            && apexes.iter().all(|&apex| {
                [a, b].iter().all(|&end| width(self.at([end, vertex, apex])) > gap)
                    || self.allowed_moves > Allowed::KeepTopology
                        && width(self.at([a, b, apex])) <= self.reach
            });
        let keeps_topology =
            || at_edge.len() == 2 && apexes.len() == 1 && !self.neighbours(vertex).contains(&apexes[0]);
        if !improves || (self.allowed_moves == Allowed::KeepTopology && !keeps_topology()) {
            return false;
        }
        let mut touched = Vec::new();
        for number in at_edge {
            let (triangle, copy) =
                (self.working.triangles[number as usize], self.working.triangles.len() as u32);
            self.working.triangles.push(GONE);
            self.changed.push(true);
            self.working.sources.push(self.working.sources[number as usize]);
            for (number, end) in [(number, a), (copy, b)] {
                self.set(number, triangle.map(|corner| if corner == end { vertex } else { corner }));
                touched.push(number);
            }
        }
        touched.into_iter().for_each(|number| self.cancel(number));
        self.keep_or_undo()
    }
}
