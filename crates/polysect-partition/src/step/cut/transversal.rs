//! The cuts of two facets whose planes cross, as in the paper: the points where each facet's edges meet
//! the planes' common line are found, and compared.
//!
//! The paper's cases of vertices and edges in the other plane do not arise, since the tool is perturbed.
//! They are only noted, so that what the perturbation made infinitely thin can be removed afterwards.

use polysect_predicates::filter::side_of_lines;
use polysect_predicates::{Construction3, Plane, Sign, Site, orient3d, side_of_perturbation};
use polysect_spatial::{Extent, ones};

use super::found::{Cut, Degeneracy, Hit, Intersections};
use crate::pairs::{EdgeId, LocalFacetId, WorkingSet};
use crate::ray::Heading;
use crate::store::{Carrier, PointId, Tables};

/// If either facet has no more stations than this, comparing all pairs is quicker than sorting.
const FEW_STATIONS: usize = 8;

/// An edge that passes through the other plane.
#[derive(Clone, Copy)]
struct Station {
    edge: EdgeId,
    rises: bool,
    /// Its end, if that is where.
    vertex: Option<PointId>,
    /// The other facet's winding number here.
    winding: i32,
}

/// How a facet meets the other's plane.
#[derive(Default)]
struct Section {
    stations: Vec<Station>,
    /// The facet's winding number on the line before the first station.
    before: i32,
    /// Its vertices and edges in that plane.
    vertices: Vec<PointId>,
    edges: Vec<EdgeId>,
}

pub(super) struct Cutter<'a> {
    tables: &'a Tables,
    working: &'a WorkingSet,
    /// The base's and the tool's.
    sections: [Section; 2],
    /// Stations of the base and of the tool that are one point.
    ties: Vec<[usize; 2]>,
}

/// One where the line enters a facet at a station, and minus one where it leaves.
#[inline(always)]
fn entering(side: usize, rises: bool) -> i32 {
    if rises == (side == 0) { 1 } else { -1 }
}

impl<'a> Cutter<'a> {
    pub fn new(tables: &'a Tables, working: &'a WorkingSet) -> Self {
        Self { tables, working, sections: Default::default(), ties: Vec::new() }
    }

    #[inline(always)]
    pub fn cut(&mut self, pair: [LocalFacetId; 2], found: &mut Intersections) {
        if let Some(base) = self.error_bound(pair[0], pair[1])
            && let Some(tool) = self.error_bound(pair[1], pair[0])
        {
            self.cut_closely(pair, [base, tool], found);
        }
    }

    /// How far the heights of a facet's corners over another's plane may be off. `None` if floats show that all
    /// are on one side.
    #[inline(always)]
    fn error_bound(&self, own: LocalFacetId, other: LocalFacetId) -> Option<f64> {
        let (own, plane) = (&self.working.facets[own], &self.working.facets[other].filter);
        let error_bound = plane.error_bound(own.extent.low, own.extent.high);
        if own.is_large() {
            return (!plane.clears(own.extent.low, own.extent.high, error_bound)).then_some(error_bound);
        }
        let (mut in_front, mut behind) = (true, true);
        for &place in &self.working.places[own.positions()][1..] {
            let height = plane.height(place);
            (in_front, behind) = (in_front & (height > error_bound), behind & (height < -error_bound));
        }
        (!(in_front | behind)).then_some(error_bound)
    }

    fn cut_closely(&mut self, pair: [LocalFacetId; 2], error_bounds: [f64; 2], found: &mut Intersections) {
        let facets = pair.map(|local| &self.working.facets[local]);
        let heading = (facets[0].is_large() || facets[1].is_large()).then(|| self.heading(pair)).flatten();
        let first = usize::from(facets[1].corners.len() < facets[0].corners.len());
        for side in [first, 1 - first] {
            self.section(side, pair, heading, error_bounds[side]);
            let Section { stations, before, vertices, edges } = &self.sections[side];
            if stations.is_empty() && *before == 0 && vertices.is_empty() && edges.is_empty() {
                return;
            }
        }
        self.ties.clear();
        let counts = self.sections.each_ref().map(|section| section.stations.len());
        match heading.filter(|_| counts[0].min(counts[1]) > FEW_STATIONS) {
            Some(heading) => self.merge(pair, heading, error_bounds),
            None => (0..counts[0])
                .for_each(|base| (0..counts[1]).for_each(|tool| self.compare(pair, [base, tool]))),
        }
        self.report(pair, found);
    }

