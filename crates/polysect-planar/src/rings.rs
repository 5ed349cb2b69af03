//! All operands' rings in one array, cleaned and divided into runs.

use polysect_spatial::{Extent, compare_points, concat, filled, for_each_part};
use polysect_topology::tally::{Rule, Tally};
use polysect_topology::{FillRule, Region};

use crate::{Error, LIMIT, Options, snap};

/// Edges in a run. Longer runs are fewer to move, and more often have to be divided.
const RUN_LENGTH: u32 = 32;
/// Points that one task copies.
const TASK_SIZE: usize = 1 << 14;

/// A ring of at least three edges, none of zero length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring {
    /// Its edges are `start..end`, and the point at `end` repeats that at `start`.
    pub start: u32,
    pub end: u32,
    /// The rings of a layer share a winding number.
    pub layer: u32,
    /// Its first vertex in the order of x, and then y.
    pub least: u32,
}

impl Ring {
    #[inline]
    pub fn after(&self, vertex: u32) -> u32 {
        if vertex + 1 == self.end { self.start } else { vertex + 1 }
    }

    #[inline]
    pub fn before(&self, vertex: u32) -> u32 {
        (if vertex == self.start { self.end } else { vertex }) - 1
    }
}

/// Consecutive edges of a ring, and a box around what matters of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub extent: Extent<2>,
    pub start: u32,
    pub end: u32,
    pub ring: u32,
}

#[derive(Debug)]
pub(crate) struct Rings {
    /// There may be unused points between rings.
    pub points: Vec<[f64; 2]>,
    pub list: Vec<Ring>,
    pub runs: Vec<Run>,
    /// The largest absolute coordinate.
    pub magnitude: f64,
    pub layer_operands: Vec<u32>,
    /// For the layer numbers after those, a real layer and how many of its rings one stands for.
    pub multiples: Vec<(u32, i32)>,
    pub operands: usize,
    fill: FillRule,
}

impl Rings {
    /// The operands as the options would have them read.
    pub fn of<'a>(operands: impl IntoIterator<Item = &'a Region>, options: &Options) -> Result<Self, Error> {
        let operands: Vec<&Region> = operands.into_iter().collect();
        match options.tolerance {
            0.0 => Self::new(&operands, options.fill),
            tolerance if tolerance > 0.0 && tolerance.is_finite() => {
                require_finite(&operands)?;
                Self::new(&snap::snapped(&operands, tolerance).iter().collect::<Vec<_>>(), options.fill)
            }
            tolerance => Err(Error::BadTolerance(tolerance)),
        }
    }

    pub fn new(operands: &[&Region], fill: FillRule) -> Result<Self, Error> {
        let (mut sources, mut layer_operands) = (Vec::new(), Vec::new());
        for (operand, region) in (0..).zip(operands) {
            for (position, polygon) in region.polygons().enumerate() {
                if position == 0 || fill == FillRule::Auto {
                    layer_operands.push(operand);
                }
                let layer = layer_operands.len() as u32 - 1;
                sources.extend(polygon.rings().map(|ring| (ring, layer)));
            }
        }
        let length = sources.iter().map(|(ring, _)| ring.len() + 1).sum();
        if length >= LIMIT {
            return Err(Error::TooLarge("vertices"));
        }
        let mut points = filled([0.0; 2], length);
        let copies = if length < TASK_SIZE {
            copy_rings(&sources, &mut points, 0)
        } else {
            copy_in_tasks(&sources, &mut points)
        };
        if copies.is_none() {
            require_finite(operands)?;
        }
        let (list, runs) = copies.unwrap_or_default();
        let magnitude = Extent::around(runs.iter().map(|run| run.extent)).magnitude();
        let fill = if fill == FillRule::Auto { FillRule::EvenOdd } else { fill };
        Ok(Self {
            points,
            list,
            runs,
            magnitude,
            layer_operands,
            multiples: Vec::new(),
            operands: operands.len(),
            fill,
        })
    }

    #[inline(always)]
    pub fn point(&self, vertex: u32) -> [f64; 2] {
        self.points[vertex as usize]
    }

    #[inline(always)]
    pub fn edge(&self, edge: u32) -> [[f64; 2]; 2] {
        let end = self.points[edge as usize + 1];
        [self.points[edge as usize], end]
    }

    /// A distance well above any by which rounding moves a crossing.
    pub fn clearance(&self) -> f64 {
        margin(self.magnitude)
    }

    /// The windings of a point outside everything.
    pub fn tally(&self, rule: Rule) -> Tally {
        Tally::new(self.operands, self.layer_operands.iter().copied(), self.fill, rule)
            .with_multiples(&self.multiples)
    }
}

