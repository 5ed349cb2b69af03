//! Divides the cycles around a result's faces into simple rings. Both engines end here.
//!
//! A cycle may touch itself, where a hole meets the outline or another hole; it is divided at those
//! points. At most one of its rings is an outline.

use polysect_predicates::orient2d;
use polysect_spatial::{Lists, NONE, concat};
use polysect_topology::Region;
use rustc_hash::FxHashMap;

/// In place of a number for the point at which an arc ends, if the cycle passes there only once.
pub(crate) const CORNER: u32 = NONE - 1;
pub(crate) const STRAIGHT: u32 = NONE;

/// A result's rings, with one polygon for each cycle.
pub(crate) struct Boundary {
    pub region: Region,
    /// Whether each cycle starts with an outline. If not, it is all holes.
    pub outlined: Vec<bool>,
}

impl Boundary {
    pub fn of(mut parts: Vec<Part>) -> Self {
        let coordinates =
            concat(parts.iter_mut().map(|part| std::mem::take(&mut part.rings.items)).collect());
        Self::divided(coordinates, &parts)
    }

    pub fn of_one(mut part: Part) -> Self {
        Self::divided(std::mem::take(&mut part.rings.items), &[part])
    }

    fn divided(coordinates: Vec<[f64; 2]>, parts: &[Part]) -> Self {
        let (rings, cycles) =
            parts.iter().fold((0, 0), |sum, part| (sum.0 + part.rings.len(), sum.1 + part.cycles.len()));
        let [mut ring_offsets, mut polygon_offsets] =
            [rings, cycles].map(|count| Vec::with_capacity(count + 1));
        let mut outlined = Vec::with_capacity(cycles);
        ring_offsets.push(0);
        polygon_offsets.push(0);
        for part in parts {
            let (points, rings) = (ring_offsets[ring_offsets.len() - 1], ring_offsets.len() - 1);
            ring_offsets.extend(part.rings.offsets[1..].iter().map(|&end| points + end as usize));
            polygon_offsets.extend(part.cycles.iter().map(|&(end, _)| rings + end as usize));
            outlined.extend(part.cycles.iter().map(|&(_, outlined)| outlined));
        }
        Self {
            region: Region::from_parts(coordinates, ring_offsets, polygon_offsets).unwrap_or_default(),
            outlined,
        }
    }
}

/// Appends an arc's points after its first.
pub(crate) trait Writer: Fn([u32; 2], &mut Vec<[f64; 2]>) {}

impl<F: Fn([u32; 2], &mut Vec<[f64; 2]>)> Writer for F {}

/// The rings that one task made.
#[derive(Default)]
pub(crate) struct Part {
    pub rings: Lists<[f64; 2]>,
    /// Where each cycle's rings end, and whether the first is an outline.
    cycles: Vec<(u32, bool)>,
}

impl Part {
    pub fn with_capacity(cycles: usize, points: usize) -> Self {
        Self { rings: Lists::with_capacity(cycles, points), cycles: Vec::with_capacity(cycles) }
    }

    /// Each arc comes with the number of the point at its end.
    pub fn add_cycle(&mut self, arcs: &[[u32; 2]], write: &impl Fn([u32; 2], &mut Vec<[f64; 2]>)) {
        let first_ring = self.rings.len();
        let revisits = |(i, arc): (usize, &[u32; 2])| {
            arc[1] < CORNER && (i > 16 || arcs[..i].iter().any(|other| other[1] == arc[1]))
        };
        if arcs.iter().enumerate().any(revisits) {
            self.add_divided(write, arcs);
        } else {
            self.add_ring(write, arcs);
        }
        let outline = (first_ring..self.rings.len()).find(|&ring| is_counter_clockwise(&self.rings[ring]));
        if let Some(outline) = outline.filter(|&ring| ring > first_ring) {
            let (start, span) = (self.rings.offsets[first_ring], self.rings.span(outline));
            self.rings.items[start as usize..span.end].rotate_right(span.len());
            for ring in (first_ring + 1..=outline).rev() {
                self.rings.offsets[ring] = self.rings.offsets[ring - 1] + span.len() as u32;
            }
        }
        self.cycles.push((self.rings.len() as u32, outline.is_some()));
    }

    /// Takes out a ring whenever the path comes back to a point that it holds.
    fn add_divided(&mut self, write: &impl Writer, arcs: &[[u32; 2]]) {
        let (mut path, mut lengths) = (Vec::with_capacity(arcs.len()), FxHashMap::default());
        lengths.insert(arcs[arcs.len() - 1][1], 0);
        for &arc in arcs {
            path.push(arc);
            let length =
                if arc[1] < CORNER { *lengths.entry(arc[1]).or_insert(path.len()) } else { path.len() };
            // Rings nest like brackets, so no entry of a ring that is taken out is looked up again.
            if length < path.len() {
                self.add_ring(write, &path[length..]);
                path.truncate(length);
            }
        }
        if !path.is_empty() {
            self.add_ring(write, &path);
        }
    }

    fn add_ring(&mut self, write: &impl Writer, arcs: &[[u32; 2]]) {
        arcs.iter().for_each(|&arc| write(arc, &mut self.rings.items));
        self.rings.close();
    }
}

pub(crate) fn is_counter_clockwise(ring: &[[f64; 2]]) -> bool {
    let Some(&first) = ring.first() else { return false };
    let lesser = |best: (usize, [f64; 2]), (index, &point): (usize, &[f64; 2])| {
        if (point[0] < best.1[0]) | ((point[0] == best.1[0]) & (point[1] < best.1[1])) {
            (index, point)
        } else {
            best
        }
    };
    let (least, _) = ring.iter().enumerate().fold((0, first), lesser);
    let (before, after) =
        (least.checked_sub(1).unwrap_or(ring.len() - 1), if least + 1 == ring.len() { 0 } else { least + 1 });
    orient2d(ring[before], ring[least], ring[after]).is_positive()
}