    /// Tells the later of a station of the base and one of the tool about the earlier.
    #[inline(always)]
    fn compare(&mut self, pair: [LocalFacetId; 2], [base, tool]: [usize; 2]) {
        let stations = [self.sections[0].stations[base], self.sections[1].stations[tool]];
        let (is_base_first, is_tie) = self.order(pair, &stations);
        if is_base_first {
            self.sections[1].stations[tool].winding += entering(0, stations[0].rises);
        } else {
            self.sections[0].stations[base].winding += entering(1, stations[1].rises);
        }
        self.ties.extend(is_tie.then_some([base, tool]));
    }

    /// The same for all stations, by a sweep along the line. Only those that floats cannot tell apart are compared.
    #[inline(never)]
    fn merge(
        &mut self,
        pair: [LocalFacetId; 2],
        Heading { axis, is_upwards }: Heading,
        error_bounds: [f64; 2],
    ) {
        let mut events = Vec::new();
        for (side, section) in self.sections.iter().enumerate() {
            let plane = &self.working.facets[pair[1 - side]].filter;
            for (position, station) in section.stations.iter().enumerate() {
                let [low, high] =
                    plane.crossing_range(self.working.line(station.edge), error_bounds[side], axis);
                events.push((if is_upwards { [low, high] } else { [-high, -low] }, side, position));
            }
        }
        events.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        // For each side, the stations that may still be ahead with their latest places, and the sum of the others.
        let (mut open, mut passed) = ([Vec::<(f64, usize)>::new(), Vec::new()], [0; 2]);
        for ([earliest, latest], side, position) in events {
            let other = 1 - side;
            for (_, theirs) in open[other].extract_if(.., |entry| entry.0 < earliest) {
                passed[other] += entering(other, self.sections[other].stations[theirs].rises);
            }
            self.sections[side].stations[position].winding += passed[other];
            for &(_, theirs) in &open[other] {
                self.compare(pair, if side == 0 { [position, theirs] } else { [theirs, position] });
            }
            open[side].push((latest, position));
        }
        self.ties.sort_unstable();
    }

    /// An axis along which the common line advances, and which way. `None` if floats cannot tell.
    fn heading(&self, pair: [LocalFacetId; 2]) -> Option<Heading> {
        let [a, b] = pair.map(|local| &self.working.facets[local].filter);
        a.heading(b).map(|(axis, is_upwards)| Heading { axis, is_upwards })
    }