/// At least 16 ulps of every number up to `magnitude`.
#[inline(always)]
pub(crate) fn margin(magnitude: f64) -> f64 {
    16.0 * f64::EPSILON * magnitude + f64::MIN_POSITIVE
}

/// A ring as it is given, and its layer.
type Source<'a> = (&'a [[f64; 2]], u32);

fn copy_in_tasks(sources: &[Source], points: &mut [[f64; 2]]) -> Option<(Vec<Ring>, Vec<Run>)> {
    // A task is its first ring and its first point.
    let (mut tasks, mut length) = (vec![(0, 0)], 0);
    for (position, (ring, _)) in sources.iter().enumerate() {
        length += ring.len() + 1;
        if length - tasks[tasks.len() - 1].1 >= TASK_SIZE || position + 1 == sources.len() {
            tasks.push((position + 1, length));
        }
    }
    let copies = for_each_part(points, tasks.windows(2).map(|pair| pair[1].1 - pair[0].1), |task, part| {
        copy_rings(&sources[tasks[task].0..tasks[task + 1].0], part, tasks[task].1 as u32)
    });
    let (mut list, mut runs) = (Vec::with_capacity(sources.len()), Vec::new());
    for copy in copies {
        let (rings, mut their_runs) = copy?;
        their_runs.iter_mut().for_each(|run| run.ring += list.len() as u32);
        list.extend(rings);
        runs.push(their_runs);
    }
    Some((list, concat(runs)))
}

/// Gives `None` if a coordinate is not finite.
fn copy_rings(
    sources: &[Source],
    mut space: &mut [[f64; 2]],
    mut start: u32,
) -> Option<(Vec<Ring>, Vec<Run>)> {
    let (mut rings, mut runs) = (Vec::with_capacity(sources.len()), Vec::with_capacity(sources.len()));
    for &(source, layer) in sources {
        let target = space.split_off_mut(..=source.len())?;
        let count = copy_ring(source, target)? as u32;
        if count >= 3 {
            let (first_run, mut least) = (runs.len(), 0);
            for from in (0..count).step_by(RUN_LENGTH as usize) {
                let to = count.min(from + RUN_LENGTH);
                let extent = Extent::of(target[from as usize..=to as usize].iter().copied());
                runs.push(Run { extent, start: start + from, end: start + to, ring: rings.len() as u32 });
            }
            let left = Extent::around(runs[first_run..].iter().map(|run| run.extent)).low[0];
            for run in runs[first_run..].iter().filter(|run| run.extent.low[0] == left) {
                for vertex in run.start - start..run.end - start {
                    if compare_points(&target[vertex as usize], &target[least as usize]).is_lt() {
                        least = vertex;
                    }
                }
            }
            rings.push(Ring { start, end: start + count, layer, least: start + least });
        }
        start += source.len() as u32 + 1;
    }
    Some((rings, runs))
}

/// Copies a ring without repeated points, closes it, and counts its edges.
fn copy_ring(source: &[[f64; 2]], target: &mut [[f64; 2]]) -> Option<usize> {
    let (mut count, mut last, mut finite) = (0, [f64::NAN; 2], true);
    for &point in source {
        target[count] = point;
        count += usize::from((point[0] != last[0]) | (point[1] != last[1]));
        finite &= point[0].is_finite() & point[1].is_finite();
        last = point;
    }
    count -= usize::from(count > 1 && last == target[0]);
    target[count] = target[0];
    finite.then_some(count)
}

pub(crate) fn require_finite(operands: &[&Region]) -> Result<(), Error> {
    let numbered = operands.iter().enumerate().flat_map(|(operand, region)| {
        region.coordinates().iter().enumerate().map(move |(index, &point)| (operand, index, point))
    });
    let mut faults = numbered.filter(|(_, _, point)| !point.iter().all(|x| x.is_finite()));
    faults.next().map_or(Ok(()), |(operand, index, point)| Err(Error::NotFinite { operand, index, point }))
}