    /// With a heading, the edges at one end of the other facet's box are only counted, and those at the other
    /// are left out. The line enters the facet as often as it leaves it, so either end will do.
    fn section(&mut self, side: usize, pair: [LocalFacetId; 2], heading: Option<Heading>, error_bound: f64) {
        let (tables, working, own, other) = (self.tables, self.working, pair[side], pair[1 - side]);
        let (plane, window) = (&working.facets[other].filter, &working.facets[other].extent);
        let Section { stations, before, vertices, edges } = &mut self.sections[side];
        stations.clear();
        vertices.clear();
        edges.clear();
        *before = 0;
        let is_beyond = |extent: &Extent<3>, later: bool| {
            heading.is_some_and(|Heading { axis, is_upwards }| {
                if is_upwards == later {
                    extent.low[axis] > window.high[axis]
                } else {
                    extent.high[axis] < window.low[axis]
                }
            })
        };
        let counts_later = heading.is_some_and(|Heading { axis, is_upwards }| {
            (window.centre()[axis] > working.facets[own].extent.centre()[axis]) == is_upwards
        });
        let mut is_perturbed_forwards = None;
        let wanted = |block: &Extent<3>| {
            !is_beyond(block, !counts_later) && !plane.clears(block.low, block.high, error_bound)
        };
        working.visit_blocks(
            own,
            wanted,
            #[inline(always)]
            |range| {
                // A bit for each corner, from the first edge's start to the last one's end.
                let (mut in_front, mut unsure, mut in_plane) = (0u64, 0u64, 0u64);
                for &place in working.places[range.start..=range.end].iter().rev() {
                    let height = plane.height(place);
                    in_front = in_front << 1 | u64::from(height > error_bound);
                    unsure = unsure << 1 | u64::from(!((height > error_bound) | (height < -error_bound)));
                }
                for corner in ones(unsure) {
                    let sign = working.side(tables, other, working.corners[range.start + corner].point);
                    let perturbed = || working.perturbation(tables, other).is_positive() == (side == 1);
                    let is_in_front = if sign.is_zero() {
                        *is_perturbed_forwards.get_or_insert_with(perturbed)
                    } else {
                        sign.is_positive()
                    };
                    in_front |= u64::from(is_in_front) << corner;
                    in_plane |= u64::from(sign.is_zero()) << corner;
                }
                let passing = in_front ^ in_front >> 1;
                for position in ones((passing | in_plane) & !(u64::MAX << range.len())) {
                    let (corner, bit) = (range.start + position, |bits: u64| bits >> position & 1 == 1);
                    if working.corners[corner].ends_loop() {
                        continue;
                    }
                    let (edge, ends) = (EdgeId::new(corner), working.ends(EdgeId::new(corner)));
                    let (extent, rises) = (Extent::of(working.line(edge)), bit(in_front >> 1));
                    if bit(in_plane) && extent.meets(window) {
                        vertices.extend(window.holds(working.places[corner]).then_some(ends[0]));
                        edges
                            .extend((bit(in_plane >> 1) && working.has_length(tables, edge)).then_some(edge));
                    }
                    if bit(passing) && is_beyond(&extent, counts_later) {
                        *before += entering(side, rises);
                    } else if bit(passing) && !is_beyond(&extent, !counts_later) {
                        let vertex =
                            if bit(in_plane) { Some(ends[0]) } else { bit(in_plane >> 1).then_some(ends[1]) };
                        stations.push(Station { edge, rises, vertex, winding: 0 });
                    }
                }
            },
        );
        if counts_later {
            *before = -*before - stations.iter().map(|station| entering(side, station.rises)).sum::<i32>();
        }
    }

    /// Whether the base's station comes before the tool's, and whether only the perturbation decides that.
    #[inline(always)]
    fn order(&self, pair: [LocalFacetId; 2], stations: &[Station; 2]) -> (bool, bool) {
        let are_alike = stations[0].rises == stations[1].rises;
        match side_of_lines(self.working.line(stations[0].edge), self.working.line(stations[1].edge)) {
            Sign::Zero => self.order_exactly(pair, stations),
            side => (side.is_positive() != are_alike, false),
        }
    }

    #[inline(never)]
    fn order_exactly(&self, pair: [LocalFacetId; 2], stations: &[Station; 2]) -> (bool, bool) {
        let (tables, working, are_alike) =
            (self.tables, self.working, stations[0].rises == stations[1].rises);
        let [[a, b], [c, d]] =
            stations.map(|station| working.ends(station.edge).map(|end| tables.vertex(end)));
        let rounded = [a, b, c, d].map(|vertex| vertex.rounded());
        let across = stations.map(|station| {
            if let Carrier::Plane(plane) = working.carrier(station.edge) { Some(plane) } else { None }
        });
        let is_on = |side: usize| {
            let names = stations[side]
                .vertex
                .and_then(|vertex| tables.derivation(vertex))
                .map(|derived| derived.name.planes());
            across[1 - side].is_some_and(|plane| {
                names.into_iter().flatten().chain(across[side]).any(|own| working.are_same(own, plane))
            })
        };
        let is_level = |axis: usize| {
            let levels = rounded.map(|own| if own.exact[axis] { own.at[axis] } else { f64::NAN });
            levels.iter().all(|&level| level == levels[0])
        };
        let later = if (0..3).any(is_level) || is_on(0) || is_on(1) {
            Sign::Zero
        } else if rounded.iter().all(|own| own.is_exact()) {
            let volume = orient3d(rounded[0].at, rounded[1].at, rounded[2].at, rounded[3].at);
            if are_alike { volume } else { -volume }
        } else {
            self.order_of_points(pair, stations)
        };
        match later {
            Sign::Zero => (side_of_perturbation([&a, &b], [&c, &d]).is_positive() != are_alike, true),
            _ => (later.is_positive(), false),
        }
    }

    /// Positive if the tool's station is the later.
    fn order_of_points(&self, pair: [LocalFacetId; 2], stations: &[Station; 2]) -> Sign {
        let (tables, working) = (self.tables, self.working);
        let planes = pair.map(|local| Plane::Through(tables.support(working.facets[local].facet)));
        let [base, tool] =
            [0, 1].map(|side| match (stations[side].vertex, working.carrier(stations[side].edge)) {
                (Some(vertex), _) => tables.vertex(vertex).construction(),
                (_, Carrier::Ends) => {
                    Construction3::Piercing(working.line(stations[side].edge), planes[1 - side])
                }
                (_, Carrier::Line(line)) => {
                    Construction3::Piercing([0, 1].map(|end| tables.span(line)[end]), planes[1 - side])
                }
                (_, Carrier::Plane(across)) => Construction3::Meeting([
                    planes[side],
                    Plane::Through(*tables.span(across)),
                    planes[1 - side],
                ]),
            });
        if base == tool {
            return Sign::Zero;
        }
        let exactly = || {
            let turn = |axis: usize| Some(planes[0].turn_to(&planes[1], axis)).filter(|turn| !turn.is_zero());
            (0..3).find_map(|axis| Some(Heading { axis, is_upwards: turn(axis)?.is_positive() }))
        };
        self.heading(pair).or_else(exactly).map_or(Sign::Zero, |Heading { axis, is_upwards }| {
            let sign = Sign::from(tool.compare_along(&base, axis));
            if is_upwards { sign } else { -sign }
        })
    }

    fn report(&mut self, pair: [LocalFacetId; 2], found: &mut Intersections) {
        let [base, tool] = &self.sections;
        let is_degenerate = !self.ties.is_empty()
            || [base, tool].iter().any(|own| !own.vertices.is_empty() || !own.edges.is_empty());
        let start = found.hits.len();
        for (side, section) in self.sections.iter().enumerate() {
            for station in &section.stations {
                let winding = station.winding + self.sections[1 - side].before;
                if winding != 0 {
                    found.hits.push(Hit {
                        edge: station.edge,
                        own: pair[side],
                        other: pair[1 - side],
                        through: None,
                        step: if station.rises { -winding } else { winding },
                        begins: entering(side, station.rises) * winding,
                        point: station.vertex,
                        is_degenerate,
                    });
                }
            }
        }
        let along = base.edges.iter().chain(&tool.edges).next().copied();
        if found.hits.len() > start {
            found.cuts.push(Cut { pair, hits: start as u32..found.hits.len() as u32, along });
        }
        if !is_degenerate {
            return;
        }
        debug_assert!(found.hits[start..].is_sorted_by_key(|hit| hit.edge), "the base's edges come first");
        for tie in &self.ties {
            let stations = [&base.stations[tie[0]], &tool.stations[tie[1]]];
            let hits = stations.map(|station| {
                found.hits[start..]
                    .binary_search_by_key(&station.edge, |hit| hit.edge)
                    .ok()
                    .map(|hit| start + hit)
            });
            if let [Some(first), Some(second)] = hits {
                found.equal_hits.push([first as u32, second as u32]);
            }
            if stations.iter().all(|station| station.vertex.is_none()) {
                let hit = hits[0].or(hits[1]).map(|hit| hit as u32);
                found.degeneracies.push((pair, Degeneracy::Edges(stations.map(|station| station.edge), hit)));
            }
        }
        found.degeneracies.extend(base.vertices.iter().map(|&vertex| (pair, Degeneracy::Vertex(vertex))));
        found
            .degeneracies
            .extend(tool.vertices.iter().map(|&vertex| ([pair[1], pair[0]], Degeneracy::Vertex(vertex))));
        found.contacts.extend(base.vertices.iter().chain(&tool.vertices));
        found.collinear.extend(base.edges.iter().chain(&tool.edges).filter_map(|&edge| Some([along?, edge])));
    }
}
